import { expect } from 'chai';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, HARD_DESIGN, rtlprove } from '../support/command.js';

const DESIGN = `module top(input clk); reg [3:0] n = 0; always @(posedge clk) n <= n + 1;
  holds: assert property (n <= 15);
  breaks: assert property (n != 3);
endmodule`;

function junitOf(text: string, ...flags: string[]) {
  const folder = folderWith({ 'a.sv': text });
  rtlprove(folder, ['check', 'a.sv', '--junit', 'r.xml', ...flags]);
  return readFileSync(join(folder, 'r.xml'), 'utf8');
}

describe('--junit', () => {
  it('has a case for each property, with its place and its trace', () => {
    const xml = junitOf(DESIGN);
    expect(xml).to.contain('<testsuite name="top" tests="2" failures="1" errors="0"');
    expect(xml).to.match(
      /name="top.breaks".* file="a.sv" line="3"><failure type="failed" message="failed in step 3">assert /,
    );
  });

  it('lets no undecided run pass, unless the bound was enough', () => {
    expect(junitOf(HARD_DESIGN, '--timeout', '1')).to.match(/name="top.hard".*<error /);
    expect(junitOf(HARD_DESIGN, '--bound', '0')).to.contain('tests="2" failures="0" errors="0"');
    expect(junitOf('module top; endmodule')).to.match(/<error type="exit 4" message="there is nothing to check/);
  });
});

describe('--html and --junit', () => {
  it("never replace a design's file, and refuse a missing folder before any work", () => {
    const folder = folderWith({ 'a.sv': DESIGN, 'b.sv': DESIGN });
    for (const flags of [
      ['--html', 'b.sv'],
      ['--junit', 'a.sv'],
      ['--html', 'missing/r.html'],
      ['--html', '.'],
    ])
      expect(rtlprove(folder, ['check', 'a.sv', ...flags]).status, flags.join(' ')).to.equal(16);
    for (const name of ['a.sv', 'b.sv']) expect(readFileSync(join(folder, name), 'utf8')).to.equal(DESIGN);
    expect(existsSync(join(folder, 'rtlprove-out'))).to.equal(false);
  });

  it('keep the verdicts where the disk is full, and exit with 16', function () {
    if (!existsSync('/dev/full')) this.skip();
    const { status, report } = rtlprove(folderWith({ 'a.sv': DESIGN }), [
      'check',
      'a.sv',
      '--json',
      '--html',
      '/dev/full',
    ]);
    expect([status, report.exit, report.properties[1].status]).to.deep.equal([16, 16, 'failed']);
    expect(report.warnings.join()).to.contain("--html cannot write '/dev/full': ENOSPC");
  });
});
