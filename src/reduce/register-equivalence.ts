import type { Lemma } from '../model/proof.js';
import type { State, TransitionSystem } from '../model/transition-system.js';
import { sliceIsOver, type Work } from '../solvers/work.js';
import { isConstant, type Term } from '../terms/term.js';
import { substitution } from '../terms/traverse.js';

/**
 * Finds constant and duplicate registers by rewriting alone. Registers with one initial term are taken as equal, and
 * split until their next-state terms agree too. One that starts arbitrary equals no other, whatever its logic.
 */
export function* equivalentRegisters({ terms, states }: TransitionSystem): Work<Lemma | undefined> {
  let classes = groups(
    states.filter((state) => state.initial && state.next),
    (state) => state.initial!,
  ).map((members): Class => ({ members, constant: isConstant(members[0].initial!) ? members[0].initial : undefined }));
  for (let before = -1, weight = 0; before !== weight;) {
    const merged = substitution(terms, equations(classes));
    classes = classes.flatMap(({ members, constant }) =>
      groups(members, (state) => merged(state.next!)).map((group) => ({
        members: group,
        constant: merged(group[0].next!) === constant ? constant : undefined,
      })),
    );
    [before, weight] = [weight, classes.filter((each) => !each.constant).length];
    if (sliceIsOver()) yield;
  }
  const found = equations(classes);
  return found.length > 0
    ? { invariant: terms.andAll(found.map(([variable, value]) => terms.eq(variable, value))), depth: 1 }
    : undefined;
}

interface Class {
  readonly members: readonly State[];
  readonly constant?: Term;
}

function equations(classes: readonly Class[]): [variable: Term, value: Term][] {
  return classes.flatMap(({ members, constant }) => {
    const value =
      constant ?? members.reduce((oldest, each) => (each.variable.id < oldest.variable.id ? each : oldest)).variable;
    return members.filter(({ variable }) => variable !== value).map(({ variable }): [Term, Term] => [variable, value]);
  });
}

function groups(states: readonly State[], keyOf: (state: State) => Term): State[][] {
  const byKey = new Map<Term, State[]>();
  for (const state of states) {
    const key = keyOf(state);
    if (!byKey.get(key)?.push(state)) byKey.set(key, [state]);
  }
  return [...byKey.values()];
}
