import { spawnSync } from 'node:child_process';
import { gunzipSync } from 'node:zlib';
import { compressionOf, type Compression } from './compression.js';
import { InputError } from './diagnostics.js';
import { readBytes } from './files.js';

/** Just below the longest string that Node can hold. */
const MAX_BYTES = 500 * 2 ** 20;

/** Node has no decoder for these formats, so their own programs are used. */
const byProgram =
  (program: string) =>
  (input: Buffer): Buffer => {
    const { error, status, stdout, stderr } = spawnSync(program, ['-dc'], { input, maxBuffer: MAX_BYTES });
    const { code } = (error ?? {}) as NodeJS.ErrnoException;
    if (code === 'ENOENT') throw new Error(`that needs the program ${program}, which is not installed`);
    if (code === 'ENOBUFS') throw error;
    if (status !== 0)
      throw new Error(
        String(stderr ?? error)
          .trim()
          .split('\n')[0],
      );
    return stdout;
  };

const DECODERS: Record<Compression, (input: Buffer) => Buffer> = {
  '.gz': (input) => gunzipSync(input, { maxOutputLength: MAX_BYTES }),
  '.xz': byProgram('xz'),
  '.bz2': byProgram('bzip2'),
};

/** The bytes of a file, unpacked where its name says that it is compressed. */
export function readUncompressed(path: string): Buffer {
  const bytes = readBytes(path);
  try {
    const compression = compressionOf(path);
    return compression ? DECODERS[compression](bytes) : bytes;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const isTooLarge = code === 'ENOBUFS' || code === 'ERR_BUFFER_TOO_LARGE';
    throw new InputError(
      `cannot unpack '${path}': ${isTooLarge ? `it holds more than ${MAX_BYTES / 2 ** 20} MB` : message}`,
    );
  }
}
