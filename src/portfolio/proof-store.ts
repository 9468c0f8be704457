import { getOrMake } from '../base/maps.js';
import type { Edge } from '../ir/aig/aig.js';
import { unpackClauses } from '../ir/aig/gate-lemma.js';
import { NONE } from '../ir/aig/netlist.js';
import type { Lemma, Proof } from '../ir/proof.js';
import type { Term } from '../ir/terms/term.js';
import type { Terms } from '../ir/terms/terms.js';
import { statesByVariable } from '../ir/transition-system.js';
import type { Fact } from './exchange/messages.js';
import type { PreparedGates } from './prepare-gates.js';
import type { Wire } from './exchange/wire.js';

/**
 * Keeps the facts that the jobs have checked, and puts a proof together from them when one is asked for. Only then do
 * lemmas on gates become terms. A lemma that holds from step 1 on says "in step 0, or ...", with one more step of
 * induction, in which that leaves the others as they were checked.
 */
export class ProofStore {
  /** Set once the design is there in that form. */
  wire?: Wire;
  gates?: Pick<PreparedGates, 'blasted' | 'basis'>;
  readonly facts = new Map<number, Fact>();
  private readonly proofs = new Map<Fact, Proof>();
  /** By author. */
  private readonly variables = new Map<number, Map<number, Term>>();
  private groundwork?: Lemma[];

  constructor(
    private readonly terms: Terms,
    private readonly targets: readonly Term[],
  ) {}

  add(fact: Fact): void {
    this.facts.set(fact.number, fact);
  }

  readonly factOf = (number: number): Fact => this.facts.get(number)!;

  /** The lemmas of one fact, without those that it rests on. */
  readonly statementOf = (fact: Fact): Proof => getOrMake(this.proofs, fact, () => this.partOf(fact));

  /** Of the goal of a fact. It stands alone, and proofs that share a lemma share its object. */
  proofOf(number: number): Proof {
    const numbers = new Set([number]);
    for (const each of numbers) for (const premise of this.facts.get(each)!.premises) numbers.add(premise);
    const facts = [...numbers].sort((a, b) => a - b).map((each) => this.facts.get(each)!);
    const parts = facts
      .filter((fact) => fact.number !== number || (fact.kind === 'goal' && fact.depth > 0))
      .map(this.statementOf);
    if (facts.some(({ kind }) => kind === 'equalities')) parts.unshift(this.groundworkPart);
    return {
      lemmas: parts.flatMap(({ lemmas }) => lemmas),
      auxiliary: [...statesByVariable(parts.flatMap(({ auxiliary = [] }) => auxiliary)).values()],
    };
  }

  private get groundworkPart(): Proof {
    const { blasted, basis } = this.gates!;
    const lemmas = (this.groundwork ??= blasted.groundwork().map((lemma) => ({ ...lemma, isPlain: true })));
    return { lemmas, auxiliary: lemmas.length > 0 || basis.start > 0 ? [blasted.first] : [] };
  }

  private partOf(fact: Fact): Proof {
    const { terms } = this;
    switch (fact.kind) {
      case 'words':
        return this.wire!.unpack<Proof>(
          fact.proof,
          getOrMake(this.variables, fact.author, () => new Map()),
        );
      case 'goal':
        return {
          lemmas: [{ invariant: terms.not(this.targets[fact.goal]), depth: fact.depth, isPlain: this.isOnGates(fact) }],
        };
      case 'restated':
        return { lemmas: [] };
      case 'equalities': {
        const { blasted } = this.gates!;
        const { pairs, depth } = fact.lemma;
        const equations = Array.from({ length: pairs.length / 2 }, (_, pair) =>
          terms.eq(blasted.termOf(pairs[2 * pair]), blasted.termOf(pairs[2 * pair + 1])),
        );
        return this.lemmaOf(equations, depth, fact.start);
      }
      case 'clauses': {
        const { blasted, basis } = this.gates!;
        const { size, fanins, origins, depth } = fact.lemma;
        const nodes = [terms.false];
        const termOf = (edge: Edge): Term => (edge & 1 ? terms.not(nodes[edge >> 1]) : nodes[edge >> 1]);
        for (let node = 1; node < size; node++)
          nodes.push(
            origins[node] === NONE
              ? terms.and(termOf(fanins[2 * node]), termOf(fanins[2 * node + 1]))
              : blasted.termOf(origins[node]),
          );
        return this.lemmaOf(
          unpackClauses(fact.lemma).map((clause) => terms.orAll(clause.map(termOf))),
          depth,
          basis.start,
        );
      }
    }
  }

  private isOnGates({ premises }: Fact): boolean {
    return premises.length > 0 && this.factOf(premises.at(-1)!).kind === 'clauses';
  }

  private lemmaOf(conjuncts: readonly Term[], depth: number, start: number): Proof {
    const { terms } = this;
    const excused = start > 0 ? this.gates!.blasted.first.variable : terms.false;
    const invariant = terms.andAll(conjuncts.map((conjunct) => terms.or(excused, conjunct)));
    return {
      lemmas: invariant === terms.true ? [] : [{ invariant, depth: depth > 0 ? depth + start : 0, isPlain: true }],
    };
  }
}
