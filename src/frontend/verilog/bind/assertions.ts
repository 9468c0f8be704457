import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { unsupported } from '../../errors.js';
import { emptyFootprint, withCallees } from '../design/effects.js';
import { type Check, nameOf, type Statement } from '../design/tree.js';
import { type Binder, warn, withEffects } from './binder.js';
import { bindCondition } from './expressions.js';
import { bindConcurrent } from './properties.js';
import { bindStatement } from './statements.js';
import { messageOfAction } from './system-tasks.js';

export function bindAssertion(binder: Binder, node: syntax.Assertion): Statement {
  const { scope, footprint } = binder;
  const { at, form } = node;
  const written = node.verb === 'restrict' ? 'assume' : node.verb;
  const name = scope.elaboration.checkName(scope, node.label, written);
  const path = [...scope.path, name.slice(scope.path.join('.').length + 1)];
  const { verb, early } = scope.elaboration.options.edits?.property(path, node) ?? {
    verb: scope.elaboration.verbFor(name, written),
  };
  const immediate = form === 'immediate' || form === 'deferred';
  const claiming = { ...binder, isClaim: true };
  const [claim, effects] = withEffects(binder, () =>
    immediate ? bindCondition(claiming, node.condition) : bindConcurrent(claiming, node),
  );
  const check: Check | undefined = verb && {
    name,
    at,
    verb,
    written: node.verb,
    instance: scope.instance.path,
    claim,
    early,
    text: node.text && onOneLine(node.text),
    ...messageOfAction(binder, node.fail),
  };
  if (!check) scope.elaboration.omissions.add(name, at, '--no-assume drops it');
  if (check) footprint.checks.push(check);
  const statement: Statement = check ? { kind: 'check', check } : { kind: 'block', body: [] };

  // Most actions only print, in ways that need not have a model.
  const acting = { ...claiming, isAction: true, footprint: emptyFootprint() };
  const actions = [node.pass, node.fail].filter((action) => action !== undefined);
  if (form !== 'immediate' || !actions.some(acts)) {
    for (const action of actions.filter(acts)) bindStatement(acting, action);
    const { blocking, nonblocking, checks } = withCallees(acting.footprint);
    if (checks.some(({ written }) => written !== 'complaint'))
      unsupported(actions[0].at, 'an action that asserts, on a deferred or concurrent assertion,');
    for (const variable of [...blocking, ...nonblocking]) {
      variable.free = 'sequence';
      warn(binder, actions[0].at, `what an action assigns is not followed, so '${nameOf(variable)}' is arbitrary`);
    }
    return statement;
  }
  if (effects) unsupported(at, 'an assertion with both side effects and an action');
  const [pass, fail] = [node.pass, node.fail].map((action): Statement =>
    action && acts(action) ? bindStatement({ ...claiming, isAction: true }, action) : { kind: 'block', body: [] },
  );
  return {
    kind: 'block',
    body: [
      statement,
      { kind: 'if', at, arms: [{ condition: bindCondition(claiming, node.condition), body: pass }], otherwise: fail },
    ],
  };
}

/** Without comments, and with one blank for each run of them. Strings and escaped names stay as they are. */
const onOneLine = (text: string): string =>
  text.replace(/("(?:\\.|[^"\\])*"|\\\S+)|(?:\s|\/\/.*|\/\*[^]*?\*\/)+/g, (_, kept?: string) => kept ?? ' ');

/** It may do more than call system tasks that assign nothing. */
function acts(action: syntax.Statement): boolean {
  if (action.kind === 'block') return action.body.some(acts);
  return (
    action.kind !== 'expression' ||
    action.expression.kind !== 'system' ||
    /^\$(cast|readmem[bh])$/.test(action.expression.name)
  );
}
