// What the engines share that simulate gates in search of a failure: the way to a circuit, and back with a trace.
import { GaveUp } from '../../../base/memory.js';
import { parameters } from '../../../base/parameters.js';
import type { Work } from '../../../base/work.js';
import type { Edge } from '../../../ir/aig/aig.js';
import { renamedTrace, type Circuit, type CircuitTrace } from '../../../ir/aig/circuit.js';
import { extractCone, machineOf } from '../../../ir/aig/netlist.js';
import { BlastedSystem } from '../../../ir/blast/blasted-system.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Statistics, Task } from '../../task/engine.js';
import { withoutLoops } from '../words/loops.js';

export interface Hit {
  /** Its place among the targets that were asked for. */
  readonly target: number;
  readonly trace: CircuitTrace;
}

export interface GateExplorer {
  readonly statistics: Statistics;
  /** Searches for a while. `'over'` says that no further call could meet a target. */
  explore(targets: readonly Edge[]): Work<Hit | 'over' | undefined>;
}

/** `begin` is given the bits of each of `words`. */
export function* searchGates(
  task: Task,
  words: readonly Term[],
  begin: (circuit: Circuit, words: readonly (readonly Edge[])[]) => GateExplorer,
): Work<void> {
  const { system, goals } = task;
  const blasted = new BlastedSystem(system, false);
  const whole = yield* blasted.blast(goals.map(({ target }) => target));
  const { targets } = whole;
  const blastedWords = words.map((word) => blasted.bitsOf(word));
  const { circuit, origins } = extractCone(machineOf(whole), whole.constraints, [...targets, ...blastedWords.flat()]);
  if (circuit.aig.size > parameters.gates.maxSimulated) throw new GaveUp('the design has too many gates to simulate');
  let read = targets.length;
  const search = begin(
    circuit,
    blastedWords.map((bits) => circuit.targets.slice(read, (read += bits.length))),
  );

  for (let open; (open = goals.filter((goal) => task.isOpen(goal))).length > 0;) {
    const hit = yield* search.explore(open.map((goal) => circuit.targets[goals.indexOf(goal)]));
    if (hit === 'over') return;
    if (!hit) continue;
    const steps = renamedTrace(hit.trace, (choice) => origins.get(choice)!);
    const trace = yield* withoutLoops(system, blasted.traceOf(steps));
    task.report(open[hit.target], { kind: 'trace', trace }, search.statistics);
  }
}
