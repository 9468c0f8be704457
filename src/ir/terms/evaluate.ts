import { spend } from '../../base/work.js';
import { ArrayValue } from './array-value.js';
import { allOnes, isArray, type Term } from './term.js';
import { fold } from './traverse.js';

export type Value = bigint | ArrayValue;

export const zeroValue = (term: Term): Value => (isArray(term) ? new ArrayValue(0n) : 0n);

/** Evaluates terms under one assignment, sharing work between calls. A variable with no value is zero. */
export function evaluator(valueOfVariable: (variable: Term) => Value | undefined): (term: Term) => Value {
  const memo = new Map<Term, Value>();
  const compute = (term: Term): Value =>
    term.operator === 'variable'
      ? (valueOfVariable(term) ?? zeroValue(term))
      : applyOperator(
          term,
          term.operands.map((operand) => memo.get(operand)!),
        );
  return (root) => fold(root, memo, compute);
}

/** The meaning of each operator: everything else is tested against this. */
export function applyOperator(term: Term, operands: readonly Value[]): Value {
  const { width } = term;
  spend(100 + (width >> 2));
  const left = operands[0] as bigint;
  const right = operands[1] as bigint;
  switch (term.operator) {
    case 'constant':
      return term.value;
    case 'variable':
      throw new Error(`variable ${term.name} has no value`);
    case 'not':
      return left ^ allOnes(width);
    case 'and':
      return left & right;
    case 'or':
      return left | right;
    case 'xor':
      return left ^ right;
    case 'parity':
      return BigInt(left.toString(2).replaceAll('0', '').length % 2);
    case 'add':
      return (left + right) & allOnes(width);
    case 'sub':
      return (left - right) & allOnes(width);
    case 'mul':
      return (left * right) & allOnes(width);
    case 'udiv':
      return right === 0n ? allOnes(width) : left / right;
    case 'urem':
      return right === 0n ? left : left % right;
    case 'shl':
      return right >= width ? 0n : (left << right) & allOnes(width);
    case 'lshr':
      return right >= width ? 0n : left >> right;
    case 'ashr':
      return (BigInt.asIntN(width, left) >> (right >= width ? BigInt(width) : right)) & allOnes(width);
    case 'eq':
      return sameValue(term.operands[0], operands[0], operands[1]) ? 1n : 0n;
    case 'ult':
      return left < right ? 1n : 0n;
    case 'slt':
      return BigInt.asIntN(term.operands[0].width, left) < BigInt.asIntN(term.operands[0].width, right) ? 1n : 0n;
    case 'ite':
      return left === 1n ? operands[1] : operands[2];
    case 'concat':
      return term.operands.reduce((all, part, index) => (all << BigInt(part.width)) | (operands[index] as bigint), 0n);
    case 'extract':
      return (left >> BigInt(term.low)) & allOnes(width);
    case 'replicate':
      return left === 1n ? allOnes(width) : 0n;
    case 'read':
      return (operands[0] as ArrayValue).read(right);
    case 'write':
      return (operands[0] as ArrayValue).write(right, operands[2] as bigint);
    case 'fill':
      return new ArrayValue(left);
  }
}

/** Whether two values of the sort of `term` are equal. */
export function sameValue(term: Term, left: Value, right: Value): boolean {
  return left === right || (typeof left !== 'bigint' && left.equals(right as ArrayValue, term.indexWidth));
}
