import { parameters } from '../../base/parameters.js';
import { isArray, isConstant, type Term } from './term.js';
import type { Terms } from './terms.js';

/** Two indices that differ whatever their variables hold. */
function areApart(terms: Terms, left: Term, right: Term): boolean {
  if (isConstant(left) && isConstant(right)) return left !== right;
  const hasShape = (index: Term): boolean => index.operator === 'concat' || index.operator === 'add';
  return (hasShape(left) || hasShape(right)) && terms.eq(left, right) === terms.false;
}

export function read(terms: Terms, array: Term, index: Term): Term {
  while (array.operator === 'write') {
    const [older, written, word] = array.operands;
    if (written === index) return word;
    if (!areApart(terms, written, index)) break;
    array = older;
  }
  return array.operator === 'fill' ? array.operands[0] : terms.table.node('read', array.width, [array, index]);
}

export function write(terms: Terms, array: Term, index: Term, word: Term): Term {
  if (array.operator === 'write' && array.operands[1] === index) array = array.operands[0];
  if (array.operator === 'fill' && array.operands[0] === word) return array;
  if (word.operator === 'read' && word.operands[0] === array && word.operands[1] === index) return array;
  return terms.table.node('write', array.width, [array, index, word], 0, array.indexWidth);
}

/** One step of read-over-write, or of a read through a multiplexer. */
export function unfoldRead(terms: Terms, { operands: [array, index] }: Term): Term {
  const [first, second, third] = array.operands;
  if (array.operator === 'fill') return first;
  if (array.operator === 'ite') return terms.ite(first, terms.read(second, index), terms.read(third, index));
  return terms.ite(terms.eq(second, index), third, terms.read(first, index));
}

export function hasShortHistory(array: Term): boolean {
  const history = new Set([array]);
  for (const { operands } of history) {
    for (const operand of operands) if (isArray(operand)) history.add(operand);
    if (history.size > parameters.word.shortHistory) return false;
  }
  return true;
}
