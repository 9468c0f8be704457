/**
 * Each thread of an attempt has its own local variables. A monitor has room for one set in each obligation, which
 * is exact as long as no two threads with different values meet in the same obligation.
 */
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { conjunctsOf, variablesOf } from '../../../ir/terms/traverse.js';
import { MonitorError } from './formulas.js';
import { deferralsOf, topDown, type Automaton, type Deferral, type Demand, type Obligation } from './obligations.js';

export interface Locals {
  /** The variables whose values an obligation, or one after it, reads. */
  readonly live: ReadonlyMap<Obligation, ReadonlySet<Term>>;
  /** All threads always agree, so one set of registers serves every obligation. */
  readonly shared: boolean;
}

/** A deferral, with conditions that all hold when it is made. */
interface Move {
  readonly deferral: Deferral;
  readonly conditions: readonly Term[];
}

const PAIR_LIMIT = 500_000;

export function analyzeLocals(terms: Terms, automaton: Automaton, overlapping: boolean): Locals {
  const { start, obligations } = automaton;
  const deferrals = new Map(obligations.map((obligation) => [obligation, deferralsOf(obligation.demand)]));
  const locals = new Set(
    [deferralsOf(start), ...deferrals.values()].flat().flatMap(({ updates }) => [...updates.keys()]),
  );
  const live = new Map(obligations.map((obligation) => [obligation, new Set<Term>()]));
  if (locals.size === 0) return { live, shared: true };

  const localsIn = (roots: Term[]): Term[] => variablesOf(roots).filter((variable) => locals.has(variable));
  const assigns = new Set<Obligation>();
  for (let changed = true; changed;) {
    changed = false;
    for (const obligation of obligations.toReversed()) {
      const own = live.get(obligation)!;
      const before = own.size + assigns.size;
      const tests = topDown([obligation.demand]).flatMap((demand) => (demand.kind === 'next' ? [] : [demand.test]));
      const passed = deferrals
        .get(obligation)!
        .flatMap(({ obligation: target, updates }) =>
          [...live.get(target)!].map((local) => updates.get(local) ?? local),
        );
      for (const local of localsIn([...tests, ...passed])) own.add(local);
      if (deferrals.get(obligation)!.some((each) => each.updates.size > 0 || assigns.has(each.obligation)))
        assigns.add(obligation);
      changed ||= own.size + assigns.size !== before;
    }
  }
  return {
    live,
    shared: !explorePairs(terms, automaton, overlapping, {
      live,
      assigns,
      mentionsLocals: (term) => localsIn([term]).length > 0,
    }),
  };
}

function movesOf(terms: Terms, demand: Demand, conditions: readonly Term[] = []): Move[] {
  if (demand.kind === 'next') return [{ deferral: demand, conditions }];
  const inner = [...conditions, ...conjunctsOf(terms, demand.kind === 'all' ? demand.test : terms.not(demand.test))];
  return demand.parts.flatMap((part) => movesOf(terms, part, inner));
}

/** The pairs of moves that one thread may make at once. */
function forksOf(terms: Terms, root: Demand): [Move, Move][] {
  return topDown([root]).flatMap((demand) => {
    if (demand.kind !== 'all' || demand.parts.length < 2) return [];
    const sides = demand.parts.map((part) => movesOf(terms, part));
    return sides.flatMap((side, index) =>
      side.flatMap((one) =>
        sides
          .slice(index + 1)
          .flat()
          .map((other): [Move, Move] => [one, other]),
      ),
    );
  });
}

interface Facts {
  readonly live: Locals['live'];
  /** The obligations from which an assignment can be reached. */
  readonly assigns: ReadonlySet<Obligation>;
  readonly mentionsLocals: (term: Term) => boolean;
}

/** Follows every two threads that can exist together. Tells whether their values may differ; fails if they then meet. */
function explorePairs(
  terms: Terms,
  { start, obligations }: Automaton,
  overlapping: boolean,
  { live, assigns, mentionsLocals }: Facts,
): boolean {
  const numbers = new Map(obligations.map((obligation, number) => [obligation, number]));
  const moves = new Map(obligations.map((obligation) => [obligation, movesOf(terms, obligation.demand)]));
  const seen = new Set<number>();
  const pairs: [Obligation, Obligation, boolean][] = [];
  let differ = false;

  const step = (one: Move, other: Move, agreed: boolean): void => {
    const exclusive = one.conditions.some(
      (test) => other.conditions.includes(terms.not(test)) && (agreed || !mentionsLocals(test)),
    );
    if (exclusive) return;
    const [first, second] = [one.deferral, other.deferral];
    const [left, right] = [first.obligation, second.obligation];
    const agree =
      agreed &&
      [...first.updates.keys(), ...second.updates.keys()].every(
        (local) => first.updates.get(local) === second.updates.get(local),
      );
    const matters = (obligation: Obligation): boolean => assigns.has(obligation) || live.get(obligation)!.size > 0;
    if (!matters(left) || !matters(right) || (agree && !assigns.has(left) && !assigns.has(right))) return;
    differ ||= !agree;
    if (left === right) {
      if (agree || live.get(left)!.size === 0) return;
      throw new MonitorError(
        'any number of its threads may wait at one point with different values of a local variable',
      );
    }
    const [low, high] = [numbers.get(left)!, numbers.get(right)!].sort((lower, higher) => lower - higher);
    const key = (low * obligations.length + high) * 2 + Number(agree);
    if (seen.has(key)) return;
    if (seen.add(key).size > PAIR_LIMIT) throw new MonitorError('it has too many threads with local variables');
    pairs.push([left, right, agree]);
  };

  for (const demand of [start, ...obligations.map((each) => each.demand)])
    for (const [one, other] of forksOf(terms, demand)) step(one, other, true);
  if (overlapping)
    for (const one of movesOf(terms, start))
      for (const others of moves.values()) for (const other of others) step(one, other, false);
  for (const [left, right, agreed] of pairs)
    for (const one of moves.get(left)!) for (const other of moves.get(right)!) step(one, other, agreed);
  return differ;
}
