import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { FloatOperations } from '../float/operations.js';
import type { FloatType, NumberType } from './types.js';

/** An operation on values of a floating type, or a conversion from or to one. */
export type FloatOperation =
  | {
      readonly name:
        '+' | '-' | '*' | '/' | 'equal' | 'less' | 'atMost' | 'fma' | 'sqrt' | 'fmod' | 'scale' | 'integral';
      readonly type: FloatType;
    }
  | { readonly name: 'convert'; readonly from: NumberType; readonly type: NumberType };

export const widthOfResult = ({ name, type }: FloatOperation): number =>
  name === 'equal' || name === 'less' || name === 'atMost' ? 1 : type.width;

/** Only a conversion to an integer has `fits`: where that is false, C gives it no meaning. */
export function operateOnFloats(
  terms: Terms,
  operation: FloatOperation,
  [x, y, z]: readonly Term[],
  mode: Term,
): { value: Term; fits?: Term } {
  if (operation.name === 'convert') {
    const { from, type } = operation;
    if (type.kind === 'integer')
      return new FloatOperations(terms, from as FloatType).toInteger(x, type.width, type.signed);
    const floats = new FloatOperations(terms, type);
    return {
      value: from.kind === 'float' ? floats.fromFormat(from, x, mode) : floats.fromInteger(x, from.signed, mode),
    };
  }
  const { name, type } = operation;
  const floats = new FloatOperations(terms, type);
  switch (name) {
    case '+':
    case '-':
      return { value: floats.add(x, y, mode, name === '-') };
    case '*':
      return { value: floats.multiply(x, y, mode) };
    case '/':
      return { value: floats.divide(x, y, mode) };
    case 'equal':
    case 'less':
    case 'atMost':
      return { value: floats.compare(name, x, y) };
    case 'fma':
      return { value: floats.fusedMultiplyAdd(x, y, z, mode) };
    case 'sqrt':
      return { value: floats.squareRoot(x, mode) };
    case 'fmod':
      return { value: floats.modulo(x, y) };
    case 'scale':
      return { value: floats.scale(x, y, mode) };
    case 'integral':
      return { value: floats.toIntegral(x, mode) };
  }
}
