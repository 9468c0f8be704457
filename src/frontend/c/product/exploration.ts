// Finds the places where a program waits, and what it does from each to the next: one block, however long.
import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import type { State } from '../execute/agenda.js';
import { Context, PositionMap, stackOf, type Position } from '../execute/contexts.js';
import { Executor, instructionAt, LoopToCut } from '../execute/executor.js';
import type { Journal } from '../execute/journal.js';
import type { Bank, MemoryObject } from '../execute/objects.js';
import { Store } from '../execute/store.js';
import type { World } from '../execute/world.js';
import { LIMITS } from '../program/limits.js';
import type { Instruction, Routine } from '../program/code.js';
import { Flow } from '../program/flow.js';
import type { Bridge } from './bridge.js';
import { pathsAt } from './encoding.js';
import type { Register } from './registers.js';
import { StateSpace, Summary } from './state-space.js';

export interface Thread {
  readonly name: string;
  readonly parent?: Thread;
  /** The first is its start. */
  readonly locations: Location[];
}

/** The start of a thread, or an instruction at which it waits. */
export interface Location extends Position {
  readonly thread: Thread;
  readonly instruction?: Instruction;
  readonly summary: Summary;
  /** The structs that have no value yet. One instruction is a location for each such list. */
  readonly unset: readonly MemoryObject[];
  /** Of a `par`. */
  children?: readonly Thread[];
  block?: Block;
}

export interface Stop {
  readonly when: Term;
  readonly store: Store;
  readonly instruction: Instruction;
  /** Absent where the thread ends. */
  readonly to?: Location;
  readonly drives: ReadonlyMap<Term, Term>;
}

export interface SharedAccess {
  readonly bank: Bank;
  readonly index?: Term;
  readonly when: Term;
  readonly isWrite: boolean;
  readonly at: number;
}

export interface Block {
  readonly journal: Journal;
  readonly stops: readonly Stop[];
  readonly accesses: readonly SharedAccess[];
  readonly registers: ReadonlySet<Register>;
}

const MAX_LOCATIONS_OF_INSTRUCTION = 4;

const isShared = ({ kind, variable }: MemoryObject): boolean => kind !== 'local' || variable!.isExposed === true;

export class Exploration {
  readonly threads: Thread[] = [];
  readonly locations: Location[] = [];
  readonly space: StateSpace;
  private readonly byPosition = new PositionMap<Location[]>();
  private readonly cuts = new PositionMap<true>();
  private readonly pending = new Set<Location>();
  /** What threads can see of each other has one summary for all places. */
  private readonly common = new Summary();

  constructor(
    private readonly world: World,
    private readonly bridge: Bridge,
    private readonly isThreaded: boolean,
    private readonly mayCut: boolean,
  ) {
    this.space = new StateSpace(world);
    this.addThread(world.program.name, world.program.entry);
  }

  /** False where a loop would have to be cut, and may not. */
  run(): boolean {
    const { pending, space, locations } = this;
    const { addresses, puns } = this.world;
    // A new memory, or a new way between integers and pointers, can change every block.
    const breadth = (): number => space.memories + addresses.count + puns.count;
    for (const location of pending) {
      pending.delete(location);
      const before = breadth();
      try {
        this.explore(location);
      } catch (error) {
        if (!(error instanceof LoopToCut)) throw error;
        if (!this.mayCut) return false;
        this.cuts.set(error.head, true);
        pending.add(location);
      }
      const outgrown = space.outgrown.splice(0);
      for (const other of breadth() > before || outgrown.length > 0 ? locations.slice(1) : [])
        if (breadth() > before || outgrown.some((register) => other.block?.registers.has(register))) pending.add(other);
    }
    return true;
  }

  private addThread(name: string, routine: Routine, parent?: Thread): Thread {
    const thread = { name, parent, locations: [] };
    if (this.threads.push(thread) > LIMITS.instances)
      fail(routine.at, `there are more than ${LIMITS.instances} threads`);
    this.addLocation(thread, { context: new Context(routine), position: -1 });
    return thread;
  }

  private addLocation(
    thread: Thread,
    { context, position }: Position,
    instruction?: Instruction,
    unset: readonly MemoryObject[] = [],
  ): Location {
    const location = { thread, context, position, instruction, unset, summary: new Summary() };
    if (this.locations.push(location) > LIMITS.locations)
      fail(instruction?.at ?? context.routine.at, `the model can wait at more than ${LIMITS.locations} places`);
    thread.locations.push(location);
    this.pending.add(location);
    return location;
  }

  /**
   * A model often waits before and after it has set up a context. Were the two one location, nothing would be known
   * there of the context, not even a length or an index that is the same whenever it has a value.
   */
  private locationOf(thread: Thread, state: State, instruction: Instruction): Location {
    const known = this.byPosition.get(state) ?? this.byPosition.set(state, []);
    const isUnset = ({ variable, banks }: MemoryObject): boolean =>
      variable!.type.kind === 'record' &&
      banks.length > 0 &&
      banks.every((bank) => state.store.contents.has(bank) && state.store.get(bank) === this.world.unset.get(bank));
    const locals = this.isThreaded ? [] : stackOf(state).flatMap(({ context }) => [...context.frame.objects.values()]);
    const withUnset = (objects: readonly MemoryObject[]): Location | undefined =>
      known.find(({ unset }) => unset.length === objects.length && unset.every((each) => objects.includes(each)));
    const wanted = locals.filter(isUnset);
    const unset = withUnset(wanted) || known.length < MAX_LOCATIONS_OF_INSTRUCTION - 1 ? wanted : [];
    return withUnset(unset) ?? known[known.push(this.addLocation(thread, state, instruction, unset)) - 1];
  }

  private explore(location: Location): void {
    const { world, space, common } = this;
    const runsOnce = location === this.locations[0];
    const store = new Store();
    const registers = new Set(
      (runsOnce ? [] : [common, location.summary]).flatMap((summary) => space.restore(summary, store)),
    );
    world.unset.clear();
    for (const bank of location.unset.flatMap(({ banks }) => banks)) world.unset.set(bank, store.get(bank)!);
    const executor = new Executor(world, this.bridge, {
      cuts: this.cuts,
      runsOnce,
      hasWaited: location.instruction?.kind === 'wait',
    });
    const accesses: SharedAccess[] = [];
    if (this.isThreaded && !runsOnce) {
      world.memory.observer = (bank, index, when, isWrite): void => {
        if (isShared(bank.object))
          accesses.push({
            bank,
            index,
            isWrite,
            when: world.terms.and(executor.evaluator.when, when),
            at: world.memory.at,
          });
      };
    }
    try {
      const stops = executor.run([pathsAt(world, location.context, location.position + 1, store)]);
      location.block = {
        journal: executor.journal,
        stops: stops.map((state) => this.arrive(location.thread, state)),
        accesses,
        registers,
      };
    } finally {
      world.memory.observer = undefined;
    }
  }

  private arrive(thread: Thread, state: State): Stop {
    const { bridge, space, pending } = this;
    const { store, guard } = state;
    const instruction = instructionAt(state);
    const ends = instruction.kind === 'return' || instruction.kind === 'exit';
    const drives = bridge.takeDrives(store);
    for (const { context, position } of stackOf({ ...state, position: state.position + 1 })) {
      for (const [variable, { banks }] of context.frame.objects)
        if (ends || !Flow.of(context.routine).isLive(variable, position))
          for (const bank of banks) store.contents.delete(bank);
    }
    // A thread that reuses heap memory must reach the pointers of the others, so those are common too.
    const isCommon = (bank: Bank): boolean => this.isThreaded && (isShared(bank.object) || bank.holdsPointers === true);
    if (this.isThreaded && space.absorb(this.common, store, isCommon))
      for (const other of this.locations.slice(1)) pending.add(other);
    if (ends) return { when: guard.term, store, instruction, drives };
    const to = this.locationOf(thread, state, instruction);
    if (space.absorb(to.summary, store, (bank) => !isCommon(bank))) pending.add(to);
    if (instruction.kind === 'par')
      to.children ??= instruction.branches.map((branch) => this.addThread(nameOfBranch(branch), branch, thread));
    return { when: guard.term, store, instruction, to, drives };
  }
}

/** A thread is known by the behavior that it runs. */
function nameOfBranch({ name, code = [] }: Routine): string {
  const [callee] = code.flatMap((each) =>
    each.kind === 'call' && each.callee.kind === 'routine' ? each.callee.routine : [],
  );
  return callee?.name.replace(/\.main$/, '') ?? name;
}
