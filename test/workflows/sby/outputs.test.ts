import { expect } from 'chai';
import { execFileSync } from 'node:child_process';
import { closeSync, constants, openSync, readFileSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { takeSlots } from '../../../src/workflows/sby/jobserver.js';
import { folderWith } from '../../support/command.js';
import { run } from '../../support/sby.js';

async function filesOf(parts: Parameters<typeof run>[0]) {
  const directory = join(folderWith(), 'job');
  await run(parts, { directory });
  return (...path: string[]) => readFileSync(join(directory, ...path), 'utf8');
}

describe('sby: what scripts read', () => {
  const design = `module leaf (input clk, input [1:0] i); reg [2:0] r; reg [1:0] seen = 0;
      always @(posedge clk) begin r <= r; seen <= i; end
      always @* assert (seen != 2 || r != 5 || i != 1);
    endmodule
    module top (input clk, input [1:0] a); if (1) begin : g leaf u (clk, a); end always @* named: cover (a); endmodule`;

  it("has the engine's log, the witness, and the step in the waveform", async () => {
    const read = await filesOf({ design });
    expect(read('engine_0', 'logfile.txt')).to.match(
      /^## {3}0:00:\d\d {2}Assert failed in top\.g\.u: job\.sby:\d+\.17-\S+ \(assert_1\)\n.*VCD file: engine_0.trace\.vcd\n[^]*Status: failed\n$/m,
    );
    expect(read('engine_0', 'trace.vcd')).to.match(/\$var integer 32 (\w+) smt_step \$end[^]*\n#10\n[^]*\nb1 \1\n/);
    const { clocks, signals, steps } = JSON.parse(read('engine_0', 'trace.yw'));
    expect(clocks).to.deep.equal([{ path: ['\\clk'], edge: 'posedge', offset: 0 }]);
    expect(signals.map(({ path, init_only }) => `${path} ${init_only}`)).to.deep.equal([
      '\\clk false',
      '\\a false',
      '\\g.u,\\r true',
    ]);
    expect(steps).to.deep.equal([{ bits: '101100' }, { bits: '010' }]);
    const covered = await filesOf({ design, options: 'mode cover' });
    expect(covered('engine_0', 'logfile.txt')).to.contain('Reached cover statement in step 0 at top: named');
  });

  it('has a JUnit file that is red for a failed assertion or an unexpected status, and only then', async () => {
    const totals = async (expected: string, claim: string) =>
      /failures="\d" errors="\d"/.exec(
        (await filesOf({ options: `mode bmc\nexpect ${expected}`, design: `always @* assert (${claim});` }))('job.xml'),
      )![0];
    expect(await totals('pass,fail', 'c < 99')).to.equal('failures="0" errors="0"');
    expect(await totals('pass,fail', 'c < 9')).to.equal('failures="1" errors="0"');
    expect(await totals('fail', 'c < 99')).to.equal('failures="0" errors="1"');
    expect(await totals('error', 'no_such_name')).to.equal('failures="0" errors="0"');
  });
});

describe("make's jobserver", () => {
  it('gives the slots that are free, and gets them back', function () {
    if (process.platform === 'win32') this.skip();
    const path = join(folderWith(), 'fifo');
    execFileSync('mkfifo', [path]);
    const pipe = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
    writeSync(pipe, 'abc');
    const slots = [3, 8, 8].map((wanted) => takeSlots(wanted, `-j4 --jobserver-auth=fifo:${path}`)!);
    expect(slots.map(({ count }) => count)).to.deep.equal([3, 2, 1]);
    for (const each of slots) each.release();
    const tokens = Buffer.alloc(8);
    expect(tokens.toString('latin1', 0, readSync(pipe, tokens))).to.equal('abc');
    closeSync(pipe);
  });

  it('leaves one slot where make has closed its pipe, and no limit without one', () => {
    for (let descriptor = 3; descriptor < 24; descriptor++)
      expect(takeSlots(8, ` -j4 --jobserver-auth=${descriptor},${descriptor + 1}`)!.count).to.equal(1);
    expect(takeSlots(8, '-s')).to.equal(undefined);
  });
});
