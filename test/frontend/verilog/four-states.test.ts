import { expect } from 'chai';
import { expectProved, expectVerdicts, read } from '../../support/verilog/expectations.js';

const originOf = async (source: string) => {
  const { properties } = await expectVerdicts(source);
  return properties[0].origins!.map(({ message, location, step }) => `${step} ${location!.line} ${message}`).join();
};

describe('tests for x and z', () => {
  it('take the inputs of the top module to be known', () =>
    expectProved('', "x !== 8'bx", '!$isunknown(x + y)', "$countbits(x, 'x, 'z) == 0"));

  it('follow the operators of a simulator, and not the algebra of two states', () =>
    expectProved(
      `logic [7:0] u; logic [7:0] keep; always @(posedge clk) keep <= keep;`,
      "(u ^ u) === 8'bx",
      "(keep - keep) === 8'bx",
      "keep * 8'd0 === 8'bx",
      "(keep & u) === 8'bx",
      "(keep | u) === 8'bx",
      '$isunknown(keep == keep)',
      "(keep & 8'h0f) === 8'h0x",
      "!$isunknown({keep, 1'b1} == {x, 1'b0})",
      '$isunknown(keep & x) == (x != 0)',
      '$isunknown(keep[0] ? x : y) == (x != y)',
      '$isunknown(x / y) == (y == 0)',
      '$isunknown(x[y]) == (y > 7)',
      "!$isunknown(int'(keep))",
    ));

  it('merge the arms of an unknown condition', () =>
    expectProved(
      'logic u; logic [7:0] v; always_comb if (u) v = x; else v = y;',
      "$countbits(v, 'x) == $countones(x ^ y)",
    ));

  it('tell z from x on a net', () =>
    expectProved(
      "wire w; assign w = a ? c : 1'bz; assign w = b ? 1'b1 : 1'bz;",
      "(w === 1'bz) == (!a && !b)",
      "(w === 1'bx) == (a && b && !c)",
    ));

  it('know a word of a large memory once it is written', async () => {
    const source = `logic [31:0] m [2**20]; logic [19:0] last; logic any = 0;
      always @(posedge clk) if (a) begin m[{x, y}] <= {4{x}}; last <= {x, y}; any <= 1; end
      ok: assert property (@(posedge clk) any |-> !$isunknown(m[last]));
      bad_at1: assert property (@(posedge clk) any |-> !$isunknown(m[last + 20'd1]));`;
    await expectVerdicts(source);
    expect(read(source).model.states.filter(({ variable }) => variable.indexWidth === 20)).to.have.length(2);
  });

  it('lose all words of a memory to a write at an unknown address', () =>
    expectVerdicts(`logic [7:0] m [4]; logic [1:0] lost; always @(posedge clk) lost <= lost;
      initial for (int i = 0; i < 4; i++) m[i] = 0;
      always @(posedge clk) if (a) m[lost] <= x;
      ok: assert property (@(posedge clk) a |=> $isunknown(m[y[1:0]]));`));

  it('add state only in their own cone', () => {
    const { states } = read(
      `logic [7:0] p, q; always @(posedge clk) begin p <= x; q <= y; end assert property (!$isunknown(p));`,
    ).model;
    expect(states.map(({ variable }) => variable.name).sort()).to.deep.equal(['top.p', 'top.p$unknown', 'top.q']);
  });

  it('leave loops with run-time bounds finite', () =>
    expectProved(
      'int sum; always_comb begin sum = 0; for (int i = 0; ; i++) if (i >= n) break; else sum++; end',
      'sum == n && !$isunknown(x)',
    ));

  it('name where the unknown value came from', async () => {
    const chain = `logic [7:0] fine = 0, early = 0;
      logic [7:0] lost;
      logic [15:0] late = 0; always @(posedge clk) begin lost <= lost; early <= lost + 1; late <= {early, fine}; end`;
    expect(await originOf(`${chain} bad_at2: assert property (!$isunknown(late));`)).to.match(
      /^0 3 'top.lost' has no initial value/,
    );
    expect(
      await originOf(`wire [7:0] v = a ? x : 'x; bad: assert property (@(posedge clk) b |=> !$isunknown($past(v)));`),
    ).to.match(/^0 2 this constant/);
    expect(await originOf(`wire open; bad: assert property (!$isunknown(open & a));`)).to.match(
      /'top.open' has no driver/,
    );
  });

  it('let === see an x that is spelled as an initial value, but only where no output depends on it', async () => {
    const design = (port: string) => `module top (input clk, rst ${port});
      reg seen = 1'bx, truth = 0; always @(posedge clk) if (rst) begin seen <= 1; truth <= 1; end
      wire armed = seen === 1'b1; assign o = armed; ${port ? 'bad' : 'ok'}: assert property (armed == truth); endmodule`;
    await expectVerdicts(design(''));
    await expectVerdicts(design(', output o'));
  });
});
