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

/**
 * For each wait in which a cycle can end, a condition that recurs for ever only on a run that never leaves it. The run
 * guesses a step from which on it stays: a thread is inside the loop in every step, and never enters it anew.
 */
export function watchWaits(
  { terms, sites }: World,
  waits: readonly Wait[],
  locations: readonly Location[],
  control: Control,
  isActive: (location: Location) => Term,
): { states: State[]; recurring: Map<Site, Term> } {
  const states: State[] = [];
  const recurring = new Map<Site, Term>();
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
      states.push(
        { variable: hasBegun, initial: terms.false, next: terms.or(hasBegun, begins) },
        { variable: isStuck, initial: terms.false, next: terms.and(terms.or(isStuck, begins), stays) },
      );
      recurring.set(site, terms.or(recurring.get(site) ?? terms.false, isStuck));
    }
  }
  return { states, recurring };
}
