// The interleaving semantics of Clarke, Jain and Kroening. In each step any one thread that can run does so, up to its
// next synchronization. Each thread has a bit for each event, which `notify` sets and its own `wait` clears.
import { getOrMake } from '../../../base/maps.js';
import type { State } from '../../../ir/transition-system.js';
import type { Term } from '../../../ir/terms/term.js';
import { stackOf } from '../execute/contexts.js';
import type { World } from '../execute/world.js';
import type { Control, Schedule } from './control.js';
import type { Exploration, Location, Thread } from './exploration.js';
import type { Variable } from '../program/code.js';
import { findConflicts } from './conflicts.js';

/** The channels that a thread has locked while it runs on from a location. Where it is tells that, so a lock needs no state. */
function locksOf(location: Location): string[] {
  const inside = stackOf(location).flatMap(({ context }) => context.routine.channel ?? []);
  return location.instruction?.kind === 'lock' ? [...inside, location.instruction.channel] : inside;
}

/** Those that it holds while it stays there. A `wait` gives them up. */
function heldAt(location: Location): string[] {
  const kind = location.instruction?.kind;
  return kind === 'wait' ? [] : locksOf(location).slice(0, kind === 'lock' ? -1 : undefined);
}

export function scheduleThreads(world: World, control: Control, { threads, locations }: Exploration): Schedule {
  const { terms, sites, program } = world;
  const bits = new Map(threads.map((thread) => [thread, new Map<Variable | 'cycle', Term>()]));
  const bitOf = (thread: Thread, event: Variable | 'cycle'): Term => {
    const name = `${thread.name}.$got(${event === 'cycle' ? event : event.name})`;
    return getOrMake(bits.get(thread)!, event, () => terms.variable(name, 1));
  };
  const awaitedAt = ({ instruction }: Location): readonly (Variable | 'cycle')[] =>
    instruction?.kind === 'wait' ? instruction.events : instruction?.kind === 'cycle' ? ['cycle'] : [];
  const holders = locations.flatMap((location) => heldAt(location).map((channel) => ({ location, channel })));

  const enabled = new Map(
    locations.map((location) => {
      const { thread, instruction, children = [] } = location;
      const events = awaitedAt(location).map((event) => bitOf(thread, event));
      const isWoken =
        instruction?.kind === 'wait' && !instruction.needsAll ? terms.orAll(events) : terms.andAll(events);
      const wanted = locksOf(location).filter((channel) => !heldAt(location).includes(channel));
      const rivals = holders.filter((holder) => holder.location.thread !== thread && wanted.includes(holder.channel));
      const isBlocked = terms.orAll(rivals.map((holder) => control.at(holder.location)));
      return [
        location,
        terms.andAll([
          control.at(location),
          isWoken,
          terms.not(isBlocked),
          ...children.map((child) => control.isIdle(child)),
        ]),
      ];
    }),
  );
  const ready = threads.map((thread) => terms.orAll(thread.locations.map((location) => enabled.get(location)!)));
  const chosen = new Map<Thread, Term>();
  let isTaken = terms.false;
  for (const [index, thread] of threads.entries()) {
    const mayPass = terms.and(terms.orAll(ready.slice(index + 1)), terms.variable(`${thread.name}.$passes`, 1));
    chosen.set(thread, terms.and(terms.not(isTaken), terms.not(mayPass)));
    isTaken = terms.or(isTaken, terms.and(chosen.get(thread)!, ready[index]));
  }
  const active = (location: Location): Term => terms.and(enabled.get(location)!, chosen.get(location.thread)!);

  // A cycle ends once no thread can run.
  const isQuiet = terms.not(terms.orAll(ready));
  const atCycleEnd = (own: readonly Location[]): Term =>
    terms.orAll(own.filter(({ instruction }) => instruction?.kind === 'cycle').map((location) => control.at(location)));
  const notified = (event: Variable): Term =>
    terms.orAll(
      locations.flatMap((location) =>
        location
          .block!.journal.notifications.filter(({ events }) => events.includes(event))
          .map(({ when }) => terms.and(active(location), when)),
      ),
    );
  const states = [...bits].flatMap(([thread, own]) =>
    [...own].map(([event, variable]): State => {
      const isConsumed = terms.orAll(
        thread.locations.filter((location) => awaitedAt(location).includes(event)).map(active),
      );
      const arrives = event === 'cycle' ? terms.and(isQuiet, atCycleEnd(thread.locations)) : notified(event);
      return { variable, initial: terms.false, next: terms.or(terms.and(variable, terms.not(isConsumed)), arrives) };
    }),
  );

  const isStuck = terms.andAll([isQuiet, terms.not(atCycleEnd(locations)), terms.not(control.isIdle(threads[0]))]);
  const site = sites.own(`${program.name}.deadlock`, program.entry.at);
  const waiting = locations.filter(({ instruction }) => instruction?.kind === 'wait' || instruction?.kind === 'lock');
  const deadlock = {
    active: isStuck,
    incidents: [{ site, reached: terms.true, happens: terms.true }],
    steps: waiting.map((location) => ({
      at: location.instruction!.at,
      when: control.at(location),
      thread: location.thread.name,
    })),
  };
  return { active, cycleEnd: isQuiet, states, stretches: [deadlock, ...findConflicts(world, enabled, locksOf)] };
}
