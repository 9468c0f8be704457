// The modules of a design at one line of a script.
//
// Nothing is elaborated while a script runs. A command that changes some members of a module only adds a step to that
// module, and edits.ts replays those steps on each member once the final design is elaborated. A module is a value
// that never changes, so a command cannot reach a module that is read later, nor a copy that was made earlier.
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import type { Verb } from '../../../frontend/verilog/index.js';
import type { Text } from './lines.js';

/** Yosys's kinds of property: `live` and `fair` are assertions and assumptions that only infinite runs can break. */
export type Flavor = Verb | 'live' | 'fair';

/** When a property counts. */
export interface Timing {
  early?: boolean;
  /** It is left out in this many first steps. */
  skip?: number;
  /** Those steps are counted behind the register that a clocked property is given. */
  skipsLate?: boolean;
  /** It takes effect this many steps late. */
  delay?: number;
  /** A command that Yosys refuses if the property has a clock. */
  needsNoClock?: Text;
}

export type Replacement = 'zero' | 'one' | 'anyconst' | 'anyseq';

/** The passes that have run on all of a module. They must have run on all modules alike. */
export interface Passes {
  clk2fflogic?: boolean;
  async2sync?: boolean;
  /** An index out of range reaches no word of a memory. */
  memx?: boolean;
  tribuf?: boolean;
  /** What `setundef` has put in the place of `x`, of undriven bits and of missing initial values. */
  unknown?: Replacement;
  undriven?: Replacement;
  initial?: Replacement;
}

/** What selections see of a member, and what steps do to it. The `body` stands for all that has no name. */
export interface Member extends Timing {
  readonly kind: 'wire' | 'memory' | 'property' | 'instance' | 'body';
  /** Within the module that holds it by now. */
  name: string;
  readonly attributes?: readonly syntax.Attribute[];
  /** Of a wire, while it is a port. */
  direction?: string;
  /** Of an instance, the name of its module. */
  type?: string;
  readonly node?: syntax.Instantiation;
  /** It stands for all instances of an array, which Yosys names with their indices. */
  readonly isArray?: boolean;
  /** Of a property; absent once it is removed. */
  flavor?: Flavor;
  /** The property is a cell of its own type, such as `$assert`, and no `$check`. */
  isLowered?: boolean;
  isCut?: boolean;
  /** `hierarchy -check` has found no module for it. */
  isUndefined?: boolean;
  /** `keep_hierarchy` */
  isKept?: boolean;
  losesInitialValue?: boolean;
  /** The `check -assert` that has seen it. */
  check?: Text;
  passes?: Passes;
}

/** All of a module, or some members. Those are `named` if they include none of the cells and wires that Yosys makes. */
export type Part = true | { readonly has: (member: Member) => boolean; readonly isNamed: boolean };

export const partHas = (part: Part, member: Member): boolean =>
  part === true || (member.kind !== 'body' && part.has(member));

export type Step =
  | { readonly part: Part; readonly visit: (member: Member) => unknown; readonly isEdit?: boolean }
  /** `flatten`: the instances in `part` are replaced by these modules. */
  | { readonly part: Part; readonly inlined: (type: string) => Module | undefined };

/** A module as it is written, and how it was read. */
export interface Source {
  readonly definition: syntax.Definition;
  /** What the flags of the reading command have made of each kind of statement. */
  readonly roles: Readonly<Partial<Record<Verb | 'restrict', Verb | 'removed'>>>;
  readonly isLowered?: boolean;
  /** Yosys's own Verilog reader has read it, as opposed to Verific, slang or the reader of RTLIL. */
  readonly isNative?: boolean;
  /** To slang, `anyconst` and its kin are attributes like any other. */
  readonly ignoresFreeAttributes?: boolean;
  /** `-icells` */
  readonly hasInternalCells?: boolean;
  /** No Verilog text gives it, so no testbench can replay a trace on it. */
  readonly isNetlist?: boolean;
}

export interface Module {
  /** `$abstract\m` until `hierarchy` elaborates a module that was read with `-defer`. */
  readonly name: string;
  readonly source: Source;
  /** New defaults, as Verilog expressions. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly steps: readonly Step[];
  /** The instantiations that it may hold by now, each with the name of its module. */
  readonly cells: ReadonlyMap<syntax.Instantiation, string>;
  readonly box?: 'black' | 'white';
  /** All of it is a cut point. */
  readonly isEmptied?: boolean;
  readonly isKept?: boolean;
  /** Some instance in it may have been given `keep_hierarchy`. */
  readonly keepsCells?: boolean;
  readonly isTop?: boolean;
  /** `hierarchy` has seen it. */
  readonly isExpanded?: boolean;
  /** The command that has given its members, or the module itself, names that are not those of the source. */
  readonly renamedBy?: Text;
}

export type Modules = ReadonlyMap<string, Module>;

export const abstractName = (name: string): string => `$abstract\\${name}`;
export const isAbstract = ({ name }: Module): boolean => name.startsWith('$abstract\\');

/** Yosys makes a module for each set of parameters that instances give. One stands for them all here. */
export const variantName = (name: string): string => `$paramod\\${name}\\`;

export const hasAttribute = (attributes: readonly syntax.Attribute[] | undefined, wanted: string): boolean =>
  attributes?.some(({ name, value }) => name === wanted && !isZero(value)) ?? false;

const isZero = (value?: syntax.Expression): boolean => value?.kind === 'number' && /^(\d*'s?\w)?0+$/i.test(value.text);

/** The nodes of a syntax tree. `enters` tells whether to look inside one. */
export function nodesOf(
  root: object,
  enters: (kind: string) => boolean = () => true,
): (syntax.Item | syntax.Expression)[] {
  const nodes: (syntax.Item | syntax.Expression)[] = [];
  for (const stack = [root]; stack.length > 0;) {
    const node = stack.pop() as syntax.Item;
    if (node.kind) nodes.push(node);
    if (node.kind && !enters(node.kind)) continue;
    for (const value of Object.values(node)) if (value && typeof value === 'object') stack.push(value);
  }
  return nodes;
}

/** In all branches of generate constructs, and in binds. */
export const itemsOf = (root: object): (syntax.Item | syntax.Expression)[] =>
  nodesOf(root, (kind) => /^(definition|bind|generate\w+)$/.test(kind));

export const cellsOf = (root: object): Map<syntax.Instantiation, string> =>
  new Map(itemsOf(root).flatMap((node) => (node.kind === 'instantiation' ? [[node, node.definition]] : [])));

export function moduleOf(source: Source, box?: Module['box']): Module {
  const { name, attributes } = source.definition;
  const marked = (attribute: string): boolean => hasAttribute(attributes, attribute);
  return {
    name,
    source,
    parameters: {},
    steps: [],
    cells: box === 'black' ? new Map() : cellsOf(source.definition),
    box,
    isKept: marked('keep_hierarchy'),
    isTop: marked('top'),
  };
}

/** The module as Yosys makes it anew from its source, which undoes all steps. */
export function derived(module: Module, name: string, parameters: Module['parameters'] = {}): Module {
  return { ...moduleOf(module.source, module.box), name, parameters: { ...module.parameters, ...parameters } };
}

/** The passes that have run on a module so far. */
export function passesOf({ steps }: Module): Passes {
  const body: Member = { kind: 'body', name: '', passes: {} };
  for (const step of steps) if ('visit' in step && step.part === true) step.visit(body);
  return body.passes!;
}

export const withStep = (module: Module, step: Step): Module => ({ ...module, steps: [...module.steps, step] });
