import { expectVerdicts } from '../../support/verilog/expectations.js';

describe('a concurrent assertion in a procedure', () => {
  it('keeps the automatic variables that each attempt starts with', () =>
    expectVerdicts(`always @(posedge clk) begin
        automatic logic t = a;
        ok: assert property (1 |=> t == $past(a));
        bad_at1: assert property (1 |=> t == a);
        hit_at1: cover property (##1 t != a);
        ok_clocks: assert property (t |=> @(posedge clk iff b) t);
      end`));

  it('keeps the current value of a const cast', () =>
    expectVerdicts(`logic t;
      always @(posedge clk) begin
        t = a;
        ok1: assert property (const'(t) == a);
        ok2: assert property (1 |=> const'(t) == $past(a));
      end`));

  it('keeps them in an assumption too', () =>
    expectVerdicts(`always @(posedge clk) begin
        automatic logic t = a;
        assume property (1 |=> c == t);
        assume property (t |-> s_eventually b);
      end
      ok1: assert property (@(posedge clk) a |=> c);
      ok2: assert property (@(posedge clk) a |-> s_eventually b);`));

  it('stores nothing for the constants of an unrolled loop', () =>
    expectVerdicts(`always @(posedge clk) for (int i = 0; i < 2; i++) begin
        automatic int j = i + 1;
        assume property (x[i] |-> ##[1:$] y[j]);
        ok: assert property (x[j] |=> $past(x[j]));
      end`));
});
