// Bit-parallel simulation that keeps the states with a seldom seen value of some landmark, and goes on from those.
import type { Edge } from '../../solvers/aig/aig.js';
import { extractCone } from '../../solvers/aig/circuit.js';
import { BlastedSystem } from '../../solvers/blast/blasted-system.js';
import { GaveUp } from '../../solvers/memory.js';
import type { Work } from '../../solvers/work.js';
import type { Task } from '../engine.js';
import { withoutDetours } from '../simulation/detours.js';
import { landmarksOf } from '../simulation/landmarks.js';
import { Search } from './search.js';

const MOST_GATES = 200_000;

export function* swarm(task: Task): Work<void> {
  const { system, goals, bound } = task;
  const blasted = new BlastedSystem(system);
  const targets: Edge[] = [];
  for (const goal of goals) targets.push(yield* blasted.include(goal.target));
  const words = landmarksOf(
    system,
    goals.map((goal) => goal.target),
  ).map((word) => blasted.bitsOf(word));
  const { circuit, origins } = extractCone(blasted.circuit([...targets, ...words.flat()]));
  if (circuit.aig.size > MOST_GATES) throw new GaveUp('the design has too many gates to simulate');
  let read = targets.length;
  const landmarks = words.map((bits) => circuit.targets.slice(read, (read += bits.length)));

  const search = new Search(circuit, landmarks, bound);
  for (let open; (open = goals.filter((goal) => task.isOpen(goal))).length > 0;) {
    const hit = yield* search.explore(open.map((goal) => circuit.targets[goals.indexOf(goal)]));
    if (hit === 'no run') return;
    if (!hit) continue;
    const steps = hit.trace.map((ones) => new Set([...ones].map((choice) => origins.get(choice)!)));
    const trace = yield* withoutDetours(system, blasted.traceOf(steps));
    task.report(open[hit.target], { kind: 'trace', trace }, { legs: search.legs });
  }
}
