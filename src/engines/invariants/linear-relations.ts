// Linear relations that all samples keep, modulo a power of two. They are the null space of the samples' matrix, as in
// Müller-Olm and Seidl's analysis of modular arithmetic. Each sample in turn shrinks a basis of the relations that are
// still possible. Only small coefficients are of interest, so the low 32 bits of each value decide.
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { oddInverse } from '../../ir/terms/polynomial.js';

/**
 * The coefficients of sums of `columns` that are the same in all `rows`, modulo 2^width. Each sum is solved for one
 * column, as late a one as can be, which has coefficient 1 there and occurs in no other.
 */
export function linearRelations(columns: readonly Int32Array[], rows: readonly number[], width: number): number[][] {
  const unused = 32 - Math.min(width, 32);
  const wrap = (value: number): number => (value << unused) >> unused;
  const inverseOf = (odd: number): number => Number(BigInt.asIntN(32, oddInverse(BigInt(odd >>> 0), 32)));
  const subtract = (vector: Int32Array, scale: number, other: Int32Array): void => {
    for (let index = 0; index < vector.length; index++)
      vector[index] = wrap(vector[index] - Math.imul(scale, other[index]));
  };
  let basis = columns.map((_, index) => new Int32Array(columns.length).fill(1, index, index + 1));
  const change = new Int32Array(columns.length);
  const residues = new Int32Array(columns.length);
  for (const row of rows) {
    spend(2 * (basis.length + 1) * columns.length);
    for (let index = 0; index < columns.length; index++) change[index] = columns[index][row] - columns[index][rows[0]];
    // The residue with the fewest factors of two divides all the others.
    let [pivot, twos] = [-1, 32];
    for (let index = 0; index < basis.length; index++) {
      const residue = (residues[index] = wrap(dot(basis[index], change)));
      const own = 31 - Math.clz32(residue & -residue);
      if (residue !== 0 && own <= twos) [pivot, twos] = [index, own];
    }
    if (pivot < 0) continue;
    const [chosen, inverse] = [basis[pivot].slice(), inverseOf(residues[pivot] >> twos)];
    // Of the pivot there stays the multiple that this row cannot tell from zero.
    basis.forEach((vector, index) =>
      subtract(
        vector,
        index === pivot ? (1 - 2 ** (32 - unused - twos)) | 0 : Math.imul(residues[index] >> twos, inverse),
        chosen,
      ),
    );
    basis = basis.filter((vector) => vector.some((each) => each !== 0));
    if (basis.length === 0) return [];
  }

  const solved = new Set<Int32Array>();
  for (let column = columns.length - 1; column >= 0; column--) {
    const pivot = basis.find((vector) => !solved.has(vector) && (vector[column] & 1) === 1);
    if (!pivot) continue;
    solved.add(pivot);
    subtract(pivot, 1 - inverseOf(pivot[column]), pivot);
    for (const vector of basis) if (vector !== pivot) subtract(vector, vector[column], pivot);
  }
  // Large coefficients are accidents of the sample.
  const largest = Math.min(parameters.invariants.maxCoefficient, 2 ** (width >> 1) - 1);
  return [...solved].map((vector) => [...vector]).filter((vector) => vector.every((each) => Math.abs(each) <= largest));
}

function dot(left: Int32Array, right: Int32Array): number {
  let sum = 0;
  for (let index = 0; index < left.length; index++) sum = (sum + Math.imul(left[index], right[index])) | 0;
  return sum;
}
