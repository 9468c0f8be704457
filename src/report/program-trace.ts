// The lines of a C or SpecC model that a trace runs through, with the values that they compute.
import { groupBy } from '../base/maps.js';
import type { Model, ProgramEvent } from '../ir/model.js';
import { Simulator } from '../simulate/simulator.js';
import type { Trace } from '../ir/trace.js';
import { sliceIsOver, type Work } from '../base/work.js';
import type { ProgramLine } from './report.js';

const MOST_STEPS = 200;
const MOST_LINES = 200;
/** A line that runs more often within one cycle is shown once, as it ran last. */
const MOST_REPEATS = 3;

/** The last lines that run before `property` is decided. */
export function* programLines(model: Model, trace: Trace, property: string): Work<ProgramLine[]> {
  const simulator = new Simulator(model);
  const lines: ProgramLine[] = [];
  let cycle = 0;
  for (const choices of trace) {
    if (simulator.step >= 0 && (!model.cycleEnd || simulator.holds(model.cycleEnd))) cycle++;
    simulator.advance(choices);
    if (sliceIsOver()) yield;
    // An unrolled program does everything in step 0.
    if (simulator.step > 0 && simulator.step < trace.length - MOST_STEPS) continue;
    const episodes = model.episodes!.filter(({ active }) => simulator.holds(active));
    const events = episodes.flatMap((episode) => episode.events()).filter(({ when }) => simulator.holds(when));
    const cycleOf = (event: ProgramEvent): number => (event.cycle ? Number(simulator.valueOf(event.cycle)) : cycle);
    const stepOf = (event: ProgramEvent): number => (event.cycle ? cycleOf(event) : simulator.step);
    const end = events.findIndex((event) => event.property === property && stepOf(event) === trace.length - 1);
    for (const event of end < 0 ? events : events.slice(0, end + 1)) {
      if (end < 0 && stepOf(event) >= trace.length) continue;
      const { location, source, thread, value } = event;
      const spelled = value?.spell(simulator.valueOf(value.term) as bigint);
      const line = { cycle: cycleOf(event), file: location.file, line: location.line, source, thread, values: [] };
      append(lines, line, value && { name: value.name, value: spelled! });
    }
  }
  return withoutRepeats(lines).slice(-MOST_LINES);
}

const keyOf = ({ cycle, file, line, thread }: ProgramLine): string => `${cycle} ${line} ${thread} ${file}`;

function append(lines: ProgramLine[], line: ProgramLine, value?: ProgramLine['values'][number]): void {
  const last = lines.at(-1);
  const goesOn = last && keyOf(last) === keyOf(line) && !last.values.some(({ name }) => name === value?.name);
  if (!goesOn) lines.push(line);
  if (value) lines.at(-1)!.values.push(value);
}

function withoutRepeats(lines: readonly ProgramLine[]): ProgramLine[] {
  const runs = groupBy(lines, keyOf);
  return lines.flatMap((line) => {
    const own = runs.get(keyOf(line))!;
    return own.length <= MOST_REPEATS ? line : line === own.at(-1) ? { ...line, times: own.length } : [];
  });
}
