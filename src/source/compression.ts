// What a file's name says of its compression. The decoders are apart, since most runs need not load them.
import { extname } from 'node:path';

const COMPRESSIONS = ['.gz', '.xz', '.bz2'] as const;

export type Compression = (typeof COMPRESSIONS)[number];

export const compressionOf = (path: string): Compression | undefined =>
  COMPRESSIONS.find((each) => each === extname(path).toLowerCase());

/** The name that a file would have if it were not compressed. */
export const uncompressedName = (path: string): string =>
  compressionOf(path) ? path.slice(0, -extname(path).length) : path;
