import { appendTo } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { Cdfg } from '../../ir/cdfg.js';
import { isArray, isBit, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { State, TransitionSystem } from '../../ir/transition-system.js';
import { isComparison } from '../../solvers/word/justification.js';

/** An auxiliary variable that stands for any one index of some memories. */
export interface FixedIndex {
  readonly state: State;
  /** The indices at which the design reads them. */
  readonly instances: readonly Term[];
}

/** The terms of which guesses speak, nearest to the goals first. None depends on an input. */
export interface Vocabulary {
  readonly words: readonly Term[];
  /** The words that the design computes with; the others are only moved about, so only equations speak of them. */
  readonly numbers: ReadonlySet<Term>;
  readonly guards: readonly Term[];
  /** The constants that words start at or are compared with. */
  readonly limits: readonly bigint[];
  readonly fixedIndex?: FixedIndex;
}

/** The operands and results of arithmetic, and what is copied into them or from them. */
function numbersIn(nodes: readonly Term[], states: readonly State[]): Set<Term> {
  const neighbours = new Map<Term, Term[]>();
  const link = (one: Term, other: Term): void => {
    if (isConstant(one) || isConstant(other) || one.width === 1 || other.width === 1) return;
    appendTo(neighbours, one, other);
    appendTo(neighbours, other, one);
  };
  for (const node of nodes)
    if (node.operator !== 'read' && node.operator !== 'write') node.operands.forEach((operand) => link(node, operand));
  for (const { variable, next } of states) if (next) link(variable, next);
  for (const { operator, operands } of nodes) if (operator === 'eq') link(operands[0], operands[1]);
  const numbers = new Set(
    nodes.flatMap(({ operator, operands }) =>
      ['add', 'sub', 'ult', 'slt'].includes(operator) || (operator === 'eq' && isConstant(operands[1])) ? operands : [],
    ),
  );
  for (const number of numbers)
    for (const neighbour of neighbours.get(number) ?? []) if (neighbour.width === number.width) numbers.add(neighbour);
  return numbers;
}

/** With `indexWidth`, the words of the memories indexed by so many bits are spoken of through a fixed index. */
export function vocabularyOf(system: TransitionSystem, targets: readonly Term[], indexWidth?: number): Vocabulary {
  const { terms, states } = system;
  const cdfg = new Cdfg(system, targets);
  const [all, own] = [cdfg.nodes, cdfg.stateTerms];
  const isWord = (term: Term): boolean => !isArray(term) && term.width > 1;
  const registers = own.filter((term) => isVariable(term) && isWord(term));
  const computed = own.filter(
    (term) => isWord(term) && !['variable', 'concat', 'not', 'replicate'].includes(term.operator),
  );

  const accesses = all.filter(({ operator }) => operator === 'read' || operator === 'write');
  const memories = own.filter((term) => isVariable(term) && isArray(term));
  // Registers about as wide as an index may be pointers: their distances matter, and the words that they point at.
  const pointersOf = (memory: Term): Term[] =>
    registers
      .filter(({ width }) => width === memory.indexWidth || width === memory.indexWidth + 1)
      .slice(0, parameters.invariants.maxPointers);
  const pointedAt = memories.flatMap((memory) =>
    pointersOf(memory).map((pointer) => terms.read(memory, terms.resize(pointer, memory.indexWidth))),
  );
  const counters = registers.filter((register) => cdfg.isCounter(register));
  const pointers = [
    ...new Set([...memories.flatMap(pointersOf), ...counters.slice(0, parameters.invariants.maxPointers)]),
  ];
  const distances = pointers.flatMap((from) =>
    pointers.filter((to) => to !== from && to.width === from.width).map((to) => terms.sub(to, from)),
  );

  // A field that the design takes of some word is likely a field of all words of that width.
  const slices = all.filter(({ operator, operands }) => operator === 'extract' && isWord(operands[0]));
  const withFields = (word: Term): Term[] => [
    word,
    ...slices
      .filter((slice) => isWord(slice) && slice.operands[0].width === word.width)
      .map(({ low, width }) => terms.extract(word, low + width - 1, low)),
  ];

  let fixedIndex: FixedIndex | undefined;
  let anyWords: Term[] = [];
  let hits: Term[] = [];
  if (indexWidth !== undefined) {
    const index = terms.variable('$any_index', indexWidth);
    const indicesOf = (uses: readonly Term[]): Term[] =>
      [...new Set(uses.map((use) => use.operands[1]))].filter(({ width }) => width === indexWidth);
    fixedIndex = {
      state: { variable: index, next: index },
      instances: indicesOf(accesses.filter((use) => use.operator === 'read')),
    };
    anyWords = memories.filter((memory) => memory.indexWidth === indexWidth).map((memory) => terms.read(memory, index));
    const stored = indicesOf(accesses).filter((each) => cdfg.isOnStateAlone(each) && !isConstant(each));
    hits = [...anyWords.filter(isBit), ...stored.flatMap((each) => [terms.eq(index, each), terms.ult(index, each)])];
  }

  const flags = own.filter((term) => isBit(term) && isVariable(term));
  const conditions = own.filter((term) => isBit(term) && term.operator !== 'not' && !term.operands.some(isArray));
  const compared = all.filter(isComparison).flatMap(({ operands }) => operands);
  return {
    words: [
      ...new Set([
        ...anyWords.filter(isWord).flatMap(withFields),
        ...registers.slice(0, parameters.invariants.maxWords * 0.75),
        ...pointedAt.filter(isWord).flatMap(withFields),
        ...distances,
        ...computed,
      ]),
    ].slice(0, parameters.invariants.maxWords),
    guards: [...new Set([...hits, ...flags.slice(0, parameters.invariants.maxGuards * 0.75), ...conditions])].slice(
      0,
      parameters.invariants.maxGuards,
    ),
    numbers: new Set([...distances, ...anyWords, ...numbersIn(all, states)]),
    limits: [
      ...new Set(
        [...compared, ...states.flatMap(({ initial }) => initial ?? [])].filter(isConstant).map(({ value }) => value),
      ),
    ].sort((a, b) => (a < b ? -1 : 1)),
    fixedIndex,
  };
}
