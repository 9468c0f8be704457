// The check of one task: from its script to its status and its traces.
import { join } from 'node:path';
import { Rejection } from '../../certify/rejection.js';
import type { Model } from '../../ir/model.js';
import type { Report } from '../../report/report.js';
import { printable } from '../../report/terminal.js';
import { InputError, orRefusal, type Diagnostic } from '../../source/diagnostics.js';
import type { Run } from '../check/run.js';
import { decide, undecided } from './decide.js';
import { engineLog } from './engine-log.js';
import type { Text } from './script/lines.js';
import type { SbyStatus, Settings } from './settings.js';
import type { Origins } from './source-files.js';
import { propertiesOf, readDesign } from './task-model.js';
import { ENGINE_FOLDER, Traces } from './traces.js';
import type { WorkFolder } from './work-folder.js';

export interface Outcome {
  readonly status: SbyStatus;
  readonly report?: Report;
  readonly remarks?: readonly string[];
}

export interface TaskCheck {
  readonly script: readonly Text[];
  /** Where to report what the script lacks. */
  readonly end: Text;
  readonly settings: Settings;
  readonly expected: readonly SbyStatus[];
  readonly folder: WorkFolder;
  readonly origins: Origins;
  readonly run: Run;
  readonly log: (message: string) => void;
}

export async function checkTask(task: TaskCheck): Promise<Outcome> {
  const { script, end, settings, folder, origins, run, log } = task;
  const { mode } = settings;
  const read = run.guard(() =>
    readDesign(script, end, settings, join(folder.path, 'src'), (each) => run.diagnose(origins.diagnostic(each))),
  );
  if (!read) return { status: undecided(run) };
  if (!settings.canFail && mode !== 'prep') return { status: 'UNKNOWN', remarks: ["the only engine is 'none'"] };

  const located = <Each extends { location?: Diagnostic['position'] }>(all: readonly Each[]): Each[] =>
    all.map((each) => ({ ...each, location: origins.position(each.location) }));
  const design = {
    ...read.model,
    properties: located(read.model.properties),
    assumptions: located(read.model.assumptions),
  };
  const model = { ...design, properties: propertiesOf(design, mode) };
  log(`engine_0: rtlprove, mode ${mode}, ${model.properties.length} of ${design.properties.length} properties`);
  if (settings.needsAssertion && model.properties.length === 0)
    return { status: 'ERROR', remarks: ['the design has no assertion, and an engine that is listed needs one'] };
  const outcome = await decideWithTraces(task, design, model, new Traces(folder, settings, run, read.hierarchy));

  const lines =
    mode === 'prep' ? [] : engineLog(outcome.status, outcome.report.properties, settings, folder.path, read.hierarchy);
  for (const line of lines) log(`engine_0: ${line}`);
  for (const name of mode === 'prove' ? ['logfile.txt', 'logfile_basecase.txt'] : ['logfile.txt']) {
    const error = orRefusal(() =>
      folder.write(join(ENGINE_FOLDER, name), lines.map((line) => `${printable(line)}\n`).join('')),
    );
    if (error instanceof InputError) run.warn(error.diagnostics[0].message);
  }
  return outcome;
}

/** `model` is `design` with only the properties of the task's mode. */
async function decideWithTraces(
  { settings, expected, folder, run }: TaskCheck,
  design: Model,
  model: Model,
  traces: Traces,
): Promise<Required<Outcome>> {
  const { status, checked, reason, failedStep } = await decide(model, settings, expected, run);
  const { report, findings } = checked;
  for (const path of new Set(report.properties.flatMap(({ certificate }) => certificate ?? []))) folder.adopt(path);
  const remarks = reason ? [reason] : [];
  const outcome = (result: SbyStatus): Required<Outcome> => ({ status: result, report, remarks });
  const goesOn = await traces.append(model, findings);
  try {
    await traces.rename(model, findings);
    const path = failedStep && (await traces.write('trace_induct', failedStep.model, failedStep.trace, 'induction'));
    if (path) remarks.push(`counterexample trace [induction]: ${path}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    run.warn(error.diagnostics[0].message);
  }
  if (settings.mode !== 'cover') return outcome(status);

  if (goesOn === false) remarks.push('the assumptions allow no steps to be appended to a cover');
  try {
    const failures = settings.coverAssert
      ? await traces.failuresOnTheWay(model, propertiesOf(design, 'bmc'), findings)
      : [];
    report.properties.push(...(failures ?? []));
    if (failures?.length || goesOn === false) return outcome('FAIL');
    return outcome(status === 'PASS' && !(failures && goesOn) ? undecided(run) : status);
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    report.faults.push(`a trace on which an assertion fails was rejected: ${error.message}`);
    remarks.push(`internal error: ${report.faults.at(-1)}`);
    return outcome('ERROR');
  }
}
