// Steps for equations over GF(2). Each exclusive or is an equation modulo 2, and those of a network add up.
import { getOrMake } from '../../base/maps.js';
import { spend } from '../../base/work.js';
import { FALSE, type Edge } from '../../ir/aig/aig.js';
import { exclusiveOrOf } from '../../ir/aig/traverse.js';
import type { Fact, Premises } from './facts.js';
import type { GateSteps } from './gates.js';
import { Ring, type Equation } from './ring.js';

/** An input that equals an edge, and why. */
export type Solved = (input: number) => { readonly value: Edge; readonly fact: Fact | undefined } | undefined;

/** SAT does well on so many exclusive ors. */
const MAX_PLAIN_SUMS = 8;

export class ParitySteps {
  private readonly ring: Ring;
  private readonly equations = new Map<number, Equation>();

  constructor(private readonly gates: GateSteps) {
    this.ring = new Ring(gates, 1);
  }

  /** That two different edges are equal, if that is an identity over GF(2). */
  showEqual(first: Edge, second: Edge, solved: Solved = () => undefined): Fact | undefined {
    const { gates, ring } = this;
    const { aig, facts } = gates;
    const partsOf = (node: number): readonly Edge[] =>
      exclusiveOrOf(aig, 2 * node) ?? [solved(node)?.value ?? []].flat();
    const premisesOf = (node: number): Premises =>
      aig.isAnd(node) ? [node, aig.left(node) >> 1, aig.right(node) >> 1].map(gates.definition) : [solved(node)!.fact];

    // The nodes that occur an odd number of times, with node 0 for the constant 1.
    const odd = new Set<number>();
    const toggle = (node: number): unknown => odd.delete(node) || odd.add(node);
    const add = (edge: Edge): void => {
      if (edge > 1) toggle(edge >> 1);
      if (edge & 1) toggle(0);
    };
    [first, second].forEach(add);
    const replaced = sumsUnder([first, second], partsOf).filter((node) => {
      if (!odd.delete(node)) return false;
      partsOf(node).forEach(add);
      return true;
    });
    if (odd.size > 0) return undefined;
    if (replaced.length <= MAX_PLAIN_SUMS) return gates.showEqual(first, second, () => replaced.flatMap(premisesOf));

    const termsOf = (edges: readonly Edge[], coefficient: bigint): [Edge[], bigint][] =>
      edges.flatMap((edge) =>
        [[edge & ~1], ...(edge & 1 ? [[]] : [])].map((each): [Edge[], bigint] => [each, coefficient]),
      );
    const equationOf = (node: number): Equation =>
      getOrMake(this.equations, node, () =>
        ring.zero([[[2 * node], 1n], ...termsOf(partsOf(node), -1n)], () => premisesOf(node)),
      );
    const sum = termsOf([first, second], 1n);
    const { name, definition } = facts.word(1, ring.text(sum));
    const equations = replaced.map((node) => [equationOf(node), 1n] as const);
    const isZero = ring.combine(name, ring.monomial([FALSE]), () => [definition], equations);
    return gates.showEqual(first, second, () => [isZero, definition, ...ring.definitions(sum)]);
  }
}

/** The nodes under `roots` that have parts, each before its parts. */
function sumsUnder(roots: readonly Edge[], partsOf: (node: number) => readonly Edge[]): number[] {
  const [entered, order] = [new Set<number>(), [] as number[]];
  for (const stack = roots.map((root) => root >> 1); stack.length > 0;) {
    const node = stack.pop()!;
    if (node < 0) order.push(~node);
    else if (!entered.has(node) && partsOf(node).length > 0)
      stack.push(~node, ...partsOf(node).map((part) => part >> 1));
    entered.add(node);
  }
  spend(200 * entered.size);
  return order.reverse();
}
