// The report for a terminal: the findings, and little else.
import { createColors } from 'picocolors';
import { groupBy } from '../../base/maps.js';
import { isFailure, isSuccess } from '../../report/report.js';
import {
  aligned,
  crossingRows,
  detailText,
  durationText,
  printable,
  type TerminalOptions,
} from '../../report/terminal.js';
import { positionText } from '../../source/diagnostics.js';
import { counted } from '../../source/wording.js';
import { CHECK_NAMES } from './common/catalogue.js';
import type { AutocheckReport, CheckReport } from './options.js';

/** Past this many, the tables are left to the JSON and HTML reports. */
const MAX_TABLES = 5;

const placeOf = ({ location }: CheckReport): string => positionText(location!);

export function autocheckText(report: AutocheckReport, { color, stats }: TerminalOptions): string {
  const { properties, waived, bound, assumptions, cuts, blackboxes } = report;
  const colors = createColors(color);
  const groups = groupBy(
    properties.filter(isFailure).toSorted((left, right) => Number('cause' in left) - Number('cause' in right)),
    ({ name, cause = name }) => cause,
  );
  const findings = [...groups.values()].flatMap(([first, ...others], index) => {
    const { name, severity, depth, trace, output } = first;
    const message = output ? first.message!.replace(/an output$/, () => `the output '${output}'`) : first.message;
    const label = colors[severity === 'error' ? 'red' : 'yellow'](`${severity}:`);
    const more = others.length > 0 ? `, and ${others.length} more` : '';
    const alike =
      others.length > 0
        ? [
            `also: ${others.map((each) => `${each.name.slice(report.top.length + 1)} (line ${each.location!.line})`).join(', ')}`,
          ]
        : [];
    const step = severity === 'error' ? ` in step ${depth}` : '';
    const details =
      index < MAX_TABLES ? detailText({ ...first, message: undefined }).split('\n') : [trace ? `trace: ${trace}` : ''];
    return [
      `${printable(placeOf(first))}: ${label} ${printable(message!)}${step} ${colors.dim(printable(`[${name}${more}]`))}`,
      ...[...alike, ...details].filter((line) => line !== '').map((line) => `  ${printable(line)}`),
    ];
  });

  const open = properties.filter((each) => !isFailure(each) && !isSuccess(each, bound));
  const perCheck = (all: readonly CheckReport[]): string =>
    CHECK_NAMES.flatMap((name) => {
      const { length } = all.filter(({ check }) => check === name);
      return length > 0 ? `${length} ${name}` : [];
    }).join(', ');
  const count = (severity: string): number =>
    properties.filter((each) => isFailure(each) && each.severity === severity).length;
  const totals = [
    groups.size > 0 ? `${counted(count('error'), 'error')} and ${counted(count('warning'), 'warning')}` : 'No findings',
    ` from ${counted(properties.length, 'check')}`,
    waived.length > 0 ? `, besides ${waived.length} waived,` : '',
    ` ${durationText(report)}`,
  ];
  const lists = {
    Assumptions: assumptions
      .map(({ name }) => name)
      .filter((name) => name !== '--reset')
      .join(', '),
    Cuts: cuts.join(', '),
    'Black boxes': blackboxes.join(', '),
    Checked: stats ? perCheck(properties) : '',
    Undecided: stats ? open.map(({ name }) => name).join(', ') : perCheck(open),
  };
  const remarks = Object.entries(lists).flatMap(([heading, list]) => (list ? printable(`${heading}: ${list}`) : []));
  const crossings = report.crossings?.length ? [...aligned(crossingRows(report.crossings)).map(printable), ''] : [];
  return [...findings, ...(findings.length > 0 ? [''] : []), ...crossings, ...remarks, totals.join(''), ''].join('\n');
}
