// Compares `coverage` on small random blocks with one edited copy and one run of `check` for each statement. Every
// second block goes without the search among all faults, so that cores and single runs decide its statements.
//   node bench/run.mjs bench/coverage.ts [BLOCKS] [FIRST_SEED]
import { compareCoverage } from '../test/support/small-blocks.js';

const [count = 200, first = 0] = process.argv.slice(2, 4).map(Number);
const tally: Record<string, number> = { blocks: 0, differing: 0 };
for (let seed = first; seed < first + count; seed++) {
  const tuning: Record<string, number> =
    seed % 2 ? { 'coverage.firstEffort': 0, 'coverage.effortPerStatement': 0 } : {};
  const { differences, statuses } = await compareCoverage(seed, tuning);
  for (const difference of differences) console.log(difference);
  tally.differing += Number(differences.length > 0);
  for (const status of statuses) tally[status] = (tally[status] ?? 0) + 1;
  if (++tally.blocks % 10 === 0 || tally.blocks === count) console.log(JSON.stringify(tally));
}
process.exit(tally.differing > 0 ? 1 : 0);
