// Reads damaged C and SpecC files: each must give a Model or a located error, and soon.
// Usage, from the root: node bench/run.mjs bench/c-mutants.ts COUNT [FIRST_SEED]. With a COUNT of 0, it prints one.
import { readMutant } from '../test/support/c/mutations.js';

const FOLDER = 'verilog-samples/c-models';
const [count = 10000, first = 0] = process.argv.slice(2).map(Number);
const tally = { model: 0, error: 0, crash: 0 };
let slowest = { seed: first, milliseconds: 0 };
if (count === 0) console.log(readMutant(first, FOLDER).text);
for (let seed = first; seed < first + count; seed++) {
  const start = performance.now();
  const { outcome } = readMutant(seed, FOLDER);
  const milliseconds = Math.round(performance.now() - start);
  if (milliseconds > slowest.milliseconds) slowest = { seed, milliseconds };
  if (outcome === 'model' || outcome === 'error') tally[outcome]++;
  else console.log((tally.crash++, outcome));
}
if (count > 0) console.log(tally, 'slowest:', slowest);
process.exitCode = tally.crash > 0 ? 1 : 0;
