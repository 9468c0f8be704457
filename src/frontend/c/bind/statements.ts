import type * as Syntax from '../../../../grammar/c/syntax.js';
import { fail } from '../../errors.js';
import { bindFsm, bindPar, bindSignalling, runInstance } from './specc-statements.js';
import type { Expression, Loop } from '../program/code.js';
import { promoted, VOID, type IntegerType } from '../program/types.js';
import { localsLeft, newLabel, type Binder, type Cases, type NamedLabel } from './binder.js';
import { bindDeclaration, checkStaticAssertion } from './declarations.js';
import { bindExpression, conditionOf, constantOf, runExpression } from './expressions.js';
import { converted, discard, integer, keep, operandOf, scalar, snapshot, store } from './operands.js';
import type { Operand } from './scope.js';

export function bindStatement(binder: Binder, syntax: Syntax.Statement): void {
  const { at } = syntax;
  switch (syntax.kind) {
    case 'block':
      return binder.scoped(at, () => syntax.body.forEach((each) => bindStatement(binder, each)));
    case 'declaration':
      return bindDeclaration(binder, syntax);
    case 'static-assertion':
      return checkStaticAssertion(binder, syntax);
    case 'expression': {
      const operand = syntax.value && bindExpression(binder, syntax.value, false);
      if (operand?.instance) runInstance(binder, operand.instance, at);
      else if (operand) discard(binder, operand, at);
      return;
    }
    case 'labelled':
      return bindLabelled(binder, syntax);
    case 'if':
      return bindIf(binder, syntax);
    case 'switch':
      return bindSwitch(binder, syntax);
    case 'loop':
      return binder.scoped(at, () => bindLoop(binder, syntax));
    case 'goto':
      return bindGoto(binder, syntax.label, at);
    case 'break':
    case 'continue': {
      const exit = binder.exits[syntax.kind] ?? fail(at, `there is no loop for this '${syntax.kind}'`);
      if (syntax.kind === 'break' && !binder.exits.cases) mayEnd(binder.exits.loops.slice(-1));
      return binder.leave(at, exit);
    }
    case 'return': {
      const { result } = binder.routine!;
      if (result && syntax.value) {
        const given = bindExpression(binder, syntax.value);
        store(binder, operandOf(result), given, at, 'return');
        // To return from `main` is to call `exit`.
        if (binder.routine!.name === 'main' && result.type.kind === 'integer')
          binder.checkStatus(
            scalar(binder, given.value?.kind === 'constant' ? given : operandOf(result), at).value,
            at,
          );
      } else if (result) binder.emit({ kind: 'declare', at, variable: result, isZeroed: false });
      else if (syntax.value) runExpression(binder, syntax.value);
      mayEnd(binder.exits.loops);
      return binder.leave(at, binder.exits.return!);
    }
    case 'wait':
    case 'notify':
      return bindSignalling(binder, syntax);
    case 'par':
      return bindPar(binder, syntax);
    case 'fsm':
      return bindFsm(binder, syntax);
  }
}

function mayEnd(loops: readonly Loop[]): void {
  for (const loop of loops) loop.isEndless = false;
}

/** GCC's `({ ... })`, whose value is that of its last statement. */
export function statementExpression(binder: Binder, { body, at }: Syntax.Block): Operand {
  if (!binder.routine) fail(at, 'statements can only stand in a function');
  return binder.scoped(at, () => {
    const last = body.at(-1);
    const value = last?.kind === 'expression' ? last.value : undefined;
    for (const statement of value ? body.slice(0, -1) : body) bindStatement(binder, statement);
    return value ? snapshot(binder, bindExpression(binder, value), at) : { type: VOID };
  });
}

function bindIf(binder: Binder, { arms, otherwise }: Syntax.StatementOf<'if'>): void {
  const end = newLabel();
  for (const { condition, body, at } of arms) {
    const next = newLabel();
    binder.emit({
      kind: 'jump',
      at,
      label: next,
      when: binder.values.not(conditionOf(binder, condition)),
      shows: true,
    });
    bindStatement(binder, body);
    if (otherwise || body !== arms.at(-1)!.body) binder.emit({ kind: 'jump', at, label: end });
    binder.mark(next);
  }
  if (otherwise) bindStatement(binder, otherwise);
  binder.mark(end);
}

function within(binder: Binder, exits: Partial<Binder['exits']>, body: Syntax.Statement): void {
  const outer = binder.exits;
  binder.exits = { ...outer, ...exits };
  bindStatement(binder, body);
  binder.exits = outer;
}

function bindLoop(binder: Binder, { start, condition, step, body, testsLast, at }: Syntax.StatementOf<'loop'>): void {
  const { values, scope } = binder;
  if (start) bindStatement(binder, start);
  const [head, next, exit] = [newLabel(), newLabel(), newLabel()];
  const [test, testing] = binder.capture(() => (condition ? conditionOf(binder, condition) : values.true));
  const isUnconditional = values.numberOf(test) === 1n;
  const loop = { at, isUnconditional, isEndless: isUnconditional };
  const repeats = !testsLast || values.numberOf(test) !== 0n;
  const emitTest = (): void => {
    binder.emitAll(testing);
    if (repeats) binder.emit({ kind: 'lap', at, loop, test: isUnconditional ? undefined : { condition: test, exit } });
  };
  if (repeats) binder.emit({ kind: 'enter', at, loop });
  binder.mark(head);
  if (!testsLast) emitTest();
  const { loops, cases } = binder.exits;
  // Cases may stand inside a loop, but a `break` there leaves the loop.
  const exits = { break: { label: exit, scope }, continue: { label: next, scope }, loops: [...loops, loop] };
  if (cases) loop.isEndless = false;
  within(binder, exits, body);
  binder.mark(next);
  if (step) runExpression(binder, step);
  if (testsLast) emitTest();
  if (repeats) binder.emit({ kind: 'jump', at, label: head });
  binder.mark(exit);
}

function bindSwitch(binder: Binder, { subject, body, at }: Syntax.StatementOf<'switch'>): void {
  const { values, scope } = binder;
  const given = integer(binder, bindExpression(binder, subject), at);
  const type = promoted(given.type);
  const { value } = keep(binder, { type, value: converted(binder, given, type, at) }, at);
  const cases: Cases = { ranges: [] };
  const end = newLabel();
  const [, code] = binder.capture(() => within(binder, { break: { label: end, scope }, cases }, body));
  const ranges = cases.ranges
    .map((range) => ({ ...range, first: wrapped(type, range.first), last: wrapped(type, range.last) }))
    .sort((a, b) => (a.first < b.first ? -1 : Number(a.first > b.first)));
  const below = (left: Expression, right: Expression): Expression => values.binary('<', type.signed, left, right);
  for (const [index, { first, last, label, at }] of ranges.entries()) {
    if (index > 0 && first <= ranges[index - 1].last) fail(at, `there is already a case for ${first}`);
    const [low, high] = [first, last].map((end) => values.number(type.width, end));
    const isOutside = values.binary('|', false, below(value, low), below(high, value));
    binder.emit({
      kind: 'jump',
      at,
      label,
      when: first === last ? values.binary('==', false, value, low) : values.not(isOutside),
    });
  }
  binder.emit({ kind: 'jump', at, label: cases.otherwise ?? end });
  binder.emitAll(code);
  binder.mark(end);
}

const wrapped = ({ width, signed }: IntegerType, value: bigint): bigint =>
  (signed ? BigInt.asIntN : BigInt.asUintN)(width, value);

function bindLabelled(binder: Binder, { labels, body }: Syntax.StatementOf<'labelled'>): void {
  const { cases } = binder.exits;
  for (const syntax of labels) {
    const { at } = syntax;
    if (syntax.kind === 'named') {
      defineLabel(binder, syntax);
      continue;
    }
    if (!cases) fail(at, `there is no 'switch' for this '${syntax.kind}'`);
    const label = newLabel();
    binder.mark(label);
    if (syntax.kind === 'default') cases.otherwise = cases.otherwise ? fail(at, "there is already a 'default'") : label;
    else {
      const first = constantOf(binder, syntax.first);
      cases.ranges.push({ first, last: syntax.last ? constantOf(binder, syntax.last) : first, label, at });
    }
  }
  if (body?.kind !== 'expression') binder.claimLabel = undefined;
  if (body) bindStatement(binder, body);
  binder.claimLabel = undefined;
}

function labelNamed({ labels }: Binder, name: string, at: number): NamedLabel {
  if (!labels.has(name))
    labels.set(name, { label: newLabel(), loop: { at, isUnconditional: true, isEndless: false }, forward: [] });
  return labels.get(name)!;
}

function defineLabel(binder: Binder, { name, at }: Syntax.Identifier): void {
  const named = labelNamed(binder, name, at);
  if (named.scope) fail(at, `there is already a label '${name}'`);
  named.scope = binder.scope;
  binder.emit({ kind: 'enter', at, loop: named.loop });
  binder.mark(named.label);
  binder.emit({ kind: 'lap', at, loop: named.loop });
  binder.claimLabel = name;
  if (name === 'ERROR' && binder.instance) binder.claim('assert', at, binder.values.false);
}

function bindGoto(binder: Binder, name: string, at: number): void {
  const named = labelNamed(binder, name, at);
  const { label, loop, scope, forward } = named;
  mayEnd(binder.exits.loops);
  named.isLoop ||= scope !== undefined;
  if (scope) return binder.leave(at, { label, scope });
  forward.push({ at, scope: binder.scope, retired: [] });
  binder.emit({ kind: 'retire', at, variables: forward.at(-1)!.retired });
  binder.emit({ kind: 'enter', at, loop });
  binder.emit({ kind: 'jump', at, label });
}

/** Tells each forward `goto` which variables it ends, once every label's scope is known. */
export function resolveGotos({ labels }: Binder): void {
  for (const [name, { scope: target, forward }] of labels) {
    for (const { at, scope, retired } of forward)
      for (const variable of localsLeft(scope, target ?? fail(at, `there is no label '${name}'`)))
        retired.push(variable);
  }
}
