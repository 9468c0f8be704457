// While a run has files in an output folder it keeps an empty file there, whose name says which design they are about.
import { lstatSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { shortDigest, unlessRefused } from './seal.js';

const MARK = /^\.running-(\w+)-(\w+)-(\d+)-\w+$/;
/** Whether a run on another host was killed cannot be seen from here. */
const FOREIGN_MARK_MILLISECONDS = 24 * 3600 * 1000;

const thisHost = (): string => shortDigest(hostname());

/** Where a run keeps its mark until it ends. */
export function newMarkPath(folder: string, design: string): string {
  return join(folder, `.running-${design}-${thisHost()}-${process.pid}-${Math.random().toString(36).slice(2)}`);
}

/** The designs of the runs that are at work in a folder that holds `names`. Marks of killed runs are removed. */
export function designsInUse(folder: string, names: readonly string[]): Set<string> {
  const designs = new Set<string>();
  for (const name of names) {
    const [isMark, design, host, pid] = MARK.exec(name) ?? [];
    if (!isMark) continue;
    const path = join(folder, name);
    const age = Date.now() - (lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (host === thisHost() ? isRunning(Number(pid)) : age < FOREIGN_MARK_MILLISECONDS) designs.add(design);
    else unlessRefused(() => rmSync(path));
  }
  return designs;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
