// From a place in the program to bytes in memory, with the run-time checks on the way.
import type { Term } from '../../../ir/terms/term.js';
import { LIMITS } from '../program/limits.js';
import type { CheckKind } from '../program/checks.js';
import type { Place } from '../program/code.js';
import type { Evaluator } from './evaluator.js';
import { OFFSET_BITS } from './objects.js';
import { confined, fixed, scaled, sum, termOf, type Offset } from './offsets.js';
import type { Target } from './pointers.js';

/** Bytes in memory, after their run-time checks. Where no target applies, a check has failed. */
export interface Located {
  readonly targets: readonly Target[];
  readonly isValid: Term;
  /** There is one target, and it always applies. */
  readonly isSure: boolean;
}

interface Resolved {
  readonly root: Place & { kind: 'variable' | 'target' };
  readonly offset: Offset;
  readonly inRange: Term;
  readonly isIndexed: boolean;
}

/** What a pointer can point at. One that cannot be traced is compared with every object that could be meant. */
export function targetsOf(evaluator: Evaluator, pointer: Term): readonly Target[] {
  const { terms, world } = evaluator;
  const { targets, untraced } = world.pointers.of(pointer);
  if (untraced === terms.false) return targets;
  const number = terms.extract(pointer, 63, Number(OFFSET_BITS));
  const guesses = [world.pointers.null, ...world.exposedIn(evaluator.store)].map((object) => ({
    object,
    when: terms.and(untraced, terms.eq(number, terms.constant(number.width, object.id))),
    offset: scaled(terms, terms.sub(pointer, world.pointers.to(object)), 1),
  }));
  const isKnown = terms.orAll(guesses.map(({ when }) => when));
  const rest = { object: world.pointers.invalid, when: terms.and(untraced, terms.not(isKnown)), offset: fixed(0) };
  return [...targets, ...guesses, rest].filter(({ when }) => when !== terms.false);
}

/** An allocation of run-time size may be larger than any object can be. Going past `most` in one breaks a limit. */
export function requireModelled(
  evaluator: Evaluator,
  { object, when, offset }: Target,
  size: number,
  most: number,
): void {
  const { terms, store, memory } = evaluator;
  if (!object.extent || object.size < LIMITS.objectBytes || !store.get(object.extent)) return;
  const [start, extent] = [termOf(terms, offset), store.term(object.extent)];
  const isPast = terms.andAll([
    when,
    terms.not(confined(terms, offset, 0, most).holds),
    terms.ule(start, extent),
    terms.ule(terms.constant(64, size), terms.sub(extent, start)),
  ]);
  if (isPast !== terms.false) evaluator.require('object_size', memory.at, terms.not(isPast));
}

export function locate(evaluator: Evaluator, place: Place, size: number, isWrite: boolean): Located {
  const { terms, store } = evaluator;
  const { root, offset: shift, inRange, isIndexed } = resolve(evaluator, place, true);
  const pointed =
    root.kind === 'variable'
      ? [{ object: evaluator.objectOf(root.variable), when: terms.true, offset: fixed(0) }]
      : targetsOf(evaluator, evaluator.value(root.pointer));
  if (root.kind === 'variable' && !isIndexed)
    return { targets: [{ ...pointed[0], offset: shift }], isValid: terms.true, isSure: true };
  const faults = new Map<CheckKind, Term>(root.kind === 'target' ? [['pointer_validity', terms.false]] : []);
  const targets: Target[] = [];
  for (const { object, when: applies, offset: start } of pointed) {
    let when = terms.and(applies, inRange);
    const needs = (kind: CheckKind, holds: Term): void => {
      faults.set(kind, terms.or(faults.get(kind) ?? terms.false, terms.and(when, terms.not(holds))));
      when = terms.and(when, holds);
    };
    const { kind, live, extent, history, variable, banks } = object;
    if (kind === 'freed' || live) needs('use_after_free', live ? store.term(live) : terms.false);
    const isGone = kind === 'local' && root.kind === 'target' && banks.length > 0 && !store.get(banks[0]);
    const isReadOnly = isWrite && root.kind === 'target' && kind === 'static' && variable!.isConst;
    if (isGone || isReadOnly || kind === 'null' || kind === 'invalid' || kind === 'function')
      needs('pointer_validity', terms.false);
    if (when === terms.false) continue;
    const wanted = sum(terms, start, shift);
    requireModelled(evaluator, { object, when, offset: wanted }, size, object.size - size);
    const { holds, offset } = confined(terms, wanted, 0, object.size - size);
    const end = extent && terms.add(termOf(terms, offset), terms.constant(64, size));
    const fits = end ? terms.and(holds, terms.ule(end, store.term(extent))) : holds;
    if (history || fits !== terms.true || root.kind === 'target')
      needs(history ? 'cycle_bounds' : isIndexed ? 'array_bounds' : 'pointer_validity', fits);
    if (when === terms.false) continue;
    history?.onRead(store, offset, terms.and(evaluator.branch, when));
    targets.push({ object, when, offset });
  }
  for (const [kind, fault] of faults)
    evaluator.require(kind, root.kind === 'target' ? root.at : evaluator.memory.at, terms.not(fault));
  const isValid = terms.and(inRange, terms.not(terms.orAll([...faults.values()])));
  return { targets, isValid, isSure: targets.length === 1 && targets[0].when === terms.true };
}

/** An address may lie outside its array, so only an access checks its indices. */
export function resolve(evaluator: Evaluator, place: Place, isAccess: boolean): Resolved {
  const { terms } = evaluator;
  const steps: (Place & { kind: 'member' | 'element' })[] = [];
  for (; place.kind === 'member' || place.kind === 'element'; place = place.whole) steps.push(place);
  let [offset, inRange, isIndexed] = [fixed(0), terms.true, false];
  for (const step of steps.reverse()) {
    if (step.kind === 'member') {
      offset = sum(terms, offset, fixed(step.offset));
      continue;
    }
    const { index, stride, count, at } = step;
    let moved = scaled(terms, evaluator.value(index), stride);
    if (isAccess && count !== undefined) {
      const inside = confined(terms, moved, 0, (count - 1) * stride);
      if (index.kind !== 'constant' || inside.holds !== terms.true) evaluator.require('array_bounds', at, inside.holds);
      [moved, inRange] = [inside.offset, terms.and(inRange, inside.holds)];
    }
    [offset, isIndexed] = [sum(terms, offset, moved), true];
  }
  return { root: place, offset, inRange, isIndexed };
}
