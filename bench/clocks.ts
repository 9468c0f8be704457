// Compares several clocks with Yosys's clk2fflogic. Usage: node bench/run.mjs bench/clocks.ts COUNT [FIRST_SEED]
import { compareWithClk2fflogic } from '../test/support/verilog/yosys.js';

const [count = 100, first = 0] = process.argv.slice(2).map(Number);
let differences = 0;
for (let seed = first; seed < first + count; seed++) {
  const difference = compareWithClk2fflogic(seed);
  if (difference) console.log(difference);
  differences += Number(difference !== undefined);
}
console.log(`${count} designs compared, ${differences} differences`);
process.exitCode = differences > 0 ? 1 : 0;
