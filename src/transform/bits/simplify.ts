// What is done once for a whole design, in time about linear in its size. It undoes what a reset and the monitors of
// assertions add to a design, and finds the constant and duplicate latches.
import { shared } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, FALSE, negate, negateIf, TRUE, type Edge } from '../../ir/aig/aig.js';
import type { Circuit } from '../../ir/aig/circuit.js';
import type { Equalities } from '../../ir/aig/gate-lemma.js';
import { isLatch, netlistOf, type Netlist } from '../../ir/aig/netlist.js';
import { coneOf, exclusiveOrOf, supportOf } from '../../ir/aig/traverse.js';
import { substitutionOf, Unroller, type NodeSubstitution } from '../../ir/aig/unroller.js';
import { equalLatches } from './equal-latches.js';
import { Reduced, substitutionFor, type Basis } from './reduction.js';

export interface Simplified {
  readonly basis: Basis;
  /** Latches that equal a constant or an older latch, by induction of depth 1. */
  readonly pairs: Equalities['pairs'];
}

/** The first latch of the circuit is true in step 0 alone. */
export function* simplify(circuit: Circuit): Work<Simplified> {
  const netlist = netlistOf(circuit);
  const definitions = definedInputs(netlist);
  const initials = yield* unseenInitialValues(circuit, netlist, substitutionOf([definitions]));
  const basis: Basis = {
    netlist,
    first: circuit.latches[0].current,
    start: initials ? 1 : 0,
    initials: initials ?? netlist.initials,
    definitions,
  };
  // The masks are kept for now, since it is not yet known which latches are `first` by another name.
  const defined = yield* Reduced.of(
    { ...basis, start: 0 },
    substitutionFor(basis, []),
    [...netlist.targets.keys()],
    [...netlist.constraints.keys()],
  );
  const matches = yield* equalLatches(defined.circuit);
  const pairs = [...defined.pairsOf((node) => matches.get(node) ?? 2 * node)].flatMap((edge, at, all) =>
    at % 2 === 0 && isLatch(netlist, edge >> 1) ? [edge, all[at + 1]] : [],
  );
  for (const { current, next, initial } of initials ? circuit.latches.slice(1) : []) {
    if (initial !== undefined && next === (initial ? FALSE : TRUE))
      pairs.unshift(current, negateIf(basis.first, !initial));
  }
  return { basis, pairs: shared(Int32Array.from(pairs)) };
}

/** The inputs that a constraint makes constant, or equal to a small function of the latches, as `--reset` does. */
function definedInputs(netlist: Netlist): Equalities['pairs'] {
  const { fanins } = netlist;
  const definitions = new Map<Edge, Edge>();
  const isInput = (node: number): boolean => node !== 0 && fanins[2 * node] === 0 && !isLatch(netlist, node);
  const define = (literal: Edge, value: Edge): boolean => {
    if (!isInput(literal >> 1) || definitions.has(literal & ~1)) return false;
    let count = 0;
    const cone = coneOf(netlist, [value], () => ++count > parameters.reduce.maxDefinitionSize);
    if (count > cone.length || cone.some(isInput)) return false;
    definitions.set(literal & ~1, value ^ (literal & 1));
    return true;
  };
  const conjuncts = new Set(netlist.constraints);
  for (const conjunct of conjuncts) {
    const sides = exclusiveOrOf(netlist, conjunct);
    if (sides && (define(sides[0], negate(sides[1])) || define(sides[1], negate(sides[0])))) continue;
    if (fanins[conjunct & ~1] === 0) define(conjunct, TRUE);
    else if ((conjunct & 1) === 0) conjuncts.add(fanins[conjunct]).add(fanins[conjunct + 1]);
  }
  return shared(Int32Array.from([...definitions].flat()));
}

/**
 * A latch that starts arbitrary may as well start with any value if nothing sees that value, as under a reset. It gets
 * the one that it has in step 1, so that the state after reset becomes the initial state. Undefined if none gains one.
 */
function* unseenInitialValues(
  { latches, constraints, targets }: Circuit,
  netlist: Netlist,
  substitution: NodeSubstitution,
): Work<Netlist['initials'] | undefined> {
  const open = latches.filter(({ initial }) => initial === undefined);
  if (open.length === 0) return undefined;
  const unroller = new Unroller(netlist, netlist, new Aig(), { isInitial: true, substitutionAt: () => substitution });
  const seen: Edge[] = [];
  for (const root of [...latches.map(({ next }) => next), ...constraints, ...targets]) {
    seen.push(unroller.at(root, 0));
    if (sliceIsOver()) yield;
  }
  const support = new Set(supportOf(unroller.aig, seen));
  const unseen = open.filter(({ current }) => !unroller.has(current, 0) || !support.has(unroller.at(current, 0)));
  if (!unseen.some(({ next }) => unroller.at(next, 0) <= TRUE)) return undefined;
  const initials = shared(netlist.initials);
  for (const { current, next } of unseen) initials[current >> 1] = unroller.at(next, 0) === TRUE ? TRUE : FALSE;
  return initials;
}
