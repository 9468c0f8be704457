import { basename } from 'node:path';
import { readAiger } from '../src/frontend/aiger/index.js';
import { readBtor2 } from '../src/frontend/btor2/index.js';
import { systemOf } from '../src/ir/model.js';
import { runSlice, type Work } from '../src/base/work.js';
import type { Design } from '../test/support/designs.js';

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs `work` for at most so much processor time. `result` is absent if that was not enough. */
export function timed<Result>(
  seconds: number,
  work: Work<Result>,
): { seconds: number; result?: Result; isDone: boolean } {
  const start = cpuSeconds();
  for (;;) {
    const step = runSlice(work, 50);
    const spent = cpuSeconds() - start;
    if (step.done) return { seconds: spent, result: step.value, isDone: true };
    if (spent >= seconds) return { seconds, isDone: false };
  }
}

/** An AIGER or BTOR2 file, with one target for all its assertions. */
export function readDesign(file: string): Design & { name: string } {
  const model = /\.btor2(\.\w+)?$/.test(file) ? readBtor2(file) : readAiger(file);
  const target = model.terms.orAll(model.properties.map((property) => property.target));
  return { name: basename(file).replace(/\.(btor2|aig|aag).*/, ''), system: systemOf(model), target };
}

export function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHeader(...cells: string[]): void {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

export const median = (numbers: readonly number[]): number => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
