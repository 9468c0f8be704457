// Standard output carries the report, so a write that fails must not pass for success.
import { fstatSync, writeFileSync } from 'node:fs';

let failure: Error | undefined;

function noteFailure(error: NodeJS.ErrnoException | null | undefined): void {
  // A reader that closes the pipe, as `head` does, has had all that it wants.
  if (error && error.code !== 'EPIPE') failure ??= error;
}

export function watchOutput(): void {
  process.stdout.on('error', noteFailure);
  process.stderr.on('error', () => undefined);
}

export function print(content: string | Uint8Array): void {
  const { fd } = process.stdout;
  if (!fstatSync(fd).isFile()) return void process.stdout.write(content, noteFailure);
  // Node's stream for a file takes a partial write, as on a disk that fills up, for a whole one.
  try {
    writeFileSync(fd, content);
  } catch (error) {
    noteFailure(error as NodeJS.ErrnoException);
  }
}

export const flushed = (stream: NodeJS.WriteStream): Promise<void> =>
  new Promise((resolve) => stream.write('', () => setImmediate(resolve)));

/** Waits until all that was printed has left, and resolves to the error if some of it was lost. */
export async function outputFailure(): Promise<Error | undefined> {
  await flushed(process.stdout);
  return failure;
}
