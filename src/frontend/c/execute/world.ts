import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { Reporter } from '../../reporter.js';
import type { ProgramOptions } from '../program/options.js';
import type { Program, Routine, Variable } from '../program/code.js';
import { sizeOf } from '../program/types.js';
import { Addresses } from './addresses.js';
import type { CallFrame } from './contexts.js';
import { Feasibility } from './feasibility.js';
import { Heap } from './heap.js';
import { Sites } from './journal.js';
import { Memory } from './memory.js';
import type { Bank, MemoryObject } from './objects.js';
import { Pointers } from './pointers.js';
import { Puns } from './puns.js';
import type { Store } from './store.js';
import type { Content } from './tables.js';

/** The design, as a running program meets it. */
export interface Surroundings {
  /** The object of an `extern` that no file defines. */
  signal(variable: Variable): MemoryObject;
  setInputs(store: Store): void;
  /** The reset is over. */
  judged(store: Store): Term;
  /** Where all cycles are run at once: the one that the paths are in, or in which `cause` is settled. */
  cycleOf(store: Store, cause?: Term): Term | undefined;
  /** A loop is entered that lies in no other. */
  startPass(store: Store): void;
}

/** The objects of one program, and what works on them. */
export class World {
  readonly pointers: Pointers;
  readonly addresses: Addresses;
  readonly memory: Memory;
  readonly heap: Heap;
  readonly sites: Sites;
  readonly feasibility: Feasibility;
  readonly puns = new Puns();
  /** For banks of local variables, the content that says that they have not been given a value yet. */
  readonly unset = new Map<Bank, Content>();
  instructionsRun = 0;
  private readonly statics = new Map<Variable | Routine, MemoryObject>();

  constructor(
    readonly terms: Terms,
    readonly program: Program,
    readonly options: ProgramOptions,
    readonly reporter: Reporter,
  ) {
    this.pointers = new Pointers(terms);
    this.addresses = new Addresses(terms, this.pointers);
    this.memory = new Memory(terms, this.pointers);
    this.feasibility = new Feasibility(terms);
    this.heap = new Heap(this);
    this.sites = new Sites(reporter.map, program.claims, program.disabled);
  }

  /** Of a variable that the program defines. */
  objectOf(variable: Variable, frame?: CallFrame): MemoryObject {
    const { name, owner, type, at, isStatic } = variable;
    const objects = isStatic ? this.statics : frame!.objects;
    let object = objects.get(variable);
    if (!object) {
      object = this.pointers.create(
        isStatic ? 'static' : 'local',
        owner ? `${owner}.${name}` : name,
        sizeOf(type),
        at,
        variable,
      );
      object.layOut(type);
      if (isStatic) for (const bank of object.banks) bank.initial = this.memory.uniform(bank);
      objects.set(variable, object);
    }
    return object;
  }

  addressOf(routine: Routine): Term {
    if (!this.statics.has(routine))
      this.statics.set(
        routine,
        Object.assign(this.pointers.create('function', routine.name, 0, routine.at), { routine }),
      );
    return this.pointers.to(this.statics.get(routine)!);
  }

  /** What a pointer that cannot be traced may point at: all that is alive and whose address the program takes. */
  exposedIn(store: Store): MemoryObject[] {
    const statics = this.program.statics.filter(({ isExposed, isDefined }) => isExposed && isDefined);
    for (const routine of this.program.routines) this.addressOf(routine);
    const others = [...store.contents.keys()]
      .map(({ object }) => object)
      .filter(({ kind, variable }) => kind === 'heap' || variable?.isExposed);
    const functions = [...this.statics.values()].filter(({ routine }) => routine);
    return [...new Set([...statics.map((variable) => this.objectOf(variable)), ...functions, ...others])];
  }
}
