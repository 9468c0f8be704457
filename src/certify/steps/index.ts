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
import { Conjuncts } from './conjuncts.js';
import { Facts } from './facts.js';
import { RefutationSteps } from './refutation.js';
import type { Script } from './script.js';
import { Statement } from './statement.js';

export interface Steps {
  /** Declarations and queries, of which the last shows `false`. */
  readonly text: string;
  /** The names of the script that must be constants, with their definitions apart. */
  readonly names: ReadonlySet<string>;
}

/** An obligation under some further conditions. The cases of one obligation cover all values. */
export interface Case {
  readonly conditions: readonly string[];
  readonly steps?: Steps;
}

/** Effort between two looks at the limits. */
const SLICE = 20;

const isSum = ({ operator }: Term): boolean => operator === 'add' || operator === 'sub';

/** Without any of these, nothing can have needed algebra. */
function mayNeedAlgebra(terms: readonly Term[]): boolean {
  return terms.some((term) => term.operator === 'mul' || isDeepParity(term)) || terms.filter(isSum).length > 1;
}

/**
 * The steps for those of some formulas that need them to be refuted. Looking for algebra gets a few times the effort
 * that writing the script took, and only what is promising gets more.
 */
export function stepsFor(script: Script, obligations: readonly string[], isLate: () => boolean): Map<string, Case[]> {
  const { algebraEffort, searchEffort, searchEffortPerTerm } = parameters.certify;
  const { terms } = script;
  const found = new Map<string, Case[]>();
  const left = { search: searchEffort + searchEffortPerTerm * terms.length, algebra: algebraEffort };
  for (const obligation of mayNeedAlgebra(terms) ? new Set(obligations) : []) {
    const search = new StepSearch(script, obligation);
    const work = search.casesUnder([]);
    while (left.algebra > 0 && (search.isPromising || left.search > 0) && !isLate()) {
      const start = effortSpent();
      const step = runSlice(work, SLICE);
      left[search.isPromising ? 'algebra' : 'search'] -= effortSpent() - start;
      if (!step.done) continue;
      if (step.value.some(({ steps }) => steps)) found.set(obligation, step.value);
      break;
    }
  }
  return found;
}

class StepSearch {
  private solver?: EquivalenceSolver;

  constructor(
    private readonly script: Script,
    private readonly obligation: string,
  ) {}

  /** Algebra has found something to work on. */
  get isPromising(): boolean {
    return this.solver !== undefined && (this.solver.isPromising || this.solver.refutation !== undefined);
  }

  /** Where two words are equal only under a guard, algebra may need to know whether that holds. */
  *casesUnder(conditions: readonly string[]): Work<Case[]> {
    const { script } = this;
    const conjuncts = new Conjuncts(script, script.all([this.obligation, ...conditions]));
    const outcome = yield* this.refute(conjuncts);
    const guard = outcome === 'open' && conditions.length < parameters.certify.maxSplits ? conjuncts.guard() : undefined;
    if (guard === undefined) return [{ conditions, steps: typeof outcome === 'string' ? undefined : outcome }];
    return [
      ...(yield* this.casesUnder([...conditions, script.not(guard)])),
      ...(yield* this.casesUnder([...conditions, guard])),
    ];
  }

  private *refute(conjuncts: Conjuncts): Work<Steps | 'plain' | 'open'> {
    const facts = new Facts();
    const statement = new Statement(this.script, facts, conjuncts);
    yield* statement.read();
    const { terms } = statement;
    const conditions = [...statement.conditions.keys()];
    const cone = postOrder(conditions);
    if (conditions.includes(terms.false) || !mayNeedAlgebra(cone)) return 'plain';

    const blaster = new PlainBlaster(terms);
    for (const term of cone) {
      blaster.bits(term);
      if (sliceIsOver()) yield;
    }
    const roots = conditions.map((condition) => blaster.bit(condition));
    if ((yield* new AigSolver(blaster.aig).attempt(parameters.certify.plainConflicts, roots)) === false) return 'plain';

    const solver = (this.solver = new EquivalenceSolver(terms, false, blaster));
    if ((yield* solver.decide(conditions)) !== 'unsatisfiable') return 'open';
    const refutation = solver.refutation!;
    const conclusion = new RefutationSteps(facts, statement, blaster, refutation.graph).conclusion(refutation);
    return { text: yield* facts.script(conclusion), names: statement.mentioned };
  }
}
