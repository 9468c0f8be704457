import { dirname } from 'node:path';
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, SourceError, unsupported, UnsupportedError } from '../../errors.js';
import type { Logic } from '../design/logic.js';
import { emptyFootprint, mayAct } from '../design/effects.js';
import type { Check, Statement, Expression } from '../design/tree.js';
import { isUnpackedArray, LOGIC, lowestOf, sizeOf, wordsOf } from '../design/types.js';
import { visitNodes } from '../text/syntax-nodes.js';
import { bindTarget, recordWrite } from './assignments.js';
import { binderFor, warn, type Binder } from './binder.js';
import { resolveCallee } from './calls.js';
import { constantInteger, constantText, inConstant } from './constants.js';
import { bindSettled } from './expressions.js';
import { formatMessage } from './format.js';
import { digitsValue } from './literals.js';
import { integer } from './sizing.js';
import { isSystemFunction } from './system-functions.js';

const WITHOUT_EFFECT =
  /^\$(f?(display|write|strobe|monitor)[bho]?|monitoro(n|ff)|info|warning|finish|stop|exit|dump\w+|f(close|flush)|timeformat|printtimescale|writemem[bh]|(vcdplus|fsdb|shm_)\w*)$/;
const NOTHING: Statement = { kind: 'block', body: [] };

export function bindSystemTask(binder: Binder, node: syntax.SystemCall): Statement {
  const { name, at } = node;
  if (name === '$readmemh' || name === '$readmemb') return bindLoad(binder, node);
  if (isSystemFunction(name)) return { kind: 'evaluate', expression: bindSettled(binder, node) };
  const complains = name === '$error' || name === '$fatal';
  if (/^\$assert(on|off|kill|control)$/.test(name))
    warn(binder, at, `${name} is ignored: every property is checked in every step`);
  else if (!complains && !WITHOUT_EFFECT.test(name)) unsupported(at, `the system task ${name}`);
  const effects = node.args.flatMap(({ value }): Statement[] =>
    value && hasEffects(binder, value) ? bindEffects(binder, value, name) : [],
  );
  const task = complains ? bindComplaint(binder, node) : NOTHING;
  return effects.length > 0 ? { kind: 'block', body: [...effects, task] } : task;
}

/** `$error` or `$fatal` in a procedure: a check that fails where it is reached. */
function bindComplaint(binder: Binder, node: syntax.SystemCall): Statement {
  const { scope, footprint, isAction } = binder;
  const { elaboration } = scope;
  const { at } = node;
  const message = complaint(binder, node);
  if (isAction || elaboration.options.asVerific) return { kind: 'complain', at, message };
  const name = elaboration.checkName(scope, undefined, node.name.slice(1));
  const claim = integer(0, at, LOGIC);
  const check: Check = {
    name,
    at,
    verb: 'assert',
    written: 'complaint',
    message,
    say: (valueOf) => withoutTask(complaint(binder, node, valueOf)),
    instance: scope.instance.path,
    claim,
  };
  footprint.checks.push(check);
  return { kind: 'complain', at, message, check };
}

/** Code that only serves printing often has no model, which is no reason to refuse the design. */
function bindEffects(binder: Binder, node: syntax.Expression, task: string): Statement[] {
  try {
    bindSettled({ ...binder, footprint: emptyFootprint() }, node);
  } catch (error) {
    if (!(error instanceof UnsupportedError) || node.kind === 'assignment') throw error;
    warn(binder, node.at, `what this argument of ${task} assigns or asserts is not followed: ${error.message}`);
    return [];
  }
  return [{ kind: 'evaluate', expression: bindSettled(binder, node) }];
}

/** It assigns, or calls something that assigns or asserts. This looks at syntax, since what is only printed need not have a model. */
function hasEffects(binder: Binder, root: syntax.Expression): boolean {
  let acts = false;
  visitNodes(
    root,
    (node) => !(acts ||= node.kind === 'assignment' || (node.kind === 'call' && callActs(binder, node.callee))),
  );
  return acts;
}

function callActs(binder: Binder, callee: syntax.Expression): boolean {
  try {
    const meaning = resolveCallee(binder, callee);
    if (meaning?.kind !== 'subroutine') return false;
    const { subroutine } = meaning;
    return (
      mayAct(subroutine) || subroutine.formals.some(({ direction, readonly }) => direction !== 'input' && !readonly)
    );
  } catch (error) {
    if (error instanceof SourceError) return false;
    throw error;
  }
}

/** The text of `$fatal`, `$error`, `$warning` or `$info`. */
export function complaint(
  binder: Binder,
  { name, args }: syntax.SystemCall,
  valueOf?: (argument: Expression) => bigint | undefined,
): string {
  const values = args.map(({ value }) => value);
  const text = formatMessage(
    binderFor(binder.scope),
    name === '$fatal' && values[0]?.kind === 'number' ? values.slice(1) : values,
    false,
    valueOf,
  );
  return text ? `${name}: ${text}` : name;
}

const withoutTask = (text: string): string => text.replace(/^\$\w+:? ?/, '');

/** What the first `$error` or `$fatal` of an assertion's action says. */
export function messageOfAction(binder: Binder, action: syntax.Statement | undefined): Pick<Check, 'message' | 'say'> {
  if (action?.kind === 'block')
    return action.body.map((each) => messageOfAction(binder, each)).find(({ say }) => say) ?? {};
  const call = action?.kind === 'expression' ? action.expression : undefined;
  if (call?.kind !== 'system' || !/^\$(error|fatal)$/.test(call.name)) return {};
  return { message: complaint(binder, call), say: (valueOf) => withoutTask(complaint(binder, call, valueOf)) };
}

/** `$readmemh` and `$readmemb`, clause 21.4. */
function bindLoad(binder: Binder, { name, args, at }: syntax.SystemCall): Statement {
  const [fileNode, targetNode, startNode, finishNode] = args.map(({ value }) => value);
  if (!fileNode || !targetNode || args.length > 4)
    fail(at, `${name} takes a file name, a memory and at most two addresses`);
  const target = bindTarget(binder, targetNode);
  if (!isUnpackedArray(target.type) || target.kind !== 'variable')
    fail(targetNode.at, `${name} loads a whole unpacked array`);
  recordWrite(binder, target, false);
  const { sources, options } = binder.scope.elaboration;
  if (bindSettled(inConstant(binder), fileNode).kind !== 'constant')
    unsupported(fileNode.at, 'a file name that is not a constant');
  const path = constantText(binder, fileNode);
  const file = sources.find(path, [options.directory ?? '.', dirname(sources.map.file(at).name)]);
  if (!file) {
    const what = `cannot find the memory file '${path}'`;
    // The call is often guarded by a test of the name, so only running it is an error.
    return { kind: 'load', at, variable: target.variable, words: new Map(), problem: what };
  }
  const { word, count } = wordsOf(target.type);
  const [lowest, row] = [lowestOf(target.type), count / sizeOf(target.type)];
  const highest = lowest + sizeOf(target.type) - 1;
  const [start, finish] = [
    startNode ? constantInteger(binder, startNode) : lowest,
    finishNode ? constantInteger(binder, finishNode) : highest,
  ];
  const [low, high] = [Math.min(start, finish), Math.max(start, finish)];
  if (low < lowest || high > highest) fail(at, `the addresses ${start} to ${finish} are outside the memory`);
  const words = new Map<number, Logic>();
  let [address, column] = [start, 0];
  for (const match of file.text.matchAll(/\/\/[^\n]*|\/\*[^]*?\*\/|[^\s/]+|\//g)) {
    const text = match[0].toLowerCase().replaceAll('_', '');
    if (text.length > 1 && text[0] === '/') continue;
    const where = (): string => `'${match[0].slice(0, 40)}' on line ${file.position(match.index).line} of '${path}'`;
    if (text[0] === '@') {
      [address, column] = [/^@[\da-f]+$/.test(text) ? parseInt(text.slice(1), 16) : NaN, 0];
      if (!(address >= low && address <= high)) fail(at, `${where()} is not an address of the memory`);
    } else if (address < low || address > high) {
      warn(binder, at, `${where()} and what follows it do not fit the memory`);
      break;
    } else {
      words.set(
        (address - lowest) * row + column,
        digitsValue(text, name.at(-1)!, word.width) ?? fail(at, `${where()} is not a number`),
      );
      if (++column === row) [address, column] = [address + (start > finish ? -1 : 1), 0];
    }
  }
  return { kind: 'load', at, variable: target.variable, words, isSimulationOnly: sources.pragmas.isSimulationOnly(at) };
}
