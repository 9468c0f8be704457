// Work on a problem's own terms, which only the main thread has. It takes its turns in the pool like any job.
import type { Work } from '../base/work.js';
import { MAIN_THREAD, type Client, type Job, type Pool } from './pool/pool.js';
import type { Share } from './pool/queue.js';

export class Chores {
  private readonly jobs = new Set<Job>();
  private readonly effects: (() => void)[] = [];

  constructor(
    private readonly pool: Pool,
    private readonly client: Client,
  ) {}

  get isEmpty(): boolean {
    return this.jobs.size === 0;
  }

  add(name: string, share: Share, work: Work<void>): Job {
    const job = {
      client: this.client,
      name,
      share,
      entry: 0,
      urgency: 1,
      home: MAIN_THREAD,
      describe: () => ({ work }),
    };
    this.jobs.add(job);
    this.pool.add(job);
    return job;
  }

  /** A chore may be cut off at any point, so it changes nothing itself, and leaves that for the end of its turn. */
  afterTurn(effect: () => void): void {
    this.effects.push(effect);
  }

  endTurn(): void {
    for (const effect of this.effects.splice(0)) effect();
  }

  /** False for a job that is no chore. */
  finish(job: Job): boolean {
    return this.jobs.delete(job);
  }

  clear(): void {
    for (const job of this.jobs) this.pool.remove(job);
    this.jobs.clear();
  }
}
