// Counterexamples in the notations of BTOR2 and AIGER, for a Model whose inputs, states and properties are in the order
// of the file that it was read from.
import type { Model, Property } from '../ir/model.js';
import { ArrayValue } from '../ir/terms/array-value.js';
import type { Value } from '../ir/terms/evaluate.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace, Valuation } from '../ir/trace.js';
import { Simulator } from '../simulate/simulator.js';

export type WitnessFormat = 'btor2' | 'aiger';

export interface Counterexample {
  readonly property: Property;
  readonly trace: Trace;
  /** Of a lasso: its first repeated step. */
  readonly loop?: number;
}

/** How long a lasso may grow until all state repeats. */
const MAX_LASSO_STEPS = 1 << 16;
/** An array of up to so many words is written word by word. */
const MAX_LISTED_WORDS = 1 << 10;

/** One witness for each counterexample. Without any, the format's word for a proof, or for no answer. */
export function witnessText(
  model: Model,
  format: WitnessFormat,
  counterexamples: readonly Counterexample[],
  proved: ReadonlySet<Property>,
): string {
  const labels = labelsOf(model);
  const witnesses = counterexamples.map(({ property, trace, loop }) => {
    const whole = loop === undefined ? trace : closedLasso(model, trace, loop);
    return format === 'btor2'
      ? ['sat', labels.get(property), ...btor2Frames(model, whole), '.']
      : ['1', labels.get(property), ...aigerSteps(model, whole), '.'];
  });
  const verdicts = [...labels].map(([property, label]) =>
    format === 'btor2'
      ? [proved.has(property) ? 'unsat' : 'unknown', label]
      : [proved.has(property) ? '0' : '2', label, '.'],
  );
  return (witnesses.length > 0 ? witnesses : verdicts).flatMap((lines) => lines.map((line) => `${line}\n`)).join('');
}

function labelsOf({ properties }: Model): Map<Property, string> {
  const counts = { b: 0, j: 0 };
  return new Map(
    properties.map((property) => {
      const letter = property.justice ? 'j' : 'b';
      return [property, `${letter}${counts[letter]++}`];
    }),
  );
}

/** Our lassos repeat only the property's cone, and these formats ask for all state. So the loop is run until that repeats too. */
function closedLasso(model: Model, trace: Trace, loop: number): Trace {
  const simulator = new Simulator(model);
  const [steps, seen]: [Valuation[], Set<string>] = [[], new Set()];
  const spelled = (value: Value): string =>
    value instanceof ArrayValue ? `${value.fallback}:${value.entries().sort().join(';')}` : String(value);
  const period = trace.length - loop;
  for (let step = 0; step < trace.length + MAX_LASSO_STEPS; step++) {
    const choices = trace[step < loop ? step : loop + ((step - loop) % period)];
    simulator.advance(choices);
    if (step >= loop && (step - loop) % period === 0) {
      const state = model.states.map(({ variable }) => spelled(simulator.valueOf(variable))).join(' ');
      if (seen.has(state)) return steps;
      seen.add(state);
    }
    steps.push(choices);
  }
  return trace;
}

function aigerSteps(model: Model, trace: Trace): string[] {
  const simulator = new Simulator(model);
  simulator.advance(trace[0]);
  return [
    model.states.map(({ variable }) => simulator.valueOf(variable)).join(''),
    ...trace.map((choices) => model.inputs.map((input) => choices.get(input) ?? 0n).join('')),
  ];
}

/** Each frame has the states that nothing decides in it, and the inputs. */
function btor2Frames({ states, inputs }: Model, trace: Trace): string[] {
  return trace.flatMap((choices, step) => {
    const free = states.flatMap(({ variable, initial, next }, position) =>
      (step === 0 ? initial : next) ? [] : assignments(position, variable, choices.get(variable), `#${step}`),
    );
    return [
      ...(free.length > 0 ? [`#${step}`, ...free] : []),
      `@${step}`,
      ...inputs.flatMap((input, position) => assignments(position, input, choices.get(input), `@${step}`)),
    ];
  });
}

function assignments(
  position: number,
  { name, width, indexWidth }: Term,
  value: Value | undefined,
  frame: string,
): string[] {
  const binary = (word: bigint, length: number): string => word.toString(2).padStart(length, '0');
  const line = (word: bigint, index = ''): string => `${position} ${index}${binary(word, width)} ${name}${frame}`;
  if (indexWidth === 0) return [line((value as bigint | undefined) ?? 0n)];
  const array = (value as ArrayValue | undefined) ?? new ArrayValue(0n, new Map());
  const at = (index: bigint): string => line(array.read(index), `[${binary(index, indexWidth)}] `);
  if (2 ** indexWidth <= MAX_LISTED_WORDS)
    return Array.from({ length: 2 ** indexWidth }, (_, index) => at(BigInt(index)));
  // A word that is not listed is zero. The star is btormc's way to give all words another value.
  return [
    ...(array.fallback === 0n ? [] : [line(array.fallback, '[*] ')]),
    ...array.entries().map(([index]) => at(index)),
  ];
}
