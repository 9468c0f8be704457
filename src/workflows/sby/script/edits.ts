// What a script does to a design once it is read.
import type { Edits, Member, SourceUnit, Verb } from '../../../frontend/verilog/index.js';
import type { Text } from '../lines.js';
import type { Selection } from './selection.js';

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
}

export interface PropertyState extends Timing {
  /** Absent once it is removed. */
  flavor?: Flavor;
}

/** What the flags of a `read_verilog` say of the modules in its files. */
export interface UnitTraits {
  isLibrary?: boolean;
  roles: Partial<Record<Verb | 'restrict', Verb | 'removed'>>;
}

interface Selected {
  readonly selection: Selection;
  /** The command, if it should not go unnoticed that it selects nothing. */
  readonly place?: Text;
}

export class ScriptEdits implements Edits {
  readonly traits = new Map<SourceUnit | undefined, UnitTraits>();
  readonly parameterChanges: (Selected & { name: string; value: string })[] = [];
  readonly propertyChanges: (Selected & { change: (state: PropertyState) => void })[] = [];
  /** Wires become arbitrary, and so do the outputs of instances and of whole modules. */
  readonly cuts: (Selected & { modulesOnly?: boolean })[] = [];
  /** By the names of the properties met so far. */
  readonly timings = new Map<string, Timing>();
  /** The names of the liveness properties. Only a first reading tells them, in which no change is made. */
  liveness: ReadonlySet<string> | undefined;
  private readonly used = new Set<Selected>();

  /** The commands that have selected nothing. */
  get idle(): Text[] {
    const all = [...this.parameterChanges, ...this.propertyChanges, ...this.cuts];
    return [...new Set(all.flatMap((each) => (this.used.has(each) ? [] : (each.place ?? []))))];
  }

  parameters(module: string): Record<string, string> {
    const changes = this.matching(this.parameterChanges, ({ selection }) => selection({ module }));
    return Object.fromEntries(changes.map(({ name, value }) => [name, value]));
  }

  property(member: Member, written: Verb | 'restrict', unit?: SourceUnit): { verb?: Verb; early?: boolean } {
    const name = member.path.join('.');
    const verb = this.traits.get(unit)?.roles[written] ?? (written === 'restrict' ? 'assume' : written);
    if (verb === 'removed') return {};
    if (!this.liveness) return { verb };
    const isLive = verb !== 'cover' && this.liveness.has(name);
    const state: PropertyState = { flavor: !isLive ? verb : verb === 'assert' ? 'live' : 'fair' };
    for (const each of this.propertyChanges) {
      if (!state.flavor || !each.selection({ ...member, types: ['$check', `$${state.flavor}`] })) continue;
      this.used.add(each);
      each.change(state);
    }
    this.timings.set(name, state);
    const { flavor, early } = state;
    return { verb: flavor === 'live' ? 'assert' : flavor === 'fair' ? 'assume' : flavor, early };
  }

  isOpaque(instance: Member, type: string, unit?: SourceUnit): boolean {
    const isWhole = ({ selection }: Selected): boolean => selection({ module: type });
    const cuts = this.matching(
      this.cuts,
      (cut) => isWhole(cut) || (!cut.modulesOnly && cut.selection({ ...instance, types: [type] })),
    );
    return cuts.length > 0 || this.traits.get(unit)?.isLibrary === true;
  }

  isCut(signal: Member): boolean {
    const { module } = signal;
    const cuts = this.matching(
      this.cuts,
      ({ selection, modulesOnly }) => !modulesOnly && selection(signal) && !selection({ module }),
    );
    return cuts.length > 0;
  }

  private matching<Change extends Selected>(changes: readonly Change[], test: (change: Change) => boolean): Change[] {
    const found = changes.filter(test);
    for (const change of found) this.used.add(change);
    return found;
  }
}
