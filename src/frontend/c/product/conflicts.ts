// A conflict is a state in which two threads can run, and one is about to write what the other reads or writes. Where
// there is none, running each block without interruption loses nothing, so every other proof rests on this check.
import { appendTo, getOrMake } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { Incident, Step } from '../execute/journal.js';
import type { Bank } from '../execute/objects.js';
import type { World } from '../execute/world.js';
import type { Stretch } from './encoding.js';
import type { Location, SharedAccess, Thread } from './exploration.js';

type Access = SharedAccess & { readonly location: Location };

const descendsFrom = (thread: Thread | undefined, ancestor: Thread): boolean =>
  thread !== undefined && (thread === ancestor || descendsFrom(thread.parent, ancestor));

/** Accesses of one kind to one cell on one line count as one. */
function distinctAccesses(terms: Terms, location: Location): Access[] {
  const byBank = new Map<Bank, Map<string, Access>>();
  for (const access of location.block!.accesses) {
    const known = getOrMake(byBank, access.bank, () => new Map());
    const key = `${access.index?.id} ${access.isWrite} ${access.at}`;
    known.set(key, { ...access, location, when: terms.or(access.when, known.get(key)?.when ?? terms.false) });
  }
  return [...byBank.values()].flatMap((known) => [...known.values()]);
}

/** One property for each variable that threads share. */
export function findConflicts(
  world: World,
  enabled: ReadonlyMap<Location, Term>,
  locksOf: (location: Location) => string[],
): Stretch[] {
  const { terms, sites, program } = world;
  const byBank = new Map<Bank, Access[]>();
  for (const location of enabled.keys())
    for (const access of distinctAccesses(terms, location)) appendTo(byBank, access.bank, access);

  const incidents: Incident[] = [];
  const steps: Step[] = [];
  for (const [{ object }, accesses] of byBank) {
    for (const [position, write] of accesses.entries()) {
      if (!write.isWrite) continue;
      for (const other of accesses.filter((each, index) => !each.isWrite || index > position)) {
        const [first, second] = [write.location, other.location];
        if (descendsFrom(first.thread, second.thread) || descendsFrom(second.thread, first.thread)) continue;
        const site = sites.own(
          `${object.name.includes('.') ? '' : `${program.name}.`}${object.name}.conflict`,
          object.at,
          true,
        );
        const overlap = write.index && other.index ? terms.eq(write.index, other.index) : terms.true;
        if (overlap === terms.false || locksOf(first).some((channel) => locksOf(second).includes(channel))) continue;
        const happens = terms.andAll([enabled.get(first)!, enabled.get(second)!, write.when, other.when, overlap]);
        incidents.push({ site, reached: terms.true, happens });
        steps.push(
          { at: write.at, when: happens, thread: first.thread.name },
          { at: other.at, when: happens, thread: second.thread.name, site },
        );
      }
    }
  }
  if (![...sites.all.keys()].some((name) => name.endsWith('.conflict')))
    sites.own(`${program.name}.conflict`, program.entry.at, true);
  return [{ active: terms.true, incidents, steps }];
}
