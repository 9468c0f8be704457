import { readFileSync, statSync } from 'node:fs';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { InputError } from './diagnostics.js';

const REASONS: Record<string, string> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'it is a directory',
  EACCES: 'permission denied',
  ERR_FS_FILE_TOO_LARGE: 'it is too large',
  ERR_STRING_TOO_LONG: 'it is too large',
};

/** UTF-8, unless a byte-order mark says otherwise, with `\n` line ends. A stray byte in a comment does no harm. */
export const decodeText = (bytes: Buffer): string => legacyHookDecode(bytes).replace(/\r\n?/g, '\n');

let watcher: ((path: string, bytes?: Buffer) => void) | undefined;

/** `listener` hears of each file that is read and, without bytes, of each that is sought in vain. */
export function watchFiles(listener: NonNullable<typeof watcher>): void {
  watcher = listener;
}

export function isFile(path: string): boolean {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) return true;
  } catch {
    // A path that cannot be looked at names no file.
  }
  watcher?.(path);
  return false;
}

export const readText = (path: string): string => readAs(path, decodeText);
export const readBytes = (path: string): Buffer => readAs(path, (bytes) => bytes);

function readAs<Contents>(path: string, decode: (bytes: Buffer) => Contents): Contents {
  try {
    const bytes = readFileSync(path);
    watcher?.(path, bytes);
    return decode(bytes);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') watcher?.(path);
    throw new InputError(`cannot read '${path}': ${REASONS[code] ?? message}`);
  }
}
