// Each call of `malloc` in the source has a pool of objects. Code that runs once takes a new one each time. A step of a
// state machine takes the first that is free, so that the state stays finite.
import { getOrMake } from '../../../base/maps.js';
import { unsignedWidth } from '../../../ir/terms/rewrite-slices.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import type { InstructionOf } from '../program/code.js';
import { isComplete, pointerTo, sizeOf, VOID, type Type } from '../program/types.js';
import type { Evaluator } from './evaluator.js';
import { rawBytes, type MemoryObject } from './objects.js';
import { confined } from './offsets.js';
import { targetsOf } from './places.js';
import { selectContent } from './tables.js';
import type { World } from './world.js';

/** Memory of no known type and up to this size is taken for a struct, whose words may be pointers. */
const LARGEST_GUESSED_STRUCT = 128;

export class Heap {
  private readonly pools = new Map<object, Map<string, MemoryObject[]>>();

  constructor(private readonly world: World) {}

  /** `taken` counts the objects of each pool that code which runs once has used. */
  allocate(evaluator: Evaluator, instruction: InstructionOf<'allocate'>, taken?: Map<object, number>): Term {
    const { terms, pointers, memory, options } = this.world;
    const { store } = evaluator;
    const size = evaluator.value(instruction.size);
    const at = evaluator.state.context.caller?.at ?? instruction.at;
    if (isConstant(size) && size.value > LIMITS.objectBytes)
      fail(at, `this asks for more than ${LIMITS.objectBytes} bytes`);
    const capacity = isConstant(size) ? Number(size.value) : Math.min(2 ** unsignedWidth(size), LIMITS.objectBytes);
    const pools = getOrMake(this.pools, instruction, () => new Map());
    const key = `${at} ${capacity} ${isConstant(size)}`;
    const pool = getOrMake(pools, key, () => []);
    const slot = (index: number): MemoryObject =>
      (pool[index] ??= this.create(at, index, capacity, !isConstant(size), instruction.element));

    const choices: [MemoryObject, Term][] = [];
    if (taken) choices.push([slot(taken.set(pool, (taken.get(pool) ?? 0) + 1).get(pool)! - 1), terms.true]);
    else {
      let allTaken = terms.true;
      for (let index = 0; allTaken !== terms.false && choices.length < (options.heap ?? LIMITS.heapObjects); index++) {
        const live = store.term(slot(index).live!);
        if (live !== terms.true) choices.push([slot(index), terms.and(allTaken, terms.not(live))]);
        allTaken = terms.and(allTaken, live);
      }
      if (allTaken !== terms.false) evaluator.require('heap_size', at, terms.not(allTaken));
    }
    for (const [object, when] of choices) {
      if (!taken) memory.mapPointers(store, (pointer) => pointers.redirected(pointer, object, when, pointers.freed));
      for (const bank of object.extent ? [...object.banks, object.extent] : object.banks) {
        const fresh =
          bank === object.extent ? size : instruction.isZeroed ? memory.uniform(bank) : memory.arbitrary(bank);
        store.set(bank, selectContent(terms, when, fresh, store.get(bank) ?? fresh));
      }
      store.set(object.live!, terms.or(store.term(object.live!), when));
    }
    return choices.reduceRight(
      (others, [object, when]) => terms.ite(when, pointers.to(object), others),
      pointers.to(choices.at(-1)![0]),
    );
  }

  /** `at` is absent for an array of variable length, which needs no check. */
  free(evaluator: Evaluator, pointer: Term, at?: number): void {
    const { terms, memory } = this.world;
    const { store } = evaluator;
    let isWrong = terms.false;
    for (const { object, when, offset } of targetsOf(evaluator, pointer)) {
      const { live, kind, banks } = object;
      const isAllowed = terms.and(
        live ? store.term(live) : terms.boolean(kind === 'null'),
        confined(terms, offset, 0, 0).holds,
      );
      isWrong = terms.or(isWrong, terms.and(when, terms.not(isAllowed)));
      if (!live) continue;
      store.set(live, terms.and(store.term(live), terms.not(when)));
      for (const bank of banks) memory.observer?.(bank, undefined, when, true);
      if (store.term(live) === terms.false) for (const bank of banks) store.contents.delete(bank);
    }
    if (at !== undefined) evaluator.require('valid_free', at, terms.not(isWrong));
  }

  private create(at: number, index: number, size: number, varies: boolean, element?: Type): MemoryObject {
    const { terms, pointers, reporter } = this.world;
    const object = pointers.create('heap', `heap_${reporter.map.position(at).line}_${index}`, size, at);
    const isGuessed = !element || !isComplete(element) || sizeOf(element) === 0;
    const type = isGuessed
      ? size % 8 === 0 && size <= LARGEST_GUESSED_STRUCT
        ? pointerTo(VOID)
        : rawBytes(1)
      : element;
    const last = type.kind === 'record' ? type.members!.at(-1)?.type : undefined;
    const tail =
      last?.kind === 'array' && (last.count ?? 0) <= 1 && sizeOf(last.element) > 0 ? last.element : undefined;
    let offset = 0;
    for (const part of [type, tail ?? rawBytes(1), rawBytes(1)]) {
      const count = Math.min(Math.floor((size - offset) / sizeOf(part)), tail && part === type ? 1 : Infinity);
      object.layOut(
        count === 1 ? part : { kind: 'array', element: part, count },
        offset,
        offset === 0 ? '' : `.$from${offset}`,
        isGuessed,
      );
      offset += count * sizeOf(part);
    }
    object.live = object.hidden('.$live', 1, terms.false);
    if (varies) object.extent = object.hidden('.$size', 64);
    return object;
  }
}
