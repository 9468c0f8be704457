import { expect } from 'chai';
import { LIMITS } from '../../../src/frontend/verilog/design/limits.js';
import { expectRejected } from '../../support/verilog/expectations.js';
import { folderWith, rtlprove, statusesOf } from '../../support/command.js';

const repeated = (count: number, make: (index: number) => string, separator = '') =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);
const nested = (count: number, opening: string, core: string, closing: string) =>
  opening.repeat(count) + core + closing.repeat(count);

/** Through the command, for its cap on time and memory and for the stack that users have. */
function run(body: string, engine = 'induction') {
  const source = body.includes('endmodule')
    ? body
    : `module top(input clk, a, b, input [7:0] x, y);\n${body}\nendmodule`;
  return rtlprove(folderWith({ 'top.sv': source }), ['check', 'top.sv', '--json', '--top', 'top', '--engine', engine]);
}

describe('below the limits of the Verilog reader', () => {
  const arms = (make: (index: number) => string) => repeated(10_000, make);
  const ARM = 'ok: assert property ({x, y} != 9998 || w == 29994);';
  const cases = {
    '10,000 arms of else if': `reg [15:0] w; always @* ${arms((n) => `if ({x, y} == ${n}) w = ${n * 3}; else `)} w = 0; ${ARM}`,
    '10,000 arms of ?:': `wire [15:0] w = ${arms((n) => `{x, y} == ${n} ? ${n * 3} : `)} 0; ${ARM}`,
    '10,000 arms of case': `reg [15:0] w; always @* case ({x, y}) ${arms((n) => `${n}: w = ${n * 3};`)} endcase ${ARM}`,
    'a chain of 20,000 nets': `wire n0 = a; ${repeated(20_000, (n) => `wire n${n + 1} = x[${n % 8}] ? !n${n} : b;`)}
      ok: assert property (x != 255 || n20000 == a);`,
    'a memory of 2^32 words': `module top(input clk, input [31:0] address, data);
      reg [31:0] memory [0:64'hffffffff], last, written; reg valid = 0;
      always @(posedge clk) begin memory[address] <= data; last <= address; written <= data; valid <= 1; end
      ok: assert property (!valid || memory[last] == written); endmodule`,
    '190 parentheses': `ok: assert property (${nested(190, '(b ^ ', 'a', ')')} == a);`,
    '190 calls as arguments': `function f(input v); f = !v; endfunction ok: assert property (${nested(190, 'f(', 'a', ')')} == a);`,
    '240 blocks': `reg w; always @* ${nested(240, 'begin ', 'w = a;', ' end')} ok: assert property (w == a);`,
    '240 conditions': `reg w; always @* begin w = 0; ${'if (a) '.repeat(240)} w = 1; end ok: assert property (w == a);`,
    '120 generate blocks': `wire w; ${nested(120, 'if (1) begin ', 'assign w = a;', ' end')} ok: assert property (w == a);`,
    '120 levels of instances and of calls': `module level #(N = 0) (output [7:0] o);
      function automatic int count(int n); return n == 0 ? 0 : count(n - 1) + 1; endfunction
      if (N == 120) assign o = count(N); else level #(N + 1) inner(o); endmodule
      module top; wire [7:0] o; level outer(o); ok: assert property (o == 120); endmodule`,
  };
  for (const [what, source] of Object.entries(cases))
    it(`a design with ${what} is proved`, () => {
      const { report, stderr } = run(source);
      expect(statusesOf(report), stderr).to.deep.equal({ ok: 'proved' });
    });

  it('an expression of 100,000 terms has its value', () => {
    const sum = repeated(100_000, (n) => (n % 4 ? 'x' : 'y'), ' + ');
    const { report } = run(
      `wire [7:0] w = ${sum}; hit: cover property (x[0] && !y[0] && w == 8'(75000 * x + 25000 * y));`,
      'simulation',
    );
    expect(statusesOf(report)).to.deep.equal({ hit: 'covered' });
  });
});

describe('past a limit of the Verilog reader', () => {
  const doubling = (leaf: string) =>
    `\`define M0 ${leaf}\n${repeated(40, (n) => `\`define M${n + 1} \`M${n} \`M${n}\n`)}\`M40`;
  const cases = {
    parentheses: [`wire w = ${nested(50_000, '(', 'a', ')')};`, 'limit of 200'],
    blocks: [`initial ${nested(50_000, 'begin ', '', 'end ')}`, 'limit of 250'],
    'a vector': ['wire [1 << 30:0] w;', 'over the limit'],
    'a replication': ['wire w = {1 << 30{a}};', 'over the limit'],
    'an array of nets': ['wire [31:0] w [1 << 30];', 'must be a memory'],
    'a memory': ["reg m [0:64'd1 << 50]; always @(posedge clk) m[x] <= a;", 'limit'],
    'a loop without a bound': ['int k; always @* begin k = 0; while (k != {x, y, x}) k++; end', 'no bound'],
    'an endless loop': ['int k; initial forever k++;', 'does not end'],
    'an array of instances': ['module leaf; endmodule module top; leaf u[1 << 20](); endmodule', 'limit'],
    'recursive calls': [
      'function automatic int f(int k); return f(k + 1); endfunction localparam P = f(0);',
      'calls itself',
    ],
    'recursive instances': ['module top; top u(), v(); endmodule', 'instantiates itself'],
    'recursive includes': ['`include "top.sv"\n', '100'],
    'recursive macros': ['`define M `M\n`M\n', 'itself'],
    'macro expansions': [doubling(''), 'limit'],
    'preprocessed text': [doubling(`"${'x'.repeat(100_000)}"`), 'limit'],
    'universal variables': ['(* allconst *) reg [15:0] k; assume property (k != {x, x}); assert property (a);', '12'],
    'a delay': ['assert property (a |-> ##1000000 b);', 'over the limit'],
  };
  for (const [what, [source, message]] of Object.entries(cases))
    it(`${what}: a located refusal`, () => {
      const { status, stderr } = run(source);
      expect(/^top\.sv:\d+:\d+: error: (.*)/m.exec(stderr)?.[1], stderr.slice(0, 300)).to.include(message);
      expect(status).to.equal(16);
    });

  // Reaching these takes seconds, so they are lowered.
  for (const [limit, source] of Object.entries({
    loopIterations: 'int k; initial for (int i = 0; i < 1 << 30; i++) k = i;',
    steps: 'initial repeat (3000) repeat (3000);',
    generateIterations: 'for (genvar i = 0; i >= 0; i++) begin end',
    scopes: 'for (genvar i = 0; i < 2000; i++) for (genvar j = 0; j < 2000; j++) begin end',
  }))
    it(`${limit}: a located refusal`, () => {
      const usual = LIMITS[limit];
      try {
        Object.assign(LIMITS, { [limit]: 5000 });
        expectRejected(source, '5000');
      } finally {
        Object.assign(LIMITS, { [limit]: usual });
      }
    });
});
