import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported } from '../../errors.js';
import { rootsOf } from '../design/traverse.js';
import { nameOf, type Assignment, type Expression } from '../design/tree.js';
import { isUnpackedArray, sizeOf, vector } from '../design/types.js';
import { warn, withEffects, type Binder } from './binder.js';
import { typeOf } from './data-types.js';
import { bindAssigned, bindExpression, bindSettled, dependsOnState } from './expressions.js';
import { followFloating } from './floating.js';
import { resolveScope } from './names.js';
import { bindUnpacking } from './patterns.js';
import { evaluatedOnce } from './sharing.js';
import { assigned, binary, concatenation, integer } from './sizing.js';

/** Something that can be assigned to. */
export function bindTarget(binder: Binder, node: syntax.Expression, source?: syntax.Expression): Expression {
  const target = node.kind === 'pattern' ? bindPatternTarget(binder, node, source) : bindExpression(binder, node);
  checkAssignable(target);
  checkModport(binder, node);
  return target;
}

function checkAssignable(target: Expression): void {
  if (target.kind === 'select' || target.kind === 'field') checkAssignable(target.target);
  else if (target.kind === 'concatenation') target.items.forEach(checkAssignable);
  else if (target.kind === 'intrinsic' && target.name === 'getc')
    unsupported(target.at, 'an assignment to a character of a string');
  else if (target.kind !== 'variable') fail(target.at, 'this cannot be assigned to');
  else if (target.variable.readonly && target.variable.isLoopIndex)
    fail(target.at, `'${nameOf(target.variable)}' is the index of a 'foreach' and cannot be assigned to`);
  else if (target.variable.readonly)
    fail(target.at, `'${nameOf(target.variable)}' is a constant and cannot be assigned to`);
}

function checkModport(binder: Binder, node: syntax.Expression): void {
  if (node.kind !== 'member' && node.kind !== 'index' && node.kind !== 'slice') return;
  const outer = node.kind === 'member' ? resolveScope(binder, node.target) : undefined;
  if (outer?.kind !== 'scope' || node.kind !== 'member') return checkModport(binder, node.target);
  if (outer.modport?.ports.find(({ name }) => name === node.name)?.direction === 'input') {
    fail(node.at, `'${node.name}' is an input of the modport '${outer.modport.name}' and cannot be assigned to`);
  }
}

/** Clause 10.9: each item takes one member or element, and must be as wide. */
function bindPatternTarget(binder: Binder, node: syntax.Pattern, source?: syntax.Expression): Expression {
  const type =
    (node.type ? typeOf(binder, node.type) : source && bindExpression(binder, source).type) ??
    fail(node.at, "a pattern that is assigned to needs its type, as in T'{a, b}");
  const items = node.items.map(({ key, value }) =>
    key ? fail(value.at, 'a pattern that is assigned to cannot have keys') : bindSettled(binder, value),
  );
  const widths =
    type.kind === 'struct'
      ? type.fields.map((each) => each.type.width)
      : type.kind === 'array'
        ? items.map(() => type.element.width)
        : [];
  const count = type.kind === 'array' ? sizeOf(type) : widths.length;
  if (items.length !== count || items.some((item, index) => item.type.width !== widths[index])) {
    fail(node.at, 'the items of this pattern do not have the number and widths of the members of its type');
  }
  return concatenation(items, node.at, type);
}

/** The two sides of an assignment, continuous or procedural. */
export function bindSides(binder: Binder, node: syntax.Assignment): { target: Expression; value: Expression } {
  const { operator, at } = node;
  if (node.target.kind === 'stream' && node.value && !operator) return bindUnpacking(binder, node.target, node.value);
  const [target, effects] = withEffects(binder, () => bindTarget(binder, node.target, node.value));

  if (!operator) return { target, value: bindAssigned(binder, node.value!, target.type) };
  if (effects) unsupported(at, 'a compound assignment to a target with side effects');
  return { target, value: compounded(binder, node, target) };
}

function compounded(binder: Binder, { operator, value, at }: syntax.Assignment, target: Expression): Expression {
  if (target.type.kind === 'enum')
    warn(binder, at, "arithmetic on an enum needs a cast; 'next()' may be what is meant");
  const operand = value ? bindExpression(binder, value) : integer(1, at, vector(2, true));
  return assigned(binary(operator!, target, operand, at), target.type);
}

export function bindAssignment(binder: Binder, node: syntax.Assignment): Expression {
  const assignment = (target: Expression, value: Expression): Assignment => ({
    ...procedural(binder, target, value, node.nonblocking && !isReadAsBlocking(binder, target)),
    postfix: node.postfix,
  });
  if (node.operator) {
    const [whole, effects] = withEffects(binder, () => bindTarget(binder, node.target, node.value));
    const use = (target: Expression): Expression => assignment(target, compounded(binder, node, target));
    return effects ? withIndicesFixed(whole, use) : use(whole);
  }
  const { target, value } = bindSides(binder, node);
  return assignment(target, value);
}

/** Old code gives a function's own variables their values with `<=`. */
function isReadAsBlocking(binder: Binder, target: Expression): boolean {
  const isOwn =
    binder.subroutine?.subroutine.result && !binder.automatic && rootsOf(target).every(({ automatic }) => automatic);
  if (isOwn)
    warn(
      binder,
      target.at,
      "this '<=' in a function is read as '=', as in synthesis, where a simulator returns the old value",
    );
  return isOwn === true;
}

/** What `use` makes of a target whose indices are evaluated once, clause 11.4.1. */
function withIndicesFixed(place: Expression, use: (place: Expression) => Expression): Expression {
  if (place.kind === 'concatenation')
    unsupported(place.at, 'a compound assignment to a concatenation with side effects');
  if (place.kind === 'field') return withIndicesFixed(place.target, (target) => use({ ...place, target }));
  if (place.kind !== 'select') return use(place);
  return withIndicesFixed(place.target, (target) =>
    evaluatedOnce(place.index, (index) => use({ ...place, target, index })),
  );
}

/** An assignment in a procedure, entered in its footprint. */
export function procedural(binder: Binder, target: Expression, value: Expression, nonblocking = false): Assignment {
  recordWrite(binder, target, nonblocking);
  followFloating(target, value);
  const isSimulationOnly = binder.scope.elaboration.sources.pragmas.isSimulationOnly(target.at);
  return { kind: 'assignment', type: target.type, at: target.at, target, value, nonblocking, isSimulationOnly };
}

export function recordWrite(binder: Binder, target: Expression, nonblocking: boolean): void {
  binder.tally.effects++;
  for (const root of rootsOf(target)) {
    const name = nameOf(root);
    if (root.netType && !adoptsAsVariable(root))
      fail(target.at, `'${name}' is a net, which a procedure cannot assign; declare it as 'reg' or 'logic'`);
    if (root.netType)
      warn(
        binder,
        root.at,
        `the output '${name}' is assigned by a procedure, so it is read as a variable; declare it as 'reg' or 'logic'`,
      );
    if (root.direction === 'input' && !root.automatic)
      fail(target.at, `'${name}' is an input and cannot be assigned to`);
    if (root.automatic && nonblocking)
      fail(target.at, `the automatic variable '${name}' cannot take a nonblocking assignment`);
    if (!root.automatic) binder.footprint[nonblocking ? 'nonblocking' : 'blocking'].add(root);
    root.isAssigned = true;
  }
  for (let inner = target; inner.kind === 'select' || inner.kind === 'field'; inner = inner.target) {
    const dynamic = inner.kind === 'select' && isUnpackedArray(inner.target.type) && dependsOnState(inner.index);
    if (dynamic) for (const root of rootsOf(inner)) root.indexed = 'written';
  }
}

/** Files written for Yosys often leave `reg` out of an output's declaration. */
const adoptsAsVariable = (variable: { direction?: string; netType?: string }): boolean =>
  variable.direction === 'output' && variable.netType === 'wire';
