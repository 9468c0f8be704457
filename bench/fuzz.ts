// Whole random designs through the command line, against Icarus, Yosys with ABC, other engines and rewritten copies.
//   node bench/run.mjs bench/fuzz.ts COUNT [FIRST_SEED] [--no-shrink]
// Known faults of those tools are counted as `knownFaults`, and do not fail the run.
import { emptyTally, fuzz } from '../test/support/fuzz/campaign.js';

const BATCH = 25;
const [count = 1000, first = 0] = process.argv.slice(2, 4).map(Number);
const tally = emptyTally();
let differences = 0;
while (tally.designs < count) {
  const size = Math.min(BATCH, count - tally.designs);
  const found = await fuzz(first + tally.designs, size, tally, !process.argv.includes('--no-shrink'));
  for (const difference of found) console.log(difference);
  differences += found.length;
  if (tally.designs % 250 === 0 || tally.designs === count) console.log(JSON.stringify({ ...tally, differences }));
}
process.exit(differences > 0 ? 1 : 0);
