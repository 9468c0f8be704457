import { expect } from 'chai';
import { postOrder } from '../../../src/ir/terms/traverse.js';
import { expectProved, expectRejected, expectVerdicts, read } from '../../support/verilog/expectations.js';

describe('Verilog procedures', () => {
  it('shows a blocking assignment to its own process at once, and to others after the edge', () =>
    expectVerdicts(`reg [3:0] p = 0, q = 0, r = 0;
      always @(posedge clk) begin p = p + 1; q <= p; ok_own: assert (p == 4'(q + 1)); end
      always @(posedge clk) r <= p;
      ok_other: assert property (p == q); bad_at1: assert property (r == p);`));

  it('lets the last nonblocking assignment win, also over a blocking one', () =>
    expectVerdicts(`reg [3:0] p = 0, q = 0;
      always @(posedge clk) begin p <= 1; if (a) p[1] <= 1; if (b) q <= 5; q = 2; end
      ok: assert property (@(posedge clk) ##1 p == ($past(a) ? 3 : 1) && q == ($past(b) ? 5 : 2));`));

  it('takes the first matching item of a case', () =>
    expectProved(
      `logic [1:0] z, i;
      always_comb casez (n) 3'b1??: z = 1; 3'b?1?: z = 2; default: z = 0; endcase
      always_comb unique case (x) inside [0:9]: i = 1; 8'b1???????, 10: i = 2; default: i = 3; endcase`,
      'z == (n[2] ? 1 : n[1] ? 2 : 0)',
      'i == (x < 10 ? 1 : x[7] || x == 10 ? 2 : 3)',
    ));

  it('infers no latch for a case that lists every value', () =>
    expect(
      read(`logic z; always_comb case (n[1:0]) 0, 1: z = a; 2: z = b; 3: z = c; endcase`).model.states,
    ).to.deep.equal([]));

  it('infers a latch that is transparent within the step', () =>
    expectVerdicts(`logic [7:0] p = 0, q = 0; always_latch if (a) p = x; always @* q = a ? x : q;
      ok_open: assert property (!a || p == x); ok_held: assert property (##1 a || $stable(p)); ok_same: assert property (p == q);`));

  it('leaves loops, blocks and functions on run-time conditions', () =>
    expectProved(
      `int first, odd, k; logic [3:0] steps;
      function automatic int highest(logic [7:0] v); for (int i = 7; i >= 0; i--) if (v[i]) return i; return -1; endfunction
      always_comb begin
        odd = 0; first = 8; steps = 0; k = 0;
        foreach (x[i]) begin if (i % 2 == 0) continue; odd += x[i]; end
        begin : search for (int i = 0; i < 8; i++) if (x[i]) begin first = i; disable search; end end
        repeat (n) steps++;
        do k++; while (k < n);
      end`,
      "odd == $countones(x & 8'haa)",
      'x == 0 ? first == 8 : (x & -x) == 1 << first',
      'x == 0 || x >> highest(x) == 1',
      'steps == n',
      'k == (n == 0 ? 1 : n)',
    ));

  it('passes default, named, output and ref arguments', () =>
    expectProved(
      `logic [7:0] p, q, r;
      task automatic swap(ref logic [7:0] u, v); logic [7:0] t = u; u = v; v = t; endtask
      function automatic void add(input [7:0] u, v = 1, output [7:0] sum); sum = u + v; endfunction
      always_comb begin p = x; q = y; if (a) swap(p, q); add(.sum(r), .u(x)); end`,
      'p == (a ? y : x)',
      "r == 8'(x + 1)",
    ));

  it('runs recursive constant functions', () =>
    expectProved(
      `function automatic int factorial(int k); return k < 2 ? 1 : k * factorial(k - 1); endfunction
      logic [factorial(3) - 1:0] v;`,
      '$bits(v) == 6',
      'factorial(5) == 120',
    ));

  it('evaluates side effects only where an operator reaches them', () =>
    expectProved(
      `int k; logic t; always_comb begin k = 0; t = a && k++ == 0; if (b) t = 0; else if (++k > 5) t = 1; k = c ? k : (k += 4); end`,
      'k == a + !b + (c ? 0 : 4)',
    ));

  it('starts each register without an initial value arbitrary, whatever its type', () =>
    expectVerdicts(`int p, q; logic [3:0] half; initial half[1:0] = 2; always @(posedge clk) begin p <= p; q <= q; half <= half; end
      bad_at0: assert property (p == q); ok_half: assert property (half[1:0] == 2); hit: cover property (half == 14);`));

  it('makes a variable arbitrary where two processes race', () =>
    expectVerdicts(`reg r = 0; always @(posedge clk) if (a) r <= 1; always @(posedge clk) if (b) r <= 0;
      ok: assert property (@(posedge clk) a && !b |=> r);
      hit_one: cover property (@(posedge clk) a && b ##1 r); hit_zero: cover property (@(posedge clk) a && b ##1 !r);`));

  it('judges an assertion in a loop or a task on every pass', () =>
    expectVerdicts(`task automatic low(input [7:0] v); bad: assert (v != 3); endtask
      always @* begin for (int i = 0; i < 8; i++) if (x == 1 << i) ok: assert (x[i]); low(x | 4); low(y); end`));

  it('lists a loop between bits, and accepts one between whole vectors', async () => {
    expectRejected('wire p, q; assign p = q & a; assign q = !p;', /combinational loop: top.p <- top.q <- top.p/);
    await expectProved(
      `wire [7:0] bin = x ^ (bin >> 1); logic [1:0] s; wire t = !s[0]; always_comb begin s[0] = a; s[1] = t; end`,
      '(bin ^ (bin >> 1)) == x',
      's == {!a, a}',
    );
  });

  it('takes z for a wildcard in casez, on either side, and x in casex alone', () =>
    expectProved(
      `reg by_z, by_x, in_subject; always @* begin
        casez (n) 3'b1x?: by_z = 1; default: by_z = 0; endcase
        casex (n) 3'b1x?: by_x = 1; default: by_x = 0; endcase
        casez ({a, 1'bz}) 2'b11: in_subject = 1; default: in_subject = 0; endcase end`,
      '!by_z',
      'by_x == n[2]',
      'in_subject == a',
    ));
});

describe('Verilog nets', () => {
  it('resolves drivers at z, through ports and variables', () =>
    expectVerdicts(`module pad (input on, input [7:0] v, output reg [7:0] o); always @* if (on) o = v; else o = 'z; endmodule
      module top (input a, b, input [7:0] x, y); wire [7:0] bus; pad p (a, x, bus); assign bus = b ? y : 'z;
        ok_a: assert property (a && !b |-> bus == x); ok_b: assert property (!a && b |-> bus == y); ok_agree: assert property (a && b && x == y |-> bus == x);
        hit_clash: cover property (a && b && x == 0 && y == 1 && bus == 1); hit_float: cover property (!a && !b && bus == 9);
      endmodule`));

  it('has wired logic, pulls, supplies and gates', () =>
    expectProved(
      `wand all; assign all = a, all = b; wire line; pullup (line); bufif1 (line, a, c); supply0 ground; wire [1:0] g; nand pair [1:0] (g, n[1:0], a);`,
      'all == (a && b)',
      'line == (!c || a)',
      '!ground',
      'g == ~(n[1:0] & {a, a})',
    ));

  it('joins the two sides of an inout port', () =>
    expectVerdicts(`module side (input on, v, inout line, output seen); assign line = on ? v : 1'bz; assign seen = line; endmodule
      module top (input a, b, c); wire line, left, right, twin; alias twin = line; side l (a, b, line, left), r (!a, c, line, right);
        ok: assert property (left == (a ? b : c) && right == left && twin == left);
      endmodule`));

  it('lets the world drive an inout of the top module against a pull', () =>
    expectVerdicts(`module top (input a, inout line); pullup (line); assign line = a ? 0 : 1'bz;
      ok: assert property (!a || !line); bad: assert property (a || line); endmodule`));
});

describe('Verilog memories', () => {
  const RAM = `reg [7:0] ram [2:6]; always @(posedge clk) if (a) ram[n] <= x;`;

  it('keeps a memory as an array, ignores a write out of range, and starts each word arbitrary', async () => {
    expect(read(RAM).model.states.map(({ variable }) => [variable.name, variable.indexWidth])).to.deep.equal([
      ['top.ram', 3],
    ]);
    await expectVerdicts(`${RAM} default clocking @(posedge clk); endclocking
      ok_write: assert property (a && n == 3 |=> ram[3] == $past(x)); ok_range: assert property (n != 2 |=> $stable(ram[2])); bad_at0: assert property (ram[2] == ram[3]);`);
  });

  it('writes parts of words, in two dimensions', () =>
    expectVerdicts(`reg [7:0] m [3][1:0]; initial foreach (m[i, j]) m[i][j] = 0; always @(posedge clk) m[n][a][b * 4 +: 4] <= x[3:0];
      ok: assert property (@(posedge clk) n == 2 && !a && b |=> m[2][0] == {$past(x[3:0]), $past(m[2][0][3:0])} && $stable(m[1][1]));`));

  it('fills a memory of 2^32 words in one step', async () => {
    const source = `reg [7:0] big [0:64'hffff_ffff]; initial for (longint i = 0; i <= 64'hffff_ffff; i++) big[i] = 7;
      always @(posedge clk) big[{x, y, x, y}] <= x | 1; initial ok: assert (big[{y, x, x, x}] == 7); bad_at1: assert property (big[{y, x, x, x}] == 7);`;
    expect(read(source).model.states[0].initial!.operator).to.equal('fill');
    await expectVerdicts(source);
  });

  it('loads a file over a filler, as a constant array and a few writes', async () => {
    const options = { sources: { 'rom.hex': '// two words\n1_f @5 /* then */ A0' } };
    const source = `reg [7:0] rom [0:255]; initial begin for (int i = 0; i < 256; i++) rom[i] = 0; $readmemh("rom.hex", rom); end
      ok: assert property (rom[x] == (x == 0 ? 31 : x == 5 ? 160 : 0));`;
    const rom = read(source, options).model.signals.find(({ kind }) => kind === 'memory')!;
    expect(postOrder([rom.term]).filter(({ operator }) => operator === 'write')).to.have.length(2);
    await expectVerdicts(source, options);
    expectRejected(source, "cannot find the memory file 'rom.hex'");
    expectRejected(source, "'zq' on line 2 of 'rom.hex' is not a number", { sources: { 'rom.hex': '1\nzq' } });
  });

  it('resets an array asynchronously', () =>
    expectVerdicts(`reg [7:0] file [4]; always @(posedge clk or posedge a) if (a) for (int i = 0; i < 4; i++) file[i] <= i; else file[n[1:0]] <= x;
      ok: assert property (a |-> file[n[1:0]] == n[1:0]);`));
});
