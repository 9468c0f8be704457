// Yosys's selections, as far as they speak of what the source names.
import { getOrMake } from '../../../base/maps.js';
import type { Member } from '../../../frontend/verilog/index.js';
import { matchesGlob } from '../../../source/glob.js';
import { fail, type Text } from '../lines.js';

/** A module; or a member of one, which is a wire or a cell that goes by one of `types`. */
export type Selectable = { readonly module: string } | (Member & { readonly types?: readonly string[] });
export type Selection = (object: Selectable) => boolean;

export const EVERYTHING: Selection = () => true;

/** Cells that stand for something in the source, or that have no bearing on a verdict. */
const CELL_TYPES = /^\$(assert|assume|cover|live|fair|check|print|scopeinfo)$/;

/** The mark keeps a pattern from matching only the end of a dotted name. */
export const matchesWhole = (pattern: string, name: string): boolean =>
  matchesGlob(`\0${pattern.replace(/^\\/, '')}`, `\0${name}`);

function pattern(word: Text, isFlat: boolean): Selection {
  const text = word.text.replace(/^=/, '').replace(/^N:/, '');
  const slash = text.indexOf('/');
  const [modules, members] =
    slash >= 0 ? [text.slice(0, slash), text.slice(slash + 1)] : /^[a-z]:/.test(text) ? ['*', text] : [text];
  const [, kind = 'n', names = ''] = /^(?:([a-z]):)?(.*)$/s.exec(members ?? '')!;
  const isGenerated = names.includes('$') && !(kind === 't' && CELL_TYPES.test(names));
  if (modules.includes(':') || !'nwmct'.includes(kind) || isGenerated)
    fail(word, `the selection '${word.text}' is not supported; select by the names in the source`);

  return (object) => {
    const isMember = 'path' in object;
    const module = isMember && isFlat ? object.path[0] : object.module;
    if (!matchesWhole(modules, module) && !matchesWhole(modules, `$paramod\\${module}\\`)) return false;
    if (members === undefined || !isMember) return members === undefined;
    if (kind === 't') return object.types?.some((type) => matchesWhole(names, type)) ?? false;
    if (kind !== 'n' && (kind === 'c') !== (object.types !== undefined)) return false;
    return matchesWhole(names, object.path.slice(isFlat ? 1 : object.depth).join('.'));
  };
}

const OPERATORS: Readonly<Record<string, (left: boolean, right: boolean) => boolean>> = {
  '%u': (left, right) => left || right,
  '%i': (left, right) => left && right,
  '%d': (left, right) => left && !right,
  '%D': (left, right) => right && !left,
};
const MOST_WORDS = 1000;

/** `saved` holds the selections that have names, and the current one under `%`. */
export function selectionOf(words: readonly Text[], saved: ReadonlyMap<string, Selection>, isFlat: boolean): Selection {
  if (words.length === 0) return saved.get('%') ?? EVERYTHING;
  if (words.length > MOST_WORDS) fail(words[MOST_WORDS], `a selection has at most ${MOST_WORDS} words`);
  const stack: Selection[] = [];
  const union =
    (parts: readonly Selection[]): Selection =>
    (object) =>
      parts.some((part) => part(object));
  for (const word of words) {
    const { text } = word;
    const pop = (): Selection => stack.pop() ?? fail(word, `'${text}' lacks an operand`);
    if (text === '%') stack.push(saved.get('%') ?? EVERYTHING);
    else if (text.startsWith('@')) stack.push(saved.get(text) ?? fail(word, `there is no selection '${text}'`));
    else if (text === '%%') stack.push(union(stack.splice(0)));
    else if (text === '%n') {
      const operand = pop();
      stack.push((object) => !operand(object));
    } else if (Object.hasOwn(OPERATORS, text)) {
      const [right, left] = [pop(), pop()];
      stack.push((object) => OPERATORS[text](left(object), right(object)));
    } else if (text.startsWith('%')) fail(word, `the selection operator '${text}' is not supported`);
    else stack.push(pattern(word, isFlat));
  }
  // Named selections may build on each other, which must not multiply the work.
  const known = new WeakMap<Selectable, boolean>();
  return (object) => getOrMake(known, object, () => union(stack)(object));
}
