import { appendTo } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { SparseInts } from '../../base/sparse.js';
import { spend } from '../../base/work.js';
import { Aig, TRUE, type Edge } from '../../ir/aig/aig.js';
import { unpackClauses, type Clauses, type Equalities } from '../../ir/aig/gate-lemma.js';
import { initialValue, isLatch, NONE, type Clause, type Machine } from '../../ir/aig/netlist.js';
import { coneOf, Copier } from '../../ir/aig/traverse.js';
import type { NodeSubstitution } from '../../ir/aig/unroller.js';
import { CnfCover } from '../../solvers/cnf/cnf-cover.js';
import { projection, substitutionFor, type Basis, type Reduction } from '../../transform/bits/reduction.js';
import { clausesStatedBy, type Fact, type NewReduction } from '../exchange/messages.js';

/** A proved clause, on the gates of a replica. */
export interface LocalFact {
  readonly clause: Clause;
  /** The latches that it reads. */
  readonly latches: readonly Edge[];
  readonly number: number;
  readonly lemma: Clauses;
  /** The same clause on the lemma's gates. */
  readonly stated: Clause;
}

interface Knowledge {
  readonly basis?: Basis;
  readonly facts: readonly Fact[];
  pairsOf(merges: readonly number[]): Equalities['pairs'][];
}

class OutsideTheCone extends Error {}
const OUTSIDE = new OutsideTheCone();

/** A thread's own copy of a reduction, which its jobs share, with its encoding and the facts that bear on it. */
export class Replica {
  readonly machine: Machine;
  readonly cover: CnfCover;
  readonly substitution: NodeSubstitution;
  readonly definitions: NodeSubstitution;
  readonly merges: readonly number[];
  readonly targets: ReadonlyMap<number, Edge>;
  readonly constraints: ReadonlyMap<number, Edge>;
  private readonly origins: Reduction['origins'];
  private readonly lower: (edge: Edge) => Edge;
  /** Each fact is listed under the last latch that it reads. */
  private readonly factsByLatch = new Map<Edge, LocalFact[]>();
  private readonly units = new Set<Edge>();
  private factsRead = 0;

  constructor(
    private readonly workspace: Knowledge,
    { reduction, merges }: NewReduction,
  ) {
    const basis = workspace.basis!;
    const { netlist, goals, constraints, origins } = reduction;
    const aig = Aig.copyOf(netlist);
    this.machine = { aig, nexts: netlist.nexts, initials: netlist.initials };
    this.cover = new CnfCover(aig);
    this.merges = merges;
    this.origins = origins;
    this.substitution = substitutionFor(basis, workspace.pairsOf(merges));
    this.definitions = substitutionFor(basis, []);
    this.targets = new Map(goals.map((goal, index) => [goal, netlist.targets[index]]));
    this.constraints = new Map(constraints.map((position, index) => [position, netlist.constraints[index]]));
    const leaves = new SparseInts();
    for (let node = 1; node < netlist.size; node++) if (aig.isInput(node)) leaves.set(origins[node] >> 1, 2 * node);
    this.lower = projection(basis, this.substitution, {
      aig,
      leafOf(leaf): Edge {
        if (leaves.get(leaf >> 1) === 0) throw OUTSIDE;
        return leaves.get(leaf >> 1);
      },
      startsAs: (literal) => initialValue(netlist, literal),
    });
  }

  /** The edge of the whole circuit that equals a node, or `NONE`. */
  readonly originOf = (node: number): Edge => (node < this.origins.length ? this.origins[node] : NONE);

  /** The facts that read no latches but those among `leaves`. */
  factsOn(leaves: readonly Edge[]): LocalFact[] {
    const { facts } = this.workspace;
    for (; this.factsRead < facts.length; this.factsRead++) this.file(facts[this.factsRead]);
    const known = new Set(leaves);
    spend(100 * leaves.length);
    return leaves.flatMap((leaf) => {
      const listed = this.factsByLatch.get(leaf) ?? [];
      spend(100 * listed.length);
      return listed.filter(({ latches }) => latches.every((latch) => known.has(latch)));
    });
  }

  private file(fact: Fact): void {
    const { aig } = this.machine;
    const lemma = clausesStatedBy(fact, this.workspace.basis!.netlist);
    if (!lemma) return;
    const copier = new Copier(lemma, aig, (leaf) => this.lower(lemma.origins[leaf >> 1]));
    for (const stated of unpackClauses(lemma)) {
      spend(1500);
      try {
        const clause = stated.map((literal) => copier.copy(literal));
        let size = 0;
        const cone = coneOf(aig, clause, () => ++size > parameters.facts.maxGates + clause.length);
        if (size > cone.length || clause.includes(TRUE) || (clause.length === 1 && this.units.has(clause[0]))) continue;
        if (clause.length === 1) this.units.add(clause[0]);
        const latches = cone.filter((node) => isLatch(this.machine, node)).map((node) => 2 * node);
        if (latches.length > 0)
          appendTo(this.factsByLatch, Math.max(...latches), { clause, latches, number: fact.number, lemma, stated });
      } catch (error) {
        if (error !== OUTSIDE) throw error;
      }
    }
  }
}
