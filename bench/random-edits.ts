// Edits small random blocks one line at a time, and compares each rerun with a fresh run.
//   node bench/run.mjs bench/random-edits.ts [EDITS] [FIRST_SEED]
import { compareReruns } from '../test/support/small-blocks.js';

const EDITS_OF_A_BLOCK = 10;
const [count = 500, first = 0] = process.argv.slice(2, 4).map(Number);
const tally = { edits: 0, verdicts: 0, reused: 0, differences: 0 };
for (let seed = first; tally.edits < count; seed++) {
  const { differences, verdicts, reused } = await compareReruns(seed, EDITS_OF_A_BLOCK);
  for (const difference of differences) console.log(difference);
  tally.edits += EDITS_OF_A_BLOCK;
  tally.verdicts += verdicts;
  tally.reused += reused;
  tally.differences += differences.length;
}
console.log(JSON.stringify(tally));
process.exit(tally.differences > 0 ? 1 : 0);
