// One page that needs no other file and no script: the tallies, and each source file with the status of its lines.
import { escaped } from '../markup.js';
import { isSuccess } from '../report.js';
import { summary } from '../terminal.js';
import {
  byFileAndLine,
  STATEMENT_STATUSES,
  statusOfLine,
  tallyOf,
  type CoverageReport,
  type StatementReport,
  type Tally,
} from './report.js';
import { coverageSummary, TALLY_HEADINGS, tallyCells } from './text.js';

const STYLE = `
:root { color-scheme: light dark; --checked: #2e9e4f; --unchecked: #e0442e; --dead: #8a8a8a; --undecided: #d99a00; }
body { font: 15px system-ui, sans-serif; margin: 1.5em 2em; }
h2 { font-size: 1.1em; margin-top: 2em; overflow-wrap: anywhere; }
table { border-collapse: collapse; }
th { text-align: left; }
.tally td, .tally th { padding: 0.15em 1.2em 0.15em 0; }
.source { font: 13px ui-monospace, monospace; width: 100%; }
.source td { padding: 0 0.6em; vertical-align: top; white-space: pre; }
.source td:first-child { text-align: right; opacity: 0.6; user-select: none; }
.source td:last-child { width: 100%; white-space: pre-wrap; }
.source details div { white-space: pre; font-size: 12px; }
summary { cursor: pointer; }
${STATEMENT_STATUSES.map((status) => `tr.${status} { background: color-mix(in srgb, var(--${status}) 22%, transparent); }`).join('\n')}`;

const cells = (name: 'td' | 'th', contents: readonly string[]): string =>
  contents.map((content) => `<${name}>${content}</${name}>`).join('');

function tallyTable(
  heading: string,
  tallies: readonly Tally[],
  label: (name: string, index: number) => string,
): string {
  const rows = tallies.map(
    (tally, index) => `<tr>${cells('td', [label(tally.name, index), ...tallyCells(tally)])}</tr>`,
  );
  return `<h2>By ${heading}</h2><table class="tally"><tr>${cells('th', [heading, ...TALLY_HEADINGS])}</tr>${rows.join('\n')}</table>`;
}

function lineRow(number: number, source: string, statements: readonly StatementReport[] | undefined): string {
  if (!statements) return `<tr>${cells('td', [String(number), '', escaped(source)])}</tr>`;
  const tally = tallyOf('', statements);
  const counts = STATEMENT_STATUSES.flatMap((status) => (tally[status] > 0 ? `${tally[status]} ${status}` : []));
  const details = statements.map(({ status, kind, instance, by, depth }) => {
    const noticed = by === undefined ? '' : `\n  ${by} fails in step ${depth}`;
    return `<div>${escaped(`${status}: ${kind} in ${instance}${noticed}`)}</div>`;
  });
  const note = `<details><summary>${counts.join(', ')}</summary>${details.join('')}</details>`;
  return `<tr class="${statusOfLine(statements)}">${cells('td', [String(number), note, escaped(source)])}</tr>`;
}

export function coverageHtml(report: CoverageReport, linesOf: (file: string) => readonly string[] | undefined): string {
  const sources = byFileAndLine(report.statements).map(([file, lines], index) => {
    const text = linesOf(file);
    const numbers = text ? text.map((_, line) => line + 1) : [...lines.keys()];
    const rows = numbers.map((number) => lineRow(number, text?.[number - 1] ?? '', lines.get(number)));
    return `<h2 id="file${index}">${escaped(file)}</h2><table class="source">\n${rows.join('\n')}\n</table>`;
  });
  const idle = report.properties.filter(
    (each) => each.kind !== 'cover' && !isSuccess({ ...each, empty: undefined }, report.bound),
  );
  const title = escaped(`Coverage of ${report.top}`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
<p>${coverageSummary(report)}. Properties: ${escaped(summary(report))}.</p>
${idle.length > 0 ? `<p>These did not pass, so they check nothing: ${escaped(idle.map(({ name }) => name).join(', '))}</p>` : ''}
${tallyTable('file', report.files, (name, index) => `<a href="#file${index}">${escaped(name)}</a>`)}
${tallyTable('instance', report.instances, escaped)}
${sources.join('\n')}
</body>
</html>
`;
}
