import { isArray, isBit, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import { fold } from '../../ir/terms/traverse.js';
import type { State, TransitionSystem } from '../../ir/transition-system.js';

/**
 * The registers that only ever get constants and functions of each other, however data chooses among those: states of
 * machines, counters and flags. A flag may also take a comparison or an input of one bit, but not a bit of a word.
 */
export function controlRegisters({ states }: TransitionSystem, excluded: ReadonlySet<Term>): Term[] {
  const registers = new Set(states.flatMap(({ variable, next }) => (next ? variable : [])));
  const mayBeControl = ({ variable, initial, next }: State): boolean =>
    next !== undefined &&
    next !== variable &&
    !isArray(variable) &&
    !excluded.has(variable) &&
    (!initial || isConstant(initial));
  const control = new Set(states.filter(mayBeControl).map(({ variable }) => variable));
  const sourcesOf = ({ operator, operands }: Term): readonly Term[] =>
    operator === 'ite'
      ? operands.slice(1)
      : operator === 'eq' || operator === 'ult' || operator === 'slt'
        ? []
        : operands;
  for (let size = Infinity; control.size < size;) {
    size = control.size;
    const [forFlags, forWords] = [true, false].map((isFlag) => {
      const memo = new Map<Term, boolean>();
      const isPlain = (term: Term): boolean =>
        isVariable(term)
          ? control.has(term) || (isFlag && isBit(term) && !registers.has(term))
          : isConstant(term) || sourcesOf(term).every((source) => memo.get(source));
      return (next: Term): boolean => fold(next, memo, isPlain, sourcesOf);
    });
    for (const { variable, next } of states)
      if (control.has(variable) && !(isBit(variable) ? forFlags : forWords)(next!)) control.delete(variable);
  }
  return [...control];
}
