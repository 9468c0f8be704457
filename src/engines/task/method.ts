// For engines that want one goal's cone as a circuit of their own, in which every latch matters.
import type { Work } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import { renamedTrace, type Circuit, type CircuitTrace } from '../../ir/aig/circuit.js';
import { GateRun } from '../../ir/aig/gate-run.js';
import { extractCone, sequentialCone, type Clause } from '../../ir/aig/netlist.js';
import { clausesOf, coneOf, Copier, supportOf } from '../../ir/aig/traverse.js';
import type { GateEngine, GateTask } from './gate-engine.js';

export type Answer =
  | { readonly kind: 'trace'; readonly trace: CircuitTrace }
  /** With the facts, the conjunction is inductive and rules out the target. */
  | { readonly kind: 'proof'; readonly conjuncts: readonly Edge[] }
  /** No trace is as short as the bound. */
  | { readonly kind: 'bounded' };

export interface Context extends Pick<GateTask, 'settings' | 'bound' | 'statistics'> {
  /** Proved invariants. The list only grows. */
  facts(): readonly Edge[];
  /** Hears that the target is false in steps 0 to `depth`. */
  onClean(depth: number): void;
}

/** Decides whether the circuit's one target can be reached. */
export type Method = (circuit: Circuit, context: Context) => Work<Answer>;

/**
 * The engine for a task with one goal. It starts with the constraints that read nothing outside the goal's cone, and
 * takes in the others once a trace breaks them.
 */
export function onOwnCone(method: Method): GateEngine {
  return function* (task) {
    const {
      machine,
      goals: [{ target }],
    } = task;
    const { aig } = machine;
    const cone = new Set(sequentialCone(aig, machine, [target]));
    const isInside = (constraint: Edge): boolean =>
      coneOf(aig, [constraint], (node) => cone.has(node)).every((node) => aig.isAnd(node));
    const constraints = task.constraints.filter(isInside);
    const known: Clause[] = [];
    for (let trace; (trace = yield* attempt(method, task, constraints, known));) {
      const run = new GateRun(aig, machine, trace);
      const steps = [...trace.keys()];
      const broken = task.constraints.filter(
        (constraint) => !constraints.includes(constraint) && steps.some((step) => !run.holds(constraint, step)),
      );
      if (broken.length === 0) return yield* task.reportTrace(trace);
      constraints.push(...broken);
    }
  };
}

/** Reports a proof, and gives a trace back. `known` are the facts that the task has given so far. */
function* attempt(
  method: Method,
  task: GateTask,
  constraints: readonly Edge[],
  known: Clause[],
): Work<CircuitTrace | undefined> {
  const { machine, settings, bound, statistics } = task;
  const [goal] = task.goals;
  const { circuit, origins } = extractCone(machine, constraints, [goal.target]);
  const { aig } = circuit;
  Object.assign(statistics, { latches: circuit.latches.length, gates: aig.size });
  let factsRead = 0;
  const leaves = new Map([...origins].map(([own, origin]) => [origin, own]));
  const inward = new Copier(machine.aig, aig, (leaf) => leaves.get(leaf)!);
  const facts: Edge[] = [];
  const answer = yield* method(circuit, {
    settings,
    bound,
    statistics,
    facts(): readonly Edge[] {
      for (const clause of task.takeFacts([...leaves.keys()])) known.push(clause);
      for (const clause of known.slice(factsRead, (factsRead = known.length))) {
        if (supportOf(machine.aig, clause).every((leaf) => leaves.has(leaf)))
          facts.push(aig.orAll(clause.map((edge) => inward.copy(edge))));
      }
      return facts;
    },
    onClean: (depth) => task.reportClean(goal, depth),
  });
  if (answer.kind === 'trace') return renamedTrace(answer.trace, (leaf) => origins.get(leaf)!);
  if (answer.kind !== 'proof') return undefined;
  const outward = new Copier(aig, machine.aig, (leaf) => origins.get(leaf)!);
  const clauses = clausesOf(aig, answer.conjuncts).map((clause) => clause.map((edge) => outward.copy(edge)));
  yield* task.reportProof([goal], { clauses, depth: 1, constraints });
  return undefined;
}
