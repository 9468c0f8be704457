// Steps on gates. The solver works on several copies of a circuit. All are laid into one graph that shares equal gates,
// so a copy needs steps only from where it differs.
import { getOrMake } from '../../base/maps.js';
import type { Work } from '../../base/work.js';
import { Aig, FALSE, TRUE, type Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import { Copier } from '../../ir/aig/traverse.js';
import type { Bits } from '../../ir/blast/circuits.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import type { Fact, Facts, Premises } from './facts.js';

/** Two edges that a fact says are equal. */
export interface Tie {
  readonly edges: readonly [Edge, Edge];
  readonly premises: () => Premises;
}

const FIRST_WINDOW = 8;

export class GateSteps {
  constructor(
    readonly facts: Facts,
    readonly aig: Aig,
  ) {}

  readonly nameOf = (edge: Edge): string => {
    if (edge <= TRUE) return String(edge === TRUE);
    const name = this.facts.declare(`g${edge >> 1}`, 'Bool');
    return edge & 1 ? `(not ${name})` : name;
  };

  vector(bits: Bits): string {
    const parts = bits.map((bit) => (bit <= TRUE ? `#b${bit}` : `(ite ${this.nameOf(bit)} #b1 #b0)`));
    return parts.length > 1 ? `(concat ${parts.reverse().join(' ')})` : parts[0];
  }

  readonly definition = (node: number): Fact =>
    this.define(2 * node, () => `(and ${this.nameOf(this.aig.left(node))} ${this.nameOf(this.aig.right(node))})`);

  define(edge: Edge, value: () => string): Fact {
    return this.facts.define(this.nameOf(edge), value);
  }

  showEqual(first: Edge, second: Edge, premises: () => Premises | Work<Premises>): Fact | undefined {
    if (first === second) return undefined;
    return this.facts.show(`(= ${this.nameOf(first)} ${this.nameOf(second)})`, 'bits', premises);
  }

  /** For two edges that the gates and the ties near them make equal. */
  showEqualBySearch(first: Edge, second: Edge, ties: readonly Tie[] = []): Fact | undefined {
    return this.showEqual(first, second, () => this.support([first, second], (aig, [a, b]) => [aig.xor(a, b)], ties));
  }

  /** Gates and ties under `roots` by which the conditions on them cannot hold. It takes ever more, the nearest first. */
  *support(
    roots: readonly Edge[],
    conditions: (aig: Aig, roots: readonly Edge[]) => readonly Edge[],
    ties: readonly Tie[] = [],
  ): Work<Premises> {
    const { aig } = this;
    const found = new Set(roots.map((root) => root >> 1));
    const queue = found.values();
    const [gates, used] = [new Set<number>(), new Set<Tie>()];
    for (let size = FIRST_WINDOW * roots.length; ; size *= 3) {
      let isWhole = false;
      while (gates.size < size && !isWhole) {
        const { done, value: node } = queue.next();
        isWhole = done === true;
        if (done) break;
        if (aig.isAnd(node)) gates.add(node);
        const near = ties.filter(({ edges }) => edges[0] >> 1 === node || (edges[1] >> 1 === node && node > 0));
        for (const tie of near) used.add(tie);
        for (const edge of [aig.left(node), aig.right(node), ...near.flatMap(({ edges }) => edges)])
          found.add(edge >> 1);
      }
      const solver = new AigSolver(new Aig());
      const copier = new Copier(aig, solver.aig, () => solver.aig.input());
      for (const node of found) if (aig.isAnd(node) && !gates.has(node)) copier.set(2 * node, solver.aig.input());
      for (const { edges } of used) solver.assert(solver.aig.equal(copier.copy(edges[0]), copier.copy(edges[1])));
      const query = conditions(
        solver.aig,
        roots.map((root) => copier.copy(root)),
      );
      if (isWhole || !(yield* solver.decide(query)))
        return [...[...gates].map(this.definition), ...[...used].flatMap(({ premises }) => premises())];
    }
  }
}

/** One of the solver's graphs, laid into the common one. */
export class Layer {
  private readonly copier?: Copier;

  /** Without `inputOf`, it is the common graph itself. */
  constructor(
    readonly gates: GateSteps,
    readonly aig: Aig,
    inputOf?: (input: Edge) => Edge,
  ) {
    this.copier = inputOf && new Copier(aig, gates.aig, inputOf);
  }

  readonly at = (edge: Edge): Edge => this.copier?.copy(edge) ?? edge;

  readonly definition = (node: number): Fact | undefined =>
    this.conjunction(this.aig.left(node), this.aig.right(node)).definition;

  conjunction(left: Edge, right: Edge): { edge: Edge; definition?: Fact } {
    const fanins = [this.at(left), this.at(right)];
    const edge = this.gates.aig.and(fanins[0], fanins[1]);
    return { edge, definition: edge === FALSE || fanins.includes(edge) ? undefined : this.gates.definition(edge >> 1) };
  }
}

export interface Copying {
  readonly from: Layer;
  readonly to: Layer;
  /** `NONE` for an edge that was not copied. */
  readonly imageOf: (edge: Edge) => Edge;
  /** For a node whose image was not made from those of its fanins. */
  readonly exception?: (node: number) => Premises | undefined;
  /** For a gate that was made, and then gave way to another. */
  readonly merge?: (gate: number, image: Edge) => Fact | undefined;
}

export const imagesOf =
  (copier: Copier) =>
  (edge: Edge): Edge =>
    copier.has(edge) ? copier.copy(edge) : NONE;

/** Gives the fact that an edge equals its image. */
export function copyFacts({ from, to, imageOf, exception, merge }: Copying): (edge: Edge) => Fact | undefined {
  const { gates } = from;
  const known = new Map<number, Fact | undefined>();
  const byFanins = (node: number): Premises => {
    const fanins = [from.aig.left(node), from.aig.right(node)];
    const zero = fanins.find((fanin) => imageOf(fanin) === FALSE);
    if (zero !== undefined) return [from.definition(node), factOf(zero)];
    const [left, right] = fanins.map(imageOf);
    const [plain, made] = [to.conjunction(left, right), to.aig.and(left, right)];
    return [
      from.definition(node),
      ...fanins.map(factOf),
      plain.definition,
      gates.showEqualBySearch(plain.edge, to.at(made)),
      merge?.(made >> 1, imageOf(2 * node) ^ (made & 1)),
    ];
  };
  const factOf = (edge: Edge): Fact | undefined =>
    getOrMake(known, edge >> 1, () =>
      gates.showEqual(from.at(edge), to.at(imageOf(edge)), () => exception?.(edge >> 1) ?? byFanins(edge >> 1)),
    );
  return factOf;
}
