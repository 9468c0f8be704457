// Binary decision diagrams. Any operation that returns `Work` may collect garbage and reorder the variables: a BDD
// survives that if it is an operand, or in a collection given to `hold`. One operation runs at a time.
import { sliceIsOver, type Work } from '../../base/work.js';
import { AndExists, PAUSED } from './and-exists.js';
import { EMPTY, FULL, NodeTable, type Bdd, type BddVariable } from './node-table.js';
import { sift } from './sift.js';

export { EMPTY, FULL, type Bdd, type BddVariable };

type Holder = { values(): Iterable<Bdd> };

const BURST = 20_000;

export class BddManager extends NodeTable {
  /** The most live nodes seen at a garbage collection. */
  peak = 0;
  reorderings = 0;
  private readonly operation = new AndExists(this);
  private readonly holders = new Set<Holder>();
  private nextCollection: number;
  private nextReordering: number;
  private stepsAtReordering = 0;

  /** Garbage is first collected, and variables are first sifted, at `threshold` nodes. */
  constructor(threshold = 8000) {
    super();
    this.nextCollection = this.nextReordering = threshold;
  }

  /** A measure of the work done in operations. */
  get steps(): number {
    return this.operation.steps;
  }

  /** Keeps whatever the collection holds, now or later, until it is dropped. */
  hold<Kind extends Holder>(holder: Kind): Kind {
    this.holders.add(holder);
    return holder;
  }

  drop(holder: Holder): void {
    this.holders.delete(holder);
  }

  literal(variable: BddVariable): Bdd {
    return this.branch(variable, EMPTY, FULL);
  }

  /** The conjunction of the variables, each negated where `valueOf` is false. */
  cube(variables: Iterable<BddVariable>, valueOf: (variable: BddVariable) => boolean = () => true): Bdd {
    let cube = FULL;
    for (const variable of [...variables].sort((a, b) => this.levels[b] - this.levels[a])) {
      cube = valueOf(variable) ? this.branch(variable, EMPTY, cube) : this.branch(variable, cube, EMPTY);
    }
    return cube;
  }

  and(f: Bdd, g: Bdd): Work<Bdd> {
    return this.andExists(f, g, FULL);
  }

  *or(f: Bdd, g: Bdd): Work<Bdd> {
    return (yield* this.and(f ^ 1, g ^ 1)) ^ 1;
  }

  andExists(f: Bdd, g: Bdd, cube: Bdd): Work<Bdd> {
    return this.attempt(f, g, cube, Infinity) as Work<Bdd>;
  }

  /** As `andExists`, but undefined when that takes more than about `budget` steps. */
  *attempt(f: Bdd, g: Bdd, cube: Bdd, budget: number): Work<Bdd | undefined> {
    const { operation } = this;
    operation.start(f, g, cube);
    for (let spent = 0; spent < budget; spent += BURST) {
      if (this.used > this.nextCollection) {
        const roots = [f, g, cube, ...operation.pending()];
        this.collect(roots);
        if (this.used > this.nextReordering) {
          yield* this.reorder(roots);
          operation.start(f, g, cube);
        }
      }
      if (sliceIsOver()) yield;
      const result = operation.run(BURST);
      if (result !== PAUSED) return result;
    }
    return undefined;
  }

  collect(alsoKept: readonly Bdd[] = []): void {
    this.sweep(this.roots(alsoKept));
    this.operation.forgetFreed();
    this.peak = Math.max(this.peak, this.used);
    this.nextCollection = Math.max(this.nextCollection, 2 * this.used);
    // A run that makes much garbage earns a larger table, and so a larger cache.
    if (this.nextCollection < 400_000) this.nextCollection = Math.ceil(1.2 * this.nextCollection);
  }

  /** To be called just after `collect`, with the same roots. */
  *reorder(alsoKept: readonly Bdd[] = []): Work<void> {
    this.operation.forgetAll();
    const before = this.used;
    yield* sift(this, this.roots(alsoKept), 20_000_000 + 10 * (this.steps - this.stepsAtReordering));
    this.reorderings++;
    this.stepsAtReordering = this.steps;
    // An interrupted operation starts again, so the threshold must rise; the faster, the less sifting gains.
    this.nextReordering = Math.max(1.2 * this.nextReordering, (this.used > 0.8 * before ? 4 : 2) * this.used);
    this.nextCollection = Math.min(this.nextCollection, 1.5 * this.nextReordering);
  }

  size(f: Bdd): number {
    return this.nodesUnder([f]).length;
  }

  support(f: Bdd): Set<BddVariable> {
    const support = new Set<BddVariable>();
    for (const node of this.nodesUnder([f])) support.add(this.variableOf(2 * node));
    return support;
  }

  /** Rebuilds `f` from the bottom up in another algebra. */
  fold<Value>(
    f: Bdd,
    empty: Value,
    not: (value: Value) => Value,
    branch: (variable: BddVariable, low: Value, high: Value) => Value,
  ): Value {
    const values = new Map([[0, empty]]);
    const valueOf = (edge: Bdd): Value => (edge & 1 ? not(values.get(edge >> 1)!) : values.get(edge >> 1)!);
    for (const node of this.nodesUnder([f])) {
      values.set(node, branch(this.variableOf(2 * node), valueOf(this.low(2 * node)), valueOf(this.high(2 * node))));
    }
    return valueOf(f);
  }

  /** `renamed` must keep the order of the variables in `f`. */
  rename(f: Bdd, renamed: (variable: BddVariable) => BddVariable): Bdd {
    const not = (g: Bdd): Bdd => g ^ 1;
    return this.fold(f, EMPTY, not, (variable, low, high) => this.branch(renamed(variable), low, high));
  }

  /** The variables that are true in one assignment that satisfies `f`, which is not `EMPTY`. */
  pick(f: Bdd): Set<BddVariable> {
    const ones = new Set<BddVariable>();
    while (f !== FULL) {
      const isHigh = this.low(f) === EMPTY;
      if (isHigh) ones.add(this.variableOf(f));
      f = isHigh ? this.high(f) : this.low(f);
    }
    return ones;
  }

  private *roots(alsoKept: readonly Bdd[]): Iterable<Bdd> {
    yield* alsoKept;
    for (const holder of this.holders) yield* holder.values();
  }
}
