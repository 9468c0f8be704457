// Bounds on linear forms over the rationals, by the simplex method of Dutertre and de Moura. Each form is a variable
// that a row defines. A basic variable that breaks a bound changes places with one that can still move; if none can,
// the bounds of that row contradict each other, and are the explanation. Bland's rule makes it end. Bounds are integers,
// so non-basic variables are too, and each row keeps one common denominator.
import { spend } from '../../base/work.js';
import { greatestCommonDivisor } from './diophantine.js';
import { addScaled, floorDivide, type LinearForm, type Unknown } from './linear-form.js';

export interface Bound<Reason> {
  readonly value: bigint;
  readonly reason: Reason;
}

/** The basic variable times `denominator`, which is positive, is the sum. */
interface Row {
  readonly denominator: bigint;
  readonly sum: LinearForm['coefficients'];
}

export class Simplex<Reason> {
  /** By variable. The caller may change them between checks. */
  readonly lower: (Bound<Reason> | undefined)[] = [];
  readonly upper: (Bound<Reason> | undefined)[] = [];
  /** Of the non-basic variables. */
  private readonly values: bigint[] = [];
  private readonly rows = new Map<Unknown, Row>();

  newVariable(): Unknown {
    return this.values.push(0n) - 1;
  }

  /** A variable for a sum of others. */
  define(coefficients: LinearForm['coefficients']): Unknown {
    let row: Row = { denominator: 1n, sum: coefficients };
    for (const unknown of coefficients.keys())
      if (this.rows.has(unknown)) row = substituted(row, unknown, this.rows.get(unknown)!);
    const variable = this.newVariable();
    this.rows.set(variable, row);
    return variable;
  }

  value(variable: Unknown): readonly [numerator: bigint, denominator: bigint] {
    const row = this.rows.get(variable);
    if (!row) return [this.values[variable], 1n];
    let numerator = 0n;
    for (const [other, coefficient] of row.sum) numerator += coefficient * this.values[other];
    spend(100 * row.sum.size);
    return [numerator, row.denominator];
  }

  /**
   * A basic variable, less the whole multiples of others that its row holds. Where all variables are integers that is
   * one too, and moving those others changes it little or not at all.
   */
  withoutWholeParts(basic: Unknown): LinearForm['coefficients'] {
    const { denominator, sum } = this.rows.get(basic)!;
    const coefficients = new Map([[basic, 1n]]);
    for (const [other, coefficient] of sum) {
      const whole = floorDivide(2n * coefficient + denominator, 2n * denominator);
      if (whole !== 0n) coefficients.set(other, -whole);
    }
    return coefficients;
  }

  /** Finds values within all bounds, or gives the reasons of some bounds that allow none. */
  check(): Reason[] | undefined {
    const { lower, upper, values, rows } = this;
    spend(40 * values.length);
    for (let variable = 0; variable < values.length; variable++) {
      const [low, high] = [lower[variable], upper[variable]];
      if (low && high && low.value > high.value) return [low.reason, high.reason];
      if (low && values[variable] < low.value) values[variable] = low.value;
      if (high && values[variable] > high.value) values[variable] = high.value;
    }
    for (let broken; (broken = this.firstBroken());) {
      const { basic, mustRise } = broken;
      const bound = (mustRise ? lower : upper)[basic]!;
      const reasons = [bound.reason];
      let entering = Infinity;
      for (const [other, coefficient] of rows.get(basic)!.sum) {
        const limit = (coefficient > 0n === mustRise ? upper : lower)[other];
        if (limit?.value === values[other]) reasons.push(limit.reason);
        else entering = Math.min(entering, other);
      }
      if (entering === Infinity) return reasons;
      this.pivot(basic, entering);
      values[basic] = bound.value;
    }
    return undefined;
  }

  private firstBroken(): { basic: Unknown; mustRise: boolean } | undefined {
    for (let basic = 0; basic < this.values.length; basic++) {
      if (!this.rows.has(basic)) continue;
      const [low, high, [numerator, denominator]] = [this.lower[basic], this.upper[basic], this.value(basic)];
      if (low && numerator < low.value * denominator) return { basic, mustRise: true };
      if (high && numerator > high.value * denominator) return { basic, mustRise: false };
    }
    return undefined;
  }

  private pivot(leaving: Unknown, entering: Unknown): void {
    const { rows } = this;
    const { denominator, sum } = rows.get(leaving)!;
    const sign = sum.get(entering)! > 0n ? 1n : -1n;
    const solved = new Map([[leaving, sign * denominator]]);
    for (const [other, coefficient] of sum) if (other !== entering) solved.set(other, -sign * coefficient);
    const row = { denominator: sign * sum.get(entering)!, sum: solved };
    rows.delete(leaving);
    spend(40 * rows.size);
    for (const [basic, other] of rows) if (other.sum.has(entering)) rows.set(basic, substituted(other, entering, row));
    rows.set(entering, row);
  }
}

function substituted(row: Row, variable: Unknown, definition: Row): Row {
  const rest = new Map<Unknown, bigint>();
  for (const [other, each] of row.sum) if (other !== variable) rest.set(other, each * definition.denominator);
  const { coefficients } = addScaled({ coefficients: rest, constant: 0n }, row.sum.get(variable) ?? 0n, {
    coefficients: definition.sum,
    constant: 0n,
  });
  spend(500 + 500 * coefficients.size);
  const denominator = row.denominator * definition.denominator;
  let divisor = denominator;
  for (const each of coefficients.values()) if (divisor !== 1n) divisor = greatestCommonDivisor(divisor, each);
  if (divisor === 1n) return { denominator, sum: coefficients };
  return {
    denominator: denominator / divisor,
    sum: new Map([...coefficients].map(([other, each]) => [other, each / divisor])),
  };
}
