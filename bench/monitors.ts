// Compares assertion monitors with the formal semantics. Usage: node bench/run.mjs bench/monitors.ts PAIRS [FIRST_SEED]
import { compareMonitors } from '../test/support/verilog/compare-monitors.js';

const TRACES_EACH = 10;
const [count = 10_000, first = 0] = process.argv.slice(2).map(Number);
const total = { pairs: 0, witnesses: 0, endless: 0, refused: 0, differences: 0 };
for (let seed = first; total.pairs < count; seed++) {
  const { differences, ...counts } = compareMonitors(seed, TRACES_EACH, seed % 4 === 3);
  for (const difference of differences) console.log(difference);
  total.differences += differences.length;
  for (const [key, value] of Object.entries(counts)) total[key as keyof typeof counts] += value;
  if ((seed - first) % 2000 === 1999 || total.pairs >= count) {
    console.log(
      `${total.pairs} pairs of property and trace: ${total.witnesses} fail or hit, ${total.endless} of them only on the whole lasso; ` +
        `${total.refused} of ${seed - first + 1} properties refused; ${total.differences} differences`,
    );
  }
}
process.exitCode = total.differences > 0 ? 1 : 0;
