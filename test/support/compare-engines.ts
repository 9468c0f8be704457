import { ENGINES, VARIANTS } from '../../src/engines/registry.js';
import { Lane } from '../../src/portfolio/lane.js';
import type { LaneEvent } from '../../src/portfolio/messages.js';
import type { Assignment } from '../../src/portfolio/plan.js';
import { leastDepths } from './explicit-search.js';
import { randomSystem } from './random-systems.js';
import { Random } from './random.js';

/** These find traces, and never a proof. */
const SEARCHES = ['bmc', 'reparameterized-bmc', 'simulation', 'swarm', 'matching'];
/** These decide only what happens to be easy for them. */
const OPPORTUNISTS = ['transactions', 'simulation', 'swarm', 'matching', 'invariants'];
const MOST_TURNS = 200;

/** Runs engines as the product does, with reductions and certification, until they stop or have had `turns`. */
export function runLane(
  system,
  targets,
  assignments: Assignment[],
  settings = {},
  bound = Infinity,
  turns = MOST_TURNS,
) {
  const events: LaneEvent[] = [];
  const lane = new Lane(
    { system, targets, assertions: targets.map((_, goal) => goal), hints: [], settings, bound },
    assignments,
    (event) => events.push(event),
  );
  lane.prepare();
  lane.obey({ kind: 'open', goals: targets.map((_, goal) => goal) });
  while (!lane.isIdle && turns-- > 0) lane.turn();
  return events;
}

/** How each engine, in a random variant, differs from explicit-state search on one random system. */
export function compareEngines(seed: number, engines = Object.keys(ENGINES)) {
  const { system, targets } = randomSystem(seed);
  const depths = leastDepths(system, targets);
  const random = new Random(seed);
  const differences: string[] = [];
  const undecided: string[] = [];
  for (const engine of engines) {
    const settings = Object.fromEntries(
      Object.entries(VARIANTS).map(([name, { choices }]) => [name, random.pick(choices)]),
    );
    if (settings.solver === 'z3' || !['bmc', 'induction'].includes(engine)) settings.solver = 'builtin';
    // Induction needs it to decide every goal.
    delete settings['simple-path'];
    // On equalities alone an engine may rightly stop undecided.
    if (settings['data-path'] === 'equalities') settings['data-path'] = 'auto';
    const bound = SEARCHES.includes(engine) ? Math.max(3, ...depths.filter(Number.isFinite)) + 1 : Infinity;
    const events = runLane(
      system,
      targets,
      [{ engine, weight: 1 }, ...(random.chance(0.3) ? [{ engine, weight: 3, isJoint: true }] : [])],
      settings,
      bound,
      ['simulation', 'swarm', 'matching'].includes(engine) ? 3 : MOST_TURNS,
    );
    const differ = (how: string) => differences.push(`seed ${seed}, ${engine} ${JSON.stringify(settings)}: ${how}`);
    for (const event of events) {
      if (event.kind === 'fault') differ(event.message);
      if (event.kind === 'gave-up') differ(`gave up: ${event.reason}`);
      if (event.kind === 'clean' && event.depth >= depths[event.goal]) differ(`calls step ${event.depth} clean`);
      if (event.kind === 'reached' && event.trace.length <= depths[event.goal]) differ('reaches a goal too soon');
      if (event.kind === 'unreachable' && depths[event.goal] < Infinity) differ('proves a reachable goal');
    }
    depths.forEach((depth, goal) => {
      const isExcused = OPPORTUNISTS.includes(engine) || (SEARCHES.includes(engine) && depth === Infinity);
      const isDecided = events.some(
        (event) => (event.kind === 'reached' || event.kind === 'unreachable') && event.goal === goal,
      );
      if (!isExcused && !isDecided)
        undecided.push(`seed ${seed}, ${engine} leaves goal ${goal} open (least depth ${depth})`);
    });
  }
  return { differences, undecided, depths };
}
