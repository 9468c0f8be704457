import { expect } from 'chai';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BATCH_FILES, FAILING, PASSING, summaryOf, until } from '../support/batches.js';
import { folderWith, ROOT, rtlprove, startRtlprove } from '../support/command.js';

const run = (folder: string, ...args: string[]) => rtlprove(folder, ['batch', 'tasks', '--json', ...args]);

describe('rtlprove batch', () => {
  it('merges the reports, and repeats only the tasks whose inputs have changed', () => {
    const folder = folderWith({ ...BATCH_FILES, tasks: `# nightly\r\n${PASSING}\n${FAILING}` });
    const first = run(folder, '--junit', 'all.xml');
    expect([first.status, ...summaryOf(first.report)]).to.deep.equal([2, 'passing passed 1', 'failing failed 1']);
    const failure = first.report.tasks[1].report.properties.find(({ status }) => status === 'failed');
    expect([failure.depth, existsSync(failure.trace)]).to.deep.equal([3, true]);
    expect(readFileSync(join(folder, 'all.xml'), 'utf8')).to.contain(
      '<testsuite name="failing" tests="2" failures="1"',
    );
    expect(summaryOf(run(folder).report)).to.deep.equal(['passing passed 0', 'failing failed 0']);
    expect(summaryOf(run(folder, 'pass*', '--force').report)).to.deep.equal(['passing passed 1']);

    writeFileSync(join(folder, 'tasks'), PASSING + FAILING.replace('!= 3', '!= 9'));
    expect(summaryOf(run(folder).report)).to.deep.equal(['passing passed 0', 'failing passed 1']);
    writeFileSync(join(folder, 'include/limit.svh'), '`define LIMIT 5\n');
    expect(summaryOf(run(folder, 'passing').report)).to.deep.equal(['passing failed 1']);
    // A new file beside the source hides the one that was included.
    writeFileSync(join(folder, 'rtl/limit.svh'), '`define LIMIT 7\n');
    expect(summaryOf(run(folder, 'passing').report)).to.deep.equal(['passing passed 1']);
  });

  it('merges the shards of a task, of which some may have nothing to check', () => {
    const folder = folderWith({ ...BATCH_FILES, tasks: PASSING + FAILING });
    const { status, report } = run(folder, '--shards', '3');
    expect([status, ...summaryOf(report)]).to.deep.equal([2, 'passing passed 1', 'failing failed 1']);
    const { shards, report: merged } = report.tasks[1];
    expect(shards.map(({ name }) => name)).to.deep.equal(['failing@1', 'failing@2', 'failing@3']);
    expect(merged.properties.map((each) => each.status)).to.have.members(['proved', 'failed']);
    expect([merged.exit, merged.left_out, merged.warnings]).to.deep.equal([2, [], []]);
    expect(summaryOf(run(folder, 'passing', '--shards', '3').report)).to.deep.equal(['passing passed 0']);
  });

  it('runs automatic checks too', () => {
    const design = 'module m(input [2:0] i, input [4:0] v, output o); assign o = v[i]; endmodule';
    const { report } = run(folderWith({ 'm.v': design, tasks: 'lint: autocheck m.v' }));
    expect(summaryOf(report)).to.deep.equal(['lint failed 1']);
    expect(report.tasks[0].report.properties[0].kind).to.equal('check');
  });

  it('notices a variable of a file list', () => {
    const folder = folderWith({
      ...BATCH_FILES,
      tasks: 'a: check -f list',
      list: '-I include -DLIMIT=$N rtl/counter.sv',
    });
    const statusWith = (N: string) => rtlprove(folder, ['batch', 'tasks'], { N }).status;
    expect([statusWith('6'), statusWith('2')]).to.deep.equal([0, 2]);
  });

  it("goes on past a task's bad input, and tries it again next time", () => {
    const folder = folderWith({ ...BATCH_FILES, tasks: `broken: check missing.sv\n${PASSING}` });
    const { status, report } = run(folder);
    expect([status, ...summaryOf(report)]).to.deep.equal([16, 'broken refused 1', 'passing passed 1']);
    expect(readFileSync(report.tasks[0].log, 'utf8')).to.contain("cannot read 'missing.sv'");
    expect(summaryOf(run(folder).report)).to.deep.equal(['broken refused 1', 'passing passed 0']);
  });

  it('reports on Ctrl-C, keeps a second run out meanwhile, and resumes', async () => {
    const folder = folderWith({ ...BATCH_FILES, tasks: `${PASSING}hard: check hard.sv --timeout 60\n` });
    const { child, ended, hasSaid } = startRtlprove(folder, ['batch', 'tasks', '--json', '--jobs', '1']);
    await hasSaid(/passed passing/);
    expect(run(folder).stderr).to.contain('another batch is using');
    child.kill('SIGINT');
    const { status, stdout } = await ended;
    expect([status, ...summaryOf(JSON.parse(stdout))]).to.deep.equal([4, 'passing passed 1', 'hard waiting 0']);
    writeFileSync(join(folder, 'tasks'), `${PASSING}hard: check hard.sv --bound 0\n`);
    expect(summaryOf(run(folder).report)).to.deep.equal(['passing passed 0', 'hard passed 1']);
  });

  it('tries a killed task again', async function () {
    if (process.platform !== 'linux') this.skip();
    const folder = folderWith({ ...BATCH_FILES, tasks: 'hard: check hard.sv --timeout 2\n' });
    const { child, ended } = startRtlprove(folder, ['batch', 'tasks', '--json']);
    const task = await until(() => parseInt(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8')));
    process.kill(task, 'SIGKILL');
    expect(summaryOf(JSON.parse((await ended).stdout))).to.deep.equal(['hard undecided 2']);
  });

  it('leaves no task running when it is killed', async function () {
    if (process.platform !== 'linux') this.skip();
    const folder = folderWith({ ...BATCH_FILES, tasks: 'hard: check hard.sv --timeout 100\n' });
    const { child } = startRtlprove(folder, ['batch', 'tasks']);
    const task = await until(() => parseInt(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8')));
    child.kill('SIGKILL');
    // Where nothing reaps an orphan, it stays as a zombie, which has no working directory.
    await until(() => !existsSync(`/proc/${task}/cwd`));
  });

  it('takes a result of format 1, and leaves one of a later format alone', () => {
    const folder = folderWith({
      tasks: 'old: check a.sv',
      'a.sv': 'text',
      'rtlprove-batch/rtlprove-batch.json': '{"format":1}',
    });
    const stored = {
      format: 1,
      ticket: '1',
      version: JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version,
      directory: folder,
      arguments: ['check', 'a.sv'],
      expansion: ['check', 'a.sv'],
      resources: [],
      exit: 0,
      seconds: 12,
      inputs: { [join(folder, 'a.sv')]: createHash('sha256').update('text').digest('hex') },
    };
    mkdirSync(join(folder, 'rtlprove-batch/tasks/old'), { recursive: true });
    const path = join(folder, 'rtlprove-batch/tasks/old/result.json');
    writeFileSync(path, JSON.stringify(stored));
    expect(summaryOf(run(folder).report)).to.deep.equal(['old passed 0']);
    writeFileSync(path, '{"format":2}');
    expect(run(folder).stderr).to.contain('written by a later rtlprove');
    expect(readFileSync(path, 'utf8')).to.equal('{"format":2}');
  });

  it('takes no folder that holds other files', () => {
    const { status, stderr } = run(folderWith({ ...BATCH_FILES, tasks: PASSING }), '--out', 'rtl');
    expect([status, stderr.includes('holds other files')]).to.deep.equal([16, true]);
  });

  for (const [tasks, message] of [
    ['', /tasks:1:1: .*no task/],
    ['../up: check a.sv', /tasks:1:1: .*opens with/],
    ['a: check a.sv\nA: check b.sv', /tasks:2:1: .*already/],
    ['a: batch tasks', /tasks:1:4: .*expected a command/],
    ['a:', /tasks:1:1: .*expected a command/],
    ["a: check -p 'x", /tasks:1:13: .*not closed/],
    ['a: check a.sv --bonud 3', /tasks:1:4: .*bonud/],
  ] as const) {
    it(`refuses the task file ${JSON.stringify(tasks)}`, () => {
      const { status, stderr } = run(folderWith({ tasks }));
      expect(stderr).to.match(message);
      expect(status).to.equal(16);
    });
  }
});
