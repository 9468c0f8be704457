// Formulas in negation normal form (Jain's thesis, chapter 2). Such a tree is both of the thesis's series-parallel
// graphs: a vertical path takes one branch of each disjunction, and is a cube of the formula; a horizontal path takes
// one of each conjunction, and is a clause of it. A vertical path is a cut of the horizontal ones, and the reverse.
import { Value, type Lit } from '../sat/literal.js';

export interface Junction {
  readonly isAnd: boolean;
  readonly branches: readonly Formula[];
}

export type Formula = Lit | Junction;

export const isLiteral = (formula: Formula): formula is Lit => typeof formula === 'number';

export function junction(isAnd: boolean, parts: readonly Formula[]): Formula {
  const branches = parts.flatMap((part) => (!isLiteral(part) && part.isAnd === isAnd ? part.branches : [part]));
  return branches.length === 1 ? branches[0] : { isAnd, branches };
}

export function negation(formula: Formula): Formula {
  return isLiteral(formula) ? formula ^ 1 : { isAnd: !formula.isAnd, branches: formula.branches.map(negation) };
}

/** Whether some vertical path has no false literal. */
export function isViable(formula: Formula, values: Uint8Array): boolean {
  if (isLiteral(formula)) return values[formula] !== Value.False;
  for (const branch of formula.branches) if (isViable(branch, values) !== formula.isAnd) return !formula.isAnd;
  return formula.isAnd;
}

/** Whether some vertical path has only true literals. */
export function isSatisfied(formula: Formula, values: Uint8Array): boolean {
  if (isLiteral(formula)) return values[formula] === Value.True;
  for (const branch of formula.branches) if (isSatisfied(branch, values) !== formula.isAnd) return !formula.isAnd;
  return formula.isAnd;
}

/** Appends a horizontal path of false literals, which a formula has if it is not viable. */
export function addFalsePath(formula: Formula, values: Uint8Array, path: Lit[]): void {
  if (isLiteral(formula)) path.push(formula);
  else if (formula.isAnd)
    addFalsePath(
      formula.branches.find((branch) => !isViable(branch, values))!,
      values,
      path,
    );
  else for (const branch of formula.branches) addFalsePath(branch, values, path);
}
