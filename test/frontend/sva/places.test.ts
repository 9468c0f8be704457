import { expect } from 'chai';
import { compareMonitors } from '../../support/verilog/compare-monitors.js';
import { expectRejected, expectVerdicts } from '../../support/verilog/expectations.js';

/** `p` counts the rises of `a`, and `q` takes it over at those of `b`. */
const CROSSING = `logic [1:0] p = 0, q = 0;
  always @(posedge a) if (p < 3) p <= p + 1;
  always @(posedge b) q <= p;\n`;

describe('assertions with several clocks', () => {
  it('agree with the formal semantics where the clocks are alike', () => {
    const results = Array.from({ length: 120 }, (_, seed) => compareMonitors(seed, 6, true));
    expect(results.flatMap(({ differences }) => differences)).to.deep.equal([]);
    expect(results.reduce((sum, { witnesses }) => sum + witnesses, 0)).to.be.above(100);
  });

  it('go on at the next tick of the other clock, or with |-> at a tick in the same step', () =>
    expectVerdicts(`${CROSSING}
      ok_later: assert property (@(posedge a) 1 |=> @(posedge b) p > 0);
      bad_same_step_at1: assert property (@(posedge a) 1 |-> @(posedge b) p > 0);
      bad_not_yet_at2: assert property (@(posedge a) 1 |=> @(posedge b) q > 0);
      ok_second: assert property (@(posedge a) 1 ##1 @(posedge b) 1 |=> q > 0);
      ok_flow: assert property (@(posedge a) 1 ##1 @(posedge b) 1 |=> !b);
      ok_no_flow: assert property (@(posedge a) 1 ##1 (@(posedge b) 1) |=> !a);
      hit_at2: cover property (@(posedge a) p == 0 ##1 @(posedge b) p == 1);`));

  it('carry local variables, $past and disable iff across', () =>
    expectVerdicts(`${CROSSING}
      property grows; logic [1:0] v; @(posedge a) (p < 3, v = p) |=> @(posedge b) p > v; endproperty
      ok_local: assert property (grows);
      ok_past: assert property (@(posedge a) 1 |=> @(posedge b) ##1 q == $past(p));
      ok_disabled: assert property (@(posedge a) disable iff (p > 0) 1 |=> @(posedge b) 0);
      ok_live: assert property (@(posedge a) 1 |=> @(posedge b) s_eventually q == 3);`));

  it('bind as assumptions', () =>
    expectVerdicts(`${CROSSING}
      assume property (@(posedge a) 1 |=> @(posedge b) p == 1);
      hit: cover property (@(posedge b) p == 1);
      miss: cover property (@(posedge b) p == 2);`));

  it('store a match for the next tick of its reader', () =>
    expectVerdicts(`${CROSSING}
      sequence second; @(posedge a) p == 0 ##1 p == 1; endsequence
      ok_after: assert property (@(posedge b) second.matched |-> p >= 2 && q < 2);
      ok_always: assert property (@(posedge b) p >= 2 && q < 2 |-> second.matched);
      hit: cover property (@(posedge b) second.matched);`));
});

describe('assertions in other places', () => {
  it('count where a procedure reaches their checker', () =>
    expectVerdicts(`checker same (l, r); ok: assert property (l == r); bad: assert property (l); endchecker
      always @(posedge clk) if (a == b) same u (a, b);`));

  it('use the signals and properties of a clocking block', async () => {
    const block = `clocking cb @(posedge clk); default input #1step output #1; input a, sum = x + y; output b; input #0 c;
      property keeps; a |=> $past(a); endproperty endclocking\n`;
    await expectVerdicts(
      `${block} ok_signals: assert property (@(cb) cb.a == a && cb.sum == x + y); ok_property: assert property (cb.keeps);`,
    );
    expectRejected(`${block} assert property (@(cb) cb.c);`, 'skew');
    const lateDefault = 'clocking cb @(posedge clk); input a; default input #2; endclocking';
    expectRejected(`${lateDefault} assert property (@(cb) cb.a);`, 'skew');
    expectRejected(`${block} always @(posedge clk) assert (cb.a);`, 'outside a concurrent assertion');
  });

  it('assign parts of local variables, and inside first_match', () =>
    expectVerdicts(`default clocking @(posedge clk); endclocking
      property parts; logic [7:0] v [2]; (a, v = '{x, y}, v[1][3:0] = 0) |=> v[0] == $past(x) && v[1] == $past(y & 8'hf0); endproperty
      property first(k); logic [7:0] v; first_match((a, v = x) ##[1:2] b) |-> v == $past(x, k) || v == $past(x, 2); endproperty
      ok_parts: assert property (parts);
      ok_first: assert property (first(1));
      bad_first_at1: assert property (first(2));`));

  it('take both edges of a clock', () =>
    expectVerdicts('ok: assert property (@(posedge clk or negedge clk) clk |=> !clk);'));
});
