import { ENGINES, VARIANTS } from '../../src/engines/registry.js';
import { Random } from './random.js';
import { campaignOn, checkVerdicts } from './run-engine.js';
import { leastDepths } from './explicit-search.js';
import { randomSystem } from './random-systems.js';
import { randomSystemWithReset } from './random-systems.js';

/** These find traces, and never a proof. */
const SEARCHES = ['bmc', 'reparameterized-bmc', 'simulation', 'swarm', 'matching'];
/** These decide only what happens to be easy for them, and then end. */
const OPPORTUNISTS = ['narrowing', 'transactions', 'equivalence', 'invariants'];
/** These would go on for ever with a goal that they cannot decide, so they get little effort. */
const ENDLESS = ['acceleration', 'simulation', 'swarm', 'matching'];
const MAX_EFFORT = 5000;
const ENDLESS_EFFORT = 15;

/** How each engine, in a random variant, differs from explicit-state search on one random system. */
export async function compareEngines(seed: number, engines = ['auto', ...Object.keys(ENGINES)], jobs = 1) {
  const { system, targets } = seed % 3 === 2 && seed < 100_000 ? randomSystemWithReset(seed) : randomSystem(seed);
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
    // On equalities alone an engine may rightly stop undecided, and so may induction without a simple path.
    if (settings['data-path'] === 'equalities') settings['data-path'] = 'auto';
    const isEndless =
      ENDLESS.includes(engine) ||
      (engine === 'induction' && (settings.level === 'gates' || !['auto', 'apart'].includes(settings.goals)));
    const isExcused = isEndless || OPPORTUNISTS.includes(engine);
    const bound = SEARCHES.includes(engine) ? Math.max(3, ...depths.filter(Number.isFinite)) + 1 : Infinity;
    // With several threads, the workers are to get the work.
    const tuning = {
      'run.seed': seed % 4,
      ...(jobs > 1 && { 'turns.beforeWorkers': 0, 'turns.workersThatFreeMain': 1 }),
    };
    const { results, faults, losses } = await campaignOn(engine, system, targets, {
      settings,
      bound,
      tuning,
      effort: isEndless ? ENDLESS_EFFORT : MAX_EFFORT,
      jobs,
      megabytes: Infinity,
    });
    const differ = (how: string) => differences.push(`seed ${seed}, ${engine} ${JSON.stringify(settings)}: ${how}`);
    faults.forEach(differ);
    for (const each of losses) undecided.push(`seed ${seed}, ${JSON.stringify(settings)}: ${each}`);
    try {
      checkVerdicts(system, targets, results);
    } catch (error) {
      differ(`the checker on terms says: ${(error as Error).message}`);
    }
    results.forEach(({ status, depth, clean }, goal) => {
      if (clean >= depths[goal]) differ(`calls step ${clean} clean`);
      if (status === 'failed' && depth! < depths[goal]) differ('reaches a goal too soon');
      if (status === 'proved' && depths[goal] < Infinity) differ('proves a reachable goal');
      if (!status && !isExcused && !(SEARCHES.includes(engine) && depths[goal] === Infinity))
        undecided.push(
          `seed ${seed}, ${engine} ${JSON.stringify(settings)} leaves goal ${goal} open (least depth ${depths[goal]})`,
        );
    });
  }
  return { differences, undecided, depths };
}
