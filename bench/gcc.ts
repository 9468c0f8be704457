// Runs random C programs here and as GCC compiles them. Usage: node bench/run.mjs bench/gcc.ts COUNT [FIRST_SEED]
// With a COUNT of 0, it prints the program of that seed.
import { compareWithGcc, sourceOfSeed } from '../test/support/c/gcc.js';

const BATCH = 25;
const [count = 5000, first = 0] = process.argv.slice(2).map(Number);
const total: Record<string, number> = { differences: 0 };
if (count === 0) console.log(sourceOfSeed(first));
for (let done = 0; done < count;) {
  const size = Math.min(BATCH, count - done);
  const { differences, tally } = compareWithGcc(first + done, size);
  for (const difference of differences) console.log(difference);
  for (const [key, value] of Object.entries({ differences: differences.length, ...tally }))
    total[key] = (total[key] ?? 0) + value;
  done += size;
  const figures = Object.entries(total).map(([key, value]) => `${value} ${key}`);
  if (done % 250 === 0 || done === count) console.log(`${done} programs: ${figures.join(', ')}`);
}
process.exitCode = total.differences > 0 ? 1 : 0;
