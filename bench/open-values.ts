// Compares the reading of open values with other tools: `x` and `z` with Icarus, clock gates as enables with `--clocks multi`,
// and broken promises with Yosys's netlists. Usage: node bench/run.mjs bench/open-values.ts unknowns|gates|promises COUNT [FIRST_SEED]
import {
  compareGatesWithMulti,
  comparePromisesWithYosys,
  compareUnknownsWithIcarus,
} from '../test/support/verilog/compare-open-designs.js';

const BATCH = 50;
const [kind, ...numbers] = process.argv.slice(2);
const [count = 100, first = 0] = numbers.map(Number);
const differences: string[] = [];
const bits = { known: 0, unknown: 0, onlyKnownToIcarus: 0 };
for (let seed = first; seed < first + count; seed += kind === 'unknowns' ? BATCH : 1) {
  if (kind === 'unknowns') {
    const result = compareUnknownsWithIcarus(seed, Math.min(BATCH, first + count - seed));
    for (const name of Object.keys(bits)) bits[name] += result[name];
    differences.push(...result.differences);
  } else
    differences.push(...[(kind === 'gates' ? compareGatesWithMulti : comparePromisesWithYosys)(seed) ?? []].flat());
}
for (const difference of differences.sort((left, right) => right.length - left.length)) console.log(difference);
console.log(`${count} designs compared, ${differences.length} differences`, kind === 'unknowns' ? bits : '');
process.exitCode = differences.length > 0 ? 1 : 0;
