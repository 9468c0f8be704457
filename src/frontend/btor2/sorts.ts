import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';

/** Terms have no arrays inside arrays, so an array that is an index or an element is packed into one vector. */
export interface Sort {
  /** Equal for equal sorts. */
  readonly name: string;
  readonly width: number;
  readonly indexWidth: number;
  readonly index?: Sort;
  readonly element?: Sort;
}

export const packedWidth = ({ width, indexWidth }: Sort): number => width * 2 ** indexWidth;

export const vectorSort = (width: number): Sort => ({ name: `bitvec ${width}`, width, indexWidth: 0 });

export function arraySort(index: Sort, element: Sort): Sort {
  const name = `array (${index.name}) (${element.name})`;
  return { name, width: packedWidth(element), indexWidth: packedWidth(index), index, element };
}

export function pack(terms: Terms, term: Term): Term {
  if (term.indexWidth === 0) return term;
  const wordAt = (_: unknown, index: number): Term => terms.read(term, terms.constant(term.indexWidth, index));
  return terms.concat(Array.from({ length: 2 ** term.indexWidth }, wordAt).reverse());
}

export function unpack(terms: Terms, packed: Term, { width, indexWidth }: Sort): Term {
  if (indexWidth === 0) return packed;
  let array = terms.fill(indexWidth, terms.zero(width));
  for (let index = 0; index < 2 ** indexWidth; index++) {
    const word = terms.extract(packed, (index + 1) * width - 1, index * width);
    array = terms.write(array, terms.constant(indexWidth, index), word);
  }
  return array;
}
