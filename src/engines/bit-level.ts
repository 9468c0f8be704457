// What all bit-level engines share: the way from a task to a reduced circuit for each goal, and the way back.
import { ReducedCircuit, reduceInStages } from '../transform/bits/reduced-circuit.js';
import { TRUE, type Edge } from '../ir/aig/aig.js';
import { GaveUp } from '../base/memory.js';
import { runSlice, sliceIsOver, type Work } from '../base/work.js';
import { BlastedSystem, type BitLemma } from '../ir/blast/blasted-system.js';
import type { Circuit, CircuitTrace } from '../ir/aig/circuit.js';
import { conjunctsOf } from '../ir/terms/traverse.js';
import { eachGoal } from './each-goal.js';
import type { Engine, Goal, Settings, Task } from './engine.js';

export type Verdict =
  | { readonly kind: 'trace'; readonly trace: CircuitTrace }
  /** With the facts, the conjunction is inductive and rules out the target. */
  | { readonly kind: 'proof'; readonly conjuncts: readonly Edge[] }
  /** No trace is as short as the bound. */
  | { readonly kind: 'bounded' };

export interface Context {
  readonly settings: Settings;
  readonly bound: number;
  /** Reported with every outcome; methods write to it. */
  readonly statistics: Record<string, number>;
  /** Proved invariants. The list only grows. */
  facts(): readonly Edge[];
  /** Hears that the target is false in steps 0 to `depth`. */
  onClean(depth: number): void;
}

/** Decides whether the circuit's one target can be reached. */
export type Method = (circuit: Circuit, context: Context) => Work<Verdict>;

const TURN_MILLISECONDS = 25;
/** The cheap reductions may run alone for this many turns, and then take every other one for this many. */
const HEAD_START = 8;
const EVEN_TURNS = 240;
/** The method starts again on a circuit that has shrunk to this share. */
const WORTH_RESTARTING = 0.85;

export function bitLevel(method: Method): Engine {
  return function* (task) {
    const blasted = new BlastedSystem(task.system);
    const targets = new Map<Goal, Edge>();
    let failure: GaveUp | undefined;
    for (const goal of task.goals) {
      try {
        if (task.isOpen(goal)) targets.set(goal, yield* blasted.include(goal.target));
      } catch (error) {
        if (!(error instanceof GaveUp)) throw error;
        failure = error;
      }
    }
    if (targets.size > 0) {
      const cone = ReducedCircuit.of(blasted.circuit([...targets.values()]));
      yield* decideAll({ method, task, blasted, proofs: [] }, [...targets.keys()], cone);
    }
    if (failure) throw failure;
  };
}

interface Workshop {
  readonly method: Method;
  readonly task: Task;
  readonly blasted: BlastedSystem;
  /** The lemmas of each goal that was proved. The last holds its own clauses, which help with the other goals. */
  readonly proofs: (readonly BitLemma[])[];
}

/** Reductions can take longer than the proof, so they run beside the method, with a falling share of the time. */
function* decideAll(workshop: Workshop, goals: readonly Goal[], cone: ReducedCircuit): Work<void> {
  const { task } = workshop;
  const progress = { latest: cone, isDeep: false };
  let reducing: Work<void> | undefined = reduceInStages(progress);
  if (task.settings['bit-reductions'] === 'off') reducing = undefined;
  let running: { readonly size: number; readonly work: Work<void> } | undefined;
  for (let turn = 0; ; turn++) {
    if (sliceIsOver()) yield;
    const period = progress.isDeep || turn >= EVEN_TURNS ? 5 : turn < HEAD_START ? 1 : 2;
    if (reducing && turn % period === period - 1) {
      if (runSlice(reducing, TURN_MILLISECONDS).done) reducing = undefined;
      continue;
    }
    const reduced = progress.latest;
    if (!running || reduced.size < WORTH_RESTARTING * running.size) {
      const engine = eachGoal((_, goal) => decide(workshop, goal, reduced.focused(goals.indexOf(goal))));
      running = { size: reduced.size, work: engine({ ...task, goals }) };
    }
    if (!reducing) return yield* running.work;
    if (runSlice(running.work, TURN_MILLISECONDS).done) return;
  }
}

function* decide({ method, task, blasted, proofs }: Workshop, goal: Goal, reduced: ReducedCircuit): Work<void> {
  const { circuit } = reduced;
  const statistics = { latches: circuit.latches.length, gates: circuit.aig.size };
  const lemmas = new Set(reduced.lemmas);
  const facts: Edge[] = [];
  const known = new Set([TRUE]);
  /** False for a fact that is known, or about something outside the cone. */
  const adopt = (whole: Edge | undefined): boolean => {
    const fact = reduced.lowered(whole ?? TRUE) ?? TRUE;
    if (known.has(fact)) return false;
    known.add(fact);
    facts.push(fact);
    return true;
  };
  let factsRead = 0;
  let proofsRead = 0;
  let clean = -1;
  const verdict = yield* method(circuit, {
    settings: task.settings,
    bound: task.bound,
    statistics,
    facts() {
      for (; factsRead < task.facts.length; factsRead++) {
        for (const conjunct of conjunctsOf(task.system.terms, task.facts[factsRead])) adopt(blasted.edgeOf(conjunct));
      }
      for (; proofsRead < proofs.length; proofsRead++) {
        const proof = proofs[proofsRead];
        if (proof.at(-1)!.conjuncts.filter(adopt).length > 0) for (const lemma of proof) lemmas.add(lemma);
      }
      return facts;
    },
    onClean(depth) {
      if (depth > clean) task.report(goal, { kind: 'clean', depth: (clean = depth) }, statistics);
    },
  });

  if (verdict.kind === 'trace') {
    task.report(goal, { kind: 'trace', trace: blasted.traceOf(reduced.liftedTrace(verdict.trace)) }, statistics);
  } else if (verdict.kind === 'proof') {
    const all = [...lemmas, { conjuncts: verdict.conjuncts.map((conjunct) => reduced.lifted(conjunct)), depth: 1 }];
    proofs.push(all);
    task.report(goal, { kind: 'proof', proof: yield* blasted.proofOf(all) }, statistics);
  }
}
