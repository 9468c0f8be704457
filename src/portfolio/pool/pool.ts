// The threads, and the one queue that feeds them. The main thread is one of them: most everyday properties end there
// before a worker could have started.
import { groupBy } from '../../base/maps.js';
import { MemoryExhausted, withMemoryLimit } from '../../base/memory.js';
import { parameters, withParameters, type ParameterValues } from '../../base/parameters.js';
import type { Work } from '../../base/work.js';
import type { JobSpec, Notice } from '../exchange/messages.js';
import { withinTime } from './interruptible.js';
import { MemoryWatch } from './memory-watch.js';
import type { Grant, Order, TurnReport } from './orders.js';
import { Queue, type Queued } from './queue.js';
import { Runner } from './runner.js';
import { WorkerThread } from './worker-thread.js';

/** A problem whose jobs the pool runs. */
export interface Client {
  /** All that a thread must know of it. The list only grows. */
  readonly notices: readonly Notice[];
  readonly parameters: ParameterValues;
  /** By `performance.now()`. */
  readonly deadline: number;
  /** Z3 cannot be interrupted, so it only ever runs in a worker. */
  readonly usesZ3: boolean;
  /** `job` is undefined where that has ended or started again since. */
  onTurn(job: Job | undefined, report: TurnReport): void;
  /** The job has left the pool. With `reason` it has done so early. */
  onEnding(job: Job, reason?: string): void;
  /** Something was thrown in the main thread, outside any job. */
  onError(error: unknown): void;
  /** A thread has died, and what its last turn found is lost. */
  onDeath(): void;
  /** Some thread could do with more jobs. False where the client has none to add. */
  onSpareThread(): boolean;
  /** A turn in the main thread was cut off. */
  onTimeout(): void;
  /** The client has heard all that there is for now. */
  onQuiet(): void;
}

export interface Job extends Queued {
  readonly client: Client;
  readonly name: string;
  /** Asked at each start. Only a job whose `home` is the main thread gives the work itself. */
  describe(): JobSpec | { readonly work: Work<void> };
}

export const MAIN_THREAD = 0;

/** One start of a job. */
interface Start {
  readonly id: number;
  readonly job: Job;
  readonly thread: Thread;
  bytes: number;
}

interface Thread {
  readonly number: number;
  readonly worker?: WorkerThread;
  isReady: boolean;
  /** The turns that it has not reported yet, and their effort. */
  turns: number;
  effort: number;
  /** For each client, how many notices it has had. */
  readonly told: Map<Client, number>;
  orders: Order[];
}

export class Pool {
  private readonly queue: Queue<Job>;
  private readonly runner = new Runner();
  private readonly main = threadOf(MAIN_THREAD);
  private readonly threads = new Set([this.main]);
  private readonly problems = new Map<Client, number>();
  private readonly starts = new Map<number, Start>();
  private readonly startOf = new Map<Job, Start>();
  private readonly memory: MemoryWatch;
  private numbers = 0;
  private workersStarted = 0;
  private blamelessDeaths = 0;
  private milliseconds = 0;
  private tick?: NodeJS.Immediate;

  /** With one thread, turns are charged by their effort and not by the clock, so a run repeats exactly. */
  constructor(
    private readonly threadCount: number,
    private readonly megabytes: number,
    private readonly tuned = parameters,
  ) {
    this.queue = withParameters(tuned, () => new Queue());
    this.memory = withParameters(tuned, () => new MemoryWatch(megabytes));
  }

  /** The names of the jobs that are under way for a client. */
  running(client: Client): string[] {
    return [...new Set([...this.startOf.keys()].filter((job) => job.client === client).map(({ name }) => name))];
  }

  join(client: Client): void {
    this.problems.set(client, ++this.numbers);
    this.wake();
  }

  /** The client must have removed its jobs. */
  leave(client: Client): void {
    const problem = this.problems.get(client)!;
    this.problems.delete(client);
    for (const thread of this.threads) if (thread.told.delete(client)) this.order(thread, { kind: 'forget', problem });
  }

  close(): void {
    clearImmediate(this.tick);
    for (const { worker } of this.threads) worker?.stop();
    this.threads.clear();
  }

  add(job: Job): void {
    this.queue.add(job);
    this.wake();
  }

  remove(job: Job): void {
    this.drop(job);
    this.queue.remove(job);
  }

  restart(job: Job): void {
    this.drop(job);
    this.queue.release(job);
    this.wake();
  }

  private drop(job: Job): void {
    const start = this.startOf.get(job);
    if (!start) return;
    this.startOf.delete(job);
    this.starts.delete(start.id);
    this.order(start.thread, { kind: 'drop', job: start.id });
  }

  private order(thread: Thread, order: Exclude<Order, Grant>): void {
    if (thread === this.main) this.runner.obey(order);
    else thread.orders.push(order);
  }

  private wake(): void {
    if (this.threads.size > 0) this.tick ??= setImmediate(() => this.guarded(() => this.work()));
  }

  private guarded(action: () => void): void {
    try {
      withParameters(this.tuned, action);
    } catch (error) {
      for (const client of [...this.problems.keys()]) client.onError(error);
    }
  }

  /** One round of the main thread. */
  private work(): void {
    this.tick = undefined;
    this.startWorkers();
    this.feedWorkers();
    const start = performance.now();
    const grants = this.grantsFor(this.main, parameters.turns.mainBatch, 1);
    for (const [problem, own] of groupBy(grants, (grant) => grant.problem)) this.runHere(problem, own);
    this.milliseconds += performance.now() - start;
    this.watchMemory();
    for (const client of [...this.problems.keys()]) client.onQuiet();
    this.feedWorkers();
    if (grants.length > 0) this.wake();
  }

  private runHere(problem: number, grants: readonly Grant[]): void {
    const client = this.clientOf(problem);
    const reports: TurnReport[] = [];
    const takeTurns = (): void => grants.forEach((grant) => reports.push(this.runner.turn(grant)));
    const { stopped } = withMemoryLimit(this.megabytes, () =>
      withinTime(takeTurns, (client?.deadline ?? Infinity) - performance.now()),
    );
    for (const report of reports) this.hear(this.main, report);
    this.main.turns = this.main.effort = 0;
    if (stopped) client?.onTimeout();
  }

  /** The threads that take any job. Where there are many, the main one only keeps them fed. */
  private get takers(): number[] {
    const workers = [...this.threads].filter(({ worker, isReady }) => worker && isReady).map(({ number }) => number);
    return (this.needsWorker && this.memory.allowsThreads) || workers.length >= parameters.turns.workersThatFreeMain
      ? workers
      : [MAIN_THREAD, ...workers];
  }

  private get needsWorker(): boolean {
    return [...this.problems.keys()].some(({ usesZ3 }) => usesZ3);
  }

  private startWorkers(): void {
    const { threadCount, needsWorker } = this;
    if (!needsWorker && this.milliseconds < parameters.turns.beforeWorkers) return;
    const mainTakes = !needsWorker && threadCount <= parameters.turns.workersThatFreeMain;
    while (
      this.queue.size < threadCount &&
      threadCount > 1 &&
      [...this.problems.keys()].some((client) => client.onSpareThread())
    );
    const wanted = Math.min(threadCount, Math.max(this.queue.size, 2)) - Number(mainTakes);
    while (this.threads.size - 1 < wanted && this.memory.hasRoomForThread(this.threads.size === 1 && needsWorker)) {
      const worker = new WorkerThread(this.megabytes, threadCount, {
        onReady: () => {
          thread.isReady = true;
          this.wake();
        },
        onReport: (report) => {
          this.guarded(() => this.hear(thread, report));
          this.wake();
        },
        onDeath: (reason, job) => this.guarded(() => this.bury(thread, reason, job)),
      });
      const thread = threadOf(++this.workersStarted, worker);
      this.threads.add(thread);
    }
  }

  private feedWorkers(): void {
    for (const thread of this.threads) {
      if (!thread.worker || !thread.isReady) continue;
      const grants = this.grantsFor(thread, parameters.turns.workerBacklog, 2);

      const orders = [...thread.orders.splice(0), ...grants];
      if (orders.length > 0) thread.worker.send(orders);
    }
  }

  /** Turns, until the thread has at least so much effort and so many turns before it. */
  private grantsFor(thread: Thread, effort: number, turns: number): Grant[] {
    const grants: Grant[] = [];
    while (thread.effort < effort || thread.turns < turns) {
      const turn = this.queue.next(thread.number, this.takers);
      if (!turn) break;
      const { job } = turn;
      const problem = this.problems.get(job.client)!;
      const { notices } = job.client;
      for (const notice of notices.slice(thread.told.get(job.client) ?? 0))
        this.order(thread, { kind: 'notice', problem, notice });
      thread.told.set(job.client, notices.length);
      const spec = turn.isFirst ? this.start(job, thread) : undefined;
      grants.push({ kind: 'turn', problem, job: this.startOf.get(job)!.id, effort: turn.effort, spec });
      thread.turns++;
      thread.effort += turn.effort;
    }
    return grants;
  }

  private start(job: Job, thread: Thread): JobSpec | undefined {
    this.drop(job);
    const start = { id: ++this.numbers, job, thread, bytes: 0 };
    this.starts.set(start.id, start);
    this.startOf.set(job, start);
    const description = job.describe();
    if (!('work' in description)) return description;
    this.runner.adopt(start.id, this.problems.get(job.client)!, job.name, job.client.parameters, description.work);
    return undefined;
  }

  private hear(thread: Thread, report: TurnReport): void {
    const { granted, effort, milliseconds, ending } = report;
    if (granted > 0) [thread.turns, thread.effort] = [thread.turns - 1, thread.effort - granted];
    const start = this.starts.get(report.job);
    if (start) {
      start.bytes = report.bytes;
      const rebate = effort > 0 ? (parameters.turns.urgentRebate * report.urgentEffort) / effort : 0;
      this.queue.charge(start.job, (1 - rebate) * (this.threadCount > 1 ? milliseconds : effort) - granted);
    }
    this.clientOf(report.problem)?.onTurn(start?.job, report);
    if (!ending || !start || !this.starts.has(start.id)) return;
    if (ending.kind === 'out-of-memory') {
      start.bytes += ending.bytesWanted;
      return this.makeRoom(start);
    }
    this.end(start.job, ending.kind === 'gave-up' ? ending.reason : undefined);
  }

  private end(job: Job, reason?: string): void {
    this.remove(job);
    job.client.onEnding(job, reason);
  }

  private watchMemory(): void {
    if (this.memory.isTight()) this.makeRoom();
  }

  /** The largest jobs lose their state. `victim` has lost its own already, though another may be to blame. */
  private makeRoom(victim?: Start): void {
    const { evicted, hopeless } = this.memory.choose(
      [...this.starts.values()].filter((start) => start === victim || start.job.home === undefined),
      victim,
    );
    for (const start of evicted) {
      if (!this.starts.has(start.id)) continue;
      if (hopeless.has(start) || start.job.home !== undefined) this.end(start.job, new MemoryExhausted().message);
      else this.restart(start.job);
    }
    for (const thread of new Set(evicted.map((start) => start.thread))) this.order(thread, { kind: 'collect' });
  }

  /** The job that was running is to blame. The others start again. */
  private bury(thread: Thread, reason: string, running: number): void {
    this.threads.delete(thread);
    const lost = [...this.starts.values()].filter((start) => start.thread === thread);
    for (const client of this.problems.keys()) client.onDeath();
    for (const { id, job } of lost) {
      if (!this.starts.has(id)) continue;
      if (id === running) this.end(job, reason);
      else this.restart(job);
    }
    // Threads that die between turns may well go on doing so.
    if (running < 0 && ++this.blamelessDeaths > this.threadCount) this.memory.forbidThreads();
    this.wake();
  }

  private clientOf(problem: number): Client | undefined {
    for (const [client, number] of this.problems) if (number === problem) return client;
    return undefined;
  }
}

function threadOf(number: number, worker?: WorkerThread): Thread {
  return { number, worker, isReady: !worker, turns: 0, effort: 0, told: new Map(), orders: [] };
}
