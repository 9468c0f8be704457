import { getOrMake } from '../../base/maps.js';
import type { Equalities } from '../../ir/aig/gate-lemma.js';
import type { Basis } from '../../transform/bits/reduction.js';
import { Board } from '../exchange/board.js';
import { FIRST_REDUCTION, type NewReduction, type Notice, type Fact } from '../exchange/messages.js';
import type { TermImage } from '../exchange/wire.js';
import { Replica } from './replica.js';

/** What one thread knows of a problem. */
export class Workspace {
  readonly board: Board;
  readonly bound: number;
  /** The memory of the `ClauseLog`. */
  readonly clauses: Int32Array<SharedArrayBuffer>;
  image?: TermImage;
  basis?: Basis;
  /** In the order in which they came. */
  readonly facts: Fact[] = [];
  private readonly factsByNumber = new Map<number, Fact>();
  private readonly reductions = new Map<number, NewReduction>();
  /** With the jobs of this thread that work on each. */
  private readonly replicas = new Map<number, { readonly replica: Replica; readonly jobs: Set<number> }>();

  constructor({ board, bound, clauses }: Extract<Notice, { kind: 'problem' }>) {
    this.board = new Board(board);
    this.bound = bound;
    this.clauses = clauses;
  }

  hear(notice: Exclude<Notice, { kind: 'problem' }>): void {
    switch (notice.kind) {
      case 'terms':
        this.image = notice.image;
        return;
      case 'gates':
        this.basis = notice.basis;
        return;
      case 'reduction':
        this.reductions.set(notice.number, notice);
        return;
      case 'fact':
        this.facts.push(notice.fact);
        this.factsByNumber.set(notice.fact.number, notice.fact);
    }
  }

  reduction(number: number): NewReduction {
    return this.reductions.get(number)!;
  }

  /** The pairs of some facts that are equalities. */
  pairsOf(merges: readonly number[]): Equalities['pairs'][] {
    return merges.map(
      (number) => (this.factsByNumber.get(number) as Extract<Fact, { kind: 'equalities' }>).lemma.pairs,
    );
  }

  /** It is kept until the job has left. */
  replica(number: number, job: number): Replica {
    if (!this.replicas.has(number)) {
      for (const [other, { jobs }] of this.replicas)
        if (jobs.size === 0 && other !== FIRST_REDUCTION) this.replicas.delete(other);
    }
    const { replica, jobs } = getOrMake(this.replicas, number, () => ({
      replica: new Replica(this, this.reduction(number)),
      jobs: new Set<number>(),
    }));
    jobs.add(job);
    return replica;
  }

  leave(job: number): void {
    for (const { jobs } of this.replicas.values()) jobs.delete(job);
  }
}
