// The design that a script builds up, and the commands that add, copy and remove whole modules.
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { suggestion } from '../../../source/suggest.js';
import { fail, type Text } from './lines.js';
import { cellsOf, isAbstract, withStep, type Member, type Module, type Modules, type Part } from './modules.js';
import { everything, selectionOf, type Selection } from './selection.js';

/** What to do about a second module of one name. By default it is an error, unless the first is a black box. */
export type Overwriting = 'overwrite' | 'nooverwrite' | undefined;

export const nameOf = ({ text }: Text): string => text.replace(/^\\(?!\$)/, '');

export class Design {
  modules = new Map<string, Module>();
  /** Absent: everything, also what is read later. */
  selection: Selection | undefined;
  /** The module that `cd` has entered. */
  inside: string | undefined;
  readonly savedSelections = new Map<string, Selection>();
  /** What stands outside modules: packages, types and binds. */
  readonly globals: syntax.Item[] = [];
  /** The last of each name that was read. Binds, and ports of an interface type, go by these. */
  readonly definitions = new Map<string, syntax.Definition>();
  /** The modules that `hierarchy` has found for the binds that stand outside modules. */
  boundTypes: Module['cells'] = new Map();

  get top(): Module | undefined {
    return [...this.modules.values()].findLast(({ isTop }) => isTop);
  }

  /** The instantiations of the binds that stand outside modules. */
  get boundCells(): Module['cells'] {
    return cellsOf(this.globals.filter(({ kind }) => kind === 'bind'));
  }

  find(word: Text): Module {
    const name = nameOf(word);
    const module = this.modules.get(name);
    if (module) return module;
    const isDeferred = [...this.modules.values()].some(
      (each) => isAbstract(each) && each.source.definition.name === name,
    );
    const hint = isDeferred ? " yet; run 'hierarchy' or 'prep' first" : suggestion(name, this.modules.keys());
    return fail(word, `there is no module '${name}'${hint}`);
  }

  add(module: Module, place: Text, overwriting?: Overwriting): void {
    const earlier = this.modules.get(module.name);
    if (earlier && overwriting === 'nooverwrite') return;
    if (earlier && !earlier.box && !overwriting)
      fail(place, `there is already a module '${module.name.replace('$abstract\\', '')}'`);
    this.modules.delete(module.name);
    this.put(module);
    this.definitions.set(module.source.definition.name, module.source.definition);
  }

  put(module: Module): void {
    this.modules.set(module.name, module);
  }

  /** A snapshot that later commands leave as it is. */
  snapshot(): Modules {
    return new Map(this.modules);
  }

  select(words: readonly Text[]): Selection {
    const { modules, selection, savedSelections: saved, inside } = this;
    return selectionOf(words, { modules, current: selection ?? everything(modules), saved, inside });
  }

  selected(selection: Selection): [Module, Part][] {
    return [...selection].flatMap(([name, part]) => (this.modules.has(name) ? [[this.modules.get(name)!, part]] : []));
  }

  /** Has `visit` called for each selected member, of the modules that are elaborated by now. */
  visit(selection: Selection, visit: (member: Member) => unknown, isEdit = true): void {
    for (const [module, part] of this.selected(selection))
      if (!isAbstract(module)) this.put(withStep(module, { part, visit, isEdit }));
  }

  /** The modules that `roots` may instantiate, at any depth, and the roots themselves. */
  reachable(roots: readonly string[]): Set<string> {
    const names = new Set(roots);
    for (const name of names) for (const type of this.modules.get(name)?.cells.values() ?? []) names.add(type);
    return names;
  }
}
