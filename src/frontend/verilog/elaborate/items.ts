import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported } from '../../errors.js';
import { bindSides, bindTarget } from '../bind/assignments.js';
import { binderFor } from '../bind/binder.js';
import { constantInteger } from '../bind/constants.js';
import { complaint } from '../bind/system-tasks.js';
import { findExpression } from '../design/traverse.js';
import { parseTimeScale } from '../text/time-scale.js';
import { declare, declareImplicitNet, type Overrides } from '../bind/declarations.js';
import { addDriver, bindGate, strengthsOf } from '../bind/drivers.js';
import { expandGenerate } from './generate.js';
import { declareInstances } from './instances.js';
import { bindProcess, declareBlocks } from './processes.js';
import type { Scope, Scoped } from '../bind/scope.js';
import { declareSubroutine } from './subroutines.js';

/** Makes the names of `items` known. Nothing is evaluated yet. */
export function declareItems(scope: Scope, items: readonly syntax.Item[], overrides?: Overrides): void {
  const { elaboration } = scope;
  // A package may be defined in a later file than the one that imports it.
  const ordered = [
    ...items.filter(({ kind }) => kind === 'definition'),
    ...items.filter(({ kind }) => kind !== 'definition'),
  ];
  for (const item of ordered) elaboration.attempt(scope, item.at, () => declareItem(scope, item, overrides));
}

/** Declares the items of an instance or a generate block, and queues the rest of their elaboration. */
export function elaborateItems(scope: Scope, at: number, items: readonly syntax.Item[], overrides?: Overrides): void {
  const { elaboration } = scope;
  declareItems(scope, items, overrides);
  for (const item of items) elaboration.attempt(scope, item.at, () => declareImplicitNets(scope, item));
  for (const item of items)
    if (item.kind === 'process') elaboration.attempt(scope, item.at, () => declareBlocks(scope, item));
  elaboration.schedule(scope, at, () => {
    for (const item of items)
      if (item.kind === 'defparam')
        elaboration.attempt(scope, item.at, () => registerDefparams(scope, item.assignments));
    let generates = 0;
    for (const item of items) {
      const numbered =
        item.kind.startsWith('generate') && (item.kind !== 'generateBlock' || item.label) ? ++generates : generates;
      elaboration.attempt(scope, item.at, () => expandItem(scope, item, numbered));
    }
    for (const item of items) elaboration.later(scope, item.at, () => bindItem(scope, item));
    elaboration.later(scope, at, () => {
      // What nothing uses must still be legal, but need not have a model.
      for (const entry of scope.entries.values())
        elaboration.attempt(
          scope,
          entry.at,
          () => entry.meaning,
          () => {},
        );
    });
  });
}

function declareItem(scope: Scope, item: syntax.Item, overrides?: Overrides): void {
  const { elaboration } = scope;
  const inUnit = scope === elaboration.unit || !scope.instance.definition;
  switch (item.kind) {
    case 'data':
      if (item.direction) fail(item.at, `'${item.declarators[0].name}' is not in the module's list of ports`);
      return declare(scope, item);
    case 'parameter':
    case 'typedef':
    case 'template':
    case 'import':
      return declare(scope, item, overrides);
    case 'subroutine':
      return declareSubroutine(scope, item);
    case 'definition':
      return elaboration.define(scope, item);
    case 'opaque':
      return void scope.declare(item, item);
    case 'bind':
      return void elaboration.binds.push({ syntax: item, scope });
    case 'timeUnit': {
      const { unit, precision } = parseTimeScale(item.text);
      const { timeScale } = scope;
      scope.timeScale = item.isPrecision
        ? { ...timeScale, precision: unit }
        : { unit, precision: precision ?? timeScale?.precision };
      return;
    }
    case 'unsupported':
      return;
    default:
      return inUnit ? fail(item.at, 'this must stand inside a module') : declareModuleItem(scope, item);
  }
}

function declareModuleItem(scope: Scope, item: syntax.Item): void {
  switch (item.kind) {
    case 'instantiation':
      return declareInstances(scope, item);
    case 'genvar':
      return item.names.forEach((name) => scope.declare(name, { kind: 'genvar' }));
    case 'modports':
      return item.modports.forEach((modport) => scope.declare(modport, { kind: 'modport', modport }));
    case 'clocking':
      return declareClocking(scope, item);
    case 'defaultDisable':
      if (scope.defaultDisable) fail(item.at, "there is already a 'default disable iff' here");
      scope.defaultDisable = { syntax: item.condition, scope };
      return;
    default:
      return;
  }
}

function declareClocking(
  scope: Scope,
  { name, role, events, at, signals = [], declarations = [] }: syntax.Clocking,
): void {
  if (name !== undefined && events) {
    const members = scope.child();
    for (const { problem, value, ...signal } of signals)
      members.declare(
        signal,
        problem
          ? { kind: 'opaque', what: problem }
          : { kind: 'alias', syntax: value ?? { kind: 'name', ...signal }, scope },
      );
    for (const each of declarations)
      declare(
        members,
        each.kind === 'template' && each.form !== 'let'
          ? { ...each, body: { kind: 'clocked', at, events, operand: each.body } }
          : each,
      );
    scope.declare({ name, at }, { kind: 'clocking', syntax: events, scope, members });
  }
  if (role === 'global' && events) scope.globalClocking = { syntax: events, scope };
  if (role !== 'default') return;
  if (scope.defaultClocking) fail(at, 'there is already a default clocking here');
  scope.defaultClocking = (): Scoped<readonly syntax.EventTerm[]> => {
    if (events) return { syntax: events, scope };
    const meaning = scope.find(name ?? '', at)?.meaning;
    return meaning?.kind === 'clocking' ? meaning : fail(at, `'${name}' is not a clocking block`);
  };
}

/** Clause 6.10. */
function declareImplicitNets(scope: Scope, item: syntax.Item): void {
  const visit = (node: syntax.Expression | undefined): void => {
    if (node?.kind === 'concatenation') node.items.forEach(visit);
    if (
      node?.kind !== 'name' ||
      node.qualifier ||
      node.name === '$root' ||
      scope.find(node.name, node.at) ||
      scope.findBesideBind(node.name, node.at)
    )
      return;
    const netType = scope.elaboration.sources.defaultNetType(node);
    if (netType !== 'none') declareImplicitNet(scope, node, netType);
  };
  if (item.kind === 'assign') for (const { target } of item.assignments) visit(target);
  if (item.kind === 'alias') item.nets.forEach(visit);
  if (item.kind !== 'instantiation' && item.kind !== 'gates') return;
  for (const { connections } of item.instances)
    for (const { value, implicit } of connections) if (!implicit) visit(value);
}

function registerDefparams(scope: Scope, assignments: readonly syntax.Assignment[]): void {
  const pathOf = (node: syntax.Expression): string => {
    if (node.kind === 'member') return `${pathOf(node.target)}.${node.name}`.replace(/^\./, '');
    if (node.kind === 'index') return `${pathOf(node.target)}[${constantInteger(binderFor(scope), node.index)}]`;
    if (node.kind !== 'name') fail(node.at, 'expected the name of a parameter');
    if (node.name === '$root') return '';
    for (let outer: Scope | undefined = scope; outer; outer = outer.host ?? outer.parent) {
      if (outer.entries.has(node.name)) return [...outer.path, node.name].join('.');
      if (outer.definition?.name === node.name) return outer.path.join('.');
    }
    return [...scope.path, node.name].join('.');
  };
  for (const { target, value } of assignments)
    scope.elaboration.defparams.set(pathOf(target), { syntax: value!, scope, used: false });
}

function expandItem(scope: Scope, item: syntax.Item, generateNumber: number): void {
  switch (item.kind) {
    case 'instantiation':
      for (const { name, at } of item.instances)
        scope.elaboration.attempt(scope, at, () => scope.entries.get(name)?.meaning);
      return;
    case 'generateBlock':
    case 'generateIf':
    case 'generateCase':
    case 'generateFor':
      return expandGenerate(scope, item, generateNumber);
    case 'system': {
      if (!/^\$(fatal|error|warning|info)$/.test(item.name))
        fail(item.at, `${item.name} must stand inside a procedure`);
      const message = complaint(binderFor(scope), item);
      if (item.name === '$warning') scope.elaboration.warn(item.at, message);
      else if (item.name !== '$info') fail(item.at, message);
      return;
    }
    case 'unsupported':
      return unsupported(item.at, item.what);
    case 'unparsed':
      return fail(item.at, item.message, {
        message: 'this looks like a testbench; if it is not to be checked, name the design with --top',
      });
    default:
      return;
  }
}

function bindItem(scope: Scope, item: syntax.Item): void {
  const { elaboration } = scope;
  switch (item.kind) {
    case 'process':
      return bindProcess(scope, item);
    case 'assertion':
      return bindProcess(scope, { kind: 'process', at: item.at, keyword: item.verb, body: item });
    case 'assign':
      for (const assignment of item.assignments) {
        const strengths = strengthsOf(item.strengths);
        elaboration.attempt(scope, item.at, () =>
          addDriver(scope, assignment.target.at, (binder) => ({ ...bindSides(binder, assignment), strengths })),
        );
      }
      return;
    case 'gates':
      for (const instance of item.instances) {
        if (item.gate !== 'tran' || instance.unpacked.length > 0) bindGate(scope, item, instance);
        else
          bindAlias(
            scope,
            instance.connections.map(({ value, at }) => value ?? fail(at, 'a terminal is missing')),
          );
      }
      return;
    case 'alias':
      return bindAlias(scope, item.nets);
    case 'modports':
      return item.modports.forEach((modport) => checkModport(scope, modport));
    default:
      return;
  }
}

/** Clause 25.5. */
function checkModport(scope: Scope, { name: modport, ports }: syntax.Modport): void {
  const directions = new Map<string, syntax.Direction | undefined>();
  for (const { name, at, direction, value } of ports) {
    if (directions.has(name) && directions.get(name) !== direction)
      fail(at, `the modport '${modport}' gives '${name}' two directions`);
    directions.set(name, direction);
    if (direction && !value && !scope.find(name, at)) scope.undeclared(name, at);
  }
}

function bindAlias(scope: Scope, nodes: readonly syntax.Expression[]): void {
  const nets = nodes.map((node) => bindTarget(binderFor(scope), node));
  const mergeable = nets.filter(
    (net) => net.kind === 'variable' && !net.variable.direction && !net.variable.connection,
  );
  const [kept, ...others] = [...nets.filter((net) => !mergeable.includes(net)), ...mergeable];
  for (const net of others) {
    if (net.type.width !== kept.type.width) fail(net.at, 'aliased nets must have the same width');
    if (net.kind !== 'variable' || !mergeable.includes(net))
      unsupported(net.at, "an 'alias' or 'tran' between several ports or parts of nets");
    const { variable } = net;
    const leadsBack = (each: typeof kept): boolean =>
      each.kind === 'variable' &&
      (each.variable === variable ||
        (!!each.variable.connection && !!findExpression(each.variable.connection, leadsBack)));
    if (!variable.netType || findExpression(kept, leadsBack)) fail(net.at, 'only distinct nets can be aliased');
    variable.connection = kept;
  }
}
