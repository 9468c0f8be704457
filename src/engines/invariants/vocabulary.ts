import { parameters } from '../../base/parameters.js';
import { Cdfg } from '../../ir/cdfg.js';
import { isArray, isBit, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { State, TransitionSystem } from '../../ir/transition-system.js';
import { isComparison } from '../../solvers/word/justification.js';
import { moduliOf, numbersIn } from './counters.js';
import type { KeptWord } from './kept-words.js';

/** An auxiliary variable that stands for any one index of some memories. */
export interface FixedIndex {
  readonly state: State;
  /** The indices at which the design reads them. */
  readonly instances: readonly Term[];
  /** How it stands to the addresses that are part of the state. */
  readonly positions: readonly Term[];
}

/** The terms of which guesses speak, nearest to the goals first. None depends on an input. */
export interface Vocabulary {
  readonly words: readonly Term[];
  /** The words that the design computes with; the others are only moved about, so only equations speak of them. */
  readonly numbers: ReadonlySet<Term>;
  readonly guards: readonly Term[];
  /** Bits of the control that may stand for an item, those that steer a counter first. */
  readonly flags: readonly Term[];
  /** The constants that words start at or are compared with. */
  readonly limits: readonly bigint[];
  /** How many words the memories hold, and how many values the pointers have. */
  readonly capacities?: readonly bigint[];
  /** For counters that go back to zero before their bits are full: how many values they have. */
  readonly moduli?: ReadonlyMap<Term, bigint>;
  readonly fixedIndex?: FixedIndex;
}

export const termsOf = ({ words, guards, flags }: Vocabulary): Term[] => [...new Set([...words, ...guards, ...flags])];

/** With `indexWidth`, the words of the memories indexed by so many bits are spoken of through a fixed index. */
export function vocabularyOf(
  system: TransitionSystem,
  targets: readonly Term[],
  indexWidth?: number,
  kept: readonly KeptWord[] = [],
): Vocabulary {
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
  // So may a register that waits for a counter to reach it, or from which one is measured.
  const marks = all
    .filter(
      ({ operator, operands }) => ['eq', 'sub'].includes(operator) && operands.some((each) => counters.includes(each)),
    )
    .flatMap(({ operands }) => operands.filter((each) => registers.includes(each)));
  const pointers = [
    ...new Set([
      ...memories.flatMap(pointersOf),
      ...[...new Set([...marks, ...counters])].slice(0, parameters.invariants.maxPointers),
    ]),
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
    const stored = indicesOf(accesses).filter((each) => cdfg.isOnStateAlone(each) && !isConstant(each));
    fixedIndex = {
      state: { variable: index, next: index },
      instances: indicesOf(accesses.filter((use) => use.operator === 'read')),
      positions: stored.flatMap((each) => [terms.eq(index, each), terms.ult(index, each)]),
    };
    anyWords = memories.filter((memory) => memory.indexWidth === indexWidth).map((memory) => terms.read(memory, index));
    hits = [...anyWords.filter(isBit), ...fixedIndex.positions];
  }

  const flags = own.filter((term) => isBit(term) && isVariable(term));
  const conditions = own.filter((term) => isBit(term) && term.operator !== 'not' && !term.operands.some(isArray));
  const compared = all.filter(isComparison).flatMap(({ operands }) => operands);
  const guards = [
    ...new Set([...hits, ...flags.slice(0, parameters.invariants.maxGuards * 0.75), ...conditions]),
  ].slice(0, parameters.invariants.maxGuards);
  const steering = new Set(counters.flatMap((counter) => [...cdfg.coneOf(counter)]));
  const steers = (flag: Term): boolean => steering.has(cdfg.supportOf(flag)[0]);
  const numbers = numbersIn(all, states);
  // The valid bits of a pipeline are often one register.
  const stages = registers
    .filter(
      (register) =>
        steering.has(register) && !numbers.has(register) && register.width <= parameters.invariants.maxFlags / 2,
    )
    .flatMap((register) => Array.from({ length: register.width }, (_, position) => terms.bit(register, position)));
  // The taps of a delay line are numbers if one of them is.
  const taps = memories
    .filter(
      (memory) =>
        2 ** memory.indexWidth <= parameters.invariants.maxLinear &&
        accesses.some((use) => use.operands[0] === memory && numbers.has(use)),
    )
    .flatMap((memory) =>
      Array.from({ length: 2 ** memory.indexWidth }, (_, at) =>
        terms.read(memory, terms.constant(memory.indexWidth, at)),
      ),
    );
  const addresses = kept.map(({ address }) => address);
  return {
    words: [
      ...new Set([
        ...addresses,
        ...kept.map(({ memory, address }) => terms.read(memory, address)),
        ...anyWords.filter(isWord).flatMap(withFields),
        ...registers.slice(0, parameters.invariants.maxWords * 0.75),
        ...pointedAt.filter(isWord).flatMap(withFields),
        ...distances,
        ...taps,
        ...computed,
      ]),
    ].slice(0, parameters.invariants.maxWords),
    guards,
    flags: [...flags, ...stages]
      .sort((a, b) => Number(steers(b)) - Number(steers(a)))
      .slice(0, parameters.invariants.maxFlags),
    capacities: [
      ...new Set([...memories.map(({ indexWidth }) => indexWidth), ...pointers.map(({ width }) => width)]),
    ].map((bits) => 1n << BigInt(bits)),
    moduli: moduliOf(cdfg, counters),
    numbers: new Set([...addresses, ...distances, ...anyWords, ...taps, ...numbers]),
    limits: [
      ...new Set(
        [...compared, ...states.flatMap(({ initial }) => initial ?? [])].filter(isConstant).map(({ value }) => value),
      ),
    ].sort((a, b) => (a < b ? -1 : 1)),
    fixedIndex,
  };
}
