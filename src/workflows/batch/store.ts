// The batch's folder: one subfolder for each task, with its order, its log, its result and its evidence.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeAtomically } from '../../report/output-folder.js';
import { jsonText, type Report } from '../../report/report.js';
import { InputError } from '../../source/diagnostics.js';
import type { Fingerprints } from '../../source/fingerprints.js';

/** Of everything that a batch stores. A change of layout or meaning needs a new number, and a migration. */
export const FORMAT = 1;

/** How long a file that one machine has written may take to show on another. NFS caches for up to a minute. */
export const SHARING_MILLISECONDS = 180_000;

const MARKER = 'rtlprove-batch.json';
const LOCK = 'rtlprove-batch.lock';

/** All that a process on any machine needs in order to run one task. */
export interface Order {
  readonly format: number;
  /** New for each attempt, so that a result is never taken for another attempt's. */
  readonly ticket: string;
  readonly version: string;
  readonly directory: string;
  readonly arguments: readonly string[];
  readonly expansion: readonly string[];
  /** Flags that give the task its share of the machine, and change no verdict. */
  readonly resources: readonly string[];
}

export interface StoredResult extends Order {
  readonly exit: number;
  readonly seconds: number;
  readonly inputs: Fingerprints;
  readonly report?: Report;
}

export class TaskFolder {
  constructor(readonly path: string) {}

  get log(): string {
    return join(this.path, 'log.txt');
  }

  get order(): Order | undefined {
    return readStored(join(this.path, 'order.json'));
  }

  /** The order with that ticket, once it shows on this machine. */
  async awaitOrder(ticket: string | undefined, signal: AbortSignal): Promise<Order | undefined> {
    for (let waited = 0; waited < SHARING_MILLISECONDS && !signal.aborted; waited += 1000) {
      const { order } = this;
      if (ticket === undefined || order?.ticket === ticket) return order;
      await sleep(1000);
    }
    return undefined;
  }

  get result(): StoredResult | undefined {
    const result = readStored<StoredResult>(join(this.path, 'result.json'));
    return typeof result?.exit === 'number' && result.inputs ? result : undefined;
  }

  store(name: 'order' | 'result', content: Order | StoredResult): void {
    mkdirSync(this.path, { recursive: true });
    writeAtomically(join(this.path, `${name}.json`), jsonText(content));
  }
}

export class BatchFolder {
  readonly path: string;

  /** Takes the folder for this process. It must be new, empty, or a batch's. */
  constructor(private readonly given: string) {
    this.path = resolve(given);
    mkdirSync(this.path, { recursive: true });
    if (!readStored(join(this.path, MARKER))) {
      if (readdirSync(this.path).length > 0)
        throw new InputError(`'${given}' holds other files than a batch's: name a new or empty folder with --out`);
      writeAtomically(join(this.path, MARKER), `${JSON.stringify({ format: FORMAT })}\n`);
    }
    this.lock();
  }

  task(name: string): TaskFolder {
    return new TaskFolder(join(this.path, 'tasks', name));
  }

  release(): void {
    rmSync(join(this.path, LOCK), { force: true });
  }

  private lock(): void {
    const path = join(this.path, LOCK);
    if (existsSync(path)) {
      const [host, pid] = readFileSync(path, 'utf8').split(' ');
      if (host !== hostname() || isRunning(Number(pid)))
        throw new InputError(`another batch is using '${this.given}'; if none is, remove ${join(this.given, LOCK)}`);
      this.release();
    }
    writeFileSync(path, `${hostname()} ${process.pid}`, { flag: 'wx' });
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Undefined for a file that is missing or damaged. */
function readStored<Content extends { readonly format: number }>(path: string): Content | undefined {
  let content: Content | null;
  try {
    content = JSON.parse(readFileSync(path, 'utf8')) as Content | null;
  } catch {
    return undefined;
  }
  if (content && content.format > FORMAT)
    throw new InputError(`'${path}' was written by a later rtlprove: upgrade, or name another folder with --out`);
  return content?.format === FORMAT ? content : undefined;
}
