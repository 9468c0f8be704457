import { sliceIsOver, type Work } from '../base/work.js';
import type { Model, Signal } from '../ir/model.js';
import type { ArrayValue } from '../ir/terms/array-value.js';
import { isArray, type Term } from '../ir/terms/term.js';
import { postOrder } from '../ir/terms/traverse.js';
import type { Trace } from '../ir/trace.js';
import { Simulator } from '../simulate/simulator.js';
import { indicesOf, leavesOf, valueOfMember } from './names.js';

/** Of a larger memory, only the words that the run reads or writes are shown, and at most this many. */
const MAX_WORDS = 64;
const MAX_MEMBERS = 256;

export interface Wave {
  /** For a word of a memory, the last name of the path carries its index. */
  readonly signal: Signal;
  readonly width: number;
  /** Of a word of a memory, or of a member: the signal that it is part of, and where. */
  readonly part?: { readonly whole: Signal; readonly index?: bigint; readonly low: number };
  /** The first is in step 0. */
  readonly changes: { readonly step: number; readonly value: bigint }[];
}

export interface Waveform {
  readonly steps: number;
  readonly waves: readonly Wave[];
}

/** The values of all named signals along a trace. */
export function* waveformOf(model: Model, trace: Trace): Work<Waveform> {
  const shown = yield* wordsToShow(model, trace);
  const probes = model.signals.flatMap((signal): { wave: Wave; index?: bigint }[] => {
    const { term } = signal;
    if (!isArray(term)) return [{ wave: { signal, width: term.width, changes: [] } }];
    return shown(signal).map((index) => {
      const word = withSuffix(signal, indicesOf(signal, index));
      return { wave: { signal: word, width: term.width, part: { whole: signal, index, low: 0 }, changes: [] }, index };
    });
  });
  const simulator = new Simulator(model);
  let step = 0;
  for (const choices of trace) {
    simulator.advance(choices);
    if (sliceIsOver()) yield;
    // A cycle of several steps is shown as it is in its last.
    if (model.program?.cycleEnd && simulator.step < trace.length - 1 && !simulator.holds(model.program?.cycleEnd))
      continue;
    for (const { wave, index } of probes) {
      const whole = simulator.valueOf(wave.signal.term);
      const value = index === undefined ? (whole as bigint) : (whole as ArrayValue).read(index);
      if (wave.changes.at(-1)?.value !== value) wave.changes.push({ step, value });
    }
    step++;
  }
  return { steps: step, waves: probes.map((probe) => probe.wave) };
}

function withSuffix(signal: Signal, suffix: string): Signal {
  const longer = (names: readonly string[]): string[] => names.with(-1, names.at(-1) + suffix);
  return { ...signal, path: longer(signal.path), spelling: signal.spelling && longer(signal.spelling) };
}

/** Each wave, followed by one for each of its members. */
export function withMembers(waves: readonly Wave[]): Wave[] {
  return waves.flatMap((wave) => [
    wave,
    ...leavesOf(wave.signal)
      .slice(0, MAX_MEMBERS)
      .map((member): Wave => {
        const { suffix, low, width, signed, range, enumeration } = member;
        const values = wave.changes.map(({ step, value }) => ({ step, value: valueOfMember(member, value) }));
        return {
          signal: { ...withSuffix(wave.signal, suffix), signed, range, enumeration, fields: undefined },
          width,
          part: { whole: wave.part?.whole ?? wave.signal, index: wave.part?.index, low },
          changes: values.filter(({ value }, index) => value !== values[index - 1]?.value),
        };
      }),
  ]);
}

function* wordsToShow(model: Model, trace: Trace): Work<(memory: Signal) => bigint[]> {
  const countOf = ({ term, words }: Signal): number => words?.count ?? 2 ** term.indexWidth;
  const sortOf = ({ width, indexWidth }: Term): string => `${indexWidth} ${width}`;
  const used = new Map(
    model.signals.filter((each) => countOf(each) > MAX_WORDS).map(({ term }) => [sortOf(term), new Set<bigint>()]),
  );
  if (used.size > 0) {
    const roots = [...model.states.flatMap(({ next }) => next ?? []), ...model.properties.map(({ target }) => target)];
    const accesses = postOrder(roots).filter(
      ({ operator, operands }) => (operator === 'read' || operator === 'write') && used.has(sortOf(operands[0])),
    );
    const simulator = new Simulator(model);
    for (const choices of trace) {
      simulator.advance(choices);
      for (const {
        operands: [array, index],
      } of accesses) {
        // The words used last are nearest to the failure, so they are the ones kept.
        const [indices, value] = [used.get(sortOf(array))!, simulator.valueOf(index) as bigint];
        indices.delete(value);
        indices.add(value);
      }
      if (sliceIsOver()) yield;
    }
  }
  return (memory) => {
    const count = countOf(memory);
    if (count <= MAX_WORDS) return Array.from({ length: count }, (_, index) => BigInt(index));
    return [...used.get(sortOf(memory.term))!]
      .filter((index) => index < count)
      .slice(-MAX_WORDS)
      .sort((a, b) => Number(a - b));
  };
}
