import { expectProved, expectVerdicts } from '../../support/verilog/expectations.js';

describe('a z in a variable', () => {
  const source = "logic [1:0] t; always_comb t = a ? x[1:0] : 'z;";
  const expectPassedOn = (processes: string) => expectProved(`${processes} tri1 w = u;`, 'w == (a ? x[0] : 1)');

  it('passes through a select', () => expectPassedOn(`${source} logic u; always_comb u = t[0];`));

  it('passes through a member', () =>
    expectPassedOn(`${source} struct packed { logic h, l; } s; logic u; always_comb begin s = t; u = s.l; end`));

  it('passes through a word of an array', () =>
    expectPassedOn(`${source} logic [1:0] m [2]; logic u; always_comb begin m[0] = t; m[1] = t; u = m[b][0]; end`));

  it('reaches processes that stand before it', () =>
    expectPassedOn(`logic u; logic [1:0] v; always_comb u = v; always_comb v = t; ${source}`));

  it('leaves a register that starts with a value driving', () =>
    expectVerdicts(`logic q = 0; always @(posedge clk) q <= t[0]; ${source} tri1 w = q;
      initial ok_first: assert (!w);
      ok_later: assert property (@(posedge clk) ##1 w == $past(a ? x[0] : 1'b1));`));

  for (const copy of [
    'bit u; always_comb u = t[0];',
    'bit u; assign u = t[0];',
    "bit u; always_comb u = a ? x[0] : 1'bz;",
    'struct { logic h; bit l; } s; always_comb begin s.h = t[1]; s.l = t[0]; end wire u = s.l;',
  ])
    it(`is lost in two states, as in ${copy}`, () =>
      expectVerdicts(`${source} ${copy} tri1 w = u; always @* bad: assert (a || w);`));
});
