// A pointer is a term of 64 bits like any other. What it can point at is read off its shape, or remembered as it is built.
import { getOrMake } from '../../../base/maps.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { fold } from '../../../ir/terms/traverse.js';
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import type { Variable } from '../program/code.js';
import { MemoryObject, OFFSET_BITS, type ObjectKind } from './objects.js';
import { confined, either, fixed, sum, termOf, type Offset } from './offsets.js';

export interface Target {
  readonly object: MemoryObject;
  readonly when: Term;
  readonly offset: Offset;
}

export interface Pointee {
  /** At most one for each object. Their conditions exclude each other. */
  readonly targets: readonly Target[];
  /** It is none of them, and was made in a way that cannot be followed: from an integer, or byte by byte. */
  readonly untraced: Term;
}

/** How far from the start of its object a pointer is followed. It is well inside the addresses that number the object. */
export const REACH = 2 ** (Number(OFFSET_BITS) - 2);

export class Pointers {
  readonly objects: MemoryObject[] = [];
  readonly null = this.create('null', 'NULL', 0, 0);
  readonly freed = this.create('freed', '(freed)', 0, 0);
  readonly invalid = this.create('invalid', '(invalid)', 0, 0);
  private readonly pointees = new Map<Term, Pointee>();
  private readonly strays = new Map<Term, Term>();

  constructor(private readonly terms: Terms) {}

  create(kind: ObjectKind, name: string, size: number, at: number, variable?: Variable): MemoryObject {
    if (this.objects.length >= LIMITS.objects)
      fail(at, `the model has made more than ${LIMITS.objects} objects by here`);
    return this.objects[this.objects.push(new MemoryObject(this.objects.length, kind, name, size, at, variable)) - 1];
  }

  to(object: MemoryObject, offset?: Offset): Term {
    const start = this.terms.constant(64, object.address);
    return offset ? this.advance(start, offset) : start;
  }

  /** A pointer that was never given a value. */
  wild(name: string): Term {
    return this.terms.ite(this.terms.variable(name, 1), this.to(this.invalid), this.to(this.null));
  }

  /** The same where the offset is known to be within reach wherever the pointer is used. */
  near(object: MemoryObject, offset: Offset): Term {
    const { terms } = this;
    const result = terms.add(terms.constant(64, object.address), termOf(terms, offset));
    return this.remember(result, { targets: [{ object, when: terms.true, offset }], untraced: terms.false });
  }

  /** A pointer that goes out of reach could pass for one into another object. It becomes invalid, and its value arbitrary. */
  advance(pointer: Term, by: Offset): Term {
    const { terms, invalid } = this;
    const { targets, untraced } = this.of(pointer);
    const moved = terms.add(pointer, termOf(terms, by));
    const kept = targets.flatMap(({ object, when, offset: start }) => {
      if (object === invalid) return [];
      const { holds, offset } = confined(terms, sum(terms, start, by), -REACH, REACH);
      return { object, when: terms.and(when, holds), offset, strays: terms.and(when, terms.not(holds)) };
    });
    const leaps = terms.and(untraced, terms.not(confined(terms, by, -REACH, REACH).holds));
    const isFar = terms.orAll([leaps, ...kept.map(({ strays }) => strays)]);
    const wasInvalid = targets.find(({ object }) => object === invalid)?.when ?? terms.false;
    const isLost = terms.or(isFar, wasInvalid);
    const stray = (): Term => this.remember(terms.variable('$far', 64), this.of(terms.constant(64, invalid.address)));
    const result = isLost === terms.false ? moved : terms.ite(isLost, getOrMake(this.strays, moved, stray), moved);
    return this.remember(result, {
      targets: [...kept, { object: invalid, when: isLost, offset: fixed(0) }].filter(
        ({ when }) => when !== terms.false,
      ),
      untraced: terms.and(untraced, terms.not(leaps)),
    });
  }

  of(pointer: Term): Pointee {
    const branches = ({ operator, operands }: Term): readonly Term[] => (operator === 'ite' ? operands.slice(1) : []);
    return fold(pointer, this.pointees, (term) => this.trace(term), branches);
  }

  /** Where `when` holds and it points into `object`, it becomes a pointer to `replacement`. */
  redirected(pointer: Term, object: MemoryObject, when: Term, replacement: MemoryObject): Term {
    const { terms } = this;
    const { targets, untraced } = this.of(pointer);
    const target = targets.find((each) => each.object === object);
    if (!target) return pointer;
    const moves = terms.and(target.when, when);
    const result = terms.ite(moves, this.to(replacement), pointer);
    if (result === pointer || isConstant(result)) return result;
    const stays = { ...target, when: terms.and(target.when, terms.not(when)) };
    const earlier = targets.find((each) => each.object === replacement);
    const moved = {
      object: replacement,
      when: terms.or(moves, earlier?.when ?? terms.false),
      offset: earlier ? either(terms, moves, fixed(0), earlier.offset) : fixed(0),
    };
    const others = targets.filter((each) => each !== target && each !== earlier);
    this.pointees.set(result, {
      untraced,
      targets: [...others, moved, stays].filter((each) => each.when !== terms.false),
    });
    return result;
  }

  decode(address: bigint): { object: MemoryObject; offset: number } | undefined {
    const signed = Number(BigInt.asIntN(64, address));
    if (signed < 0 && signed >= -REACH) return { object: this.null, offset: signed };
    const object: MemoryObject | undefined = this.objects[Number(address >> OFFSET_BITS)];
    return object && { object, offset: Number(address - object.address) };
  }

  private remember(pointer: Term, pointee: Pointee): Term {
    if (!isConstant(pointer) && !this.pointees.has(pointer)) this.pointees.set(pointer, pointee);
    return pointer;
  }

  private trace(term: Term): Pointee {
    const { terms } = this;
    const known = isConstant(term) ? this.decode(term.value) : undefined;
    if (known)
      return {
        targets: [{ object: known.object, when: terms.true, offset: fixed(known.offset) }],
        untraced: terms.false,
      };
    if (term.operator !== 'ite') return { targets: [], untraced: terms.true };
    const [condition] = term.operands;
    const [first, second] = term.operands.slice(1).map((branch) => this.pointees.get(branch)!);
    const others = new Map(second.targets.map((target) => [target.object, target]));
    const targets = first.targets.map(({ object, when, offset }) => {
      const other = others.get(object);
      others.delete(object);
      return {
        object,
        when: terms.ite(condition, when, other?.when ?? terms.false),
        offset: other ? either(terms, condition, offset, other.offset) : offset,
      };
    });
    for (const other of others.values()) targets.push({ ...other, when: terms.and(terms.not(condition), other.when) });
    return {
      targets: targets.filter(({ when }) => when !== terms.false),
      untraced: terms.ite(condition, first.untraced, second.untraced),
    };
  }
}
