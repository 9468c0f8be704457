// The oracle for engines: breadth-first search over concrete states, on nothing but plain evaluation.
import type { TransitionSystem } from '../../src/ir/transition-system.js';
import { ArrayValue } from '../../src/ir/terms/array-value.js';
import { evaluator, sameValue, type Value } from '../../src/ir/terms/evaluate.js';
import type { Term } from '../../src/ir/terms/term.js';

function allValues({ width, indexWidth }: Term): Value[] {
  const words = Array.from({ length: 2 ** width }, (_, word) => BigInt(word));
  if (indexWidth === 0) return words;
  return product(Array.from({ length: 2 ** indexWidth }, () => words)).map(
    (contents) => new ArrayValue(0n, new Map(contents.map((word, index) => [BigInt(index), word]))),
  );
}

function product<Item>(choices: Item[][]) {
  return choices.reduce<Item[][]>(
    (tuples, each) => tuples.flatMap((tuple) => each.map((item) => [...tuple, item])),
    [[]],
  );
}

const keyOf = (variable: Term, value: Value) =>
  typeof value === 'bigint'
    ? value
    : Array.from({ length: 2 ** variable.indexWidth }, (_, index) => value.read(BigInt(index))).join('/');

export interface Step {
  depth: number;
  /** The states before and after it; `from` is unique in step 0, where more than the state is constrained. */
  from: string;
  to: string;
  holds(condition: Term): boolean;
}

/** Every step of every run, each at its least depth. */
export function allSteps({ inputs, states, constraints, initialConstraints }: TransitionSystem) {
  const updated = states.filter((state) => state.next);
  const variables = [
    ...updated.map((state) => state.variable),
    ...inputs,
    ...states.filter((state) => !state.next).map((state) => state.variable),
  ];
  const choices = product(variables.slice(updated.length).map(allValues));
  const steps: Step[] = [];
  const frontier = new Map<string, { depth: number; values: Value[] }>();
  const visit = (values: Value[], depth: number, from: string) => {
    const valueOf = evaluator((variable) => values[variables.indexOf(variable)]);
    const holds = (condition: Term) => valueOf(condition) === 1n;
    const isInitial = () =>
      states.every(({ variable, initial }) => !initial || sameValue(variable, valueOf(variable), valueOf(initial))) &&
      initialConstraints.every(holds);
    if ((depth === 0 && !isInitial()) || !constraints.every(holds)) return;
    const next = updated.map((state) => valueOf(state.next!));
    const to = next.map((value, index) => keyOf(variables[index], value)).join();
    steps.push({ depth, from, to, holds });
    if (!frontier.has(to)) frontier.set(to, { depth: depth + 1, values: next });
  };
  const atStart = (variable: Term) => {
    const initial = states.find((state) => state.variable === variable)?.initial;
    return initial?.operator === 'constant' ? [initial.value] : allValues(variable);
  };
  for (const values of product(variables.map(atStart))) visit(values, 0, 'start');
  for (const [key, { depth, values }] of frontier)
    for (const choice of choices) visit([...values, ...choice], depth, key);
  return steps;
}

/** For each target, the first step at which it can be true; Infinity for none. */
export function leastDepths(system: TransitionSystem, targets: readonly Term[]) {
  const steps = allSteps(system);
  return targets.map((target) => steps.find((step) => step.holds(target))?.depth ?? Infinity);
}
