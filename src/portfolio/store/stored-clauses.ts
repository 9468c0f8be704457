import { Aig, FALSE, TRUE, type Edge } from '../../ir/aig/aig.js';
import { packClauses, type Clauses } from '../../ir/aig/gate-lemma.js';
import { initialValue, NONE, type Clause } from '../../ir/aig/netlist.js';
import type { Basis } from '../../transform/bits/reduction.js';
import { wholeNumber, type Decoder } from './decoder.js';
import type { StoredFact } from './format.js';

/** Of a stored induction. */
export const MAX_DEPTH = 1 << 16;

/** A stored lemma on today's gates, without the clauses that read a gate which is gone. */
export function clausesOf(
  { fanins, origins, literals, depth }: Extract<StoredFact, { kind: 'clauses' }>,
  decoder: Decoder,
  basis: Basis,
): {
  clauses: Clause[];
  pack: (clauses: readonly Clause[]) => Clauses;
} {
  const aig = new Aig();
  const originOf = new Map<number, Edge>();
  const copies = [FALSE];
  const copyOf = (edge: Edge): Edge => {
    const copy = copies[wholeNumber(edge, 2 * copies.length) >> 1];
    return copy === NONE ? NONE : copy ^ (edge & 1);
  };
  for (let node = 1; node < origins.length; node++) {
    const isGate = origins[node] === NONE;
    const parts = isGate ? [fanins[2 * node], fanins[2 * node + 1]].map(copyOf) : [decoder.edge(origins[node])];
    copies.push(parts.includes(NONE) ? NONE : isGate ? aig.and(parts[0], parts[1]) : aig.input());
    if (!isGate && parts[0] !== NONE) originOf.set(copies[node] >> 1, parts[0]);
  }
  const clauses: Edge[][] = [[]];
  for (const literal of literals) {
    if (literal === NONE) clauses.push([]);
    else clauses.at(-1)!.push(copyOf(literal));
  }
  // The checker vouches for a clause from step `start` on, but engines take it as true in their step 0 too, whose
  // state an edit may have changed. Where it is not plainly true there, it must excuse that step.
  const { netlist, initials, first, start } = basis;
  const excuse = aig.input();
  originOf.set(excuse >> 1, first);
  const isTrueAtFirst = (literal: Edge): boolean =>
    originOf.has(literal >> 1) &&
    initialValue({ nexts: netlist.nexts, initials }, originOf.get(literal >> 1)! ^ (literal & 1)) === TRUE;
  return {
    clauses: clauses
      .slice(0, -1)
      .filter((clause) => !clause.includes(NONE))
      .map((clause) => (start === 0 || clause.some(isTrueAtFirst) ? clause : [...clause, excuse])),
    pack: (chosen) => packClauses(aig, (node) => originOf.get(node) ?? NONE, chosen, wholeNumber(depth, MAX_DEPTH)),
  };
}
