// The clock domains as a sequence chart: a line for each, and an arrow for each crossing, in the colour of its verdict.
import { counted } from '../../source/wording.js';
import { escaped } from '../markup.js';
import type { Report } from '../report.js';
import { crossingRows } from '../terminal.js';

const COLUMN = 260;
const ROW = 34;
const HEAD = 56;

/** `linkTo` gives the address of a property's section. */
export function domainsHtml({ domains = [], crossings = [] }: Report, linkTo: (property: string) => string): string {
  const names = [...new Set([...domains.map(({ name }) => name), ...crossings.flatMap(({ from, to }) => [from, to])])];
  const xOf = (name: string): number => COLUMN * (names.indexOf(name) + 0.5);
  const [width, height] = [COLUMN * names.length, HEAD + ROW * (crossings.length + 0.5)];
  const text = (x: number, y: number, content: string): string => `<text x="${x}" y="${y}">${escaped(content)}</text>`;
  const lines = names.map((name) => {
    const [x, domain] = [xOf(name), domains.find((each) => each.name === name)];
    const box = `<rect x="${x - 90}" y="2" width="180" height="40" rx="6"/><path d="M${x} 42V${height}"/>`;
    return `<g class="domain">${box}${text(x, 19, name)}${text(x, 35, domain ? counted(domain.registers, 'register') : '')}</g>`;
  });
  const arrows = crossings.map(({ from, to, sources, scheme, status, property }, index) => {
    const [start, end, y] = [xOf(from), xOf(to), HEAD + ROW * (index + 0.7)];
    const back = 8 * Math.sign(start - end);
    const label = text((start + end) / 2, y - 6, `${sources[0].split('.').at(-1)}: ${scheme}`);
    return `<a class="crossing ${status}" href="${linkTo(property)}"><title>${escaped(`${sources.join(', ')}: ${status}`)}</title><path d="M${start} ${y}H${end}l${back} -4m0 8L${end} ${y}"/>${label}</a>`;
  });
  return `<h2>Clock domains</h2><svg class="domains" role="img" aria-label="Clock domains" width="${width}" height="${height}">${[...lines, ...arrows].join('')}</svg>${tableHtml(crossingRows(crossings))}`;
}

/** The first row is the heading. */
export function tableHtml(rows: readonly (readonly string[])[]): string {
  const row = (cells: readonly string[], index: number): string =>
    cells.map((cell) => (index === 0 ? `<th>${escaped(cell)}</th>` : `<td>${escaped(cell)}</td>`)).join('');
  return `<table class="plain">${rows.map((cells, index) => `<tr>${row(cells, index)}</tr>`).join('')}</table>`;
}
