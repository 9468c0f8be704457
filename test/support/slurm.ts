// A real Slurm on loopback, with a munge daemon, a key and an accounting database of its own. It has two clusters of
// one node each, `near` and `far`. Both have a hidden partition, and allow arrays of at most four jobs.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { until } from './batches.js';
import { folderWith } from './command.js';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

const answer = (program: string, ...args: string[]) => spawnSync(program, args, { encoding: 'utf8' });

/** Points Slurm's commands at `near`. The result stops all of it. */
export async function startSlurm() {
  const home = folderWith();
  chmodSync(home, 0o755);
  const [host, user, socket] = [hostname().split('.')[0], userInfo().username, join(home, 'munge.socket')];
  const daemons: ChildProcess[] = [];
  const start = (name: string, args: string[], env = {}) =>
    daemons.push(spawn(`/usr/sbin/${name}`, args, { stdio: 'ignore', env: { ...process.env, ...env } }));
  const stop = async () => {
    for (const daemon of daemons.reverse()) if (daemon.kill()) await once(daemon, 'exit');
    delete process.env.SLURM_CONF;
  };
  const [databasePort, accountingPort] = [await freePort(), await freePort()];

  async function configure(cluster: string) {
    for (const name of ['state', 'spool']) mkdirSync(join(home, `${cluster}-${name}`));
    const path = join(home, `${cluster}.conf`);
    writeFileSync(
      path,
      `ClusterName=${cluster}
SlurmctldHost=${host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
SlurmUser=${user}
SlurmdUser=${user}
AuthInfo=socket=${socket}
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort=${accountingPort}
AccountingStoragePass=${socket}
MaxArraySize=4
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=${home}/${cluster}-state
SlurmdSpoolDir=${home}/${cluster}-spool
SlurmctldPidFile=${home}/${cluster}-controller.pid
SlurmdPidFile=${home}/${cluster}-node.pid
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
PartitionName=secret Nodes=ALL Hidden=YES State=UP
`,
    );
    return path;
  }

  try {
    writeFileSync(join(home, 'munge.key'), randomBytes(128), { mode: 0o600 });
    const files = ['key', 'pid', 'seed'].map((name) => `--${name}-file=${join(home, `munge.${name}`)}`);
    start('munged', ['--foreground', `--socket=${socket}`, ...files]);
    const database = ['--no-defaults', `--datadir=${home}/database`, `--user=${user}`];
    mkdirSync(join(home, 'database'));
    const listening = ['--bind-address=127.0.0.1', `--port=${databasePort}`, `--socket=${home}/database.socket`];
    start('mariadbd', [...database, ...listening, '--skip-grant-tables', `--pid-file=${home}/database.pid`]);
    await until(() => existsSync(socket) && existsSync(`${home}/database.socket`));

    const configurations = [await configure('near'), await configure('far')];
    process.env.SLURM_CONF = configurations[0];
    writeFileSync(
      join(home, 'slurmdbd.conf'),
      `AuthInfo=socket=${socket}
DbdHost=${host}
DbdAddr=127.0.0.1
DbdPort=${accountingPort}
CommunicationParameters=NoInAddrAny
SlurmUser=${user}
PidFile=${home}/accounting.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort=${databasePort}
StorageUser=${user}
`,
      { mode: 0o600 },
    );
    start('slurmdbd', ['-D']);
    await until(() => answer('sacctmgr', 'list', 'cluster').status === 0);
    for (const SLURM_CONF of configurations)
      for (const daemon of ['slurmctld', 'slurmd']) start(daemon, ['-D'], { SLURM_CONF });
    for (const cluster of ['near', 'far'])
      await until(() => /^idle$/m.test(answer('sinfo', `--clusters=${cluster}`, '--noheader', '--format=%t').stdout));
    return stop;
  } catch (error) {
    await stop();
    throw error;
  }
}
