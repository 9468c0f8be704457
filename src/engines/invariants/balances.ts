// A balance says where the items of a design are: `taken - given == valid1 + valid2`. It is a linear equation among
// counters of any widths and the flags that steer them. Each width of a counter is tried as the modulus, with narrower
// words extended to it and wider ones cut.
import { groupBy, getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { Polynomial } from '../../ir/terms/polynomial.js';
import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import type { Samples } from '../../simulate/samples.js';
import { linearRelations } from './linear-relations.js';

export class Balances {
  private readonly lowBits = new Map<Term, Int32Array>();

  constructor(
    private readonly terms: Terms,
    private readonly samples: Samples,
    private readonly moduli: ReadonlyMap<Term, bigint> = new Map(),
  ) {}

  /** The equations that hold in `rows` of the samples. Earlier `flags` are preferred. */
  among(words: readonly Term[], rows: readonly number[], flags: readonly Term[]): Term[] {
    const { maxLinear } = parameters.invariants;
    return [...groupBy(words, ({ width }) => width)].flatMap(([width, all]) => {
      const own = all.slice(0, maxLinear);
      const others = [...flags, ...words.filter((word) => word.width !== width).slice(0, maxLinear)];
      return [
        ...(own.length > 1 ? this.solvedFor(own, [], rows) : []),
        ...(others.length > 0 ? this.solvedFor(own, others, rows) : []),
      ];
    });
  }

  private solvedFor(own: readonly Term[], others: readonly Term[], rows: readonly number[]): Term[] {
    const { terms, samples } = this;
    const [{ width }] = own;
    const words = [...others, ...own];
    const columns = words.map((word) => this.lowBitsOf(word));
    return linearRelations(columns, rows, width)
      .filter((coefficients) => coefficients.slice(others.length).includes(1))
      .flatMap((coefficients) => {
        const addends = words.map((word, index) => [word, BigInt(coefficients[index])] as const).filter(([, by]) => by);
        const sumIn = (row: number): bigint =>
          BigInt.asUintN(
            width,
            addends.reduce((sum, [word, by]) => sum + by * samples.get(word)![row], 0n),
          );
        const constant = sumIn(rows[0]);
        if (width > 32 && rows.some((row) => sumIn(row) !== constant)) return [];
        const equation = (bits: number, sum: bigint): Term =>
          Polynomial.of(bits, [
            ...addends.map(([word, coefficient]) => ({ factors: [terms.resize(word, bits)], coefficient })),
            { factors: [], coefficient: -sum },
          ]).isZero(terms);
        const [modulus] = addends.flatMap(([word]) => this.moduli.get(word) ?? []);
        if (!modulus) return equation(width, constant);
        // No short run has seen such a counter go round, which puts the sum off by its modulus.
        const exact = Math.max(...addends.map(([word]) => word.width)) + 2;
        const laps = [0n, -modulus, modulus].map((lap) => equation(exact, BigInt.asIntN(width, constant) + lap));
        return [equation(width, constant), terms.orAll(laps)];
      });
  }

  private lowBitsOf(word: Term): Int32Array {
    return getOrMake(this.lowBits, word, () => {
      const values = this.samples.get(word)!;
      spend(50 * values.length);
      return Int32Array.from(values, (value) => Number(BigInt.asIntN(32, value)));
    });
  }
}
