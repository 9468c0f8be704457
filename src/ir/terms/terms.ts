import { add, divide, multiply, remainder, shift, subtract } from './rewrite-arithmetic.js';
import { read, write } from './rewrite-arrays.js';
import { equal, signedLess, unsignedLess } from './rewrite-comparisons.js';
import { bitwise, choose, invert, parity } from './rewrite-logic.js';
import { concatenate, extract, repeatBit } from './rewrite-slices.js';
import { TermTable } from './term-table.js';
import { allOnes, isArray, isBit, type Operator, type Term } from './term.js';

// Rules that descend into operands stop here, so that a long chain cannot overflow the stack.
const DEEPEST_REWRITE = 120;

/** Builds terms, simplifying as it goes: constants fold, and what is plainly equal becomes identical. */
export class Terms {
  readonly table = new TermTable();
  readonly false = this.constant(1, 0n);
  readonly true = this.constant(1, 1n);
  private readonly descents = new Map<string, Term>();
  private descentDepth = 0;

  /** `value` is taken modulo 2^width. */
  constant(width: number, value: bigint | number): Term {
    return this.table.constant(width, BigInt.asUintN(width, BigInt(value)));
  }
  zero(width: number): Term {
    return this.table.constant(width, 0n);
  }
  ones(width: number): Term {
    return this.table.constant(width, allOnes(width));
  }
  boolean(value: boolean): Term {
    return value ? this.true : this.false;
  }

  /** A new variable at every call; an array where `indexWidth` is not zero. */
  variable(name: string, width: number, indexWidth = 0): Term {
    return this.table.variable(name, width, indexWidth);
  }
  variableLike(term: Term, name: string): Term {
    return this.variable(name, term.width, term.indexWidth);
  }

  not(operand: Term): Term {
    return invert(this, operand);
  }
  and(left: Term, right: Term): Term {
    return bitwise(this, 'and', left, vectorLike(left, right));
  }
  or(left: Term, right: Term): Term {
    return bitwise(this, 'or', left, vectorLike(left, right));
  }
  xor(left: Term, right: Term): Term {
    return bitwise(this, 'xor', left, vectorLike(left, right));
  }
  implies(premise: Term, conclusion: Term): Term {
    return this.or(this.not(premise), conclusion);
  }
  andAll(conditions: readonly Term[]): Term {
    return conditions.reduce((all, each) => this.and(all, each), this.true);
  }
  orAll(conditions: readonly Term[]): Term {
    return conditions.reduce((any, each) => this.or(any, each), this.false);
  }
  reduceAnd(operand: Term): Term {
    return this.eq(operand, this.ones(operand.width));
  }
  reduceOr(operand: Term): Term {
    return this.ne(operand, this.zero(operand.width));
  }
  parity(operand: Term): Term {
    return parity(this, operand);
  }

  ite(condition: Term, whenTrue: Term, whenFalse: Term): Term {
    if (!isBit(condition)) throw new Error(`a condition of width ${condition.width}`);
    return choose(this, condition, whenTrue, sortedLike(whenTrue, whenFalse));
  }

  neg(operand: Term): Term {
    return this.sub(this.zero(operand.width), operand);
  }
  add(left: Term, right: Term): Term {
    return add(this, left, vectorLike(left, right));
  }
  sub(left: Term, right: Term): Term {
    return subtract(this, left, vectorLike(left, right));
  }
  mul(left: Term, right: Term): Term {
    return multiply(this, left, vectorLike(left, right));
  }
  /** All ones when the divisor is zero. */
  udiv(left: Term, right: Term): Term {
    return divide(this, left, vectorLike(left, right));
  }
  /** The dividend when the divisor is zero. */
  urem(left: Term, right: Term): Term {
    return remainder(this, left, vectorLike(left, right));
  }

  /** Rounds toward zero. */
  sdiv(left: Term, right: Term): Term {
    const quotient = this.udiv(this.magnitude(left), this.magnitude(right));
    return this.ite(this.xor(this.sign(left), this.sign(right)), this.neg(quotient), quotient);
  }

  /** Has the sign of the dividend. */
  srem(left: Term, right: Term): Term {
    const rest = this.urem(this.magnitude(left), this.magnitude(right));
    return this.ite(this.sign(left), this.neg(rest), rest);
  }

  /** Has the sign of the divisor. */
  smod(left: Term, right: Term): Term {
    const rest = this.srem(left, right);
    const adjust = this.and(this.reduceOr(rest), this.xor(this.sign(left), this.sign(right)));
    return this.ite(adjust, this.add(rest, right), rest);
  }

  /** The amount of a shift is unsigned, and of any width. */
  shl(operand: Term, amount: Term): Term {
    return shift(this, 'shl', operand, amount);
  }
  lshr(operand: Term, amount: Term): Term {
    return shift(this, 'lshr', operand, amount);
  }
  ashr(operand: Term, amount: Term): Term {
    return shift(this, 'ashr', operand, amount);
  }

  /** On vectors or on arrays. */
  eq(left: Term, right: Term): Term {
    return equal(this, left, sortedLike(left, right));
  }
  ne(left: Term, right: Term): Term {
    return this.not(this.eq(left, right));
  }
  ult(left: Term, right: Term): Term {
    return unsignedLess(this, left, vectorLike(left, right));
  }
  ule(left: Term, right: Term): Term {
    return this.not(this.ult(right, left));
  }
  ugt(left: Term, right: Term): Term {
    return this.ult(right, left);
  }
  uge(left: Term, right: Term): Term {
    return this.not(this.ult(left, right));
  }
  slt(left: Term, right: Term): Term {
    return signedLess(this, left, vectorLike(left, right));
  }
  sle(left: Term, right: Term): Term {
    return this.not(this.slt(right, left));
  }
  sgt(left: Term, right: Term): Term {
    return this.slt(right, left);
  }
  sge(left: Term, right: Term): Term {
    return this.not(this.slt(left, right));
  }

  /** The first part is the most significant. */
  concat(parts: readonly Term[]): Term {
    return concatenate(this, parts);
  }

  extract(operand: Term, high: number, low: number): Term {
    if (!(low >= 0 && low <= high && high < operand.width) || isArray(operand)) {
      throw new Error(`bits ${high}:${low} of a term of width ${operand.width}`);
    }
    return extract(this, operand, high, low);
  }
  bit(operand: Term, position: number): Term {
    return this.extract(operand, position, position);
  }
  sign(operand: Term): Term {
    return this.bit(operand, operand.width - 1);
  }

  replicate(operand: Term, count: number): Term {
    return operand.width === 1 ? repeatBit(this, operand, count) : this.concat(new Array<Term>(count).fill(operand));
  }

  /** Truncates or extends to `width`. */
  resize(operand: Term, width: number, signed = false): Term {
    if (width <= operand.width) return this.extract(operand, width - 1, 0);
    return this.concat([this.replicate(signed ? this.sign(operand) : this.false, width - operand.width), operand]);
  }

  /** The array that holds `word` at every index. */
  fill(indexWidth: number, word: Term): Term {
    return this.table.node('fill', word.width, [word], 0, indexWidth);
  }
  read(array: Term, index: Term): Term {
    return read(this, array, indexOf(array, index));
  }

  write(array: Term, index: Term, word: Term): Term {
    if (word.width !== array.width) throw new Error(`a word of width ${word.width} for an array of ${array.width}`);
    return write(this, array, indexOf(array, index), word);
  }

  /** The operator of `shape` on other operands. */
  rebuild(shape: Pick<Term, 'operator' | 'width' | 'indexWidth' | 'low'>, operands: readonly Term[]): Term {
    const [first, second, third] = operands;
    const operator: Operator = shape.operator;
    switch (operator) {
      case 'constant':
      case 'variable':
        throw new Error(`a ${operator} has no operands`);
      case 'not':
      case 'parity':
        return this[operator](first);
      case 'and':
      case 'or':
      case 'xor':
      case 'add':
      case 'sub':
      case 'mul':
      case 'udiv':
      case 'urem':
      case 'shl':
      case 'lshr':
      case 'ashr':
      case 'eq':
      case 'ult':
      case 'slt':
      case 'read':
        return this[operator](first, second);
      case 'ite':
      case 'write':
        return this[operator](first, second, third);
      case 'concat':
        return this.concat(operands);
      case 'extract':
        return this.extract(first, shape.low + shape.width - 1, shape.low);
      case 'replicate':
        return this.replicate(first, shape.width);
      case 'fill':
        return this.fill(shape.indexWidth, first);
    }
  }

  /** For rules that recurse into shared operands: runs `rule` once for each key, and not at all when too deep. */
  descend(key: string, rule: () => Term): Term | undefined {
    const known = this.descents.get(key);
    if (known || this.descentDepth >= DEEPEST_REWRITE) return known;
    this.descentDepth++;
    try {
      const result = rule();
      this.descents.set(key, result);
      return result;
    } finally {
      this.descentDepth--;
    }
  }

  private magnitude(operand: Term): Term {
    return this.ite(this.sign(operand), this.neg(operand), operand);
  }
}

function sortedLike(left: Term, right: Term): Term {
  if (left.width === right.width && left.indexWidth === right.indexWidth) return right;
  throw new Error(`operands of widths ${left.width} and ${right.width}, or of different index widths`);
}

function vectorLike(left: Term, right: Term): Term {
  if (isArray(left)) throw new Error('an array where a bit-vector is needed');
  return sortedLike(left, right);
}

function indexOf(array: Term, index: Term): Term {
  if (array.indexWidth === index.width && !isArray(index)) return index;
  throw new Error(`an index of width ${index.width} for an array indexed by ${array.indexWidth} bits`);
}
