// An SMT solver cannot see that gates multiply, nor that two networks of exclusive ors are alike. So an obligation that
// needs algebra is put to the solver that has it, and what that solver does is written down in small steps. The steps
// are no more trusted than the solver: each is a query of the certificate.
import { GaveUp } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { effortSpent, runSlice, sliceIsOver, type Work } from '../../base/work.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import { postOrder } from '../../ir/terms/traverse.js';
import { AigSolver } from '../../solvers/cnf/aig-solver.js';
import { EquivalenceSolver, isDeepParity } from '../../solvers/equivalence/equivalence-solver.js';
import { PlainBlaster } from '../../solvers/equivalence/plain-blaster.js';
import { Conjuncts } from './conjuncts.js';
import { conjunction, Facts } from './facts.js';
import { RefutationSteps } from './refutation.js';
import type { Script } from './script.js';
import { Statement } from './statement.js';

/** An obligation under some further conditions. The cases of one obligation cover all values. */
export interface Case {
  readonly conditions: readonly string[];
  /** Declarations and queries, of which the last shows `false`. */
  readonly steps?: string;
}

/** An obligation has steps, or needs none, or else is open. */
type Outcome =
  | { readonly isOpen: false; readonly steps?: string }
  | { readonly isOpen: true; readonly hasProducts: boolean; readonly select?: string };

type Stage = 'search' | 'candidate' | 'algebra';

/** Effort between two looks at the limits. */
const SLICE = 20;

const isSum = ({ operator }: Term): boolean => operator === 'add' || operator === 'sub';

/** One with a constant only inverts some bits. */
const isExclusiveOr = ({ operator, operands }: Term): boolean => operator === 'xor' && !operands.some(isConstant);

const isBeyondSat = (term: Term): boolean => term.operator === 'mul' || isDeepParity(term);

/** Z3 collects the terms of sums by itself. They need algebra only beside adders in gates, which have exclusive ors. */
function mayNeedAlgebra(terms: readonly Term[]): boolean {
  return terms.some(isBeyondSat) || (terms.filter(isSum).length > 1 && terms.some(isExclusiveOr));
}

/** Leaves out narrow sums, and parities if they are few in all. Control logic has both, and SAT copes with them. */
function withoutSmallAlgebra(terms: readonly Term[]): Term[] {
  const { minSumWidth, minParityGates } = parameters.certify;
  const parityGates = terms.filter(isDeepParity).reduce((sum, { operands }) => sum + operands[0].width, 0);
  return terms.filter((term) =>
    isSum(term) ? term.width >= minSumWidth : !isDeepParity(term) || parityGates >= minParityGates,
  );
}

/**
 * The steps for those of some formulas that need them to be refuted. Most proofs have no algebra, and must not wait long
 * for that to show. So the search gets little effort, a candidate some more, and only rewriting and the steps themselves
 * get much. Where `subject` has products or parities, the first two also get about the effort that writing the script took.
 */
export function stepsFor(
  script: Script,
  subject: readonly Term[],
  obligations: readonly string[],
  isLate: () => boolean,
): Map<string, Case[]> {
  const { algebraEffort, searchEffort, candidateEffort, effortPerTerm, maxCountedTerms } = parameters.certify;
  const found = new Map<string, Case[]>();
  const terms = withoutSmallAlgebra(subject);
  const more = terms.some(isBeyondSat) ? effortPerTerm * Math.min(script.terms.length, maxCountedTerms) : 0;
  const left = { search: searchEffort + more, candidate: candidateEffort + more, algebra: algebraEffort };
  for (const obligation of mayNeedAlgebra(terms) ? new Set(obligations) : []) {
    const search = new StepSearch(script, obligation);
    const work = search.run();
    while (left.algebra > 0 && left.candidate > 0 && left[search.stage] > 0 && !isLate()) {
      const start = effortSpent();
      const step = runSlice(work, SLICE);
      left[search.stage] -= effortSpent() - start;
      if (!step.done) continue;
      if (step.value?.some(({ steps }) => steps)) found.set(obligation, step.value);
      break;
    }
  }
  return found;
}

/** A formula with the definitions that it takes to refute it. Those behind a choice that constants decide are left out. */
export function* withDefinitions(script: Script, obligation: string): Work<string> {
  const statement = new Statement(script, new Facts(), new Conjuncts(script, obligation));
  yield* statement.read();
  const definitions = [...new Set(statement.cone)].flatMap((name) => script.definitionOf(name) ?? []);
  return conjunction([...definitions, script.expand(obligation)]);
}

class StepSearch {
  private solver?: EquivalenceSolver;
  /** Attempts that had a candidate, and failed. */
  private failures = 0;

  constructor(
    private readonly script: Script,
    private readonly obligation: string,
  ) {}

  get stage(): Stage {
    const { solver } = this;
    if (solver?.refutation || (solver?.isPromising && solver.isRewriting && this.failures < 2)) return 'algebra';
    return solver?.isPromising || this.failures > 0 ? 'candidate' : 'search';
  }

  *run(): Work<Case[] | undefined> {
    try {
      return yield* this.casesUnder([]);
    } catch (error) {
      if (error instanceof GaveUp) return undefined;
      throw error;
    }
  }

  /** Where words are equal only under some guard, algebra must know whether it holds. Undefined if a case stays open. */
  private *casesUnder(conditions: readonly string[]): Work<Case[] | undefined> {
    const { script } = this;
    const conjuncts = new Conjuncts(script, script.all([this.obligation, ...conditions]));
    let outcome = yield* this.refute(conjuncts, false);
    if (outcome.isOpen && outcome.hasProducts) outcome = yield* this.refute(conjuncts, true);
    if (!outcome.isOpen) return [{ conditions, steps: outcome.steps }];
    const guard = conditions.length < parameters.certify.maxSplits ? (conjuncts.guard() ?? outcome.select) : undefined;
    if (guard === undefined) return undefined;
    const first = yield* this.casesUnder([...conditions, guard]);
    const second = first && (yield* this.casesUnder([...conditions, script.not(guard)]));
    return first && second && [...first, ...second];
  }

  /** Products have gates only where it takes that, since each of those needs a proof of its own. */
  private *refute(conjuncts: Conjuncts, opensProducts: boolean): Work<Outcome> {
    const facts = new Facts();
    this.failures += Number(this.solver?.isPromising === true && !this.solver.refutation);
    this.solver = undefined;
    const statement = new Statement(this.script, facts, conjuncts);
    yield* statement.read();
    const { terms } = statement;
    const conditions = [...statement.conditions.keys()];
    const cone = postOrder(conditions);
    if (conditions.includes(terms.false) || !mayNeedAlgebra(cone)) return { isOpen: false };

    const blaster = new PlainBlaster(terms, opensProducts);
    for (const term of cone) {
      blaster.bits(term);
      if (sliceIsOver()) yield;
    }
    const roots = conditions.map((condition) => blaster.bit(condition));
    const plain = new AigSolver(blaster.aig);
    if (!opensProducts && (yield* plain.attempt(parameters.certify.plainConflicts, roots)) === false)
      return { isOpen: false };

    const solver = (this.solver = new EquivalenceSolver(terms, false, blaster));
    if ((yield* solver.decide(conditions)) !== 'unsatisfiable')
      return { isOpen: true, hasProducts: blaster.products.size > 0, select: statement.commonSelect(cone) };
    const refutation = solver.refutation!;
    const conclusion = new RefutationSteps(facts, statement, blaster, refutation.graph).conclusion(refutation);
    return { isOpen: false, steps: yield* facts.script(conclusion) };
  }
}
