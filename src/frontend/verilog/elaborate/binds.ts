import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { getOrMake } from '../../../base/maps.js';
import { suggestion } from '../../../source/suggest.js';
import { fail } from '../../errors.js';
import { binderFor } from '../bind/binder.js';
import { findUpward, resolveScope } from '../bind/names.js';
import { headOf, visitNodes } from '../text/syntax-nodes.js';
import type { Elaboration } from '../bind/elaboration.js';
import { instantiate } from './instances.js';
import { elaborateItems } from './items.js';
import type { Meaning, Scope, Scoped } from '../bind/scope.js';

/** A module that only gathers `bind` directives. Simulators are given it as a second top module, so it always counts. */
export function holdsOnlyBinds({ form, ports, items }: syntax.Definition): boolean {
  const isNeutral = ({ kind }: syntax.Item): boolean =>
    ['bind', 'import', 'parameter', 'typedef', 'timeUnit'].includes(kind);
  return form === 'module' && ports.length === 0 && items.some(({ kind }) => kind === 'bind') && items.every(isNeutral);
}

/** A bound module may itself be the target of a `bind`, or hold one, so this goes on until nothing is new. */
export function expandWithBinds(elaboration: Elaboration, tops: readonly Scope[]): void {
  const { binds, omissions, unit } = elaboration;
  elaboration.expandAll();
  const holders = elaboration.options.asYosys ? [] : elaboration.outermostDefinitions.filter(holdsOnlyBinds);
  for (const holder of holders) {
    if (elaboration.instances.some(({ definition }) => definition === holder)) continue;
    instantiate({ syntax: holder, scope: unit }, elaboration.root, holder.name, new Map());
  }
  const done = new Map<syntax.Bind, Set<Scope>>();
  for (let changed = true; changed;) {
    elaboration.expandAll();
    changed = false;
    for (const bind of [...binds]) {
      const { syntax: node, scope } = bind;
      const served = getOrMake(done, node, () => new Set());
      for (const target of elaboration.attempt(scope, node.at, () => targetsOf(bind, tops)) ?? []) {
        if (served.has(target)) continue;
        served.add(target);
        omissions.served.add(node);
        changed = true;
        if (scope.definition && holdsOnlyBinds(scope.definition))
          visitNodes(
            node.instantiation,
            (each) => void (each.kind === 'name' && elaboration.boundNames.set(each.at, scope)),
          );
        elaborateItems(target, node.at, [node.instantiation]);
      }
    }
  }
  for (const { syntax: node, scope } of binds)
    if (!omissions.served.has(node))
      elaboration.attempt(scope, node.at, () => explainUnserved(elaboration, node, scope));
}

function targetsOf({ syntax: { target, only }, scope }: Scoped<syntax.Bind>, tops: readonly Scope[]): Scope[] {
  const { elaboration } = scope;
  const instances = (meaning: Meaning | undefined, at: number): Scope[] => {
    if (meaning?.kind === 'scopes') return [...meaning.elements.values()].flatMap((each) => instances(each, at));
    return meaning?.kind === 'scope' && meaning.scope.definition
      ? [meaning.scope]
      : fail(at, 'this is neither a module nor an instance');
  };
  const named = (node: syntax.Expression): Scope[] => {
    const head = headOf(node) ?? fail(node.at, 'expected the name of a module or an instance');
    const own = scope === elaboration.unit ? elaboration.root : scope;
    // A bind outside the design names its instances as a top module does.
    const starts = own.find(head, node.at) || findUpward(own, head) ? [own] : tops.filter((top) => top.member(head));
    return starts.flatMap((start) => instances(resolveScope(binderFor(start), node), node.at));
  };
  const definition = target.kind === 'name' ? elaboration.definition(scope, target.name)?.syntax : undefined;
  if (!definition) return named(target);
  if (only.length > 0) return only.flatMap(named);
  return elaboration.instances.filter((instance) => instance.definition === definition);
}

/** A target that lies outside the design is listed. One that the sources do not have at all is misspelt. */
function explainUnserved(
  elaboration: Elaboration,
  { target, only, instantiation, at }: syntax.Bind,
  scope: Scope,
): void {
  const [sought = target] = only;
  const head = headOf(sought) ?? '';
  const names = new Set(elaboration.outermostDefinitions.map(({ name }) => name));
  visitNodes(elaboration.outermostDefinitions, (node) => {
    if (node.kind === 'instantiation') for (const { name } of node.instances) names.add(name);
  });
  if (!names.has(head) && !elaboration.definition(scope, head))
    fail(sought.at, `the sources have no module or instance '${head}' to bind to${suggestion(head, names)}`);
  elaboration.warn(sought.at, `the design has no instance of '${head}', so this 'bind' does nothing`);
  elaboration.omissions.add(`bind ${instantiation.definition}`, at, `the design has no instance of '${head}'`);
}
