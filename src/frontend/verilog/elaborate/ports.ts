import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported } from '../../errors.js';
import { bindTarget } from '../bind/assignments.js';
import { binderFor, warn } from '../bind/binder.js';
import { inheritTypes, matchArguments } from '../bind/calls.js';
import { declareEnumMembers } from '../bind/data-types.js';
import { bindAssigned, bindExpression, bindSettled } from '../bind/expressions.js';
import { assigned, field, integer, settle } from '../bind/sizing.js';
import { findExpression, rootsOf } from '../design/traverse.js';
import { nameOf, type Expression } from '../design/tree.js';
import { isUnpackedArray } from '../design/types.js';
import { declareVariable } from '../bind/declarations.js';
import { addDriver, strengthsOf } from '../bind/drivers.js';
import type { Scope } from '../bind/scope.js';
import { connectInterface, connectReference, namesInterface } from './shared-ports.js';

/** Where a module is instantiated: as element `position`, from the left, of `count` that share the connections. */
export interface Site {
  readonly host: Scope;
  readonly at: number;
  readonly connections: readonly syntax.Connection[];
  readonly position: number;
  readonly count: number;
}

interface Port {
  readonly name: string;
  /** What it is inside the module. */
  readonly inner?: syntax.Expression;
  readonly fallback?: syntax.Expression;
}

/** Declares the ports and queues their connections. Returns the items that are not port declarations. */
export function declarePorts(
  scope: Scope,
  node: syntax.Definition,
  site: Site | undefined,
  blackbox: boolean,
): readonly syntax.Item[] {
  const ansi = node.ports[0]?.kind === 'data' ? inheritTypes(node.ports as syntax.Data[]) : undefined;
  const ports: Port[] = ansi
    ? ansi.map(({ declarators: [{ name, at, value }] }) => ({
        name,
        inner: { kind: 'name', name, at },
        fallback: value,
      }))
    : (node.ports as syntax.PortReference[]).map(({ name = '', value }) => ({ name, inner: value }));
  const actuals = site ? matchConnections(node, ports, site) : [];
  const positions = new Map(ports.map(({ name }, index) => [name, index]));
  const declareOne = (data: syntax.Data, declarator: syntax.Declarator, port?: syntax.Data): void => {
    const actual = actuals[positions.get(declarator.name) ?? -1]?.value;
    if ((port ?? data).direction === 'ref' && site)
      return void scope.declare(declarator, () => connectReference(scope, data, declarator, site, actual));
    if (!namesInterface(scope, data)) {
      const own = blackbox ? { ...declarator, value: undefined } : declarator;
      return declareVariable(scope, port ? data : { ...data, direction: data.direction ?? 'inout' }, own, port);
    }
    scope.declare(declarator, () => connectInterface(scope, data, declarator, site, actual));
  };
  for (const data of new Set(ansi?.map(({ type }) => type))) declareEnumMembers(scope, data);
  for (const data of ansi ?? []) declareOne(data, data.declarators[0]);
  const items = ansi ? node.items : declareListedPorts(scope, node, declareOne);
  if (site) {
    ports.forEach((port, index) =>
      scope.elaboration.later(site.host, site.at, () => connect(scope, port, actuals[index], site, blackbox)),
    );
  }
  return items;
}

/** The older style, where the body gives each port a direction and perhaps, apart from that, a kind. */
function declareListedPorts(
  scope: Scope,
  node: syntax.Definition,
  declareOne: (data: syntax.Data, declarator: syntax.Declarator, port?: syntax.Data) => void,
): syntax.Item[] {
  const listed = new Map<string, number>();
  const visit = (inner: syntax.Expression | undefined): void => {
    if (inner?.kind === 'name') listed.set(inner.name, inner.at);
    else if (inner?.kind === 'index' || inner?.kind === 'slice') visit(inner.target);
    else if (inner?.kind === 'concatenation') inner.items.forEach(visit);
    else if (inner) fail(inner.at, 'expected the name of a port');
  };
  for (const port of node.ports) visit((port as syntax.PortReference).value);
  type Found = { data: syntax.Data; declarator: syntax.Declarator };
  const [directed, kinds] = [new Map<string, Found>(), new Map<string, Found>()];
  const items = node.items.flatMap((data): syntax.Item[] => {
    if (data.kind !== 'data') return [data];
    const declarators = data.declarators.filter((declarator) => {
      const { name, at } = declarator;
      if (!listed.has(name)) return true;
      const found = data.direction ? directed : kinds;
      if (found.has(name))
        fail(at, `'${name}' is already declared`, {
          message: 'the first declaration is here',
          at: found.get(name)!.declarator.at,
        });
      found.set(name, { data, declarator });
      return false;
    });
    if (declarators.length === 0) declareEnumMembers(scope, data.type);
    return declarators.length > 0 ? [{ ...data, declarators }] : [];
  });
  for (const [name, at] of listed) {
    const [port, kind] = [directed.get(name), kinds.get(name)];
    if (!port && !(kind && namesInterface(scope, kind.data)))
      fail(at, `the port '${name}' is not declared as an input, output or inout`);
    if (!port || !kind) declareOne((port ?? kind)!.data, (port ?? kind)!.declarator);
    else {
      if (port.data.netType || port.data.type.kind !== 'implicit') {
        scope.elaboration.warn(
          kind.declarator.at,
          `'${name}' is declared again, though its port declaration is complete`,
        );
      }
      const unpacked = kind.declarator.unpacked.length > 0 ? kind.declarator.unpacked : port.declarator.unpacked;
      declareOne(kind.data, { ...kind.declarator, unpacked }, port.data);
    }
  }
  return items;
}

function matchConnections(
  node: syntax.Definition,
  ports: readonly Port[],
  { connections, host }: Site,
): (syntax.Argument | undefined)[] {
  const wildcard = connections.find(({ name }) => name === '*');
  const explicit = connections.filter((each) => each !== wildcard);
  const positional = explicit.find(({ name }) => name === undefined);
  if (positional && explicit.some(({ name }) => name !== undefined))
    fail(positional.at, 'connections by position and by name cannot be mixed');
  const matched = matchArguments(
    ports.map(({ name }) => name),
    explicit,
    `the port list of '${node.name}'`,
  );
  return matched.map((argument, index) => {
    const { name, fallback } = ports[index];
    if (argument || !wildcard || (fallback && !host.find(name, wildcard.at))) return argument;
    return { at: wildcard.at, name, value: { kind: 'name', name, at: wildcard.at } };
  });
}

function connect(scope: Scope, port: Port, actual: syntax.Argument | undefined, site: Site, blackbox: boolean): void {
  if (!port.inner || (port.inner.kind === 'name' && scope.entries.get(port.inner.name)?.meaning.kind !== 'variable'))
    return;
  const inner = bindSettled(binderFor(scope), port.inner);
  const [variable] = rootsOf(inner);
  const { direction } = variable;
  if (blackbox && direction !== 'input') for (const root of rootsOf(inner)) root.free = 'sequence';
  const node = actual?.value;
  if (!node) {
    const { fallback } = port;
    // `.name()` leaves a port open on purpose, default or not.
    if (direction !== 'input') return;
    if (!fallback || actual?.name !== undefined) return pullOpenInput(scope, inner, site.at);
    return addDriver(scope, site.at, (binder) => ({
      target: inner,
      value: bindAssigned(binder, fallback, inner.type),
    }));
  }
  addDriver(site.host, node.at, (binder) => {
    const outer = share(
      direction === 'input'
        ? bindExpression(binder, node, site.count === 1 ? inner.type : undefined)
        : bindTarget(binder, node),
      inner,
      site,
    );
    const nets = isAssignable(outer) && rootsOf(outer).every((root) => root.netType);
    const whole = inner.kind === 'variable' && outer.type.width === inner.type.width;

    if (direction === 'inout' && !blackbox) {
      if (!nets) fail(node.at, `the inout port '${nameOf(variable)}' must be connected to a net`);
      if (!whole)
        unsupported(node.at, `an inout port of ${inner.type.width} bits that is connected to ${outer.type.width}`);
    }
    if (whole && nets && variable.netType && !variable.free) variable.connection = outer;
    const mismatched = outer.type.width !== inner.type.width && isAssignable(outer);
    if (mismatched)
      warn(
        binder,
        node.at,
        `the port '${port.name}' has ${inner.type.width} bits, but is connected to ${outer.type.width}`,
      );
    if (direction === 'input') return { target: inner, value: assigned(outer, inner.type), port: variable };
    return { target: outer, value: assigned(inner, outer.type), port: variable };
  });
}

/** Clause 22.9. */
function pullOpenInput(scope: Scope, target: Expression, at: number): void {
  const level = scope.elaboration.sources.unconnectedDriveAt(scope.definition!.at);
  if (level === undefined) return;
  addDriver(scope, at, () => ({
    target,
    value: integer(-level, at, target.type),
    strengths: strengthsOf(['pull0', 'pull1']),
  }));
}

function isAssignable(expression: Expression): boolean {
  if (expression.kind === 'concatenation') return expression.items.every(isAssignable);
  if (expression.kind === 'select') return expression.index.kind === 'constant' && isAssignable(expression.target);
  return expression.kind === 'field' ? isAssignable(expression.target) : expression.kind === 'variable';
}

/** Clause 23.3.3.5: the instances of an array each take all of a connection, or each their own part. */
function share(outer: Expression, inner: Expression, { count, position }: Site): Expression {
  const { width } = inner.type;
  const alike = outer.type.width === width && isUnpackedArray(outer.type) === isUnpackedArray(inner.type);
  if (alike || (count === 1 && outer.type.width !== width)) return outer;
  if (outer.type.width === width * count) return field(settle(outer), (count - 1 - position) * width, inner.type);
  if (!findExpression(outer, (each) => each.kind === 'variable')) return outer;
  fail(
    outer.at,
    `an array of ${count} instances needs ${width} or ${width * count} bits here, not ${outer.type.width}`,
  );
}
