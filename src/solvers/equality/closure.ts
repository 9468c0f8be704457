// Checks a model of the skeleton by congruence closure, on just the terms that justify it. Each violation gives small
// lemmas, with an atom for each pair of operands on the way: one lemma for the whole would hold for one path through
// the multiplexers only, and there are exponentially many.
import { appendTo } from '../../base/maps.js';
import { spend } from '../../base/work.js';
import { negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { Kind, Nodes, type Node } from './nodes.js';
import { join, leaderOf, linksBetween, type Derivation, type Reason } from './proof-forest.js';
import type { Skeleton } from './skeleton.js';
import { isWiring, Wiring, type Layout } from './wiring.js';

export class Closure {
  private relevant: Node[] = [];
  private readonly nodes: Nodes;
  private readonly wiring: Wiring;
  private round = 0;
  private lemmas: Edge[][] = [];
  private readonly explained = new Set<Edge>();
  private readonly unexplained: [Node, Node][] = [];
  private clashes: [Node, Node][] = [];

  constructor(
    private readonly terms: Terms,
    private readonly skeleton: Skeleton,
    private readonly isTrue: (edge: Edge) => boolean,
  ) {
    this.nodes = new Nodes(skeleton);
    this.wiring = new Wiring(skeleton, isTrue);
  }

  /** Valid clauses of which the model breaks at least one; none where it is consistent. */
  violations(roots: Iterable<Term>): Edge[][] {
    const relevant = this.justify(roots);
    [this.lemmas, this.clashes] = [[], []];
    this.explained.clear();
    const applications: Node[] = [];
    for (const node of relevant) {
      const operands = node.operands!;
      if (node.isWide && node.definition) this.join(node, node.definition, TRUE);
      if (node.kind === Kind.Application && (node.isWide || !node.definition)) applications.push(node);
      else if (node.kind === Kind.Equation && this.holds(node)) this.join(operands[0], operands[1], node.bits[0]);
      else if (node.kind === Kind.Choice && node.isWide) {
        const [condition] = operands[0].bits;
        if (this.isTrue(condition)) this.join(node, operands[1], condition);
        else this.join(node, operands[2], negate(condition));
      }
    }
    applications.sort((left, right) => left.term.id - right.term.id);
    // Comparing layouts costs more and gives narrower lemmas, so it waits until congruence alone finds nothing.
    do this.close(applications);
    while (this.lemmas.length === 0 && this.matchWiring(applications));
    return this.lemmas;
  }

  private close(applications: readonly Node[]): void {
    let disagreements;
    do {
      spend(200 * (applications.length + this.relevant.length));
      disagreements = this.matchApplications(applications);
    } while (!disagreements);
    for (const [left, right] of this.clashes) this.explain(left, right);
    for (const [left, right, derivation] of disagreements) this.addDerivation(left, right, derivation);
    for (const { kind, operands, bits } of this.relevant) {
      if (kind === Kind.Equation && leaderOf(operands![0]) === leaderOf(operands![1]) && !this.isTrue(bits[0]))
        this.explain(operands![0], operands![1]);
    }
    for (let pair; (pair = this.unexplained.pop());) this.addTransitivity(...pair);
  }

  /** Starts a round with the nodes on which the values of `roots` rest. */
  justify(roots: Iterable<Term>): Node[] {
    const { nodes } = this;
    this.round++;
    const relevant: Node[] = (this.relevant = []);
    for (const root of roots) this.include(nodes.of(root));
    for (let index = 0; index < relevant.length; index++) {
      const node = relevant[index];
      const operands = node.operands!;
      if (node.definition) this.include(node.definition);
      if (node.definition && !node.isWide) continue;
      if (node.kind === Kind.Choice) {
        this.include(operands[0]);
        this.include(operands[this.holds(operands[0]) ? 1 : 2]);
      } else if ((node.kind === Kind.And || node.kind === Kind.Or) && this.holds(node) === (node.kind === Kind.Or)) {
        const wanted = node.kind === Kind.Or;
        const isSecond =
          this.holds(operands[0]) !== wanted ||
          (operands[1].round === this.round && this.holds(operands[1]) === wanted);
        this.include(operands[isSecond ? 1 : 0]);
      } else for (const operand of operands) this.include(operand);
    }
    return relevant;
  }

  private include(node: Node): Node {
    if (node.round === this.round) return node;
    node.enter(this.round);
    this.nodes.expanded(node);
    this.relevant.push(node);
    return node;
  }

  private holds(node: Node): boolean {
    if (!node.operands) this.nodes.expanded(node);
    return this.isTrue(node.bits[0]);
  }

  /** The number of a wide node's class, or the value of a narrow one. */
  private keyOf(node: Node): number {
    if (node.isWide) return leaderOf(node).term.id;
    let value = 0;
    for (const bit of node.bits) value = 2 * value + (this.isTrue(bit) ? 1 : 0);
    return value;
  }

  private join(left: Node, right: Node, reason: Reason): void {
    const clash = join(left, right, reason);
    if (clash) this.clashes.push(clash);
  }

  /** One pass. Where it joins no classes, gives the narrow results that should agree, and do not. */
  private matchApplications(applications: readonly Node[]): [Node, Node, Derivation][] | undefined {
    const firsts = new Map<number, Node>();
    const disagreements: [Node, Node, Derivation][] = [];
    let isStable = true;
    for (const node of applications) {
      // In a class with two constants, evaluation could go on for ever.
      if (this.clashes.length > 0) return [];
      const operands = node.operands!;
      let twin = this.evaluated(node);
      let partners: readonly Node[] | undefined = twin && operands.map((operand) => leaderOf(operand).constant!);
      if (!twin) {
        let hash = this.hashOf(node);
        while ((twin = firsts.get(hash)) && !(partners = this.partnersIn(twin, node))) hash++;
        if (!twin) firsts.set(hash, node);
      }
      if (!twin || this.keyOf(node) === this.keyOf(twin)) continue;
      const pairs: Node[] = [];
      operands.forEach((operand, index) => pairs.push(operand, partners![index]));
      if (node.isWide) this.join(node, twin, { pairs });
      else disagreements.push([node, twin, { pairs }]);
      isStable &&= !node.isWide;
    }
    return isStable ? disagreements : undefined;
  }

  private hashOf({ symbol, operands, commutes }: Node): number {
    let hash = 0;
    for (const operand of operands!)
      hash = (commutes ? hash : Math.imul(hash, 31)) + Math.imul(this.keyOf(operand) + 1, 0x9e3779b1);
    return (hash + Math.imul(symbol, 0x85ebca6b)) & 0x3fffffff;
  }

  /** The operands of `other` in the order in which they equal those of `node`, where the two are congruent. */
  private partnersIn(other: Node, node: Node): readonly Node[] | undefined {
    const match = (partners: readonly Node[]): readonly Node[] | undefined =>
      partners.every((partner, index) => this.keyOf(partner) === this.keyOf(node.operands![index]))
        ? partners
        : undefined;
    if (other.symbol !== node.symbol) return undefined;
    return match(other.operands!) ?? (node.commutes ? match(other.operands!.toReversed()) : undefined);
  }

  /** The result of a function whose operands all equal constants. */
  private evaluated({ term, operands }: Node): Node | undefined {
    for (const operand of operands!) if (!leaderOf(operand).constant) return undefined;
    const result = this.terms.rebuild(
      term,
      operands!.map((operand) => leaderOf(operand).constant!.term),
    );
    return isConstant(result) ? this.include(this.nodes.of(result)) : undefined;
  }

  /** False where it joins no classes. */
  private matchWiring(applications: readonly Node[]): boolean {
    const { wiring } = this;
    const firsts = new Map<string, Layout>();
    const sliced = new Map<Node, Node[]>();
    for (const { term, isWide, operands } of applications) {
      const [word] = operands!;
      if (!isWide && term.operator === 'extract') appendTo(sliced, leaderOf(word), word);
    }
    let hasJoined = false;
    const joinTo = (node: Node, other: Node, derive: () => Derivation): void => {
      if (leaderOf(node) === leaderOf(other)) return;
      this.join(node, other, derive());
      hasJoined = true;
    };
    for (const node of applications) {
      const layout = node.isWide && isWiring(node.term) ? wiring.layoutOf(node) : undefined;
      if (!layout) continue;
      const key = wiring.keyOf(layout);
      const first = firsts.get(key);
      if (first) joinTo(node, first.node, () => wiring.derivation(layout, first));
      else firsts.set(key, layout);
      const simpler = wiring.simplified(layout, (word) => sliced.get(leaderOf(word)) ?? []);
      if (!simpler) continue;
      // Only a constant that the model speaks of, or every value would be tried in turn.
      const { equal } = simpler;
      const other = typeof equal === 'bigint' ? this.nodes.of(this.terms.constant(node.term.width, equal)) : equal;
      if (other.round === this.round) joinTo(node, other, () => simpler);
    }
    return hasJoined;
  }

  /** The atom for two nodes of one class, whose lemmas will follow. */
  private explain(left: Node, right: Node): Edge {
    const equation = this.skeleton.equation(left.term, right.term);
    const isTold = equation > TRUE && this.explained.has(equation);
    if (left.isWide && left !== right && !isTold) this.unexplained.push([left, right]);
    this.explained.add(equation);
    return equation;
  }

  private addTransitivity(left: Node, right: Node): void {
    const premises = linksBetween(left, right).map((node) =>
      typeof node.reason === 'number' ? node.reason : this.addDerivation(node, node.link!, node.reason),
    );
    this.addLemma(premises, this.skeleton.equation(left.term, right.term));
  }

  private addDerivation(left: Node, right: Node, { pairs, conditions = [] }: Derivation): Edge {
    const premises = [...conditions];
    for (let index = 0; index < pairs.length; index += 2) premises.push(this.explain(pairs[index], pairs[index + 1]));
    return this.addLemma(premises, this.skeleton.equation(left.term, right.term));
  }

  private addLemma(premises: readonly Edge[], conclusion: Edge): Edge {
    if (!premises.includes(conclusion) && !this.isTrue(conclusion))
      this.lemmas.push([conclusion, ...premises.map(negate)]);
    return conclusion;
  }
}
