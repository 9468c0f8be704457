// SAT sweeping on demand (Kuehlmann; Mishchenko's FRAIGs). Nodes are copied from the leaves up, and each is merged with
// an earlier one as soon as the two are proved equal, so every proof can build on the merges under it.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { Aig, FALSE, negate, type Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import { Copier, exclusiveOrOf } from '../../ir/aig/traverse.js';
import { symmetricDifference } from '../../ir/blast/parities.js';
import { ParityForms } from '../algebra/parities.js';
import { GateSignatures } from '../algebra/signatures.js';
import { ConeSolver } from '../cone/cone-solver.js';
import type { Reason } from './reasons.js';

/** A node equals an older edge, because two edges do that lead to them through the unions of some other nodes. */
export interface Union {
  readonly edge: Edge;
  readonly through: readonly number[];
  readonly reason: Reason;
}

/** A copy of a graph in which `nodes` stand for the edges that they were united with. */
export interface United {
  readonly aig: Aig;
  readonly copier: Copier;
  /** For its inputs. */
  readonly origins: ReadonlyMap<Edge, Edge>;
  readonly nodes: ReadonlySet<number>;
}

export class GateSweeper {
  readonly signatures: GateSignatures;
  /** Holds the swept graph. */
  readonly solver = new ConeSolver(new Aig());
  /** How many nodes were merged by their sums over GF(2). */
  linearMerges = 0;
  private readonly images = new Map<number, Edge>([[0, FALSE]]);
  private readonly inputOf = new Map<Edge, Edge>();
  /** By the hash of their values: all nodes, and the swept ones that equal no earlier one. */
  private readonly classes = new Map<number, number[]>();
  private readonly leaders = new Map<number, number[]>();
  /** For each node of the swept graph that was compared with others, what it came to. */
  private readonly merged = new Map<number, Edge>([[0, FALSE]]);
  /** By node: what the caller has proved. */
  readonly unions = new Map<number, Union>();
  /** Those nodes that were swept before their union, so that clauses tie their image to that of the older edge. */
  readonly tied: number[] = [];
  /** For each node of the swept graph that was merged, how many of those had their clauses by then. */
  readonly tiesBefore = new Map<number, number>();
  private ties = 0;
  private readonly parities = new ParityForms(this.solver.aig);

  constructor(readonly aig: Aig) {
    this.signatures = new GateSignatures(aig);
  }

  /** Call it whenever the graph has grown. */
  update(): void {
    const { signatures } = this;
    signatures.update((node) => getOrMake(this.classes, signatures.hash(2 * node), () => []).push(node));
    getOrMake(this.leaders, signatures.hash(FALSE), () => [0]);
  }

  /** The edges of other nodes that simulation takes for `edge`, the oldest first. */
  *matesOf(edge: Edge): Generator<Edge> {
    for (const node of this.classes.get(this.signatures.hash(edge)) ?? []) {
      spend(40);
      const mate = node === edge >> 1 ? NONE : this.signatures.match(edge, node);
      if (mate !== NONE) yield mate;
    }
  }

  /** In the swept graph; `NONE` before the edge is swept. */
  imageOf(edge: Edge): Edge {
    const image = this.images.get(edge >> 1);
    return image === undefined ? NONE : image ^ (edge & 1);
  }

  /** Takes two edges as equal, which the caller has proved. Those that are swept already are tied by clauses. */
  unite(first: Edge, second: Edge, reason: Reason): void {
    const { unions } = this;
    const through: number[] = [];
    const resolved = (edge: Edge): Edge => {
      for (; unions.has(edge >> 1); edge = unions.get(edge >> 1)!.edge ^ (edge & 1)) through.push(edge >> 1);
      return edge;
    };
    const [older, younger] = [resolved(first), resolved(second)].sort((a, b) => a - b);
    if (older === younger) return;
    unions.set(younger >> 1, { edge: older ^ (younger & 1), through, reason });
    if (this.images.has(younger >> 1)) this.tied.push(younger >> 1);
  }

  /** A copy with the unions so far and no other merges. Often that is all it takes, and it spares sweeping a product. */
  united(): United {
    const [aig, origins, nodes] = [new Aig(), new Map<Edge, Edge>(), new Set(this.unions.keys())];
    const copier = new Copier(this.aig, aig, (origin) => {
      const input = aig.input();
      origins.set(input, origin);
      return input;
    });
    for (const node of Int32Array.from(nodes).sort()) copier.set(2 * node, copier.copy(this.unions.get(node)!.edge));
    return { aig, origins, nodes, copier };
  }

  *sweep(roots: readonly Edge[]): Work<Edge[]> {
    const { aig, images, unions, solver } = this;
    const untied = this.tied.slice(this.ties).map((node) => [2 * node, unions.get(node)!.edge]);
    const cone = new Set([...roots, ...untied.flat()].map((root) => root >> 1).filter((node) => !images.has(node)));
    const enter = (edge: Edge): unknown => images.has(edge >> 1) || cone.add(edge >> 1);
    for (const node of cone)
      (unions.has(node) ? [unions.get(node)!.edge] : [aig.left(node), aig.right(node)]).forEach(enter);
    const sums = wholeSums(aig, cone, roots);
    spend(100 * cone.size);
    for (const node of Int32Array.from(cone).sort()) {
      if (!images.has(node))
        images.set(
          node,
          unions.has(node) ? this.imageOf(unions.get(node)!.edge) : yield* this.swept(node, sums.has(node)),
        );
      if (sliceIsOver()) yield;
    }
    for (const [first, second] of untied.map((pair) => pair.map((edge) => this.imageOf(edge)))) {
      solver.addClause([first, negate(second)]);
      solver.addClause([negate(first), second]);
    }
    this.ties += untied.length;
    return roots.map((root) => this.imageOf(root));
  }

  /** The input that one of the swept graph is the image of. */
  originOf(input: Edge): Edge {
    return this.inputOf.get(input)!;
  }

  /** The literals of the inputs that the solver's last model sets. */
  modelInputs(): Edge[] {
    return this.solver.leavesOfModel().map((literal) => this.inputOf.get(literal & ~1)! ^ (literal & 1));
  }

  private *swept(node: number, isWholeSum: boolean): Work<Edge> {
    const { aig, solver, signatures, merged } = this;
    const own = aig.isInput(node)
      ? solver.aig.input()
      : solver.aig.and(this.imageOf(aig.left(node)), this.imageOf(aig.right(node)));
    if (aig.isInput(node)) this.inputOf.set(own, 2 * node);
    if (merged.has(own >> 1)) return merged.get(own >> 1)! ^ (own & 1);
    const leaders = getOrMake(this.leaders, signatures.hash(2 * node), () => []);
    let image = own;
    for (
      let [index, tries] = [0, 0];
      aig.isAnd(node) && index < leaders.length && tries < parameters.algebra.maxTries;
      index++
    ) {
      spend(15);
      const match = signatures.match(2 * node, leaders[index]);
      if (match === NONE) continue;
      tries++;
      const areEqual = yield* this.areEqual(own, this.imageOf(match));
      if (areEqual) image = this.imageOf(match);
      if (areEqual !== false) break;
    }
    if (image === own) leaders.push(node);
    if (image === own && isWholeSum) image = this.withoutCancelled(own);
    if (image !== own) this.tiesBefore.set(own >> 1, this.ties);
    merged.set(own >> 1, image ^ (own & 1));
    return image;
  }

  /** A decoder sums what an encoder has summed. The data then cancels, which SAT would take long to see. */
  private withoutCancelled(sum: Edge): Edge {
    const { parities, solver } = this;
    const { atoms, sign } = parities.of(sum);
    const under = parities.atomsUnder(sum);
    if (atoms.includes(sum >> 1) || under - atoms.length < Math.max(parameters.algebra.minCancelled, under / 3))
      return sum;
    this.linearMerges++;
    return atoms.reduce((rest, atom) => solver.aig.xor(rest, 2 * atom), sign);
  }

  /** Undefined where the solver does not find out soon. */
  private *areEqual(own: Edge, other: Edge): Work<boolean | undefined> {
    const { solver, parities } = this;
    const [first, second] = [parities.of(own), parities.of(other)];
    if (first.sign === second.sign && symmetricDifference(first.atoms, second.atoms).length === 0) {
      if (first.atoms.length > 3 || first.atoms.length < 2) this.linearMerges++;
      return true;
    }
    for (const query of [
      [own, negate(other)],
      [negate(own), other],
    ]) {
      const differ = query.includes(FALSE) ? false : yield* solver.attempt(parameters.algebra.sweepConflicts, query);
      if (differ) this.signatures.add(this.modelInputs());
      if (differ !== false) return differ && false;
    }
    return true;
  }
}

/** The exclusive ors among `cone` that are roots, or that a gate outside any exclusive or reads. */
function wholeSums(aig: Aig, cone: ReadonlySet<number>, roots: readonly Edge[]): Set<number> {
  const sums = new Set([...cone].filter((node) => exclusiveOrOf(aig, 2 * node)));
  const inner = new Set([...sums].flatMap((node) => [node, aig.left(node) >> 1, aig.right(node) >> 1]));
  const read = [...cone].flatMap((node) => (inner.has(node) ? [] : [aig.left(node), aig.right(node)]));
  return new Set([...roots, ...read].map((edge) => edge >> 1).filter((node) => sums.has(node)));
}
