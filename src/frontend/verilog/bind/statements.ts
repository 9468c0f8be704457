import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported, type UnsupportedError } from '../../errors.js';
import { rootsOf } from '../design/traverse.js';
import type { Arm, Expression, Label, Promised, Statement, Variable } from '../design/tree.js';
import { asArray, INT, isMatching, LOGIC, vector, type Range, type Type } from '../design/types.js';
import { declareLocal } from './declarations.js';
import type { Scope } from './scope.js';
import { bindAssertion } from './assertions.js';
import { procedural } from './assignments.js';
import { withEffects, type Binder } from './binder.js';
import { bindType, typeOf } from './data-types.js';
import { bindAssigned, bindCondition, bindExpression, bindSettled, read } from './expressions.js';
import { resolve } from './names.js';
import { assigned, binary, commonType, integer, integral, settleCommon } from './sizing.js';
import { bindSystemTask } from './system-tasks.js';
import { bindPredicate, withCopies } from './tagged-unions.js';
import { markPulses, replaceUnmodelled } from './unmodelled.js';

const block = (...body: Statement[]): Statement => ({ kind: 'block', body });
const evaluate = (expression: Expression): Statement => ({ kind: 'evaluate', expression });

function leave(label: Label): Statement {
  label.used = true;
  return { kind: 'leave', label };
}

/** A fault in one statement is collected, so that those in the next are found in the same run. */
export function bindStatements(binder: Binder, nodes: readonly syntax.Statement[]): Statement[] {
  const { scope, defer, footprint } = binder;
  const mayReplace = binder.process && !scope.elaboration.options.asYosys;
  return nodes.flatMap((node) => {
    const [checks, calls] = [footprint.checks.length, footprint.calls.size];
    const onUnsupported = (error: UnsupportedError): Statement[] | void => {
      // A check that is declared and never run would pass.
      footprint.checks.length = checks;
      for (const callee of [...footprint.calls].slice(calls)) footprint.calls.delete(callee);
      return defer ? defer(error, binder, node) : replaceUnmodelled(binder, node, error);
    };
    return (
      scope.elaboration.attempt(
        scope,
        node.at,
        () => bindItem(binder, node),
        defer || mayReplace ? onUnsupported : undefined,
      ) ?? []
    );
  });
}

/** A declaration joins the statements of its block, since its variables last as long as that does. */
function bindItem(binder: Binder, node: syntax.Statement): Statement[] {
  return isDeclaration(node) ? declareLocal(binder, node) : [bindStatement(binder, node)];
}

const isDeclaration = (node: syntax.Statement): node is syntax.Declaration =>
  ['data', 'parameter', 'typedef', 'template', 'import'].includes(node.kind);

export function bindStatement(binder: Binder, node: syntax.Statement): Statement {
  const { at } = node;
  switch (node.kind) {
    case 'block':
      return bindBlock(binder, node);
    case 'expression':
      return bindEffect(binder, node.expression);
    case 'if':
      return bindIf(binder, node);
    case 'case':
      return bindCase(binder, node);
    case 'loop':
      return bindLoop(binder, node);
    case 'repeat':
      return bindRepeat(binder, node.count, node.body);
    case 'foreach':
      return bindForeach(binder, node);
    case 'assertion':
      return bindAssertion(binder, node);
    case 'break':
    case 'continue':
      return leave(
        binder.loop?.[node.kind === 'break' ? 'exit' : 'next'] ??
          fail(at, `'${node.kind}' is only allowed inside a loop`),
      );
    case 'return':
      return bindReturn(binder, node.value, at);
    case 'disable':
      return leave(
        disabled(binder.scope, node.target) ?? unsupported(at, "'disable' of anything but an enclosing block or task"),
      );
    case 'delayed':
      return block({ kind: 'delay', at }, bindStatement(binder, node.body));
    case 'instantiation':
      return binder.scope.elaboration.hierarchy.bindProceduralChecker(binder, node);
    case 'timed':
      if (!binder.process || binder.defer) unsupported(at, 'an event control inside a procedure');
      binder.tally.wait ??= at;
      return bindStatement(binder, node.body);
    case 'unsupported':
      return unsupported(at, node.what);
    default:
      return fail(at, 'a declaration cannot stand here; put it in a block');
  }
}

function bindBlock(binder: Binder, { label, body }: syntax.Block): Statement {
  const scope = binder.scope.child(label?.name);
  if (!binder.process?.initial) markPulses(binder, body);
  if (label) {
    scope.label = { used: false };
    const { named } = binder.scope;
    const entry = named.entries.get(label.name);
    // Alternative branches often repeat a name, which only matters to dotted names.
    if (!entry) named.declare(label, { kind: 'scope', scope });
    else if (entry.at === label.at) entry.settle({ kind: 'scope', scope });
  }
  return { kind: 'block', body: bindStatements({ ...binder, scope }, body), label: scope.label };
}

function disabled(start: Scope, target: syntax.Expression): Label | undefined {
  for (let scope: Scope | undefined = start; scope && 'name' in target; scope = scope.parent) {
    if (scope.label && scope.path.at(-1) === target.name) return scope.label;
  }
  return undefined;
}

function bindEffect(binder: Binder, node: syntax.Expression): Statement {
  if (node.kind === 'system') return bindSystemTask(binder, node);
  if (node.kind === 'cast' && node.operand.kind === 'system') return bindSystemTask(binder, node.operand);
  const acts =
    ['assignment', 'call', 'cast', 'unsupported'].includes(node.kind) || resolve(binder, node)?.kind === 'subroutine';
  return acts ? evaluate(bindSettled(binder, node)) : fail(node.at, 'expected an assignment or a call');
}

function bindReturn(binder: Binder, value: syntax.Expression | undefined, at: number): Statement {
  const { subroutine, exit } = binder.subroutine ?? fail(at, "'return' is only allowed inside a function or task");
  const { result, name } = subroutine;
  if (!result !== !value) fail(at, result ? `'${name}' must return a value` : `'${name}' cannot return a value`);
  if (!result || !value) return leave(exit);
  return block(evaluate(procedural(binder, read(result, at), bindAssigned(binder, value, result.type))), leave(exit));
}

/** A condition with effects starts a nested chain, since it is evaluated only if no arm before it is taken. */
function bindIf(binder: Binder, node: syntax.If): Statement {
  const { arms, otherwise, qualifier, at } = node;
  const { pragmas } = binder.scope.elaboration.sources;
  const hidden = arms.filter(({ condition }) => pragmas.isSimulationOnly(condition.at));
  if (hidden.length > 0 && !pragmas.isSimulationOnly((otherwise ?? arms.at(-1)!.condition).at)) {
    // The chip does not have the arms in a `translate_off` region, so they must not keep the others from running.
    const nothing: syntax.Statement = { kind: 'block', at, body: [] };
    const simulated = arms
      .map((arm) => (hidden.includes(arm) ? arm : { ...arm, body: nothing }))
      .slice(0, arms.indexOf(hidden.at(-1)!) + 1);
    const rest = arms.filter((arm) => !hidden.includes(arm));
    return block(
      bindIf(binder, { kind: 'if', at, arms: simulated }),
      bindStatement(binder, rest.length > 0 ? { ...node, arms: rest } : otherwise!),
    );
  }
  const chains: Arm<Statement>[][] = [];
  const bindArm = (inner: Binder, body: syntax.Statement, dead: boolean): Statement =>
    dead ? block(...bindStatements({ ...inner, defer: () => {} }, [body])) : bindStatement(inner, body);
  let decided = false;
  for (const arm of arms) {
    const [{ condition, bindings }, effects] = withEffects(binder, () => bindPredicate(binder, arm.condition));
    if (effects || chains.length === 0) chains.push([]);
    const fixed = condition.kind === 'constant' ? condition.logic.value !== 0n : undefined;
    chains.at(-1)!.push({
      condition,
      body: withCopies(binder, bindings, (inner) => bindArm(inner, arm.body, decided || fixed === false)),
    });
    decided ||= fixed === true;
  }
  const last = otherwise && bindArm(binder, otherwise, decided);
  return chains.reduceRight(
    (rest, chain): Statement => ({
      kind: 'if',
      at,
      qualifier,
      promised: promiseOf(binder, qualifier ? [qualifier] : [], rest !== undefined),
      arms: chain,
      otherwise: rest,
      otherwiseAt: otherwise && rest === last ? (node.elseAt ?? otherwise.at) : undefined,
    }),
    last,
  )!;
}

/** What a statement with these qualifiers and pragmas promises. One with a default always has an arm to take. */
function promiseOf({ scope }: Binder, words: readonly string[], hasDefault: boolean): Promised | undefined {
  const { firstMatch } = scope.elaboration.options;
  const exclusive = words.filter((word) => /^(unique0?|parallel_case)$/.test(word));
  const complete = hasDefault ? [] : words.filter((word) => /^(unique|priority|full_case)$/.test(word));
  const name = [...new Set([...exclusive, ...complete])].join(' ');
  return name && !firstMatch ? { name, isExclusive: exclusive.length > 0, isComplete: complete.length > 0 } : undefined;
}

/** The subject and the labels of a `case`, at their common type. An interval has two ends. */
export function bindCaseValues(
  binder: Binder,
  subjectNode: syntax.Expression,
  arms: readonly syntax.CaseArm<unknown>[],
): { subject: Expression; labels: Expression[][][]; guarded?: boolean } {
  const defaults = arms.filter(({ labels }) => labels.length === 0);
  if (defaults.length > 1) fail(defaults[1].at, "a case can have only one 'default'");
  if (subjectNode.kind === 'type') {
    const type = bindType(binder, subjectNode.type);
    const matches = (label: syntax.Expression): Expression[] => {
      const other = typeOf(binder, label) ?? fail(label.at, 'a case on a type needs types as its labels');
      return [integer(Number(isMatching(type, other)), label.at, LOGIC)];
    };
    return { subject: integer(1, subjectNode.at, LOGIC), labels: arms.map((arm) => arm.labels.map(matches)) };
  }
  const subject = bindExpression(binder, subjectNode);
  const ends = (label: syntax.Expression): Expression[] =>
    (label.kind === 'interval' ? [label.low, label.high] : [label]).map((end) => bindExpression(binder, end));
  const assignments = binder.footprint.blocking.size;
  const [labels, guarded] = withEffects(binder, () => arms.map((arm) => arm.labels.map(ends)));
  if (binder.isConcurrent && binder.footprint.blocking.size > assignments)
    fail(subjectNode.at, 'an expression in a property cannot assign');
  const type = commonType([subject, ...labels.flat(2)]);
  const settled = (value: Expression, end: number): Expression => {
    if (value.kind !== 'constant' || !value.unbounded) return settleCommon(value, type);
    const lowest = type.signed ? 1n << BigInt(type.width - 1) : 0n;
    return integer(end === 0 ? lowest : lowest - 1n, value.at, type);
  };
  return {
    subject: settleCommon(subject, type),
    labels: labels.map((arm) => arm.map((label) => label.map(settled))),
    guarded,
  };
}

function bindCase(binder: Binder, node: syntax.Case): Statement {
  const { at, qualifier, attributes, style } = node;
  const { pragmas } = binder.scope.elaboration.sources;
  const hasDefault = node.arms.some(
    (arm) => arm.labels.length === 0 && pragmas.isSimulationOnly(arm.at) === pragmas.isSimulationOnly(at),
  );
  const interval = node.arms.flatMap(({ labels }) => labels).find(({ kind }) => kind === 'interval');
  if (interval && style !== 'inside') fail(interval.at, "a range of values needs 'case ... inside'");
  const { subject, labels, guarded } = bindCaseValues(binder, node.subject, node.arms);
  const all = node.arms.map((arm, index) => ({ labels: labels[index], body: bindStatement(binder, arm.body) }));
  const arms = all.filter((arm) => arm.labels.length > 0);
  return {
    kind: 'case',
    at,
    qualifier,
    attributes,
    promised: promiseOf(binder, [qualifier ?? '', ...attributes.map(({ name }) => name)], hasDefault),
    style,
    subject,
    guarded,
    arms,
    otherwise: all.find((arm) => arm.labels.length === 0)?.body,
    otherwiseAt: node.arms.find((arm) => arm.labels.length === 0)?.at,
  };
}

function loopBinder(binder: Binder): Binder & Required<Pick<Binder, 'loop'>> {
  return { ...binder, scope: binder.scope.child(), loop: { exit: { used: false }, next: { used: false } } };
}

function bindLoop(outer: Binder, node: syntax.Loop): Statement {
  const { at, testsFirst } = node;
  const binder = loopBinder(outer);
  const setup = node.setup.flatMap((statement) => bindItem(binder, statement));
  const steps = node.steps.map((step) => bindSettled(binder, step));
  for (const step of steps)
    if (step.kind === 'assignment') for (const root of rootsOf(step.target)) root.isLoopIndex = true;
  const condition = node.condition ? bindCondition(binder, node.condition) : integer(1, at, LOGIC);
  return block(...setup, {
    kind: 'loop',
    at,
    condition,
    testsFirst,
    steps,
    body: bindStatement(binder, node.body),
    ...binder.loop,
  });
}

function automatic(binder: Binder, name: string, type: Type, at: number): Variable {
  return { path: [...binder.scope.path, name], type, at, automatic: true, isLoopIndex: true, readonly: true };
}

/** `for (index = start; index OPERATOR end; index += step) body` */
function counting(
  binder: Binder,
  index: Variable,
  start: Expression,
  [operator, end]: [string, Expression],
  step: number,
  body: Statement,
  labels: { exit: Label; next: Label },
): Statement {
  const { at, type } = index;
  const value = read(index, at);
  const steps = [procedural(binder, value, assigned(binary('+', value, integer(step, at, type), at), type))];
  const loop: Statement = {
    kind: 'loop',
    at,
    condition: binary(operator, value, end, at),
    testsFirst: true,
    steps,
    body,
    ...labels,
  };
  return block({ kind: 'declare', variable: index, value: start }, loop);
}

function bindRepeat(outer: Binder, countNode: syntax.Expression, body: syntax.Statement): Statement {
  const { at } = countNode;
  const binder = loopBinder(outer);
  const given = bindSettled(binder, countNode);
  // Clause 12.7.2: a count with x or z bits is zero.
  const value =
    given.kind === 'constant' && given.logic.unknown
      ? integer(0, at)
      : given.type.kind === 'real'
        ? assigned(given, INT)
        : integral(given);
  const count = automatic(binder, 'count', value.type, at);
  const index = automatic(binder, 'index', vector(Math.max(value.type.width + 1, 32), value.type.signed), at);
  const loop = counting(
    binder,
    index,
    integer(0, at, index.type),
    ['<', read(count, at)],
    1,
    bindStatement(binder, body),
    binder.loop,
  );
  return block({ kind: 'declare', variable: count, value }, loop);
}

function bindForeach(outer: Binder, { array, indices, body, at }: syntax.Foreach): Statement {
  const binder = loopBinder(outer);
  let { type } = bindExpression(binder, array);
  const loops: { index: Variable; range: Range }[] = [];
  for (const name of indices) {
    if (type.kind === 'scalar' || (!type.packed && type.kind !== 'array'))
      fail(at, "this 'foreach' has more indices than the array has dimensions");
    const range = asArray(type);
    type = range.element;
    if (!name) continue;
    const wide = Math.max(Math.abs(range.left), Math.abs(range.right)) >= 2 ** 31 - 1;
    const index = automatic(binder, name.name, wide ? vector(64, true, false) : INT, name.at);
    binder.scope.declare(name, { kind: 'variable', variable: index });
    loops.push({ index, range });
  }
  // All the indices make one loop: `break` leaves the outermost, and `continue` goes on with the innermost.
  const { exit, next } = binder.loop;
  const nest = loops.reduceRight(
    (inner, { index, range: { left, right } }, depth) => {
      const labels = { exit: { used: false }, next: depth === loops.length - 1 ? next : { used: false } };
      const end = integer(right, at, index.type);
      return counting(
        binder,
        index,
        integer(left, at, index.type),
        [left > right ? '>=' : '<=', end],
        left > right ? -1 : 1,
        inner,
        labels,
      );
    },
    bindStatement(binder, body),
  );
  return { kind: 'block', body: loops.length > 0 ? [nest] : [], label: exit };
}
