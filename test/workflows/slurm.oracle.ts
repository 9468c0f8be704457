import { expect } from 'chai';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BATCH_FILES, FAILING, PASSING, summaryOf, until } from '../support/batches.js';
import { COMMAND, folderWith, startRtlprove } from '../support/command.js';
import { startSlurm } from '../support/slurm.js';

const queue = (...flags: string[]) =>
  execFileSync('squeue', ['--all', '--noheader', '--array', '--format=%i', ...flags], { encoding: 'utf8' })
    .replace(/^CLUSTER.*/, '')
    .trim();

/** It stays in the queue for longer than a job that has left it is waited for. */
const SLOW = 'slow: check hard.sv --timeout 8\n';
const batchOf = (tasks: string, ...flags: string[]) => {
  const folder = folderWith({ ...BATCH_FILES, tasks });
  return { folder, ...startRtlprove(folder, ['batch', 'tasks', '--slurm', '--json', ...flags]) };
};
const summaryAtEnd = async ({ ended }) => {
  const { stdout, stderr } = await ended;
  expect(stdout, stderr).not.to.equal('');
  return summaryOf(JSON.parse(stdout));
};

describe('rtlprove batch --slurm', () => {
  let stop: () => Promise<void>;
  before(async () => (stop = await startSlurm()));
  after(() => stop?.());

  it('sees its jobs in a hidden partition', async () => {
    // Slurm hides nothing from root, so root runs a copy of the command as a user without rights.
    const folder = folderWith({ ...BATCH_FILES, tasks: SLOW });
    const user = process.getuid!() === 0 ? { uid: 65534, gid: 65534 } : {};
    chmodSync(folder, 0o777);
    cpSync(process.execPath, join(folder, 'node'));
    cpSync(dirname(COMMAND), join(folder, 'dist'), { recursive: true });
    const args = ['dist/rtlprove.cjs', 'batch', 'tasks', '--slurm', '--sbatch=--partition=secret'];
    await once(spawn(join(folder, 'node'), args, { cwd: folder, stdio: 'ignore', ...user }), 'close');
    const report = JSON.parse(readFileSync(join(folder, 'rtlprove-batch', 'report.json'), 'utf8'));
    expect(summaryOf(report)).to.deep.equal(['slow undecided 1']);
  });

  it('follows its jobs to another cluster', async () => {
    const batch = batchOf(SLOW + PASSING, '--sbatch=--clusters=far');
    await until(() => queue('--clusters=far'));
    expect(queue()).to.equal('');
    expect(await summaryAtEnd(batch)).to.deep.equal(['slow undecided 1', 'passing passed 1']);
  });

  it('waits for a result that shows late', async () => {
    const batch = batchOf(PASSING, '--sbatch=--hold');
    const job = await until(() => queue());
    // The batch sleeps while the job runs, and wakes to a folder that does not show the result yet.
    batch.child.kill('SIGSTOP');
    execFileSync('scontrol', ['release', job]);
    await until(() => queue() === '');
    const result = join(batch.folder, 'rtlprove-batch', 'tasks', 'passing', 'result.json');
    renameSync(result, `${result}.late`);
    batch.child.kill('SIGCONT');
    await new Promise((resolve) => setTimeout(resolve, 10_000));
    renameSync(`${result}.late`, result);
    expect(await summaryAtEnd(batch)).to.deep.equal(['passing passed 1']);
  });

  it('splits its arrays at MaxArraySize, and still runs no more at once than it may', async () => {
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    const batch = batchOf(names.map((name) => PASSING.replace('passing', name)).join(''), '--jobs', '1');
    let [most, isOver] = [0, false];
    void batch.ended.then(() => (isOver = true));
    await until(() => ((most = Math.max(most, queue('--states=running').split('\n').length)), isOver));
    expect([most, ...(await summaryAtEnd(batch))]).to.deep.equal([1, ...names.map((name) => `${name} passed 1`)]);
  });

  for (const flags of [[], ['--clusters=far']])
    it(`leaves no job behind when it is killed ${flags}`, async () => {
      const { child } = batchOf('hard: check hard.sv\n', ...flags.map((flag) => `--sbatch=${flag}`));
      await until(() => queue('--states=running', ...flags));
      child.kill('SIGKILL');
      await until(() => queue(...flags) === '');
    });

  it('gives a complete report although a job is killed', async () => {
    const folder = folderWith({ ...BATCH_FILES, tasks: `hard: check hard.sv --timeout 5\n${PASSING}${FAILING}` });
    const out = `it's $(touch escaped) "%j" \\ out`;
    const { ended } = startRtlprove(folder, ['batch', 'tasks', '--slurm', '--json', '--out', out, '--sbatch=--time=5']);
    const job = await until(() => queue('--states=running').match(/^\d+_0$/m)?.[0]);
    execFileSync('scancel', [job]);
    const { status, stdout, stderr } = await ended;
    expect(stderr).to.contain('lost hard');
    expect([status, ...summaryOf(JSON.parse(stdout))]).to.deep.equal([
      2,
      'hard undecided 2',
      'passing passed 1',
      'failing failed 1',
    ]);
    expect([folder, join(folder, out)].filter((each) => existsSync(join(each, 'escaped')))).to.deep.equal([]);
  });

  it('cancels its jobs on Ctrl-C', async () => {
    const tasks = ['a', 'b', 'c'].map((name) => `${name}: check hard.sv --timeout 90\n`).join('');
    const { child, ended } = startRtlprove(folderWith({ ...BATCH_FILES, tasks }), [
      'batch',
      'tasks',
      '--slurm',
      '--jobs',
      '1',
    ]);
    await until(() => queue('--states=running'));
    child.kill('SIGINT');
    expect((await ended).status).to.equal(4);
    expect(queue('--states=running,pending')).to.equal('');
    await until(() => queue() === '');
  });

  it('says why sbatch refused', async () => {
    const folder = folderWith({ ...BATCH_FILES, tasks: PASSING });
    const { status, stderr } = await startRtlprove(folder, ['batch', 'tasks', '--slurm', '--sbatch=--partition=none'])
      .ended;
    expect(stderr).to.match(/sbatch failed: .*invalid partition/);
    expect(status).to.equal(16);
  });
});
