// Interpolants for systems of linear equations over the integers, from a proof of unsatisfiability that the Hermite
// normal form gives. A modular equation is a linear one with one more unknown.

/** The sum of each unknown times its coefficient equals `constant`; modulo `modulus`, where that is not zero. */
export interface LinearEquation<Unknown> {
  readonly coefficients: ReadonlyMap<Unknown, bigint>;
  readonly constant: bigint;
  readonly modulus?: bigint;
}

export function greatestCommonDivisor(left: bigint, right: bigint): bigint {
  while (right !== 0n) [left, right] = [right, left % right];
  return left < 0n ? -left : left;
}

/** Integer multipliers for the equations, whose sum is false modulo `modulus` whatever the unknowns; 0 for exactly. */
interface Refutation {
  readonly multipliers: readonly bigint[];
  readonly modulus: bigint;
}

/** An equation over the shared unknowns that `first` implies and `second` contradicts; undefined if both can hold. */
export function integerInterpolant<Unknown>(
  first: readonly LinearEquation<Unknown>[],
  second: readonly LinearEquation<Unknown>[],
): Required<LinearEquation<Unknown>> | undefined {
  const equations = [...first, ...second];
  const unknowns = [...new Set(equations.flatMap(({ coefficients }) => [...coefficients.keys()]))];
  const matrix = equations.map(({ coefficients }, row) => [
    ...unknowns.map((unknown) => coefficients.get(unknown) ?? 0n),
    ...equations.flatMap(({ modulus }, owner) => (modulus ? [owner === row ? modulus : 0n] : [])),
  ]);
  const refutation = refute(
    matrix.map((row) => [...row]),
    equations.map(({ constant }) => constant),
  );
  if (!refutation) return undefined;

  // The first side's share of the refuting sum. Unknowns of that side alone leave only a remainder behind.
  const share = (valueOf: (row: number) => bigint): bigint =>
    first.reduce((sum, _, row) => sum + refutation.multipliers[row] * valueOf(row), 0n);
  const coefficients = new Map<Unknown, bigint>();
  let modulus = 0n;
  matrix[0].forEach((_, column) => {
    const [coefficient, unknown] = [share((row) => matrix[row][column]), unknowns[column]];
    if (column < unknowns.length && second.some((each) => each.coefficients.get(unknown)))
      coefficients.set(unknown, coefficient);
    else modulus = greatestCommonDivisor(modulus, coefficient);
  });
  const constant = share((row) => first[row].constant);
  const divisor =
    [...coefficients.values()].reduce(greatestCommonDivisor, greatestCommonDivisor(constant, modulus)) || 1n;
  const reduced = (value: bigint): bigint =>
    (modulus === 0n ? value : ((value % modulus) + modulus) % modulus) / divisor;
  return {
    coefficients: new Map(
      [...coefficients]
        .map(([unknown, value]) => [unknown, reduced(value)] as const)
        .filter(([, value]) => value !== 0n),
    ),
    constant: reduced(constant),
    modulus: modulus / divisor,
  };
}

/** Column operations bring the matrix to triangular form; substitution then meets a fraction or a contradiction. */
function refute(matrix: bigint[][], constants: readonly bigint[]): Refutation | undefined {
  /** For each new unknown, the combination of equations that is it alone, times `scale`. */
  const solved: { multipliers: bigint[]; scale: bigint }[] = [];
  for (const [index, row] of matrix.entries()) {
    const pivot = solved.length;
    for (let column = pivot + 1; column < row.length; column++) {
      while (row[column] !== 0n) {
        const quotient = row[pivot] / row[column];
        for (const each of matrix) [each[pivot], each[column]] = [each[column], each[pivot] - quotient * each[column]];
      }
    }
    let multipliers = matrix.map((_, other): bigint => (other === index ? 1n : 0n));
    let scale = 1n;
    solved.forEach((earlier, column) => {
      if (row[column] === 0n) return;
      multipliers = multipliers.map(
        (value, other) => value * earlier.scale - scale * row[column] * earlier.multipliers[other],
      );
      scale *= earlier.scale;
    });
    scale *= row[pivot] ?? 0n;
    const divisor = multipliers.reduce(greatestCommonDivisor, scale);
    [multipliers, scale] = [multipliers.map((value) => value / divisor), scale / divisor];
    const sum = multipliers.reduce((total, value, other) => total + value * constants[other], 0n);
    if (scale === 0n ? sum !== 0n : sum % scale !== 0n) return { multipliers, modulus: scale };
    if (scale !== 0n) solved.push({ multipliers, scale });
  }
  return undefined;
}
