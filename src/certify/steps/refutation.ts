// Follows what the solver did to refute an obligation, backwards from the contradiction. Only the merges that it rests
// on get steps.
import { getOrMake } from '../../base/maps.js';
import type { Work } from '../../base/work.js';
import { FALSE, TRUE, type Edge } from '../../ir/aig/aig.js';
import { coneOf } from '../../ir/aig/traverse.js';
import { smtAnd } from '../../ir/terms/smt-lib.js';
import type { Term } from '../../ir/terms/term.js';
import type { Refutation } from '../../solvers/equivalence/equivalence-solver.js';
import type { United } from '../../solvers/equivalence/gate-sweeper.js';
import type { Graph } from '../../solvers/equivalence/graph.js';
import type { PlainBlaster } from '../../solvers/equivalence/plain-blaster.js';
import type { Bound, Identity, Reason } from '../../solvers/equivalence/reasons.js';
import { BitSteps } from './bits.js';
import type { Fact, Facts, Premises } from './facts.js';
import { copyFacts, GateSteps, imagesOf, Layer, type Tie } from './gates.js';
import { isOfWord, showIdentity, type WindowGates } from './identities.js';
import { ParitySteps } from './parities.js';
import type { Statement } from './statement.js';
import { WordSteps } from './words.js';

type CopyFact = (edge: Edge) => Fact | undefined;

export class RefutationSteps {
  private readonly gates: GateSteps;
  private readonly bits: BitSteps;
  private readonly parities: ParitySteps;
  private readonly words: WordSteps;
  /** The graph after elimination, and that after sweeping. */
  private readonly solved: Layer;
  private readonly swept: Layer;
  /** That an edge equals its image in each of those. */
  private readonly isSolved: CopyFact;
  private readonly isSwept: CopyFact;
  private readonly solutionFacts = new Map<number, Fact | undefined>();
  private readonly mergeFacts = new Map<number, Fact | undefined>();
  private readonly unionFacts = new Map<number, Fact | undefined>();
  private readonly reasonFacts = new Map<Reason, Fact>();
  private readonly ties: Tie[] = [];

  constructor(
    facts: Facts,
    private readonly statement: Statement,
    private readonly blaster: PlainBlaster,
    private readonly graph: Graph,
  ) {
    const { sweeper, solutions, bitsOf } = graph;
    const gates = (this.gates = new GateSteps(facts, blaster.aig));
    this.bits = new BitSteps(statement, gates, blaster);
    this.parities = new ParitySteps(gates);
    const solved = (this.solved = new Layer(gates, sweeper.aig, (input) => graph.origins.get(input)!));
    this.swept = new Layer(gates, sweeper.solver.aig, (input) => solved.at(sweeper.originOf(input)));
    this.isSolved = copyFacts({
      from: new Layer(gates, blaster.aig),
      to: solved,
      imageOf: imagesOf(graph.copier),
      exception: (node) => solutions.get(node) && [this.solution(node), this.isSolved(solutions.get(node)!.value)],
    });
    const tied = new Set(sweeper.tied);
    this.isSwept = copyFacts({
      from: solved,
      to: this.swept,
      imageOf: (edge) => sweeper.imageOf(edge),
      exception: (node) => (tied.has(node) ? undefined : this.byUnion(node, this.isSwept)),
      merge: (gate, image) => this.merge(gate, image),
    });
    this.words = new WordSteps(statement, {
      layer: solved,
      monomials: graph.arithmetic.monomials,
      bitsOf,
      isBits: (term) => this.isBits(term),
    });
  }

  conclusion({ conditions, united }: Refutation): Fact {
    const { gates, graph, swept } = this;
    const roots = conditions.map((condition) => graph.bitsOf(condition)[0]);
    const truths = conditions.flatMap((condition) => [...this.bits.truthOf(condition), ...this.isBits(condition)]);
    const show = (premises: () => Premises | Work<Premises>): Fact => gates.facts.show('false', 'bits', premises);
    if (roots.includes(FALSE)) return show(() => truths);
    if (united) return show(() => [...truths, ...roots.map(this.unitedFacts(united))]);
    const images = roots.map((root) => swept.at(graph.sweeper.imageOf(root)));
    const areContrary = gates.facts.show(`(not ${smtAnd(images.map(gates.nameOf))})`, 'bits', () =>
      gates.support(images, (_, copies) => copies, this.firstTies(Infinity)),
    );
    return show(() => [...truths, ...roots.map(this.isSwept), areContrary]);
  }

  /** That a term is made of its bits after elimination. */
  private isBits(term: Term): Premises {
    return [this.bits.of(term), ...this.blaster.bits(term).map(this.isSolved)];
  }

  /** That an input equals what elimination has put for it. */
  private solution(input: number): Fact | undefined {
    const { gates, graph, blaster } = this;
    const { solutions } = graph;
    const { value, guard, sum, free, condition, equation, gates: junctions } = solutions.get(input)!;
    const premises = (): Premises => {
      const earlier = new Set([...solutions.keys()].slice(0, [...solutions.keys()].indexOf(input)));
      const solvedBefore = (node: number): { value: Edge; fact: Fact | undefined } | undefined =>
        earlier.has(node) ? { value: solutions.get(node)!.value, fact: this.solution(node) } : undefined;
      const agrees = gates.aig.equal(2 * input, sum);
      const borders = [guard, sum, free ?? TRUE, 2 * input].map((edge) => edge >> 1);
      return [
        ...this.bits.truthOf(graph.solved.find((each) => blaster.bit(each) === condition)!),
        ...[...junctions, ...coneOf(gates.aig, [value, agrees], (node) => borders.includes(node))].map(
          gates.definition,
        ),
        this.parities.showEqual(equation, agrees, solvedBefore),
        free === undefined ? undefined : gates.define(free, () => gates.nameOf(2 * input)),
      ];
    };
    return getOrMake(this.solutionFacts, input, () => gates.showEqual(2 * input, value, premises));
  }

  /** That a gate of the swept graph equals the edge that it was merged with. */
  private merge(gate: number, image: Edge): Fact | undefined {
    const [first, second] = [2 * gate, image].map(this.swept.at);
    if (first === second) return undefined;
    return getOrMake(
      this.mergeFacts,
      gate,
      () =>
        this.parities.showEqual(first, second) ??
        this.gates.showEqualBySearch(first, second, this.firstTies(this.graph.sweeper.tiesBefore.get(gate)!)),
    );
  }

  private firstTies(count: number): Tie[] {
    const { sweeper } = this.graph;
    for (const node of sweeper.tied.slice(this.ties.length, count)) {
      const edges = [2 * node, sweeper.unions.get(node)!.edge];
      const [first, second] = edges.map((edge) => this.swept.at(sweeper.imageOf(edge)));
      this.ties.push({ edges: [first, second], premises: () => [this.union(node), ...edges.map(this.isSwept)] });
    }
    return this.ties.slice(0, count);
  }

  /** For a node whose image is that of the edge which it was united with. */
  private byUnion(node: number, isCopied: CopyFact): Premises | undefined {
    const union = this.graph.sweeper.unions.get(node);
    return union && [this.union(node), isCopied(union.edge)];
  }

  private unitedFacts({ aig, origins, copier, nodes }: United): CopyFact {
    const { solved } = this;
    const isUnited: CopyFact = copyFacts({
      from: solved,
      to: new Layer(this.gates, aig, (input) => solved.at(origins.get(input)!)),
      imageOf: imagesOf(copier),
      exception: (node) => (nodes.has(node) ? this.byUnion(node, isUnited) : undefined),
    });
    return isUnited;
  }

  private union(node: number): Fact | undefined {
    const { solved } = this;
    const { edge, through, reason } = this.graph.sweeper.unions.get(node)!;
    const show = (): Fact => (reason.kind === 'bound' ? this.bound(reason) : this.identity(reason));
    return getOrMake(this.unionFacts, node, () =>
      this.gates.showEqual(solved.at(2 * node), solved.at(edge), () => [
        getOrMake(this.reasonFacts, reason, show),
        ...through.map((each) => this.union(each)),
      ]),
    );
  }

  private bound({ form, width }: Bound): Fact {
    const { gates, solved } = this;
    const zeros = this.graph.bitsOf(form.term).slice(width);
    return gates.facts.show(smtAnd(zeros.map((bit) => `(not ${gates.nameOf(solved.at(bit))})`)), 'bits', () => [
      ...this.words.bound(form),
      ...this.isBits(form.term),
    ]);
  }

  private identity(identity: Identity): Fact {
    const { gates, solved } = this;
    const { sides, width, rewriting } = identity;
    const [first, second] = sides.map(({ bits }) => bits.slice(0, width).map((bit) => gates.nameOf(solved.at(bit))));
    return gates.facts.show(smtAnd(first.map((bit, position) => `(= ${bit} ${second[position]})`)), 'bits', () => [
      ...showIdentity(this.statement, this.words, identity, rewriting && this.windowGates(rewriting)),
      ...sides.filter(isOfWord).flatMap(({ form }) => this.isBits(form!.term)),
    ]);
  }

  private windowGates({ window, log }: NonNullable<Identity['rewriting']>): WindowGates {
    const { aig, origins, cuts, border, lower, upper } = window;
    const { solved, swept } = this;
    const layer = new Layer(this.gates, aig, (input) =>
      cuts.has(input) ? swept.at(cuts.get(input)!) : solved.at(origins.get(input)!),
    );
    const isLower = copyFacts({ from: swept, to: layer, imageOf: imagesOf(lower) });
    const isCopied = copyFacts({
      from: solved,
      to: layer,
      imageOf: imagesOf(upper),
      exception: (node) =>
        border.has(node) ? [this.isSwept(2 * node), isLower(this.graph.sweeper.imageOf(2 * node))] : undefined,
    });
    return { layer, log, copyOf: imagesOf(upper), isCopied };
  }
}
