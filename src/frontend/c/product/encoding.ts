import type { Signal } from '../../../ir/model.js';
import type { State } from '../../../ir/transition-system.js';
import type { Term } from '../../../ir/terms/term.js';
import { fail } from '../../errors.js';
import type { State as Paths } from '../execute/agenda.js';
import { Context } from '../execute/contexts.js';
import { Executor } from '../execute/executor.js';
import { everyPath } from '../execute/guards.js';
import type { Incident, Site, Step } from '../execute/journal.js';
import { Store } from '../execute/store.js';
import type { Surroundings, World } from '../execute/world.js';
import type { Routine } from '../program/code.js';
import type { WaitWatch } from './wait-checks.js';

/** What a program does in the steps where `active` holds. */
export interface Stretch {
  readonly active: Term;
  readonly thread?: string;
  readonly incidents: readonly Incident[];
  readonly steps: readonly Step[];
}

/** A program as registers and logic, ready to be joined with the design. */
export interface Encoding {
  readonly world: World;
  readonly states: State[];
  /** The value that each input of the design has in a step. */
  readonly inputs: ReadonlyMap<Term, Term>;
  readonly observed: ReadonlySet<Signal>;
  readonly stretches: readonly Stretch[];
  /** True in the step that one of some conditions speaks of, if that one holds. */
  readonly inItsStep: (name: string, conditions: readonly { stretch: Stretch; holds: Term; cycle?: Term }[]) => Term;
  /** All cycles are run in step 0: up to the bound, or to the program's end. */
  readonly unrolling?: 'bounded' | 'complete';
  /** The checks that only an endless run can fail. */
  readonly waits?: ReadonlyMap<Site, WaitWatch>;
  /** The waits for the design that are not checked. */
  readonly unchecked?: readonly Site[];
  /** Where not every step ends a cycle. */
  readonly cycleEnd?: Term;
  /** The program's variables that are state, and the conditions that say where it waits. */
  readonly signals: readonly Signal[];
  readonly locations: readonly Term[];
}

export function pathsAt({ terms }: World, context: Context, position: number, store: Store): Paths {
  return { context, position, guard: everyPath(terms), store, laps: new Map() };
}

export const startOf = (world: World, routine: Routine): Paths => pathsAt(world, new Context(routine), 0, new Store());

/** Gives the static variables their first values, which every store then shares. */
export function initializeStatics(world: World, surroundings: Surroundings): void {
  const { initializer } = world.program;
  const executor = new Executor(world, surroundings, { runsOnce: true });
  const [{ store }] = executor.run([startOf(world, initializer)]);
  const [fault] = executor.journal.incidents;
  if (fault)
    fail(fault.site.at, 'this has no value: it overflows, divides by zero, shifts too far or reads out of range');
  for (const name of world.sites.all.keys()) if (name.startsWith(initializer.name)) world.sites.all.delete(name);
  for (const [bank, content] of store.contents) bank.initial = content;
}
