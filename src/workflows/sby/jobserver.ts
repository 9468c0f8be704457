// GNU make's jobserver: a pipe that holds one byte for each job that may still start. A process owns one slot without
// a byte, takes a byte for each further thread, and writes it back when it is done.

import { closeSync, constants, fstatSync, openSync, readSync, statSync, writeSync } from 'node:fs';
import { unlessRefused } from '../../report/seal.js';

export interface Slots {
  readonly count: number;
  release(): void;
}

const OWN_SLOT: Slots = { count: 1, release: () => {} };

/**
 * Up to `wanted` slots, as many as are free now; undefined where no make runs jobs side by side. A make that does not
 * share its jobserver, as for a recipe without `+`, has given this process one slot.
 */
export function takeSlots(wanted: number, makeFlags = process.env.MAKEFLAGS ?? ''): Slots | undefined {
  const address = [...makeFlags.split(' -- ')[0].matchAll(/--jobserver-(?:auth|fds)=((?:\\.|\S)+)/g)].at(-1)?.[1];
  if (address === undefined) return undefined;
  const pipe = unlessRefused(() => openPipe(address.replace(/\\(.)/g, '$1')));
  if (pipe === undefined) return OWN_SLOT;
  const tokens = Buffer.alloc(wanted - 1);
  const taken = unlessRefused(() => readSync(pipe, tokens)) ?? 0;
  return {
    count: 1 + taken,
    release(): void {
      unlessRefused(() => writeSync(pipe, tokens, 0, taken));
      closeSync(pipe);
    },
  };
}

/** It is opened anew, since reading without waiting must not change how make's own descriptor behaves. */
function openPipe(address: string): number | undefined {
  const [, descriptor] = /^(\d+),\d+$/.exec(address) ?? [];
  if (descriptor === undefined && !address.startsWith('fifo:')) return undefined;
  const path = descriptor === undefined ? address.slice('fifo:'.length) : `/proc/self/fd/${descriptor}`;
  if (!statSync(path).isFIFO()) return undefined;
  // Where make has closed the descriptor, Node may have made a pipe of its own under that number.
  if (
    descriptor !== undefined &&
    fstatSync(Number(descriptor)).ino !== statSync(`/proc/${process.ppid}/fd/${descriptor}`).ino
  )
    return undefined;
  return openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
}
