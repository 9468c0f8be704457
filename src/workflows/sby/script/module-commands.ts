// The commands that rename, copy and put aside whole modules.
import { fail, type Text } from './lines.js';
import { ignored, operandsOf, refuse, type Command } from './commands.js';
import { Design, nameOf } from './design.js';
import { abstractName, derived, isAbstract, type Modules } from './modules.js';
import type { Selection } from './selection.js';

/** Later commands cannot select by name, since the names are Yosys's own. */
export function forgetNames(design: Design, selection: Selection, place: Text): void {
  for (const [module] of design.selected(selection))
    if (!isAbstract(module)) design.put({ ...module, renamedBy: place });
}

/** As in Yosys, the instances of a renamed module still ask for its old name. */
export function rename(command: Command, design: Design): void {
  const { name: place, args } = command;
  const mode = args[0]?.text ?? '';
  // These name only what has no name in the source.
  if (mode === '-witness' || mode === '-src') return;
  if (/^-(wire|enumerate|hide|scramble-name|unescape)$/.test(mode)) {
    const words = operandsOf(command, ignored(`${mode} -move-to-cell -suffix= -pattern= -seed=`));
    return forgetNames(design, design.select(words), place);
  }
  const operands = operandsOf(command, ignored('-top'));
  if (operands.length !== (mode === '-top' ? 1 : 2)) fail(place, "'rename' takes an old name and a new one");
  const [from, to] = [operands[0], operands.at(-1)!];
  if (design.inside !== undefined && mode !== '-top')
    return design.visit(design.select([from]), (member) => (member.name = nameOf(to)));
  const module = mode === '-top' ? (design.top ?? fail(place, 'the design has no top module')) : design.find(from);
  design.modules.delete(module.name);
  design.add({ ...module, name: nameOf(to) }, to);
}

export function copy({ name, args }: Command, design: Design): void {
  if (args.length !== 2) fail(name, "'copy' takes the name of a module, and one for its copy");
  design.add({ ...design.find(args[0]), name: nameOf(args[1]), isTop: false }, args[1]);
}

/** It elaborates each module anew, also one that is deferred. */
export function chparam(command: Command, design: Design): boolean {
  const parameters: Record<string, string> = {};
  const words = operandsOf(command, {
    ...ignored('-list'),
    '-set': (name, value) => (parameters[name.text] = value.text),
  });
  const isDeferred = ({ text }: Text): boolean => !design.modules.has(text) && design.modules.has(abstractName(text));
  const selection = design.select(
    words.map((word) => (isDeferred(word) ? { ...word, text: abstractName(word.text) } : word)),
  );
  const modules = design.selected(selection).filter(([, part]) => part === true);
  if (Object.keys(parameters).length === 0) return true;
  for (const [module] of modules) design.put({ ...derived(module, module.name, parameters), isTop: module.isTop });
  return modules.length > 0;
}

/** The designs that `design -save` and its kin have put aside. */
export class SavedDesigns {
  private readonly named = new Map<string, Modules>();
  private readonly stack: Modules[] = [];

  constructor(
    private readonly design: Design,
    private readonly forgetMacros: () => void,
  ) {}

  run(command: Command): void {
    const { design, named, stack } = this;
    const [mode, word] = command.args;
    const name = (): string => (word ?? fail(command.name, 'this needs the name of a design')).text;
    const saved = (): Modules => named.get(name()) ?? fail(word, `there is no saved design '${name()}'`);
    switch (mode?.text) {
      case '-save':
      case '-stash':
        named.set(name(), design.snapshot());
        return mode.text === '-stash' ? this.replace(new Map()) : undefined;
      case '-push':
      case '-push-copy':
        stack.push(design.snapshot());
        return mode.text === '-push' ? this.replace(new Map()) : undefined;
      case '-pop':
        return this.replace(stack.pop() ?? fail(mode, 'no design has been pushed'));
      case '-load':
        return this.replace(saved());
      case '-reset':
        return this.replace(new Map());
      case '-reset-vlog':
        return this.forgetMacros();
      case '-delete':
        return void named.delete(name());
      case '-copy-from':
        return this.copy(command, designOf(saved()), design);
      case '-copy-to': {
        const target = designOf(named.get(name()) ?? new Map());
        this.copy(command, design, target);
        return void named.set(name(), target.modules);
      }
      default:
        refuse(command, mode);
    }
  }

  private replace(modules: Modules): void {
    Object.assign(this.design, { modules: new Map(modules), selection: undefined, inside: undefined });
    this.design.savedSelections.clear();
    this.forgetMacros();
  }

  private copy(command: Command, source: Design, target: Design): void {
    let newName: Text | undefined;
    const words = operandsOf({ ...command, args: command.args.slice(2) }, { '-as': (word) => (newName = word) });
    const modules = source.selected(source.select(words));
    if (modules.some(([, part]) => part !== true)) fail(command.name, 'only whole modules can be copied');
    if (newName && modules.length !== 1) fail(newName, "'-as' needs exactly one module");
    for (const [module] of modules) target.put({ ...module, name: newName ? nameOf(newName) : module.name });
  }
}

const designOf = (modules: Modules): Design => Object.assign(new Design(), { modules: new Map(modules) });
