// One task as several jobs, each of which checks a part of its properties, and their reports as one.
import { groupBy } from '../../base/maps.js';
import { exitOf, statusOfExit, type TaskReport } from '../../report/batch-report.js';
import { EXIT, urgencyOf, type Report } from '../../report/report.js';
import { OTHER_SHARD } from '../check/select.js';
import type { BatchTask } from './task-file.js';

/** A task that picks its own shard, or names a file that all its shards would write, runs whole. */
const KEEPS_WHOLE = /^--(shard|html|junit|sarif|witness|witness-circuit)(=|$)/;

/** No task of a file can have the name of a shard. */
export function shardsOf(task: BatchTask, count: number): BatchTask[] {
  const [command, ...words] = task.arguments;
  if (count === 1 || command !== 'check' || task.expansion.some((word) => KEEPS_WHOLE.test(word))) return [task];
  return Array.from({ length: count }, (_, index) => {
    const flag = `--shard=${index + 1}/${count}`;
    return {
      name: `${task.name}@${index + 1}`,
      arguments: [command, flag, ...words],
      expansion: [...task.expansion, flag],
    };
  });
}

/** `readSameFiles` is false where a source changed between the shards, whose verdicts are then of no one design. */
export function mergeShards(task: BatchTask, shards: readonly TaskReport[], readSameFiles: boolean): TaskReport {
  if (shards.length === 1) return shards[0];
  // With more shards than properties, some have nothing to say.
  const isIdle = ({ report }: TaskReport): boolean =>
    report?.properties.length === 0 && report.left_out.some(({ reason }) => reason === OTHER_SHARD);
  const statuses = shards.filter((shard) => !isIdle(shard)).map(({ status }) => status);
  if (!readSameFiles) statuses.push('undecided');
  const exit = exitOf(statuses);
  const gravest = shards.find((shard) => shard.exit === exit && !isIdle(shard));
  const reports = shards.flatMap((shard) => (isIdle(shard) ? [] : (shard.report ?? [])));
  const report = reports.length > 0 ? mergeReports(reports, exit) : undefined;
  if (!readSameFiles) report?.warnings.push('a source file changed while the shards ran');
  return {
    name: task.name,
    arguments: task.arguments,
    status: gravest?.status ?? statusOfExit(EXIT.undecided),
    exit,
    seconds: Math.max(...shards.map(({ seconds }) => seconds)),
    attempts: Math.max(...shards.map(({ attempts }) => attempts)),
    log: (gravest ?? shards[0]).log,
    report,
    shards: shards.map((shard) => ({ ...shard, report: undefined })),
  };
}

function mergeReports(reports: readonly Report[], exit: number): Report {
  const [first] = reports;
  // Every shard checks the premises. The worst that any says of one counts.
  const versions = groupBy(
    reports.flatMap((report) => report.properties),
    ({ name }) => name,
  );
  const properties = [...versions.values()].map(
    (each) => each.sort((a, b) => urgencyOf(a, first.bound) - urgencyOf(b, first.bound))[0],
  );
  return {
    ...first,
    exit,
    seconds: Math.max(...reports.map(({ seconds }) => seconds)),
    stopped: reports.find(({ stopped }) => stopped)?.stopped,
    empty: reports.find(({ empty }) => empty)?.empty,
    properties,
    left_out: first.left_out.filter(({ name, reason }) => reason !== OTHER_SHARD || !versions.has(name)),
    warnings: [...new Set(reports.flatMap(({ warnings }) => warnings))],
    faults: reports.flatMap(({ faults }) => faults),
  };
}
