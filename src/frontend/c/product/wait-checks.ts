import { groupBy } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import type { State } from '../../../ir/transition-system.js';
import { stackOf, type Position } from '../execute/contexts.js';
import type { Site } from '../execute/journal.js';
import type { World } from '../execute/world.js';
import type { Wait } from '../program/waits.js';
import type { Control } from './control.js';
import type { Location } from './exploration.js';

export const isInside = ({ routine, first, last }: Wait, location: Position): boolean =>
  stackOf({ context: location.context, position: location.position + 1 }).some(
    ({ context, position }) => context.routine === routine && position > first && position <= last,
  );

/** A wait that is shown never to last two to this many steps is always left. */
const COUNT_BITS = 16;

export interface WaitWatch {
  /** It recurs for ever only on a run that never leaves the wait. */
  readonly isStuck: Term;
  /** The wait has lasted as long as it can be counted. */
  readonly isOverdue: Term;
}

/**
 * Watches each wait in which a cycle can end. A thread stays in it while it is inside the loop and does not enter it
 * anew. The run guesses a step from which on it stays. It also counts the steps, which is the way to prove a long latency.
 */
export function watchWaits(
  { terms, sites }: World,
  waits: readonly Wait[],
  locations: readonly Location[],
  control: Control,
  isActive: (location: Location) => Term,
): { states: State[]; watches: Map<Site, WaitWatch> } {
  const states: State[] = [];
  const watches = new Map<Site, WaitWatch>();
  for (const wait of waits) {
    const { loop, routine } = wait;
    for (const [thread, inside] of groupBy(locations, (location) => isInside(wait, location) && location.thread)) {
      if (!thread || !inside.some(({ instruction }) => instruction?.kind === 'cycle')) continue;
      const site = sites.check('endless_wait', routine, loop.at);
      if (!site) continue;
      const reenters = (location: Location): Term =>
        terms.and(isActive(location), location.block!.journal.entries.get(loop) ?? terms.false);
      const stays = terms.orAll(inside.map((each) => terms.and(control.at(each), terms.not(reenters(each)))));
      const [hasBegun, isStuck] = ['begun', 'stuck'].map((name) => terms.variable(`$wait_${name}`, 1));
      const begins = terms.and(terms.variable('$wait_guess', 1), terms.not(hasBegun));
      const count = terms.variable('$wait_steps', COUNT_BITS);
      const none = terms.zero(COUNT_BITS);
      states.push(
        {
          variable: count,
          initial: none,
          next: terms.ite(stays, terms.add(count, terms.constant(COUNT_BITS, 1)), none),
        },
        { variable: hasBegun, initial: terms.false, next: terms.or(hasBegun, begins) },
        { variable: isStuck, initial: terms.false, next: terms.and(terms.or(isStuck, begins), stays) },
      );
      const other = watches.get(site) ?? { isStuck: terms.false, isOverdue: terms.false };
      watches.set(site, {
        isStuck: terms.or(other.isStuck, isStuck),
        isOverdue: terms.or(other.isOverdue, terms.reduceAnd(count)),
      });
    }
  }
  return { states, watches };
}
