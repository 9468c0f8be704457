import { smtConstant, smtExpression, smtSort, smtText } from '../ir/terms/smt-lib.js';
import { isArray, isConstant, isVariable, type Term } from '../ir/terms/term.js';
import { postOrder } from '../ir/terms/traverse.js';

/** The name that a term has in one step, or in a variation of it. */
export type Naming = (term: Term) => string;

/** The declarations of an SMT-LIB script that speaks of terms in several steps. Nothing is simplified on the way. */
export class SmtDeclarations {
  private readonly lines: string[] = [];
  private readonly declared: Set<Term>[] = [];
  private readonly formulas = new Set<string>();
  private hasArrays = false;
  private variations = 0;

  /** After step 0, a variable for which `nextOf` gives a term is defined as that term of the step before. */
  constructor(private readonly nextOf: (variable: Term) => Term | undefined = () => undefined) {}

  /** The name of a term in a step, declared with all below it. */
  at(root: Term, rootStep: number): string {
    const news: [step: number, terms: Term[]][] = [];
    for (let [step, roots] = [rootStep, [root]]; roots.length > 0; step--) {
      const declared = (this.declared[step] ??= new Set());
      const terms = postOrder(roots, (each) => isConstant(each) || declared.has(each));
      for (const term of terms) declared.add(term);
      news.push([step, terms]);
      roots = step > 0 ? terms.flatMap((term) => (isVariable(term) && this.nextOf(term)) || []) : [];
    }
    for (const [step, terms] of news.reverse()) for (const term of terms) this.declareInStep(term, step);
    return nameIn(root, rootStep);
  }

  /**
   * A copy of a step in which variables have the values that `valueOf` names, if it does. A term that reads none of
   * those keeps its name. `valueOf` is asked once for each variable, and never for one whose id is below `oldest`.
   */
  variation(step: number, valueOf: (variable: Term) => string | undefined, oldest = 0): Naming {
    const suffix = `_${step}_${this.variations++}`;
    const names = new Map<Term, string | undefined>();
    const nameOf = (term: Term): string => names.get(term) ?? nameIn(term, step);
    return (root) => {
      this.at(root, step);
      for (const term of postOrder([root], (each) => names.has(each) || each.id < oldest)) {
        const changes = term.operands.some((operand) => names.get(operand) !== undefined);
        if (changes) names.set(term, this.declare(`t${term.id}${suffix}`, term, smtExpression(term, nameOf)));
        else names.set(term, isVariable(term) ? valueOf(term) : undefined);
      }
      return nameOf(root);
    };
  }

  /** A new constant with the sort of `term`. */
  anyLike(term: Term): string {
    return this.declare(`any${this.lines.length}`, term);
  }

  /** A formula over declared terms, which is defined when its name is first used. */
  named(name: string, formula: () => string): string {
    if (!this.formulas.has(name)) {
      const text = formula();
      this.formulas.add(name);
      this.lines.push(`(define-fun ${name} () Bool ${text})`);
    }
    return name;
  }

  isNamed(name: string): boolean {
    return this.formulas.has(name);
  }

  toString(): string {
    // Constant arrays lie outside QF_ABV.
    return [`(set-logic ${this.hasArrays ? 'ALL' : 'QF_BV'})`, ...this.lines].join('\n');
  }

  private declareInStep(term: Term, step: number): void {
    const name = nameIn(term, step);
    this.declare(name, term, isVariable(term) ? undefined : smtExpression(term, (operand) => nameIn(operand, step)));
    // An equation, since the time that Z3 takes to read a define-fun grows with all that lies beneath it.
    const next = step > 0 && isVariable(term) ? this.nextOf(term) : undefined;
    if (next) this.lines.push(`(assert (= ${name} ${nameIn(next, step - 1)}))`);
  }

  private declare(name: string, like: Term, value?: string): string {
    this.hasArrays ||= isArray(like);
    const head = `${name} () ${smtSort(like)}`;
    this.lines.push(value === undefined ? `(declare-fun ${head})` : `(define-fun ${head} ${value})`);
    return name;
  }
}

function nameIn(term: Term, step: number): string {
  if (isConstant(term)) return smtConstant(term);
  return isVariable(term) ? `|v${term.id} ${smtText(term.name)}@${step}|` : `t${term.id}_${step}`;
}
