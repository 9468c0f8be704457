import { isConstant, type Term } from '../../../ir/terms/term.js';
import { Terms } from '../../../ir/terms/terms.js';
import { ROUNDING } from '../float/format.js';
import { fitsSigned, operate, requirementOf, type Operator } from '../program/arithmetic.js';
import { rootOf, type Access, type Expression, type Place, type Variable } from '../program/code.js';
import { operateOnFloats, widthOfResult, type FloatOperation } from '../program/floats.js';
import { isSigned, sizeOf, widthOf, type ScalarType } from '../program/types.js';

const above = (...operands: Expression[]): number => 1 + Math.max(...operands.map(({ depth }) => depth));

function depthOfPlace(place: Place): number {
  let depth = 1;
  for (; place.kind === 'member' || place.kind === 'element'; place = place.whole)
    depth = 1 + Math.max(depth, place.kind === 'element' ? place.index.depth : 0);
  return depth + (place.kind === 'target' ? place.pointer.depth : 0);
}

export const placeOf = (variable: Variable): Place => ({ kind: 'variable', variable });

export function memberOf(whole: Place, offset: number): Place {
  return whole.kind === 'member' ? { ...whole, offset: whole.offset + offset } : { kind: 'member', whole, offset };
}

export function accessOf(variable: Variable): Access {
  return wholeAccess(placeOf(variable), variable.type as ScalarType);
}

export function wholeAccess(place: Place, type: ScalarType): Access {
  const width = widthOf(type);
  return {
    place,
    size: sizeOf(type),
    width,
    word: width !== 64 ? undefined : type.kind === 'pointer' ? 'pointer' : 'integer',
  };
}

/** Builds expressions, and folds those that are constant. */
export class Values {
  private readonly terms = new Terms();
  readonly false = this.number(1, 0);
  readonly true = this.number(1, 1);

  number(width: number, value: bigint | number): Expression {
    return this.constant(this.terms.constant(width, value));
  }

  /** Unsigned; undefined unless it is a constant. */
  numberOf(expression: Expression): bigint | undefined {
    return expression.kind === 'constant' ? expression.term.value : undefined;
  }

  load(access: Access): Expression {
    return { kind: 'load', access, width: access.width, depth: depthOfPlace(access.place) + (access.low?.depth ?? 0) };
  }

  address(place: Place): Expression {
    const root = rootOf(place);
    if (root.kind === 'variable') root.variable.isExposed = true;
    if (place.kind === 'target') return place.pointer;
    // A constant base makes `offsetof` a constant expression.
    if (root.kind === 'target' && root.pointer.kind === 'constant' && place.kind !== 'variable') {
      const [index, stride] =
        place.kind === 'member' ? [this.number(64, place.offset), 1] : [place.index, place.stride];
      return this.advance(this.address(place.whole), index, stride);
    }
    return { kind: 'address', place, width: 64, depth: depthOfPlace(place) };
  }

  advance(pointer: Expression, index: Expression, stride: number): Expression {
    const [base, count] = [this.numberOf(pointer), this.numberOf(index)];
    if (base !== undefined && count !== undefined) return this.number(64, base + count * BigInt(stride));
    return { kind: 'advance', pointer, index, stride, width: 64, depth: above(pointer, index) };
  }

  resize(operand: Expression, width: number, signed = false): Expression {
    if (operand.width === width) return operand;
    if (operand.kind === 'constant') return this.constant(this.terms.resize(operand.term, width, signed));
    return { kind: 'resize', operand, signed, width, depth: above(operand) };
  }

  convert(operand: Expression, from: ScalarType, to: ScalarType, at: number): Expression {
    if (to.kind === 'integer' && to.isBoolean) return this.isNonzero(operand);
    if (from.kind === to.kind || operand.kind === 'constant') return this.resize(operand, widthOf(to), isSigned(from));
    const whole = this.resize(operand, 64, isSigned(from));
    const kind = to.kind === 'pointer' ? 'to-pointer' : 'to-integer';
    return this.resize({ kind, operand: whole, at, width: 64, depth: above(whole) }, widthOf(to));
  }

  /** The order or the difference of two pointers. */
  between(operator: '<' | '-', left: Expression, right: Expression): Expression {
    const result = this.binary(operator, false, left, right);
    return result.kind === 'binary' ? { ...result, onPointers: true } : result;
  }

  /** The size of `count` things, which stays at the largest number where it would wrap. */
  sizeOfMany(count: Expression, size: Expression): Expression {
    const product = this.binary('*', false, count, size);
    const exact = this.binary('*', false, this.resize(count, 128), this.resize(size, 128));
    const wraps = this.isNonzero(this.binary('>>', false, exact, this.number(128, 64)));
    return this.choice(wraps, this.number(64, -1), product);
  }

  binary(operator: Operator, signed: boolean, left: Expression, right: Expression, at = 0): Expression {
    const { terms } = this;
    if (left.kind === 'constant' && right.kind === 'constant') {
      // What has no meaning is left for its run-time check to report.
      if (requirementOf(terms, operator, left.width, right.term)?.holds !== terms.false) {
        const result = operate(terms, operator, signed, left.term, right.term);
        if (isConstant(result)) return this.constant(result);
      }
    }
    const width = operator === '==' || operator === '<' ? 1 : left.width + (operator === '@' ? right.width : 0);
    return { kind: 'binary', operator, signed, left, right, at, width, depth: above(left, right) };
  }

  /** The same for signed arithmetic that must not overflow. */
  exactly(operator: Operator, left: Expression, right: Expression, at: number): Expression {
    const { terms } = this;
    const areConstant = left.kind === 'constant' && right.kind === 'constant';
    if (areConstant && fitsSigned(terms, operator, left.term, right.term) === terms.true)
      return this.binary(operator, true, left, right, at);
    const { width } = left;
    return { kind: 'binary', operator, signed: true, left, right, at, width, depth: above(left, right), mustFit: true };
  }

  float(operation: FloatOperation, operands: readonly Expression[], mode: Expression, at: number): Expression {
    const { terms } = this;
    const constants = operands.flatMap((operand) => (operand.kind === 'constant' ? operand.term : []));
    if (constants.length === operands.length) {
      // What rounds alike both up and down is exact, and so the same in every mode.
      const directed = [ROUNDING.down, ROUNDING.up].map((each) => terms.constant(mode.width, each));
      const [first, second = first] = (mode.kind === 'constant' ? [mode.term] : directed).map((each) =>
        operateOnFloats(terms, operation, constants, each),
      );
      if (first.value === second.value && first.fits !== terms.false) return this.constant(first.value);
    }
    const depth = above(mode, ...operands);
    return { kind: 'float', operation, operands, mode, at, width: widthOfResult(operation), depth };
  }

  not(operand: Expression): Expression {
    return this.binary('^', false, operand, this.number(operand.width, -1));
  }

  isNonzero(operand: Expression): Expression {
    if (operand.kind === 'resize' && operand.operand.width === 1) return operand.operand;
    return operand.width === 1 ? operand : this.not(this.binary('==', false, operand, this.number(operand.width, 0)));
  }

  choice(condition: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
    if (condition.kind === 'constant') return condition.term.value === 1n ? whenTrue : whenFalse;
    const depth = above(condition, whenTrue, whenFalse);
    return { kind: 'choice', condition, whenTrue, whenFalse, width: whenTrue.width, depth };
  }

  private constant(term: Term): Expression {
    return { kind: 'constant', term, width: term.width, depth: 0 };
  }
}
