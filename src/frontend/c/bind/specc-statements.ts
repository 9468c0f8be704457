import type * as Syntax from '../../../../grammar/c/syntax.js';
import { Binder, newLabel } from './binder.js';
import { emitCall } from './calls.js';
import { defineBody } from './declarations.js';
import { bindExpression, conditionOf } from './expressions.js';
import { PROCEDURE } from './linker.js';
import type { Instance } from './scope.js';
import { bindStatement } from './statements.js';
import type { Variable } from '../program/code.js';
import { fail } from '../../errors.js';
import { methodOf } from './specc-classes.js';

/** `b;` is short for `b.main();`. */
export function runInstance(binder: Binder, instance: Instance, at: number): void {
  emitCall(binder, methodOf(instance, { name: 'main', at }), [], at);
}

export function bindSignalling(
  binder: Binder,
  { kind, events: list, at }: Syntax.StatementOf<'wait' | 'notify'>,
): void {
  const events: Variable[] = [];
  const operators = new Set<string>();
  for (const pending = [list]; pending.length > 0;) {
    const syntax = pending.pop()!;
    if (syntax.kind === 'binary' && [',', '||', '&&'].includes(syntax.operator)) {
      operators.add(syntax.operator);
      pending.push(syntax.right, syntax.left);
      continue;
    }
    const { type, place } = bindExpression(binder, syntax);
    events.push(
      type.kind === 'event' && place?.kind === 'variable' ? place.variable : fail(syntax.at, 'an event is needed here'),
    );
  }
  const needsAll = operators.has('&&');
  if (needsAll && operators.size > 1) fail(at, "'&&' cannot be mixed with ',' or '||' in a list of events");
  binder.emit(kind === 'wait' ? { kind, at, events, needsAll } : { kind, at, events });
}

/** Each branch is a routine of its own, which sees the members of the behavior and no local variable. */
export function bindPar(binder: Binder, { branches: statements, at }: Syntax.StatementOf<'par'>): void {
  const { linker, instance, routine } = binder;
  const outer = new Binder(linker, instance?.scope ?? binder.scope.chain.at(-1), undefined, instance);
  const branches = statements.map((statement, index) =>
    defineBody(outer, linker.newRoutine(`${routine!.name}.par_${index + 1}`, statement.at, PROCEDURE), (inner) =>
      bindStatement(inner, statement),
    ),
  );
  binder.emit({ kind: 'par', at, branches });
}

/** Each state runs its behavior and takes the first transition that holds, or else goes on to the next state. */
export function bindFsm(binder: Binder, { states }: Syntax.StatementOf<'fsm'>): void {
  const labels = new Map(states.map(({ name }) => [name, newLabel()]));
  const end = newLabel();
  const loops = states.map(({ at }) => ({ at, isUnconditional: true, isEndless: false }));
  for (const loop of loops) binder.emit({ kind: 'enter', at: loop.at, loop });
  for (const [index, { name, at, transitions }] of states.entries()) {
    if (states.findIndex((other) => other.name === name) < index) fail(at, `there is already a state '${name}'`);
    binder.mark(labels.get(name)!);
    binder.emit({ kind: 'lap', at, loop: loops[index] });
    runInstance(
      binder,
      bindExpression(binder, { kind: 'name', name, at }).instance ?? fail(at, `'${name}' is not a behavior`),
      at,
    );
    for (const { condition, target } of transitions) {
      const label = target ? (labels.get(target.name) ?? fail(target.at, `there is no state '${target.name}'`)) : end;
      binder.emit({ kind: 'jump', at, label, when: condition && conditionOf(binder, condition) });
    }
  }
  binder.mark(end);
}
