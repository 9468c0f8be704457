// Craig interpolants from resolution refutations, by McMillan's rules. A formula comes in numbered parts on one AIG.
// Each part has its own variables for gates, so parts share inputs alone, and interpolants are edges over those.
import { FALSE, negateIf, TRUE, type Aig, type Edge } from '../../ir/aig/aig.js';
import { CnfCover } from '../cnf/cnf-cover.js';
import { CnfEncoder } from '../cnf/cnf-encoder.js';
import { ResolutionProof } from '../sat/proof.js';
import { SatSolver, type Lit, type Var } from '../sat/solver.js';
import { sliceIsOver, type Work } from '../../base/work.js';

/**
 * An edge over the inputs common to both sides that `a` implies and `b` contradicts; undefined if they can both hold.
 */
export function* interpolate(aig: Aig, a: readonly Edge[], b: readonly Edge[]): Work<Edge | undefined> {
  const interpolator = new Interpolator(aig);
  yield* interpolator.add(
    0,
    a.map((edge) => [edge]),
  );
  yield* interpolator.add(
    1,
    b.map((edge) => [edge]),
  );
  return (yield* interpolator.decide()) ? undefined : yield* interpolator.interpolant(0);
}

export class Interpolator {
  private readonly proof = new ResolutionProof();
  private readonly sat = new SatSolver(this.proof);
  private readonly cover: CnfCover;
  private readonly encoders: CnfEncoder[] = [];
  private readonly inputVariables = new Map<number, Var>();
  /** By variable: its node, and the last part in which it occurs. */
  private readonly nodes: number[] = [];
  private readonly lastParts: number[] = [];
  /** The partial interpolants of the latest cut, by proof step. Later queries use many of the same steps. */
  private partial = { cut: -1, edges: new Map<number, Edge>() };

  constructor(private readonly aig: Aig) {
    this.cover = new CnfCover(aig);
  }

  *add(part: number, clauses: readonly (readonly Edge[])[]): Work<void> {
    const encoder = yield* this.encoded(part, clauses.flat());
    for (const clause of clauses)
      this.addClause(
        part,
        clause.map((edge) => encoder.literal(edge)),
      );
    if (part > 0) this.partial.edges.clear();
  }

  /** `assumed` belongs to part 0 for this query alone. It may share with later parts only inputs that part 0 has. */
  *decide(assumed: Edge = TRUE): Work<boolean> {
    const encoder = yield* this.encoded(0, [assumed]);
    // A variable of its own, so that resolving it away leaves the interpolant as it is.
    const active = 2 * this.newVariable(0, 0);
    this.addClause(0, [active ^ 1, encoder.literal(assumed)]);
    return yield* this.sat.decide([active]);
  }

  /** After a refutation: what parts 0 to `cut` imply and the others contradict. Those of all cuts form a sequence. */
  *interpolant(cut: number): Work<Edge> {
    const { aig, proof, nodes, lastParts } = this;
    if (this.partial.cut !== cut) this.partial = { cut, edges: new Map() };
    const { edges } = this.partial;
    for (const step of proof.neededSteps()) {
      if (edges.has(step)) continue;
      if (step % 64 === 0 && sliceIsOver()) yield;
      const part = proof.partitionOf(step);
      const body = proof.body(step);
      let edge = part < 0 ? edges.get(body[0])! : part > cut ? TRUE : FALSE;
      if (part < 0) {
        for (let at = 1; at < body.length; at += 2) {
          const other = edges.get(body[at + 1])!;
          edge = lastParts[body[at] >> 1] > cut ? aig.and(edge, other) : aig.or(edge, other);
        }
      } else if (part <= cut) {
        for (const lit of body) {
          if (lastParts[lit >> 1] > cut) edge = aig.or(edge, negateIf(2 * nodes[lit >> 1], (lit & 1) === 1));
        }
      }
      edges.set(step, edge);
    }
    return edges.get(proof.conclusion)!;
  }

  private *encoded(part: number, edges: readonly Edge[]): Work<CnfEncoder> {
    this.encoders[part] ??= new CnfEncoder(this.cover, {
      newVariable: (node) => this.newVariable(node, part),
      addClause: (lits) => this.addClause(part, lits),
    });
    yield* this.encoders[part].encode(edges);
    return this.encoders[part];
  }

  private newVariable(node: number, part: number): Var {
    const variable = this.inputVariables.get(node) ?? this.sat.newVariable();
    if (this.aig.isInput(node)) this.inputVariables.set(node, variable);
    this.nodes[variable] = node;
    this.lastParts[variable] = Math.max(part, this.lastParts[variable] ?? 0);
    return variable;
  }

  private addClause(part: number, lits: readonly Lit[]): void {
    this.proof.partition = part;
    this.sat.addClause(lits);
  }
}
