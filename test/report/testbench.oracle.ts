import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '../../src/index.js';
import { folderWith } from '../support/command.js';

/** Icarus lacks concurrent assertions, so those come in as `-p`; the testbench judges them all the same. */
async function replay(text: string, options = {}, simulated = text) {
  const folder = folderWith({ 'design.sv': text });
  const { properties } = await check([join(folder, 'design.sv')], { out: folder, timeout: 100, ...options });
  const [{ testbench, depth, loop }] = properties;
  writeFileSync(join(folder, 'design.sv'), simulated);
  const run = (tool: string, ...args: string[]) =>
    spawnSync(join(process.env.PEER_BIN ?? '', tool), args, { cwd: folder, encoding: 'utf8', timeout: 60_000 });
  const compiler = run('iverilog', '-g2012', '-o', 'run', 'design.sv', testbench!);
  expect(compiler.status, compiler.stderr).to.equal(0);
  const { stdout, status } = run('vvp', '-n', 'run');
  return { stdout, status, depth, loop };
}

async function expectReplayed(text: string, options = {}) {
  const { stdout, status, depth } = await replay(text, options);
  expect(stdout)
    .to.match(new RegExp(`FAILED: .* in step ${depth}\\n`))
    .and.not.to.contain('DIFFERS');
  expect(status).to.equal(1);
  return { stdout, depth: depth! };
}

const COUNTER = `module top #(parameter LIMIT = 3) (input clk, go);
  reg [7:0] count = 0;
  always @(posedge clk) begin if (go) count <= count + 1; assert (count != LIMIT); end
endmodule`;

describe('a testbench, in Icarus Verilog,', () => {
  it("fails the design's own assertion at the edge that ends the reported step", async () => {
    const { stdout, depth } = await expectReplayed(COUNTER, { parameters: { LIMIT: '5' } });
    expect(stdout).to.match(new RegExp(`^ERROR: design.sv:3: \\s+Time: ${1000 * (depth + 1)} `));
  });

  it('passes once the design is mended, and says where it leaves the trace', async () => {
    const { stdout, status } = await replay(COUNTER, {}, COUNTER.replace('if (go)', 'if (go && count < 2)'));
    expect(stdout).to.contain('PASSED: top.assert_1').and.to.contain('DIFFERS: top.count is 02');
    expect(status).to.equal(0);
  });

  const cases = {
    'the escaped names of a netlist': [
      String.raw`module top(input clk, input \in[0] , \reg ); reg \mem[0] , mem [0:1], \a.b [0:1]; leaf \u[0] (clk);
        always @(posedge clk) begin \mem[0] <= \in[0] ; mem[\reg ] <= !\mem[0] ; \a.b [\reg ] <= mem[0]; end
      endmodule
      module leaf(input clk); reg q; always @(posedge clk) q <= !q; endmodule`,
      String.raw`!(\mem[0] && \a.b [1] && !mem[0] && \u[0] .q)`,
    ],
    'registers and memories without initial values': [
      `module top(input clk, input [1:0] a, input b, output reg [7:0] q);
        reg [7:0] store [4:7]; reg [3:0] grid [1:3][-1:0]; reg [3:0] other; reg [1:0] age = 0;
        always @(posedge clk) begin
          q <= store[a + 3'd4]; store[a + 3'd4] <= q; age <= age + 1; other <= grid[a | 1][-$signed({1'b0, b})];
          if (age == 3) grid[a][0] <= 0;
        end
      endmodule`,
      '!(age == 1 && q == 77 && other == 9 && store[6] == 3)',
    ],
    'an assigned x, a read out of range and an undriven net': [
      `module top(input clk, input [2:0] i); wire [3:0] open; wire [4:0] bits = 0; reg [3:0] a = 0, b = 0; reg c = 0;
        wire stray = bits[i];
        always @(posedge clk) begin a <= i == 2 ? 'x : a; b <= open; if (stray) c <= 1; end
      endmodule`,
      '!(a == 11 && b == 6 && c)',
    ],
    'sequences and $past': [
      'module top(input clk, a, input [3:0] d); reg [3:0] q = 0; always @(negedge clk) q <= q + d; endmodule',
      "@(negedge clk) a ##[2:3] !a |=> q != $past(q, 2) + 4'd9",
    ],
    'blocking assignments that race': [
      `module top(input clk, d); reg a = 0, b = 0, c = 0;
        always @(posedge clk) b = a; always @(posedge clk) a = d; always @(posedge clk) c = b;
      endmodule`,
      '!(c && !b && a)',
    ],
    'two clocks and an asynchronous reset': [
      `module top(input p, q, rst, input [1:0] d); reg [3:0] a; reg [3:0] b = 0; reg [1:0] n = 0;
        always @(posedge p or posedge rst) if (rst) a <= 0; else a <= a + d;
        always @(negedge q) begin b <= a ^ b; n <= n + 1; end
      endmodule`,
      '!(n == 3 && b == 5 && a == 1)',
    ],
    'generate scopes, enumerations and names that need escapes': [
      `module leaf(input clk, output o); typedef enum logic [1:0] {A, B, C} kind; kind state; enum logic {OFF, ON} flag; always @(posedge clk) flag <= flag; reg \\a"%d+b ;
        always @(posedge clk) begin state <= state; \\a"%d+b <= \\a"%d+b ; end assign o = state == C && \\a"%d+b ;
      endmodule
      module top(input clk); wire [1:0] o; for (genvar i = 0; i < 2; i++) begin : g leaf l (clk, o[i]); end endmodule`,
      'o != 3',
    ],
    'thousands of steps': [
      'module top(input clk); reg [11:0] n = 0; always @(posedge clk) n <= n + 1; endmodule',
      'n != 4000',
    ],
  };
  for (const [what, [text, assertion]] of Object.entries(cases))
    it(`replays ${what}`, () => expectReplayed(text, { assertions: [assertion] }));

  it('replays a lasso without judging it', async () => {
    const text =
      'module top(input clk, go); reg [1:0] n = 0; always @(posedge clk) if (go || n == 0) n <= n + 1; endmodule';
    const { stdout, depth, loop } = await replay(text, { assertions: ['@(posedge clk) s_eventually n == 3'] });
    expect(stdout).to.contain(`of which ${loop} to ${depth} repeat`).and.not.to.contain('DIFFERS');
  });
});
