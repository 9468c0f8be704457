import { Worker } from 'node:worker_threads';
import { parameters } from '../../base/parameters.js';
import { builtFile } from '../../source/built-file.js';
import type { Order, TurnReport } from './orders.js';

export interface WorkerSetup {
  readonly megabytes: number;
  /** The job whose turn it is, or -1. It can be read after the thread has died. */
  readonly running: Int32Array<SharedArrayBuffer>;
}

export interface WorkerListener {
  onReady(): void;
  onReport(report: TurnReport): void;
  /** `job` is the one that was running, or -1. */
  onDeath(reason: string, job: number): void;
}

/** A runner in a thread of its own. */
export class WorkerThread {
  private readonly worker: Worker;
  private isStopped = false;

  constructor(megabytes: number, threads: number, listener: WorkerListener) {
    const running = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
    this.worker = new Worker(builtFile('worker.cjs'), {
      workerData: { megabytes, running } satisfies WorkerSetup,
      execArgv: [],
      resourceLimits: {
        maxOldGenerationSizeMb: megabytes,
        maxYoungGenerationSizeMb: Math.min(parameters.memory.youngMegabytes, Math.ceil(megabytes / (16 * threads))),
        stackSizeMb: 32,
      },
    });
    let reason = 'its thread ended';
    this.worker.on('message', (message: TurnReport | 'ready') => {
      if (this.isStopped) return;
      if (message === 'ready') listener.onReady();
      else listener.onReport(message);
    });
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      reason =
        error.code === 'ERR_WORKER_OUT_OF_MEMORY'
          ? 'its thread ran out of memory'
          : `its thread died: ${error.message}`;
    });
    this.worker.on('exit', () => this.isStopped || listener.onDeath(reason, Atomics.load(running, 0)));
  }

  send(orders: readonly Order[]): void {
    this.worker.postMessage(orders);
  }

  stop(): void {
    this.isStopped = true;
    this.worker.unref();
    void this.worker.terminate();
  }
}
