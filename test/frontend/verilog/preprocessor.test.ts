import { expect } from 'chai';
import { formatDiagnostic } from '../../../src/source/diagnostics.js';
import { errorsOf, expectProved, expectRejected, expectVerdicts, read } from '../../support/verilog/expectations.js';

describe('the Verilog preprocessor', () => {
  it('binds arguments for each call, with defaults', () =>
    expectProved(
      '`define SUB(p, q = 1) ((p) - (q))\n`define W 4',
      "`SUB(`SUB(9, 2), {1'b1, 1'b1}) == 4",
      '`SUB(5) == 4',
      "`W'hff == 15",
    ));

  it('pastes, quotes, and continues lines', () =>
    expectProved(
      '`define PAIR(name) wire name``_a = a; // a comment \\\n wire name``_b = b;\n`define TEXT(v) `"v `\\`"!`\\`"`"\n`PAIR(in)',
      'in_a == a && in_b == b',
      '`TEXT(hi) == "hi \\"!\\""',
      '`__LINE__ == 8',
    ));

  it('nests conditionals, and ignores directives in comments and strings', () =>
    expectProved(
      '`ifdef NO `define V 1\n`ifdef FORMAL `BAD `endif\n`elsif FORMAL `define V 2\n`else `BAD `endif /* `BAD */ `undef FORMAL\n`ifndef FORMAL localparam S = "`V"; `endif',
      '`V == 2',
      '$bits(S) == 16',
    ));

  it('takes definitions and directories from the options', () =>
    expectVerdicts('`include "outer.vh"\n`ifdef FORMAL `BAD `endif ok: assert property (`INNER + `GIVEN == 5);', {
      defines: { GIVEN: '2' },
      undefines: ['FORMAL'],
      includeDirectories: ['inc'],
      sources: { 'inc/outer.vh': '`define NAME "sub/inner.vh"\n`include `NAME', 'inc/sub/inner.vh': '`define INNER 3' },
    }));

  it('reads translate_off regions unless told not to', () => {
    const source = '// synopsys translate_off\nassert property (a);\n/* synthesis translate_on */ cover property (a);';
    expect(
      [false, true].map((skipTranslateOff) => read(source, { skipTranslateOff }).model.properties.length),
    ).to.deep.equal([2, 1]);
  });

  it('obeys `default_nettype none and `line', () => {
    expectRejected('`default_nettype none\nassign w = a;', "'w' is not declared");
    expect(errorsOf('`line 40 "made.v" 0\nwire w = nope;')[0].position).to.deep.equal({
      file: 'made.v',
      line: 40,
      column: 10,
    });
  });

  it('shows the chain of macros and includes', () => {
    const [error] = errorsOf('`include "use.vh"', { sources: { 'use.vh': '`define READ missing\nwire w = `READ;' } });
    expect(
      formatDiagnostic(error)
        .split('\n')
        .filter((line) => !line.startsWith(' ')),
    ).to.deep.equal([
      "use.vh:2:10: error: 'missing' is not declared",
      "use.vh:1:1: note: expanded from macro 'READ'",
      'top.sv:2:1: note: included from here',
    ]);
  });

  for (const [source, message] of [
    ['`define LOOP `LOOP\n`LOOP', 'expands itself'],
    ['`include "top.sv"', 'includes itself'],
    ['`include "none.vh"', 'cannot find the included file'],
    ['`define WIDTH 1\n`WIDHT', "did you mean 'WIDTH'?"],
    ['`define F(p) p\n`F(1, 2)', 'takes 1 arguments'],
    ['`ifdef A', 'has no `endif'],
    ['`else', 'without `ifdef'],
    ['/* open', 'never closed'],
  ])
    it(`refuses ${JSON.stringify(source)}`, () => expectRejected(source, message));
});
