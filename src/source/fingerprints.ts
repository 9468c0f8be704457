import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { isFile, watchFiles } from './files.js';

/** By absolute path, the SHA-256 of each file that was read, and null for each that was sought in vain. */
export type Fingerprints = Record<string, string | null>;

const digestOf = (bytes: Buffer | undefined): string | null =>
  bytes ? createHash('sha256').update(bytes).digest('hex') : null;

/** Grows as this process reads sources. A file that was missing counts too, since a new one could hide an include. */
export function recordFingerprints(): Fingerprints {
  const fingerprints: Fingerprints = {};
  watchFiles((path, bytes) => (fingerprints[resolve(path)] ??= digestOf(bytes)));
  return fingerprints;
}

export function areUnchanged(fingerprints: Fingerprints): boolean {
  try {
    return Object.entries(fingerprints).every(
      ([path, digest]) => digest === digestOf(isFile(path) ? readFileSync(path) : undefined),
    );
  } catch {
    return false;
  }
}
