// Ports that stand for something outside instead of copying it: references and interfaces.
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail, unsupported } from '../../errors.js';
import { bindTarget } from '../bind/assignments.js';
import { binderFor } from '../bind/binder.js';
import { bindRange, bindType, withUnpacked } from '../bind/data-types.js';
import { resolveScope } from '../bind/names.js';
import { rootsOf } from '../design/traverse.js';
import { asArray, isEquivalent, type Range, sizeOf } from '../design/types.js';
import { arrayOfScopes, instantiate } from './instances.js';
import type { Site } from './ports.js';
import type { Meaning, Scope } from '../bind/scope.js';

/** A `ref` port is another name for the variable outside. */
export function connectReference(
  scope: Scope,
  data: syntax.Data,
  { name, unpacked }: syntax.Declarator,
  site: Site,
  actual?: syntax.Expression,
): Meaning {
  if (!actual) fail(site.at, `the ref port '${name}' must be connected`);
  const own = binderFor(scope);
  const [type, outer] = [
    withUnpacked(own, bindType(own, data.type), unpacked),
    bindTarget(binderFor(site.host), actual),
  ];
  if (
    rootsOf(outer).some(({ netType }) => netType) ||
    !isEquivalent(type, outer.type) ||
    type.signed !== outer.type.signed
  )
    fail(actual.at, `the ref port '${name}' needs a variable of its own type`);
  if (asArray(type).left !== asArray(outer.type).left || asArray(type).right !== asArray(outer.type).right)
    unsupported(actual.at, 'a ref port whose range differs from that of its variable');
  return { kind: 'alias', syntax: actual, scope: site.host };
}

/** The interface and the modport that a port's type names, if it names any. */
function interfaceOf(scope: Scope, { type }: syntax.Data): { name?: string; modport?: string } | undefined {
  if (type.kind === 'builtin' && type.name === 'interface') return {};
  if (type.kind !== 'named') return undefined;
  const head = type.name.kind === 'member' ? type.name.target : type.name;
  if (head.kind !== 'name' || head.qualifier || scope.find(head.name, head.at)) return undefined;
  if (scope.elaboration.definition(scope, head.name)?.syntax.form !== 'interface') return undefined;
  return { name: head.name, modport: type.name.kind === 'member' ? type.name.name : undefined };
}

export const namesInterface = (scope: Scope, data: syntax.Data): boolean => interfaceOf(scope, data) !== undefined;

export function connectInterface(
  scope: Scope,
  data: syntax.Data,
  { name, at, unpacked }: syntax.Declarator,
  site: Site | undefined,
  actual?: syntax.Expression,
): Meaning {
  const wanted = interfaceOf(scope, data)!;
  const ranges: Range[] = unpacked.map((dimension) => bindRange(binderFor(scope), dimension));
  const place = actual?.at ?? site?.at ?? at;
  const viewed = (instance: Scope, modport: syntax.Modport | undefined): Meaning => {
    // A modport may stand in a generate block of its interface.
    const { definition } = modport ? instance.instance : instance;
    if (definition?.form !== 'interface' || (wanted.name && definition.name !== wanted.name)) {
      fail(place, `the port '${name}' needs an instance of ${wanted.name ? `'${wanted.name}'` : 'an interface'}`);
    }
    if (!wanted.modport) return { kind: 'scope', scope: instance, modport };
    if (modport && modport.name !== wanted.modport)
      fail(place, `the port '${name}' needs the modport '${wanted.modport}'`);
    const named = instance.member(wanted.modport)?.meaning;
    return named?.kind === 'modport'
      ? { kind: 'scope', scope: instance, modport: named.modport }
      : fail(data.at, `there is no modport '${wanted.modport}'`);
  };
  if (!site) {
    // A top module gets an interface of its own, where all that it does not drive is arbitrary.
    const definition = scope.elaboration.definition(
      scope,
      wanted.name ?? fail(at, `the generic interface port '${name}' of a top module has no type`),
    )!;
    return arrayOfScopes(name, ranges, (each) => viewed(instantiate(definition, scope, each, new Map()), undefined));
  }
  const flatten = (meaning: Meaning | undefined): Meaning[] => {
    if (meaning?.kind === 'scope') return [meaning];
    if (meaning?.kind !== 'scopes' || !meaning.range)
      fail(place, `the port '${name}' must be connected to an interface`);
    const { left, right } = meaning.range;
    return Array.from({ length: sizeOf(meaning.range) }, (_, step) =>
      flatten(meaning.elements.get(left + (left > right ? -step : step))),
    ).flat();
  };
  const all = flatten(actual && resolveScope(binderFor(site.host), actual));
  const needed = ranges.reduce((product, range) => product * sizeOf(range), 1);
  if (all.length !== needed && all.length !== needed * site.count)
    fail(place, `the port '${name}' needs ${needed} interfaces, not ${all.length}`);
  let next = all.length === needed ? 0 : site.position * needed;
  return arrayOfScopes(name, ranges, () => {
    const { scope: instance, modport } = all[next++] as Extract<Meaning, { kind: 'scope' }>;
    return viewed(instance, modport);
  });
}
