import { spend } from '../base/work.js';
import { smtAnd, smtConstant, smtExpression, smtSort, smtText } from '../ir/terms/smt-lib.js';
import { isArray, isConstant, isVariable, type Term } from '../ir/terms/term.js';
import { Terms } from '../ir/terms/terms.js';
import { postOrder } from '../ir/terms/traverse.js';
import type { Meaning, Script } from './steps/script.js';

/** The name that a term has in one step, or in a variation of it. */
export type Naming = (term: Term) => string;

interface Declaration {
  /** A formula has none. */
  readonly term?: Term;
  readonly nameOf?: Naming;
  readonly value?: string;
}

/** The declarations of an SMT-LIB script that speaks of terms in several steps. Nothing is simplified on the way. */
export class SmtDeclarations implements Script {
  private readonly declarations = new Map<string, Declaration>();
  private readonly declared: Set<Term>[] = [];
  /** For the constants, and for the formulas that were built here. */
  private readonly meanings = new Map<string, Meaning>();
  private readonly namings: Naming[] = [];
  private hasArrays = false;
  private variations = 0;

  /** After step 0, a variable for which `nextOf` gives a term is defined as that term of the step before. */
  constructor(private readonly nextOf: (variable: Term) => Term | undefined = () => undefined) {
    const terms = new Terms();
    for (const truth of [terms.false, terms.true]) this.nameIn(truth, 0);
  }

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
    return this.nameIn(root, rootStep);
  }

  /**
   * A copy of a step in which variables have the values that `valueOf` names, if it does. A term that reads none of
   * those keeps its name. `valueOf` is asked once for each variable, and never for one whose id is below `oldest`.
   */
  variation(step: number, valueOf: (variable: Term) => string | undefined, oldest = 0): Naming {
    const suffix = `_${step}_${this.variations++}`;
    const names = new Map<Term, string | undefined>();
    const nameOf = (term: Term): string => names.get(term) ?? this.nameIn(term, step);
    return (root) => {
      this.at(root, step);
      for (const term of postOrder([root], (each) => names.has(each) || each.id < oldest)) {
        const changes = term.operands.some((operand) => names.get(operand) !== undefined);
        if (changes) names.set(term, this.declare(`t${term.id}${suffix}`, term, nameOf, smtExpression(term, nameOf)));
        else names.set(term, isVariable(term) ? valueOf(term) : undefined);
      }
      return nameOf(root);
    };
  }

  /** A new constant with the sort of `term`. */
  anyLike(term: Term): string {
    return this.declare(`any${this.declarations.size}`, term);
  }

  /** A formula over declared terms, which is defined when its name is first used. */
  named(name: string, formula: () => string): string {
    if (!this.isNamed(name)) {
      const value = formula();
      this.declarations.set(name, { value });
    }
    return name;
  }

  isNamed(name: string): boolean {
    return this.declarations.has(name);
  }

  all(conditions: readonly string[]): string {
    return conditions.length > 1 ? this.formula(smtAnd(conditions), 'and', conditions) : smtAnd(conditions);
  }

  not(condition: string): string {
    return this.formula(`(not ${condition})`, 'not', [condition]);
  }

  equal(left: string, right: string): string {
    return this.formula(`(= ${left} ${right})`, 'eq', [left, right]);
  }

  meaningOf(text: string): Meaning {
    const declaration = this.declarations.get(text);
    if (!declaration) return this.meanings.get(text)!;
    const { term, nameOf, value } = declaration;
    if (!term || (isVariable(term) && value !== undefined)) return { operator: 'same', operands: [value!], term };
    return { operator: term.operator, operands: term.operands.map((operand) => nameOf!(operand)), term };
  }

  definitionOf(name: string): string | undefined {
    const { term, value } = this.declarations.get(name) ?? {};
    return term && value !== undefined ? `(= ${name} ${value})` : undefined;
  }

  get terms(): Term[] {
    return [...this.declarations.values()].flatMap(({ term }) => term ?? []);
  }

  expand(formula: string): string {
    const parts: string[] = [];
    for (const stack = [formula]; stack.length > 0;) {
      const text = stack.pop()!;
      const { term, value } = this.declarations.get(text) ?? {};
      const tokens = (!term && value !== undefined ? value : text).match(/\|[^|]*\||[^ ()|]+|[ ()]+/g)!;
      if (tokens.length === 1 && tokens[0] === text) parts.push(text);
      else for (const token of tokens.reverse()) stack.push(token);
    }
    spend(100 * parts.length);
    return parts.join('');
  }

  /** Each term as a constant, so that a query can take just some of their definitions as true; and all the rest. */
  apart(): { constants: string; rest: string } {
    const [constants, rest] = [[this.logic], [] as string[]];
    for (const [name, { term, value }] of this.declarations) {
      if (term) constants.push(`(declare-fun ${name} () ${smtSort(term)})`);
      if (value !== undefined)
        rest.push(term ? `(assert ${this.definitionOf(name)})` : `(define-fun ${name} () Bool ${value})`);
    }
    return { constants: constants.join('\n'), rest: rest.join('\n') };
  }

  toString(): string {
    const lines = [...this.declarations].map(([name, { term, value }]) => {
      const head = `${name} () ${term ? smtSort(term) : 'Bool'}`;
      if (!term || !isVariable(term)) return `(define-fun ${head} ${value})`;
      // An equation, since the time that Z3 takes to read a define-fun grows with all that lies beneath it.
      return `(declare-fun ${head})${value === undefined ? '' : `\n(assert (= ${name} ${value}))`}`;
    });
    return [this.logic, ...lines].join('\n');
  }

  /** Constant arrays lie outside QF_ABV. */
  private get logic(): string {
    return `(set-logic ${this.hasArrays ? 'ALL' : 'QF_BV'})`;
  }

  private formula(text: string, operator: Meaning['operator'], operands: readonly string[]): string {
    this.meanings.set(text, { operator, operands });
    return text;
  }

  private declareInStep(term: Term, step: number): void {
    const nameOf = (this.namings[step] ??= (operand): string => this.nameIn(operand, step));
    const next = step > 0 && isVariable(term) ? this.nextOf(term) : undefined;
    const value = isVariable(term) ? next && this.nameIn(next, step - 1) : smtExpression(term, nameOf);
    this.declare(nameOf(term), term, nameOf, value);
  }

  private declare(name: string, term: Term, nameOf?: Naming, value?: string): string {
    this.hasArrays ||= isArray(term);
    this.declarations.set(name, { term, nameOf, value });
    return name;
  }

  private nameIn(term: Term, step: number): string {
    if (!isConstant(term))
      return isVariable(term) ? `|v${term.id} ${smtText(term.name)}@${step}|` : `t${term.id}_${step}`;
    const text = smtConstant(term);
    if (!this.meanings.has(text)) this.meanings.set(text, { operator: 'constant', operands: [], term });
    return text;
  }
}
