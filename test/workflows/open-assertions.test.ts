import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { check, InputError } from '../../src/index.js';
import { terminalText } from '../../src/report/terminal.js';
import { folderWith } from '../support/command.js';
import { NEEDS_HELPER } from '../support/helper-designs.js';

const checkText = (text: string, options = {}) =>
  check(['a.sv'], { sources: { 'a.sv': text }, out: false, jobs: 1, ...options });
/** The engine gives up at this depth, so that no test waits for a timeout. */
const SHALLOW = { engine: 'induction', reset: 'rst', cover: false, tuning: { 'induction.maxDepth': 5 } };

describe('an open assertion', () => {
  for (const [name, { text, about }] of Object.entries(NEEDS_HELPER)) {
    it(`in ${name} has the right suspect, and helpers that close it`, async () => {
      const [{ status, induction, suggestions }] = (await checkText(text, SHALLOW)).properties;
      expect(status).to.equal('bounded');
      expect(induction!.suspects).to.include(about).and.not.include('noise');
      expect(induction!.table.rows.find((row) => row.name === about)!.values).to.have.length(induction!.depth + 1);
      const [helpers] = suggestions!;
      if (helpers.kind !== 'helpers') throw new Error('a cut was suggested');
      expect(helpers.effect).to.equal('inductive');
      const { properties } = await checkText(text, { ...SHALLOW, assertions: helpers.assertions });
      expect(new Set(properties.map((each) => each.status))).to.deep.equal(new Set(['proved']));
    });
  }

  it('shows its cone, its hard parts and a waveform', async () => {
    const report = await checkText(NEEDS_HELPER['a counter that wraps early'].text, { ...SHALLOW, out: folderWith() });
    const [{ cone, hard, induction, trace }] = report.properties;
    // The count, and the flag that ends the reset.
    expect(cone).to.include({ registers: 2, state_bits: 17, input_bits: 2 });
    expect(hard!.map(({ kind, signal, bits }) => [kind, signal, bits])).to.deep.equal([['counter', 'count', 16]]);
    expect(readFileSync(induction!.trace!, 'utf8')).to.include(`b${(5000).toString(2)} `);
    expect(trace).to.equal(undefined);
    expect(terminalText(report, { color: false, columns: 120, stats: false })).to.match(
      /no run has shown: count[^]*-p /,
    );
  });

  it('gets a cut that proves it, and none that does not', async () => {
    const text = (claim: string) => `module top(input clk, input [15:0] a, b);
      wire [31:0] product = a * b; reg [31:0] kept = 0; reg [2:0] n = 0;
      always @(posedge clk) begin kept <= product; n <= n < 5 && kept[31] ? n + 1 : 0; end
      assert property (${claim});
    endmodule`;
    const options = { engine: 'bmc', tuning: { 'bmc.maxDepth': 0, 'bmc.maxWordDepth': 0 } };
    const [needless] = (await checkText(text('n != 6'), options)).properties;
    expect(needless.hard!.map(({ kind, signal }) => `${kind} ${signal}`)).to.deep.equal(['multiplier product']);
    expect(needless.suggestions).to.deep.include({ kind: 'cut', signal: 'top.product', flags: "--cut 'top.product'" });
    const [needed] = (await checkText(text("kept != 32'hffffffff"), options)).properties;
    expect([needed.status, needed.suggestions?.some(({ kind }) => kind === 'cut') ?? false]).to.deep.equal([
      'bounded',
      false,
    ]);
  });
});

describe('--split', () => {
  const alu = (fault = '') => `module top(input clk, input [1:0] op, input [5:0] a, b);
    reg [5:0] y = 0, z = 0; reg [3:0] n = 0;
    always @(posedge clk) begin
      n <= n == 9 ? 0 : n + 1;
      case (op) 0: y <= a + b; 1: y <= a - b; 2: y <= a ^ b; 3: y <= ${fault || 'a & b'}; endcase
      z <= op[1] ? (op[0] ? ~(~a | ~b) : (a | b) - (a & b)) : a + (op[0] ? ~b + 1 : b);
    end
    same: assert property (y == z && n != 12);
  endmodule`;

  it('makes one proof of all cases, with one certificate, and reuses them', async () => {
    const options = { split: ['op', 'n[0]'], out: folderWith() };
    const [first] = (await checkText(alu(), options)).properties;
    expect([first.status, first.stats, first.reused]).to.deep.equal(['proved', { cases: 8 }, undefined]);
    expect(readFileSync(first.certificate!, 'utf8')).to.include('the lemmas settle top.same');
    expect((await checkText(alu(), options)).properties[0]).to.include({ status: 'proved', reused: true });
  });

  it('finds a failure that only one case has', async () => {
    const [{ status, depth }] = (await checkText(alu('n == 4 ? 0 : a & b'), { split: ['n'] })).properties;
    expect([status, depth! % 10]).to.deep.equal(['failed', 5]);
  });

  it('is clean to a bound only if every case is', async () => {
    const options = { split: ['n'], engine: 'bmc' };
    expect((await checkText(alu('n == 4 ? 0 : a & b'), { ...options, bound: 4 })).properties[0]).to.include({
      status: 'bounded',
      depth: 4,
    });
    expect((await checkText(alu('n == 4 ? 0 : a & b'), { ...options, bound: 5 })).exit).to.equal(2);
  });

  it('counts the values that the assumptions allow, and refuses too many', async () => {
    const refusal = await checkText(alu(), { split: ['{a, b}'] }).catch((error) => error);
    expect(refusal).to.be.instanceOf(InputError).and.have.property('message').that.includes('at most 256 values');
    const { properties } = await checkText(alu(), { split: ['{a, b}'], assumptions: ['a == 5 && b < 3'] });
    expect(properties[0].stats).to.deep.equal({ cases: 3 });
  });
});
