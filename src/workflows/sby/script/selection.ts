// Yosys's selections, as far as they speak of what the source names.
import { fail, type Text } from './lines.js';
import { hasAttribute, partHas, type Member, type Module, type Modules, type Part } from './modules.js';
import { matchesPattern } from './patterns.js';

/** By the name of each module that is selected, in whole or in part. */
export type Selection = ReadonlyMap<string, Part>;

export interface SelectionContext {
  readonly modules: Modules;
  readonly current: Selection;
  readonly saved: ReadonlyMap<string, Selection>;
  /** After `cd`, patterns name members of this module. */
  readonly inside?: string;
}

/** Cells that stand for something in the source, or that have no bearing on a verdict. */
const CELL_TYPES = /^\$(assert|assume|cover|live|fair|check|print|scopeinfo|paramod.*)$/;
/** A pattern that matches these matches what Yosys makes for operators and the like. */
const GENERATED = { name: '$auto$0', type: '$0' };
const DIRECTIONS: Readonly<Record<string, RegExp>> = { i: /^in/, o: /out/, x: /./ };
const MAX_WORDS = 1000;

export const everything = (modules: Modules): Selection =>
  new Map([...modules.values()].flatMap(({ name, box }) => (box ? [] : [[name, true]])));

function matchesName(word: Text, pattern: string, name: string): boolean {
  const test = (each: string): boolean =>
    matchesPattern(pattern, each) || (!each.startsWith('$') && matchesPattern(pattern, `\\${each}`));
  const [, module] = /^\$paramod\\(.*)\\$/.exec(name) ?? [];
  if (module === undefined) return pattern === name || pattern === `\\${name}` || test(name);
  // Yosys spells out the parameters in the name of such a module, unless they are long.
  const [short, long] = [test(`${name}\0`), test(`$paramod$\0\\${module}`)];
  if (short !== long || pattern.startsWith(name))
    fail(
      word,
      `what '${pattern}' selects depends on how Yosys spells the parameters of '${module}'; write *${module}*`,
    );
  return short;
}

export const cellTypeOf = ({ kind, type, flavor, isLowered }: Member): string | undefined =>
  kind === 'property' ? (isLowered ? `$${flavor}` : '$check') : type;

function memberPart(word: Text, text: string): Part {
  if (text === '*') return true;
  const [, kind = 'n', pattern] = /^(?:([a-z]):)?(.*)$/s.exec(text)!;
  const isGenerated = /\$|_witness_/.test(pattern) && !(kind === 't' && CELL_TYPES.test(pattern));
  if (!'nwmctioxa'.includes(kind) || isGenerated || pattern.startsWith('@') || (kind === 'a' && /[=<>!]/.test(pattern)))
    fail(word, `the selection '${word.text}' is not supported; select by the names in the source`);
  const matches = (name: string | undefined): boolean => name !== undefined && matchesName(word, pattern, name);
  if (kind === 't') return { has: (member) => matches(cellTypeOf(member)), isNamed: !matches(GENERATED.type) };
  if (kind === 'a') {
    const has = ({ attributes }: Member): boolean =>
      (attributes ?? fail(word, 'a property cannot be selected by an attribute; give it a label')).some(({ name }) =>
        matches(name),
      );
    return { has, isNamed: !matches('src') };
  }
  const isOfKind = (member: Member): boolean =>
    Object.hasOwn(DIRECTIONS, kind)
      ? DIRECTIONS[kind].test(member.direction ?? '')
      : kind === 'n' || kind === (member.kind === 'wire' ? 'w' : member.kind === 'memory' ? 'm' : 'c');
  const matchesArray = (name: string): boolean => {
    if (pattern.startsWith(`${name}[`) || matches(`${name}[0]`) !== matches(`${name}[1]`))
      fail(word, `single instances of the array '${name}' cannot be selected; write ${name}*`);
    return matches(`${name}[0]`);
  };
  return {
    has: (member) => isOfKind(member) && (member.isArray ? matchesArray : matches)(member.name),
    isNamed: !'nwc'.includes(kind) || !matches(GENERATED.name),
  };
}

function patternSelection(word: Text, { modules, inside }: SelectionContext): Selection {
  const text = word.text.replace(/^=/, '');
  const slash = text.indexOf('/');
  const [scope, members = '*'] =
    inside !== undefined || /^[a-z]:/.test(text)
      ? ['*', text]
      : slash < 0
        ? [text]
        : [text.slice(0, slash), text.slice(slash + 1) || '*'];
  const part = memberPart(word, members);
  const isInScope = ({ name, isTop, source }: Module): boolean => {
    if (inside !== undefined) return name === inside;
    if (scope === 'A:top') return isTop === true;
    if (!scope.startsWith('A:')) return matchesName(word, scope.replace(/^N:/, ''), name);
    if (!/^A:[\w.]+$/.test(scope)) fail(word, `the selection '${word.text}' is not supported`);
    return hasAttribute(source.definition.attributes, scope.slice(2));
  };
  const byName = scope !== '*' || !/^([a-z]:)?\*$|^t:\$/.test(members);
  const renamer = byName && [...modules.values()].find(({ renamedBy }) => renamedBy)?.renamedBy;
  if (renamer) fail(word, `a selection by name is not supported after the '${renamer.text}' of line ${renamer.line}`);
  const chosen = [...modules.values()].filter((module) => (text !== word.text || !module.box) && isInScope(module));
  return new Map(chosen.map(({ name }) => [name, part]));
}

type Operator = (left: boolean, right: boolean) => boolean;
const UNION: Operator = (left, right) => left || right;
const DIFFERENCE: Operator = (left, right) => left && !right;
const OPERATORS: Readonly<Record<string, Operator>> = {
  '%u': UNION,
  '%i': (left, right) => left && right,
  '%d': DIFFERENCE,
  '%D': (left, right) => right && !left,
};

function combinedPart(left: Part | undefined, operator: Operator, right: Part | undefined): Part | undefined {
  const outcomesOf = (part: Part | undefined): boolean[] =>
    typeof part === 'object' ? [false, true] : [part === true];
  const outcomes = (view: typeof outcomesOf): boolean[] =>
    view(left).flatMap((first) => view(right).map((second) => operator(first, second)));
  if (new Set(outcomes(outcomesOf)).size === 1) return outcomes(outcomesOf)[0] || undefined;
  const isNamed = !outcomes((part) => (typeof part === 'object' && part.isNamed ? [false] : outcomesOf(part))).includes(
    true,
  );
  // Named selections may build on each other, which must not multiply the work.
  let last: { member: Member; key: string; result: boolean } | undefined;
  const has = (member: Member): boolean => {
    const key = `${member.name} ${cellTypeOf(member)}`;
    if (last?.member === member && last.key === key) return last.result;
    const first = left !== undefined && partHas(left, member);
    const isDecided = operator(first, false) === operator(first, true);
    last = { member, key, result: operator(first, !isDecided && right !== undefined && partHas(right, member)) };
    return last.result;
  };
  return { has, isNamed };
}

function combined(left: Selection, operator: Operator, right: Selection): Selection {
  return new Map(
    [...new Set([...left.keys(), ...right.keys()])].flatMap((name) => {
      const part = combinedPart(left.get(name), operator, right.get(name));
      return part ? [[name, part]] : [];
    }),
  );
}

export const union = (left: Selection, right: Selection): Selection => combined(left, UNION, right);
export const difference = (left: Selection, right: Selection): Selection => combined(left, DIFFERENCE, right);

/** Without words, the current selection. */
export function selectionOf(words: readonly Text[], context: SelectionContext): Selection {
  const { modules, current, saved, inside } = context;
  if (words.length === 0) return current;
  if (words.length > MAX_WORDS) fail(words[MAX_WORDS], `a selection has at most ${MAX_WORDS} words`);
  const stack: Selection[] = [];
  for (const word of words) {
    const { text } = word;
    const pop = (): Selection => stack.pop() ?? fail(word, `'${text}' lacks an operand`);
    if (text === '%') stack.push(current);
    else if (text.startsWith('@'))
      stack.push(saved.get(text.slice(1)) ?? fail(word, `there is no selection '${text}'`));
    else if (text === '%%') stack.push(stack.splice(0).reduce(union, new Map()));
    else if (text === '%n') stack.push(difference(everything(modules), pop()));
    else if (text === '%c') stack.push(...new Array<Selection>(2).fill(pop()));
    else if (Object.hasOwn(OPERATORS, text)) {
      const [right, left] = [pop(), pop()];
      stack.push(combined(left, OPERATORS[text], right));
    } else if (text.startsWith('%')) fail(word, `the selection operator '${text}' is not supported`);
    else stack.push(patternSelection(word, context));
  }
  return new Map([...stack.reduce(union)].filter(([name]) => name === (inside ?? name)));
}
