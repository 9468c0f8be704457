import { readFileSync, statSync } from 'node:fs';
import { isUtf8 } from 'node:buffer';
import { InputError } from './diagnostics.js';

const REASONS: Record<string, string> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'it is a directory',
  EACCES: 'permission denied',
  ERR_FS_FILE_TOO_LARGE: 'it is too large',
  ERR_STRING_TOO_LONG: 'it is too large',
};

function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'little';
  if (first === 0xfe && second === 0xff) return 'big';
  // Without a mark, source text still opens with ASCII, whose other byte is zero.
  if (first !== 0 && second === 0 && !bytes[3]) return 'little';
  if (first === 0 && second !== 0 && !bytes[2]) return 'big';
  return undefined;
}

/** Text in any common encoding, without its byte-order mark and with `\n` line ends. */
export function decodeText(bytes: Buffer): string {
  const order = utf16Order(bytes);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const text = order
    ? (order === 'big' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le')
    : bytes.toString(marked || isUtf8(bytes) ? 'utf8' : 'latin1');
  return text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
}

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
    throw new InputError(`cannot read '${path}': ${REASONS[code] ?? message}`);
  }
}
