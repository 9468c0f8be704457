import type { Term } from './terms/term.js';
import type { Terms } from './terms/terms.js';

export interface State {
  readonly variable: Term;
  /** The value in step 0, over any variables' values in step 0, with no cycle among them. Absent: arbitrary. */
  readonly initial?: Term;
  /** The value in the next step, over this step's variables. Absent: arbitrary. */
  readonly next?: Term;
}

/** What engines work on. Every variable in it is an input or a state; conditions are terms of one bit. */
export interface TransitionSystem {
  readonly terms: Terms;
  /** Arbitrary, anew in each step. */
  readonly inputs: readonly Term[];
  readonly states: readonly State[];
  /** Hold in step 0. */
  readonly initialConstraints: readonly Term[];
  /** Hold in every step up to and including the one being judged; a run need not be able to go on. */
  readonly constraints: readonly Term[];
}

/** The conditions on step 0, apart from the constraints of every step. */
export function initialConditions({ terms, states, initialConstraints }: TransitionSystem): Term[] {
  const values = states.flatMap(({ variable, initial }) => (initial ? [terms.eq(variable, initial)] : []));
  return [...values, ...initialConstraints];
}

export function allVariables({ inputs, states }: TransitionSystem): Term[] {
  return [...inputs, ...states.map((state) => state.variable)];
}

export function statesByVariable(states: readonly State[]): Map<Term, State> {
  return new Map(states.map((state) => [state.variable, state]));
}

/** The registers that keep their first value. */
export const frozenRegisters = (states: readonly State[]): Set<Term> =>
  new Set(states.flatMap(({ variable, next }) => (next === variable ? variable : [])));
