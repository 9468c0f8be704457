// A conjunction of linear constraints over the integers, by branch and bound on the simplex method. A variable with a
// fractional value, or a form that has a forbidden one, splits the search. Where one side is refuted without the split,
// the other is not tried.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { greatestCommonDivisor } from './diophantine.js';
import { floorDivide, keyOf, type LinearForm, type Unknown } from './linear-form.js';
import { Simplex } from './simplex.js';

/** The facts from which a constraint follows. It has none if it is an axiom. */
type Reason<Fact> = readonly Fact[];

/** A list of facts is a refutation: they cannot all be true. */
export type Solution<Fact> = 'found' | 'too-hard' | Reason<Fact>[];

/** The variable is at most `below`, or at least `above`. */
interface Split<Fact> {
  readonly variable: Unknown;
  readonly below: bigint;
  readonly above: bigint;
  readonly reason: Reason<Fact>;
}

export class IntegerProgram<Fact> {
  private readonly simplex = new Simplex<Reason<Fact>>();
  private readonly unknowns: Unknown[] = [];
  private readonly sums = new Map<string, Unknown>();
  private readonly exclusions: Split<Fact>[] = [];
  /** Of a constraint on constants that is false. */
  private absurdity?: Reason<Fact>;
  private splits = 0;

  newUnknown(least: bigint, most: bigint): Unknown {
    const unknown = this.simplex.newVariable();
    this.simplex.lower[unknown] = { value: least, reason: [] };
    this.simplex.upper[unknown] = { value: most, reason: [] };
    this.unknowns.push(unknown);
    return unknown;
  }

  /** The form is not negative. */
  require(form: LinearForm, reason: Reason<Fact>): void {
    if (form.coefficients.size === 0) return void (form.constant < 0n && (this.absurdity ??= reason));
    const { variable, scale } = this.scaled(form);
    const { lower, upper } = this.simplex;
    if (scale > 0n) {
      const value = -floorDivide(form.constant, scale);
      if (!lower[variable] || value > lower[variable].value) lower[variable] = { value, reason };
    } else {
      const value = floorDivide(form.constant, -scale);
      if (!upper[variable] || value < upper[variable].value) upper[variable] = { value, reason };
    }
  }

  /** The form is not zero. */
  exclude(form: LinearForm, reason: Reason<Fact>): void {
    if (form.coefficients.size === 0) return void (form.constant === 0n && (this.absurdity ??= reason));
    const { variable, scale } = this.scaled(form);
    const value = -form.constant / scale;
    if (form.constant % scale === 0n) this.exclusions.push({ variable, below: value - 1n, above: value + 1n, reason });
  }

  *solve(): Work<Solution<Fact>> {
    this.splits = 0;
    return this.absurdity ? [this.absurdity] : yield* this.search();
  }

  /** After a solution was found. */
  value({ coefficients, constant }: LinearForm): bigint {
    for (const [unknown, coefficient] of coefficients) {
      const [numerator, denominator] = this.simplex.value(unknown);
      constant += (coefficient * numerator) / denominator;
    }
    return constant;
  }

  private *search(): Work<Solution<Fact>> {
    if (sliceIsOver()) yield;
    const conflict = this.simplex.check();
    if (conflict) return conflict;
    const split = this.nextSplit();
    if (!split) return 'found';
    if (++this.splits > parameters.integers.maxSplits) return 'too-hard';
    const reasons = new Set([split.reason]);
    for (const [bounds, value] of [
      [this.simplex.upper, split.below],
      [this.simplex.lower, split.above],
    ] as const) {
      const [before, reason] = [bounds[split.variable], []];
      const isTighter = !before || (bounds === this.simplex.upper ? value < before.value : value > before.value);
      if (isTighter) bounds[split.variable] = { value, reason };
      const outcome = yield* this.search();
      bounds[split.variable] = before;
      if (typeof outcome === 'string' || !outcome.includes(reason)) return outcome;
      for (const each of outcome) if (each !== reason) reasons.add(each);
    }
    return [...reasons];
  }

  /** Variables with few values come first, such as counts of wrap-arounds, since splitting them ends soon. */
  private nextSplit(): Split<Fact> | undefined {
    const { simplex } = this;
    let best: { split: Split<Fact>; range: bigint } | undefined;
    for (const variable of this.unknowns) {
      const [numerator, denominator] = simplex.value(variable);
      const range = simplex.upper[variable]!.value - simplex.lower[variable]!.value;
      if (numerator % denominator === 0n || (best && best.range < range)) continue;
      const below = floorDivide(numerator, denominator);
      best = { split: { variable, below, above: below + 1n, reason: [] }, range };
    }
    if (best && best.range <= parameters.integers.fewValues) return best.split;
    const isBroken = ({ variable, below, above }: Split<Fact>): boolean => {
      const [numerator, denominator] = simplex.value(variable);
      return numerator > below * denominator && numerator < above * denominator;
    };
    const excluded = this.exclusions.find(isBroken);
    if (excluded || !best) return excluded;
    // A wide variable could slide along a strip for ever, so the split goes along the strip, as a Gomory cut would.
    const { variable } = this.scaled({ coefficients: simplex.withoutWholeParts(best.split.variable), constant: 0n });
    const below = floorDivide(...simplex.value(variable));
    return { variable, below, above: below + 1n, reason: [] };
  }

  /** The form without its constant is `scale` times the variable, which only has integer values. */
  private scaled({ coefficients }: LinearForm): { variable: Unknown; scale: bigint } {
    const first = Math.min(...coefficients.keys());
    if (coefficients.size === 1) return { variable: first, scale: coefficients.get(first)! };
    spend(1000 * coefficients.size);
    const scale = [...coefficients.values()].reduce(greatestCommonDivisor) * (coefficients.get(first)! < 0n ? -1n : 1n);
    const reduced = new Map([...coefficients].map(([unknown, each]) => [unknown, each / scale]));
    return { variable: getOrMake(this.sums, keyOf(reduced), () => this.simplex.define(reduced)), scale };
  }
}
