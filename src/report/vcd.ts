// Value change dump, by IEEE 1800-2017 clause 21.7. The names of an enumeration's values are in a variable of type
// `string` beside it, which is an extension that GTKWave introduced.
import { getOrMake } from '../base/maps.js';
import type { Clock } from '../ir/model.js';
import { formatValue } from './names.js';
import { withMembers, type Wave, type Waveform } from './waveform.js';

/** Step k spans the times from 10k; the clock edge that ends it is at 10(k + 1). */
const PERIOD = 10;

interface Scope {
  readonly children: Map<string, Scope>;
  readonly declarations: string[];
  /** The tokens of its variables and scopes. */
  readonly taken: Set<string>;
}

const newScope = (): Scope => ({ children: new Map(), declarations: [], taken: new Set() });

/** One token of printable characters that opens no keyword. An escaped name keeps its backslash, as in a simulator's dump. */
const token = (name: string): string =>
  name
    .replace(/(?<=^\\\S*) /, '')
    .replace(/[^!-~]/g, '_')
    .replace(/^\$|\$(?=end)/g, '_') || '_';

function distinctToken({ taken }: Scope, name: string): string {
  let own = token(name);
  for (let number = 2; taken.has(own); number++) own = `${token(name)}_${number}`;
  taken.add(own);
  return own;
}

function identifier(number: number): string {
  const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
  return LETTERS[number % 52] + (number >= 52 ? identifier(Math.floor(number / 52) - 1) : '');
}

export interface VcdOptions {
  /** The first repeated step of a lasso. */
  readonly loop?: number;
  /** Adds `smt_step` and `smt_clock`, which scripts and saved views expect of a trace of SymbiYosys, and no members or names. */
  readonly asSmtbmc?: boolean;
}

export function vcdText(
  { steps, waves }: Waveform,
  clocks: readonly Clock[],
  title: string,
  { loop, asSmtbmc }: VcdOptions = {},
): string {
  const root = newScope();
  const changes = Array.from({ length: 2 * steps + 1 }, (): string[] => []);
  let count = 0;
  const declare = (
    path: readonly string[],
    type: string,
    width: number,
    range = '',
  ): ((halfStep: number, value: bigint | string) => void) => {
    const code = identifier(count++);
    let scope = root;
    for (const name of path.slice(0, -1)) scope = getOrMake(scope.children, name, newScope);
    scope.declarations.push(`$var ${type} ${width} ${code} ${distinctToken(scope, path.at(-1)!)}${range} $end`);
    return (halfStep, value) =>
      changes[halfStep].push(
        typeof value === 'string'
          ? `s${token(value)} ${code}`
          : width === 1
            ? `${value}${code}`
            : `b${value.toString(2)} ${code}`,
      );
  };

  const clockEdges = edgesOfClocks(waves, clocks);
  for (const wave of asSmtbmc ? waves : withMembers(waves)) {
    const { path, spelling, enumeration, kind, range = { left: wave.width - 1, right: 0 } } = wave.signal;
    const type = kind === 'register' || kind === 'memory' ? 'reg' : 'wire';
    const change = declare(spelling ?? path, type, wave.width, wave.width > 1 ? ` [${range.left}:${range.right}]` : '');
    if (enumeration && !asSmtbmc) {
      const names = spelling ?? path;
      const spell = declare(names.with(-1, `${names.at(-1)}.name`), 'string', 1);
      for (const { step, value } of wave.changes) spell(2 * step, formatValue(wave.signal, wave.width, value));
    }
    const edge = clockEdges.get(wave);
    if (!edge) for (const { step, value } of wave.changes) change(2 * step, value);
    else
      for (let half = 0; half < 2 * steps; half += half === 0 ? 2 : 1)
        change(half, (half > 0 && half % 2 === 0) === (edge === 'posedge') ? 1n : 0n);
  }
  const counter = declare(['rtlprove', 'step'], 'integer', 32);
  for (let step = 0; step < steps; step++) counter(2 * step, BigInt(step));
  if (asSmtbmc) {
    const [number, tick] = [declare(['smt_step'], 'integer', 32), declare(['smt_clock'], 'event', 1)];
    for (let step = 0; step < steps; step++) {
      number(2 * step, BigInt(step));
      tick(2 * step, 1n);
    }
  }
  if (loop !== undefined) {
    const marker = declare(['rtlprove', 'loop'], 'wire', 1);
    if (loop > 0) marker(0, 0n);
    marker(2 * loop, 1n);
  }

  const [initial, ...later] = changes;
  const body = later.map((lines, index) =>
    lines.length > 0 || index === later.length - 1
      ? [`#${((index + 1) * PERIOD) / 2}`, ...lines].join('\n') + '\n'
      : '',
  );
  const header = [
    '$version rtlprove $end',
    `$comment ${token(title)} $end`,
    '$timescale 1ns $end',
    ...scopeLines(root),
    '$enddefinitions $end',
  ];
  return [...header, '#0', '$dumpvars', ...initial, '$end', body.join('')].join('\n');
}

/** The waves that carry a clock, through ports too, where that clock is no variable of the model. */
export function edgesOfClocks(waves: readonly Wave[], clocks: readonly Clock[]): Map<Wave, Clock['edge']> {
  const edges = new Map<Wave, Clock['edge']>();
  for (const { path, edge } of clocks) {
    const source = waves.find((wave) => wave.signal.path.join('.') === path.join('.'));
    const carries = (wave: Wave): boolean =>
      wave === source || (wave.signal.term === source?.signal.term && wave.signal.term.operator === 'variable');
    for (const wave of waves) if (wave.width === 1 && carries(wave)) edges.set(wave, edge);
  }
  return edges;
}

function scopeLines(scope: Scope): string[] {
  const { children, declarations } = scope;
  return [
    ...declarations,
    ...[...children].flatMap(([name, child]) => [
      `$scope module ${distinctToken(scope, name)} $end`,
      ...scopeLines(child),
      '$upscope $end',
    ]),
  ];
}
