/** An integer variable, by its number. */
export type Unknown = number;

/** A constant plus multiples of unknowns, over the integers. No coefficient is zero. */
export interface LinearForm {
  readonly coefficients: ReadonlyMap<Unknown, bigint>;
  readonly constant: bigint;
}

export const constantForm = (constant: bigint): LinearForm => ({ coefficients: new Map(), constant });
export const unknownForm = (unknown: Unknown): LinearForm => ({ coefficients: new Map([[unknown, 1n]]), constant: 0n });

/** `form` plus `scale` times `other`. */
export function addScaled(form: LinearForm, scale: bigint, other: LinearForm): LinearForm {
  const coefficients = new Map(form.coefficients);
  for (const [unknown, coefficient] of other.coefficients) {
    const sum = (coefficients.get(unknown) ?? 0n) + scale * coefficient;
    if (sum === 0n) coefficients.delete(unknown);
    else coefficients.set(unknown, sum);
  }
  return { coefficients, constant: form.constant + scale * other.constant };
}

/** The same for equal coefficients. Hexadecimal digits take linear time, where decimal ones do not. */
export const keyOf = (coefficients: LinearForm['coefficients']): string =>
  [...coefficients]
    .sort(([a], [b]) => a - b)
    .map(([unknown, coefficient]) => `${unknown}:${coefficient.toString(16)}`)
    .join();

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend < 0n !== divisor < 0n && quotient * divisor !== dividend ? quotient - 1n : quotient;
}
