// Pairs registers that no name pairs, by simulation.
import { getOrMake, groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { mixBits } from '../../base/random.js';
import type { Work } from '../../base/work.js';
import { allOnes, isArray, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder, variablesOf } from '../../ir/terms/traverse.js';
import type { State, TransitionSystem } from '../../ir/transition-system.js';
import { sample, type Samples } from '../../simulate/samples.js';
import { isWide } from '../../solvers/equality/skeleton.js';
import { simulatorOf, stepFrom } from './step.js';

/** The register that is true in step 0 alone, and the others that no guess speaks of. */
function registersOf(
  { terms, states }: TransitionSystem,
  guesses: readonly Term[],
): { first?: Term; unpaired: State[] } {
  const paired = new Set(variablesOf(guesses));
  const first = states.find(({ initial, next }) => initial === terms.true && next === terms.false)?.variable;
  return {
    first,
    unpaired: states.filter(
      ({ variable, next }) => next && !isArray(variable) && !paired.has(variable) && variable !== first,
    ),
  };
}

/** Guesses from random runs: which registers are alike, and what holds in each state of a small control. */
export function* sampledRelations(system: TransitionSystem, guesses: readonly Term[]): Work<Term[]> {
  const { terms } = system;
  const { first, unpaired } = registersOf(system, guesses);
  if (unpaired.length === 0) return [];
  const { unpaired: all } = registersOf(system, []);
  const registers = all.length <= parameters.equiv.maxSampledRegisters ? all : unpaired;
  // Retiming makes a register of one side a sum or a product of the other's.
  const loose = new Set(unpaired.map(({ variable }) => variable));
  const sums: State[] = postOrder(registers === all ? all.map(({ next }) => next!) : [])
    .filter(
      (term) => ['add', 'sub', 'mul'].includes(term.operator) && variablesOf([term]).some((each) => loose.has(each)),
    )
    .slice(0, parameters.equiv.maxSampledRegisters)
    .map((variable) => ({ variable }));
  const samples = yield* sample(system, [
    ...[...registers, ...sums].map(({ variable }) => variable),
    ...(first ? [first] : []),
  ]);
  const open = new Set([...unpaired, ...sums]);
  const leaders = new Map<string, { word: Term; isSet: boolean }>();
  const likenesses = [...registers, ...sums]
    .toSorted((a, b) => Number(open.has(a)) - Number(open.has(b)))
    .flatMap((state) => {
      const { variable, initial } = state;
      const column = samples.get(variable)!.filter((_, row) => !first || samples.get(first)![row] === 0n);
      if (new Set(column).size < 2) return [];
      // A register may be the complement of another, and one without an initial value need not start like it.
      const mask = column[0] & 1n ? allOnes(variable.width) : 0n;
      const own = { word: mask ? terms.not(variable) : variable, isSet: initial !== undefined };
      const leader = getOrMake(leaders, `${variable.width} ${column.map((value) => value ^ mask).join()}`, () => own);
      if (leader === own || !open.has(state)) return [];
      return terms.or(first && !(own.isSet && leader.isSet) ? first : terms.false, terms.eq(own.word, leader.word));
    });
  return [...likenesses, ...(registers === all ? controlStates(terms, samples) : [])];
}

/** That the narrow registers have only the values that were seen together, and the constants of wide ones with each. */
function controlStates(terms: Terms, samples: Samples): Term[] {
  const [control, data] = [false, true].map((wanted) =>
    [...samples.keys()].filter((register) => register.operator === 'variable' && isWide(register) === wanted),
  );
  if (control.length === 0) return [];
  const hasValueOf = (register: Term, row: number): Term =>
    terms.eq(register, terms.constant(register.width, samples.get(register)![row]));
  const states = groupBy([...samples.get(control[0])!.keys()], (row) =>
    control.map((register) => samples.get(register)![row]).join(),
  );
  if (states.size === 0 || states.size > parameters.equiv.maxControlStates) return [];
  const guards = [...states.values()].map(([row]) =>
    terms.andAll(control.map((register) => hasValueOf(register, row))),
  );
  const constants = [...states.values()].flatMap((rows, index) =>
    data
      .filter((register) => new Set(rows.map((row) => samples.get(register)![row])).size === 1)
      .map((register) => terms.implies(guards[index], hasValueOf(register, rows[0]))),
  );
  return [terms.orAll(guards), ...constants];
}

/**
 * Synthesis adds registers without names, as when it moves one through a table or copies one for a memory's address. A
 * register that no guess speaks of is taken for the oldest signal that simulation cannot tell from it a step later. The
 * two need not start equal, so that is also guessed for the steps after the first.
 */
export function* addedRegisters(system: TransitionSystem, guesses: readonly Term[]): Work<Term[]> {
  const { terms, states } = system;
  const { first, unpaired: added } = registersOf(system, guesses);
  if (guesses.length === 0 || added.length === 0) return [];
  const logic = postOrder(states.flatMap(({ variable, next }) => [variable, next ?? variable])).sort(
    (a, b) => a.id - b.id,
  );
  const excluded = new Set(added.map(({ variable }) => variable));
  for (const term of logic) if (term.operands.some((operand) => excluded.has(operand))) excluded.add(term);
  const signals = [
    terms.constant(2, 2),
    ...logic.filter((term) => !excluded.has(term) && !isArray(term) && !isConstant(term)),
  ];

  const path = stepFrom(system, guesses);
  const words = [...signals, ...added.map(({ variable }) => variable)];
  const patternsOf = yield* simulatorOf(path).simulate(words.map((word) => path.at(word)));
  if (!patternsOf) return [];
  const leaders = new Map<number, readonly [word: Term, position: number]>();
  return words.flatMap((own, index) =>
    patternsOf(path.at(own)).flatMap((patterns, position) => {
      const print = patterns.reduce((hash, each) => mixBits(hash + each), 0);
      const [word, place] = getOrMake(leaders, print, () => [own, position]);
      if (index < signals.length || (word === own && place === position)) return [];
      const areEqual = terms.eq(terms.bit(own, position), terms.bit(word, place));
      return first && !added[index - signals.length].initial ? terms.or(first, areEqual) : areEqual;
    }),
  );
}
