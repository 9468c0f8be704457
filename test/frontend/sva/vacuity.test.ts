import { expect } from 'chai';
import { expectVerdicts } from '../../support/verilog/expectations.js';

describe('a proved assertion', () => {
  it('is vacuous by nested implications with their delays', async () => {
    const { properties } = await expectVerdicts(`reg odd = 0; always @(posedge clk) odd <= !odd;
      ok_never: assert property (@(posedge clk) odd |=> odd |-> a);
      ok_often: assert property (@(posedge clk) odd |=> !odd |-> ##1 odd);`);
    expect(properties.map(({ vacuous }) => vacuous)).to.deep.equal([true, undefined]);
  });

  it('is neither vacuous nor a lasso where its progress lies in a memory', async () => {
    const { properties } =
      await expectVerdicts(`reg [1:0] count [0:63]; reg [5:0] at; initial for (int i = 0; i < 64; i++) count[i] = 0;
      always @(posedge clk) begin at <= at; count[at] <= count[at] + 1; end
      ok: assert property (@(posedge clk) s_eventually count[at] == 3);`);
    expect(properties[0].vacuous).to.equal(undefined);
  });
});
