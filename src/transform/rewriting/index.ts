// Combinational optimisation, in the manner of ABC's `dc2`: passes that each copy the circuit and, node by node, put a
// smaller structure in the place of one with the same function (Mishchenko, Chatterjee and Brayton).
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import type { Circuit } from '../../ir/aig/circuit.js';
import { extractCone, machineOf, NONE, type CircuitCopy } from '../../ir/aig/netlist.js';
import { balanced } from './balance.js';
import { CutRewriting } from './cut-rewriting.js';
import { copyOfCircuit, fanoutsOf, Network } from './network.js';
import { Resubstitution } from './resubstitution.js';

type Pass = (circuit: Circuit) => Work<CircuitCopy>;

const resubstituting: Pass = (circuit) => improved(circuit, (network) => new Resubstitution(network));
const rewriting =
  (takesTies: boolean): Pass =>
  (circuit) =>
    improved(circuit, (network) => new CutRewriting(network, takesTies));

/** A move that gains nothing changes the structure, and so opens ways for the passes after it. */
const PASSES: readonly Pass[] = [
  rewriting(false),
  resubstituting,
  balanced,
  rewriting(true),
  resubstituting,
  rewriting(false),
];

/** The same functions of the same leaves, on fewer gates. */
export function* rewrite(circuit: Circuit): Work<CircuitCopy> {
  let result = withoutDeadNodes(circuit);
  const take = (copy: CircuitCopy): void => {
    const live = withoutDeadNodes(copy.circuit);
    result = {
      circuit: live.circuit,
      origins: new Map([...live.origins].map(([own, leaf]) => [own, result.origins.get(copy.origins.get(leaf)!)!])),
    };
  };
  for (
    let round = 0, before = Infinity;
    round < parameters.rewriting.rounds && result.circuit.aig.size < (1 - parameters.rewriting.minGain) * before;
    round++
  ) {
    before = result.circuit.aig.size;
    for (const pass of PASSES) take(yield* pass(result.circuit));
  }
  return result;
}

const withoutDeadNodes = (circuit: Circuit): CircuitCopy =>
  extractCone(machineOf(circuit), circuit.constraints, circuit.targets);

function* improved(circuit: Circuit, start: (network: Network) => { improve(gate: number): Edge }): Work<CircuitCopy> {
  const { aig } = circuit;
  const network = new Network();
  const improver = start(network);
  const fanouts = fanoutsOf(circuit);
  const copies = new Int32Array(aig.size);
  const copyOf = (edge: Edge): Edge => copies[edge >> 1] ^ (edge & 1);
  for (let node = 1; node < aig.size; node++) {
    if (aig.isInput(node)) {
      network.hold((copies[node] = network.input()), fanouts[node]);
      continue;
    }
    const left = copyOf(aig.left(node));
    const right = copyOf(aig.right(node));
    const copy = (copies[node] = network.and(left, right));
    const isFresh = network.isDead(copy >> 1);
    network.hold(copy, fanouts[node]);
    network.release(left, 1);
    network.release(right, 1);
    // A gate that something else holds would stay whatever took its place here.
    const better = isFresh ? improver.improve(copy >> 1) : NONE;
    if (better !== NONE) {
      network.hold((copies[node] = better ^ (copy & 1)), fanouts[node]);
      network.release(copy, fanouts[node]);
    }
    if (sliceIsOver()) yield;
  }
  return copyOfCircuit(circuit, network.aig, copyOf);
}
