import { sliceIsOver, type Work } from '../base/work.js';
import type { Case, CaseTable, Move } from '../ir/case-table.js';
import { cofactor, SymbolicStep } from '../ir/symbolic-step.js';
import { isArray, isBit, isVariable, type Term } from '../ir/terms/term.js';
import { postOrder } from '../ir/terms/traverse.js';
import { statesByVariable, type State, type TransitionSystem } from '../ir/transition-system.js';
import { CaseSplitter } from '../solvers/sweeping/case-splitter.js';
import { haveSameSort } from './auxiliary-state.js';
import { Rejection } from './rejection.js';

/**
 * Throws `Rejection` unless the table covers every reachable state, and `invariant` holds in each of its cases. Each
 * case takes one symbolic step. Where the table came from symbolic simulation, that gives the very terms of the next
 * case, so the solver is left with the branches, the ends of transactions and the invariant.
 */
export function* checkCases(system: TransitionSystem, table: CaseTable, invariant: Term): Work<void> {
  const { terms, constraints, initialConstraints } = system;
  const stateOf = statesByVariable(system.states);
  const splitter = new CaseSplitter(terms);
  if (table.cases.length === 0 || !table.splits.every((each) => isVariable(each) && !isArray(each)))
    throw new Rejection('a lemma is malformed');
  for (const [number, given] of table.cases.entries()) {
    const isStart = number === 0;
    const each = isStart ? { ...given, values: new Map<Term, Term>(), condition: terms.true } : given;
    checkShape(each, table, stateOf);
    const step = SymbolicStep.of(terms, each.values, new Map(each.names), isStart ? stateOf : undefined);
    const allowed = terms.andAll([...(isStart ? initialConstraints : []), ...constraints].map((term) => step.at(term)));
    const escapes = terms.andAll([allowed, ...each.moves.map(({ when }) => terms.not(when))]);
    if (yield* splitter.allows(each.condition, escapes, table.splits))
      throw new Rejection(`case ${number} of a lemma lacks a move`);
    for (const move of each.moves) {
      const premise = terms.and(each.condition, move.when);
      for (const duty of dutiesOf(system, stateOf, table.cases[move.to], move, step.under(move.when))) {
        if (duty === terms.true || duty === each.condition || hasDisjunct(duty, premise)) continue;
        if (yield* splitter.solve(terms.andAll([terms.not(duty), premise, allowed]), table.splits))
          throw new Rejection(`a move does not lead from case ${number} of a lemma into case ${move.to}`);
      }
      if (sliceIsOver()) yield;
    }
    if (yield* splitter.solve(terms.andAll([terms.not(step.at(invariant)), each.condition, allowed]), table.splits))
      throw new Rejection(`a lemma fails in its case ${number}`);
  }
}

function hasDisjunct(term: Term, disjunct: Term): boolean {
  const parts = new Set([term]);
  for (const { operator, operands } of parts) if (operator === 'or') for (const each of operands) parts.add(each);
  return parts.has(disjunct);
}

/** What must hold for the next state to be in the case `to`. */
function dutiesOf(
  { terms }: TransitionSystem,
  stateOf: ReadonlyMap<Term, State>,
  to: Case,
  { witnesses }: Move,
  step: SymbolicStep,
): Term[] {
  const chosen = cofactor(terms, witnesses);
  const equations = [...to.values].map(([register, value]) => {
    const next = stateOf.get(register)?.next;
    if (!next || !haveSameSort(register, value)) throw new Rejection('a lemma is malformed');
    return terms.eq(step.at(next), chosen(value));
  });
  return [chosen(to.condition), terms.andAll(equations)];
}

function checkShape(
  { values, condition, names, moves }: Case,
  table: CaseTable,
  stateOf: ReadonlyMap<Term, State>,
): void {
  const isRenaming = ([from, to]: readonly [Term, Term]): boolean => isVariable(from) && haveSameSort(from, to);
  const isMove = ({ to, when, witnesses }: Move): boolean =>
    to > 0 && to in table.cases && isBit(when) && [...witnesses].every(isRenaming);
  const isValue = (entry: readonly [Term, Term]): boolean => isRenaming(entry) && stateOf.has(entry[0]);
  if (!isBit(condition) || !moves.every(isMove) || ![...values].every(isValue) || ![...names].every(isRenaming))
    throw new Rejection('a lemma is malformed');
  // A name that stood for anything else already would tie an input to it.
  const fresh = new Set(names.values());
  const oldest = [...fresh].reduce((least, { id }) => Math.min(least, id), Infinity);
  const used = postOrder([condition, ...values.values()], ({ id }) => id < oldest);
  if (fresh.size < names.size || ![...fresh].every(isVariable) || used.some((term) => fresh.has(term)))
    throw new Rejection('a name in a case of a lemma is not new');
}
