// The instances of the final design, and the replay of a script's steps on their members.
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { hasAttribute, partHas, type Member, type Module, type Modules } from './modules.js';

type Path = readonly string[];

export interface Instance {
  /** As it was when the instance was flattened, or else at the end. */
  readonly module: Module;
  /** The length of its path. */
  readonly depth: number;
  /** The instance that took its members in, and the step of that one's module which did so. */
  readonly flattened?: { readonly into: Instance; readonly step: number };
}

export interface Resolution {
  /** Absent where the design has no such module, or the instance is cut. */
  readonly instance?: Instance;
  readonly isCut?: boolean;
  readonly type: string;
}

const keyOf = (path: Path): string => path.join('\0');

export class Instances {
  private readonly byPath = new Map<string, Instance>();

  constructor(
    readonly top: Instance,
    private readonly modules: Modules,
  ) {}

  /** The innermost instance that a path starts with. Those of an array share one. */
  at(path: Path): Instance {
    for (let length = path.length; length > 1; length--) {
      const key = keyOf(path.slice(0, length));
      const instance = this.byPath.get(key) ?? this.byPath.get(key.replace(/(\[-?\d+\])+$/, ''));
      if (instance) return instance;
    }
    return this.top;
  }

  /** The names of the instances on a path, from below the top module, and then the name within the last. */
  namesOf(path: Path): string[] {
    const names: string[] = [];
    for (let end = path.length; end > 1;) {
      const { depth } = this.at(path.slice(0, end - 1));
      names.unshift(path.slice(depth, end).join('.'));
      end = depth;
    }
    return names;
  }

  /** The instance whose module holds the members of this one at the end. */
  static holderOf(instance: Instance): Instance {
    let holder = instance;
    while (holder.flattened) holder = holder.flattened.into;
    return holder;
  }

  /** Finds the module of a new instance, and how the script has flattened it. */
  add(path: Path, node: syntax.Instantiation): Resolution {
    const { attributes = [], definition: type } = node;
    const isArray = node.instances.some(({ name, unpacked }) => name === path.at(-1) && unpacked.length > 0);
    const member: Member = {
      isArray,
      kind: 'instance',
      name: '',
      type,
      node,
      attributes,
      isKept: hasAttribute(attributes, 'keep_hierarchy'),
    };
    const flattened = this.replay(path, member);
    const module = flattened?.module ?? this.modules.get(member.type!);
    const instance = module && { module, depth: path.length, flattened };
    if (instance) this.byPath.set(keyOf(path), instance);
    return { instance, isCut: member.isCut && !member.isUndefined, type: member.type! };
  }

  /**
   * Applies to a member the steps of its module, and then those of each module that it was flattened into, from that
   * step on. For an instance, this ends where that is flattened itself.
   */
  replay(path: Path, member: Member, isNamed = true): (Instance['flattened'] & { module: Module }) | undefined {
    let [holder, from, isTakenIn] = [this.at(path.slice(0, -1)), 0, false];
    for (;;) {
      const name = path.slice(holder.depth).join('.');
      member.name = isNamed ? name : `$auto$${name}`;
      const { steps } = holder.module;
      for (let index = from; index < steps.length && !member.isCut; index++) {
        const step = steps[index];
        if ('visit' in step) {
          if (member.kind === 'property' && !member.flavor) return undefined;
          if (partHas(step.part, member)) step.visit(member);
        } else if (member.kind === 'instance' && !member.isKept) {
          // An instance that has just come in with its parent is flattened whatever the selection.
          const module = ((isTakenIn && index === from) || partHas(step.part, member)) && step.inlined(member.type!);
          if (module) return { module, into: holder, step: index };
        }
      }
      if (!holder.flattened) return undefined;
      [holder, from, isTakenIn] = [holder.flattened.into, holder.flattened.step, true];
      member.direction = undefined;
    }
  }
}
