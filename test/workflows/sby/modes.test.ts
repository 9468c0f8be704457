import { expect } from 'chai';
import { HARD_DESIGN } from '../../support/command.js';
import { run, statusOf } from '../../support/sby.js';

describe('sby: modes and options', () => {
  it('counts steps up to depth - 1, and a clocked property one step late', async () => {
    const statuses = (design: string) =>
      Promise.all([3, 4, 5].map((depth) => statusOf({ options: `mode bmc\ndepth ${depth}`, design })));
    expect(await statuses('always @* assert (c != 3);')).to.deep.equal(['PASS', 'FAIL', 'FAIL']);
    expect(await statuses('always @(posedge clk) assert (c != 3);')).to.deep.equal(['PASS', 'PASS', 'FAIL']);
  });

  it('names the assertion that fails, at its line of the project', async () => {
    const { log, report, exit } = await run({
      design: 'always @* begin\nok: assert (c != 9);\nbad: assert (c != 2); end',
    });
    expect(exit).to.equal(2);
    expect(log).to.match(/failed assertion top.bad at job.sby:15.1 step 2\n.*DONE \(FAIL, rc=2\)/);
    expect(report!.properties.map(({ status }) => status)).to.deep.equal(['unknown', 'failed']);
  });

  it('finds every failure with --keep-going', async () => {
    const design = 'always @* begin assert (c != 9); assert (c != 2); assert (c != 30); end';
    const { report } = await run({ engines: 'smtbmc --keep-going', design });
    expect(report!.properties.map(({ status, depth }) => `${status} ${depth}`)).to.deep.equal([
      'failed 9',
      'failed 2',
      'bounded 19',
    ]);
  });

  it('covers within the depth, and checks assertions there only on request', async () => {
    const design = 'always @* begin cover (c == 5); assert (c != 3); end';
    expect(await statusOf({ options: 'mode cover\ndepth 6', design })).to.equal('PASS');
    expect(await statusOf({ options: 'mode cover\ndepth 5', design })).to.equal('FAIL');
    expect(await statusOf({ options: 'mode cover\ncover_assert on', design })).to.equal('FAIL');
    expect(await statusOf({ options: 'mode cover\ncover_assert on', design: design.replace('3', '6') })).to.equal(
      'PASS',
    );
  });

  it('goes past a failed induction, unless that is what the task expects', async () => {
    const even = 'reg [7:0] e = 0; always @(posedge clk) if (a) e <= e + 2; always @* assert (e != 7);';
    expect(await statusOf({ options: 'mode prove\ndepth 2', design: even })).to.equal('PASS');
    expect(await statusOf({ options: 'mode prove\ndepth 2', design: 'always @* assert (c != 40);' })).to.equal('FAIL');
    const { status, exit, log } = await run({ options: 'mode prove\ndepth 2\nexpect unknown', design: even });
    expect([status, exit]).to.deep.equal(['UNKNOWN', 0]);
    expect(log).to.include('trace_induct.vcd');
  });

  it('settles for a failed induction where nothing decides the task', async () => {
    const design = "reg [63:0] far = 0; always @(posedge clk) far <= far + 1; always @* assert (far != 64'd1 << 60);";
    const { status, log } = await run({ options: 'mode prove\ndepth 3', design }, { timeout: 16 });
    expect(status).to.equal('UNKNOWN');
    expect(log).to.include('trace_induct.vcd');
  });

  it('assumes the safety assertions in live mode, and leaves liveness out of the others', async () => {
    const design = (safety: string) => `always @* assert (${safety}); assert property (@(posedge clk) s_eventually a);`;
    const live = { options: 'mode live', engines: 'aiger suprove' };
    expect(await statusOf({ ...live, design: design('a || c[1:0] != 1') })).to.equal('PASS');
    expect(await statusOf({ ...live, design: design('1') })).to.equal('FAIL');
    expect(await statusOf({ options: 'mode prove', design: design('1') })).to.equal('PASS');
  });

  it('takes assumptions that end every run for an error', async () => {
    const design = 'always @* begin assume (c < 4); assert (c < 9); end';
    expect((await run({ design })).log).to.match(/unsatisfiable in step 4: top.assume_1\n.*DONE \(ERROR, rc=16\)/);
    expect(await statusOf({ engines: 'smtbmc --nopresat', design })).to.equal('PASS');
  });

  it('has one clock unless multiclock is on, and warns of a second', async () => {
    const design = 'reg [7:0] d = 0; always @(posedge a) d <= d + 1; always @* assert (c == d);';
    expect((await run({ design })).log).to.match(/warning: .*'multiclock on'[^]*DONE \(PASS/);
    expect(await statusOf({ options: 'mode bmc\nmulticlock on', design })).to.equal('FAIL');
  });

  it('skips steps, and delays assumptions on request', async () => {
    expect(await statusOf({ options: 'mode bmc\nskip 4', design: 'always @* assert (c != 3);' })).to.equal('PASS');
    const design = 'always @(posedge clk) assume (a); always @* assert (a);';
    expect(await statusOf({ design })).to.equal('PASS');
    expect(await statusOf({ options: 'mode bmc\nassume_early off', design })).to.equal('FAIL');
  });

  it('skips steps in a proof too', async () => {
    const design = 'reg late = 0; always @(posedge clk) late <= 1; always @* assert (late);';
    expect(await statusOf({ options: 'mode prove', design })).to.equal('FAIL');
    expect(await statusOf({ options: 'mode prove\nskip 1', design })).to.equal('PASS');
  });

  it('gives no pass before it has found a run that meets the assumptions', async () => {
    const design = HARD_DESIGN.replace(/easy:.*/, '').replace(
      /hard:.*product != (\S+)\);/,
      "always @* assume (a * 128'd1 * b == $1);",
    );
    expect((await run({ options: 'mode bmc\ndepth 1', design }, { timeout: 3 })).status).to.equal('TIMEOUT');
  });

  it('fails a cover after which the assumptions allow no steps to be appended', async () => {
    const design = (more: string) =>
      `reg late = 0; always @(posedge clk) late <= a; always @* begin cover (c == 1); assume (${more}); end`;
    expect(await statusOf({ options: 'mode cover\nappend 2', design: design('c < 2') })).to.equal('FAIL');
    expect(await statusOf({ options: 'mode cover\nappend 2', design: design('c != 2 || late') })).to.equal('PASS');
  });

  it('lets a clock stop in live mode', async () => {
    const design = 'always @* assert property (@($global_clock) s_eventually c[0]);';
    expect(await statusOf({ options: 'mode live\nmulticlock on', engines: 'aiger suprove', design })).to.equal('FAIL');
  });

  it('gives each status its exit code, and 0 to the expected ones', async () => {
    expect((await run({ options: 'mode bmc\nexpect fail' })).exit).to.equal(1);
    expect((await run({ options: 'mode bmc\nexpect pass,ERROR', design: 'oops' })).exit).to.equal(0);
    const hard = { options: 'mode bmc\ntimeout 1', design: HARD_DESIGN };
    expect(await run(hard, { timeout: undefined })).to.include({ status: 'TIMEOUT', exit: 8 });
  });

  it('reaches the same statuses where two sides race', async () => {
    const race = async (options: string, design: string) => (await run({ options, design }, { jobs: 2 })).status;
    expect(await race('mode prove', 'always @* begin assert (c != 99); assert (a || !a); end')).to.equal('FAIL');
    expect(await race('mode cover', 'always @* begin cover (c == 9); cover (a); end')).to.equal('PASS');
    expect(await race('mode bmc', 'always @* assert (c != 99);')).to.equal('PASS');
  });
});
