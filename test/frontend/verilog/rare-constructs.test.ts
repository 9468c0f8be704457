import { expect } from 'chai';
import { expectProved, expectRejected, expectVerdicts } from '../../support/verilog/expectations.js';

describe('user-defined primitives', () => {
  const flop = (rows: string) => `primitive flop (output reg q = 0, input d, clk, rn, notifier);
    table
      // d clk rn notifier : q : next
      0 (01) 1 ? : ? : 0;  1 r 1 ? : ? : 1;  ? ? 0 ? : ? : 0;  1 (x1) 1 ? : 1 : 1;
      * ? ? ? : ? : -;  ? ? (?1) ? : ? : -;  ? ? ? * : ? : x;
      ${rows}
    endtable
  endprimitive
  module top (input clk, d, rn);
    wire q; reg same = 0, notifier;
    flop #(1, 2) f (q, d, clk, rn, notifier);
    always @(posedge clk, negedge rn) if (!rn) same <= 0; else same <= d;
    always @* begin ok: assert (q == same); hit: cover (q); end
  endmodule`;

  it('look their output up, and leave it arbitrary where no row matches', () =>
    expectVerdicts(`primitive pick (o, s, a, b); output o; input s, a, b;
        table 00?:0; 01?:1; 1 ? 1 : 1; x 0 0 : 0; endtable
      endprimitive
      module top (input s, a, b); wire o, p;
        pick (o, s, a, b), (p, b, a, s);
        always @* begin ok: assert (s && !b || o == (s || a)); bad: assert (!s || b || !o); end
      endmodule`));

  it('make a flip-flop with an asynchronous reset', async () => {
    await expectVerdicts(flop('? f ? ? : ? : -;'));
    await expectVerdicts(flop('? n ? ? : ? : -;'), { clocks: 'multi' });
  });

  it('make a latch', () =>
    expectVerdicts(`primitive hold (q, g, d); output q; reg q; input g, d; initial q = 1;
        table 1 0 : ? : 0; 1 1 : ? : 1; 0 ? : ? : -; endtable
      endprimitive
      module top (input g, d); wire q; reg same = 1; hold h (q, g, d);
        always_latch if (g) same = d;
        always @* ok: assert (q == same);
      endmodule`));

  it('are refused where a change of an input is left open, or a row is malformed', () => {
    expectRejected(flop(''), 'is left open');
    expectRejected(flop('? f ? : ? : -;'), 'not a row for 4 inputs');
  });
});

describe('less common constructs', () => {
  it('start struct members at their defaults', () =>
    expectVerdicts(`typedef struct { logic [3:0] p = 5; logic [3:0] q; } inner_t;
      typedef struct { inner_t pair [2]; int r = 7; } outer_t;
      outer_t s; inner_t given = '{1, 2};
      always @(posedge clk) s.r <= 1;
      function automatic int f(); outer_t t; return t.r; endfunction
      initial begin ok: assert (s.pair[1].p == 5 && s.r == 7 && given.p == 1 && f() == 7); bad: assert (s.pair[0].q == 0); end`));

  it('share a variable through a ref port', async () => {
    const design = (
      declaration: string,
    ) => `module step (input clk, ref logic [3:0] r); always @(posedge clk) r <= r + 1; endmodule
      module top (input clk); ${declaration}; step u (clk, v); always @* bad_at2: assert (v != 5); endmodule`;
    await expectVerdicts(design('logic [3:0] v = 3'));
    expectRejected(design('logic [4:0] v'), 'a variable of its own type');
  });

  it('reduce an array through a with clause', () =>
    expectProved(
      `logic [7:0] m [2]; assign m = '{x, y};`,
      `m.sum() with (int'(item)) == x + y + 0`,
      `(m.or(e) with (e.index == 1 && e == 3)) == (y == 3)`,
    ));

  it('size a parameter by its pattern, and assign to a pattern without a type', () =>
    expectProved(
      `localparam int T [] = '{4, 5, 6}; logic [7:0] p, q, m [2]; assign m = '{x, y}; always_comb '{p, q} = m;`,
      'T[2] == 6 && $size(T) == 3',
      'p == x && q == y',
    ));

  it('compare and convert constant strings', () =>
    expectProved(
      `localparam string s = "ff";`,
      's < "g" && s > "fa" && s >= "f"',
      's.atohex() == 255 && s.icompare("FF") == 0',
    ));

  it('resolve switches, and strengths in a declaration', () =>
    expectProved(
      `wire o, p, q; cmos (o, a, b, c); assign p = a; tran (p, q); wire (weak0, weak1) w = a; assign w = b ? c : 1'bz;`,
      '!b && c || o == a',
      'q == a',
      'w == (b ? c : a)',
    ));

  it('pass over an impossible width in an arm that is not taken', async () => {
    await expectProved(
      `localparam N = 1; wire [7:0] w = N < 2 ? x : {{(N - 2){1'b1}}, y[N - 2:0], y[0 +: N - 1]};`,
      'w == x',
    );
    expectRejected(`wire [7:0] w = a ? x : {{-1{1'b1}}, y};`, 'cannot have the count -1');
  });

  it('keep $urandom_range within its bounds', () =>
    expectVerdicts(`wire [31:0] r = $urandom_range(3, 6);
      always @* begin ok: assert (r >= 3 && r <= 6); hit_low: cover (r == 3); hit_high: cover (r == 6); end`));

  it('let a process wait if it only prints', async () => {
    await expectProved('initial begin @(posedge a); @(negedge b) $display("x"); end', '1');
    expectRejected(
      'logic q; initial begin @(posedge a); q = 1; end assert property (q);',
      'an event control inside a procedure',
    );
  });

  it('make what an action assigns arbitrary, with a warning', async () => {
    const { warnings } = await expectVerdicts(`int errors = 0;
      bad_a: assert property (@(posedge clk) a) else errors++;
      always @* bad_count: assert (errors == 0);`);
    expect(warnings.join()).to.include("'errors' is arbitrary");
  });
});

describe('rare forms in the hierarchy', () => {
  it('find a checker in a package by its qualified name, and by an import', () =>
    expectVerdicts(`package first; checker holds (v); ok: assert property (v); endchecker endpackage
      package second; checker holds (v); bad: assert property (!v); endchecker endpackage
      module top; import first::holds; holds one (1); second::holds two (1); endmodule`));

  it('give ports the default net type', () =>
    expectVerdicts(`\`default_nettype tri1
      module pulled (input i); always @* ok: assert (i); endmodule
      \`default_nettype wire
      module top; pulled open (); endmodule`));

  it('take the typical value of a parameter, and an attribute on a call', () =>
    expectVerdicts(`module inner #(P = 0); endmodule
      module top (input a);
        inner #(1:2:3) one (); inner #(.P(4:5:6)) two ();
        function same(input v); return v; endfunction
        always @* ok: assert (one.P == 2 && two.P == 5 && same (* inline *) (a) == a);
      endmodule`));

  it('check what a modport lists', () => {
    const listing = (ports: string): string =>
      `interface bus; logic d; modport m (${ports}); endinterface module top; bus b (); endmodule`;
    expectRejected(listing('input e'), "'e' is not declared");
    expectRejected(listing('input d, output d'), 'two directions');
  });
});
