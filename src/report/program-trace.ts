// The lines of a C or SpecC model that a trace runs through, with the values that they compute.
import { groupBy } from '../base/maps.js';
import { sliceIsOver, type Work } from '../base/work.js';
import type { Model, Property } from '../ir/model.js';
import type { ProgramEvent } from '../ir/program.js';
import type { Trace } from '../ir/trace.js';
import { Simulator } from '../simulate/simulator.js';
import { Histories } from './parting.js';
import type { ProgramLine, PropertyReport } from './report.js';

const MAX_STEPS = 2000;
const MAX_LINES = 200;
/** A line that runs more often within one cycle is shown once, as it ran last. */
const MAX_REPEATS = 3;
/** A cycle with no more lines than this, and the same as the one before, is a turn of a loop that waits. */
const MAX_WAITING_LINES = 2;

/** The last lines that run before `property` is decided, and where the model and the design part. */
export function* followProgram(
  model: Model,
  trace: Trace,
  property: Property,
): Work<Pick<PropertyReport, 'program' | 'parting'>> {
  const simulator = new Simulator(model);
  const lines: ProgramLine[] = [];
  const histories = new Histories(model);
  let cycle = 0;
  for (const choices of trace) {
    if (simulator.step >= 0 && (!model.program?.cycleEnd || simulator.holds(model.program?.cycleEnd))) cycle++;
    simulator.advance(choices);
    if (sliceIsOver()) yield;
    // An unrolled program does everything in step 0.
    if (simulator.step > 0 && simulator.step < trace.length - MAX_STEPS) continue;
    histories.noteDesign(simulator, cycle);
    const episodes = model.program!.episodes.filter(({ active }) => simulator.holds(active));
    const events = episodes.flatMap((episode) => episode.events()).filter(({ when }) => simulator.holds(when));
    const cycleOf = (event: ProgramEvent): number => (event.cycle ? Number(simulator.valueOf(event.cycle)) : cycle);
    const stepOf = (event: ProgramEvent): number => (event.cycle ? cycleOf(event) : simulator.step);
    const end = events.findIndex((event) => event.property === property.name && stepOf(event) === trace.length - 1);
    for (const event of end < 0 ? events : events.slice(0, end + 1)) {
      if (end < 0 && stepOf(event) >= trace.length) continue;
      const { location, source, thread, value } = event;
      const number = value && (simulator.valueOf(value.term) as bigint);
      const line = { cycle: cycleOf(event), file: location.file, line: location.line, source, thread, values: [] };
      append(lines, line, value && { name: value.name, value: value.spell(number!) });
      if (value) histories.noteModel(event, number!);
    }
  }
  const program = withIdleCyclesFolded(withoutRepeats(lines)).slice(-MAX_LINES);
  return { program, parting: property.kind === 'assert' ? histories.parting(property, lines.at(-1)) : undefined };
}

const placeOf = ({ file, line, thread }: ProgramLine): string => `${line} ${thread} ${file}`;
const keyOf = (line: ProgramLine): string => `${line.cycle} ${placeOf(line)}`;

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
    return own.length <= MAX_REPEATS ? line : line === own.at(-1) ? { ...line, times: own.length } : [];
  });
}

/** A cycle is idle if it runs the lines of the one before, and either they are few or their values are the same. */
function withIdleCyclesFolded(lines: readonly ProgramLine[]): ProgramLine[] {
  const cycles: ProgramLine[][] = [];
  for (const line of lines)
    if (cycles.at(-1)?.[0].cycle === line.cycle) cycles.at(-1)!.push(line);
    else cycles.push([line]);
  const contentOf = (own: readonly ProgramLine[]): string =>
    JSON.stringify(own.map((line) => [placeOf(line), own.length > MAX_WAITING_LINES && line.values]));
  const folded: ProgramLine[][] = [];
  for (const own of cycles) {
    const before = folded.at(-1);
    if (!before || own === cycles.at(-1) || contentOf(before) !== contentOf(own)) folded.push(own);
    else
      folded[folded.length - 1] = own.map((line) => ({ ...line, idle_from: before[0].idle_from ?? before[0].cycle }));
  }
  return folded.flat();
}
