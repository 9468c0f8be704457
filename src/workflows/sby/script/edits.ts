// What a script has done to a design, as the Verilog reader asks for it.
import { isDeepStrictEqual } from 'node:util';
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import type { Design as Elaborated, Variable } from '../../../frontend/verilog/design/tree.js';
import type { Edits, Verb } from '../../../frontend/verilog/index.js';
import type { Sources } from '../../../frontend/verilog/text/sources.js';
import { fail, type Text } from './lines.js';
import { editNets } from './nets.js';
import type { Design } from './design.js';
import { Instances } from './instances.js';
import { internalCell } from './internal-cells.js';
import { itemsOf, type Member, type Module, type Passes, type Timing } from './modules.js';
import { replaceUnknowns } from './undefined-values.js';

type Path = readonly string[];

export class ScriptEdits implements Edits {
  /** By the names of the properties met so far. */
  readonly timings = new Map<string, Timing>();
  /** What has become of each variable of the design that was read last. */
  readonly wires = new Map<Variable, Member>();
  readonly passes: Passes;
  /** The names of the liveness properties. Only a first reading tells them, in which no property is changed. */
  liveness: ReadonlySet<string> | undefined = new Set();
  /** As in the mode `live`. */
  assumesAssertions = false;
  /** `async2sync` has run on some module. With one clock it changes nothing. */
  hasAsync2sync = false;
  /** The Verilog sources, as they are, give the same design. */
  isPlainVerilog: boolean;
  readonly instances: Instances;
  private readonly hasBinds: boolean;

  /** Errors that no command accounts for are reported at `place`. */
  constructor(
    readonly sources: Sources,
    private readonly design: Design,
    private readonly top: Module,
    private readonly place: Text,
  ) {
    this.instances = new Instances({ module: top, depth: 1 }, design.modules);
    this.hasBinds = itemsOf([...design.globals, ...design.definitions.values()]).some(({ kind }) => kind === 'bind');
    this.isPlainVerilog = !top.source.isNetlist;
    this.passes = this.passesOf([top.name]);
  }

  /** All that the reader is to declare. It asks `instance` for the module of each instance. */
  get items(): syntax.Item[] {
    const { definition } = this.top.source;
    const others = [...this.design.definitions.values()].filter(({ name }) => name !== definition.name);
    return [...this.design.globals, ...others, definition];
  }

  instance(path: Path, node: syntax.Instantiation): { definition?: syntax.Definition; isOpaque: boolean } {
    const { design, place } = this;
    const { instance, isCut, type } = this.instances.add(path, node);
    if (!instance && type.startsWith('$') && this.instances.at(path.slice(0, -1)).module.source.hasInternalCells) {
      this.isPlainVerilog = false;
      return { definition: internalCell(node), isOpaque: isCut === true };
    }
    if (!instance) return { isOpaque: isCut === true };
    const { source, box, isEmptied } = instance.module;
    const { definition } = source;
    const isOpaque = Boolean(isCut || isEmptied || box === 'black');
    const isListed = design.definitions.get(definition.name) === definition;
    if (!isListed && this.hasBinds) fail(place, `a 'bind' is not supported in a design with two modules '${type}'`);
    if (!isOpaque && !isDeepStrictEqual(this.passesOf(path), this.passes))
      fail(
        place,
        `the script has not run the same passes on '${path.join('.')}' as on the top module, which is not supported`,
      );
    this.isPlainVerilog &&= isListed && !source.isNetlist && definition.name === node.definition;
    return { definition, isOpaque };
  }

  parameters(path: Path): Readonly<Record<string, string>> {
    const { depth, module } = this.instances.at(path);
    return depth === path.length ? module.parameters : {};
  }

  property(path: Path, { verb: written, label }: syntax.Assertion): { verb?: Verb; early?: boolean } {
    const name = path.join('.');
    const { module, depth } = this.instances.at(path.slice(0, -1));
    const { roles, isLowered, isNative } = module.source;
    const verb = roles[written] ?? (written === 'restrict' ? 'assume' : written);
    if (verb === 'removed') return {};
    if (!this.liveness) return { verb };
    const isLive = verb !== 'cover' && this.liveness.has(name);
    const member: Member = {
      kind: 'property',
      name,
      isLowered,
      flavor: !isLive ? verb : verb === 'assert' ? 'live' : 'fair',
    };
    // Yosys's own reader leaves the blocks around a label out of its name.
    this.instances.replay(
      isNative && label ? [...path.slice(0, depth), label.name] : path,
      member,
      label !== undefined,
    );
    if (this.assumesAssertions && member.flavor === 'assert') member.flavor = 'assume';
    this.timings.set(name, member);
    const { flavor, early } = member;
    return { verb: flavor === 'live' ? 'assert' : flavor === 'fair' ? 'assume' : flavor, early };
  }

  finish(elaborated: Elaborated): void {
    const { variables } = elaborated;
    const { wires, instances } = this;
    wires.clear();
    for (const variable of variables) {
      const { path, type, direction, attributes = [] } = variable;
      const member: Member = { kind: type.packed ? 'wire' : 'memory', name: '', direction, attributes };
      instances.replay(path, member, !path.at(-1)!.startsWith('$'));
      wires.set(variable, member);
      const isMarked = attributes.some(({ name }) => /^(any|all)(const|seq)$/.test(name));
      if (isMarked && instances.at(path.slice(0, -1)).module.source.ignoresFreeAttributes)
        Object.assign(variable, { free: undefined, universal: false });
    }
    replaceUnknowns(elaborated, this.passes.unknown);
    editNets(wires, elaborated, ({ path }) => Instances.holderOf(instances.at(path.slice(0, -1))));
  }

  private passesOf(path: Path): Passes {
    const body: Member = { kind: 'body', name: '', passes: {} };
    this.instances.replay([...path, ''], body);
    const { async2sync, ...others } = body.passes!;
    this.hasAsync2sync ||= async2sync === true && !others.clk2fflogic;
    return others;
  }
}
