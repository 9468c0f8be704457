import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { getOrMake } from '../../../base/maps.js';
import { InputError } from '../../../source/diagnostics.js';
import { suggestion } from '../../../source/suggest.js';
import { fail } from '../../errors.js';
import type { Elaboration } from '../bind/elaboration.js';
import { mentionsCheck } from '../bind/omissions.js';
import { headOf, isComplaint, visitNodes } from '../text/syntax-nodes.js';
import { holdsOnlyBinds } from './binds.js';

/** What the text of a module or a subroutine holds, whatever the parameters turn out to be. */
interface Contents {
  readonly instantiated: Set<string>;
  /** The names that it may call. */
  readonly called: Set<string>;
  readonly binds: syntax.Bind[];
  hasProperty: boolean;
}

function contentsOf(root: unknown, countsComplaints: boolean): Contents {
  const contents: Contents = { instantiated: new Set(), called: new Set(), binds: [], hasProperty: false };
  const calls = (callee: syntax.Expression): unknown => 'name' in callee && contents.called.add(callee.name);
  visitNodes(root, (node) => {
    switch (node.kind) {
      case 'instantiation':
        contents.instantiated.add(node.definition);
        break;
      case 'unparsed':
        for (const word of node.words) contents.instantiated.add(word);
        contents.hasProperty ||= mentionsCheck(node);
        break;
      case 'assertion':
        contents.hasProperty = true;
        break;
      case 'expression':
        contents.hasProperty ||= countsComplaints && isComplaint(node.expression);
        calls(node.expression);
        break;
      case 'call':
        calls(node.callee);
        break;
      case 'bind':
        contents.binds.push(node);
        break;
      default:
    }
  });
  return contents;
}

/** The named modules; else those that nothing instantiates, and if only some of them may hold properties, those. */
export function chooseTops(elaboration: Elaboration, items: readonly syntax.Item[]): syntax.Definition[] {
  const { options, unit, outermostDefinitions: definitions } = elaboration;
  const named = [...new Set([options.top ?? []].flat())];
  const names = definitions.map(({ name }) => name);
  if (named.length > 0)
    return named.map((top) => {
      const found = elaboration.definition(unit, top);
      if (!found) throw new InputError(`there is no module '${top}'${suggestion(top, names)}`);
      return found.syntax;
    });
  const modules = definitions.filter(({ form }) => form === 'module' || form === 'program');
  if (modules.length === 1) return modules;
  const marked = modules.filter(({ attributes }) => attributes.some(({ name }) => name === 'top'));
  if (marked.length === 1 && options.asYosys) return marked;
  if (modules.length === 0) throw new InputError('the sources define no module');

  const known = new Map<string, Contents>();
  // A library is only read for a module that some candidate names.
  const contents = (name: string): Contents =>
    getOrMake(known, name, () => contentsOf(elaboration.definition(unit, name)?.syntax.items, !options.asYosys));
  const binds = [
    ...elaboration.binds.map(({ syntax: bind }) => bind),
    ...names.flatMap((name) => contents(name).binds),
  ];
  const used = new Set([
    ...names.flatMap((name) => [...contents(name).instantiated].filter((each) => each !== name)),
    ...binds.map(({ instantiation }) => instantiation.definition),
  ]);
  const candidates = modules.filter((module) => !used.has(module.name) && !holdsOnlyBinds(module));
  if (candidates.length === 0)
    fail(modules[0].at, 'every module is instantiated by another; name the top one with --top');
  if (candidates.length === 1) return candidates;

  const checking = checkingSubroutines(items);
  const mayHoldProperty = (top: syntax.Definition): boolean => {
    const below = new Set([top.name]);
    visitNodes(
      top.items,
      (node) => void (node.kind === 'instantiation' && node.instances.forEach(({ name }) => below.add(name))),
    );
    for (const name of below) {
      const { hasProperty, called, instantiated } = contents(name);
      if (hasProperty || [...called].some((callee) => checking.has(callee))) return true;
      for (const inner of instantiated) below.add(inner);
      for (const { target, instantiation } of binds) if (headOf(target) === name) below.add(instantiation.definition);
    }
    return false;
  };
  const checked = candidates.filter(mayHoldProperty);
  return checked.length > 0 ? checked : candidates;
}

/** The names of the subroutines that hold a property, or call one that does. */
function checkingSubroutines(items: readonly syntax.Item[]): Set<string> {
  const subroutines: (Contents & { name: string })[] = [];
  visitNodes(items, (node) => {
    if (node.kind === 'subroutine') subroutines.push({ ...contentsOf(node.body, true), name: node.name });
    return node.kind === 'definition';
  });
  const checking = new Set(subroutines.filter(({ hasProperty }) => hasProperty).map(({ name }) => name));
  for (const callee of checking) for (const { name, called } of subroutines) if (called.has(callee)) checking.add(name);
  return checking;
}
