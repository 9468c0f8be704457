import { parameters } from '../../base/parameters.js';
import { within, type Work } from '../../base/work.js';
import type { Value } from '../../ir/terms/evaluate.js';
import { isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { conjunctsOf, postOrder, substitution, variablesOf, type Substitution } from '../../ir/terms/traverse.js';
import { BuiltinSolver, type BuiltinOptions } from '../word/builtin-solver.js';
import type { WordSolver } from '../query/word-solver.js';
import { ControlCases, type Outcome } from './control-cases.js';
import { Sweeper } from './sweeper.js';

/**
 * For queries that compare two computations of the same words, such as a C function and the registers that do its work
 * over many cycles. Where the built-in solver is slow to answer, it is raced by sweeping, one case of control at a time.
 */
export class SweepingSolver implements WordSolver {
  private readonly plain: BuiltinSolver;
  private readonly sweeper: Sweeper;
  private readonly assertions: Term[] = [];
  /** Where sweeping gave the last answer. */
  private answer?: Outcome & { readonly assumptions: readonly Term[] };
  /** What the built-in solver has been given. */
  private readonly built = new Set<Term>();
  private builtAssertions = 0;
  private share = 1;

  constructor(
    private readonly terms: Terms,
    options?: BuiltinOptions,
    private readonly manyTerms = parameters.sweeping.manyTerms,
  ) {
    this.plain = new BuiltinSolver(terms, options);
    this.sweeper = Sweeper.of(terms);
  }

  assert(condition: Term): void {
    this.assertions.push(condition);
    this.plain.assert(condition);
  }

  *decide(assumptions: readonly Term[]): Work<boolean> {
    const cases = new ControlCases(this.terms, this.sweeper);
    const [plain, sweeping] = [this.plain.decide(assumptions), this.decideBySweeping(cases, assumptions)];
    // Building gates cannot be interrupted, so where there are many to build, sweeping goes first.
    const unbuilt = postOrder([...this.assertions.slice(this.builtAssertions), ...assumptions], (term) =>
      this.built.has(term),
    );
    let allowance =
      unbuilt.length >= this.manyTerms
        ? parameters.sweeping.firstTurn + unbuilt.length * parameters.sweeping.effortPerTerm * Math.min(1, this.share)
        : 0;
    this.answer = undefined;
    for (let turn = parameters.sweeping.firstTurn, isRacing = true; ; turn *= 1.5) {
      const outcome: Outcome | null | undefined = isRacing ? yield* within(allowance, sweeping) : null;
      if (outcome) {
        [this.answer, this.share] = [{ ...outcome, assumptions }, parameters.sweeping.maxShare];
        return outcome.model !== undefined;
      }
      for (const term of unbuilt.splice(0)) this.built.add(term);
      this.builtAssertions = this.assertions.length;
      const isSatisfiable = yield* within(turn, plain);
      if (isSatisfiable !== undefined) {
        if (allowance > 0) this.share = Math.max(this.share / 2, parameters.sweeping.minShare);
        return isSatisfiable;
      }
      [isRacing, allowance] = [
        outcome !== null,
        turn * (cases.count > parameters.sweeping.manyCases ? parameters.sweeping.minShare : this.share),
      ];
    }
  }

  /** Whether sweeping gave the last answer. */
  get hasSwept(): boolean {
    return this.answer !== undefined;
  }

  value(term: Term): Value {
    return this.answer ? this.answer.model!(term) : this.plain.value(term);
  }

  core(): Term[] {
    return this.answer ? [...this.answer.assumptions] : this.plain.core();
  }

  /** Null where it has nothing to offer. */
  private *decideBySweeping(cases: ControlCases, assumptions: readonly Term[]): Work<Outcome | null> {
    const { terms } = this;
    let conditions = [...this.assertions, ...assumptions];
    const rounds: Substitution[] = [];
    while (rounds.length < parameters.sweeping.maxRounds) {
      conditions = [...new Set(conditions.flatMap((condition) => conjunctsOf(terms, condition)))];
      const definitions = definitionsIn(terms, conditions);
      if (definitions.size === 0) break;
      rounds.push(substitution(terms, definitions));
      conditions = conditions.map(rounds.at(-1)!);
    }
    const outcome = yield* cases.decide(conditions);
    const model = outcome?.model;
    return model ? { model: (term) => model(rounds.reduce((each, round) => round(each), term)) } : (outcome ?? null);
  }
}

/** Variables that conditions give a value. None of them occurs in the value of another. */
function definitionsIn(terms: Terms, conditions: readonly Term[]): Map<Term, Term> {
  const definitions = new Map<Term, Term>();
  const mentioned = new Set<Term>();
  for (const condition of conditions) {
    const atom = condition.operator === 'not' ? condition.operands[0] : condition;
    const sides = condition.operator === 'eq' ? condition.operands : [atom, terms.boolean(atom === condition)];
    const variable = sides.findLast((side) => isVariable(side) && !definitions.has(side) && !mentioned.has(side));
    if (!variable) continue;
    const value = sides[1 - sides.indexOf(variable)];
    const inside = isConstant(value) ? [] : variablesOf([value]);
    if (inside.some((each) => each === variable || definitions.has(each))) continue;
    definitions.set(variable, value);
    for (const each of inside) mentioned.add(each);
  }
  return definitions;
}
