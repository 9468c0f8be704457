// A reduction is the cone of some goals, copied from the whole circuit with signals merged that are known to be equal.
// Every reduction is made from the whole circuit in this one way, and the checker unrolls that under the same merges. So
// the two see the same functions also in states that no run reaches, and what is inductive for one is so for the other.
import { getOrMake } from '../../base/maps.js';
import { shared } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { SparseInts } from '../../base/sparse.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { Aig, FALSE, TRUE, type Edge } from '../../ir/aig/aig.js';
import type { Circuit, Latch } from '../../ir/aig/circuit.js';
import type { Equalities, WholeCircuit } from '../../ir/aig/gate-lemma.js';
import { initialValue, isLatch, netlistOf, NONE, type Netlist, type CircuitCopy } from '../../ir/aig/netlist.js';
import { coneOf } from '../../ir/aig/traverse.js';
import { substitutionOf, Unroller, type NodeSubstitution } from '../../ir/aig/unroller.js';

/** What all reductions of a design start from. */
export interface Basis extends WholeCircuit {
  /** As the netlist's, but with a value for each latch whose value in step 0 nothing can see. */
  readonly initials: Netlist['initials'];
  /** Inputs that the constraints tie to the state, each with what it equals. */
  readonly definitions: Equalities['pairs'];
}

export interface Reduction {
  readonly netlist: Netlist;
  /** The positions of its targets and constraints among those of the whole circuit. */
  readonly goals: readonly number[];
  readonly constraints: readonly number[];
  /** By node, an edge of the whole circuit that equals it, or `NONE`. Every leaf has one. */
  readonly origins: Int32Array<ArrayBufferLike>;
}

/** The definitions, then the merges. The gates that define an input stay as they are, so that no cycle can close. */
export function substitutionFor(
  { netlist, definitions }: Basis,
  merges: readonly Equalities['pairs'][],
): NodeSubstitution {
  const defining = new Set(
    coneOf(
      netlist,
      definitions.filter((_, at) => at % 2 === 1),
    ),
  );
  return substitutionOf([definitions, ...merges], (node) => netlist.fanins[2 * node] !== 0 && defining.has(node));
}

export interface Destination {
  readonly aig: Aig;
  leafOf(leaf: Edge): Edge;
  /** For a literal of a latch, as `initialValue`. */
  startsAs(literal: Edge): number;
  onGate?(node: number, copy: Edge): void;
}

/** Copies edges of the whole circuit. A latch that a reset masks in step 0 loses the mask, where it starts so anyway. */
export function projection(basis: Basis, substitution: NodeSubstitution, to: Destination): (edge: Edge) => Edge {
  let first = NONE;
  const unmasked = (mask: Edge, other: Edge): Edge => {
    const initial = mask >> 1 === first >> 1 ? to.startsAs(other) : NONE;
    if (initial === FALSE) return mask === first ? FALSE : other;
    return initial === TRUE && mask === first ? first : NONE;
  };
  const unroller = new Unroller(basis.netlist, basis.netlist, to.aig, {
    isInitial: false,
    substitutionAt: () => substitution,
    leaf(leaf): Edge {
      const copy = to.leafOf(leaf);
      if (leaf === basis.first && basis.start > 0) first = copy;
      return copy;
    },
    gate(node, left, right): Edge {
      let copy = unmasked(left, right);
      if (copy === NONE) copy = unmasked(right, left);
      if (copy === NONE) copy = to.aig.and(left, right);
      to.onGate?.(node, copy);
      return copy;
    },
  });
  return (edge) => unroller.at(edge, 0);
}

/** A reduction in the thread that made it. */
export class Reduced {
  readonly circuit: Circuit;
  /** Each node of the whole circuit that was copied, followed by its copy. */
  private readonly images: number[] = [];
  private readonly origins: Edge[] = [FALSE];

  private constructor(
    readonly goals: readonly number[],
    readonly constraints: readonly number[],
    private readonly parts: { inputs: Edge[]; latches: Latch[]; constraints: Edge[]; targets: Edge[] } = {
      inputs: [],
      latches: [],
      constraints: [],
      targets: [],
    },
  ) {
    this.circuit = { aig: new Aig(), ...parts };
  }

  static *of(
    basis: Basis,
    substitution: NodeSubstitution,
    goals: readonly number[],
    constraints: readonly number[],
  ): Work<Reduced> {
    const { netlist, initials } = basis;
    const reduced = new Reduced(goals, constraints);
    const { parts, images, origins } = reduced;
    const { aig } = reduced.circuit;
    const latches: Edge[] = [];
    const note = (node: number, copy: Edge): Edge => {
      images.push(node, copy);
      if (copy >> 1 === origins.length) origins.push((2 * node) ^ (copy & 1));
      return copy;
    };
    const startsAs = (literal: Edge): number =>
      aig.isInput(literal >> 1)
        ? initialValue({ nexts: netlist.nexts, initials }, origins[literal >> 1] ^ (literal & 1))
        : NONE;
    const copy = projection(basis, substitution, {
      aig,
      leafOf(leaf): Edge {
        const own = note(leaf >> 1, aig.input());
        (isLatch(netlist, leaf >> 1) ? latches : parts.inputs).push(own);
        return own;
      },
      startsAs,
      onGate: note,
    });
    /** Goal by goal, so that the nodes of one cone lie close together. */
    function* withLatches(root: Edge): Work<Edge> {
      const edge = copy(root);
      while (parts.latches.length < latches.length) {
        const current = latches[parts.latches.length];
        const initial = startsAs(current);
        parts.latches.push({
          current,
          next: copy(netlist.nexts[origins[current >> 1] >> 1]),
          initial: initial === NONE ? undefined : initial === TRUE,
        });
        if (sliceIsOver()) yield;
      }
      return edge;
    }
    for (const index of constraints) parts.constraints.push(yield* withLatches(netlist.constraints[index]));
    for (const goal of goals) parts.targets.push(yield* withLatches(netlist.targets[goal]));
    return reduced;
  }

  originOf(edge: Edge): Edge {
    return this.origins[edge >> 1] ^ (edge & 1);
  }

  /**
   * Equalities of this circuit, as pairs of the whole one: each node whose copy is in a class is paired with the oldest
   * such node. `matchOf` gives the first edge of a node's class.
   */
  pairsOf(matchOf: (node: number) => Edge): Int32Array {
    const { images } = this;
    const { size } = this.circuit.aig;
    const isMerged = new Uint8Array(size);
    for (let node = 1; node < size; node++)
      if (matchOf(node) !== 2 * node) isMerged[node] = isMerged[matchOf(node) >> 1] = 1;
    const classes = new SparseInts();
    const members: number[] = [];
    for (let at = 0; at < images.length; at += 2) {
      const copy = images[at + 1];
      if (copy <= TRUE || !isMerged[copy >> 1]) continue;
      members.push(images[at]);
      classes.set(images[at], matchOf(copy >> 1) ^ (copy & 1));
    }
    spend(20 * size + 100 * members.length);
    const oldest = new Map([[0, FALSE]]);
    const pairs: number[] = [];
    for (const node of Int32Array.from(members).sort()) {
      const match = classes.get(node);
      const other = getOrMake(oldest, match >> 1, () => (2 * node) ^ (match & 1)) ^ (match & 1);
      if (other !== 2 * node) pairs.push(2 * node, other);
    }
    return shared(Int32Array.from(pairs));
  }

  /** For all threads. A circuit that was `rewritten` has the same leaves and functions on other gates. */
  share(rewritten?: CircuitCopy): Reduction {
    const circuit = rewritten?.circuit ?? this.circuit;
    const origins = rewritten ? new Int32Array(circuit.aig.size).fill(NONE, 1) : Int32Array.from(this.origins);
    for (const [own, leaf] of rewritten?.origins ?? []) origins[own >> 1] = this.originOf(leaf);
    return { netlist: netlistOf(circuit), goals: this.goals, constraints: this.constraints, origins: shared(origins) };
  }
}

/** A rough measure of how hard a circuit is. */
export const hardnessOf = ({ aig, latches }: Circuit): number =>
  aig.size + parameters.reduce.latchWeight * latches.length;
