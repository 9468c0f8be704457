// Pointers as integers. The term of a pointer numbers its object, which a program must not see. So an object whose
// address becomes an integer gets a place: arbitrary, but aligned, apart from the others, and the same throughout a run.
import type { State } from '../../../ir/transition-system.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { alignmentOf } from '../program/types.js';
import type { Evaluator } from './evaluator.js';
import type { MemoryObject } from './objects.js';
import { confined, scaled, termOf } from './offsets.js';
import { targetsOf } from './places.js';
import type { Pointers, Target } from './pointers.js';
import type { Store } from './store.js';

/** No object lies in the first page, or so high that its end could wrap. */
const PLACES = { lowest: 4096, bits: 62 };
const HEAP_ALIGNMENT = 16;

interface Placement {
  readonly variable: Term;
  readonly start: Term;
  /** What was alive at some time when its address became an integer. */
  readonly neighbours: Set<MemoryObject>;
}

const isReal = ({ kind }: MemoryObject): boolean => kind !== 'null' && kind !== 'invalid' && kind !== 'freed';
const isLasting = ({ kind }: MemoryObject): boolean => kind !== 'local' && kind !== 'heap';

export class Addresses {
  private readonly placements = new Map<MemoryObject, Placement>();
  /** The integer that each pointer was made from. */
  private readonly origins = new Map<Term, Term>();

  constructor(
    private readonly terms: Terms,
    private readonly pointers: Pointers,
  ) {}

  /** How many objects have a place. */
  get count(): number {
    return this.placements.size;
  }

  get states(): State[] {
    return [...this.placements.values()].map(({ variable }) => ({ variable, next: variable }));
  }

  /** Objects that live at the same time do not meet. */
  get constraints(): Term[] {
    const { terms } = this;
    const placed = [...this.placements];
    return placed.flatMap(([one, mine], index) =>
      placed
        .slice(0, index)
        .filter(([other, its]) => [one, other].some(isLasting) || mine.neighbours.has(other) || its.neighbours.has(one))
        .map(([other, its]) =>
          terms.or(terms.ult(this.endOf(one), its.start), terms.ult(this.endOf(other), mine.start)),
        ),
    );
  }

  integerOf(evaluator: Evaluator, pointer: Term, at: number): Term {
    const { terms, pointers } = this;
    const origin = this.origins.get(pointer);
    if (origin) return origin;
    const { targets, untraced } = pointers.of(pointer);
    if (untraced !== terms.false) {
      const guesses = targetsOf(evaluator, pointer).filter(({ object }) => isReal(object) && !object.routine);
      const isLost = terms.and(untraced, terms.orAll(guesses.map(({ when }) => when)));
      if (isLost !== terms.false) evaluator.require('address_value', at, terms.not(isLost));
    }
    return this.placed(evaluator.store, pointer, targets);
  }

  pointerOf({ store }: Evaluator, integer: Term): Term {
    const { terms, pointers } = this;
    if (isConstant(integer)) return integer;
    let pointer = integer;
    for (const [object, { start }] of this.placements) {
      const distance = terms.sub(integer, start);
      const isInside = terms.and(this.isAlive(store, object), terms.ule(distance, terms.constant(64, object.size)));
      if (isInside !== terms.false)
        pointer = terms.ite(isInside, pointers.near(object, scaled(terms, distance, 1)), pointer);
    }
    if (pointers.of(pointer).untraced !== terms.false) this.origins.set(pointer, integer);
    return pointer;
  }

  /** A word that may have been stored as a pointer. Only what is known to lie in an object is taken for one. */
  asInteger({ store }: Evaluator, word: Term): Term {
    const { terms } = this;
    return this.pointers.of(word).targets.reduce(
      (others, { object, when, offset }) => {
        const isInside = isReal(object) ? terms.and(when, confined(terms, offset, 0, object.size).holds) : terms.false;
        if (isInside === terms.false) return others;
        return terms.ite(isInside, terms.add(this.startOf(store, object), termOf(terms, offset)), others);
      },
      this.origins.get(word) ?? word,
    );
  }

  /** A word that may have been stored as an integer. */
  asPointer(evaluator: Evaluator, word: Term): Term {
    const { terms, pointers } = this;
    const { untraced } = pointers.of(word);
    if (untraced === terms.false || this.origins.has(word)) return word;
    return terms.ite(untraced, this.pointerOf(evaluator, word), word);
  }

  /** Two pointers as numbers whose order and difference mean something, even if their objects differ. */
  comparable({ store }: Evaluator, pair: readonly Term[]): readonly Term[] {
    const { terms, pointers } = this;
    const [left, right] = pair.map((pointer) => pointers.of(pointer).targets.filter(({ object }) => isReal(object)));
    const areApart = terms.orAll(
      left.map((one) =>
        terms.and(one.when, terms.orAll(right.flatMap(({ object, when }) => (object === one.object ? [] : when)))),
      ),
    );
    if (areApart === terms.false) return pair;
    return pair.map((pointer, side) => terms.ite(areApart, this.placed(store, pointer, [left, right][side]), pointer));
  }

  private placed(store: Store, pointer: Term, targets: readonly Target[]): Term {
    const { terms } = this;
    const isAllKnown = this.pointers.of(pointer).untraced === terms.false;
    const values = targets.map(({ object, offset }) => {
      if (object.kind === 'null') return termOf(terms, offset);
      return isReal(object)
        ? terms.add(this.startOf(store, object), termOf(terms, offset))
        : terms.variable('$gone', 64);
    });
    return targets.reduce(
      (others, { when }, index) => terms.ite(when, values[index], others),
      isAllKnown ? values[0] : pointer,
    );
  }

  private startOf(store: Store, object: MemoryObject): Term {
    const { terms, placements } = this;
    if (!placements.has(object)) {
      const { kind, variable: own, name } = object;
      const natural = own ? Math.max(alignmentOf(own.type), own.alignment ?? 1) : 1;
      const alignment = kind === 'heap' ? HEAP_ALIGNMENT : natural;
      const zeros = Math.log2(alignment & -alignment);
      const variable = terms.variable(`$address(${name})`, PLACES.bits - zeros);
      const aligned = terms.shl(terms.resize(variable, 64), terms.constant(64, zeros));
      const start = terms.add(aligned, terms.constant(64, Math.max(PLACES.lowest, 2 ** zeros)));
      placements.set(object, { variable, start, neighbours: new Set() });
    }
    const { start, neighbours } = placements.get(object)!;
    if (this.isAlive(store, object) !== terms.false)
      for (const bank of store.contents.keys())
        if (this.isAlive(store, bank.object) !== terms.false) neighbours.add(bank.object);
    return start;
  }

  private endOf(object: MemoryObject): Term {
    return this.terms.add(this.placements.get(object)!.start, this.terms.constant(64, object.size));
  }

  private isAlive(store: Store, { kind, live, banks }: MemoryObject): Term {
    return live ? store.term(live) : this.terms.boolean(kind !== 'local' || store.contents.has(banks[0]));
  }
}
