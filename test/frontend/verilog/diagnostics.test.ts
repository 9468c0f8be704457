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
    ['reg r; always #5 r = !r;', "'always' block"],
    ['reg r; initial begin @(posedge clk) r = 1; end', 'event control'],
    ['reg r; initial force r = 1;', "'force'"],
    ['int q [$]; wire w = q[0];', 'a queue'],
    ['tran (a, b);', "'tran'"],
    ['wire w = $time;', '$time'],
    ['real r; always @* r = x * 1.5;', 'a real number'],
    ['task t; fork join endtask initial t;', "'fork'"],
    ['final assert (a);', "'final'"],
  ])
    it(`names the construct in ${source}`, () =>
      expectRejected(source, new RegExp(`${construct.replace('$', '\\$')}.*is not supported`)));

  it('warns that delays do not order an initial block', () =>
    expect(read('reg r; initial begin r = 1; #10 r = 0; end').warnings.join()).to.include('delays have no effect'));

  it('lets unsupported code stand where it cannot run', () =>
    expect(
      read('task t; wait (a); endtask int q [$]; initial if (0) force a = 1; initial #3 $display($time);').warnings,
    ).to.deep.equal([]));
});

describe('the limits of the Verilog reader', () => {
  const repeated = (count: number, make: (index: number) => string, separator = '') =>
    Array.from({ length: count }, (_, index) => make(index)).join(separator);
  const termOf = (source: string) => read(source).model.signals.find(({ path }) => path[1] === 'w')!.term;

  it('reads 10,000 arms of else if, of ?: and of case', () => {
    const condition = (index: number) => `{x, y} == ${index}`;
    expect(
      termOf(
        `reg [15:0] w; always @* ${repeated(10_000, (index) => `if (${condition(index)}) w = ${index * 3}; else `)} w = 0;`,
      ).width,
    ).to.equal(16);
    expect(
      termOf(`wire [15:0] w = ${repeated(10_000, (index) => `${condition(index)} ? ${index * 3} : `)} 0;`).width,
    ).to.equal(16);
    expect(
      termOf(
        `reg [15:0] w; always @* case ({x, y}) ${repeated(10_000, (index) => `${index}: w = ${index * 3};`)} endcase`,
      ).width,
    ).to.equal(16);
  });

  it('reads an expression of 100,000 terms and a chain of 20,000 nets', () => {
    expect(termOf(`wire [7:0] w = ${repeated(100_000, (index) => (index % 3 ? 'x' : 'y'), ' + ')};`).width).to.equal(8);
    expect(
      termOf(
        `wire w = n20000, n0 = a; ${repeated(20_000, (index) => `wire n${index + 1} = x[${index % 8}] ? !n${index} : b;`)}`,
      ).width,
    ).to.equal(1);
  });

  for (const [what, source, message] of [
    ['parentheses', `wire w = ${'('.repeat(50_000)}a${')'.repeat(50_000)};`, 'nested too deeply'],
    ['blocks', `initial ${'begin '.repeat(50_000)}${'end '.repeat(50_000)}`, 'nested too deeply'],
    ['a vector', 'wire [1 << 30:0] w;', 'over the limit'],
    ['a replication', 'wire w = {1 << 30{a}};', 'over the limit'],
    ['an array of nets', 'wire [31:0] w [1 << 30];', 'must be a memory'],
    ['a loop without a bound', 'int k; always @* begin k = 0; while (k != {x, y, x}) k++; end', 'no bound'],
    ['an endless loop', 'int k; initial forever k++;', 'does not end'],
    [
      'recursive calls',
      'function automatic int f(int k); return f(k + 1); endfunction localparam P = f(0);',
      'calls itself',
    ],
    ['recursive instances', 'module top; top u (); endmodule', 'instantiates itself'],
    ['a delay', 'assert property (a |-> ##1000000 b);', 'over the limit'],
  ])
    it(`refuses ${what} past the limit`, () => expectRejected(source, message));
});
