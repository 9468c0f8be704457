import { basename } from 'node:path';
import { createColors } from 'picocolors';
import { groupBy } from '../base/maps.js';
import type { Origin } from '../ir/debug.js';
import type { LeftOut } from '../ir/model.js';
import { positionText } from '../source/diagnostics.js';
import { effectOf, isStatement } from './causes.js';
import { openLines, suggestionText } from './open-text.js';
import {
  isSuccess,
  type CauseReport,
  type Crossing,
  type Parting,
  type ProgramLine,
  type PropertyReport,
  type Report,
  type Status,
  type TraceTable,
} from './report.js';
import { describeVerdict, lastNameOf, listingOf, MAX_LISTED, scopeOf, tally } from './verdict-lines.js';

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
/** Further failures get no table, and only their nearest cause. */
const MAX_TABLES = 10;
const MAX_CAUSES = 5;
const LONGEST_SOURCE = 56;
const MAX_PROGRAM_LINES = 20;
/** Past this many proofs, their invariants are left to the JSON report. */
const MAX_INVARIANTS = 8;

/** Names come from users' files, and must not drive the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

const cut = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length - 3)}...` : text);

export function terminalText(report: Report, options: TerminalOptions): string {
  const colors = createColors(options.color);
  const { properties } = report;
  const { single, groups } = listingOf(report, options.stats);
  const statusWidth = [...single, ...groups].reduce((widest, { status }) => Math.max(widest, status.length), 0);
  const badge = (status: Status): string => colors[STATUS_COLORS[status]](status.padEnd(statusWidth));
  const rows = single.map((each) => [
    printable(each.name),
    describeVerdict(each),
    each.engine ?? '',
    `${each.seconds.toFixed(2)} s`,
  ]);
  const verdicts = [
    ...aligned(rows, (cell, _, column) => (column > 1 ? colors.dim(cell) : cell)).map(
      (line, row) => `${badge(single[row].status)}  ${line}`,
    ),
    ...groups.flatMap(({ status, heading, names }) => {
      const [first, ...others] = wrapped(heading, names, options.columns - statusWidth - 2).map(printable);
      return [`${badge(status)}  ${first}`, ...others.map((line) => ' '.repeat(statusWidth + 2) + line)];
    }),
  ];

  const showsInvariants = properties.filter((each) => each.invariant).length <= MAX_INVARIANTS;
  const listed = new Set(single);
  const open = properties.filter((each) => !listed.has(each) && !isSuccess(each, report.bound) && !each.empty);
  let tables = 0;
  const details = [...single, ...open].flatMap((property) => {
    const all = detailLines(
      isSuccess(property, report.bound) ? { ...property, cone: undefined } : property,
      showsInvariants,
      options,
    );
    const isBrief = all.length > 0 && !isSuccess(property, report.bound) && !options.stats && ++tables > MAX_TABLES;
    const lines = isBrief ? briefLines(property, options.columns) : all;
    const { location } = property;
    const place = location ? colors.dim(printable(`  ${positionText(location)}`)) : '';
    return lines.length === 0
      ? []
      : ['', `${colors.bold(printable(property.name))}${place}`, ...lines.map((line) => `  ${printable(line)}`)];
  });
  const premises = Object.entries(premisesOf(report))
    .flatMap(([heading, names]) =>
      names.length > MAX_LISTED
        ? [
            `${heading}:`,
            ...[
              ...groupBy(
                names.map((name) => ({ name })),
                scopeOf,
              ),
            ].flatMap(([scope, all]) =>
              wrapped(scope, all.map(lastNameOf), options.columns - 2).map((line) => `  ${line}`),
            ),
          ]
        : names.length > 0
          ? `${heading}: ${names.join(', ')}`
          : [],
    )
    .map(printable);
  const omissions = [...groupBy(report.left_out, ({ reason }) => reason)].map(([reason, entries]) => {
    const names = entries
      .slice(0, MAX_NAMES)
      .map(({ name, location }) => (location ? `${name} (${basename(location.file)}:${location.line})` : name));
    const more = entries.length > names.length ? ` and ${entries.length - names.length} more` : '';
    return printable(`Left out, since ${reason}: ${names.join(', ')}${more}`);
  });
  const empty = report.empty ? [printable(`The passes are empty: ${report.empty}`)] : [];
  const reused = properties.filter((each) => each.reused).length;
  const reuse = reused > 0 ? [`Reused from an earlier run, and checked again: ${reused} of ${properties.length}`] : [];
  return [...verdicts, ...details, '', ...premises, ...omissions, ...empty, ...reuse, summary(report), ''].join('\n');
}

/** A heading, and a list after it that goes on in further lines. */
function wrapped(heading: string, names: readonly string[], columns: number): string[] {
  const lines = [heading && names.length > 0 ? `${heading}:` : heading];
  names.forEach((name, index) => {
    const word = index < names.length - 1 ? `${name},` : name;
    if (lines.at(-1)!.length + word.length < columns) lines[lines.length - 1] += ` ${word}`;
    else lines.push(`  ${word}`);
  });
  return lines;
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

export const partingText = ({ step, location, model, design }: Parting): string =>
  `the two sides part in step ${step}: the design has ${design.name} = ${design.value}, and the model ${model.name} = ${model.value} (${basename(location.file)}:${location.line})`;

export const leftOutText = ({ name, location, reason }: LeftOut): string =>
  `${name}${location ? ` (${positionText(location)})` : ''}: ${reason}`;

export const detailText = (property: PropertyReport): string =>
  detailLines(property, true, { color: false, columns: 120, stats: false }).join('\n');

export const openText = (property: PropertyReport): string =>
  openLines(property, (steps) => tableLines(steps, undefined, Infinity)).join('\n');

function detailLines(
  property: PropertyReport,
  showsInvariants: boolean,
  { columns, stats }: TerminalOptions,
): string[] {
  const { table, loop, trace, testbench, invariant, certificate } = property;
  const figures = Object.entries((stats && property.stats) || {}).map(([name, value]) => `${name} ${value}`);
  return [
    ...(property.empty ? [property.empty] : []),
    ...claimLines(property, 4 * columns),
    ...(property.parting && property.status === 'failed' ? [partingText(property.parting)] : []),
    ...(property.origins ?? []).map(originText),
    ...(property.first_difference ? [differenceText(property.first_difference)] : []),
    ...(table && property.status !== 'covered'
      ? tableLines(table, loop, columns - 2, property.program !== undefined)
      : []),
    ...(property.runs ? tableLines(property.runs, undefined, columns - 2) : []),
    ...(property.status === 'failed' ? programText(property.program ?? []) : []),
    ...openLines(property, (steps) => tableLines(steps, undefined, columns - 2)),
    ...causeLines(property.causes ?? [], MAX_CAUSES, columns - 2),
    ...(trace ? [`trace: ${trace}`] : []),
    ...(testbench ? [`testbench: ${testbench}`] : []),
    ...(invariant && showsInvariants ? [`invariant: ${cut(invariant, 4 * columns)}`] : []),
    ...(certificate && showsInvariants ? [`certificate: ${certificate}`] : []),
    ...(figures.length > 0 ? [`stats: ${figures.join(', ')}`] : []),
  ];
}

const claimLines = ({ status, text, message }: PropertyReport, length: number): string[] =>
  status === 'failed' || status === 'unreachable'
    ? [...(text ? [cut(text, length)] : []), ...(message ? [`message: ${message}`] : [])]
    : [];

const briefLines = (property: PropertyReport, columns: number): string[] => [
  ...claimLines(property, columns - 2),
  ...causeLines(property.causes?.filter(isStatement) ?? [], 1, columns - 2).slice(1),
  ...(property.trace ? [`trace: ${property.trace}`] : []),
  ...(property.suggestions ?? []).map(suggestionText),
];

/** The nearest statements, every value that the design leaves open, and the free inputs. */
function causeLines(causes: readonly CauseReport[], count: number, columns: number): string[] {
  const statements = new Set(causes.filter(isStatement).slice(0, count));
  const inputs = causes.filter(({ kind }) => kind === 'input');
  const shown = causes.filter((cause) => statements.has(cause) || !(isStatement(cause) || inputs.includes(cause)));
  const places = aligned(
    shown.map(({ step, location }) => [`step ${step}`, `${basename(location.file)}:${location.line}`, '.']),
  );
  const room = Math.max(LONGEST_SOURCE, columns / 2);
  const width = [...statements].reduce((widest, { source }) => Math.max(widest, cut(source, room).length), 0);
  const lines = shown.map(
    (cause, index) =>
      places[index].slice(0, -1) +
      (isStatement(cause) ? `${cut(cause.source, room).padEnd(width)}  ` : '') +
      effectOf(cause),
  );
  const free = inputs.map(({ signal, value, step }) => `${signal} = ${value} in step ${step}`);
  const all = [...lines, ...(free.length > 0 ? wrapped('free inputs', free, columns - 2) : [])];
  return all.length === 0 ? [] : ['causes, nearest first:', ...all.map((line) => `  ${line}`)];
}

/** Drops the earliest steps until the table fits, and never cuts a value. With `folds`, equal steps share a column. */
function tableLines(
  { firstStep, rows }: TraceTable,
  loop: number | undefined,
  columns: number,
  folds = false,
): string[] {
  if (rows.length === 0) return [];
  const last = rows[0].values.length - 1;
  const isIdle = (index: number): boolean =>
    folds &&
    index < last - 1 &&
    firstStep + index + 1 !== loop &&
    rows.every(({ values }) => values[index] === values[index + 1]);
  const ends = [...rows[0].values.keys()].filter((index) => !isIdle(index));
  const headings = ends.map((end, place) => {
    const start = (ends[place - 1] ?? -1) + 1;
    return start < end ? `${firstStep + start}-${firstStep + end}` : String(firstStep + end);
  });
  const grid = [
    ['step', ...headings],
    ...(loop === undefined ? [] : [['(loop)', ...ends.map((end) => (firstStep + end >= loop ? '*' : ''))]]),
    ...rows.map(({ name, values }) => [name, ...ends.map((end) => values[end] ?? '-')]),
  ];
  for (let dropped = 0; ; dropped++) {
    const lines = aligned(grid.map(([name, ...values]) => [name, ...values.slice(dropped)]));
    if (dropped >= ends.length - 1 || lines.every((line) => line.length <= columns)) return lines;
  }
}

export function programText(lines: readonly ProgramLine[], count = MAX_PROGRAM_LINES): string[] {
  const rows = lines
    .slice(-count)
    .map(({ cycle, file, line, source, thread = '', values, times, idle_from: from }) => [
      from === undefined ? String(cycle) : `${from}-${cycle}`,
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

export function durationText({ seconds, stopped }: Report): string {
  const ending = stopped ? ` (${stopped === 'timeout' ? 'timed out' : 'interrupted'})` : '';
  return `in ${seconds.toFixed(2)} s${ending}`;
}

export const summary = (report: Report): string => `${tally(report.properties)} ${durationText(report)}`;
