// Runs the built command on cases of the benchmark suites, which the tools beside their scoreboard lay out.
import { spawnSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Report } from '../src/index.js';

export interface SuiteCase {
  readonly name: string;
  readonly expect?: string;
  readonly top?: string;
  /** The design's files and flags, as words of a command line. */
  words(scratch: string): string[];
}

export async function casesOf(scoreboard: string, suite: string): Promise<SuiteCase[]> {
  const tool = (name: string): string => pathToFileURL(resolve(dirname(scoreboard), 'tools', name)).href;
  const [{ readSuite, layOut }, { designWords }] = [await import(tool('cases.mjs')), await import(tool('product.mjs'))];
  return readSuite(suite).cases.map((each: { name: string; expect?: string; top?: string; bound?: number }) => ({
    name: each.name,
    expect: each.expect,
    top: each.top,
    words: (scratch: string) => [
      ...designWords(layOut(each, scratch)),
      ...(each.bound === undefined ? [] : ['--bound', String(each.bound)]),
    ],
  }));
}

/** With one job, up to the first failure. */
export function firstFailure(
  words: readonly string[],
  scratch: string,
  seconds: number,
): Report['properties'][number] | undefined {
  const flags = [
    '--json',
    '--fail-fast',
    '--no-cover',
    '--jobs',
    '1',
    '--timeout',
    String(seconds),
    '--out',
    mkdtempSync(join(scratch, 'out-')),
  ];
  const command = ['dist/rtlprove.cjs', 'check', ...words, ...flags];
  const { stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: 2 ** 30 });
  if (stdout === '') throw new Error(stderr);
  return (JSON.parse(stdout) as Report).properties.find(({ status }) => status === 'failed');
}
