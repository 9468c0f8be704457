// The traces of a task, under the names that SymbiYosys gives them.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { checkTrace } from '../../certify/trace-checker.js';
import { Simulator } from '../../simulate/simulator.js';
import { systemOf, type Model, type Property } from '../../ir/model.js';
import type { Trace } from '../../ir/trace.js';
import type { PropertyReport } from '../../report/report.js';
import { vcdText } from '../../report/vcd.js';
import { waveformOf } from '../../report/waveform.js';
import { readBytes } from '../../source/files.js';
import { inBackground } from '../../portfolio/background.js';
import type { Finding } from '../check/evidence.js';
import type { Run } from '../check/run.js';
import { continued } from './queries.js';
import type { Settings } from './settings.js';
import { witnessText, type Hierarchy } from './witness.js';
import type { WorkFolder } from './work-folder.js';

export const ENGINE_FOLDER = 'engine_0';

export class Traces {
  /** The traces with the steps that `append` asks for. */
  private readonly longer = new Map<Finding, Trace>();

  constructor(
    private readonly folder: WorkFolder,
    private readonly settings: Settings,
    private readonly run: Run,
    private readonly hierarchy: Hierarchy,
  ) {}

  /** Writes a witness and a waveform, and returns the path of the waveform. */
  async write(stem: string, model: Model, trace: Trace, title: string, loop?: number): Promise<string | undefined> {
    const { folder, settings, run } = this;
    const waveform = await inBackground(waveformOf(model, trace), run.isOvertimeOver);
    if (!waveform) return undefined;
    const path = join(ENGINE_FOLDER, stem);
    folder.write(`${path}.yw`, witnessText(model, waveform, this.hierarchy));
    if (!settings.writesTraces) return undefined;
    return folder.write(`${path}.vcd`, vcdText(waveform, model.clocks ?? [], title, { loop, asSmtbmc: true }));
  }

  /** Whether each trace can go on for the steps of `append`; undefined where that is not known. */
  async append(model: Model, findings: readonly Finding[]): Promise<boolean | undefined> {
    const { run, settings } = this;
    const { append, appendAssume } = settings;
    let result: boolean | undefined = true;
    for (const finding of append > 0 ? findings : []) {
      const { property, trace, entry } = finding;
      if (!trace || entry.loop !== undefined) continue;
      const after = (start: Trace): Promise<Trace | false | undefined> =>
        inBackground(continued(model, property.target, start, append), run.isOver);
      // Where this trace leads into a dead end, another of its length may not.
      const longer = appendAssume
        ? (await after(trace)) || (await after(trace.map(() => new Map())))
        : [...trace, ...Array.from({ length: append }, () => trace.at(-1)!)];
      if (longer) this.longer.set(finding, longer);
      else {
        run.warn(`no steps that meet the assumptions were found to append to the trace of ${property.name}`);
        if (result !== false) result = longer;
      }
    }
    return result;
  }

  /** Replaces the files that the check wrote for each finding, in the order of their lengths. */
  async rename(model: Model, findings: readonly Finding[]): Promise<void> {
    const { mode, keepGoing } = this.settings;
    const traced = findings
      .filter(({ entry }) => entry.trace)
      .sort((left, right) => left.entry.depth! - right.entry.depth!);
    for (const [index, finding] of traced.entries()) {
      const { entry, trace } = finding;
      const stem = `trace${mode === 'cover' || keepGoing || index > 0 ? index : ''}`;
      const { trace: waveform, testbench } = entry;
      rmSync(waveform!);
      entry.trace = undefined;
      if (testbench) {
        entry.testbench = this.folder.write(join(ENGINE_FOLDER, `${stem}_tb.v`), readBytes(testbench));
        rmSync(testbench);
      }
      entry.trace = await this.write(stem, model, this.longer.get(finding) ?? trace!, entry.name, entry.loop);
    }
  }

  /** `cover_assert`: the assertions that fail on the way to a cover; undefined where the search was cut short. */
  async failuresOnTheWay(
    model: Model,
    assertions: readonly Property[],
    findings: readonly Finding[],
  ): Promise<PropertyReport[] | undefined> {
    const { run, settings } = this;
    const failures = new Map<Property, PropertyReport>();
    let isComplete = true;
    for (const { property: cover, trace, entry } of findings) {
      const open = assertions.filter((each) => !failures.has(each));
      if (!trace || entry.loop !== undefined) continue;
      const fails = model.terms.orAll(open.map(({ target }) => target));
      const found = await inBackground(continued(model, cover.target, trace, settings.append, fails), run.isOver);
      isComplete &&= found !== undefined;
      if (!found) continue;
      // The checker rejects a trace that breaks an assumption, or on which no assertion fails.
      const checked = (target: Property['target']): Promise<Trace | undefined> =>
        inBackground(checkTrace(systemOf(model), target, found), () => false);
      await checked(fails);
      const path = await this.write(`trace_assert${failures.size}`, model, found, cover.name);
      for (const assertion of failingOn(model, open, found)) {
        const { name, kind, location, target } = assertion;
        const depth = (await checked(target))!.length - 1;
        failures.set(assertion, { name, kind, status: 'failed', seconds: run.seconds, location, depth, trace: path });
      }
    }
    return isComplete || failures.size > 0 ? [...failures.values()] : undefined;
  }
}

function failingOn(model: Model, assertions: readonly Property[], trace: Trace): Set<Property> {
  const [simulator, failing] = [new Simulator(model), new Set<Property>()];
  for (const choices of trace) {
    simulator.advance(choices);
    for (const assertion of assertions) if (simulator.holds(assertion.target)) failing.add(assertion);
  }
  return failing;
}
