import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { coverage, InputError, type CoverageReport } from '../../src/index.js';
import { coverageText } from '../../src/report/coverage/text.js';
import { folderWith } from '../support/command.js';
import { compareCoverage } from '../support/small-blocks.js';

const coverageOf = (text: string, options = {}) =>
  coverage(['a.sv'], { sources: { 'a.sv': text }, out: false, jobs: 1, ...options });
const statusesOf = ({ statements }: CoverageReport, line: number) =>
  statements.filter(({ location }) => location.line === line).map(({ status }) => status);

/** Each line ends in a comment with the statuses of its statements. */
async function expectAsCommented(text: string, options = {}) {
  const report = await coverageOf(text, options);
  const lines = text.split('\n');
  const got = lines.map((line, index) =>
    [line.split(' //')[0], statusesOf(report, index + 1).join(' ')].filter(Boolean).join(' // '),
  );
  expect(got).to.deep.equal(lines);
  return report;
}

const COUNTERS = `module counter #(LAST = 5) (input clk, rst, output logic [2:0] n, output full);
  always_ff @(posedge clk or posedge rst)
    if (rst) n <= 0; // unchecked unchecked checked unchecked
    else if (n == 7) n <= 0; // dead dead dead dead
    else if (n < LAST) n <= n + 1; // checked unchecked checked unchecked
  assign full = n == LAST; // unchecked unchecked
endmodule
module top(input clk, rst);
  wire [2:0] a, b;
  counter one(clk, rst, a, ), two(clk, rst, b, );
  low: assert property (@(posedge clk) a <= 5);
  /* <b> */
endmodule`;

describe('coverage', () => {
  it('tells the instances of a module apart, and writes its reports', async () => {
    const folder = folderWith();
    const [html, lcov] = ['c.html', 'c.info'].map((name) => join(folder, name));
    const report = await expectAsCommented(COUNTERS, { reset: 'rst', html, lcov });
    expect(report.exit).to.equal(0);
    expect(report.instances).to.deep.equal([
      { name: 'top.one', checked: 3, unchecked: 2, dead: 2, undecided: 0 },
      { name: 'top.two', checked: 0, unchecked: 5, dead: 2, undecided: 0 },
    ]);
    expect(report.statements.find(({ status }) => status === 'checked')).to.include({
      by: 'top.low',
      instance: 'top.one',
    });
    expect(readFileSync(html, 'utf8')).to.include('<tr class="dead"><td>4</td>').and.include('&#60;b&#62;');
    expect(readFileSync(lcov, 'utf8').split('\n')).to.include.members([
      `SF:${resolve('a.sv')}`,
      'DA:6,0',
      'BRDA:4,0,0,-',
      'BRDA:5,0,0,1',
      'LF:4',
    ]);
    expect(coverageText(report, { color: false, columns: 120, stats: false })).to.match(
      /unchecked +a.sv:6 +assignment +top.one and 1 more/,
    );
  });

  it('finds the same by cores alone, with no search for a fault that they clear', async () => {
    const text = `module top(input clk, go, input [3:0] in);
      reg [3:0] n = 0, limit = 0;
      always @(posedge clk) limit <= in; // unchecked
      always @(posedge clk) n <= n < 9 && n < limit ? n + 1 : 0; // undecided
      assert property (n < 10);
    endmodule`;
    const tuning = { 'coverage.firstEffort': 0, 'coverage.effortPerStatement': 0, 'coverage.maxRuns': 0 };
    expect((await expectAsCommented(text, { tuning })).exit).to.equal(4);
  });

  it('reads loops, functions, cases, memories and parameters', () =>
    expectAsCommented(
      `module top #(WIDE = 0) (input clk, rst, input [3:0] in, input [1:0] at);
      function automatic [2:0] ones(input [3:0] word);
        ones = 0; // checked
        for (int i = 0; i < 4; i++)
          if (word[i]) // unchecked
            ones++; // checked
      endfunction
      logic [2:0] mem [4], y;
      always_ff @(posedge clk)
        if (rst) // checked
          for (int i = 0; i < 4; i++) mem[i] <= 0; // checked
        else mem[at] <= ones(in); // unchecked checked
      always_comb
        if (WIDE) y = 7; // dead dead
        else
          unique case (at[0])
            0: y = mem[0]; // unchecked checked
            1: y = mem[1]; // unchecked checked
          endcase
      assert property (@(posedge clk) y < 5);
    endmodule`,
      { reset: 'rst' },
    ));

  it('counts liveness, and no assertion that fails', async () => {
    const report = await expectAsCommented(`module top(input clk, in);
      reg [1:0] n = 0; reg q = 0;
      always @(posedge clk) n <= n + 1; // checked
      always @(posedge clk) q <= in; // unchecked
      assert property (@(posedge clk) s_eventually n == 3);
      assert property (@(posedge clk) !q);
    endmodule`);
    expect(report.exit).to.equal(2);
  });

  it('keeps a clock that passes through an assignment one clock', () =>
    expectAsCommented(`module top(input clk);
      wire inner = clk; // unchecked
      reg a = 0, b = 0;
      always @(posedge clk) a <= !a; // checked
      always @(posedge inner) b <= !b; // checked
      assert property (a == b);
    endmodule`));

  it('refuses what is no Verilog', async () => {
    expect(await coverage(['a.btor2']).catch((error) => error)).to.be.instanceOf(InputError);
  });

  it('agrees with brute force on a random block', async () => {
    const { differences, statuses } = await compareCoverage(1);
    expect(differences).to.deep.equal([]);
    expect(statuses).to.include.members(['checked', 'unchecked', 'dead']);
  });
});
