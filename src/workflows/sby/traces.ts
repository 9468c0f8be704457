// The traces of a task, under the names that SymbiYosys gives them.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Simulator } from '../../simulate/simulator.js';
import type { Model, Property } from '../../ir/model.js';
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
import type { WorkFolder } from './work-folder.js';

export const ENGINE_FOLDER = 'engine_0';

export class Traces {
  constructor(
    private readonly folder: WorkFolder,
    private readonly settings: Settings,
    private readonly run: Run,
  ) {}

  async write(name: string, model: Model, trace: Trace, title: string): Promise<string | undefined> {
    const waveform =
      this.settings.writesTraces && (await inBackground(waveformOf(model, trace), this.run.isOvertimeOver));
    return waveform
      ? this.folder.write(join(ENGINE_FOLDER, name), vcdText(waveform, model.clocks ?? [], title))
      : undefined;
  }

  /** Replaces the waveform that the check wrote for each finding, in the order of their lengths. */
  async rename(model: Model, findings: readonly Finding[]): Promise<void> {
    const { mode, keepGoing, append, writesTraces } = this.settings;
    const traced = findings
      .filter(({ entry }) => entry.trace)
      .sort((left, right) => left.entry.depth! - right.entry.depth!);
    for (const [index, finding] of traced.entries()) {
      const { entry } = finding;
      const stem = `trace${mode === 'cover' || keepGoing || index > 0 ? index : ''}`;
      const longer = append > 0 && entry.loop === undefined && (await this.appended(model, finding));
      const rewritten = longer && (await this.write(`${stem}.vcd`, model, longer, entry.name));
      const moved = this.move(entry.trace!, writesTraces && !rewritten ? `${stem}.vcd` : undefined);
      entry.trace = rewritten || moved;
      entry.testbench &&= this.move(entry.testbench, `${stem}_tb.v`);
    }
  }

  /** `cover_assert`: the assertions that fail on the way to a cover. */
  async failuresOnTheWay(
    model: Model,
    assertions: readonly Property[],
    findings: readonly Finding[],
  ): Promise<PropertyReport[]> {
    const { run, settings } = this;
    const failures = new Map<Property, PropertyReport>();
    for (const { property: cover, trace, entry } of findings) {
      const open = assertions.filter((each) => !failures.has(each));
      if (!trace || entry.loop !== undefined) continue;
      const fails = model.terms.orAll(open.map(({ target }) => target));
      const found = await inBackground(continued(model, cover.target, trace, settings.append, fails), run.isOver);
      if (!found) continue;
      const path = await this.write(`trace_assert${failures.size}.vcd`, model, found, cover.name);
      const simulator = new Simulator(model);
      for (const choices of found) {
        simulator.advance(choices);
        for (const assertion of open.filter((each) => !failures.has(each) && simulator.holds(each.target))) {
          const { name, kind, location } = assertion;
          failures.set(assertion, {
            name,
            kind,
            status: 'failed',
            seconds: run.seconds,
            location,
            depth: simulator.step,
            trace: path,
          });
        }
      }
    }
    return [...failures.values()];
  }

  /** Without a name, the file is only removed. */
  private move(path: string, name: string | undefined): string | undefined {
    const moved = name && this.folder.write(join(ENGINE_FOLDER, name), readBytes(path));
    rmSync(path);
    return moved;
  }

  private async appended(model: Model, { property, trace }: Finding): Promise<Trace | false> {
    const { run, settings } = this;
    if (!settings.appendAssume) return [...trace!, ...Array.from({ length: settings.append }, () => trace!.at(-1)!)];
    const longer = await inBackground(continued(model, property.target, trace!, settings.append), run.isOver);
    if (!longer) run.warn(`no steps that meet the assumptions were found to append to the trace of ${property.name}`);
    return longer ?? false;
  }
}
