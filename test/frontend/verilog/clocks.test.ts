import { expect } from 'chai';
import { expectRejected, expectVerdicts, read } from '../../support/verilog/expectations.js';

const isMulti = (source: string) => read(source).warnings.some((message) => message.includes('--clocks multi'));

describe('clocks', () => {
  it('follows ports and assignments to one clock', () => {
    const source = `module stage (input tick, d, output reg q); always @(negedge tick) q <= d; endmodule
      module top (input clk, d); wire [1:0] both = {clk, !clk}; reg r; always @(posedge both[1]) r <= d; stage s (both[0], r, ); endmodule`;
    expect(isMulti(source)).to.equal(false);
    expect(read(source).model.clocks).to.deep.equal([{ path: ['top', 'clk'], edge: 'posedge' }]);
  });

  it('turns to a global clock for a second clock or edge, a gated clock, or a latch on the clock', () => {
    const first = 'reg p, q; always @(posedge clk) p <= a;';
    for (const second of [
      'always @(posedge b) q <= p;',
      'always @(negedge clk) q <= p;',
      'always @* if (!clk) q = p;',
      'assert property (@(posedge b) p);',
    ]) {
      expect(isMulti(first + second), second).to.equal(true);
    }
    expect(isMulti('reg p; wire gated = clk & a; always @(posedge gated) p <= b;')).to.equal(true);
    expect(isMulti(`${first} always @* if (b) q = p;`)).to.equal(false);
  });

  it('changes a register in the step of its edge, to the data of the step before', () =>
    expectVerdicts(`reg [7:0] r = 0; always @(posedge clk) r <= x;
      ok: assert property (@($global_clock) ##1 r == ($rose(clk) ? $past(x) : $past(r))); always @* bad_at1: assert (r == 0);`));

  it('judges a clocked property at its own edges, on the values before them', () =>
    expectVerdicts(
      `reg [1:0] k = 0; always @(posedge clk) k <= k + 1; always @(posedge clk) bad_at3: assert (k == 0);
      ok: assert property (@(posedge clk) k == 1 |-> ##2 k == 3 && $past(k) == 2);`,
      { clocks: 'multi' },
    ));

  it('divides a clock', () =>
    expectVerdicts(`reg half = 0; reg [2:0] fast = 0; reg [1:0] slow = 0; always @(posedge clk) begin half <= !half; fast <= fast + 1; end
      always @(negedge half) slow <= slow + 1; ok: assert property (slow == fast[2:1]);`));

  it('lets a domain stop its own clock through latched gates', () =>
    expectVerdicts(`reg [2:0] outer = 0, inner = 0; reg first = 1, second = 1;
      always_latch if (!clk) first = outer < 5; wire slow = clk & first;
      always_latch if (!slow) second = inner < 2; wire slower = second & slow;
      always @(posedge slow) outer <= outer + 1; always @(posedge slower) inner <= inner + 1;
      ok: assert property (outer <= 5 && inner == (outer < 2 ? outer : 2)); hit: cover property (outer == 5);`));

  it('never ticks a clock that is tied off, and says so', async () => {
    const { properties, warnings } = await expectVerdicts(`reg r = 0; wire off = 0; always @(posedge off) r <= 1;
      ok: assert property (!r); ok_never: assert property (@(posedge off) r);`);
    expect(properties.map(({ vacuous }) => vacuous)).to.deep.equal([undefined, true]);
    expect(warnings.join()).to.include('never ticks');
  });

  it('applies set and reset within the step, by their priority', async () => {
    const source = `reg q = 0, kept = 0; always @(posedge clk, posedge a, negedge b) if (a) q <= 0; else if (!b) q <= 1; else begin q <= c; kept <= c; end
      ok: assert property ((a -> !q) && (!a && !b -> q)); ok_kept: assert property (@($global_clock) a |=> $stable(kept));`;
    for (const clocks of ['single', 'multi'] as const) await expectVerdicts(source, { clocks });
  });

  it('refuses two edges that it cannot tell apart', () =>
    expectRejected('reg q; always @(posedge a or posedge b) q <= c;', 'cannot tell the clock'));

  it('writes a memory from two clocks', () =>
    expectVerdicts(`reg [1:0] m [2]; initial m = '{0, 0}; always @(posedge a) m[n[0]] <= 1; always @(posedge b) m[n[1]] <= 2;
      hit_both: cover property (m[0] == 1 && m[1] == 2); hit_race_at1: cover property (m[0] == 3);`));

  it('fixes related clocks', async () => {
    const source = `reg [2:0] fast = 0; reg [1:0] slow = 0; always @(posedge a) fast <= fast + 1; always @(posedge b) slow <= slow + 1;`;
    await expectVerdicts(`${source} bad: assert property (slow == fast[2:1]);`);
    await expectVerdicts(`${source} ok: assert property (slow == fast[2:1]);`, {
      clockPeriods: [
        { name: 'a', period: 1, phase: 0 },
        { name: 'b', period: 2, phase: 0 },
      ],
    });
  });

  it('holds the reset until every clock has ticked', () =>
    expectVerdicts(
      `reg p, q; always @(posedge a) if (c) p <= 0; always @(negedge b) if (c) q <= 0; ok: assert property (!p && !q); hit: cover property (!c);`,
      { reset: 'c' },
    ));

  it('holds the reset for a slow fixed clock, and for a gated one', async () => {
    const source = `reg p; always @(posedge CLOCK) if (c) p <= 0; ok: assert property (!p); hit: cover property (!c);`;
    await expectVerdicts(source.replace('CLOCK', 'a'), {
      reset: 'c',
      clockPeriods: [{ name: 'a', period: 6, phase: 4 }],
    });
    await expectVerdicts(source.replace('CLOCK', '(a & b)'), { reset: 'c' });
  });

  it('warns of an asynchronous load, which a reset of the wrong polarity is', () =>
    expect(read('reg q; always @(posedge clk, posedge a) if (!a) q <= 0; else q <= b;').warnings.join()).to.include(
      'not constant',
    ));

  it('uses a declared global clocking', () =>
    expect(
      isMulti(
        'global clocking @(posedge clk); endclocking reg p; always @(posedge clk) p <= a; assert property (@($global_clock) p);',
      ),
    ).to.equal(false));

  it('starts the past from the declared value, or from one arbitrary value', () =>
    expectVerdicts(`reg [3:0] k = 9; always @(posedge clk) k <= k + 1; default clocking @(posedge clk); endclocking
      initial ok_declared: assert property ($past(k + 1, 2) == 10 ##1 $past(k, 2) == 9);
      ok_shared: assert property ($past(x + y) == $past(x) + $past(y)); initial bad_at0: assert property ($stable(x));
      ok_gated: assert property (a ##1 !a [*2] |-> $past(x, 1, a) == $past(x, 2));`));

  it('names the registers of a loop through a clock gate whose latch is open at the wrong time', () =>
    expectRejected(
      `reg [2:0] count = 0; reg open = 1; always_latch if (clk) open = count < 5; wire slow = clk & open;
      always @(posedge slow) count <= count + 1; assert property (count <= 5);`,
      /combinational loop: .*count/,
    ));
});
