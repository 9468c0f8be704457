// Pairs registers by name. A pair decides only how an old register without an initial value starts, which the old side
// leaves open anyway. That the two stay equal is for the engines to find and to prove.
import { bitCount, MAX_MEMORY_BITS } from '../../ir/blast/blaster.js';
import type { Signal } from '../../ir/model.js';
import { isArray, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { substitution, variablesOf, type Substitution } from '../../ir/terms/traverse.js';
import type { State } from '../../ir/transition-system.js';
import { localName } from '../../report/names.js';
import { zeroLike } from './mimic.js';
import { Namesakes } from './names.js';
import { mapSide, type Side } from './side.js';

/** An old register, and a term of its sort over the new side's registers. */
export type Pairs = ReadonlyMap<Term, Term>;

export function pairRegisters(terms: Terms, older: Side, newer: Side): Pairs {
  const namesakes = new Namesakes(terms, newer.signals);
  const newStorage = new Set([...newer.states.map(({ variable }) => variable), ...newer.unknowns]);
  const oldStorage = new Set(older.states.map(({ variable }) => variable));
  const view = (term: Term, otherwise: Term): Term => {
    if (isArray(term)) return storageOf(terms, term, newStorage) ?? otherwise;
    return terms.concat(
      partsIn(term).map(({ part, high, low }) =>
        isConstant(part) ? part : (storageOf(terms, part, newStorage) ?? terms.extract(otherwise, high, low)),
      ),
    );
  };

  const pairs = new Map<Term, Term>();
  // A register's own name comes last, and so counts before those of the wires that show it.
  const isOwn = ({ writer, kind }: Signal): number => Number(writer !== undefined || kind === 'memory');
  for (const signal of older.signals.toSorted((a, b) => isOwn(a) - isOwn(b))) {
    for (const { part, high, low } of partsIn(signal.term)) {
      const stored = storageOf(terms, part, oldStorage);
      const register = stored?.operator === 'extract' ? stored.operands[0] : stored;
      if (!stored || !register || !isVariable(register)) continue;
      if (stored !== part && !register.name.startsWith(`old.${localName(signal)}`)) continue;
      const before = pairs.get(register) ?? register;
      if (isArray(register)) {
        pairs.set(register, namesakes.of(signal, before, view));
        continue;
      }
      const from = stored === register ? 0 : stored.low;
      const otherwise = withBits(terms, signal.term, low, terms.extract(before, from + high - low, from));
      pairs.set(
        register,
        withBits(terms, before, from, terms.extract(namesakes.of(signal, otherwise, view), high, low)),
      );
    }
  }
  return new Map([...pairs].filter(([register, partner]) => register !== partner));
}

/** That the registers of each pair are equal; word by word, for a memory that has become registers. */
export function equationsOf(terms: Terms, pairs: Iterable<readonly [Term, Term]>): Term[] {
  return [...pairs].flatMap(([register, partner]) => {
    if (partner.operator !== 'write') return terms.eq(register, partner);
    const words: Term[] = [];
    for (let memory = partner; memory.operator === 'write'; memory = memory.operands[0])
      words.push(terms.eq(terms.read(register, memory.operands[1]), memory.operands[2]));
    return words;
  });
}

/** The most significant comes first. */
export function partsIn(term: Term): { part: Term; high: number; low: number }[] {
  let low = term.width;
  return (term.operator === 'concat' ? term.operands : [term]).map((part) => ({
    part,
    high: low - 1,
    low: (low -= part.width),
  }));
}

function withBits(terms: Terms, word: Term, low: number, bits: Term): Term {
  const above = low + bits.width;
  return terms.concat([
    ...(above < word.width ? [terms.extract(word, word.width - 1, above)] : []),
    bits,
    ...(low > 0 ? [terms.extract(word, low - 1, 0)] : []),
  ]);
}

/** Asynchronous controls, clock edges and the enable of a latch stand between a name and its storage, no more deeply. */
const MAX_CONTROLS = 6;

/** The storage that `term` shows while no control acts, if it is such a term. */
function storageOf(terms: Terms, term: Term, storage: ReadonlySet<Term>, depth = 0): Term | undefined {
  if (isVariable(term)) return storage.has(term) ? term : undefined;
  if (depth > MAX_CONTROLS) return undefined;
  const inner = (operand: Term): Term | undefined => storageOf(terms, operand, storage, depth + 1);
  const { operator, operands } = term;
  switch (operator) {
    case 'not':
    case 'extract':
    case 'replicate':
    case 'concat':
    case 'read': {
      const parts = operands.map((operand) => (isConstant(operand) ? operand : inner(operand)));
      return parts.every((part) => part !== undefined) ? terms.rebuild(term, parts) : undefined;
    }
    // A multiplexer of one bit with a constant arm has become one of these.
    case 'and':
    case 'or':
    case 'ite': {
      const arms = operands.slice(-2).flatMap((operand) => inner(operand) ?? []);
      const isHidden = (arm: Term): boolean => variablesOf([arm]).some(({ name }) => name.startsWith('$'));
      return arms.filter((arm) => !isHidden(arm)).at(-1);
    }
    default:
      return undefined;
  }
}

/** The two sides, in which old registers without an initial value start as their partners do. */
export interface Started {
  readonly older: Side;
  readonly newer: Side;
  /** What stands for the registers of the sides as they were. */
  readonly map: Substitution;
}

/**
 * Each register of such a pair gets a constant as its initial value, and `first` hides that behind an input that both
 * read. The engines then see plain latches that are equal from step 0 on, which a constraint would not show them.
 */
export function startEqual(terms: Terms, older: Side, newer: Side, pairs: Pairs, first: Term): Started {
  const open = older.states.filter(({ variable, initial }) => !initial && pairs.has(variable));
  const isHuge = (variable: Term): boolean => bitCount(variable) > MAX_MEMORY_BITS;
  const isWhole = ({ variable }: State): boolean => !variablesOf([pairs.get(variable)!]).includes(variable);
  const tied = new Set(
    open.filter((state) => isHuge(state.variable) && isWhole(state)).map(({ variable }) => variable),
  );
  const masked = open.map(({ variable }) => variable).filter((variable) => !tied.has(variable));
  const read = new Set(variablesOf(masked.map((variable) => pairs.get(variable)!)));
  const free = [...newer.states, ...open]
    .filter(({ variable, initial }) => !initial && read.has(variable))
    .map(({ variable }) => variable);

  const starts = new Map(free.map((variable) => [variable, terms.variableLike(variable, variable.name)]));
  // Where synthesis has left an `x` in place of a register, the old one starts as an `x` of its own.
  const unknowns = new Map(
    newer.unknowns
      .filter((unknown) => read.has(unknown))
      .map((unknown) => [unknown, terms.variableLike(unknown, '$x')]),
  );
  const atStart = substitution(terms, [...starts, ...unknowns]);
  const fixed = newer.states.flatMap(({ variable, initial }) =>
    initial && isConstant(initial) ? [[variable, initial] as const] : [],
  );
  const atZero = substitution(terms, [
    ...[...read].map((variable) => [variable, zeroLike(terms, variable)] as const),
    ...fixed,
  ]);
  const hidden = new Set([...free, ...masked]);
  const startOf = (variable: Term): Term => pairs.get(variable) ?? variable;
  const map = substitution(
    terms,
    [...hidden].map((variable) => [variable, terms.ite(first, atStart(startOf(variable)), variable)]),
  );

  const started = (side: Side): Side => ({
    ...mapSide({ ...side, states: [] }, map),
    states: side.states.map(({ variable, initial, next }) => ({
      variable,
      initial: hidden.has(variable)
        ? atZero(startOf(variable))
        : tied.has(variable)
          ? map(startOf(variable))
          : initial && map(initial),
      next: next && map(next),
    })),
  });
  return {
    older: {
      ...started(older),
      inputs: [...older.inputs, ...unknowns.values()],
      unknowns: [...older.unknowns, ...unknowns.values()],
    },
    newer: { ...started(newer), inputs: [...newer.inputs, ...starts.values()] },
    map,
  };
}
