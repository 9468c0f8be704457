import { expect } from 'chai';
import { VerilogParser } from '../../../grammar/verilog/parser.js';
import { errorsOf, expectRejected, read } from '../../support/verilog/expectations.js';

describe('Verilog diagnostics', () => {
  it('has a grammar that Chevrotain validates', () => expect(() => new VerilogParser(true)).not.to.throw());

  it('reports several errors, each once, with the instance and a suggestion', () => {
    const errors = errorsOf(
      `module leaf; wire ready; wire p = raedy;\nalways @* nope = 1; endmodule\nmodule top; leaf u (), v (); endmodule`,
    );
    expect(errors.map(({ message, position }) => [position!.line, message]).sort()).to.deep.equal([
      [1, "'raedy' is not declared; did you mean 'ready'?"],
      [2, "'nope' is not declared"],
    ]);
    expect(errors[0].notes![0].message).to.equal("in instance 'top.u'");
  });

  it('reports a syntax error in each module', () =>
    expect(
      errorsOf('module p; wire; endmodule\nmodule q; endmodule\nmodule r; assign = 1; endmodule').map(
        ({ position }) => position!.line,
      ),
    ).to.deep.equal([1, 3]));

  it('passes over a testbench that it cannot parse, unless that is used', () => {
    const source = `module top (input a); assert property (a); endmodule
      module bench; initial begin void'(packet.randomize() with { size < 4; }); end endmodule`;
    expect(read(source).model.top).to.equal('top');
    expect(errorsOf(source, { top: 'bench' })[0].message).to.include("'with'");
    expect(errorsOf(source.replace('assert property (a);', 'bench b (a);'))[0].message).to.include("'with'");
  });

  it('puts a missing semicolon at the end of its line', () =>
    expect(errorsOf('wire w\nwire v;')[0].position).to.include({ line: 2, column: 6 }));

  for (const [source, message] of [
    ['wire w; wire w;', 'already declared'],
    ['wire w; always @* w = a;', 'is a net'],
    ['always @* a = b;', 'is a net'],
    ['localparam P = x;', "'x' is not one"],
    ['localparam P = Q, Q = P;', 'in terms of itself'],
    ["wire w = 2'b12;", 'digit'],
    ['wire w = x[0:3];', 'runs against'],
    ['logic [7:0] m [2]; wire [15:0] w = m;', 'cannot convert'],
    ['enum {A} p; enum {B} q; initial p = B;', 'cannot convert'],
    ['enum bit {A, B, C} e;', 'no value left'],
    ["struct {int i, j;} s = '{i: 1};", "no value for the member 'j'"],
    ['wire [7:0] w; assign w[n] = a;', 'constant index'],
    ['initial break;', 'inside a loop'],
    ['initial begin : p end : q', 'does not match'],
    ['function f(input i); f = i; endfunction wire w = f(a, b);', 'too many arguments'],
    ['for (genvar i = 0; i < 2; i = i) ;', 'twice'],
    ['missing u ();', "no module 'missing'"],
    ['defparam u.P = 1;', 'finds no parameter'],
    ['if (1) $error("width %0d", 3);', '$error: width 3'],
    ['function int f(); $fatal(1, "no"); endfunction localparam P = f();', '$fatal: no'],
    ['wire w = a ##1 b;', 'sequence or property'],
    ['wire w = $clog(x);', "did you mean '$clog2'?"],
    ['wire é;', 'U+00E9'],
  ])
    it(`rejects ${source}`, () => expectRejected(source, message));

  for (const [source, construct] of [
    ['reg r; always #5 r = !r; assert property (r);', "'always' block"],
    ['reg r; initial begin @(posedge clk) r = 1; end assume property (r);', 'event control'],
    ['reg r; initial begin r = 1; #10 r = 0; end assert property (!r);', 'a delay'],
    ['wire w; initial force w = 1;', "'force'"],
    ['int q [$]; wire w = q[0];', 'a queue'],
    ['tran (a, b);', "'tran'"],
    ['wire w = $realtime;', '$realtime'],
    ['real r; always @* r = x * 1.5; assert property (r > 1.0);', 'a real number'],
    ['task t; fork join endtask initial t;', "'fork'"],
  ])
    it(`names the construct in ${source}`, () =>
      expectRejected(source, new RegExp(`${construct.replace('$', '\\$')}.*is not supported`)));

  it('lets unsupported code stand where it cannot run', () =>
    expect(
      read('task t; wait (a); endtask int q [$]; initial if (0) force a = 1; initial #3 $display($time);').warnings,
    ).to.deep.equal([]));
});
