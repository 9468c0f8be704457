import { parameters } from '../../base/parameters.js';
import { signedWidth, unsignedWidth } from '../../ir/terms/rewrite-slices.js';
import { bitLength, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';

/**
 * How much of the data path a solver sees. `exact` builds a costly operator's circuit once a model gets it wrong.
 * `opaque-products` never does so for multipliers and dividers, and `opaque-arithmetic` not for adders either.
 */
export type Precision = 'exact' | 'opaque-products' | 'opaque-arithmetic';

/** A multiplier or divider whose circuit is large, and hard to reason about. */
export function isCostlyProduct(terms: Terms, { operator, operands, width }: Term): boolean {
  if (operator !== 'mul' && operator !== 'udiv' && operator !== 'urem') return false;
  const [left, right] = operands;
  if (operator !== 'mul')
    return width > 2 * parameters.widths.factor && !(isConstant(right) && bitLength(right.value) <= 16);
  if (isConstant(right)) return right.value.toString(2).replaceAll('0', '').length > 2 * parameters.widths.factor;
  return [left, right].every(
    (factor) => Math.min(unsignedWidth(factor), signedWidth(terms, factor)) > parameters.widths.factor,
  );
}

const isWideSum = ({ operator, width }: Term): boolean =>
  (operator === 'add' || operator === 'sub' || operator === 'mul') && width > parameters.widths.sum;

export const isWideShift = ({ operator, width, operands }: Term): boolean =>
  (operator === 'shl' || operator === 'lshr' || operator === 'ashr') &&
  width > parameters.widths.shift &&
  !isConstant(operands[0]) &&
  !hasFewValues(operands[1]);

/** Whether a distance is made of constants and a few other bits. */
function hasFewValues(distance: Term): boolean {
  let choiceBits = 0;
  for (const stack = [distance]; stack.length > 0 && choiceBits <= parameters.widths.distance;) {
    const term = stack.pop()!;
    const { operator, operands, width } = term;
    const isScaled = (operator === 'mul' || operator === 'add' || operator === 'sub') && operands.some(isConstant);
    if (operator === 'concat' || isScaled) for (const operand of operands) stack.push(operand);
    else if (!isConstant(term)) choiceBits += width;
  }
  return choiceBits <= parameters.widths.distance;
}

/** The operators that never become gates at a precision. */
export function staysOpaque(terms: Terms, precision: Precision, term: Term): boolean {
  return (
    precision !== 'exact' && (isCostlyProduct(terms, term) || (precision === 'opaque-arithmetic' && isWideSum(term)))
  );
}
