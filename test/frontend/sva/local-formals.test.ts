import { expectRejected, expectVerdicts } from '../../support/verilog/expectations.js';

describe('local formals of a sequence', () => {
  it('are copied in at the start and out at the match', () =>
    expectVerdicts(`default clocking @(posedge clk); endclocking
      sequence bump(local inout int v, int seen); (1, v += 1) ##1 seen == v - 1; endsequence
      property p; int k; (1, k = x) |-> bump(k, k) ##0 k == $past(x) + 1; endproperty
      ok: assert property (p);`));

  it('have their own type, and are inputs unless they say otherwise', () =>
    expectVerdicts(`default clocking @(posedge clk); endclocking
      sequence cut(local output logic [1:0] v, local int from); (1, v = from) ##1 1; endsequence
      property p(int mask); int k; cut(k, x) |-> k == ($past(x) & mask); endproperty
      ok: assert property (p(3)); bad_at1: assert property (p(255));`));

  it('give results only to local variables', () =>
    expectRejected(
      'int g; sequence s(local output int v); (a, v = 1); endsequence assert property (@(posedge clk) s(g));',
      'is not a local variable',
    ));
});
