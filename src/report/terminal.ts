import { basename } from 'node:path';
import { createColors } from 'picocolors';
import { groupBy } from '../base/maps.js';
import type { LeftOut, Origin } from '../ir/model.js';
import { positionText } from '../source/diagnostics.js';
import { openLines } from './open-text.js';
import {
  isSuccess,
  type Crossing,
  type ProgramLine,
  type PropertyReport,
  type Report,
  type Status,
  type TraceTable,
} from './report.js';

export interface TerminalOptions {
  readonly color: boolean;
  readonly columns: number;
  readonly stats: boolean;
}

const STATUS_COLORS = {
  proved: 'green',
  covered: 'green',
  failed: 'red',
  unreachable: 'red',
  bounded: 'yellow',
  unknown: 'yellow',
} as const;
/** Of the checks that are left out for one reason, the JSON report has the rest. */
const MAX_NAMES = 4;
const LONGEST_VALUE = 24;
const LONGEST_SOURCE = 56;
const MOST_PROGRAM_LINES = 20;
/** Past this many proofs, their invariants are left to the JSON report. */
const MOST_INVARIANTS = 8;

/** Names come from users' files, and must not drive the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

const cut = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length - 3)}...` : text);

export function describeVerdict({ status, depth, loop, vacuous, trigger, empty }: PropertyReport): string {
  if (empty && !vacuous) return 'empty';
  if (status === 'bounded') return `clean up to step ${depth}`;
  if (depth !== undefined)
    return loop === undefined ? `in step ${depth}` : `looping from step ${loop} to step ${depth}`;
  return vacuous ? 'vacuous' : trigger === 'undecided' ? 'trigger undecided' : '';
}

export function terminalText(report: Report, options: TerminalOptions): string {
  const colors = createColors(options.color);
  const { properties } = report;
  const rows = properties.map((each) => [
    each.status,
    printable(each.name),
    describeVerdict(each),
    each.engine ?? '',
    `${each.seconds.toFixed(2)} s`,
  ]);
  const verdicts = aligned(rows, (cell, row, column) =>
    column === 0 ? colors[STATUS_COLORS[properties[row].status]](cell) : column > 2 ? colors.dim(cell) : cell,
  );
  const showsInvariants = properties.filter((each) => each.invariant).length <= MOST_INVARIANTS;
  const details = properties.flatMap((property) => {
    const lines = detailLines(
      isSuccess(property, report.bound) ? { ...property, cone: undefined } : property,
      showsInvariants,
      options,
    );
    const { location } = property;
    const place = location ? colors.dim(printable(`  ${positionText(location)}`)) : '';
    return lines.length === 0
      ? []
      : ['', `${colors.bold(printable(property.name))}${place}`, ...lines.map((line) => `  ${printable(line)}`)];
  });
  const premises = Object.entries(premisesOf(report))
    .filter(([, names]) => names.length > 0)
    .map(([heading, names]) => printable(`${heading}: ${names.join(', ')}`));
  const omissions = [...groupBy(report.left_out, ({ reason }) => reason)].map(([reason, entries]) => {
    const names = entries
      .slice(0, MAX_NAMES)
      .map(({ name, location }) => (location ? `${name} (${basename(location.file)}:${location.line})` : name));
    const more = entries.length > names.length ? ` and ${entries.length - names.length} more` : '';
    return printable(`Left out, since ${reason}: ${names.join(', ')}${more}`);
  });
  const empty = report.empty ? [printable(`The passes are empty: ${report.empty}`)] : [];
  return [...verdicts, ...details, '', ...premises, ...omissions, ...empty, summary(report), ''].join('\n');
}

/** What the verdicts rest on. */
export function premisesOf({ assumptions, cuts, blackboxes }: Report): Record<string, string[]> {
  const named = assumptions.map(
    ({ name, reset, cuts_runs: cutsRuns }) =>
      `${name}${reset ? ` ${reset}` : ''}${cutsRuns ? ' (only cuts runs off)' : ''}`,
  );
  return { Assumptions: named, Cuts: cuts, 'Black boxes': blackboxes };
}

const abridged = ([first, ...others]: readonly string[]): string =>
  others.length > 0 ? `${first} and ${others.length} more` : first;

/** With their heading. */
export const crossingRows = (crossings: readonly Crossing[]): string[][] => [
  ['From', 'To', 'Signal', 'Taken by', 'Scheme', 'Verdict'],
  ...crossings.map(({ from, to, sources, receivers, scheme, status }) => [
    from,
    to,
    abridged(sources),
    abridged(receivers),
    scheme,
    status,
  ]),
];

export const originText = ({ message, location, step }: Origin): string =>
  `step ${step}: ${location ? `${positionText(location)}: ` : ''}${message}`;

export const differenceText = (difference: NonNullable<PropertyReport['first_difference']>): string =>
  `first difference: ${difference.signal} in step ${difference.step} is ${difference.old} in the old and ${difference.new} in the new`;

export const leftOutText = ({ name, location, reason }: LeftOut): string =>
  `${name}${location ? ` (${positionText(location)})` : ''}: ${reason}`;

export const detailText = (property: PropertyReport): string =>
  detailLines(property, true, { color: false, columns: 120, stats: false }).join('\n');

function detailLines(
  property: PropertyReport,
  showsInvariants: boolean,
  { columns, stats }: TerminalOptions,
): string[] {
  const { table, loop, trace, testbench, invariant, certificate } = property;
  const figures = Object.entries((stats && property.stats) || {}).map(([name, value]) => `${name} ${value}`);
  return [
    ...(property.empty ? [property.empty] : []),
    ...(property.message && property.status === 'failed' ? [`message: ${property.message}`] : []),
    ...(property.origins ?? []).map(originText),
    ...(property.first_difference ? [differenceText(property.first_difference)] : []),
    ...(table && property.status !== 'covered' ? tableLines(table, loop, columns - 2) : []),
    ...(property.runs ? tableLines(property.runs, undefined, columns - 2) : []),
    ...(property.status === 'failed' ? programText(property.program ?? []) : []),
    ...openLines(property, (steps) => tableLines(steps, undefined, columns - 2)),
    ...(trace ? [`trace: ${trace}`] : []),
    ...(testbench ? [`testbench: ${testbench}`] : []),
    ...(invariant && showsInvariants ? [`invariant: ${cut(invariant, 4 * columns)}`] : []),
    ...(certificate && showsInvariants ? [`certificate: ${certificate}`] : []),
    ...(figures.length > 0 ? [`stats: ${figures.join(', ')}`] : []),
  ];
}

/** Drops the earliest steps until the table fits. */
function tableLines({ firstStep, rows }: TraceTable, loop: number | undefined, columns: number): string[] {
  if (rows.length === 0) return [];
  const steps = rows[0].values.map((_, index) => firstStep + index);
  const grid = [
    ['step', ...steps.map(String)],
    ...(loop === undefined ? [] : [['(loop)', ...steps.map((step) => (step >= loop ? '*' : ''))]]),
    ...rows.map(({ name, values }) => [name, ...values.map((value) => cut(value ?? '-', LONGEST_VALUE))]),
  ];
  for (let dropped = 0; ; dropped++) {
    const lines = aligned(grid.map(([name, ...values]) => [name, ...values.slice(dropped)]));
    if (dropped >= steps.length - 2 || lines.every((line) => line.length <= columns)) return lines;
  }
}

function programText(lines: readonly ProgramLine[]): string[] {
  const rows = lines
    .slice(-MOST_PROGRAM_LINES)
    .map(({ cycle, file, line, source, thread = '', values, times }) => [
      String(cycle),
      thread,
      `${basename(file)}:${line}`,
      cut(source.replace(/\s+/g, ' '), LONGEST_SOURCE),
      values.map(({ name, value }) => `${name} = ${value}`).join(', ') + (times ? ` (last of ${times})` : ''),
    ]);
  return rows.length === 0 ? [] : aligned([['step', '', 'line', '', ''], ...rows]);
}

export function aligned(
  grid: readonly string[][],
  paint = (cell: string, _row: number, _column: number): string => cell,
): string[] {
  const widths = (grid[0] ?? []).map((_, column) =>
    grid.reduce((widest, cells) => Math.max(widest, cells[column].length), 0),
  );
  return grid.map((cells, row) =>
    cells
      .flatMap((cell, column) => (widths[column] === 0 ? [] : paint(cell.padEnd(widths[column]), row, column)))
      .join('  ')
      .trimEnd(),
  );
}

export function tally(properties: readonly PropertyReport[]): string {
  const counts = (Object.keys(STATUS_COLORS) as Status[]).flatMap((status) => {
    const count = properties.filter((each) => each.status === status).length;
    return count > 0 ? `${count} ${status}` : [];
  });
  return counts.join(', ') || 'Nothing was checked';
}

export function durationText({ seconds, stopped }: Report): string {
  const ending = stopped ? ` (${stopped === 'timeout' ? 'timed out' : 'interrupted'})` : '';
  return `in ${seconds.toFixed(2)} s${ending}`;
}

export const summary = (report: Report): string => `${tally(report.properties)} ${durationText(report)}`;
