import { parameters } from '../../base/parameters.js';
import { oddInverse } from '../../ir/terms/polynomial.js';

/**
 * The relations `c0 * x0 + ... + cn = 0` modulo 2^width that all rows meet, as their coefficients with the constant
 * last. Only those with small coefficients are kept: the others are accidents of the sample.
 */
export function linearRelations(rows: Iterable<readonly bigint[]>, columns: number, width: number): bigint[][] {
  const wrap = (value: bigint): bigint => BigInt.asUintN(width, value);
  const minus = (vector: readonly bigint[], scale: bigint, other: readonly bigint[]): bigint[] =>
    vector.map((each, index) => wrap(each - scale * other[index]));
  let basis = Array.from({ length: columns + 1 }, (_, row) =>
    Array.from({ length: columns + 1 }, (_, column) => (row === column ? 1n : 0n) as bigint),
  );
  for (const row of rows) {
    const residues = basis.map((vector) =>
      wrap(row.reduce((sum, value, index) => sum + value * vector[index], vector[columns])),
    );
    // The residue with the fewest factors of two divides all the others.
    const powerOf = (residue: bigint): bigint => (residue === 0n ? 1n << BigInt(width) : residue & -residue);
    const pivot = residues.reduce(
      (best, residue, index) => (powerOf(residue) <= powerOf(residues[best]) ? index : best),
      0,
    );
    if (residues[pivot] === 0n) continue;
    const power = powerOf(residues[pivot]);
    const inverse = oddInverse(residues[pivot] / power, width);
    // Of the pivot there stays the multiple that this row cannot tell from zero.
    const scaleOf = (index: number): bigint =>
      index === pivot ? 1n - (1n << BigInt(width)) / power : (residues[index] / power) * inverse;
    basis = basis
      .map((vector, index) => minus(vector, scaleOf(index), basis[pivot]))
      .filter((vector) => vector.some((each) => each !== 0n));
    if (basis.length === 0) return [];
  }
  // In echelon form each relation has as few variables as the others allow.
  const solved = new Set<number>();
  for (let column = columns - 1; column >= 0; column--) {
    const pivot = basis.findIndex((vector, index) => !solved.has(index) && (vector[column] & 1n) === 1n);
    if (pivot < 0) continue;
    solved.add(pivot);
    const inverse = oddInverse(basis[pivot][column], width);
    const unit = basis[pivot].map((each) => wrap(each * inverse));
    basis = basis.map((vector, index) => (index === pivot ? unit : minus(vector, vector[column], unit)));
  }
  const isSmall = (value: bigint): boolean =>
    value <= parameters.invariants.maxCoefficient || wrap(-value) <= parameters.invariants.maxCoefficient;
  return basis.filter((vector) => vector.slice(0, columns).every(isSmall));
}
