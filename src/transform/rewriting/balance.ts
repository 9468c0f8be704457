// Balancing: each largest tree of conjunctions that nothing else reads is built anew from its leaves. Pairs that the
// graph has already go first, then the shallowest, which shares more and shortens paths.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { Aig, FALSE, type Edge } from '../../ir/aig/aig.js';
import type { Circuit } from '../../ir/aig/circuit.js';
import type { CircuitCopy } from '../../ir/aig/netlist.js';
import { copyOfCircuit, fanoutsOf } from './network.js';

export function* balanced(circuit: Circuit): Work<CircuitCopy> {
  const from = circuit.aig;
  const aig = new Aig();
  const fanouts = fanoutsOf(circuit);
  const isInner = new Uint8Array(from.size);
  for (let at = 2; at < 2 * from.size; at++) {
    const edge = from.fanins[at];
    if ((edge & 1) === 0 && from.isAnd(edge >> 1) && fanouts[edge >> 1] === 1) isInner[edge >> 1] = 1;
  }
  const copies = new Int32Array(from.size);
  const copyOf = (edge: Edge): Edge => copies[edge >> 1] ^ (edge & 1);
  const levels = [0];
  const levelOf = (edge: Edge): number => {
    for (let node = levels.length; node < aig.size; node++)
      levels.push(aig.isAnd(node) ? 1 + Math.max(levels[aig.left(node) >> 1], levels[aig.right(node) >> 1]) : 0);
    return levels[edge >> 1];
  };

  for (let node = 1; node < from.size; node++) {
    if (from.isInput(node)) copies[node] = aig.input();
    if (from.isInput(node) || isInner[node]) continue;
    const found = new Set<Edge>();
    for (const stack = [from.left(node), from.right(node)]; stack.length > 0;) {
      const edge = stack.pop()!;
      if (isInner[edge >> 1]) stack.push(from.left(edge >> 1), from.right(edge >> 1));
      else found.add(copyOf(edge));
    }
    const leaves = [...found].some((edge) => found.has(edge ^ 1)) ? [FALSE] : [...found];
    leaves.sort((a, b) => levelOf(b) - levelOf(a) || b - a);
    spend(400 * leaves.length);
    while (leaves.length > 1) {
      const [first, second] = existingPair(aig, leaves) ?? [leaves.length - 2, leaves.length - 1];
      const joined = aig.and(leaves.splice(second, 1)[0], leaves.splice(first, 1)[0]);
      leaves.splice(leaves.findLastIndex((leaf) => levelOf(leaf) >= levelOf(joined)) + 1, 0, joined);
    }
    copies[node] = leaves[0];
    if (sliceIsOver()) yield;
  }
  return copyOfCircuit(circuit, aig, copyOf);
}

function existingPair(aig: Aig, leaves: readonly Edge[]): [number, number] | undefined {
  if (leaves.length > parameters.rewriting.maxPaired) return undefined;
  spend(10 * leaves.length ** 2);
  for (let second = leaves.length - 1; second > 0; second--) {
    for (let first = second - 1; first >= 0; first--)
      if (aig.find(leaves[first], leaves[second]) >= 0) return [first, second];
  }
  return undefined;
}
