import type { Work } from '../../base/work.js';
import type { Aig, Edge } from '../../ir/aig/aig.js';
import { Evaluator } from '../../ir/aig/evaluator.js';
import type { Answer } from '../sat/answer.js';
import type { Lit, Var } from '../sat/literal.js';
import { CnfCover } from './cnf-cover.js';
import { CnfEncoder } from './cnf-encoder.js';
import { Definitions, Shape } from './definitions.js';

/** Satisfiability of the edges of an AIG, which may go on growing between queries. */
export interface EdgeSolver {
  readonly aig: Aig;
  readonly conflicts: number;
  assert(edge: Edge): void;
  addClause(edges: readonly Edge[]): void;
  /** Whether all that was added, the assumptions and, for this query alone, `extraClause` can hold together. */
  decide(assumptions: readonly Edge[], extraClause?: readonly Edge[]): Work<boolean>;
  /** The value of any edge in the last model. Inputs that the query did not involve are false. */
  value(edge: Edge): boolean;
  /** Assumptions that suffice for the last refutation, in the order in which they were given. */
  core(): Edge[];
}

/** What the solvers share that write gates as clauses: the encoding, and the reading of answers. */
export abstract class ClausalSolver implements EdgeSolver {
  readonly definitions = new Definitions();
  readonly encoder: CnfEncoder;
  protected assumptions: readonly Edge[] = [];
  private readonly evaluator: Evaluator;

  /** A `cover` lets several solvers on one AIG share the work of choosing an encoding. */
  constructor(
    readonly aig: Aig,
    private readonly kernel: Kernel,
    cover = new CnfCover(aig),
  ) {
    this.encoder = new CnfEncoder(cover, {
      newVariable: (node, shape, fanins) => {
        const variable = kernel.newVariable();
        this.definitions.define(variable, node, shape, fanins);
        // Decisions that all follow one simulation of the gates cannot conflict with each other.
        if (shape !== Shape.Leaf && isPreferredHigh(kernel, shape, fanins)) kernel.prefer(2 * variable);
        return variable;
      },
      addClause: (lits) => kernel.addClause(lits),
    });
    this.evaluator = new Evaluator(aig, (node) => this.assigned(2 * node));
  }

  abstract addClause(edges: readonly Edge[]): void;

  /** As `decide`, but undefined once the query has met so many conflicts. */
  abstract attempt(
    conflicts: number,
    assumptions: readonly Edge[],
    extraClause?: readonly Edge[],
  ): Work<boolean | undefined>;

  get conflicts(): number {
    return this.kernel.conflicts;
  }

  assert(edge: Edge): void {
    this.addClause([edge]);
  }

  decide(assumptions: readonly Edge[], extraClause?: readonly Edge[]): Work<boolean> {
    return this.attempt(Infinity, assumptions, extraClause) as Work<boolean>;
  }

  value(edge: Edge): boolean {
    return this.assigned(edge) ?? this.evaluator.value(edge);
  }

  /** The value that the last model gave the edge's own variable, if it has one and the query involved it. */
  assigned(edge: Edge): boolean | undefined {
    const lit = this.encoder.literal(edge);
    const { answer } = this.kernel;
    return lit >= 0 && answer.isInModel(lit >> 1) ? answer.value(lit) : undefined;
  }

  core(): Edge[] {
    return this.assumptions.filter((edge) => this.isInCore(edge));
  }

  /** Whether an assumption of the last query is in its core. */
  isInCore(edge: Edge): boolean {
    return this.kernel.answer.isInCore(this.encoder.literal(edge));
  }

  protected literals(edges: readonly Edge[]): Lit[] {
    return edges.map((edge) => this.encoder.literal(edge));
  }

  protected noteModel(): void {
    this.evaluator.forget();
  }
}

interface Kernel {
  readonly conflicts: number;
  readonly answer: Answer;
  newVariable(): Var;
  addClause(lits: readonly Lit[]): void;
  prefer(lit: Lit): void;
  prefers(lit: Lit): boolean;
}

function isPreferredHigh(kernel: Kernel, shape: number, fanins: readonly Lit[]): boolean {
  if (shape === Shape.Conjunction) return fanins.every((fanin) => kernel.prefers(fanin));
  let row = 0;
  for (let index = 0; index < fanins.length; index++) if (kernel.prefers(fanins[index])) row |= 1 << index;
  return ((shape >> row) & 1) === 1;
}
