// What the engines on predicates do for memories: they work on another system, and their answers are mapped back.
import type { Work } from '../../../base/work.js';
import type { Proof } from '../../../ir/proof.js';
import { isArray, type Term } from '../../../ir/terms/term.js';
import { variablesOf } from '../../../ir/terms/traverse.js';
import type { Trace } from '../../../ir/trace.js';
import { allVariables, type TransitionSystem } from '../../../ir/transition-system.js';
import { Slicing } from '../../../transform/slicing.js';
import type { Engine, Task } from '../../task/engine.js';
import { withProphecy } from './prophecy.js';

/** The same question about another system. */
export interface Reformulation {
  readonly system: TransitionSystem;
  readonly target: Term;
  /** A condition of the old system, where it can be said of the new. */
  forward(condition: Term): Term | undefined;
  proofOf(proof: Proof): Proof;
  traceOf(trace: Trace): Trace;
}

/** Hears that no predicate names the word of `memory` that a spurious counterexample rests on. It may not return. */
export type OnUnnamedRead = (memory: Term) => void;

class Restart extends Error {
  constructor(readonly reformulation: Reformulation) {
    super();
  }
}

/** Splits the memories that are written in lanes, and starts again with a prophecy once refinement calls for one. */
export function withMemories(engine: (task: Task, onUnnamedRead?: OnUnnamedRead) => Work<void>): Engine {
  return function* (whole) {
    const lanes = inLanes(whole.system, whole.goals[0].target);
    const task = lanes ? reformulated(whole, lanes) : whole;
    try {
      yield* engine(task, (memory) => {
        const reformulation = withProphecy(task.system, task.goals[0].target, memory);
        if (reformulation) throw new Restart(reformulation);
      });
    } catch (error) {
      if (!(error instanceof Restart)) throw error;
      yield* engine(reformulated(task, error.reformulation));
    }
  };
}

function inLanes(system: TransitionSystem, target: Term): Reformulation | undefined {
  if (!system.states.some(({ variable }) => isArray(variable))) return undefined;
  // A write to one lane joins it with the rest of the word that was there.
  const keepsOldBits = ({ operator, operands }: Term, members: readonly Term[]): boolean =>
    operator === 'concat' &&
    operands.some((part) => part.operator === 'extract' && members.includes(part.operands[0])) &&
    members.some(isArray);
  const slicing = new Slicing(system, target, keepsOldBits);
  const { backward } = slicing;
  if (slicing.isTrivial) return undefined;
  return {
    system: slicing.system,
    target: slicing.target,
    forward: (condition) => slicing.restated(condition),
    proofOf: ({ lemmas, auxiliary = [] }) => ({
      lemmas: lemmas.map(({ invariant, depth, forAll }) => ({
        invariant: backward(invariant),
        depth,
        forAll: forAll && { index: forAll.index, instances: forAll.instances.map(backward) },
      })),
      auxiliary: auxiliary.map(({ variable, next }) => ({ variable, next: next && backward(next) })),
    }),
    traceOf: (trace) => slicing.traceOf(trace),
  };
}

function reformulated(task: Task, { system, target, forward, proofOf, traceOf }: Reformulation): Task {
  const [goal] = task.goals;
  const variables = new Set(allVariables(system));
  const carried = (conditions: readonly Term[]): Term[] =>
    conditions
      .flatMap((condition) => forward(condition) ?? [])
      .filter((condition) => variablesOf([condition]).every((variable) => variables.has(variable)));
  return {
    ...task,
    system,
    goals: [{ target }],
    hints: carried(task.hints),
    facts: carried(task.facts),
    isOpen: () => task.isOpen(goal),
    isReached: () => task.isReached(goal),
    cleanDepth: () => task.cleanDepth(goal),
    report(_, outcome, statistics): void {
      if (outcome.kind === 'proof') task.report(goal, { ...outcome, proof: proofOf(outcome.proof) }, statistics);
      else
        task.report(
          goal,
          outcome.kind === 'trace' ? { ...outcome, trace: traceOf(outcome.trace) } : outcome,
          statistics,
        );
    },
  };
}
