// The report of `coverage`, exactly as `--json` prints it and the library returns it.
import { groupBy } from '../../base/maps.js';
import type { SourcePosition } from '../../source/diagnostics.js';
import type { Report } from '../report.js';

export const STATEMENT_STATUSES = ['checked', 'unchecked', 'dead', 'undecided'] as const;
export type StatementStatus = (typeof STATEMENT_STATUSES)[number];

export interface StatementReport {
  location: SourcePosition;
  instance: string;
  kind: 'assignment' | 'branch';
  status: StatementStatus;
  /** Of a checked statement: an assertion that fails once its value is arbitrary, and a step in which it does. */
  by?: string;
  depth?: number;
}

/** How many statements have each status. */
export type Tally = { name: string } & Record<StatementStatus, number>;

export interface CoverageReport extends Report {
  /** By file, line and column. */
  statements: StatementReport[];
  files: Tally[];
  instances: Tally[];
}

export function tallyOf(name: string, statements: readonly StatementReport[]): Tally {
  const tally = { name, checked: 0, unchecked: 0, dead: 0, undecided: 0 };
  for (const { status } of statements) tally[status]++;
  return tally;
}

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

export function withStatements(report: Report, unsorted: readonly StatementReport[]): CoverageReport {
  const statements = unsorted.toSorted(
    ({ location: a }, { location: b }) => compare(a.file, b.file) || a.line - b.line || a.column - b.column,
  );
  const tallies = (nameOf: (statement: StatementReport) => string): Tally[] =>
    [...groupBy(statements, nameOf)].sort(([a], [b]) => compare(a, b)).map(([name, own]) => tallyOf(name, own));
  return {
    ...report,
    statements,
    files: tallies(({ location }) => location.file),
    instances: tallies(({ instance }) => instance),
  };
}

/** The share of checked statements among those that are not dead. It reads 100% only if that is all of them. */
export function checkedShare({ checked, unchecked, undecided }: Tally): string {
  const live = checked + unchecked + undecided;
  return live === 0 ? '-' : `${Math.floor((100 * checked) / live)}%`;
}

/** What a line with several statements, or with one in several instances, is shown as: the worst of the live ones. */
export const statusOfLine = (statements: readonly StatementReport[]): StatementStatus =>
  (['unchecked', 'undecided', 'checked'] as const).find((status) =>
    statements.some((each) => each.status === status),
  ) ?? 'dead';

export const byFileAndLine = (statements: readonly StatementReport[]): [string, Map<number, StatementReport[]>][] =>
  [...groupBy(statements, ({ location }) => location.file)].map(([file, own]) => [
    file,
    groupBy(own, ({ location }) => location.line),
  ]);
