import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, SourceError, unsupported } from '../../errors.js';
import { nameOf, type Assignment, type Call, type Expression } from '../design/tree.js';
import { VOID } from '../design/types.js';
import type { Meaning, Scope, Scoped } from './scope.js';
import { evaluateConstantCall } from '../execute/constant-calls.js';
import { LIMITS } from '../design/limits.js';
import { bindTarget, procedural } from './assignments.js';
import { warn, withEffects, type Binder } from './binder.js';
import { bindType, isBare, withUnpacked } from './data-types.js';
import { bindAssigned, bindExpression, bindSettled, read } from './expressions.js';
import { bindMethod } from './methods.js';
import { findUpward, resolveActual } from './names.js';
import { assigned } from './sizing.js';

type Callable = Extract<Meaning, { kind: 'subroutine' | 'template' }>;

export function bindCall(binder: Binder, { callee, args, at }: syntax.Call): Expression {
  const meaning = resolveCallee(binder, callee);
  if (meaning?.kind === 'subroutine' || meaning?.kind === 'template') return bindCallTo(binder, meaning, args, at);
  if (meaning?.kind === 'opaque') unsupported(at, meaning.what);
  if (callee.kind === 'unsupported') unsupported(at, callee.what);
  if (meaning || callee.kind !== 'member') fail(at, 'this is not a function or a task');
  return bindMethod(binder, bindSettled(binder, callee.target), callee.name, args, callee.at);
}

export function resolveCallee(binder: Binder, callee: syntax.Expression): Meaning | undefined {
  if (callee.kind !== 'name' || callee.qualifier) return resolveActual(binder, callee);
  // Inside a function its name is also that of its result.
  for (let scope: Scope | undefined = binder.scope; scope; scope = scope.parent) {
    const meaning = scope.find(callee.name, callee.at)?.meaning;
    if (!meaning) break;
    if (meaning.kind !== 'variable') return resolveActual({ ...binder, scope }, callee);
  }
  return findUpward(binder.scope, callee.name) ?? resolveActual(binder, callee);
}

/** For each of `names`, the argument that is given for it by position or by name. */
export function matchArguments(
  names: readonly string[],
  args: readonly syntax.Argument[],
  owner: string,
): (syntax.Argument | undefined)[] {
  const matched = new Array<syntax.Argument | undefined>(names.length).fill(undefined);
  const positions = new Map(names.map((name, index) => [name, index]));
  args.forEach((argument, position) => {
    const { name, at } = argument;
    if (name === undefined && args[position - 1]?.name !== undefined)
      fail(at, 'an argument by position cannot follow one by name');
    const index =
      name === undefined
        ? position
        : (positions.get(name) ?? fail(at, `${owner} has no '${name}'${suggestion(name, names)}`));
    if (index >= names.length) fail(at, `too many arguments: ${owner} takes ${names.length}`);
    if (matched[index]) fail(at, `'${name}' is given twice`);
    matched[index] = argument;
  });
  return matched;
}

export function bindCallTo(binder: Binder, callee: Callable, args: readonly syntax.Argument[], at: number): Expression {
  if (callee.kind === 'template') {
    const { form, name, body } = callee.syntax;
    if (form !== 'let') fail(at, `expected a value, but '${name}' is a ${form}`);
    return expanding(binder, at, () =>
      bindExpression({ ...binder, scope: templateScope(binder, callee, args, at) }, body),
    );
  }
  const { subroutine, defaults } = callee;
  if (subroutine.problem) throw subroutine.problem;
  if (subroutine.isTask && binder.subroutine && !binder.subroutine.subroutine.isTask)
    warn(binder, at, `a function cannot call the task '${subroutine.name}'; make that a void function`);
  const actuals = matchArguments(subroutine.formals.map(nameOf), args, `'${subroutine.name}'`);
  const outputs: Assignment[] = [];
  const inputs = subroutine.formals.map((formal, index) => {
    const given = actuals[index]?.value;
    const actual = given
      ? { syntax: given, scope: binder.scope }
      : (defaults[index] ?? fail(at, `'${subroutine.name}' needs a value for '${nameOf(formal)}'`));
    const outer = { ...binder, scope: actual.scope };
    if (formal.direction !== 'input' && !formal.readonly) {
      const [target, effects] = withEffects(outer, () => bindTarget(outer, actual.syntax));
      if (effects && formal.direction === 'inout') unsupported(target.at, 'an inout argument with side effects');
      outputs.push(procedural(binder, target, assigned(read(formal, target.at), target.type)));
    }
    return formal.direction === 'output' ? undefined : bindAssigned(outer, actual.syntax, formal.type);
  });
  const call: Call = { kind: 'call', type: subroutine.result?.type ?? VOID, at, subroutine, inputs, outputs };
  if (binder.constant && subroutine.result && inputs.every((input) => input?.kind === 'constant')) {
    try {
      return evaluateConstantCall(call);
    } catch (error) {
      // The call may stand in an arm of `?:` that is not taken. If its value is needed, it fails again.
      if (!(error instanceof SourceError)) throw error;
    }
  }
  binder.footprint.calls.add(subroutine);
  if (!subroutine.pure) binder.tally.effects++;
  return call;
}

export function expanding<Result>({ tally }: Binder, at: number, expand: () => Result): Result {
  if (++tally.expansions > LIMITS.callDepth)
    fail(at, `this expands itself without end, or deeper than the limit of ${LIMITS.callDepth}`);
  try {
    return expand();
  } finally {
    tally.expansions--;
  }
}

/** A formal without a type of its own has that of the one before. */
export function inheritTypes(formals: readonly syntax.Data[]): syntax.Data[] {
  let previous: syntax.Data | undefined;
  return formals.map((formal) => {
    const bare = isBare(formal.type) && !formal.direction && !formal.netType && formal.qualifiers.length === 0;
    if (bare && previous) return { ...previous, declarators: formal.declarators };
    return (previous = { ...formal, direction: formal.direction ?? previous?.direction });
  });
}

const UNTYPED = new Set(['untyped', 'sequence', 'property', 'event']);

/** Declares a formal of a template or a checker as standing for its actual. */
export function declareAlias(
  scope: Scope,
  formal: syntax.Data,
  actual: Scoped<syntax.Expression>,
  binder: Binder,
): void {
  const [declarator] = formal.declarators;
  const untyped = isBare(formal.type) || (formal.type.kind === 'builtin' && UNTYPED.has(formal.type.name));
  const inner = { ...binder, scope };
  scope.declare(declarator, () => ({
    kind: 'alias',
    ...actual,
    type: untyped ? undefined : withUnpacked(inner, bindType(inner, formal.type), declarator.unpacked),
  }));
}

/** The actual of each formal of a template or a checker. */
export function actualsOf(
  formals: readonly syntax.Data[],
  args: readonly syntax.Argument[],
  outer: Scope,
  inner: Scope,
  owner: syntax.Identifier,
): Scoped<syntax.Expression>[] {
  const declarators = formals.map((formal) => formal.declarators[0]);
  return matchArguments(
    declarators.map(({ name }) => name),
    args,
    `'${owner.name}'`,
  ).map((argument, index) => {
    const { name, value } = declarators[index];
    if (argument?.value) return { syntax: argument.value, scope: outer };
    return { syntax: value ?? fail(owner.at, `'${owner.name}' needs a value for '${name}'`), scope: inner };
  });
}

/** The scope in which the body of a `let` is read. */
function templateScope(
  binder: Binder,
  template: Scoped<syntax.Template>,
  args: readonly syntax.Argument[],
  at: number,
): Scope {
  const scope = template.scope.child();
  const formals = inheritTypes(template.syntax.formals);
  const actuals = actualsOf(formals, args, binder.scope, template.scope, { name: template.syntax.name, at });
  formals.forEach((formal, index) => declareAlias(scope, formal, actuals[index], binder));
  return scope;
}
