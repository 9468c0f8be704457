import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail } from '../../errors.js';
import type { Update } from '../sva/formulas.js';
import type { Expression, Property, Sequence, Variable } from '../design/tree.js';
import type { Scoped } from './scope.js';
import { bindTarget } from './assignments.js';
import { actualsOf, declareAlias, expanding, inheritTypes } from './calls.js';
import { bindType, withUnpacked } from './data-types.js';
import { warnIfDegenerate } from './degeneracy.js';
import { bindAssigned, bindCondition, read } from './expressions.js';
import { requireAssigned, updateOf } from './match-items.js';
import { resolve, resolveActual } from './names.js';
import { always, asProperty, asSequence, bindTemporal, type Context, type Temporal } from './properties.js';
import { assigned } from './sizing.js';

/** A Boolean, a formal argument, or an instance of a named sequence or property. */
export function bindOperand(context: Context, node: syntax.Expression): Temporal {
  const meaning = node.kind === 'call' ? resolveActual(context, node.callee) : resolve(context, node);
  if (meaning?.kind === 'alias' && !meaning.type && node.kind !== 'call')
    return bindTemporal({ ...context, scope: meaning.scope }, meaning.syntax);
  if (meaning?.kind === 'template' && meaning.syntax.form !== 'let') {
    return expanding(context, node.at, () =>
      bindInstance(context, meaning, node.kind === 'call' ? node.args : [], node.at),
    );
  }
  context.whole.unclocked ||= !context.clock;
  const assignments = context.footprint.blocking.size;
  const condition = bindCondition(context, node);
  if (context.footprint.blocking.size > assignments) fail(node.at, 'an expression in a property cannot assign');
  requireAssigned(condition);
  return { kind: 'boolean', condition };
}

/** Two actuals with the same identity are the same, which is how a recursive instance is recognised. */
function identity(context: Context, { syntax: node, scope }: Scoped<syntax.Expression>): unknown {
  const meaning = resolve({ ...context, scope }, node);
  if (meaning?.kind === 'alias') return identity(context, meaning);
  if (meaning || node.kind === 'number') return node.kind === 'number' ? node.text : meaning;
  const known = context.whole.identities.get(node);
  if (known?.scope === scope) return known;
  const fresh = { scope };
  context.whole.identities.set(node, fresh);
  return fresh;
}

function bindInstance(
  outer: Context,
  template: Scoped<syntax.Template>,
  args: readonly syntax.Argument[],
  at: number,
): Temporal {
  const { name, form, locals, body } = template.syntax;
  const { whole } = outer;
  const scope = template.scope.child();
  const context = { ...outer, scope };
  const formals = inheritTypes(template.syntax.formals);
  const actuals = actualsOf(formals, args, outer.scope, template.scope, { name, at });
  const identities = actuals.map((actual) => identity(outer, actual));
  const again = whole.open.find(
    (each) => each.template === template.syntax && each.actuals.every((actual, index) => actual === identities[index]),
  );
  if (again) {
    if (form === 'sequence') fail(at, `the sequence '${name}' is defined in terms of itself`);
    again.instance.recursive = true;
    return again.instance;
  }

  const updates: Update<Expression, Variable>[] = [];
  const declare = (data: syntax.Data, declarator: syntax.Declarator, initial?: Scoped<syntax.Expression>): Variable => {
    const type = withUnpacked(context, bindType(context, data.type), declarator.unpacked);
    const local: Variable = {
      path: [...scope.path, name, declarator.name],
      type,
      at: declarator.at,
      isAssertionLocal: true,
      isUnassigned: !initial,
    };
    if (initial)
      updates.push({ local, value: bindAssigned({ ...context, scope: initial.scope }, initial.syntax, type) });
    scope.declare(declarator, { kind: 'variable', variable: local });
    return local;
  };
  // Clause 16.8.2: each match copies the output formals to their actuals.
  const outputs: { target: Expression; value: Expression }[] = [];
  formals.forEach((formal, index) => {
    const actual = actuals[index];
    if (!formal.qualifiers.includes('local')) return declareAlias(scope, formal, actual, context);
    // A formal that says `local` itself inherits no direction.
    const written = template.syntax.formals[index];
    const { direction = 'input' } = written.qualifiers.includes('local') ? written : formal;
    const local = declare(formal, formal.declarators[0], direction === 'output' ? undefined : actual);
    if (direction === 'input') return;
    if (form !== 'sequence') fail(local.at, `only a sequence can have a 'local ${direction}' formal`);
    const target = bindTarget({ ...context, scope: actual.scope }, actual.syntax);
    outputs.push({ target, value: assigned(read(local, target.at), target.type, true) });
  });
  for (const data of locals)
    for (const each of data.declarators) declare(data, each, each.value && { syntax: each.value, scope });

  const instance: Property = { kind: 'instance', recursive: false };
  whole.open.push({ template: template.syntax, actuals: identities, instance });
  const bound = bindTemporal(context, body);
  whole.open.pop();
  const start: Sequence = { kind: 'update', operand: always(at), updates };
  // The variables start at the first tick of the body's own clock.
  const clock = whole.clockOf.get(bound);
  if (clock) whole.clockOf.set(start, clock);
  if (form === 'sequence') {
    const operand = asSequence(bound, body.at);
    const sequence: Sequence =
      outputs.length > 0 ? { kind: 'update', operand, updates: outputs.map(updateOf) } : operand;
    return updates.length > 0 ? { kind: 'delay', left: start, window: { low: 0, high: 0 }, right: sequence } : sequence;
  }
  warnIfDegenerate(context, bound, body.at);
  const consequent = asProperty(context, bound);
  instance.body =
    updates.length > 0 ? { kind: 'implication', antecedent: start, delayed: false, consequent } : consequent;
  return instance;
}
