import { createColors } from 'picocolors';
import { junitText } from './junit.js';
import { EXIT, isSuccess, type Report } from './report.js';
import { aligned, printable } from './terminal.js';
import { describeVerdict, tally } from './verdict-lines.js';

/** A task is `lost` when every attempt died without a result, and `waiting` when the batch was interrupted first. */
export type TaskStatus = 'passed' | 'failed' | 'undecided' | 'refused' | 'fault' | 'lost' | 'waiting';

export interface TaskReport {
  name: string;
  arguments: readonly string[];
  status: TaskStatus;
  exit: number;
  seconds: number;
  /** In this run; zero where an earlier run's result still stands. */
  attempts: number;
  log: string;
  report?: Report;
  /** The jobs into which the task was split. Their reports are merged in `report`. */
  shards?: TaskReport[];
}

export interface BatchReport {
  schema: 1;
  seconds: number;
  exit: number;
  stopped?: 'interrupt';
  tasks: TaskReport[];
}

/** The gravest first. */
const OUTCOMES = [
  { status: 'fault', exit: EXIT.fault, color: 'red' },
  { status: 'lost', exit: EXIT.fault, color: 'red' },
  { status: 'refused', exit: EXIT.badInput, color: 'red' },
  { status: 'failed', exit: EXIT.failed, color: 'red' },
  { status: 'undecided', exit: EXIT.undecided, color: 'yellow' },
  { status: 'waiting', exit: EXIT.undecided, color: 'yellow' },
  { status: 'passed', exit: EXIT.passed, color: 'green' },
] as const;

export const statusOfExit = (code: number): TaskStatus => OUTCOMES.find(({ exit }) => exit === code)?.status ?? 'fault';

export const exitOf = (statuses: readonly TaskStatus[]): number =>
  OUTCOMES.find(({ status }) => statuses.includes(status))?.exit ?? EXIT.undecided;

export function batchText({ tasks, seconds, stopped }: BatchReport, color: boolean): string {
  const colors = createColors(color);
  const rows = tasks.map(({ status, name, report, attempts, seconds: time }) => [
    status,
    name,
    report ? tally(report.properties) : '',
    `${time.toFixed(2)} s`,
    attempts > 1 ? `${attempts} attempts` : attempts === 0 && status !== 'waiting' ? 'unchanged' : '',
  ]);
  const paint = (cell: string, row: number, column: number): string =>
    column === 0 ? colors[OUTCOMES.find(({ status }) => status === tasks[row].status)!.color](cell) : cell;
  const details = tasks
    .filter(({ status }) => status !== 'passed' && status !== 'waiting')
    .flatMap(({ name, report, log }) => {
      const open = report?.properties.filter((each) => !isSuccess(each, report.bound)) ?? [];
      const lines = aligned(open.map((each) => [each.status, each.name, describeVerdict(each), each.trace ?? '']));
      return ['', colors.bold(name), ...[...lines, `log: ${log}`].map((line) => `  ${printable(line)}`)];
    });
  const counts = OUTCOMES.toReversed().flatMap(({ status }) => {
    const count = tasks.filter((task) => task.status === status).length;
    return count > 0 ? `${count} ${status}` : [];
  });
  const ending = stopped ? ' (interrupted; run it again to resume)' : '';
  return [
    ...aligned(rows, paint),
    ...details,
    '',
    `Tasks: ${counts.join(', ')} in ${seconds.toFixed(2)} s${ending}\n`,
  ].join('\n');
}

export function batchJunitText({ tasks, seconds }: BatchReport): string {
  const suites = tasks.map(({ name, report, exit, status, log }) =>
    report ? { name, report } : { name, outcome: { exit, message: `${status}; see ${log}` } },
  );
  return junitText(suites, seconds);
}
