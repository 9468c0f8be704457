// A circuit in flat arrays. Its latches are found by node, and threads can read it from shared memory.
import { shared } from '../../base/memory.js';
import { SparseInts } from '../../base/sparse.js';
import { Aig, FALSE, TRUE, type Edge, type Gates } from './aig.js';
import type { Circuit, Latch } from './circuit.js';
import { coneOf, Copier } from './traverse.js';

/** In `nexts`, a node that is no latch. In `initials`, a latch that starts arbitrary. */
export const NONE = -1;

/** By node. A node past the end of the arrays is no latch. */
export interface Latches {
  readonly nexts: Int32Array<ArrayBufferLike>;
  /** `FALSE`, `TRUE` or `NONE`. */
  readonly initials: Int8Array<ArrayBufferLike>;
}

export interface Netlist extends Gates, Latches {
  /** Hold in every step up to and including the one being judged. */
  readonly constraints: readonly Edge[];
  readonly targets: readonly Edge[];
}

/** Latches on a graph that may still grow. */
export interface Machine extends Latches {
  readonly aig: Aig;
}

/** A disjunction. */
export type Clause = readonly Edge[];

export const isLatch = ({ nexts }: Latches, node: number): boolean => node < nexts.length && nexts[node] !== NONE;

/** The value of a latch's literal in step 0: `FALSE`, `TRUE` or `NONE`. */
export function initialValue(latches: Latches, literal: Edge): number {
  const initial = isLatch(latches, literal >> 1) ? latches.initials[literal >> 1] : NONE;
  return initial === NONE ? NONE : initial ^ (literal & 1);
}

export function machineOf({ aig, latches }: Pick<Circuit, 'aig' | 'latches'>): Machine {
  const nexts = new Int32Array(aig.size).fill(NONE);
  const initials = new Int8Array(aig.size).fill(NONE);
  for (const { current, next, initial } of latches) {
    nexts[current >> 1] = next;
    if (initial !== undefined) initials[current >> 1] = initial ? TRUE : FALSE;
  }
  return { aig, nexts, initials };
}

/** In shared memory. */
export function netlistOf(circuit: Circuit): Netlist {
  const { aig, nexts, initials } = machineOf(circuit);
  return {
    size: aig.size,
    fanins: shared(aig.fanins.subarray(0, 2 * aig.size)),
    nexts: shared(nexts),
    initials: shared(initials),
    constraints: circuit.constraints,
    targets: circuit.targets,
  };
}

/** The nodes that `roots` depend on, in this step or an earlier one. Fanins come before their gates. */
export function sequentialCone(gates: Gates, latches: Latches, roots: readonly Edge[]): number[] {
  const seen = new SparseInts();
  const cone: number[] = [];
  for (let layer = roots; layer.length > 0;) {
    const nexts: Edge[] = [];
    for (const node of coneOf(gates, layer, (each) => seen.get(each) !== 0)) {
      seen.set(node, 1);
      cone.push(node);
      if (isLatch(latches, node)) nexts.push(latches.nexts[node]);
    }
    layer = nexts;
  }
  return cone;
}

export interface CircuitCopy {
  readonly circuit: Circuit;
  /** For each input and latch of the new circuit, that of the old one. */
  readonly origins: ReadonlyMap<Edge, Edge>;
}

/** The cone of influence, in an AIG of its own in which inputs and latches come first, in their old order. */
export function extractCone(machine: Machine, constraints: readonly Edge[], targets: readonly Edge[]): CircuitCopy {
  const leaves = sequentialCone(machine.aig, machine, [...targets, ...constraints]).filter((node) =>
    machine.aig.isInput(node),
  );
  const aig = new Aig();
  const copies = new Map(leaves.sort((a, b) => a - b).map((node) => [2 * node, aig.input()]));
  const copier = new Copier(machine.aig, aig, (leaf) => copies.get(leaf)!);
  const copy = (edge: Edge): Edge => copier.copy(edge);
  const latchOf = (node: number): Latch => ({
    current: copy(2 * node),
    next: copy(machine.nexts[node]),
    initial: machine.initials[node] === NONE ? undefined : machine.initials[node] === TRUE,
  });
  const circuit = {
    aig,
    inputs: leaves.filter((node) => !isLatch(machine, node)).map((node) => copy(2 * node)),
    constraints: constraints.map(copy),
    targets: targets.map(copy),
    latches: leaves.filter((node) => isLatch(machine, node)).map(latchOf),
  };
  return { circuit, origins: new Map([...copies].map(([old, copied]) => [copied, old])) };
}
