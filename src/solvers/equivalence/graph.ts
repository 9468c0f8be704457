import { getOrMake } from '../../base/maps.js';
import { Aig, type Edge } from '../../ir/aig/aig.js';
import { Copier } from '../../ir/aig/traverse.js';
import type { Blaster } from '../../ir/blast/blaster.js';
import type { Bits } from '../../ir/blast/circuits.js';
import type { Term } from '../../ir/terms/term.js';
import { Elimination, type Solution } from '../algebra/parities.js';
import type { Product } from '../algebra/signatures.js';
import { Arithmetic } from './arithmetic.js';
import { GateSweeper } from './gate-sweeper.js';
import { PlainBlaster } from './plain-blaster.js';

/** The gates of all queries, with definitions in place of the inputs that some conditions could be solved for. */
export class Graph {
  readonly solved: readonly Term[];
  readonly solutions: ReadonlyMap<number, Solution>;
  readonly sweeper = new GateSweeper(new Aig());
  readonly arithmetic: Arithmetic;
  /** From the gates of the blaster to those of the sweeper. */
  readonly copier: Copier;
  /** For each input of the sweeper, the blaster's. */
  readonly origins = new Map<Edge, Edge>();
  private readonly bits = new Map<Term, Bits>();
  private readonly products: ReadonlyMap<number, Product>;

  constructor(
    private readonly blaster: Blaster,
    conditions: readonly Term[],
    onCandidate: () => void,
  ) {
    const isForProof = blaster instanceof PlainBlaster;
    this.products = isForProof ? blaster.products : new Map();
    const elimination = new Elimination(blaster.aig, (input) => this.products.get(input)?.factors.flat() ?? []);
    const solutions = (this.solutions = elimination.solutions);
    this.solved = conditions.filter((condition) => {
      const { size } = solutions;
      elimination.take(blaster.bit(condition));
      return solutions.size > size;
    });
    this.copier = new Copier(blaster.aig, this.sweeper.aig, (input) => this.copyInput(input));
    // A definition reads only inputs that were defined later, so this order keeps the recursion shallow.
    for (const input of [...solutions.keys()].reverse()) this.copier.copy(2 * input);
    this.arithmetic = new Arithmetic(this.sweeper, this.bitsOf, onCandidate, isForProof);
  }

  readonly bitsOf = (term: Term): Bits => getOrMake(this.bits, term, () => this.copyOf(this.blaster.bits(term)));

  private copyOf(bits: Bits): Bits {
    return bits.map((bit) => this.copier.copy(bit));
  }

  private copyInput(input: Edge): Edge {
    const [solution, product] = [this.solutions.get(input >> 1), this.products.get(input >> 1)];
    if (solution) return this.copier.copy(solution.value);
    const factors = product?.factors.map((bits) => this.copyOf(bits));
    const bits = (product?.bits ?? [input]).map((origin) => {
      const copy = this.sweeper.aig.input();
      this.origins.set(copy, origin);
      this.copier.set(origin, copy);
      return copy;
    });
    if (factors) this.sweeper.signatures.products.push({ bits, factors });
    return this.copier.copy(input);
  }
}
