// Simulates random designs here and in Icarus Verilog. Usage: node bench/run.mjs bench/icarus.ts COUNT [FIRST_SEED]
import { compareWithIcarus } from '../test/support/verilog/icarus.js';

const BATCH = 50;
const [count = 1000, first = 0] = process.argv.slice(2).map(Number);
const total = { compared: 0, skipped: 0, bits: 0, unknownBits: 0, differences: 0 };
for (let seed = first; total.compared < count; seed += BATCH) {
  const { differences, ...counts } = compareWithIcarus(seed, BATCH);
  for (const difference of differences) console.log(difference);
  total.differences += differences.length;
  for (const [key, value] of Object.entries(counts)) total[key as keyof typeof counts] += value;
  if ((seed + BATCH - first) % 500 === 0 || total.compared >= count) {
    const known = (100 * (1 - total.unknownBits / total.bits)).toFixed(1);
    console.log(
      `${total.compared} designs compared (${known}% of bits known), ${total.skipped} that Icarus cannot run, ${total.differences} differences`,
    );
  }
}
process.exitCode = total.differences > 0 ? 1 : 0;
