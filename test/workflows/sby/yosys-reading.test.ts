import { expect } from 'chai';
import { expectChange, statusOf } from '../../support/sby.js';

describe('sby: the design, as Yosys reads it', () => {
  it('starts $past anywhere, holds the clock low, and stops a constant clock', async () => {
    expect(await statusOf({ design: 'always @(posedge clk) assert ($past(c) < 99);' })).to.equal('FAIL');
    const design = 'wire off = 0; reg q = 0; always @(posedge off) q <= 1; always @* assert (!clk && !q);';
    expect(await statusOf({ design })).to.equal('PASS');
  });

  it('drops the index bits that a memory has no use for, unless prep has -memx', async () => {
    const design = `reg [7:0] m [0:3]; always @(posedge clk) m[c] <= c;
      always @(posedge clk) if (c > 0) assert (m[c - 8'd1] == c - 8'd1);`;
    await expectChange({ design }, 'prep -memx', 'PASS', 'FAIL');
  });

  it('holds assumptions for every value of an allconst', async () => {
    const design = (least: number) => `(* anyconst *) reg [4:0] p; (* allconst *) reg [2:0] f; reg [2:0] g = 1;
      always @(posedge clk) g <= f;
      always @* begin if (g > 1) assume (p % g != 0); cover (c == 1 && p >= ${least} && p < 29); end`;
    expect(await statusOf({ options: 'mode cover', design: design(23) })).to.equal('PASS');
    expect(await statusOf({ options: 'mode cover', design: design(24) })).to.equal('FAIL');
  });
});
