// An SMT solver cannot see that gates multiply, nor that two networks of exclusive ors are alike. So an obligation that
// needs algebra is put to the solver that has it, and what that solver does is written down in small steps. The steps
// are no more trusted than the solver: each is a query of the certificate.
import { parameters } from '../../base/parameters.js';
import { effortSpent, runSlice, sliceIsOver, type Work } from '../../base/work.js';
import type { Term } from '../../ir/terms/term.js';
import { postOrder } from '../../ir/terms/traverse.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import { EquivalenceSolver, isDeepParity } from '../../solvers/equivalence/equivalence-solver.js';
import { PlainBlaster } from '../../solvers/equivalence/plain-blaster.js';
import { Facts } from './facts.js';
import { RefutationSteps } from './refutation.js';
import { Statement, type Script } from './statement.js';

export interface Steps {
  /** Declarations and queries, of which the last shows `false`. */
  readonly text: string;
  /** The names of the script that must be constants, with their definitions apart. */
  readonly names: ReadonlySet<string>;
}

const isSum = ({ operator }: Term): boolean => operator === 'add' || operator === 'sub';

/** Without any of these, nothing can have needed algebra. */
function mayNeedAlgebra(terms: readonly Term[]): boolean {
  return terms.some((term) => term.operator === 'mul' || isDeepParity(term)) || terms.filter(isSum).length > 1;
}

/** Effort between two looks at the limits. */
const SLICE = 20;

/**
 * The steps for those of some obligations that need them. `terms` are all that the script has. Looking for algebra
 * gets about as much effort as writing the script took, and only what is promising gets more.
 */
export function stepsFor(
  script: Script,
  terms: readonly Term[],
  obligations: readonly string[],
  isLate: () => boolean,
): Map<string, Steps> {
  const { algebraEffort, searchEffort, searchEffortPerTerm } = parameters.certify;
  const found = new Map<string, Steps>();
  const left = { search: searchEffort + searchEffortPerTerm * terms.length, algebra: algebraEffort };
  for (const obligation of mayNeedAlgebra(terms) ? new Set(obligations) : []) {
    const search = new StepSearch(script, obligation);
    const work = search.run();
    while (left.algebra > 0 && (search.isPromising || left.search > 0) && !isLate()) {
      const start = effortSpent();
      const { done, value } = runSlice(work, SLICE);
      left[search.isPromising ? 'algebra' : 'search'] -= effortSpent() - start;
      if (value) found.set(obligation, value);
      if (done) break;
    }
  }
  return found;
}

class StepSearch {
  private solver?: EquivalenceSolver;

  /** `obligation` is the formula that cannot hold. */
  constructor(
    private readonly script: Script,
    private readonly obligation: string,
  ) {}

  /** Algebra has found something to work on. */
  get isPromising(): boolean {
    return this.solver !== undefined && (this.solver.isPromising || this.solver.refutation !== undefined);
  }

  /** Undefined where the obligation needs no steps, or where algebra does not refute it. */
  *run(): Work<Steps | undefined> {
    const facts = new Facts();
    const statement = new Statement(this.script, facts, this.obligation);
    yield* statement.read();
    const { terms } = statement;
    const conditions = [...statement.conditions.keys()];
    const cone = postOrder(conditions, (term) => term.operator === 'variable');
    if (conditions.includes(terms.false) || !mayNeedAlgebra(cone)) return undefined;

    const blaster = new PlainBlaster(terms);
    for (const term of cone) {
      blaster.bits(term);
      if (sliceIsOver()) yield;
    }
    const roots = conditions.map((condition) => blaster.bit(condition));
    if ((yield* new AigSolver(blaster.aig).attempt(parameters.certify.plainConflicts, roots)) === false) return undefined;

    const solver = (this.solver = new EquivalenceSolver(terms, false, blaster));
    if ((yield* solver.decide(conditions)) !== 'unsatisfiable') return undefined;
    const refutation = solver.refutation!;
    const conclusion = new RefutationSteps(facts, statement, blaster, refutation.graph).conclusion(refutation);
    return { text: yield* facts.script(conclusion), names: statement.mentioned };
  }
}
