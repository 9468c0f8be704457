// The commands that change the properties, wires and instances of modules.
import { fail, type Text } from './lines.js';
import { ignored, operandsOf, refuse, type Command } from './commands.js';
import type { Design } from './design.js';
import { isAbstract, type Flavor, type Member } from './modules.js';
import { everything, type Selection } from './selection.js';

/** Is told of each member that a command has acted on. */
export type OnUse = () => void;

const FLAVORS: readonly Flavor[] = ['assert', 'assume', 'live', 'fair', 'cover'];
const CONVERSIONS = ['assert2assume', 'assert2cover', 'assume2assert', 'live2fair', 'fair2live'];
/** Attributes that only steer optimisation and naming. */
const HARMLESS_ATTRIBUTES = /^(keep|src|hdlname|nomem2reg|mem2reg)$/;
const MAX_STEPS = 100_000;

export function chformal(command: Command, design: Design, onUse: OnUse): void {
  const flavors = new Set<Flavor>();
  const conversions = new Map<Flavor | undefined, Flavor>();
  const changes: ((property: Member) => unknown)[] = [];
  const stepsOf = (word: Text): number =>
    /^\d+$/.test(word.text) && Number(word.text) <= MAX_STEPS
      ? Number(word.text)
      : fail(word, `expected a number of steps up to ${MAX_STEPS}`);
  const unclocked = (property: Member): Member =>
    property.isLowered || property.early ? property : Object.assign(property, { needsNoClock: command.name });
  const words = operandsOf(command, {
    ...Object.fromEntries(FLAVORS.map((flavor) => [`-${flavor}`, () => flavors.add(flavor)])),
    ...Object.fromEntries(
      CONVERSIONS.map((name) => [`-${name}`, () => conversions.set(...(name.split('2') as [Flavor, Flavor]))]),
    ),
    '-lower': () => changes.push((property) => (unclocked(property).isLowered = true)),
    '-remove': () => changes.push((property) => (property.flavor = undefined)),
    '-early': () => changes.push((property) => (property.early = true)),
    '-skip': (word) => {
      const count = stepsOf(word);
      changes.push((property) => {
        property.skip = Math.max(property.skip ?? 0, count - (property.delay ?? 0));
        property.skipsLate = property.isLowered;
      });
    },
    '-delay': (word) => {
      const count = stepsOf(word);
      changes.push((property) => (unclocked(property).delay = (property.delay ?? 0) + count));
    },
  });
  if (conversions.size > 0)
    changes.push((property) => (property.flavor = conversions.get(property.flavor) ?? property.flavor));
  if (changes.length !== 1) fail(command.name, "'chformal' takes one mode, such as -remove or -assert2assume");
  const selection = design.select(words);
  if (words.length === 0 && design.selected(selection).some(([module]) => !isAbstract(module))) onUse();
  design.visit(selection, (member) => {
    if (!member.flavor) return;
    onUse();
    if (flavors.size === 0 || flavors.has(member.flavor)) changes[0](member);
  });
}

/** The selection without its whole modules, where that holds only what the source names. */
export function namedMembers({ name }: Command, selection: Selection): Selection {
  const parts = [...selection].filter(([, part]) => part !== true);
  if (parts.some(([, part]) => part !== true && !part.isNamed))
    fail(
      name,
      `'${name.text}' is not supported on cells and wires that Yosys makes; select by the names in the source`,
    );
  return new Map(parts);
}

/** A cell that is cut is removed, and a property is such a cell. */
function cut(member: Member): void {
  member.isCut = true;
  member.flavor = undefined;
}

export function cutpoint(command: Command, design: Design, onUse: OnUse): void {
  let cutsBoxes = false;
  const words = operandsOf(command, { ...ignored('-undef -noscopeinfo'), '-blackbox': () => (cutsBoxes = true) });
  if (cutsBoxes) {
    const modules = design.snapshot();
    onUse();
    return design.visit(
      everything(modules),
      (member) => member.type && modules.get(member.type)?.box && cut(member),
      false,
    );
  }
  const selection = design.select(words);
  for (const [module, part] of design.selected(selection)) {
    if (part !== true || isAbstract(module)) continue;
    onUse();
    design.put({ ...module, isEmptied: true, cells: new Map() });
  }
  design.visit(namedMembers(command, selection), (member) => (onUse(), cut(member)));
}

export function blackbox(command: Command, design: Design, onUse: OnUse): void {
  for (const [module, part] of design.selected(design.select(operandsOf(command, {})))) {
    if (part !== true || isAbstract(module)) continue;
    onUse();
    design.put({ ...module, box: 'black', cells: new Map() });
  }
}

/** What a deleted instance drove is undriven, and so arbitrary. */
export function deleteSelected(command: Command, design: Design): void {
  const selection = design.select(operandsOf(command, {}));
  for (const [name, part] of selection) if (part === true) design.modules.delete(name);
  design.visit(namedMembers(command, selection), (member) => {
    if (member.kind === 'wire' || member.kind === 'memory')
      fail(command.name, `'delete' is supported for modules, instances and properties, and '${member.name}' is none`);
    cut(member);
  });
}

export function setattr(command: Command, design: Design): void {
  const changes: { isKept?: boolean; isTop?: boolean } = {};
  let [onModules, dropsInitial] = [false, false];
  const change = (attribute: Text, value?: Text): void => {
    const isSet = value !== undefined && !/^(\d*'\w)?0+$/.test(value.text);
    if (attribute.text === 'keep_hierarchy') changes.isKept = isSet;
    else if (attribute.text === 'top') changes.isTop = isSet;
    else if (attribute.text === 'init' && !value) dropsInitial = true;
    else if (!HARMLESS_ATTRIBUTES.test(attribute.text)) refuse(command, attribute);
  };
  const words = operandsOf(command, {
    '-mod': () => (onModules = true),
    '-set': (attribute, value) => change(attribute, value),
    '-unset': (attribute) => change(attribute),
  });
  if (Object.keys(changes).length === 0 && !dropsInitial) return;
  const selection = design.select(words);
  for (const [module, part] of design.selected(selection)) {
    if (onModules && part === true) design.put({ ...module, ...changes });
    if (!onModules && changes.isKept) design.put({ ...module, keepsCells: true });
  }
  if (onModules) return;
  design.visit(selection, (member) => {
    member.isKept = changes.isKept ?? member.isKept;
    member.losesInitialValue ||= dropsInitial;
  });
}
