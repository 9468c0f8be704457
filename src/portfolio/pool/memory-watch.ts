import { parameters } from '../../base/parameters.js';

/** A job, with the memory that it holds. */
interface Holder {
  readonly job: object;
  readonly bytes: number;
}

const MEGABYTE = 2 ** 20;
/** Asking costs a system call, which short turns would feel. */
const LOOK_MILLISECONDS = 10;

/** Keeps the process within its budget, by choosing the jobs that must give up their state. */
export class MemoryWatch {
  private readonly limit: number;
  private nextLook = 0;
  /** Freed memory is not always handed back, but it is used again. So only growth past this calls for more room. */
  private tolerated: number;
  private readonly evictions = new WeakMap<object, number>();
  allowsThreads = true;

  constructor(megabytes: number) {
    this.limit = megabytes * MEGABYTE;
    this.tolerated = parameters.memory.tightShare * this.limit;
  }

  hasRoomForThread(isNeeded: boolean): boolean {
    return (
      this.allowsThreads &&
      (isNeeded || process.memoryUsage.rss() + parameters.memory.threadMegabytes * MEGABYTE < this.tolerated)
    );
  }

  forbidThreads(): void {
    this.allowsThreads = false;
  }

  isTight(): boolean {
    if (performance.now() < this.nextLook) return false;
    this.nextLook = performance.now() + LOOK_MILLISECONDS;
    const resident = process.memoryUsage.rss();
    const isTight = resident > this.tolerated;
    const floor = parameters.memory.tightShare * this.limit;
    if (isTight || resident < floor) this.tolerated = Math.max(floor, resident + this.limit / 50);
    return isTight;
  }

  /** Those that are `hopeless` would only fill the memory again. `victim` has asked for more in vain. */
  choose<Each extends Holder>(holders: readonly Each[], victim?: Each): { evicted: Each[]; hopeless: Set<Each> } {
    const { freedShare, hopelessShare, maxEvictions } = parameters.memory;
    const evicted = new Set(victim ? [victim] : []);
    let freed = 0;
    for (const holder of holders.toSorted((a, b) => b.bytes - a.bytes)) {
      if (freed >= freedShare * this.limit || holder.bytes === 0) break;
      evicted.add(holder);
      freed += holder.bytes;
    }
    for (const { job } of evicted) this.evictions.set(job, (this.evictions.get(job) ?? 0) + 1);
    const hopeless = [...evicted].filter(
      ({ job, bytes }) => bytes > hopelessShare * this.limit || this.evictions.get(job)! > maxEvictions,
    );
    return { evicted: [...evicted], hopeless: new Set(hopeless) };
  }
}
