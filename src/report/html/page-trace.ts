import { getOrMake } from '../../base/maps.js';
import type { Work } from '../../base/work.js';
import type { Cause, Explainer, RunValues } from '../../ir/debug.js';
import type { Clock, Signal } from '../../ir/model.js';
import { allOnes } from '../../ir/terms/term.js';
import { causeReport, effectOf } from '../causes.js';
import { formatValue, hasNames, localName } from '../names.js';
import type { PropertyReport } from '../report.js';
import { edgesOfClocks } from '../vcd.js';
import { type Wave, type Waveform, withMembers } from '../waveform.js';
import type { PageDriver, PageTrace, PageWave } from './page-data.js';
import type { PageSources } from './page-sources.js';

/** The drivers of all signals are sought for so many of the last steps, then for as many before, and so on. */
const STEPS_IN_A_ROUND = 16;

/** A waveform for the page. Clocks come first, then causes, then the signals around the property, and then the others from the top down. */
export class PageWaveform {
  readonly waves: readonly Wave[];
  private readonly edges: Map<Wave, Clock['edge']>;
  /** The names of the signals that led to the last step, each with its rank. */
  private readonly causes = new Map<string, number>();
  /** From the last step back. */
  private readonly drivers = new Map<Wave, (Cause | undefined)[]>();

  constructor(
    private readonly waveform: Waveform,
    clocks: readonly Clock[],
    private readonly entry: Pick<PropertyReport, 'name' | 'table' | 'loop' | 'status' | 'causes'>,
  ) {
    const { causes } = this;
    this.edges = edgesOfClocks(waveform.waves, clocks);
    for (const name of [
      ...(entry.table?.rows.map((row) => row.name) ?? []),
      ...(entry.causes?.map((each) => each.signal) ?? []),
    ])
      getOrMake(causes, name, () => causes.size);
    const clockNames = new Set(clocks.map(({ path }) => path.join('.')));
    const isAround = ({ path }: Signal): boolean => entry.name.startsWith(`${path.slice(0, -1).join('.')}.`);
    const distanceOf = (signal: Signal): number => (isAround(signal) ? 1 / signal.path.length : 1 + signal.path.length);
    const rank = ({ signal }: Wave): number =>
      clockNames.has(signal.path.join('.')) ? -1 : (causes.get(localName(signal)) ?? causes.size + distanceOf(signal));
    this.waves = withMembers(waveform.waves)
      .map((wave) => ({ wave, rank: rank(wave) }))
      .sort((left, right) => left.rank - right.rank)
      .map(({ wave }) => wave);
  }

  /** Finds the statement behind each value. What it has found stays where it is cut short. */
  *findDrivers(explainer: Explainer, run: RunValues): Work<void> {
    for (let last = run.last; last >= run.first; last -= STEPS_IN_A_ROUND)
      for (const wave of this.waves.filter((each) => !this.edges.has(each))) {
        const { whole = wave.signal, index, low = 0 } = wave.part ?? {};
        const bits = { index, bits: allOnes(wave.width) << BigInt(low) };
        for (let step = last; step > last - STEPS_IN_A_ROUND && step >= run.first; step--) {
          const driver = yield* explainer.driverOf(whole.path, bits, step, run);
          getOrMake(this.drivers, wave, () => []).push(driver);
        }
      }
  }

  /** With as many signals as fit in `room` characters. */
  data(room: number, sources: PageSources): PageTrace {
    const { table, loop, status } = this.entry;
    const drivers: PageDriver[] = [];
    const numbers = new Map<string, number>();
    const numberOf = (cause: Cause | undefined): number => {
      if (!cause) return -1;
      const { location, step } = cause;
      const driver = { file: sources.add(location), line: location.line, step, effect: effectOf(causeReport(cause)) };
      const key = JSON.stringify(driver);
      return getOrMake(numbers, key, () => ((room -= key.length), drivers.push(driver) - 1));
    };
    const waves: PageWave[] = [];
    for (const wave of this.waves) {
      const { signal, width, changes } = wave;
      const name = localName(signal);
      room -= 80 + changes.length * (8 + width / 4);
      if (room < 0 && !this.causes.has(name) && !this.edges.has(wave)) break;
      const row = table?.rows.find((each) => each.name === name);
      waves.push({
        name,
        width,
        signed: signal.signed,
        steps: changes.map(({ step }) => step),
        values: changes.map(({ value }) => value.toString(16)),
        labels: hasNames(signal)
          ? Object.fromEntries(changes.map(({ value }) => [value.toString(16), formatValue(signal, width, value)]))
          : undefined,
        isCause: this.causes.has(name) || undefined,
        irrelevant: row?.values.flatMap((value, index) => (value === null ? table!.firstStep + index : [])),
        edge: this.edges.get(wave),
        drivers: this.drivers.get(wave)?.map(numberOf),
      });
    }
    return { steps: this.waveform.steps, loop, isFailure: status === 'failed', waves, drivers };
  }
}
