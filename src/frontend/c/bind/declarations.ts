import type * as Syntax from '../../../../grammar/c/syntax.js';
import { fail } from '../../errors.js';
import type { Routine, Variable } from '../program/code.js';
import * as Types from '../program/types.js';
import { Binder, newLabel } from './binder.js';
import { isVerificationBuiltin } from './builtins.js';
import { bindExpression, constantOf, valueIfConstant } from './expressions.js';
import { initialize } from './initializers.js';
import { converted, keep, operandOf, scalar } from './operands.js';
import { requestedAlignment } from './records.js';
import { Scope } from './scope.js';
import { bindStatement, resolveGotos } from './statements.js';
import { derived, parameterOf, specified, withoutFirst, type Qualified, type Specified } from './type-names.js';

export function checkStaticAssertion(binder: Binder, { condition, message, at }: Syntax.StaticAssertion): void {
  const reason = message?.kind === 'string' ? `: ${message.pieces.join(' ')}` : '';
  if (constantOf(binder, condition) === 0n) fail(at, `this static assertion fails${reason}`);
}

/** `defer` takes the binding of a function's body, for a class whose methods may call later ones. */
export function bindDeclaration(
  binder: Binder,
  syntax: Syntax.Declaration,
  defer = (bind: () => void): void => bind(),
): void {
  const base = specified(binder, syntax.specifiers, syntax.declared.length === 0);
  for (const { declarator, initializer, body } of syntax.declared) {
    const identifier = { name: declarator.name!, at: declarator.at };
    const [first] = declarator.derivations;
    const isLocal = binder.routine && !['typedef', 'static', 'extern'].some((word) => base.words.has(word));
    if (isLocal && first?.kind === 'array' && first.size && valueIfConstant(binder, first.size) === undefined) {
      if (initializer) fail(initializer.at, 'an array of variable length cannot be initialised');
      declareVariableArray(binder, identifier, derived(binder, base, withoutFirst(declarator)).type, first.size);
      continue;
    }
    const { type, isConst } = derived(binder, base, declarator);
    if (base.words.has('typedef') || type.kind === 'function') {
      if (initializer) fail(initializer.at, `'${identifier.name}' cannot be initialised`);
      if (body && (binder.routine || base.words.has('typedef'))) fail(body.at, 'a function cannot be defined here');
    }
    const alignment = Math.max(
      requestedAlignment(binder, [...base.attributes, ...declarator.attributes]),
      declarator.derivations.every(({ kind }) => kind === 'array') ? (base.alignment ?? 1) : 1,
    );
    if (base.words.has('typedef')) declareType(binder, identifier, { type, isConst, alignment });
    else if (type.kind !== 'function')
      declareVariable(binder, identifier, { ...base, type, isConst, alignment }, initializer);
    else {
      const routine = declareRoutine(binder, identifier, type, base.words.has('static'));
      if (body && first.kind === 'function')
        defer(() =>
          defineRoutine(binder, routine, identifier.at, type, first.parameters, body, base.words.has('inline')),
        );
    }
  }
}

function declareType(binder: Binder, { name, at }: Syntax.Identifier, { type, isConst, alignment }: Qualified): void {
  const earlier = binder.scope.names.get(name);
  if (earlier?.kind !== 'type') binder.define(name, at, { kind: 'type', type, isConst, alignment });
  else if (!Types.areCompatible(earlier.type, type)) fail(at, `'${name}' is already another type`);
}

function declareRoutine(
  binder: Binder,
  identifier: Syntax.Identifier,
  type: Types.FunctionType,
  isStatic: boolean,
): Routine {
  const { linker, scope, instance } = binder;
  const { name, at } = identifier;
  const visible = instance && !binder.routine ? scope.names.get(name) : scope.find(name);
  let routine = visible?.kind === 'routine' ? visible.routine : undefined;
  if (instance && !binder.routine)
    routine ??= linker.newRoutine(
      `${instance.path}.${name}`,
      at,
      type,
      instance.definition.keyword === 'channel' ? instance.path : undefined,
    );
  routine ??= isStatic ? linker.newRoutine(name, at, type) : linker.externalRoutine(identifier, type);
  linker.redeclare(routine, at, type);
  if (scope.names.get(name)?.kind !== 'routine') binder.define(name, at, { kind: 'routine', routine });
  return routine;
}

function defineRoutine(
  outer: Binder,
  routine: Routine,
  at: number,
  type: Types.FunctionType,
  parameters: readonly Syntax.TypeName[] = [],
  body: Syntax.Block,
  isInline: boolean,
): void {
  const { linker } = outer;
  if (isVerificationBuiltin(routine.name))
    return linker.leaveOut({ name: routine.name, at, reason: 'it is built in, so this body is not used' });
  if (routine.code && isInline) return;
  if (routine.code)
    fail(at, `'${routine.name}' is defined twice`, { message: 'it is also defined here', at: routine.at });
  if (type.result.kind !== 'void' && !Types.isComplete(type.result))
    fail(at, `'${Types.describeType(type.result)}' is not defined`);
  Object.assign(routine, { at, type, code: [] });
  const emit = (binder: Binder): void => {
    if (body.problem) fail(body.problem.at, body.problem.message);
    routine.parameters = (type.parameters?.length ? parameters : []).map((parameter, index) => {
      const { name, at } = parameter.declarator;
      const { type: own, isConst } = parameterOf(binder, parameter);
      const identifier = { name: name ?? `$parameter${index}`, at };
      return declareLocal(binder, identifier, { type: own, isConst });
    });
    if (type.isVariadic) routine.rest = binder.temporary(Types.pointerTo(Types.CHAR), at);
    if (type.result.kind !== 'void') routine.result = binder.temporary(type.result, at);
    for (const statement of body.body) bindStatement(binder, statement);
    // A function that ends without a `return` gives an arbitrary value.
    if (routine.result) binder.emit({ kind: 'declare', at, variable: routine.result, isZeroed: false });
  };
  linker.keepingFault(routine, () => defineBody(outer, routine, emit));
}

/** Gives a routine the code that `emit` makes. */
export function defineBody(outer: Binder, routine: Routine, emit: (binder: Binder) => void): Routine {
  const binder = new Binder(outer.linker, new Scope(outer.scope), routine, outer.instance);
  const exit = { label: newLabel(), scope: binder.scope };
  binder.exits.return = exit;
  binder.scoped(routine.at, () => emit(binder));
  binder.mark(exit.label);
  resolveGotos(binder);
  routine.code = binder.finish(routine.at);
  return routine;
}

function requireComplete({ name, at, type }: Variable): void {
  if (!Types.isComplete(type))
    fail(at, `the size of '${name}' is not known, since it is '${Types.describeType(type)}'`);
}

function declareLocal(binder: Binder, { name, at }: Syntax.Identifier, { type, isConst }: Qualified): Variable {
  const variable = { name, at, type, isConst, owner: binder.routine!.name, isStatic: false, isDefined: true };
  if (type.kind === 'event') fail(at, 'an event must be global, or a member of a behavior or channel');
  if (type.kind !== 'array') requireComplete(variable);
  binder.define(name, at, { kind: 'variable', variable });
  binder.scope.locals.push(variable);
  return variable;
}

function declareVariable(
  binder: Binder,
  identifier: Syntax.Identifier,
  declared: Specified,
  initializer?: Syntax.Initializer,
): void {
  const { linker, scope, routine, instance } = binder;
  const { name, at } = identifier;
  const { type, isConst, words } = declared;
  const isExtern = words.has('extern') && !initializer;
  if (isExtern && linker.namesBound(name)) return void scope.names.set(name, { kind: 'bound', type });
  let variable: Variable;
  if (routine && !isExtern && !words.has('static')) {
    variable = declareLocal(binder, identifier, declared);
    if (!initializer) binder.emit({ kind: 'declare', at, variable, isZeroed: false });
  } else {
    const owner = isExtern ? undefined : (routine?.name ?? instance?.path);
    const visible = owner === undefined ? scope.chain.at(-1)!.names.get(name) : undefined;
    const isOwn = owner !== undefined || words.has('static');
    if (visible?.kind === 'variable') variable = visible.variable;
    else variable = isOwn ? linker.newStatic(name, at, type, owner) : linker.externalVariable(identifier, type);
    linker.redeclare(variable, at, type);
    if (scope.names.get(name)?.kind !== 'variable' || owner !== undefined)
      binder.define(name, at, { kind: 'variable', variable });
    variable.isConst ||= isConst;
    variable.isDefined ||= !isExtern;
    if (initializer && linker.initialized.has(variable)) fail(at, `'${name}' is defined twice`);
  }
  variable.alignment = Math.max(variable.alignment ?? 1, declared.alignment ?? 1);
  if (initializer && type.kind !== 'array') requireComplete(variable);
  if (initializer) initialize(binder, variable, initializer);
  if (!isExtern) requireComplete(variable);
}

/** Such an array is allocated as on the heap, and freed at the end of its scope. */
function declareVariableArray(
  binder: Binder,
  { name, at }: Syntax.Identifier,
  element: Types.Type,
  length: Syntax.Expression,
): void {
  const { values } = binder;
  if (!Types.isComplete(element)) fail(at, `there can be no array of '${Types.describeType(element)}'`);
  const count = converted(binder, bindExpression(binder, length), Types.SIZE, at);
  const bytes = values.sizeOfMany(count, values.number(64, Types.sizeOf(element)));
  const { value: size } = keep(binder, { type: Types.SIZE, value: bytes }, at);
  const result = { ...binder.temporary(Types.pointerTo(element), at), ownsTarget: true };
  binder.scope.locals.push(result);
  binder.emit({ kind: 'allocate', at, result, size, isZeroed: false, element });
  const place = { kind: 'target', pointer: scalar(binder, operandOf(result), at).value, at } as const;
  binder.define(name, at, { kind: 'operand', operand: { type: { kind: 'array', element }, place, size } });
}
