// A function without a body may do anything that its arguments allow.
import type { Term } from '../../../ir/terms/term.js';
import { unsupported } from '../../errors.js';
import type { InstructionOf, Routine } from '../program/code.js';
import { declare, type Passed } from './calls.js';
import type { Evaluator } from './evaluator.js';
import type { Bank, MemoryObject } from './objects.js';
import { fixed } from './offsets.js';
import { targetsOf } from './places.js';
import { selectContent, Table, type Content } from './tables.js';

/** `routine` is absent for a call through an invalid pointer, which has failed its check. */
export function callWithoutBody(
  evaluator: Evaluator,
  routine: Routine | undefined,
  { result, at }: InstructionOf<'call'>,
  passed: readonly Passed[],
): void {
  const { terms, store, state } = evaluator;
  if (routine && !routine.isOutput) {
    for (const [object, when] of reachedBy(evaluator, routine, passed)) {
      if (object.routine?.code)
        unsupported(at, `passing the function '${object.name}' to '${routine.name}', which has no body,`);
      if (!object.variable?.isConst) change(evaluator, object, when);
    }
  }
  if (!result) return;
  declare(evaluator, result, state.context.frame, false);
  // Unlike a pointer that was never set, this one may well point at an object.
  if (routine && !routine.isOutput && result.type.kind === 'pointer')
    store.set(evaluator.objectOf(result).banks[0], terms.variable(`${routine.name}()`, 64));
}

/** Each object that the function can get at, with the condition for that. */
function reachedBy(evaluator: Evaluator, routine: Routine, passed: readonly Passed[]): Map<MemoryObject, Term> {
  const { terms, store, world } = evaluator;
  const reached = new Map<MemoryObject, Term>();
  const pointersIn = ({ banks }: MemoryObject): Term[] =>
    banks.flatMap((bank) => {
      const content = world.puns.mayHold(bank, 'pointer') ? store.get(bank) : undefined;
      if (!(content instanceof Table)) return content ?? [];
      return [...content.cells.values(), content.filling ?? terms.variable('$pointer', 64)];
    });
  const followed = new Set<MemoryObject>();
  const pending: [pointer: Term, when: Term][] = [];
  const follow = (object: MemoryObject): void => {
    // What lies deeper is taken as reached on every path.
    if (!followed.has(object)) for (const inner of pointersIn(object)) pending.push([inner, terms.true]);
    followed.add(object);
  };
  const reach = (object: MemoryObject, when: Term): void => {
    reached.set(object, terms.or(reached.get(object) ?? terms.false, when));
    follow(object);
  };
  for (const { type, value } of passed) {
    if ('targets' in value) value.targets.forEach(({ object }) => follow(object));
    else if (type.kind === 'pointer') pending.push([value, terms.true]);
  }
  // With no result and no pointer, it can only be there to change variables that other files can name.
  if (routine.type.result.kind === 'void' && pending.length === 0)
    for (const variable of world.program.globals) reach(world.objectOf(variable), terms.true);
  for (const [pointer, condition] of pending)
    for (const { object, when } of pointer.width === 64 ? targetsOf(evaluator, pointer) : [])
      reach(object, terms.and(condition, when));
  return reached;
}

function change({ terms, store, memory }: Evaluator, object: MemoryObject, when: Term): void {
  const anyContent = (bank: Bank): Content =>
    memory.arbitrary(bank.type?.kind === 'pointer' ? { ...bank, type: undefined } : bank);
  for (const { banks, offset } of object.regions)
    for (const bank of banks) {
      const old = store.get(bank);
      if (bank.signal?.assigned) memory.write(store, { object, when, offset: fixed(offset) }, anyContent(bank) as Term);
      if (bank.signal || !old) continue;
      memory.observer?.(bank, undefined, when, true);
      store.set(bank, selectContent(terms, when, anyContent(bank), old));
    }
}
