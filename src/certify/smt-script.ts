import { smtConstant, smtExpression, smtSort, smtText } from '../ir/terms/smt-lib.js';
import { isArray, isConstant, isVariable, type Term } from '../ir/terms/term.js';
import { postOrder } from '../ir/terms/traverse.js';

/** The declarations of an SMT-LIB script that speaks of terms in several steps. Nothing is simplified on the way. */
export class SmtDeclarations {
  private readonly lines: string[] = [];
  private readonly declared: Set<Term>[] = [];
  private hasArrays = false;

  /** The name of a term in a step, declared with all below it. */
  at(root: Term, step: number): string {
    const declared = (this.declared[step] ??= new Set());
    const nameOf = (term: Term): string => {
      if (isConstant(term)) return smtConstant(term);
      return isVariable(term) ? `|v${term.id} ${smtText(term.name)}@${step}|` : `t${term.id}_${step}`;
    };
    for (const term of postOrder([root], (each) => isConstant(each) || declared.has(each))) {
      declared.add(term);
      this.hasArrays ||= isArray(term);
      const head = `${nameOf(term)} () ${smtSort(term)}`;
      this.lines.push(
        isVariable(term) ? `(declare-fun ${head})` : `(define-fun ${head} ${smtExpression(term, nameOf)})`,
      );
    }
    return nameOf(root);
  }

  /** Names a formula over declared terms. */
  define(name: string, formula: string): string {
    this.lines.push(`(define-fun ${name} () Bool ${formula})`);
    return name;
  }

  toString(): string {
    // Constant arrays lie outside QF_ABV.
    return [`(set-logic ${this.hasArrays ? 'ALL' : 'QF_BV'})`, ...this.lines].join('\n');
  }
}
