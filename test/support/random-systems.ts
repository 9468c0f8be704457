import type { TransitionSystem } from '../../src/ir/transition-system.js';
import type { Term } from '../../src/ir/terms/term.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { rewritten, TermMaker } from './random-terms.js';
import { Random } from './random.js';
import { type State } from '../../src/ir/transition-system.js';
import { substitution } from '../../src/ir/terms/traverse.js';

/** A system small enough to enumerate, with assumptions, arrays, uninitialised and duplicate state. */
export function randomSystem(seed: number) {
  const [terms, random] = [new Terms(), new Random(seed)];
  const inputs = Array.from({ length: random.below(3) }, (_, index) =>
    terms.variable(`i${index}`, index === 0 ? random.between(1, 2) : 1),
  );
  const variables: Term[] = [];
  if (random.chance(0.25)) variables.push(terms.variable('memory', random.between(1, 2), 1));
  for (let room = random.between(3, 8 - 3 * variables.length); room > 0;) {
    const width = Math.min(room, random.pick([1, 1, 2, 2, 3, 3, 4, 6]));
    variables.push(terms.variable(`r${variables.length}`, width));
    room -= width;
  }
  const maker = new TermMaker(terms, random, [...inputs, ...variables, ...variables]);
  const vector = (width: number, depth: number, from = maker) => rewritten(terms, from.vector(width, depth));
  const constant = (width: number) => terms.constant(width, random.word(width));
  const nextOf = (variable: Term) => {
    if (variable.indexWidth > 0) return rewritten(terms, maker.array(variable, 3));
    // Counters and enables make runs deep; plain random logic seldom does.
    const value = random.chance(0.4)
      ? terms.add(variable, terms.constant(variable.width, random.pick([1, 1, 2, -1])))
      : vector(variable.width, random.between(1, 3));
    return random.chance(0.5)
      ? terms.ite(vector(1, 2), value, random.chance(0.7) ? variable : constant(variable.width))
      : value;
  };
  const initialOf = (variable: Term, index: number) => {
    if (random.chance(0.2)) return undefined;
    if (variable.indexWidth > 0) return terms.fill(variable.indexWidth, constant(variable.width));
    const earlier = [...inputs, ...variables.slice(0, index)];
    return earlier.length > 0 && random.chance(0.15)
      ? vector(variable.width, 1, new TermMaker(terms, random, earlier))
      : constant(variable.width);
  };
  const states = variables.map((variable, index) => ({
    variable,
    initial: initialOf(variable, index),
    next: random.chance(0.04) ? undefined : nextOf(variable),
  }));
  for (const [index, state] of states.entries()) {
    const twin = states
      .slice(0, index)
      .find(
        ({ variable }) => variable.width === state.variable.width && variable.indexWidth === state.variable.indexWidth,
      );
    if (twin && random.chance(0.2)) Object.assign(state, { next: twin.next, initial: twin.initial });
  }
  const likely = () => terms.or(vector(1, 2), vector(1, 2));
  const system: TransitionSystem = {
    terms,
    inputs,
    states,
    initialConstraints: random.chance(0.15) ? [likely()] : [],
    constraints: random.chance(0.3) ? [likely()] : [],
  };
  const words = variables.filter((variable) => variable.indexWidth === 0);
  const target = () => {
    const [one, other] = [random.pick(words), random.pick(words)];
    const hit = terms.and(
      terms.eq(one, constant(one.width)),
      random.chance(0.5) ? terms.eq(other, constant(other.width)) : terms.true,
    );
    return terms.and(random.chance(0.8) ? hit : vector(1, 3), random.chance(0.5) ? vector(1, 2) : terms.true);
  };
  return { system, targets: Array.from({ length: random.between(1, 3) }, target) };
}

/**
 * Such a system as a real design has it: its registers get their values from a reset, with or without the clock, and
 * another block beside it has assumptions of its own, which may end all runs.
 */
export function randomSystemWithReset(seed: number) {
  const { system, targets } = randomSystem(seed);
  const { terms } = system;
  const random = new Random(~seed);
  const [reset, over] = [terms.variable('reset', 1), terms.variable('over', 1)];
  const cleared = system.states.filter(
    ({ initial, next }) => next && initial?.operator === 'constant' && random.chance(0.8),
  );
  const isSynchronous = random.chance(0.4);
  const seen = substitution(
    terms,
    isSynchronous
      ? []
      : cleared.map(({ variable, initial }) => [variable, terms.ite(reset, initial!, variable)] as const),
  );
  const inputs = [...system.inputs, reset];
  const states: State[] = system.states.map((state) =>
    cleared.includes(state)
      ? { variable: state.variable, next: terms.ite(reset, state.initial!, seen(state.next!)) }
      : { ...state, next: state.next && seen(state.next) },
  );
  states.push({ variable: over, initial: terms.false, next: terms.true });
  const constraints = [...system.constraints.map(seen), terms[random.chance(0.85) ? 'xor' : 'or'](reset, over)];
  if (random.chance(0.4)) {
    const [choice, count] = [terms.variable('choice', 1), terms.variable('count', 2)];
    inputs.push(choice);
    states.push({ variable: count, initial: terms.zero(2), next: terms.add(count, terms.constant(2, 1)) });
    const isLast = terms.eq(count, terms.ones(2));
    constraints.push(terms.or(choice, terms.bit(count, 0)), terms.implies(isLast, choice));
    if (random.chance(0.4)) constraints.push(terms.implies(isLast, terms.not(choice)));
  }
  return {
    system: { ...system, inputs, states, constraints },
    targets: targets.map((target) => terms.and(seen(target), random.chance(0.9) ? over : terms.true)),
  };
}
