// Reads damaged files of every format: each must give a result or a located error, and soon.
// Usage, from the root: node bench/run.mjs bench/mutants.ts COUNT [FIRST_SEED]. With a COUNT of 0, it prints one file.
import { Mutants } from '../test/support/mutants/index.js';
import { printHeader, printRow } from './support.js';

const [count = 10_000, first = 0] = process.argv.slice(2).map(Number);
const mutants = new Mutants('.');
const tallies = new Map<string, { result: number; error: number; fault: number; slowest: number; seed: number }>();
if (count === 0) process.stdout.write(mutants.make(first).bytes);
for (const { seed, format, outcome, milliseconds } of mutants.read(first, count)) {
  const tally = tallies.get(format) ?? { result: 0, error: 0, fault: 0, slowest: -1, seed };
  tallies.set(format, tally);
  if (milliseconds > tally.slowest) Object.assign(tally, { slowest: milliseconds, seed });
  if (outcome === 'result' || outcome === 'error') tally[outcome]++;
  else {
    tally.fault++;
    console.log(`${format}, seed ${seed}: ${outcome}`);
    process.exitCode = 1;
  }
}
if (count > 0) printHeader('Format', 'Results', 'Located errors', 'Faults', 'Slowest (ms)', 'Its seed');
for (const [format, { result, error, fault, slowest, seed }] of tallies)
  printRow(format, result, error, fault, slowest, seed);
