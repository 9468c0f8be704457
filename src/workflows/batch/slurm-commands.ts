// Slurm's commands, for the jobs of one batch. Those share a name.
import { execFile, spawn } from 'node:child_process';
import { InputError } from '../../source/diagnostics.js';

/** Undefined for the cluster of this machine. */
export type Cluster = string | undefined;

const clusterFlags = (cluster: Cluster): string[] => (cluster === undefined ? [] : [`--clusters=${cluster}`]);

/** These variables would narrow what the commands see. */
const environment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)));

export class SlurmCommands {
  private readonly own: readonly string[];

  constructor(private readonly jobName: string) {
    this.own = ['--me', `--name=${jobName}`];
  }

  /** Undefined where the cluster allows no array of this size. */
  async submit(
    flags: readonly string[],
    script: string,
    cwd: string,
  ): Promise<{ id: string; cluster: Cluster } | undefined> {
    try {
      const answer = await run('sbatch', [...flags, '--parsable', `--job-name=${this.jobName}`, script], cwd);
      const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(answer) ?? [];
      if (id === undefined) throw new InputError(`--slurm: sbatch gave no job's number, but: ${answer.trim()}`);
      return { id, cluster };
    } catch (error) {
      if (error instanceof InputError && /invalid job array specification/i.test(error.message)) return undefined;
      throw error;
    }
  }

  /** The state of each job that the controller still knows, also in a hidden partition and also once it has ended. */
  async states(cluster: Cluster): Promise<Map<string, string>> {
    const flags = ['--all', '--states=all', '--array', '--noheader', '--format=%i %T'];
    const lines = await run('squeue', [...clusterFlags(cluster), ...this.own, ...flags]);
    return new Map([...lines.matchAll(/^(\d\S*) (\S+)$/gm)].map(([, id, state]) => [id, state]));
  }

  async cancel(cluster: Cluster): Promise<void> {
    await run('scancel', [...clusterFlags(cluster), ...this.own]);
  }

  /** Cancels the jobs once this process has ended, however it ends, unless the result is called before that. */
  cancelAtExit(cluster: Cluster): () => void {
    const args = ['-c', 'read -r _; exec scancel "$@"', 'sh', ...clusterFlags(cluster), ...this.own];
    const guard = spawn('sh', args, { env: environment(), stdio: ['pipe', 'ignore', 'ignore'], detached: true });
    // Without it, the next run in the folder still cancels them.
    guard.on('error', () => undefined);
    return () => void guard.kill('SIGKILL');
  }
}

function run(program: string, args: readonly string[], cwd?: string): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env: environment(), maxBuffer: 1 << 26 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const reason = error.code === 'ENOENT' ? 'it is not on the path' : stderr.trim() || error.message;
      reject(new InputError(`--slurm: ${program} failed: ${reason}`));
    });
  });
}
