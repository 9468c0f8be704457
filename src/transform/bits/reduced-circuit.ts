// Bit-level reductions. Each merges nodes that it proved equal, and leaves those equalities as a lemma.
import { TRUE, type Aig, type Edge } from '../../ir/aig/aig.js';
import { Copier, supportOf } from '../../ir/aig/traverse.js';
import type { Candidates } from '../../solvers/sweep/candidates.js';
import { equalNodes, merging } from '../../solvers/sweep/sweep.js';
import { within, type Work } from '../../base/work.js';
import type { BitLemma } from '../../ir/blast/blasted-system.js';
import { extractCone, type Circuit, type CircuitTrace } from '../../ir/aig/circuit.js';
import { correspondence } from './correspondence.js';

const LATCH_WEIGHT = 10;

/** A circuit with the same runs as the `whole` one that it came from, as far as its targets can tell. */
export class ReducedCircuit {
  /** A rough measure of how hard the circuit is. */
  readonly size: number;
  private readonly toWhole: Copier;
  private fromWhole: ReadonlyMap<Edge, Edge> | undefined;
  private lowering: Copier | undefined;

  private constructor(
    readonly circuit: Circuit,
    private readonly whole: Aig,
    /** For each input and latch, that of the whole circuit. */
    private readonly origins: ReadonlyMap<Edge, Edge>,
    /** What the reductions rest on, on the whole circuit's AIG. */
    readonly lemmas: readonly BitLemma[],
  ) {
    this.size = circuit.aig.size + LATCH_WEIGHT * circuit.latches.length;
    this.toWhole = new Copier(circuit.aig, whole, (leaf) => origins.get(leaf)!);
  }

  /** The cone of influence. */
  static of(whole: Circuit): ReducedCircuit {
    const { circuit, origins } = extractCone(whole);
    return new ReducedCircuit(circuit, whole.aig, origins, []);
  }

  /** The cone of one target. */
  focused(target: number): ReducedCircuit {
    return this.derived({ ...this.circuit, targets: [this.circuit.targets[target]] }, this.lemmas);
  }

  /** Merges constant and duplicate latches. */
  *withoutEqualLatches(): Work<ReducedCircuit> {
    return this.merged(yield* correspondence({ ...this.circuit, constraints: [] }, 'latches'), 1, true);
  }

  /** Merges gates that are equal in any state. */
  *swept(): Work<ReducedCircuit> {
    const { aig, latches, constraints, targets } = this.circuit;
    const roots = [...targets, ...constraints, ...latches.map((latch) => latch.next)];
    return this.merged(yield* equalNodes(aig, roots), 0, true);
  }

  /** Merges signals that induction of the given depth shows to be equal. */
  *withoutEqualSignals(depth: number): Work<ReducedCircuit> {
    return this.merged(yield* correspondence(this.circuit, 'signals', depth), depth, false);
  }

  lifted(edge: Edge): Edge {
    return this.toWhole.copy(edge);
  }

  liftedTrace(trace: CircuitTrace): CircuitTrace {
    return trace.map((ones) => new Set([...ones].map((leaf) => this.origins.get(leaf)!)));
  }

  /** An edge of the whole circuit in this one, unless it depends on something that was removed. */
  lowered(edge: Edge): Edge | undefined {
    const leaves = (this.fromWhole ??= new Map([...this.origins].map(([own, origin]) => [origin, own])));
    if (!supportOf(this.whole, [edge]).every((leaf) => leaves.has(leaf))) return undefined;
    return (this.lowering ??= new Copier(this.whole, this.circuit.aig, (leaf) => leaves.get(leaf)!)).copy(edge);
  }

  private derived(from: Circuit, lemmas: readonly BitLemma[]): ReducedCircuit {
    const { circuit, origins } = extractCone(from);
    const composed = new Map([...origins].map(([own, older]) => [own, this.origins.get(older)!]));
    return new ReducedCircuit(circuit, this.whole, composed, lemmas);
  }

  /** Equalities that rest on the constraints must not rewrite the constraints, or those would bind no more. */
  private merged(classes: Candidates | undefined, depth: number, inConstraints: boolean): ReducedCircuit {
    if (!classes || classes.isEmpty) return this;
    const { aig, inputs, latches, constraints, targets } = this.circuit;
    const changed = new Set<number>();
    const copier = merging(classes, new Copier(aig, aig, (leaf) => leaf), (node) => changed.add(node));
    const conjuncts: Edge[] = [];
    for (const node of classes.nodes) {
      const match = classes.matchOf(node);
      // Constants that follow from those before need no stating. Other equalities that do still shorten the check.
      if (match === 2 * node || (match <= TRUE && !changed.has(node))) continue;
      conjuncts.push(this.whole.equal(this.lifted(2 * node), this.lifted(match)));
    }
    const copy = (edge: Edge): Edge => copier.copy(edge);
    const circuit = {
      aig,
      inputs,
      latches: latches.map((latch) => ({ ...latch, next: copy(latch.next) })),
      constraints: inConstraints ? constraints.map(copy) : constraints,
      targets: targets.map(copy),
    };
    return this.derived(circuit, [...this.lemmas, { conjuncts, depth }]);
  }
}

/** A result that keeps more than this share is not worth checking its lemma. */
const WORTH_KEEPING = 0.97;

type Stage = readonly [reduce: (circuit: ReducedCircuit) => Work<ReducedCircuit>, milliseconds: number];

/** Signal correspondence finds all that sweeping does, so the cheaper kinds get real time only where it is slow. */
const QUICK: readonly Stage[] = [
  [(circuit) => circuit.withoutEqualLatches(), 100],
  [(circuit) => circuit.withoutEqualSignals(1), 600],
];
const PATIENT: readonly Stage[] = [
  [(circuit) => circuit.withoutEqualLatches(), 2000],
  [(circuit) => circuit.swept(), 2000],
  [(circuit) => circuit.withoutEqualSignals(1), Infinity],
];
const DEEP: readonly Stage[] = [2, 4].map((depth) => [(circuit) => circuit.withoutEqualSignals(depth), Infinity]);

/** Applies ever costlier reductions, and keeps `progress` up to date. */
export function* reduceInStages(progress: { latest: ReducedCircuit; isDeep: boolean }): Work<void> {
  /** Whether the last stage finished. */
  function* apply(stages: readonly Stage[]): Work<boolean> {
    let result: ReducedCircuit | undefined;
    for (const [reduce, milliseconds] of stages) {
      result = yield* within(milliseconds, reduce(progress.latest));
      if (result && result.size < WORTH_KEEPING * progress.latest.size) progress.latest = result;
    }
    return result !== undefined;
  }
  if (!(yield* apply(QUICK))) yield* apply(PATIENT);
  progress.isDeep = true;
  yield* apply(DEEP);
}
