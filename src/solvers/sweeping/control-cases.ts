// Splits a query by its control. A skeleton, in which comparisons of data are free, proposes values for all that narrow
// variables decide. With those in place the multiplexers are gone, and the data path that is left can be swept.
import { parameters } from '../../base/parameters.js';
import type { Work } from '../../base/work.js';
import { evaluator, type Value } from '../../ir/terms/evaluate.js';
import { isArray, isBit, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { fold, withOperands } from '../../ir/terms/traverse.js';
import { BuiltinSolver } from '../word/builtin-solver.js';
import { decidingOperands } from '../word/justification.js';
import { RUNS } from './signatures.js';
import type { Sweeper } from './sweeper.js';

export type Outcome = { readonly model?: (term: Term) => Value };

export class ControlCases {
  /** How many cases have been refuted. */
  count = 0;
  private readonly skeleton: BuiltinSolver;
  private readonly controls = new Map<Term, boolean>();
  private readonly abstractions = new Map<Term, Term>();
  private hasData = false;

  constructor(
    private readonly terms: Terms,
    private readonly sweeper: Sweeper,
  ) {
    this.skeleton = new BuiltinSolver(terms);
  }

  /** Undefined where there is no data, so that nothing is to be gained. */
  *decide(conditions: readonly Term[]): Work<Outcome | undefined> {
    const { terms, skeleton } = this;
    for (const condition of conditions) skeleton.assert(this.abstract(condition));
    if (!this.hasData && !conditions.includes(terms.false)) return undefined;
    for (; yield* skeleton.decide([]); this.count++) {
      const obligations = this.neededIn(conditions).map((literal) => ({ literal, ...this.underControl(literal) }));
      const answer = yield* this.decideData(obligations.map(({ rest }) => rest));
      if (!Array.isArray(answer))
        return {
          model: evaluator((variable) => (this.isControl(variable) ? skeleton.value(variable) : answer(variable))),
        };
      const blamed = answer.map((index) => obligations[index]);
      skeleton.assert(
        terms.not(terms.andAll(blamed.flatMap(({ literal, control }) => [this.abstract(literal), ...control]))),
      );
    }
    return {};
  }

  /** The values of a model, or the positions of conditions that have none. */
  private *decideData(conditions: readonly Term[]): Work<((variable: Term) => Value) | number[]> {
    const { terms, sweeper } = this;
    if (conditions.includes(terms.false)) return [conditions.indexOf(terms.false)];
    for (let run = 0; run < RUNS; run++) {
      const valueOf = (term: Term): Value => sweeper.signatures.of(term)[run];
      if (conditions.every((condition) => valueOf(condition) === 1n)) return valueOf;
    }
    const swept: Term[] = [];
    for (const condition of conditions) {
      swept.push(yield* sweeper.sweep(condition));
      if (swept.at(-1) === terms.false) return [swept.length - 1];
    }
    const solver = new BuiltinSolver(terms);
    if (yield* solver.decide(swept)) return (variable) => solver.value(variable);
    return solver.core().map((condition) => swept.indexOf(condition));
  }

  private isControl(root: Term): boolean {
    const { controls } = this;
    return fold(root, controls, (term) =>
      isVariable(term)
        ? term.width < parameters.widths.data && !isArray(term)
        : term.operands.every((operand) => controls.get(operand)),
    );
  }

  private readonly logicIn = (term: Term): readonly Term[] =>
    !this.isControl(term) && term.operands.every(isBit) ? term.operands : [];

  private abstract(condition: Term): Term {
    const { terms, abstractions } = this;
    const compute = (term: Term): Term => {
      if (this.isControl(term)) return term;
      this.hasData = true;
      return this.logicIn(term).length > 0 ? withOperands(terms, term, abstractions) : terms.variable('$comparison', 1);
    };
    return fold(condition, abstractions, compute, this.logicIn);
  }

  /** The conditions on data that make all of `conditions` true, together with the control of the skeleton's model. */
  private neededIn(conditions: readonly Term[]): Term[] {
    const valueOf = (term: Term): bigint => this.skeleton.value(this.abstract(term)) as bigint;
    const needed = new Set(conditions);
    const literals: Term[] = [];
    for (const term of needed) {
      if (this.isControl(term)) continue;
      if (this.logicIn(term).length === 0) literals.push(valueOf(term) === 1n ? term : this.terms.not(term));
      else for (const operand of decidingOperands(term, valueOf)) needed.add(operand);
    }
    return literals;
  }

  /** Only the branches that the model takes are entered, so the control that is named is the control that matters. */
  private underControl(literal: Term): { control: Term[]; rest: Term } {
    const { terms, skeleton } = this;
    const control: Term[] = [];
    const copies = new Map<Term, Term>();
    const isFixed = (term: Term): boolean => this.isControl(term) && !isArray(term);
    const needs = (term: Term): readonly Term[] => {
      if (isFixed(term)) return [];
      const condition = term.operator === 'ite' ? copies.get(term.operands[0]) : undefined;
      if (term.operator === 'ite' && !condition) return term.operands.slice(0, 1);
      return condition && isConstant(condition) ? [term.operands[condition === terms.true ? 1 : 2]] : term.operands;
    };
    const compute = (term: Term): Term => {
      if (isConstant(term)) return term;
      if (!isFixed(term))
        return term.operator === 'ite' && needs(term).length === 1
          ? copies.get(needs(term)[0])!
          : withOperands(terms, term, copies);
      const value = terms.constant(term.width, skeleton.value(term) as bigint);
      control.push(terms.eq(term, value));
      return value;
    };
    return { rest: fold(literal, copies, compute, needs), control };
  }
}
