import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { InputError } from '../../../source/diagnostics.js';
import { suggestion } from '../../../source/suggest.js';
import type { Elaboration } from './elaboration.js';

/** What a module's text holds, whatever its parameters turn out to be. */
interface Contents {
  readonly instantiated: Set<string>;
  readonly binds: syntax.Bind[];
  hasProperty: boolean;
}

function contentsOf(roots: readonly unknown[]): Contents {
  const contents: Contents = { instantiated: new Set(), binds: [], hasProperty: false };
  for (const stack = [...roots]; stack.length > 0;) {
    const node = stack.pop() as syntax.Item | syntax.Statement;
    if (node.kind === 'instantiation') contents.instantiated.add(node.definition);
    else if (node.kind === 'unparsed') {
      for (const word of node.words) contents.instantiated.add(word);
      contents.hasProperty ||= ['assert', 'assume', 'cover'].some((verb) => node.words.has(verb));
    } else if (node.kind === 'assertion') contents.hasProperty = true;
    else if (node.kind !== 'expression' && node.kind !== 'assign' && node.kind !== 'data') {
      if (node.kind === 'bind') contents.binds.push(node);
      for (const value of Object.values(node)) if (typeof value === 'object') stack.push(value);
    }
  }
  return contents;
}

/** The named module; else those that nothing instantiates, and if only some of them hold properties, those. */
export function chooseTops(elaboration: Elaboration): syntax.Definition[] {
  const { top } = elaboration.options;
  const definitions = elaboration.outermostDefinitions;
  if (top !== undefined) {
    const found = elaboration.definition(elaboration.unit, top);
    if (found) return [found.syntax];
    throw new InputError(
      `there is no module '${top}'${suggestion(
        top,
        definitions.map(({ name }) => name),
      )}`,
    );
  }
  const modules = definitions.filter(({ form }) => form === 'module' || form === 'program');
  if (modules.length === 1) return modules;
  const marked = modules.filter(({ attributes }) => attributes.some(({ name }) => name === 'top'));
  if (marked.length === 1 && elaboration.options.asYosys) return marked;
  if (modules.length === 0) throw new InputError('the sources define no module');

  const contents = new Map(definitions.map((definition) => [definition.name, contentsOf(definition.items)]));
  const binds = [
    ...elaboration.binds.map(({ syntax: bind }) => bind),
    ...[...contents.values()].flatMap((each) => each.binds),
  ];
  for (const { target, instantiation } of binds) {
    let head = target;
    while (
      head.kind === 'index' ||
      (head.kind === 'member' && !(head.target.kind === 'name' && head.target.name === '$root'))
    )
      head = head.target;
    if ('name' in head) contents.get(head.name)?.instantiated.add(instantiation.definition);
  }
  const used = new Set(
    [...contents].flatMap(([name, { instantiated }]) => [...instantiated].filter((each) => each !== name)),
  );
  const candidates = modules.filter(
    ({ name }) => !used.has(name) && !binds.some(({ instantiation }) => instantiation.definition === name),
  );
  if (candidates.length === 0)
    throw new InputError('every module is instantiated by another; name the top one with --top');
  const checked = candidates.filter(({ name }) => {
    const below = new Set([name]);
    for (const each of below) for (const inner of contents.get(each)?.instantiated ?? []) below.add(inner);
    return [...below].some((each) => contents.get(each)?.hasProperty);
  });
  return checked.length > 0 ? checked : candidates;
}
