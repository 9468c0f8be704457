// When to stop unwinding a loop or a recursion. Constants end most loops; a solver shows when no path is left in the
// others. What is left past the limit fails an unwinding check, or makes the loop part of a state machine.
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import type { Loop } from '../program/code.js';
import type { Lap, State } from './agenda.js';
import type { Context } from './contexts.js';
import type { Guard } from './guards.js';
import type { Journal } from './journal.js';
import type { World } from './world.js';

export type Decision = 'go-on' | 'impossible' | 'past-limit' | 'cut';

/** Where a loop can be cut, that is done this early. */
const BEFORE_CUTTING = { open: 64, endless: 1, count: 1 << 17, terms: 1_000_000 };
const FIRST_DOUBT = 16;

const isPowerOfTwo = (count: number): boolean => (count & (count - 1)) === 0;

export class Unwinder {
  constructor(
    private readonly world: World,
    private readonly journal: Journal,
    private readonly canCut: boolean,
  ) {}

  start({ guard, timing }: State): Lap {
    return { count: 0, open: 0, guard: guard.term, key: timing?.key, terms: this.world.terms.table.all.length };
  }

  /** At the start of an iteration. `isCounted`: a constant in its condition holds, and may end it later. */
  lap(state: State, loop: Loop, isCounted: boolean, isTested: boolean): Decision {
    const { terms, options } = this.world;
    const { guard, timing, laps, context } = state;
    const key = context.frame.keyFor(loop);
    const last = laps.get(key) ?? this.start(state);
    const hasMovedOn = timing !== undefined && timing.key !== last.key && last.count <= options.bound! + 2;
    const isOpen = !hasMovedOn && (guard.term !== last.guard || isTested || loop.isEndless);
    const lap = {
      ...last,
      count: last.count + 1,
      open: last.open + Number(isOpen),
      guard: guard.term,
      key: timing?.key,
    };
    laps.set(key, lap);

    const cuts = this.canCut && options.unwind === undefined;
    const undecided = cuts ? BEFORE_CUTTING[loop.isEndless ? 'endless' : 'open'] : (options.unwind ?? LIMITS.unwinding);
    const isLong = lap.count > (cuts ? BEFORE_CUTTING.count : LIMITS.knownIterations);
    const isLarge = cuts && !isCounted && terms.table.all.length - lap.terms > BEFORE_CUTTING.terms;
    const isOver =
      isLong || isLarge || lap.open > (isCounted ? Math.max(LIMITS.breakableIterations, undecided) : undecided);
    const isDoubtful = isOpen && (!isCounted || (lap.open >= FIRST_DOUBT && isPowerOfTwo(lap.open)));
    if ((isOver || isDoubtful) && !this.isPossible(guard)) return 'impossible';
    if (isLong && !cuts) fail(loop.at, `this loop runs more than ${LIMITS.knownIterations} times within one cycle`);
    return isOver ? (cuts ? 'cut' : 'past-limit') : 'go-on';
  }

  call(state: State, callee: Context, at: number): Decision {
    const { guard, laps } = state;
    if (callee.depth > LIMITS.callDepth) fail(at, `calls are nested more than ${LIMITS.callDepth} deep here`);
    const last = (callee.previous && laps.get(callee.previous.frame)) ?? this.start(state);
    const isOpen = guard.term !== last.guard;
    laps.set(callee.frame, { ...last, open: last.open + Number(isOpen), guard: guard.term });
    if (!isOpen) return 'go-on';
    if (!this.isPossible(guard)) return 'impossible';
    return last.open >= (this.world.options.unwind ?? LIMITS.unwinding) ? 'past-limit' : 'go-on';
  }

  private isPossible({ condition, term }: Guard): boolean {
    return this.world.feasibility.allows([condition, term, this.journal.assumed]);
  }
}
