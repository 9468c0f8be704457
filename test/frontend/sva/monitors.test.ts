import { expect } from 'chai';
import { compareMonitors } from '../../support/verilog/compare-monitors.js';
import { expectRejected, expectVerdicts, read } from '../../support/verilog/expectations.js';

/** `k` counts 0 to 7 and stays there. */
const COUNTER = `reg [2:0] k = 0; always @(posedge clk) if (k < 7) k <= k + 1; default clocking @(posedge clk); endclocking\n`;

describe('assertion monitors', () => {
  it('agree with the formal semantics on random properties and lassos', () => {
    const results = Array.from({ length: 250 }, (_, seed) => compareMonitors(seed, 6));
    expect(results.flatMap(({ differences }) => differences)).to.deep.equal([]);
    expect(results.reduce((sum, { endless }) => sum + endless, 0)).to.be.above(20);
  });

  it('grow linearly, and guess nothing, for a bounded response', () => {
    const { states, inputs } = read('assert property (@(posedge clk) a |-> ##[1:1000] b);').model;
    expect(states).to.have.length(1000);
    expect(inputs.filter(({ name }) => name.includes('choice'))).to.deep.equal([]);
  });

  it('fail at the first step at which that is certain', () =>
    expectVerdicts(`${COUNTER} bad_at4: assert property (k == 1 |-> ##[1:3] k == 6); bad_both_at2: assert property (k == 1 |-> (##1 k == 0) and (##5 1));
      ok: assert property (k == 1 |-> (k < 4 throughout k == 3 [->1]) ##1 k == 4); hit_at5: cover sequence (k == 2 ##1 k > 2 [*3]);`));

  it('bind every overlapping attempt of an assumption', () =>
    expectVerdicts(`${COUNTER} assume property (a |-> ##[1:2] b ##1 c);
      ok: assert property (a [*2] ##1 !b |-> $past(b) && c ##1 b ##1 c); hit: cover property (a [*3] ##1 !a);`));

  it('prove liveness only under fairness', async () => {
    const design = `reg busy = 0; always @(posedge clk) busy <= a || busy && !b;`;
    const [{ loop }] = (
      await expectVerdicts(`${design} bad: assert property (@(posedge clk) s_eventually !busy || a);`)
    ).properties;
    expect(loop).to.be.a('number');
    await expectVerdicts(
      `${design} assume property (@(posedge clk) s_eventually b); ok: assert property (@(posedge clk) s_eventually !busy || a);`,
    );
  });

  it('let every clock tick for liveness', () =>
    expectVerdicts(
      `reg p = 0, q = 0; always @(posedge a) p <= 1; always @(posedge b) q <= p; ok: assert property (@(posedge b) s_eventually q);`,
    ));

  it('mark an assertion whose trigger never occurs', async () => {
    const { properties } = await expectVerdicts(
      `${COUNTER} ok1: assert property (k == 3 ##1 k == 3 |-> a); ok2: assert property (k == 3 |=> k == 4);`,
    );
    expect(properties.map(({ vacuous }) => vacuous)).to.deep.equal([true, undefined]);
  });
});

describe('sequences and properties', () => {
  it('take typed, default and named arguments, sequences and events among them', () =>
    expectVerdicts(`${COUNTER} sequence run(int from, int count = 2); k == from ##1 k > from [*count]; endsequence
      property after(event tick, sequence s, property p); @(tick) s |=> p; endproperty
      ok: assert property (after(posedge clk, run(.from(1)), k == 4)); bad_at5: assert property (after(posedge clk, run(1, 3), k == 4));`));

  it('carry a value in a local variable for each attempt', () =>
    expectVerdicts(`reg [7:0] p, q; always @(posedge clk) begin p <= x; q <= p; end default clocking @(posedge clk); endclocking
      property delayed(d); logic [7:0] v; (a, v = x) |-> ##d q == v; endproperty
      ok: assert property (delayed(2)); bad: assert property (delayed(3));`));

  it('count in a local variable', () =>
    expectVerdicts(
      `${COUNTER} property counts; int seen; (k == 1, seen = 0) |=> (k != 6, seen += 1) [*1:$] ##1 k == 6 && seen == 4; endproperty ok: assert property (counts);`,
    ));

  it('keep local variables apart in a pipelined assumption', () =>
    expectVerdicts(`${COUNTER} property echo; logic [7:0] v; (1, v = x) |-> ##2 y == v; endproperty assume property (echo);
      ok: assert property (k > 1 |-> y == $past(x, 2)); hit: cover property (k > 1 && y == 1 ##1 y == 2);`));

  it('recur', () =>
    expectVerdicts(`${COUNTER} property till(p, q); q or (p and (1 |=> till(p, q))); endproperty
      initial ok: assert property (till(k < 5, k == 5)); initial bad_at4: assert property (till(k < 4, k == 5));`));

  it('tell where a sequence has just matched', () =>
    expectVerdicts(
      `${COUNTER} sequence rise; k == 1 ##[1:2] k > 1; endsequence ok: assert property (rise.triggered == (k == 2 || k == 3));`,
    ));

  it('take their clock and their enabling condition from a procedure', () =>
    expectVerdicts(
      `reg [1:0] r = 0; always @(posedge clk) for (int i = 0; i < 2; i++) if (x[i]) begin r[i] <= 1; ok: assert property (##1 r[i]); end else bad_at2: assert property (##1 !r[i]);`,
    ));

  it('inherit defaults in a checker', () =>
    expectVerdicts(`checker follows(sequence first, logic then); ok: assert property (first |=> then); endchecker
      module top (input clk, a, rst); reg r; always @(posedge clk) r <= a && !rst;
        default clocking @(posedge clk); endclocking default disable iff rst; follows f (a ##1 a, r); bad: assert property (disable iff (0) a |=> r);
      endmodule`));

  it('are disabled or aborted between the ticks of their clock', () =>
    expectVerdicts(
      `reg r = 0; always @(posedge clk or posedge b) if (b) r <= 0; else r <= a;
      ok_disabled: assert property (@(posedge clk) disable iff (b) a |=> r); ok_aborted: assert property (@(posedge clk) accept_on (b) a |=> r);
      bad_sampled: assert property (@(posedge clk) sync_accept_on (b) a |=> r);`,
      { clocks: 'multi' },
    ));

  it('count only the ticks that iff lets through', () =>
    expectVerdicts(
      `reg [7:0] r; always @(posedge clk iff a) r <= x; ok: assert property (@(posedge clk iff a) x == 1 |=> r == 1);`,
    ));

  for (const [source, message] of [
    ['assert property ((always a) |-> b);', 'expected a sequence'],
    ['assert property (a ##[3:1] b);', 'not a range'],
    ['assert property (eventually a);', 's_eventually'],
    ['assert property (a |-> disable iff (b) c);', 'top of a property'],
    ['property p; a and p; endproperty assert property (p);', 'let time pass'],
    ['sequence s; @(posedge a) c ##1 @(posedge b) c; endsequence assert property (s.triggered);', 'several clocks'],
    [
      'property p; logic [7:0] v; (a, v = x) |-> ##[1:$] y == v; endproperty assume property (p);',
      'different values of a local variable',
    ],
    ['assert property (a) else assert (b);', 'an action that asserts'],
  ])
    it(`refuse ${source}`, () => expectRejected(source, message));
});
