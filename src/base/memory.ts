// A thread's heap limit does not cover typed arrays, so kernels ask here before they grow an arena. What they take is
// put down to the job that is running, until the collector frees it.

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Thrown by an engine or a kernel that cannot go on. It ends that engine alone, and is no fault. */
export class GaveUp extends Error {}

export class MemoryExhausted extends GaveUp {
  constructor(readonly bytesWanted = 0) {
    super('the memory budget is used up');
  }
}

/** The bytes that one job holds. */
export interface MemoryAccount {
  bytes: number;
}

/** Asking costs a system call, so small requests are summed up to this. */
const UNCHECKED_BYTES = 1 << 20;
const UNCOUNTED_BYTES = 1 << 14;

let limitBytes = Infinity;
let uncheckedBytes = 0;
let current: MemoryAccount | undefined;
const holdings = new FinalizationRegistry<{ account: MemoryAccount; bytes: number }>(
  ({ account, bytes }) => void (account.bytes -= bytes),
);

/** The limit is on the whole process, so threads share it without further accounting. */
export function setMemoryLimit(megabytes: number): void {
  limitBytes = megabytes * 2 ** 20;
}

export function withMemoryLimit<Result>(megabytes: number, action: () => Result): Result {
  const before = limitBytes;
  setMemoryLimit(megabytes);
  try {
    return action();
  } finally {
    limitBytes = before;
  }
}

export function withMemoryAccount<Result>(account: MemoryAccount, action: () => Result): Result {
  current = account;
  try {
    return action();
  } finally {
    current = undefined;
  }
}

export function isOverMemoryLimit(extraBytes = 0): boolean {
  return limitBytes !== Infinity && process.memoryUsage.rss() + extraBytes > limitBytes;
}

/** Throws `MemoryExhausted` unless there is room for so many more bytes. */
export function reserveMemory(bytes: number): void {
  if ((uncheckedBytes += bytes) < UNCHECKED_BYTES) return;
  uncheckedBytes = 0;
  if (!isOverMemoryLimit(bytes)) return;
  collectGarbage();
  if (isOverMemoryLimit(bytes)) throw new MemoryExhausted(bytes);
}

/** Puts bytes down to the running job for as long as `holder` lives. */
export function chargeMemory(holder: object, bytes: number): void {
  if (!current || bytes < UNCOUNTED_BYTES) return;
  current.bytes += bytes;
  holdings.register(holder, { account: current, bytes });
}

let collect: (() => void) | undefined;

/** Left to itself the collector may keep the arenas of ended jobs for long, since they are not on its heap. */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  // The second collection waits for the arenas of the first to be freed.
  collect();
  collect();
}

type Arena = Int8Array | Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** A copy of `arena` with room for `length` elements, charged to the memory budget. */
export function grown<Kind extends Arena>(arena: Kind, length: number): Kind {
  reserveMemory(length * arena.BYTES_PER_ELEMENT);
  const copy = new (arena.constructor as new (length: number) => Kind)(length);
  chargeMemory(copy, copy.byteLength);
  copy.set(arena);
  return copy;
}

/** A copy of `arena` that all threads can read. */
export function shared<Kind extends Arena>(arena: Kind): Kind {
  reserveMemory(arena.byteLength);
  const copy = new (arena.constructor as new (buffer: SharedArrayBuffer) => Kind)(
    new SharedArrayBuffer(arena.byteLength),
  );
  copy.set(arena);
  return copy;
}
