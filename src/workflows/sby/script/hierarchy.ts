// `hierarchy` and `flatten`.
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, type Text } from './lines.js';
import { nameOf, type Design } from './design.js';
import { abstractName, derived, hasAttribute, isAbstract, itemsOf, nodesOf, variantName, withStep } from './modules.js';
import type { Member, Module, Modules } from './modules.js';
import type { Selection } from './selection.js';

export interface HierarchyOptions {
  top?: Text;
  parameters?: Record<string, string>;
  picksTop?: boolean;
  /** A missing module is an error; or a black box is one too. */
  check?: 'missing' | 'boxes';
  /** Reads the file that may define a missing module. */
  load?: (name: string) => void;
}

/** Elaborates the modules that were deferred, makes one for instances with parameters, and drops what the top does not need. */
export function hierarchy(design: Design, place: Text, options: HierarchyOptions): void {
  const top = chooseTop(design, place, options);
  if (!top && options.check === 'boxes') fail(place, "the design has no top module; name it with 'prep -top NAME'");
  const types = new Map<syntax.Instantiation, string>();
  const needed = new Set(top ? [top.name] : design.modules.keys());
  const expand = (cells: Module['cells'], host?: Module): Module['cells'] => {
    const overridden = host && !host.isExpanded ? overriddenInstances(host) : new Set<string>();
    for (const [node, written] of cells) {
      const isSet = node.parameters.length > 0 || node.instances.some(({ name }) => overridden.has(name));
      types.set(
        node,
        host?.isExpanded && design.modules.has(written) ? written : typeOf(design, place, written, isSet, options),
      );
      needed.add(types.get(node)!);
    }
    return new Map([...cells.keys()].map((node) => [node, types.get(node)!]));
  };
  design.boundTypes = expand(design.boundCells);

  const known = new Map<string, Module>();
  const visit = (member: Member): void => {
    if (member.kind !== 'instance') return;
    const type = (member.type = types.get(member.node!) ?? member.type!);
    member.isUndefined ||= options.check && !known.has(type);
    if (member.isUndefined && design.definitions.has(type))
      fail(place, `the module '${type}' of '${member.name}' is not in the design here`);
    if (options.check === 'boxes' && isDrivingBox(known.get(type)))
      fail(place, `'${member.name}' is a black box; add 'cutpoint -blackbox' to make its outputs arbitrary`);
  };
  for (const name of needed) {
    const module = design.modules.get(name);
    if (!module) continue;
    refuseLostEdits(module, place);
    const cells = expand(module.cells, module);
    known.set(name, { ...withStep(module, { part: true, visit }), cells, isExpanded: true, isTop: name === top?.name });
  }
  const kept = [...design.modules.values()].filter(({ name, box }) => known.has(name) || box);
  design.modules = new Map(kept.map((module) => [module.name, known.get(module.name) ?? module]));
}

/** Yosys removes an instance that has nothing but inputs. */
const isDrivingBox = (module: Module | undefined): boolean =>
  module?.box === 'white' ||
  (module?.box === 'black' &&
    !hasAttribute(module.source.definition.attributes, 'smtlib2_module') &&
    itemsOf(module.source.definition).some((item) => item.kind === 'data' && (item.direction ?? 'input') !== 'input'));

function chooseTop(
  design: Design,
  place: Text,
  { top: word, parameters = {}, picksTop }: HierarchyOptions,
): Module | undefined {
  const { modules } = design;
  const name = word && nameOf(word);
  let top = name === undefined ? design.top : (modules.get(name) ?? modules.get(abstractName(name)));
  if (word && !top) fail(word, `there is no module '${name}'${suggestion(name!, design.definitions.keys())}`);
  if (top && (isAbstract(top) || Object.keys(parameters).length > 0))
    design.put((top = derived(top, isAbstract(top) ? top.source.definition.name : top.name, parameters)));
  if (top) return top;
  for (const module of [...modules.values()].filter(isAbstract)) {
    const { name: plain } = module.source.definition;
    if (!modules.has(plain)) design.put(derived(module, plain));
    modules.delete(module.name);
  }
  return picksTop ? deepest(modules, place) : undefined;
}

/** Of several that are as deep, Yosys takes any one. */
function deepest(modules: Modules, place: Text): Module | undefined {
  const depths = new Map<string, number>();
  const depthOf = (name: string): number => {
    const module = modules.get(name);
    if (!module || depths.has(name)) return depths.get(name) ?? -1;
    depths.set(name, 0);
    depths.set(
      name,
      [...module.cells.values()].reduce((most, type) => Math.max(most, depthOf(type) + 1), 0),
    );
    return depths.get(name)!;
  };
  const candidates = [...modules.values()].filter(({ box }) => !box);
  const most = candidates.reduce((depth, { name }) => Math.max(depth, depthOf(name)), 0);
  const [top, rival] = candidates.filter(({ name }) => depthOf(name) === most);
  if (rival) fail(place, `both '${top.name}' and '${rival.name}' could be the top module; name it with -top`);
  return top;
}

/** The name of the module for an instance of `written`, which is made here where it is still missing. */
function typeOf(
  design: Design,
  place: Text,
  written: string,
  hasParameters: boolean,
  { load }: HierarchyOptions,
): string {
  const { modules } = design;
  const find = (): Module | undefined => modules.get(written) ?? modules.get(abstractName(written));
  if (!find()) load?.(written);
  const base = find();
  if (!base) return written;
  const isVariant = !base.box && (hasParameters || hasInterfacePorts(design, base));
  const name = isVariant ? variantName(written) : written;
  const existing = modules.get(name);
  if (!existing) design.put(derived(base, name));
  else if (existing.source !== base.source)
    fail(
      place,
      `two modules '${written}' are instantiated with parameters; flatten the first design before reading the second`,
    );
  return name;
}

const hasInterfacePorts = ({ definitions }: Design, { source }: Module): boolean =>
  source.definition.ports.some(
    (port) =>
      port.kind === 'data' &&
      !port.direction &&
      nodesOf(port.type).some((node) => node.kind === 'name' && definitions.get(node.name)?.form === 'interface'),
  );

/** The names on the left of each `defparam`, among which are the instances that it sets. */
function overriddenInstances({ source }: Module): Set<string> {
  const assignments = itemsOf(source.definition).flatMap((item) => (item.kind === 'defparam' ? item.assignments : []));
  return new Set(
    nodesOf(assignments.map(({ target }) => target)).flatMap((node) => ('name' in node && node.name) || []),
  );
}

/** Yosys elaborates a module again, and so forgets its edits, where a connection needs the type of its port. */
function refuseLostEdits({ name, isExpanded, steps, cells, source }: Module, place: Text): void {
  if (isExpanded || source.isNetlist || !steps.some((step) => 'visit' in step && step.isEdit)) return;
  const declarations = itemsOf(source.definition).filter((item) => item.kind === 'data');
  const arrays = declarations.flatMap(({ declarators }) => declarators.filter(({ unpacked }) => unpacked.length > 0));
  const signed = declarations.flatMap(({ type, declarators }) => ('signed' in type && type.signed ? declarators : []));
  const isAmong = (all: readonly syntax.Identifier[], node: object): boolean =>
    'name' in node && all.some((each) => each.name === node.name);
  const needsPort = nodesOf([...cells.keys()].map(({ instances }) => instances)).some((node) =>
    node.kind === 'number'
      ? /^'[01xz]$/i.test(node.text)
      : node.kind === 'slice'
        ? isAmong(signed, node.target)
        : isAmong(arrays, node),
  );
  if (needsPort)
    fail(place, `Yosys may elaborate '${name}' again here, and lose what the script did to it; run 'hierarchy' first`);
}

/** Makes the members of the selected instances members of their parents. */
export function flatten(design: Design, place: Text, selection: Selection, opensWhiteBoxes = false): void {
  const flattened = new Map(design.modules);
  const inlined = (type: string): Module | undefined => {
    const module = flattened.get(type);
    return module && !module.isKept && (!module.box || (module.box === 'white' && opensWhiteBoxes))
      ? module
      : undefined;
  };
  for (const [module, part] of design.selected(selection).filter(([each]) => !isAbstract(each))) {
    const cells = new Map(module.cells);
    const [gone, seen] = [new Set<syntax.Instantiation>(), new Set([module])];
    for (const [node, type] of cells) {
      const child = inlined(type) && design.modules.get(type);
      if (!child || hasAttribute(node.attributes, 'keep_hierarchy')) continue;
      if (node.parameters.length > 0 && type === node.definition)
        fail(place, `'${type}' is instantiated with parameters, so 'flatten' needs 'hierarchy' before it`);
      for (const [inner, innerType] of child.cells) cells.set(inner, innerType);
      gone.add(node);
      seen.add(child);
    }
    if (part === true && ![...seen].some(({ keepsCells }) => keepsCells)) for (const node of gone) cells.delete(node);
    const renamedBy = [...seen].find((each) => each.renamedBy)?.renamedBy;
    flattened.set(module.name, { ...withStep(module, { part, inlined }), cells, renamedBy });
  }
  design.modules = new Map(flattened);
}

/** What `flatten` does last, to a design that is selected in whole. */
export function removeUnused(design: Design): void {
  const { top, modules } = design;
  if (!top) return;
  const used = design.reachable([top.name, ...design.boundTypes.values()]);
  for (const { name, box } of [...modules.values()]) if (!used.has(name) && !box) modules.delete(name);
}
