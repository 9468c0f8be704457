// Words that are copied into each other, or compared, must be cut and narrowed alike. This finds the sets of such words.
import { appendTo } from '../base/maps.js';
import { isConstant, type Term } from '../ir/terms/term.js';
import type { State } from '../ir/transition-system.js';

/** Whether each bit of an operand goes to the same position of the term, and to no other. */
export function carries({ operator }: Term, operand: number): boolean {
  switch (operator) {
    case 'not':
    case 'and':
    case 'or':
    case 'xor':
    case 'fill':
      return true;
    case 'ite':
      return operand > 0;
    case 'read':
      return operand === 0;
    case 'write':
      return operand !== 1;
    default:
      return false;
  }
}

/** For each of `nodes`, all that are in its class. Bits are in none, nor are constants, which unrelated words share. */
export function wordClasses(nodes: readonly Term[], states: readonly State[]): Map<Term, readonly Term[]> {
  const isWord = (term: Term): boolean => term.width > 1 && !isConstant(term);
  const neighbours = new Map<Term, Term[]>();
  const link = (one: Term, other?: Term): void => {
    if (!other || !isWord(one) || !isWord(other)) return;
    appendTo(neighbours, one, other);
    appendTo(neighbours, other, one);
  };
  for (const node of nodes) {
    node.operands.forEach((operand, position) => carries(node, position) && link(node, operand));
    if (node.operator === 'eq') link(node.operands[0], node.operands[1]);
  }
  for (const { variable, initial, next } of states) for (const value of [initial, next]) link(variable, value);

  const classes = new Map<Term, readonly Term[]>();
  for (const node of nodes.filter(isWord)) {
    if (classes.has(node)) continue;
    const reached = new Set([node]);
    for (const member of reached) for (const neighbour of neighbours.get(member) ?? []) reached.add(neighbour);
    const members = [...reached];
    for (const member of members) classes.set(member, members);
  }
  return classes;
}
