// A worker's heap limit does not cover typed arrays, so kernels ask here before they grow an arena.

/** Thrown by an engine or a kernel that cannot go on. It ends that engine alone, and is no fault. */
export class GaveUp extends Error {}

export class MemoryExhausted extends GaveUp {
  constructor() {
    super('the memory budget is used up');
  }
}

const UNCHECKED_BYTES = 1 << 20;
let limitBytes = Infinity;

/** The limit is on the whole process, so threads share it without further accounting. */
export function setMemoryLimit(megabytes: number): void {
  limitBytes = megabytes * 2 ** 20;
}

export function isOverMemoryLimit(extraBytes = 0): boolean {
  return process.memoryUsage.rss() + extraBytes > limitBytes;
}

export function reserveMemory(bytes: number): void {
  if (bytes >= UNCHECKED_BYTES && isOverMemoryLimit(bytes)) throw new MemoryExhausted();
}

type Arena = Int8Array | Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** A copy of `arena` with room for `length` elements, charged to the memory budget. */
export function grown<Kind extends Arena>(arena: Kind, length: number): Kind {
  reserveMemory(length * arena.BYTES_PER_ELEMENT);
  const copy = new (arena.constructor as new (length: number) => Kind)(length);
  copy.set(arena);
  return copy;
}
