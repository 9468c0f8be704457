import { expectProved, expectRejected, expectVerdicts } from '../../support/verilog/expectations.js';

describe('time literals', () => {
  it('count nanoseconds where nothing gives a unit', () => expectProved('', '1us == 1000.0', '1500ps == 1.5'));

  it('take the unit and the precision of their scope, or else of the directive', () =>
    expectVerdicts(`\`timescale 10us / 100ns
      package timing; timeunit 1ms; timeprecision 1us; localparam real T = 2500400ns; endpackage
      module top; localparam real T = 5.04us;
        always @* begin ok1: assert (T == 0.5); ok2: assert (timing::T == 2.5); end
      endmodule`));
});

describe('reals', () => {
  it('round to single precision as a shortreal', () =>
    expectProved(
      'localparam shortreal S = 16777217, ONE = 1;',
      'S == 16777216.0',
      'S + ONE == S',
      'S + 1.0 != S',
      "shortreal'(0.1) != 0.1",
      '$bits(S) == 32',
      "$shortrealtobits(1.0) == 32'h3f800000",
      "$bitstoshortreal(32'h40000000) == 2.0",
      'type(S) != type(real)',
    ));

  it('are rounded where an integer is needed', () => expectProved('', '$itor(2.6) == 3.0'));

  it('cannot be streamed', () => expectRejected('wire [63:0] w = {>>{1.5}};', 'a real cannot be streamed'));
});

describe('constant strings', () => {
  it('stay strings through replication and choice', () =>
    expectProved(
      'localparam string S = "b", T = "abc", R = "1.5e1";',
      '{2{S}} < "c"',
      '(1 ? S : T) > "abd"',
      '$dimensions(S) == 1',
      'R.atoreal() == 15.0',
    ));

  it('are indexed in a function', () =>
    expectProved(
      `function automatic int total(string s); total = s.getc(9); for (int i = 0; i < s.len(); i++) total += s[i]; endfunction
      localparam SUM = total("ab");`,
      'SUM == 195',
    ));

  it('are formatted as clause 21.2 says', () =>
    expectProved(
      'localparam string FORMAT = "n%0d";',
      '$sformatf(FORMAT, 3) == "n3"',
      '$sformatf("%-3d|%3s|%03d|%c", 1, "a", -5, 16722) == "1  |  a|-05|R"',
      `$sformatf("%h %0h %o %d %h", 8'hxz, 8'h0a, 7'o17, 4'b1x00, 4'b1z00) == "xz a 017  X Z"`,
      '$sformatf("%0.2f %e %g %g %0d", 1.5, 1.5, 100.0, 1e-7, 2.5) == "1.50 1.500000e+00 100 1e-07 3"',
    ));
});

describe('unknown bits in constants', () => {
  it('do not reach a member of two states', () =>
    expectProved(
      `typedef struct packed { bit [3:0] two; logic [3:0] four; } mixed; localparam mixed P = 'x;`,
      "P.two === 4'b0",
      "P.four === 4'bx",
    ));

  it('make a repeat run no times', () =>
    expectProved("int k; always_comb begin k = 0; repeat (2'bx1) k++; end", 'k == 0'));
});

describe('the values of an enum', () => {
  it('must fit its base type', () => {
    expectRejected('enum logic [1:0] {A = 5} e;', "the value of 'A' does not fit");
    expectRejected("enum bit [1:0] {A = 2'bx} e;", 'needs a four-state base type');
  });

  it('may lose an extended sign', () => expectProved('enum logic [1:0] {A = -1, B = 1} e;', 'A == 3', 'B == 1'));
});

describe('questions about types', () => {
  it('choose an arm of a case', () =>
    expectProved(
      `case (type(x)) type(int): begin : g localparam K = 1; end type(logic [7:0]): begin : g localparam K = 2; end endcase
      int k; always_comb case (type(n)) type(x): k = 1; default: k = 2; endcase`,
      'g.K == 2',
      'k == 2',
    ));

  it('take a dimension that is not constant', () =>
    expectProved('logic [7:0] m [2];', 'n != 1 || $size(m, n) == 2', 'n != 2 || $size(m, n) == 8'));
});

describe('a name that is declared later in its scope', () => {
  it('means the outer declaration until then', () =>
    expectProved(
      `localparam K = 2;
      if (1) begin : g localparam J = K; localparam K = J + 3; wire early = a; wire a = b; end`,
      'g.J == 2',
      'g.K == 5',
      'g.early == a',
    ));

  it('is the inner one after a forward typedef', () =>
    expectProved('typedef int t; if (1) begin : g typedef t; t v; typedef byte t; end', '$bits(g.v) == 8'));
});
