// For engines that want one goal's cone as a circuit of their own, in which every latch matters.
import type { Work } from '../base/work.js';
import type { Edge } from '../ir/aig/aig.js';
import { renamedTrace, type Circuit, type CircuitTrace } from '../ir/aig/circuit.js';
import { extractCone } from '../ir/aig/netlist.js';
import { clausesOf, Copier, supportOf } from '../ir/aig/traverse.js';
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

/** The engine for a task with one goal. */
export function onOwnCone(method: Method): GateEngine {
  return function* (task) {
    const { machine, settings, bound, statistics } = task;
    const [goal] = task.goals;
    const { circuit, origins } = extractCone(machine, task.constraints, [goal.target]);
    const { aig } = circuit;
    Object.assign(statistics, { latches: circuit.latches.length, gates: aig.size });
    const leaves = new Map([...origins].map(([own, origin]) => [origin, own]));
    const inward = new Copier(machine.aig, aig, (leaf) => leaves.get(leaf)!);
    const facts: Edge[] = [];
    const answer = yield* method(circuit, {
      settings,
      bound,
      statistics,
      facts(): readonly Edge[] {
        for (const clause of task.takeFacts([...leaves.keys()])) {
          if (supportOf(machine.aig, clause).every((leaf) => leaves.has(leaf)))
            facts.push(aig.orAll(clause.map((edge) => inward.copy(edge))));
        }
        return facts;
      },
      onClean: (depth) => task.reportClean(goal, depth),
    });
    if (answer.kind === 'trace') yield* task.reportTrace(renamedTrace(answer.trace, (leaf) => origins.get(leaf)!));
    if (answer.kind !== 'proof') return;
    const outward = new Copier(aig, machine.aig, (leaf) => origins.get(leaf)!);
    const clauses = clausesOf(aig, answer.conjuncts).map((clause) => clause.map((edge) => outward.copy(edge)));
    yield* task.reportProof([goal], { clauses, depth: 1 });
  };
}
