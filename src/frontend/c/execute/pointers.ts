// A pointer is a term of 64 bits like any other. What it can point at is read off its shape, or remembered as it is built.
import { isConstant, type Term } from '../../../terms/term.js';
import type { Terms } from '../../../terms/terms.js';
import { fold } from '../../../terms/traverse.js';
import { fail } from '../../verilog/errors.js';
import { LIMITS } from '../limits.js';
import type { Variable } from '../program/code.js';
import { MemoryObject, OFFSET_BITS, type ObjectKind } from './objects.js';
import { either, fixed, sum, termOf, type Offset } from './offsets.js';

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

export class Pointers {
  readonly objects: MemoryObject[] = [];
  readonly null = this.create('null', 'NULL', 0, 0);
  readonly freed = this.create('freed', '(freed)', 0, 0);
  readonly invalid = this.create('invalid', '(invalid)', 0, 0);
  private readonly pointees = new Map<Term, Pointee>();

  constructor(private readonly terms: Terms) {}

  create(kind: ObjectKind, name: string, size: number, at: number, variable?: Variable): MemoryObject {
    if (this.objects.length >= LIMITS.objects)
      fail(at, `the model has made more than ${LIMITS.objects} objects by here`);
    return this.objects[this.objects.push(new MemoryObject(this.objects.length, kind, name, size, at, variable)) - 1];
  }

  to(object: MemoryObject, offset = fixed(0)): Term {
    return this.advance(this.terms.constant(64, object.address), offset);
  }

  /** A pointer that was never given a value. */
  wild(name: string): Term {
    return this.terms.ite(this.terms.variable(name, 1), this.to(this.invalid), this.to(this.null));
  }

  advance(pointer: Term, by: Offset): Term {
    const result = this.terms.add(pointer, termOf(this.terms, by));
    if (!isConstant(result) && !this.pointees.has(result))
      this.pointees.set(result, this.shifted(this.of(pointer), by));
    return result;
  }

  shifted({ targets, untraced }: Pointee, by: Offset): Pointee {
    return { untraced, targets: targets.map((target) => ({ ...target, offset: sum(this.terms, target.offset, by) })) };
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
    const object: MemoryObject | undefined = this.objects[Number(address >> OFFSET_BITS)];
    return object && { object, offset: Number(address - object.address) };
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
