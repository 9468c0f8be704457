// `select` and `cd`.
import { fail, type Text } from './lines.js';
import { operandsOf, type Command } from './commands.js';
import type { Design } from './design.js';
import { namedMembers } from './member-commands.js';
import { difference, union, type Selection } from './selection.js';

/** A claim about a selection, which can be judged once the final design has shown the members of its modules. */
export interface Expectation {
  readonly place: Text;
  /** It holds only if each of these modules has an instance in the final design. */
  readonly unseen: Set<string>;
  readonly judge?: () => void;
}

/** Follows which of the selected modules the final design has instances of. */
export function expectation(design: Design, selection: Selection, place: Text): Expectation {
  const unseen = new Set<string>();
  // Below a top module, one without an instance stands in a generate branch that is not taken, and Yosys has dropped it.
  const top = design.top?.isExpanded ? design.top : undefined;
  const below = top ? design.reachable([...top.cells.values(), ...design.boundTypes.values()]) : undefined;
  for (const [{ name, box }] of design.selected(selection)) {
    if (box || name.startsWith('$abstract') || below?.has(name)) continue;
    unseen.add(name);
    design.visit(new Map([[name, true]]), () => unseen.delete(name), false);
  }
  return { place, unseen };
}

export function enter(design: Design, word: Text | undefined): void {
  design.inside = word && word.text !== '..' ? design.find(word).name : undefined;
  design.selection = design.inside === undefined ? undefined : new Map([[design.inside, true]]);
}

export function select(command: Command, design: Design): Expectation | undefined {
  const modes: string[] = [];
  let operand: Text | undefined;
  const mode = (flag: string) => () => modes.push(flag);
  const modeWithValue = (flag: string) => (word: Text) => (modes.push(flag), (operand = word));
  const words = operandsOf(command, {
    ...Object.fromEntries(
      '-add -del -clear -none -list -list-mod -count -assert-none -assert-any'
        .split(' ')
        .map((flag) => [flag, mode(flag)]),
    ),
    ...Object.fromEntries(
      '-set -unset -assert-count -assert-min -assert-max'.split(' ').map((flag) => [flag, modeWithValue(flag)]),
    ),
    '-module': (word) => enter(design, word),
  });
  if (modes.length > 1) fail(command.name, `'${modes[0]}' and '${modes[1]}' exclude each other`);
  const [chosen] = modes;
  if (/^-(list|count)/.test(chosen ?? '')) return undefined;
  const selection = design.select(words);
  if (chosen?.startsWith('-assert')) return counting(command, design, selection, chosen, operand);
  if (chosen === '-clear') enter(design, undefined);
  else if (chosen === '-none') design.selection = new Map();
  else if (chosen === '-set') design.savedSelections.set(operand!.text, selection);
  else if (chosen === '-unset') design.savedSelections.delete(operand!.text);
  else if (chosen === '-add') design.selection &&= union(design.selection, selection);
  else if (chosen === '-del') design.selection = difference(design.select([]), selection);
  else if (words.length > 0)
    design.selection = words.length === 1 && words[0].text === '*' && !design.inside ? undefined : selection;
  return undefined;
}

function counting(
  command: Command,
  design: Design,
  selection: Selection,
  mode: string,
  operand?: Text,
): Expectation | undefined {
  const { name: place } = command;
  if (operand && !/^\d+$/.test(operand.text)) fail(operand, 'expected a number');
  const number = operand ? Number(operand.text) : mode === '-assert-any' ? 1 : 0;
  const [least, most] = [/any|min|count/.test(mode) ? number : 0, /none|max|count/.test(mode) ? number : Infinity];
  const refuse = (count: string): never => fail(place, `'select ${mode}' does not hold: the selection has ${count}`);
  const whole = design.selected(selection).find(([, part]) => part === true)?.[0];
  if (whole && operand) fail(place, 'the cells and wires of a whole module cannot be counted here');
  if (whole) return most === 0 ? refuse(`the module '${whole.name}'`) : undefined;

  const found = new Set<string>();
  for (const [name, part] of namedMembers(command, selection))
    design.visit(new Map([[name, part]]), (member) => found.add(`${name}/${member.name}`), false);
  const judge = (): unknown => (found.size < least || found.size > most) && refuse(`${found.size} objects`);
  return { ...expectation(design, selection, place), judge };
}
