import type { Clock } from '../../ir/model.js';
import { formatValue, localName } from '../names.js';
import type { PropertyReport } from '../report.js';
import { edgesOfClocks } from '../vcd.js';
import type { Wave, Waveform } from '../waveform.js';
import type { PageTrace, PageWave } from './page-data.js';

/** Clocks come first, then causes, then signals from the top down, for as long as `room` characters last. */
export function pageTrace(
  { steps, waves }: Waveform,
  clocks: readonly Clock[],
  { table, loop, status }: PropertyReport,
  room: number,
): PageTrace {
  const edges = edgesOfClocks(waves, clocks);
  const causes = new Map(table?.rows.map((row, index) => [row.name, { index, values: row.values }]));
  const rank = ({ signal }: Wave): number => {
    if (clocks.some(({ path }) => path.join('.') === signal.path.join('.'))) return -1;
    return causes.get(localName(signal))?.index ?? causes.size + signal.path.length;
  };
  const shown: PageWave[] = [];
  for (const wave of waves.toSorted((left, right) => rank(left) - rank(right))) {
    const { signal, width, changes } = wave;
    room -= 80 + changes.length * (8 + width / 4);
    if (room < 0 && rank(wave) >= causes.size) break;
    const cause = causes.get(localName(signal));
    const isLabelled = signal.enumeration ?? signal.fields;
    shown.push({
      name: localName(signal),
      width,
      signed: signal.signed,
      steps: changes.map(({ step }) => step),
      values: changes.map(({ value }) => value.toString(16)),
      labels:
        isLabelled &&
        Object.fromEntries(changes.map(({ value }) => [value.toString(16), formatValue(signal, width, value)])),
      isCause: cause && true,
      irrelevant: cause?.values.flatMap((value, index) => (value === null ? table!.firstStep + index : [])),
      edge: edges.get(wave),
    });
  }
  return { steps, loop, isFailure: status === 'failed', waves: shown };
}
