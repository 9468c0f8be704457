import type { PropertyReport, Report } from '../../report/report.js';
import type { SbyStatus } from './settings.js';

function placed({ name, location }: PropertyReport): string {
  return location ? `${name} at ${location.file}:${location.line}.${location.column}` : name;
}

function linesOf(property: PropertyReport, status: SbyStatus): string[] {
  const { kind, depth, loop, trace } = property;
  const step = `step ${depth}${loop === undefined ? '' : `, looping from step ${loop}`}`;
  const traced = (what: string): string[] => (trace ? [`${what} trace: ${trace}`] : []);
  switch (property.status) {
    case 'failed':
      return [...traced('counterexample'), `  failed assertion ${placed(property)} ${step}`];
    case 'covered':
      return [...traced('cover'), `  reached cover statement ${placed(property)} ${step}`];
    case 'proved':
      return [];
    case 'unreachable':
      return [`unreached cover statement ${placed(property)}: no run of any length reaches it`];
    default:
      if (kind === 'cover')
        return [`unreached cover statement ${placed(property)}${depth === undefined ? '' : ` up to ${step}`}`];
      return status === 'PASS' || status === 'FAIL'
        ? []
        : [`undecided assertion ${placed(property)}${depth === undefined ? '' : `, clean up to ${step}`}`];
  }
}

/** `H:MM:SS` */
export function clockText(seconds: number): string {
  const padded = (count: number): string => String(Math.floor(count) % 60).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${padded(seconds / 60)}:${padded(seconds)}`;
}

const elapsed = (what: string, seconds: number): string =>
  `Elapsed ${what} time [H:MM:SS (secs)]: ${clockText(seconds)} (${Math.floor(seconds)})`;

/** The lines of the summary, in the words of SymbiYosys, since scripts search for them. */
export function summaryOf(
  status: SbyStatus,
  seconds: { clock: number; process: number },
  report?: Report,
  remarks: readonly string[] = [],
): string[] {
  const properties = report?.properties ?? [];
  const counts = [...new Set(properties.map((each) => each.status))].map(
    (name) => `${properties.filter((each) => each.status === name).length} ${name}`,
  );
  const isAnswer = status === 'PASS' || status === 'FAIL';
  return [
    elapsed('clock', seconds.clock),
    elapsed('process', seconds.process),
    `engine_0 (rtlprove) ${isAnswer ? `returned ${status === 'PASS' ? 'pass' : status}` : 'did not return a status'}`,
    ...(counts.length > 0 ? [`properties: ${counts.join(', ')}`] : []),
    ...(report?.cuts.length ? [`cut points: ${report.cuts.join(', ')}`] : []),
    ...(report?.blackboxes.length ? [`black boxes: ${report.blackboxes.join(', ')}`] : []),
    ...properties
      .toSorted((left, right) => (left.depth ?? 0) - (right.depth ?? 0))
      .flatMap((each) => linesOf(each, status)),
    ...remarks,
  ];
}
