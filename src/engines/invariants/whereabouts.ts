// Where a tracked item is, and whether its word is in the memory. Random runs cannot tell, since they never fill a large
// memory. So all short clauses are guessed over the few conditions that bear on it, and induction chooses.
import { parameters } from '../../base/parameters.js';
import { Cdfg } from '../../ir/cdfg.js';
import { isArray, isBit, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder } from '../../ir/terms/traverse.js';
import { frozenRegisters, type TransitionSystem } from '../../ir/transition-system.js';
import type { KeptWord } from './kept-words.js';

export function whereabouts(system: TransitionSystem, claims: readonly Term[], kept: readonly KeptWord[]): Term[] {
  const { terms } = system;
  const cdfg = new Cdfg(system, claims);
  const onState = cdfg.nodes.filter((node) => cdfg.isOnStateAlone(node));
  const fixed = frozenRegisters(system.states);
  const tags = onState.filter((node) => fixed.has(node) && !isArray(node) && !isBit(node));
  const equations = onState.filter(({ operator }) => operator === 'eq');
  const positions = tags.flatMap((tag) => {
    const pointers = equations
      .flatMap(({ operands }) => (operands.includes(tag) ? operands : []))
      .filter((pointer) => cdfg.supportOf(pointer).some((variable) => cdfg.isCounter(variable)));
    return positionsOf(terms, tag, [...new Set(pointers)]);
  });
  if (kept.length + positions.length === 0) return [];

  const inClaims = new Set(postOrder(claims));
  const marks = onState
    .filter((node) => isVariable(node) && isArray(node) && node.width === 1)
    .flatMap((memory) => tags.filter(({ width }) => width === memory.indexWidth).map((tag) => terms.read(memory, tag)));
  const conditions = [
    ...positions,
    ...marks,
    ...equations.filter((each) => inClaims.has(each) && each.operands.some(isConstant)),
    ...onState.filter(isFlag),
  ];
  const literals = [...new Set(conditions)]
    .slice(0, parameters.invariants.maxPlaceConditions)
    .flatMap((condition) => [condition, terms.not(condition)]);
  const stored = kept.map(({ memory, copy, address }) => terms.eq(terms.read(memory, address), copy));
  const clauses = new Set<Term>();
  literals.forEach((first, index) => {
    for (let other = index; other < literals.length; other++) {
      const pair = terms.or(first, literals[other]);
      if (pair === terms.true) continue;
      for (const last of [...literals.slice(other), ...stored]) clauses.add(terms.or(pair, last));
    }
  });
  clauses.delete(terms.true);
  return [...clauses];
}

const isFlag = (term: Term): boolean =>
  isBit(term) &&
  (isVariable(term) ||
    (term.operator === 'extract' &&
      isVariable(term.operands[0]) &&
      term.operands[0].width <= parameters.widths.control));

/** That a pointer has passed the tag, or that the tag lies between two pointers that go round. */
function positionsOf(terms: Terms, tag: Term, pointers: readonly Term[]): Term[] {
  // A pointer may have one more bit than the tag, which tells a full queue from an empty one.
  const whole = (pointer: Term): Term =>
    pointer.operator === 'extract' && pointer.low === 0 ? pointer.operands[0] : pointer;
  const windows = pointers.flatMap((from) =>
    pointers
      .filter((to) => to !== from && whole(to).width === whole(from).width)
      .map((to) => terms.ult(terms.resize(terms.sub(tag, from), whole(from).width), terms.sub(whole(to), whole(from)))),
  );
  return [...windows.slice(0, 2), ...pointers.slice(0, 2).map((pointer) => terms.ult(tag, pointer))];
}
