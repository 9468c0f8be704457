import { expect } from 'chai';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, rtlprove, statusesOf } from '../support/command.js';

const COUNTER = `module inner(input clk, input up, output reg [3:0] count = 0);
  always @(posedge clk) if (up && count != 9) count <= count + 1;
endmodule
module top #(parameter LIMIT = 9) (input clk, input up, input unused);
  wire [3:0] count;
  inner counter(clk, up, count);
  in_range: assert property (@(posedge clk) count <= LIMIT);
  gets_far: cover property (@(posedge clk) count == 7);
endmodule`;

const check = (args, files = { 'a.sv': COUNTER }) =>
  rtlprove(folderWith(files), ['check', ...Object.keys(files).slice(0, 1), ...args]);

describe('rtlprove check', () => {
  it('exits 0 with a proof, a cover and their files', () => {
    const folder = folderWith({ 'a.sv': COUNTER });
    const { status, report } = rtlprove(folder, ['check', 'a.sv', '--json', '--shortest']);
    expect(status).to.equal(0);
    expect(report).to.include({ schema: 1, top: 'top', exit: 0 });
    const [proved, covered] = report.properties;
    expect(proved).to.deep.include({
      name: 'top.in_range',
      kind: 'assert',
      status: 'proved',
      location: { file: 'a.sv', line: 7, column: 3 },
    });
    expect(proved.invariant).to.include('count');
    expect(covered).to.include({ kind: 'cover', status: 'covered', depth: 7 });
    expect(readFileSync(join(folder, proved.certificate), 'utf8')).to.include('(check-sat)');
    expect(readFileSync(join(folder, covered.trace), 'utf8')).to.match(
      /\$scope module top \$end[^]*\$scope module counter \$end/,
    );
  });

  it('exits 2 with a table of the failure, its causes first', () => {
    const { status, stdout } = check(['-P', 'LIMIT=2', '--engine', 'bmc', '--no-cover']);
    expect(status).to.equal(2);
    expect(stdout).to.match(/^failed +top\.in_range +in step 3 +bmc/);
    expect(stdout).to.match(/step +0 +1 +2 +3\n +counter\.count +0 +1 +2 +3\n +up +1 +1 +1 +-\n/);
    expect(stdout).to.not.include('unused');
  });

  it('exits 2 for a cover that cannot be reached', () => {
    const { status, report } = check(['--json', '--assume', '!up']);
    expect([status, statusesOf(report).gets_far, report.assumptions.length]).to.deep.equal([2, 'unreachable', 1]);
  });

  it('takes a clean bound as good enough, and seeks no deeper failure', () => {
    const shallow = check(['--json', '--no-cover', '-P', 'LIMIT=6', '--bound', '6']);
    expect(shallow.status).to.equal(0);
    expect(shallow.report.properties[0]).to.include({ status: 'bounded', depth: 6 });
    expect(check(['--json', '--no-cover', '-P', 'LIMIT=6', '--bound', '7']).report.properties[0]).to.include({
      status: 'failed',
      depth: 7,
    });
    expect(check(['--bound', '6']).status, 'a cover beyond the bound').to.equal(4);
  });

  it('proves nothing under assumptions that allow no step, and names those that conflict', () => {
    const design = `module top(input clk, a, b);
      high: assume property (a); harmless: assume property (b); low: assume property (!a); claim: assert property (0);
    endmodule`;
    const { status, report, stderr } = check(['--json'], { 'a.sv': design });
    expect([status, statusesOf(report).claim]).to.deep.equal([4, 'unknown']);
    expect(stderr).to.include('allow no step').and.include('those that conflict are top.high, top.low');
  });

  it('does not pass where the assumptions end every run', () => {
    const { status, stderr } = check(['--no-cover', '--assume', 'up', '--assume', 'count != 3']);
    expect([status, /end every run before step 3/.test(stderr)]).to.deep.equal([4, true]);
  });

  it('exits 4 when there is nothing to check', () => {
    expect(check([], { 'a.v': 'module top(input a); endmodule' })).to.include({ status: 4 });
  });

  it('selects properties by glob, where brackets are plain characters', () => {
    const design =
      'module top(input [1:0] a); for (genvar i = 0; i < 2; i++) begin : lane p: assert property (i == 1 || a[i]); end endmodule';
    const { status, report } = check(['--json', '--property', 'lane[1].*'], { 'a.sv': design });
    expect([status, report.properties.map(({ name }) => name)]).to.deep.equal([0, ['top.lane[1].p']]);
  });

  it('reads file lists and the plus forms', () => {
    const folder = folderWith({
      'lists/all.f': '// comment\n+incdir+../include +define+A=2+B\n-F more.f\n',
      'lists/more.f': '"../rtl dir/$NAME.sv" # the design\n',
      'include/c.vh': '`define C 3',
      'rtl dir/a.sv': '`include "c.vh"\nmodule top; p: assert property (`A + `B + `C + `D == 10); endmodule',
    });
    expect(rtlprove(folder, ['check', '-F', 'lists/all.f', '-DD=4'], { NAME: 'a' }).status).to.equal(0);
    expect(rtlprove(folder, ['check', '-F', 'lists/all.f']).stderr).to.match(
      /more\.f:1:1: error: the environment variable NAME/,
    );
    expect(rtlprove(folderWith({ 'a.f': '-f a.f' }), ['check', '-f', 'a.f']).stderr).to.include('includes itself');
  });

  for (const args of [['a.c'], ['A.C'], ['-f', 'a.f'], ['-fa.f'], ['-F', 'a.f']]) {
    it(`finds the reader of C models for ${args.join(' ')}`, () => {
      const program = '#include <assert.h>\nint main() { assert(1 + 1 == 3); }';
      const folder = folderWith({ 'a.c': program, 'A.C': program, 'a.f': 'a.c' });
      expect(rtlprove(folder, ['check', ...args]).status).to.equal(2);
    });
  }

  it('takes an expression that begins with a minus sign', () => {
    expect(check(['--no-cover', '-p', '-count != 1']).status).to.equal(0);
  });

  for (const [args, message] of [
    [['check'], 'name at least one file'],
    [['check', 'missing.sv'], "cannot read 'missing.sv'"],
    [['check', 'a.txt'], 'cannot tell what'],
    [['check', 'a.sv', '--bound', 'x'], '--bound takes a number'],
    [['check', 'a.sv', '--jobs', '0'], '--jobs takes a whole number'],
    [['check', 'a.sv', '--engine', 'magic'], 'magic'],
    [['check', 'a.sv', '--bonud', '3'], 'bonud'],
    [['check', 'a.sv', '--top'], 'top'],
    [['check', 'a.sv', '-P', 'LIMIT'], 'NAME=VALUE'],
    [['check', 'a.sv', '--property', 'nothing'], 'matches no property'],
    [['check', 'a.btor2', '--assume', 'x'], 'applies to Verilog'],
    [['chekc', 'a.sv'], 'no command'],
    [[], 'name a command'],
  ]) {
    it(`exits 16 on: ${args.join(' ')}`, () => {
      const { status, stdout, stderr } = rtlprove(folderWith({ 'a.sv': COUNTER }), args);
      expect([status, stdout]).to.deep.equal([16, '']);
      expect(stderr).to.include(message).and.not.include('    at ');
    });
  }

  it('prints help with examples, its version, and a completion script', () => {
    const folder = folderWith();
    expect(rtlprove(folder, ['check', '--help']))
      .to.include({ status: 0 })
      .and.have.property('stdout')
      .that.includes('Examples:')
      .and.includes('--timeout');
    expect(rtlprove(folder, ['check', '-h']).stdout).to.include('--timeout');
    expect(rtlprove(folder, ['--version']).stdout).to.match(/^\d+\.\d+\.\d+\n$/);
    expect(rtlprove(folder, ['completion']).stdout).to.include('--get-yargs-completions');
    expect(rtlprove(folder, ['--get-yargs-completions', 'rtlprove', 'check', '--time']).stdout).to.include('--timeout');
  });

  it('colours only when asked, and never under NO_COLOR', () => {
    const isColoured = (env) =>
      rtlprove(folderWith({ 'a.sv': COUNTER }), ['check', 'a.sv'], env).stdout.includes('\u001b[');
    expect(
      [{ FORCE_COLOR: '' }, { FORCE_COLOR: '1', NO_COLOR: '' }, { FORCE_COLOR: '1', NO_COLOR: '1' }].map(isColoured),
    ).to.deep.equal([false, true, false]);
  });

  it("replaces its own files, and never a user's", () => {
    const folder = folderWith({ 'a.sv': COUNTER, 'out/top.gets_far.vcd': 'mine', 'precious.txt': 'mine too' });
    symlinkSync('../precious.txt', join(folder, 'out/top.in_range.smt2'));
    for (let run = 0; run < 2; run++) expect(rtlprove(folder, ['check', 'a.sv', '--out', 'out']).status).to.equal(0);
    expect(
      readdirSync(join(folder, 'out'))
        .filter((name) => !name.startsWith('.store-'))
        .sort(),
    ).to.deep.equal([
      'top.gets_far-2.tb.v',
      'top.gets_far-2.vcd',
      'top.gets_far.vcd',
      'top.in_range-2.smt2',
      'top.in_range.smt2',
    ]);
    expect(
      ['out/top.gets_far.vcd', 'precious.txt'].map((name) => readFileSync(join(folder, name), 'utf8')),
    ).to.deep.equal(['mine', 'mine too']);
  });

  it('keeps any name inside its folder, and as text in its files', () => {
    const folder = folderWith({
      'a.sv':
        'module top(input \\a|)$end ); \\../../x : cover property (\\a|)$end ); \\y|z : assert property (\\a|)$end  || !\\a|)$end ); endmodule',
    });
    const { report } = rtlprove(folder, ['check', 'a.sv', '--json']);
    expect(readdirSync(folder).sort()).to.deep.equal(['a.sv', 'rtlprove-out']);
    const vcd = readFileSync(join(folder, report.properties[0].trace), 'utf8');
    expect(
      vcd
        .split('\n')
        .filter((line) => line.startsWith('$var'))
        .every((line) => line.split('$end').length === 2),
    ).to.equal(true);
  });
});
