// The log of a task's engine, in the words of `yosys-smtbmc`, since scripts search for them.
import { relative } from 'node:path';
import type { PropertyReport } from '../../report/report.js';
import type { SbyStatus, Settings } from './settings.js';
import { clockText } from './summary.js';
import type { Hierarchy } from './witness.js';

const ENDINGS: Partial<Record<SbyStatus, string>> = { PASS: 'passed', FAIL: 'failed' };

/** The paths of traces count from `directory`. */
export function engineLog(
  status: SbyStatus,
  properties: readonly PropertyReport[],
  { mode }: Settings,
  directory: string,
  hierarchy: Hierarchy,
): string[] {
  const placed = ({ name, location }: PropertyReport): string => {
    const path = name.split('.');
    const instances = hierarchy(path);
    const label = instances.pop()!;
    const scope = [path[0], ...instances].join('.');
    if (!location || !/(^|\.)(assert|assume|cover)_\d+(#\d+)?$/.test(label)) return `${scope}: ${label}`;
    const point = `${location.line}.${location.column}`;
    return `${scope}: ${location.file}:${point}-${point} (${label})`;
  };
  const linesOf = (property: PropertyReport): string[] => {
    const { kind, status: verdict, depth, trace, testbench } = property;
    const written = (what: string, path?: string): string[] =>
      path ? [`Writing trace to ${what}: ${relative(directory, path)}`] : [];
    const files = [
      ...written('VCD file', trace),
      ...written('Verilog testbench', testbench),
      ...written('Yosys witness file', trace?.replace(/vcd$/, 'yw')),
    ];
    if (verdict === 'covered') return [`Reached cover statement in step ${depth} at ${placed(property)}`, ...files];
    if (kind === 'cover') return status === 'FAIL' ? [`Unreached cover statement at ${placed(property)}`] : [];
    if (verdict !== 'failed') return [];
    const heading = mode === 'cover' ? [] : [`Checking assertions in step ${depth}..`, 'BMC failed!'];
    return [...heading, `Assert failed in ${placed(property)}`, ...files];
  };
  const stamped = (seconds: number, line: string): string => `## ${clockText(seconds).padStart(9)}  ${line}`;
  // Of the assertions that one trace breaks, the one that has its files comes last.
  const ordered = properties.toSorted(
    (left, right) => (left.depth ?? 0) - (right.depth ?? 0) || Number(!!left.trace) - Number(!!right.trace),
  );
  const end = properties.reduce((most, { seconds }) => Math.max(most, seconds), 0);
  return [
    ...ordered.flatMap((property) => linesOf(property).map((line) => stamped(property.seconds, line))),
    ...(ENDINGS[status] ? [stamped(end, `Status: ${ENDINGS[status]}`)] : []),
  ];
}
