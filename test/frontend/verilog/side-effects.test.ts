import { expect } from 'chai';
import { expectProved, expectRejected, expectVerdicts, read } from '../../support/verilog/expectations.js';

describe('ref arguments', () => {
  it('are the variable itself, and no copy', () =>
    expectProved(
      `int g, h, k, seen;
      task automatic behind(ref int r); g = 5; endtask
      task automatic twice(ref int r, s); r++; s++; endtask
      function automatic int peek(const ref int r); k = 4; return r; endfunction
      always_comb begin g = 0; h = 0; k = 0; behind(g); twice(h, h); seen = peek(k); end`,
      'g == 5',
      'h == 2',
      'seen == 4',
    ));

  it('keep the index that they had at the call, also when passed on', () =>
    expectProved(
      `int m [8], i;
      task automatic inner(ref int r); i = 0; r += 7; endtask
      task automatic outer(ref int r); inner(r); r++; endtask
      always_comb begin m = '{default: 0}; i = n; outer(m[i]); end`,
      'm[n] == 8',
    ));

  it('reach a word of a memory', () =>
    expectVerdicts(`logic [7:0] m [512];
      task automatic mark(ref logic [7:0] r); r[n] = 0; r[0] = 1; endtask
      always @(posedge clk) mark(m[x]);
      ok: assert property (@(posedge clk) ##1 m[$past(x)][0]);`));

  it('pass the variables of a recursive call', () =>
    expectProved(
      `task automatic count(ref int r, input int depth); int t = 0; if (depth > 0) begin count(t, depth - 1); r = t + 1; end endtask
      int g; always_comb begin g = 0; count(g, 3); end`,
      'g == 3',
    ));

  it('share one variable in a recursive call, at run time as in a constant', () =>
    expectProved(
      `typedef int pair [2];
      function automatic void twice(ref int r, s, input int depth); r++; s++; if (depth > 0) twice(r, s, depth - 1); endfunction
      function automatic void both(ref pair p, ref int r, input int depth); r++; p[1] += r; if (depth > 0) both(p, p[1], depth - 1); endfunction
      function automatic int whole(int start); int t = start; twice(t, t, 1); return t; endfunction
      function automatic int part(logic i); pair t = '{1, 1}; both(t, t[i], 1); return t[1]; endfunction
      localparam W = whole(0), P = part(0), Q = part(1);`,
      'W == 4 && P == 8 && Q == 10',
      'whole(x) == x + 4',
      'part(a) == (a ? Q : P)',
    ));
});

describe('side effects', () => {
  const counting = `int calls; typedef enum logic [1:0] {A, B, C, D} letter;
    function automatic logic [7:0] counted(); calls++; return x; endfunction
    function automatic letter picked(); calls++; return letter'(n); endfunction`;

  for (const statement of [
    'z = $onehot(counted())',
    'z = {<<{counted()}}',
    '{<<2{z}} = counted()',
    'z = picked().next()',
    '$display("%d", 1 + counted())',
    '$display(calls++)',
    "z = calls++ == 0 ? 1'bz : 1'b0",
    "z = (calls++ == 0 ? 1'bz : 1'b0) === 1'bz",
    "z = $isunknown(calls++ == 0 ? 1'bx : a)",
    "z = 'z; z = x[calls++]",
    'z[calls++] += 1',
  ])
    it(`happen once in ${statement}`, () =>
      expectProved(`${counting} logic [7:0] z; always_comb begin calls = 0; z = 0; ${statement}; end`, 'calls == 1'));

  it('happen once in the target of a compound assignment', () =>
    expectProved(
      `int m [8], i, old; always_comb begin m = '{default: 5}; i = n; m[i++] += 2; old = m[--i]++; end`,
      'm[n] == 8 && old == 7 && i == n',
    ));

  it('choose the same arm for a value and for its z bits', () =>
    expectProved(`int i; logic v; always_comb begin i = a; v = i++ == 0 ? 1'bz : 1'b0; end tri1 w = v;`, 'w == !a'));

  it('are seen through a recursive call that stands before them', () =>
    expectProved(
      `int calls, printed; bit r;
      function automatic bit f(int depth); if (depth > 0) void'(g(depth - 1)); calls++; return 1; endfunction
      function automatic bit g(int depth); return f(depth); endfunction
      function automatic bit h(int depth); if (depth > 0) $display(h(depth - 1)); printed++; return 1; endfunction
      always_comb begin calls = 0; r = f(0); r = a && g(0); printed = 0; r = h(2); end`,
      'calls == 1 + a',
      'printed == 3',
    ));

  it('leave the value as it is', () =>
    expectProved(
      `${counting} logic [7:0] z; always_comb begin calls = 0; z = {<<4{counted()}}; end`,
      'z == {x[3:0], x[7:4]}',
    ));

  it('include the assertions of a function that is only printed', () =>
    expectVerdicts(`function automatic logic checked(logic v); bad: assert (v); return v; endfunction
      always @(posedge clk) $display(checked(a), $time);`));

  it('draw a warning where what is printed has no model', () => {
    const { warnings } = read(
      'int calls; function int stamp(); calls++; return $realtime; endfunction initial $display(stamp());',
    );
    expect(warnings.join()).to.include('is not followed');
  });

  it('include a $cast in an action', () =>
    expectProved('int z; always_comb begin z = 0; ok: assert (1) $cast(z, 3); end', 'z == 3'));

  it('are refused in an inout argument', () =>
    expectRejected(
      'int m [2], i; task automatic bump(inout int v); v++; endtask initial bump(m[i++]); assert property (i == 1);',
      'an inout argument with side effects',
    ));
});
