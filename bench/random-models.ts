// Compares every engine with explicit-state search:
//   node bench/run.mjs bench/random-models.ts COUNT [FIRST_SEED] [ENGINE...] [--every N]
// With `--every`, the portfolio gets all systems, and each other engine one in N.
import { parseArgs } from 'node:util';
import { ENGINES } from '../src/engines/registry.js';
import { compareEngines } from '../test/support/compare-engines.js';

const { values, positionals } = parseArgs({
  options: { every: { type: 'string', default: '1' } },
  allowPositionals: true,
});
const [count = '1000', first = '0', ...named] = positionals;
const engines = named.length > 0 ? named : ['auto', ...Object.keys(ENGINES)];
const tally = { goals: 0, reachable: 0, differences: 0, undecided: 0 };
for (let done = 1; done <= Number(count); done++) {
  const seed = Number(first) + done - 1;
  const isDue = (engine: string, index: number): boolean =>
    engine === 'auto' || (seed + index) % Number(values.every) === 0;
  const { differences, undecided, depths } = await compareEngines(seed, engines.filter(isDue));
  for (const difference of [...differences, ...undecided]) console.log(difference);
  tally.undecided += undecided.length;
  tally.goals += depths.length;
  tally.reachable += depths.filter(Number.isFinite).length;
  tally.differences += differences.length;
  if (done % 1000 === 0 || done === Number(count)) {
    console.log(
      `${done} models, ${tally.goals} goals (${tally.reachable} reachable), ${tally.differences} differences, ${tally.undecided} left open`,
    );
  }
}
process.exitCode = tally.differences > 0 ? 1 : 0;
