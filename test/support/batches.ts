import { HARD_DESIGN } from './command.js';

export const BATCH_FILES = {
  'rtl/counter.sv': `\`include "limit.svh"
module counter(input clk); reg [3:0] n = 0; always @(posedge clk) n <= n == 5 ? 0 : n + 1;
  stays_low: assert property (n < \`LIMIT);
endmodule`,
  'include/limit.svh': '`ifndef LIMIT\n`define LIMIT 6\n`endif\n',
  'hard.sv': HARD_DESIGN,
};

export const PASSING = 'passing: check rtl/counter.sv -I include\n';
export const FAILING = "failing: check rtl/counter.sv -I include \\\n  -p 'n != 3' # too strict\n";

export const summaryOf = (report) => report.tasks.map(({ name, status, attempts }) => `${name} ${status} ${attempts}`);

export async function until<Value>(look: () => Value) {
  for (let tries = 0; tries < 1200; tries++) {
    const value = look();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  throw new Error(`waited in vain for ${look}`);
}
