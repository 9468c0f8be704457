// The benchmark suites beside Yosys + ABC, through their scoreboard.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { median, printHeader, printRow } from '../support.js';
import { cactusPlot } from './cactus.js';

const SUITES = ['classic', 'industry', 'word-level', 'hwmcc'];
const LIMIT_SECONDS = 20;

interface Result {
  readonly suite: string;
  readonly name: string;
  readonly expect?: string;
  readonly skipped: boolean;
  readonly product: { kind: string; seconds: number; megabytes: number };
  readonly peer: { verdict: string; seconds: number };
}

/** Infinity for a case that was not solved. */
const ourTime = ({ product }: Result): number => (product.kind === 'right' ? product.seconds : Infinity);
const peerTime = ({ peer, expect }: Result): number =>
  ['proved', 'failed'].includes(peer.verdict) && peer.verdict === (expect ?? peer.verdict) ? peer.seconds : Infinity;

export function measureSuites(scratch: string, scoreboard: string, plot: string): void {
  const file = join(scratch, 'results.json');
  const flags = ['--peer', '--timeout', String(LIMIT_SECONDS), '--disputed', 'bench/disputed.txt', '--json', file];
  execFileSync(scoreboard, [...SUITES, ...flags], { stdio: ['ignore', 2, 2] });
  const results = (JSON.parse(readFileSync(file, 'utf8')) as Result[]).filter(({ skipped }) => !skipped);
  printHeader('Suite', 'Cases', 'Right', 'Peer', 'Median (s)', 'Peer', 'PAR-2 (s)', 'Peer', 'PAR-2 ratio', 'Peak MB');
  for (const suite of SUITES) {
    const cases = results.filter((result) => result.suite === suite);
    const sides = [cases.map(ourTime), cases.map(peerTime)];
    const solved = sides.map((times) => times.filter(Number.isFinite));
    const par2 = sides.map((times) => times.reduce((sum, time) => sum + Math.min(time, 2 * LIMIT_SECONDS), 0));
    printRow(
      `\`${suite}\``,
      cases.length,
      ...solved.map((times) => times.length),
      ...solved.map((times) => median(times).toFixed(2)),
      ...par2.map((sum) => sum.toFixed(0)),
      (par2[0] / par2[1]).toFixed(2),
      Math.max(...cases.map(({ product }) => product.megabytes)).toFixed(0),
    );
  }
  printHeader('The peer wins by over a second, or nobody does', 'rtlprove (s)', 'Peer (s)');
  const shown = (time: number): string => (Number.isFinite(time) ? time.toFixed(1) : 'open');
  for (const result of results.filter((each) => ourTime(each) >= peerTime(each) + 1))
    printRow(`\`${result.name}\``, shown(ourTime(result)), shown(peerTime(result)));
  const plotted = results.filter(({ suite }) => suite === 'classic' || suite === 'hwmcc');
  writeFileSync(
    plot,
    cactusPlot({ rtlprove: plotted.map(ourTime), 'Yosys + ABC': plotted.map(peerTime) }, LIMIT_SECONDS),
  );
}

/** On every third problem of `hwmcc`. */
export function measureSatKernel(scratch: string, scoreboard: string): void {
  const suite = join(dirname(scoreboard), 'suites', 'hwmcc');
  const cases = JSON.parse(readFileSync(join(suite, 'cases.json'), 'utf8')) as { files: string[] }[];
  const designs = cases.filter((_, index) => index % 3 === 0).map(({ files }) => join(suite, files[0]));
  execFileSync(process.execPath, ['bench/run.mjs', 'bench/sat.ts', join(scratch, 'formulas'), ...designs], {
    stdio: 'inherit',
  });
}
