// Whole suites, alone or beside Yosys + ABC.
import { writeFileSync } from 'node:fs';
import { median, printHeader, printRow } from '../support.js';
import { cactusPlot } from './cactus.js';
import { runSuite, type Bench, type Result } from './runs.js';

const LIMIT_SECONDS = 20;

/** Infinity for a case that was not solved. */
export const ourTime = ({ product }: Result): number => (product.kind === 'right' ? product.seconds : Infinity);
const isVerdict = (word = ''): boolean => word === 'proved' || word === 'failed';
const peerTime = ({ peer, expect }: Result): number =>
  isVerdict(peer.verdict) && (peer.verdict === expect || !isVerdict(expect)) ? peer.seconds : Infinity;
const shown = (time: number): string => (Number.isFinite(time) ? time.toFixed(1) : 'open');

export function measureBesidePeer(bench: Bench, suite: string, limit = LIMIT_SECONDS): Result[] {
  const cases = runSuite(bench, suite, limit, '--peer');
  const sides = [cases.map(ourTime), cases.map(peerTime)];
  const solved = sides.map((times) => times.filter(Number.isFinite));
  const par2 = sides.map((times) => times.reduce((sum, time) => sum + Math.min(time, 2 * limit), 0));
  printHeader('Suite', 'Cases', 'Right', 'Peer', 'Median (s)', 'Peer', 'PAR-2 (s)', 'Peer', 'PAR-2 ratio', 'Peak MB');
  printRow(
    `\`${suite}\``,
    cases.length,
    ...solved.map((times) => times.length),
    ...solved.map((times) => median(times).toFixed(2)),
    ...par2.map((sum) => sum.toFixed(0)),
    (par2[0] / par2[1]).toFixed(2),
    Math.max(...cases.map(({ product }) => product.megabytes)).toFixed(0),
  );
  printHeader('Either takes over a second', 'rtlprove (s)', 'Peer (s)');
  for (const result of cases.filter((each) => Math.max(ourTime(each), peerTime(each)) > 1))
    printRow(`\`${result.name}\``, shown(ourTime(result)), shown(peerTime(result)));
  return cases;
}

/** `classic` and `hwmcc` with their plot, and then what the engines on words add on `hwmcc`. */
export function measureCompetition(bench: Bench, plot: string): void {
  const [classic, hwmcc] = ['classic', 'hwmcc'].map((suite) => measureBesidePeer(bench, suite));
  const both = [...classic, ...hwmcc];
  writeFileSync(plot, cactusPlot({ rtlprove: both.map(ourTime), 'Yosys + ABC': both.map(peerTime) }, LIMIT_SECONDS));

  const solved = hwmcc.filter((each) => Number.isFinite(ourTime(each)));
  const only = `^(${solved.map(({ name }) => name.replace(/\W/g, '\\$&')).join('|')})$`;
  const onGates = runSuite(bench, 'hwmcc', LIMIT_SECONDS, '--only', only, '--', '--level', 'gates');
  printHeader('Open with `--level gates`', 'Seconds without it');
  for (const { name } of onGates.filter((each) => ourTime(each) === Infinity))
    printRow(`\`${name}\``, shown(ourTime(solved.find((each) => each.name === name)!)));
}

export function measureCores(bench: Bench): void {
  const cases = runSuite(bench, 'cores', 30, '--peer');
  printHeader('Design', 'Assertions', 'rtlprove decides', 'Seconds', 'Peak MB', 'ABC decides', 'Seconds');
  for (const { name, assertions, product, peer } of cases) {
    const [ours, theirs] = [product, peer].map(({ decided }) => Object.keys(decided ?? {}).length);
    printRow(
      name,
      assertions!,
      ours,
      shown(product.seconds),
      product.megabytes.toFixed(0),
      theirs,
      shown(peer.seconds),
    );
  }
}

export function measureEachCase(bench: Bench, suite: string): void {
  const cases = runSuite(bench, suite, 60);
  printHeader('Case', 'Seconds');
  for (const each of cases) printRow(`\`${each.name}\``, shown(ourTime(each)));
}
