import { basename } from 'node:path';
import { isSuccess } from '../report.js';
import { aligned, printable, summary, terminalText, type TerminalOptions } from '../terminal.js';
import { byFileAndLine, checkedShare, STATEMENT_STATUSES, tallyOf, type CoverageReport, type Tally } from './report.js';

/** The page and the JSON report have the rest. */
const MAX_LISTED_LINES = 30;
const MAX_LISTED_INSTANCES = 40;

export const TALLY_HEADINGS = [...STATEMENT_STATUSES, 'share'];
export const tallyCells = (tally: Tally): string[] => [
  ...STATEMENT_STATUSES.map((status) => String(tally[status])),
  checkedShare(tally),
];

export function coverageSummary({ statements }: CoverageReport): string {
  const total = tallyOf('', statements);
  return `${statements.length} statements: ${STATEMENT_STATUSES.map((status) => `${total[status]} ${status}`).join(', ')}`;
}

export function coverageText(report: CoverageReport, options: TerminalOptions): string {
  const abridged = (lines: readonly string[], limit: number): string[] =>
    lines.length > limit ? [...lines.slice(0, limit), `... and ${lines.length - limit} more`] : [...lines];
  const table = (heading: string, tallies: readonly Tally[]): string[] => {
    const rows = tallies.map((tally) => [...tallyCells(tally), printable(tally.name)]);
    return rows.length === 0
      ? []
      : [...abridged(aligned([[...TALLY_HEADINGS, heading], ...rows]), MAX_LISTED_INSTANCES + 1), ''];
  };
  const listed = (['unchecked', 'undecided', 'dead'] as const).flatMap((status) => {
    const rows = byFileAndLine(report.statements.filter((each) => each.status === status)).flatMap(([file, lines]) =>
      [...lines].map(([line, own]) => {
        const [first, ...others] = new Set(own.map(({ instance }) => instance));
        const kinds = [...new Set(own.map(({ kind }) => kind))].join(', ');
        return [
          status,
          `${basename(file)}:${line}`,
          kinds,
          others.length > 0 ? `${first} and ${others.length} more` : first,
        ].map(printable);
      }),
    );
    return rows.length === 0 ? [] : [...abridged(aligned(rows), MAX_LISTED_LINES), ''];
  });
  const passes = report.properties.length > 0 && report.properties.every((each) => isSuccess(each, report.bound));
  const verdicts = passes && !report.empty ? summary(report) : terminalText(report, options).trimEnd();
  return [
    verdicts,
    '',
    ...listed,
    ...table('file', report.files),
    ...table('instance', report.instances),
    coverageSummary(report),
    '',
  ].join('\n');
}
