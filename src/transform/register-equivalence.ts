import { groupBy } from '../base/maps.js';
import type { Lemma } from '../ir/proof.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { sliceIsOver, type Work } from '../base/work.js';
import { Unrolling } from '../solvers/unroll/unrolling.js';
import { literalEquation } from '../ir/terms/equation.js';
import { isConstant, type Term } from '../ir/terms/term.js';
import { postOrder } from '../ir/terms/traverse.js';

/** Behind an asynchronous reset or a like mask, two registers can look equal to all logic while they are not. */
const isMaskedVariable = ({ operator, operands }: Term): boolean =>
  operator === 'ite' && operands.every((operand) => operand.operands.length === 0);

interface Class {
  /** Oldest first. */
  readonly members: readonly Term[];
  readonly constant?: Term;
}

/**
 * Finds constant and duplicate registers by rewriting alone. Those with one term in step 0 are taken as equal, and
 * split until their terms in the next step agree too. One that starts arbitrary equals no other, whatever its logic.
 */
export function* equivalentRegisters(system: TransitionSystem, roots: readonly Term[]): Work<Lemma | undefined> {
  const { terms, states } = system;
  const registers = new Set(states.filter((state) => state.next).map((state) => state.variable));
  const logic = postOrder([...roots, ...system.constraints, ...states.flatMap(({ next }) => next ?? [])]);
  const candidates = [
    ...registers,
    ...logic.filter((term) => isMaskedVariable(term) && term.operands.slice(1).some((each) => registers.has(each))),
  ].sort((a, b) => a.id - b.id);

  const start = new Unrolling(system, 'initial');
  let classes = split({ members: candidates }, (term) => start.at(term, 0)).map(({ members }): Class => {
    const first = start.at(members[0], 0);
    return { members, constant: isConstant(first) ? first : undefined };
  });
  for (let before = Infinity, found; (found = equations(classes)).length < before;) {
    before = found.length;
    const step = new Unrolling(system, 'anywhere');
    for (const [term, leader] of found) step.replace(term, 0, step.at(leader, 0));
    classes = classes
      .filter(({ members, constant }) => constant ?? members.length > 1)
      .flatMap((each) => split(each, (term) => step.at(term, 1)));
    if (sliceIsOver()) yield;
  }
  const found = equations(classes);
  return found.length > 0
    ? { invariant: terms.andAll(found.map(([term, leader]) => literalEquation(terms, term, leader))), depth: 1 }
    : undefined;
}

function equations(classes: readonly Class[]): [term: Term, leader: Term][] {
  const pairs = classes.flatMap(({ members, constant }) =>
    members.slice(constant ? 0 : 1).map((term): [Term, Term] => [term, constant ?? members[0]]),
  );
  return pairs.sort(([a], [b]) => a.id - b.id);
}

function split({ members, constant }: Class, keyOf: (term: Term) => Term): Class[] {
  const byKey = groupBy(members, keyOf);
  return [...byKey].map(([key, part]) => ({ members: part, constant: key === constant ? constant : undefined }));
}
