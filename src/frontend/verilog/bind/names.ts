import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, unsupported } from '../../errors.js';
import type { Entry, Meaning, Scope } from './scope.js';
import type { Binder } from './binder.js';
import { constantInteger } from './constants.js';

/**
 * What a name, a dotted path or an element of an array of scopes refers to. Nothing where the syntax is an
 * expression instead, as a field of a variable is.
 */
export function resolve(binder: Binder, node: syntax.Expression): Meaning | undefined {
  return resolvePath(binder, node, false);
}

/** As `resolve`, but through formals that stand for a name. */
export function resolveActual(binder: Binder, node: syntax.Expression): Meaning | undefined {
  return followAliases(binder, resolve(binder, node));
}

/** As `resolve`, for a name that may also be that of a scope further up the hierarchy. */
export function resolveScope(binder: Binder, node: syntax.Expression): Meaning | undefined {
  return followAliases(binder, resolvePath(binder, node, true));
}

function followAliases(binder: Binder, meaning: Meaning | undefined): Meaning | undefined {
  if (meaning?.kind !== 'alias' || meaning.type) return meaning;
  return resolveActual({ ...binder, scope: meaning.scope }, meaning.syntax) ?? meaning;
}

function resolvePath(binder: Binder, node: syntax.Expression, dotted: boolean): Meaning | undefined {
  if (node.kind === 'name') return resolveName(binder.scope, node, dotted);
  if (node.kind !== 'member' && node.kind !== 'index' && node.kind !== 'slice') return undefined;
  const outer = followAliases(binder, resolvePath(binder, node.target, dotted || node.kind === 'member'));
  if (node.kind === 'member') return outer && memberOf(binder, outer, node);
  if (outer?.kind !== 'scopes') return undefined;
  const element = (index: number): Meaning =>
    outer.elements.get(index) ?? fail(node.at, `there is no instance or block at index ${index}`);
  if (node.kind === 'index') return element(constantInteger(binder, node.index));
  const [first, second] = [constantInteger(binder, node.left), constantInteger(binder, node.right)];
  const other = node.mode === ':' ? second : node.mode === '+:' ? first + second - 1 : first - second + 1;
  const [low, high] = [Math.min(first, other), Math.max(first, other)];
  [low, high].forEach(element);
  const ascending = !outer.range || outer.range.left < outer.range.right;
  return { ...outer, range: ascending ? { left: low, right: high } : { left: high, right: low } };
}

function resolveName(scope: Scope, { name, qualifier, at }: syntax.Name, dotted: boolean): Meaning {
  const { elaboration } = scope;
  if (name === '$root') return { kind: 'scope', scope: elaboration.root };
  if (qualifier !== undefined) {
    const source = qualifier === '$unit' ? elaboration.unit : elaboration.package(qualifier, at);
    const entry =
      source.exported(name) ?? fail(at, `'${qualifier}' has no '${name}'${suggestion(name, source.entries.keys())}`);
    return entry.meaning;
  }
  return (
    scope.find(name, at)?.meaning ??
    (dotted ? findUpward(scope, name) : undefined) ??
    scope.findBesideBind(name, at)?.meaning ??
    scope.undeclared(name, at)
  );
}

/** Clause 23.8: a scope of that name, or an instance of a module of that name, on the way to the root. */
export function findUpward(start: Scope, name: string): Meaning | undefined {
  for (let scope: Scope | undefined = start; scope; scope = scope.host ?? scope.parent) {
    const entry: Entry | undefined = scope.member(name);
    const kind = entry?.meaning.kind;
    if (kind === 'scope' || kind === 'scopes' || kind === 'subroutine') return entry!.meaning;
    if (scope.definition?.name === name) return { kind: 'scope', scope };
  }
  return undefined;
}

/** A modport in a generate block also sees the members of the scopes around it, up to its interface. */
function outwardMember(scope: Scope, name: string): Entry | undefined {
  if (scope === scope.instance) return undefined;
  return scope.parent!.member(name) ?? outwardMember(scope.parent!, name);
}

function memberOf(binder: Binder, outer: Meaning, { name, at }: syntax.Member): Meaning | undefined {
  if (outer.kind === 'clocking') {
    const { entries } = outer.members;
    const { meaning } =
      entries.get(name) ?? fail(at, `the clocking block has no '${name}'${suggestion(name, entries.keys())}`);
    if (meaning.kind === 'alias' && !binder.isConcurrent)
      unsupported(at, 'a signal of a clocking block, outside a concurrent assertion,');
    return meaning;
  }
  if (outer.kind === 'scopes') {
    const elements = [...outer.elements].map(
      ([index, each]) => [index, memberOf(binder, each, { name, at } as syntax.Member)!] as const,
    );
    if (elements.some(([, each]) => each.kind !== 'scope'))
      fail(at, `give the index of the instance or block that holds '${name}'`);
    return { ...outer, elements: new Map(elements) };
  }
  if (outer.kind === 'subroutine') {
    const { meaning } = outer.members.entries.get(name) ?? {};
    if (meaning?.kind === 'variable' && meaning.variable.automatic && !outer.subroutine.result)
      unsupported(at, `a dotted name for the formal or automatic variable '${name}'`);
    return meaning?.kind === 'variable' && meaning.variable.automatic ? undefined : meaning;
  }
  if (outer.kind !== 'scope') return undefined;
  const { scope, modport } = outer;
  const port = modport?.ports.find((each) => each.name === name);
  if (port?.value) return { kind: 'alias', syntax: port.value, scope };
  const entry =
    scope.member(name) ??
    (modport && outwardMember(scope, name)) ??
    fail(at, `'${scope.path.join('.') || '$root'}' has no '${name}'${suggestion(name, scope.entries.keys())}`);
  const { meaning } = entry;
  if (modport && !port && meaning.kind === 'variable')
    fail(at, `the modport '${modport.name}' does not list '${name}'`);
  return meaning.kind === 'modport' ? { kind: 'scope', scope, modport: meaning.modport } : meaning;
}
