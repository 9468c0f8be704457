import { expect } from 'chai';
import { runAutocheck } from '../support/autocheck.js';

const wiping = (reset: string, isReset: string) => `
module top (input clk, ${reset}, input [5:0] flush, input abort, input [7:0] data, output logic [3:0] out);
  logic [8:0] wiped;
  always_ff @(posedge clk)
    if (${isReset} || flush != 0 || abort) wiped <= 0;
    else if (wiped < 400) wiped <= wiped + 1'b1;
  always_ff @(posedge clk)
    if (${isReset}) out <= 0;
    else if (wiped == 400) out <= data;
endmodule`;

describe('a start-up that any request begins anew', () => {
  for (const [reset, isReset] of [
    ['rst', 'rst'],
    ['rst_n', '!rst_n'],
  ])
    it(`is waited out by the random runs, with the reset ${reset}`, async () => {
      const { findings } = await runAutocheck(wiping(reset, isReset));
      expect(findings).to.have.length(1);
      expect(findings[0]).to.include({ name: 'top.truncation.out', engine: 'simulation' });
      expect(findings[0].depth).to.be.above(400);
    });
});
