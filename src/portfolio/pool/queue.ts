// Who goes next. Time is shared on two levels. Each preset has a share, with a clock that runs slower the more weight
// and recent results it has, and the share whose clock is behind goes first. Within a share, the job that has had least
// goes first, counting what it would cost to start. So shallow results come early, and no job starves another.
//
// A job stays in the thread where it started, since its state lives there. A thread that has less than its part of the
// work takes a young job over from another, and starts it again.
import { Heap } from '../../base/heap.js';
import { parameters } from '../../base/parameters.js';

export class Share {
  clock = 0;
  spent = 0;
  /** Both fade with time. */
  results = 0;
  time = 0;
  /** Its abstraction has got deeper than any other engine, BMC included, which shows that it suits the design. */
  leads = false;
  readonly waiting = new Heap<Place>();
  /** By thread. */
  readonly residents: Heap<Place>[] = [];
  readonly counts: number[] = [];
  started = 0;
  jobs = 0;

  constructor(
    readonly weight: number,
    readonly earlyWeight = 0,
  ) {}
}

export interface Queued {
  readonly share: Share;
  /** What it costs to start. */
  readonly entry: number;
  /** Its weight among the jobs of its share. */
  readonly urgency: number;
  /** The one thread that can run it. */
  readonly home?: number;
}

/** A job's place in a heap. It is void once the job has another. */
interface Place {
  readonly ticket: Ticket;
}

interface Ticket {
  readonly job: Queued;
  spent: number;
  sinceStart: number;
  thread?: number;
  place?: Place;
}

export interface Turn<Job> {
  readonly job: Job;
  readonly effort: number;
  /** It starts in this turn. */
  readonly isFirst: boolean;
}

export class Queue<Job extends Queued> {
  private readonly tickets = new Map<Queued, Ticket>();
  /** Those that have jobs. */
  private readonly shares = new Set<Share>();
  private total = 0;
  private nextFading = parameters.turns.firstFading;

  get size(): number {
    return this.tickets.size;
  }

  add(job: Job): void {
    const { share } = job;
    // A share saves up no time while it has no job.
    if (share.jobs++ === 0 && this.shares.size > 0)
      share.clock = Math.max(share.clock, Math.min(...[...this.shares].map(({ clock }) => clock)));
    this.shares.add(share);
    const ticket = { job, spent: 0, sinceStart: 0, thread: undefined, place: undefined };
    this.tickets.set(job, ticket);
    this.file(ticket);
  }

  remove(job: Job): void {
    const ticket = this.tickets.get(job)!;
    this.move(ticket, undefined);
    ticket.place = undefined;
    this.tickets.delete(job);
    if (--job.share.jobs === 0) this.shares.delete(job.share);
  }

  /** The job has lost its state, and any thread may start it again. */
  release(job: Job): void {
    const ticket = this.tickets.get(job)!;
    this.move(ticket, undefined);
    this.file(ticket);
  }

  /** The turn is charged at once, and `charge` puts that right afterwards. `threads` are all that take jobs. */
  next(thread: number, threads: readonly number[]): Turn<Job> | undefined {
    const takesJobs = threads.includes(thread);
    const loads = new Map(threads.map((each) => [each, this.loadOf(each)]));
    const excess = takesJobs ? loads.get(thread)! - Math.min(...loads.values()) : Infinity;
    // A few jobs are placed where the load is least. Many balance themselves, and must not wait for one thread.
    const mayStart = (share: Share): boolean =>
      excess <= (parameters.turns.placementSlack * this.rateOf(share)) / (share.started + 1) ||
      (takesJobs && share.jobs > parameters.turns.manyJobs * threads.length);
    const ticket =
      (excess === 0 ? this.takeOver(thread, loads) : undefined) ??
      this.earliest(thread, mayStart) ??
      this.earliest(thread, () => takesJobs);
    if (!ticket) return undefined;
    const job = ticket.job as Job;
    const isFirst = ticket.thread !== thread;
    if (isFirst) this.move(ticket, thread);
    const { shortest, longest } = parameters.turns;
    const effort = Math.min(shortest + (ticket.sinceStart + job.entry) / 4, longest);
    this.charge(job, effort);
    return { job, effort, isFirst };
  }

  /** The job may have ended. */
  charge(job: Job, time: number): void {
    const { share } = job;
    share.clock += time / this.rateOf(share);
    share.spent += time;
    share.time = Math.max(0, share.time + time);
    const ticket = this.tickets.get(job);
    if (ticket) {
      ticket.spent += time;
      ticket.sinceStart += time;
      this.file(ticket);
    }
    if ((this.total += time) < this.nextFading) return;
    this.nextFading = this.total * parameters.turns.fadingGrowth;
    for (const each of this.shares) [each.results, each.time] = [each.results / 2, each.time / 2];
  }

  private rateOf(share: Share): number {
    const { earlyTime, leadFactor } = parameters.turns;
    const weight =
      (share.leads ? leadFactor : 1) * share.weight + share.earlyWeight / (1 + (share.spent / earlyTime) ** 2);
    if (share.results === 0) return weight;
    const yieldOf = ({ results, time }: Share): number => results / (time + parameters.turns.longest);
    let best = yieldOf(share);
    for (const each of this.shares) best = Math.max(best, yieldOf(each));
    // Results that have become rare count for little, even if they are the best.
    return weight * (1 + (parameters.turns.merit * yieldOf(share)) / (best + 4 / this.nextFading));
  }

  private loadOf(thread: number): number {
    let load = 0;
    for (const share of this.shares)
      if (share.counts[thread] > 0) load += (this.rateOf(share) * share.counts[thread]) / share.started;
    return load;
  }

  private earliest(thread: number, mayStart: (share: Share) => boolean): Ticket | undefined {
    let best: Ticket | undefined;
    let bestTime = Infinity;
    for (const share of this.shares) {
      const resident = first(share.residents[thread]);
      const waiting = mayStart(share) ? first(share.waiting) : undefined;
      const ticket = waiting && (!resident || keyOf(waiting) < keyOf(resident)) ? waiting : resident;
      if (!ticket) continue;
      const time = share.clock + (ticket.sinceStart === 0 ? ticket.job.entry / this.rateOf(share) : 0);
      if (time < bestTime) [best, bestTime] = [ticket, time];
    }
    return best;
  }

  /** A job of another thread that is better started again in this one. */
  private takeOver(thread: number, loads: ReadonlyMap<number, number>): Ticket | undefined {
    const own = loads.get(thread)!;
    const young =
      own === 0 ? Infinity : parameters.turns.longest + (parameters.turns.takeOverShare * this.total) / loads.size;
    let best: Ticket | undefined;
    for (const share of this.shares) {
      if (first(share.waiting)) return undefined;
      for (const [other, load] of loads) {
        const ticket =
          load - own > (1.5 * this.rateOf(share)) / share.started || (own === 0 && this.countOf(other) > 1)
            ? first(share.residents[other])
            : undefined;
        if (
          ticket &&
          ticket.job.home === undefined &&
          ticket.sinceStart < Math.min(young, best?.sinceStart ?? Infinity)
        )
          best = ticket;
      }
    }
    return best;
  }

  private countOf(thread: number): number {
    let count = 0;
    for (const share of this.shares) count += share.counts[thread] ?? 0;
    return count;
  }

  private move(ticket: Ticket, thread: number | undefined): void {
    const { share } = ticket.job;
    for (const [each, change] of [
      [ticket.thread, -1],
      [thread, 1],
    ] as const) {
      if (each === undefined) continue;
      share.counts[each] = (share.counts[each] ?? 0) + change;
      share.started += change;
    }
    ticket.thread = thread;
    ticket.sinceStart = 0;
  }

  private file(ticket: Ticket): void {
    const { share, home } = ticket.job;
    const thread = ticket.thread ?? home;
    const heap = thread === undefined ? share.waiting : (share.residents[thread] ??= new Heap());
    heap.push((ticket.place = { ticket }), keyOf(ticket));
  }
}

const keyOf = ({ job, spent }: Ticket): number => (spent + job.entry) / job.urgency;

function first(heap: Heap<Place> | undefined): Ticket | undefined {
  for (let place; (place = heap?.peek()); heap!.pop()) if (place.ticket.place === place) return place.ticket;
  return undefined;
}
