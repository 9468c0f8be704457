import { expectProved, expectVerdicts } from '../../support/verilog/expectations.js';

describe('Verilog expressions', () => {
  it('extends a signed operand before shifting', () =>
    expectProved(`wire signed [3:0] s = -4; wire signed [7:0] t = s >>> 1;`, 't == -2'));

  it('makes a whole expression unsigned for one unsigned operand', () =>
    expectProved(
      `wire signed [3:0] s = -1; wire [7:0] u = s + 4'd0, v = s + 4'sd0;`,
      'u == 15',
      'v == 255',
      "!(s < 1'b1)",
    ));

  it('keeps a carry only where the context is wide enough', () =>
    expectProved(
      `wire [8:0] wide = x + y; wire [8:0] narrow = {x + y};`,
      'wide >= x',
      'narrow[8] == 0',
      '(x + y + 0) >> 1 == wide[8:1]',
    ));

  it('lets no context through a cast', () =>
    expectProved('', "$unsigned(4'd15 + 4'd1) + 8'd0 == 0", "5'(4'd15 + 4'd1) == 16", "signed'(x) < 128"));

  it('fills any width with an unbased or unsized unknown literal', () =>
    expectProved(`wire [69:0] ones = '1; localparam [39:0] X = 'hx;`, '&ones', "X === {40{1'bx}}", "{'1} == 1"));

  it('computes constants in four states', () =>
    expectProved(
      '',
      "(4'b01xz & 4'b0011) === 4'b00xx",
      "(1'bx ? 2'b10 : 2'b11) === 2'b1x",
      "1 / 0 === 'x",
      "(4'b1x00 == 4'b0x00) === 1'b0",
      "int'('x) === 0",
    ));

  it('follows the table for powers', () =>
    expectProved(
      `wire signed [3:0] e = x; wire signed [3:0] m = -1;`,
      '2 ** n == 1 << n',
      'x ** 2 == x * x',
      'm ** e == (e[0] ? -1 : 1)',
      'e >= 0 || 3 ** e == 0',
    ));

  it('makes a division by zero, an assigned x and a read out of range arbitrary', () =>
    expectVerdicts(`wire [7:0] q = x / y, u = 'x; wire [4:0] v = x;
      always @* begin
        bad_quotient: assert (y != 0 || q == 255); ok_quotient: assert (y == 0 || q <= x);
        bad_unknown: assert (u != 77); hit_range: cover (n == 7 && x == 0 && v[n]); miss_range: cover (n < 5 && x == 0 && v[n]);
      end`));

  it('selects from ascending and offset ranges', () =>
    expectProved(
      `wire [3:10] up = x; wire [5:-2] down = x;`,
      'up[3] == x[7]',
      'up[4 +: 3] == x[6:4]',
      'up[9 -: 2] == x[2:1]',
      'down[-1 -: 2] == x[1:0]',
      'up[n + 3] == x[7 - n]',
    ));

  it('matches wildcards and sets', () =>
    expectProved(
      `localparam int SET [2] = '{3, 9};`,
      "(x ==? 8'b1???_??x0) == (x[7] && !x[0])",
      '(x inside {1, [4:6], SET}) == (x == 1 || x >= 3 && x <= 6 || x == 9)',
      '(x inside {[250:$]}) == (x > 249)',
    ));

  it('streams in both directions', () =>
    expectProved(
      `logic [3:0] p, q; logic [5:0] r; wire [11:0] padded = {>>{x}}; always_comb {>>{p, q}} = x; always_comb {<<4{r}} = {<<4{x[5:0]}};`,
      "{<<{4'b0011}} == 4'b1100",
      '{<<4{x}} == {x[3:0], x[7:4]}',
      "{<<4{6'b11_0101}} == 6'b0101_11",
      "padded == {x, 4'b0}",
      '{p, q} == x',
      'r == x[5:0]',
    ));

  it('counts bits', () =>
    expectProved(
      '',
      '$countones(n) == n[0] + n[1] + n[2] + 0',
      '$onehot(x) == ($countones(x) == 1)',
      '$onehot0(x) == ($countones(x) <= 1)',
      "$countbits(x, '0) == 8 - $countones(x)",
      '(1 << $clog2(x)) >= x',
    ));

  it('answers queries about arrays and types', () =>
    expectProved(
      `logic [3:0][7:1] m [2:5][3]; typedef logic [4:0] t;`,
      '$bits(m) == 336',
      '$left(m) == 2 && $size(m, 2) == 3 && $low(m, 4) == 1',
      '$dimensions(m) == 4 && $unpacked_dimensions(m) == 2',
      'type(x) != type(t)',
      '$bits(t [1:0]) == 10',
    ));

  it('computes with reals and strings in constants', () =>
    expectProved(
      `localparam real PERIOD = 1e9 / 12.5e6; localparam int TICKS = $ceil(1000 / PERIOD); localparam string S = {"ab", "c"};
      function automatic int half(real r); return $rtoi(r / 2); endfunction
      function automatic int kind(string name); string both = {name, "!"}; return both == "fast!" ? both.len() : 0; endfunction
      localparam K = kind("fast");`,
      'TICKS == 13',
      "int'(2.5) == 3 && int'(-2.5) == -3",
      'half(9.0) == 4',
      'S == "abc" && S.len() == 3',
      '$sformatf("%0d:%h", 12, 8\'d10) == "12:0a"',
      'K == 5',
    ));

  it('expands let', () =>
    expectProved(`let larger(p, q = 1) = p > q ? p : q;`, 'larger(x, y) >= y', 'larger(.p(0)) == 1'));

  it('gives a remainder of run-time values the sign of its dividend', () =>
    expectProved(
      'wire signed [7:0] r = $signed(x) % $signed(y);',
      'x != 249 || y != 3 || r == -1',
      'x != 7 || y != 253 || r == 1',
    ));

  it('makes a division by zero arbitrary, anew in each step', () =>
    expectVerdicts(`wire [7:0] q = x / y, r = x % y;
      hit_at1: cover property (@(posedge clk) x == 1 && y == 0 && q == 77 && r == 5 ##1 x == 1 && y == 0 && q == 3);`));
});

describe('SystemVerilog types', () => {
  it('lays out structs and unions', () =>
    expectProved(
      `typedef struct packed { logic [2:0] high; logic signed [4:0] low; } pair_t;
      union packed { pair_t pair; logic [1:0][3:0] nibbles; } u; assign u = x;
      struct { pair_t pairs [2]; bit flag; } s; assign s = '{pairs: '{x, y}, flag: a};`,
      'u.pair.high == x[7:5]',
      '(u.pair.low < 0) == x[4]',
      'u.nibbles[a] == (a ? x[7:4] : x[3:0])',
      's.pairs[1].high == y[7:5] && s.flag == a',
    ));

  it('fills patterns by position, name, index, type and default', () =>
    expectProved(
      `typedef struct { int i; byte j; byte k [2]; } t; localparam t P = '{byte: 7, default: 1};
      localparam int A [3:0] = '{2: 5, default: 0}, B [2][2] = '{2{'{1, 2}}}; wire [7:0] both [2] = {x, y};`,
      'P.i == 1 && P.j == 7 && P.k[1] == 7',
      'A[2] == 5 && A[1] == 0',
      'B[1][0] == 1 && B[0][1] == 2',
      'both[1] == y',
    ));

  it('has the methods of enums and arrays', () =>
    expectProved(
      `typedef enum logic [2:0] {IDLE = 1, RUN[2], DONE = 7} state_t; state_t s; assign s = a ? RUN1 : DONE; wire [7:0] v [2] = '{x, y};`,
      'RUN0 == 2',
      's.next() == (a ? DONE : IDLE)',
      's.prev(2) == (a ? IDLE : RUN0)',
      's.first == IDLE && s.last() == DONE && s.num() == 4',
      '(s.name() == "DONE") == !a',
      "v.sum() == 8'(x + y) && v.xor == (x ^ y)",
    ));

  it('casts to an enum only where that has the value', () =>
    expectProved(
      `enum logic [2:0] {A = 1, B = 5} e; logic done; always_comb begin e = A; done = $cast(e, n); end`,
      'done == (n == 1 || n == 5)',
      'e == (n == 5 ? B : A)',
    ));

  it('copies, slices and compares unpacked arrays from left to right', () =>
    expectProved(
      `logic [7:0] up [0:2], down [2:0], two [2]; assign up = '{x, y, 0}; assign down = up; assign two = down[2:1];`,
      'down[2] == x',
      'two[1] == y',
      'up == down',
    ));
});
