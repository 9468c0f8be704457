// One page that needs no other file: the verdicts, and for each its source and its evidence.
import { basename } from 'node:path';
import { readFileSync } from 'node:fs';
import { builtFile } from '../../source/built-file.js';
import type { SourcePosition } from '../../source/diagnostics.js';
import { effectOf } from '../causes.js';
import { escaped } from '../markup.js';
import { urgencyOf, type PropertyReport, type Report, type CauseReport } from '../report.js';
import { leftOutText, openText, originText, partingText, premisesOf, programText, summary } from '../terminal.js';
import { describeVerdict } from '../verdict-lines.js';
import { domainsHtml, tableHtml } from './domains.js';
import type { PageDriver } from './page-data.js';
import { LONGEST_LINE, PageSources } from './page-sources.js';
import type { PageWaveform } from './page-trace.js';
import { badge, treeHtml } from './tree.js';

const CONTEXT_LINES = 6;

/** All waveforms together stay near this size, so that a browser still opens the page. */
const MAX_WAVEFORM_CHARACTERS = 30e6;

export interface PageContent {
  readonly waveforms: ReadonlyMap<PropertyReport, PageWaveform>;
  linesOf(file: string): readonly string[] | undefined;
}

const tag = (name: string, className: string, text: string): string =>
  `<${name}${className && ` class="${className}"`}>${escaped(text)}</${name}>`;

const list = (name: 'ul' | 'ol', items: readonly string[]): string =>
  `<${name}>${items.map((item) => tag('li', '', item)).join('')}</${name}>`;

export function htmlText(report: Report, content: PageContent): string {
  const urgency = (each: PropertyReport): number => urgencyOf(each, report.bound);
  const properties = report.properties.toSorted((left, right) => urgency(left) - urgency(right));
  const [script, style] = ['viewer.js', 'viewer.css'].map((name) => readFileSync(builtFile(name), 'utf8'));
  const notices = Object.entries({
    Faults: report.faults,
    Warnings: report.warnings,
    ...premisesOf(report),
    'Left out': report.left_out.map(leftOutText),
  })
    .filter(([, items]) => items.length > 0)
    .map(
      ([heading, items]) =>
        `<details${heading === 'Faults' ? ' open' : ''}>${tag('summary', '', `${heading} (${items.length})`)}${list('ul', items)}</details>`,
    );
  const links = [treeHtml(properties)];
  const sources = new PageSources(content.linesOf);
  const sections = properties.map(
    (each, index) => `<section id="property${index}">${section(each, content, sources)}</section>`,
  );
  if (report.crossings?.length) {
    const linkTo = (property: string): string => `#property${properties.findIndex(({ name }) => name === property)}`;
    links.unshift(`<a href="#domains">${tag('span', 'name', 'Clock domains')}</a>`);
    sections.unshift(`<section id="domains">${domainsHtml(report, linkTo)}</section>`);
  }
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${tag('title', '', `rtlprove: ${report.top}`)}
<style>${style}</style>
</head>
<body>
<header>${tag('h1', '', report.top)}${tag('p', '', summary(report))}${notices.join('')}</header>
<nav aria-label="Properties">
${links.join('\n')}
</nav>
<main>
${sections.join('\n')}
</main>
<script type="application/json" id="sources">${jsonOf(sources.all)}</script>
<script>${script}</script>
</body>
</html>
`;
}

const jsonOf = (data: unknown): string => JSON.stringify(data).replaceAll('<', '\\u003c');

function section(property: PropertyReport, content: PageContent, sources: PageSources): string {
  const {
    name,
    engine,
    seconds,
    location,
    invariant,
    refinements,
    stats,
    empty,
    runs,
    message,
    text,
    parting,
    causes = [],
    program = [],
    origins = [],
  } = property;
  const facts = [
    property.status === 'proved' ? '' : message,
    describeVerdict(property),
    engine && `by ${engine}`,
    `${seconds.toFixed(2)} s`,
    empty,
  ];
  const files = [property.trace, property.testbench, property.certificate].filter((file) => file !== undefined);
  const figures = Object.entries(stats ?? {}).map(([figure, value]) => `${figure} ${value}`);
  const part = (heading: string, html: string | false | undefined): string =>
    html ? `<h3>${heading}</h3>${html}` : '';
  return [
    `<h2>${badge(property)} ${escaped(name)}</h2>`,
    tag('p', 'facts', facts.filter(Boolean).join(' · ')),
    text ? tag('pre', 'claim', text) : '',
    parting ? tag('p', '', partingText(parting)) : '',
    part('Values that the design leaves open', origins.length > 0 && list('ul', origins.map(originText))),
    part(
      'Two runs',
      runs &&
        tableHtml([
          ['step', ...runs.rows[0].values.map((_, step) => String(runs.firstStep + step))],
          ...runs.rows.map((row) => [row.name, ...row.values.map(String)]),
        ]),
    ),
    part('Waveform', viewer(property, content, sources)),
    part('Causes, nearest first', causes.length > 0 && causesHtml(causes, sources)),
    part(
      'The lines of the model that ran',
      program.length > 0 && tag('pre', '', programText(program, Infinity).join('\n')),
    ),
    part('Why it is open', property.cone && tag('pre', '', openText(property))),
    part('Invariant', invariant && tag('pre', 'invariant', invariant)),
    part('How its predicates were found', refinements && refinements.length > 0 && list('ol', refinements)),
    part('Source', location && source(location, content.linesOf(location.file) ?? [])),
    part('Files', files.length > 0 && list('ul', files)),
    part('Figures', figures.length > 0 && tag('p', '', figures.join(', '))),
  ].join('');
}

/** A click on a row shows its step in the waveform, and its statement below that. */
function causesHtml(causes: readonly CauseReport[], sources: PageSources): string {
  const rows = causes.map((cause) => {
    const { location, step, signal } = cause;
    const driver: PageDriver = { file: sources.add(location), line: location.line, step, effect: effectOf(cause) };
    const cells = [`step ${step}`, `${basename(location.file)}:${location.line}`, cause.source, driver.effect];
    const data = `data-driver="${escaped(JSON.stringify(driver))}" data-signal="${escaped(signal)}"`;
    return `<tr tabindex="0" ${data}>${cells.map((cell) => tag('td', '', cell)).join('')}</tr>`;
  });
  return `<table class="plain causes">${rows.join('')}</table>`;
}

function viewer(property: PropertyReport, { waveforms }: PageContent, sources: PageSources): string | undefined {
  const waveform = waveforms.get(property);
  if (!waveform) return undefined;
  const trace = waveform.data(MAX_WAVEFORM_CHARACTERS / waveforms.size, sources);
  const omitted = waveform.waves.length - trace.waves.length;
  const json = jsonOf(trace);
  const partial = property.partial_trace
    ? tag('p', 'facts', 'These are the signals near the property. Check it alone, with --property, to see all.')
    : '';
  const note = omitted > 0 ? tag('p', 'facts', `${omitted} further signals are only in the VCD file.`) : '';
  return `<div class="viewer"><script type="application/json">${json}</script></div>${note}${partial}`;
}

function source({ file, line }: SourcePosition, lines: readonly string[]): string {
  const first = Math.max(1, line - CONTEXT_LINES);
  const excerpt = lines.slice(first - 1, line + CONTEXT_LINES).map((text, index) => {
    const name = first + index === line ? 'mark' : 'span';
    return `<${name} data-line="${first + index}">${escaped(text.slice(0, LONGEST_LINE))}\n</${name}>`;
  });
  return `${tag('p', 'facts', `${file}:${line}`)}${excerpt.length > 0 ? `<pre class="source">${excerpt.join('')}</pre>` : ''}`;
}
