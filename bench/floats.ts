// Compares each floating-point operation with GCC's. Usage: node bench/run.mjs bench/floats.ts COUNT [PATTERN]
// A million operands take about a second for each, but about eight minutes for fmod and remainder on doubles.
import { differenceFromGcc, OPERATIONS } from '../test/support/c/floats.js';

const [count = '1000000', pattern = ''] = process.argv.slice(2);
const chosen = OPERATIONS.filter(({ type, text }) => new RegExp(pattern).test(`${type}: ${text}`));
let differing = 0;
for (const operation of chosen) {
  const difference = differenceFromGcc(operation, Number(count));
  if (difference) console.log(difference);
  differing += Number(difference !== undefined);
}
console.log(`${chosen.length} operations on ${count} operands each: ${differing} differ`);
process.exitCode = differing > 0 ? 1 : 0;
