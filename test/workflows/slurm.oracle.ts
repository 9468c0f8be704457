// A real Slurm of one node, on loopback, with a munge daemon and key of its own.
import { expect } from 'chai';
import { execFileSync, spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { BATCH_FILES, FAILING, PASSING, summaryOf, until } from '../support/batches.js';
import { folderWith, startRtlprove } from '../support/command.js';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

const queue = (...flags: string[]) =>
  execFileSync('squeue', ['--noheader', '--array', '--format=%i', ...flags], { encoding: 'utf8' }).trim();

describe('rtlprove batch --slurm', () => {
  const daemons: ChildProcess[] = [];

  before(async () => {
    const home = folderWith();
    chmodSync(home, 0o755);
    const [host, user, socket] = [hostname().split('.')[0], userInfo().username, join(home, 'munge.socket')];
    for (const name of ['state', 'spool']) mkdirSync(join(home, name));
    writeFileSync(join(home, 'munge.key'), randomBytes(128), { mode: 0o600 });
    process.env.SLURM_CONF = join(home, 'slurm.conf');
    writeFileSync(
      process.env.SLURM_CONF,
      `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
SlurmUser=${user}
SlurmdUser=${user}
AuthInfo=socket=${socket}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=${home}/state
SlurmdSpoolDir=${home}/spool
SlurmctldPidFile=${home}/controller.pid
SlurmdPidFile=${home}/node.pid
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
`,
    );
    const start = (name: string, ...args: string[]) =>
      daemons.push(spawn(`/usr/sbin/${name}`, args, { stdio: 'ignore' }));
    const files = ['key', 'pid', 'seed'].map((name) => `--${name}-file=${join(home, `munge.${name}`)}`);
    start('munged', '--foreground', `--socket=${socket}`, ...files);
    await until(() => existsSync(socket));
    start('slurmctld', '-D');
    start('slurmd', '-D');
    await until(() => spawnSync('sinfo', ['--noheader', '--format=%t'], { encoding: 'utf8' }).stdout.trim() === 'idle');
  });

  after(async () => {
    for (const daemon of daemons.reverse()) if (daemon.kill()) await once(daemon, 'exit');
    delete process.env.SLURM_CONF;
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
