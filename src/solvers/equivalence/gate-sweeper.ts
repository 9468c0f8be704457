// SAT sweeping on demand (Kuehlmann; Mishchenko's FRAIGs). Nodes are copied from the leaves up, and each is merged with
// an earlier one as soon as the two are proved equal, so every proof can build on the merges under it.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { Aig, FALSE, negate, type Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import { symmetricDifference } from '../../ir/blast/parities.js';
import { ParityForms } from '../algebra/parities.js';
import { GateSignatures } from '../algebra/signatures.js';
import { ConeSolver } from '../cone/cone-solver.js';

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
  /** Nodes that the caller has proved equal to an older edge. */
  private readonly known = new Map<number, Edge>();
  /** Pairs of those that wait for their clauses. */
  private readonly untied: (readonly [Edge, Edge])[] = [];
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
  unite(first: Edge, second: Edge): void {
    const resolved = (edge: Edge): Edge =>
      this.known.has(edge >> 1) ? resolved(this.known.get(edge >> 1)! ^ (edge & 1)) : edge;
    const [older, younger] = [resolved(first), resolved(second)].sort((a, b) => a - b);
    if (older === younger) return;
    this.known.set(younger >> 1, older ^ (younger & 1));
    if (this.images.has(younger >> 1)) this.untied.push([older, younger]);
  }

  *sweep(roots: readonly Edge[]): Work<Edge[]> {
    const { aig, images, known, solver, untied } = this;
    const cone = new Set([...roots, ...untied.flat()].map((root) => root >> 1).filter((node) => !images.has(node)));
    const enter = (edge: Edge): unknown => images.has(edge >> 1) || cone.add(edge >> 1);
    for (const node of cone) (known.has(node) ? [known.get(node)!] : [aig.left(node), aig.right(node)]).forEach(enter);
    spend(100 * cone.size);
    for (const node of Int32Array.from(cone).sort()) {
      if (!images.has(node))
        images.set(node, known.has(node) ? this.imageOf(known.get(node)!) : yield* this.swept(node));
      if (sliceIsOver()) yield;
    }
    for (const [first, second] of untied.splice(0).map((pair) => pair.map((edge) => this.imageOf(edge)))) {
      solver.addClause([first, negate(second)]);
      solver.addClause([negate(first), second]);
    }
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

  private *swept(node: number): Work<Edge> {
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
    merged.set(own >> 1, image ^ (own & 1));
    return image;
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
