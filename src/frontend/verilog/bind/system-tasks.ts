import { dirname } from 'node:path';
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { integerOf } from '../design/fold.js';
import { toReal, toText, type Logic } from '../design/logic.js';
import type { Constant, Statement } from '../design/tree.js';
import { isUnpackedArray, lowestOf, sizeOf, wordsOf } from '../design/types.js';
import { fail, SourceError, unsupported } from '../errors.js';
import { bindTarget, recordWrite } from './assignments.js';
import { binderFor, warn, type Binder } from './binder.js';
import { constantInteger, constantText, constantValue, inConstant } from './constants.js';
import { bindSettled } from './expressions.js';
import { digitsValue } from './literals.js';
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
  const effect = node.args.find(({ value }) => value?.kind === 'assignment');
  if (effect) unsupported(effect.at, `an assignment among the arguments of ${name}`);
  return complains ? { kind: 'complain', at, message: complaint(binder, node) } : NOTHING;
}

/** The text of `$fatal`, `$error`, `$warning` or `$info`. */
export function complaint(binder: Binder, { name, args }: syntax.SystemCall): string {
  const values = args.map(({ value }) => value);
  const text = formatMessage(
    binderFor(binder.scope),
    name === '$fatal' && values[0]?.kind === 'number' ? values.slice(1) : values,
    false,
  );
  return text ? `${name}: ${text}` : name;
}

/** What `$display` would print. Unless it is `exact`, a value that is not constant shows as `?`. */
export function formatMessage(
  binder: Binder,
  args: readonly (syntax.Expression | undefined)[],
  exact: boolean,
): string {
  const rest = args.filter((each) => each !== undefined);
  const show = (style: string, size = '0'): string => {
    const node = rest.shift();
    try {
      return node ? formatValue(constantValue(binder, node), style, size) : '';
    } catch (error) {
      if (exact || !(error instanceof SourceError)) throw error;
      return '?';
    }
  };
  let text = '';
  while (rest.length > 0) {
    if (rest[0].kind !== 'string') text += show(rest[0].kind === 'system' ? 's' : 'd');
    else {
      text += show('s').replace(/%-?(\d*)(?:\.\d+)?([a-z%])/gi, (_, size: string, letter: string) => {
        const style = letter.toLowerCase();
        return style === '%' ? '%' : style === 'm' ? binder.scope.path.join('.') : show(style, size);
      });
    }
  }
  return text;
}

function formatValue(value: Constant, style: string, size: string): string {
  const { logic, type } = value;
  if (type.kind === 'real') return String(toReal(logic));
  if (style === 's' || style === 'c' || type.kind === 'string') return toText(logic);
  const radix = { b: 2, o: 8, h: 16, x: 16 }[style] ?? 10;
  const digits = logic.unknown ? 'x' : (radix === 10 ? integerOf(value) : logic.value).toString(radix);
  const natural = ((1n << BigInt(type.width)) - 1n).toString(radix).length + Number(radix === 10 && type.signed);
  return digits.padStart(size === '' ? natural : Number(size), radix === 10 && size[0] !== '0' ? ' ' : '0');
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
  return { kind: 'load', at, variable: target.variable, words };
}
