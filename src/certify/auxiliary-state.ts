import { dependencies } from '../ir/cone.js';
import { isVariable, type Term } from '../ir/terms/term.js';
import { variablesOf } from '../ir/terms/traverse.js';
import { allVariables, type State, type TransitionSystem } from '../ir/transition-system.js';
import { Rejection } from './rejection.js';

export const haveSameSort = (left: Term, right: Term): boolean =>
  left.width === right.width && left.indexWidth === right.indexWidth;

const definitionsOf = ({ initial, next }: State): Term[] => [initial ?? [], next ?? []].flat();

/**
 * The auxiliary state of all the proofs that one checker has seen. It never restricts the design: each variable is
 * new, has one definition for good, reads only variables that are declared, and no initial value depends on itself.
 * So every run of the design gives all of them values, and lemmas of different proofs can be used together.
 */
export class AuxiliaryState {
  private readonly designVariables: ReadonlySet<Term>;
  private readonly states = new Map<Term, State>();
  /** The variables that some other auxiliary variable reads. */
  private readonly watched = new Set<Term>();
  private readonly indices = new Set<Term>();

  constructor(private readonly design: TransitionSystem) {
    this.designVariables = new Set(allVariables(design));
  }

  isOfDesign(variable: Term): boolean {
    return this.designVariables.has(variable);
  }

  isDeclared(variable: Term): boolean {
    return this.isOfDesign(variable) || this.states.has(variable);
  }

  /** Throws `Rejection`, and takes none of them, if one of `states` could restrict the design. */
  declare(states: readonly State[]): void {
    const added = new Map<Term, State>();
    for (const state of states) {
      const { variable, initial, next } = state;
      const earlier = this.states.get(variable) ?? added.get(variable);
      if (!earlier) added.set(variable, state);
      else if (earlier.initial !== initial || earlier.next !== next) reject(variable, 'it is defined twice');
    }
    const initialOnly = { states: [...added.values()].map(({ variable, initial }) => ({ variable, initial })) };
    const watched: Term[] = [];
    for (const state of added.values()) {
      const { variable, initial } = state;
      if (!isVariable(variable) || this.isOfDesign(variable)) reject(variable, 'it is not new');
      if (!definitionsOf(state).every((term) => haveSameSort(term, variable)))
        reject(variable, 'its value is of another sort');
      if (initial && dependencies(initialOnly, [initial]).has(variable))
        reject(variable, 'its initial value depends on itself');
      for (const read of variablesOf(definitionsOf(state))) {
        if (!this.isDeclared(read) && !added.has(read)) reject(variable, 'it reads a variable of no system');
        if (this.indices.has(read)) reject(variable, 'it reads an index that must stay arbitrary');
        if (read !== variable) watched.push(read);
      }
    }
    for (const [variable, state] of added) this.states.set(variable, state);
    for (const variable of watched) this.watched.add(variable);
  }

  /** Throws `Rejection` unless `index` starts arbitrary, never changes and feeds no other variable, now or later. */
  reserveIndex(index: Term): void {
    const state = this.states.get(index);
    if (!state || state.initial || state.next !== index || this.watched.has(index))
      throw new Rejection('its index is not arbitrary');
    this.indices.add(index);
  }

  /** The auxiliary states among `variables`, and those that they read in turn. */
  behind(variables: Iterable<Term>): State[] {
    const found = new Set<State>();
    const add = (variable: Term): void => void (this.states.has(variable) && found.add(this.states.get(variable)!));
    for (const variable of variables) add(variable);
    for (const state of found) variablesOf(definitionsOf(state)).forEach(add);
    return [...found];
  }

  /** The design with all auxiliary state. */
  get system(): TransitionSystem {
    return { ...this.design, states: [...this.design.states, ...this.states.values()] };
  }
}

function reject({ name }: Term, reason: string): never {
  throw new Rejection(`its auxiliary variable ${name} could restrict the design: ${reason}`);
}
