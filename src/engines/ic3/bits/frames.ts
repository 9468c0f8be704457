// IC3's frames (Bradley). Frame 0 is the initial states, and frame k holds at least all states that can be reached in
// k steps. Each frame is a set of excluded cubes, and a cube that frame k excludes is excluded by all earlier frames
// too. So each is stored once, at the deepest frame that excludes it (the delta encoding of Eén, Mishchenko and
// Brayton). A cube may be added to frame k only if it has no initial state and no state of frame k - 1 outside it
// steps into it. When a level lists no cube, its frame equals the next, and is therefore an inductive invariant.
//
// One solver holds all frames, and one step of as much of the circuit as the queries have touched. Each clause there
// bears its level, and a query sees only those from its own level up, as in rIC3's GipSAT.
import { spend, type Work } from '../../../base/work.js';
import { FALSE, negate, negateIf, type Edge } from '../../../ir/aig/aig.js';
import { initialValue, NONE, type Clause, type Machine } from '../../../ir/aig/netlist.js';
import type { CnfCover } from '../../../solvers/cnf/cnf-cover.js';
import { ConeSolver } from '../../../solvers/cone/cone-solver.js';
import { signatureOf, sorted, subsumes, type Cube, type Signed } from './cube.js';
import { Signals } from './signals.js';

/** A cube that some frame excludes. */
export interface Blocked extends Signed {
  /** Its clause in the solver; zero once it is no longer listed. */
  clause: number;
}

export class Frames {
  /** A cube is listed at the deepest frame that excludes it. */
  readonly levels: Blocked[][] = [[]];
  /** The shallowest frame that gained a cube since cubes were last pushed. */
  earliestChange = 1;
  queries = 0;
  readonly solver: ConeSolver;
  readonly signals: Signals;
  /** How many of the solver's leaves have been given their initial values. */
  private initialized = 0;

  constructor(
    readonly machine: Machine,
    cover: CnfCover | undefined,
    withGates: boolean,
  ) {
    this.solver = new ConeSolver(machine.aig, cover);
    this.signals = new Signals(machine, this.solver, withGates);
  }

  get top(): number {
    return this.levels.length - 1;
  }

  /** For a clause that holds in all frames. */
  require(clause: Clause): void {
    this.solver.addClause(clause);
    this.earliestChange = 1;
  }

  /** Whether a state of the frame, and of `extraClause`, can make the edges true. */
  allows(level: number, edges: readonly Edge[], extraClause?: Clause): Work<boolean> {
    this.queries++;
    this.solver.level = level;
    return level === 0 ? this.allowsInitially(edges, extraClause) : this.solver.decide(edges, extraClause);
  }

  /**
   * If no state of frame `level - 1` outside the cube steps into it, a part of the cube for which that is so too.
   * Otherwise the solver holds such a step. A cube that the frame `excludes` already needs no extra clause.
   */
  *block(level: number, cube: Cube, excludes = false): Work<Cube | undefined> {
    const { signals, solver } = this;
    const ordered = signals.byActivity(cube);
    const next = ordered.map((literal) => signals.next(literal));
    if (yield* this.allows(level - 1, next, excludes ? undefined : cube.map(negate))) return undefined;
    const core = cube.filter((literal) => solver.isInCore(signals.next(literal)));
    return signals.holdsInitialState(core)
      ? sorted([...core, ordered.find((literal) => signals.isLate(literal))!])
      : core;
  }

  /** The deepest frame from `level` on that excludes the cube by one of its own; -1 for none. */
  excludedAt(level: number, cube: Cube): number {
    for (let each = this.top; each >= level; each--) if (this.subsuming(each, cube)) return each;
    return -1;
  }

  /** A cube that is listed at `level` and holds all states of this one. */
  subsuming(level: number, cube: Cube): Cube | undefined {
    const special = { cube, signature: signatureOf(cube) };
    const cubes = this.levels[level];
    spend(30 + 6 * cubes.length);
    for (let index = 0; index < cubes.length; index++) if (subsumes(cubes[index], special)) return cubes[index].cube;
    return undefined;
  }

  /** Blocks the cube in frames 1 to `level`. */
  add(level: number, cube: Cube): void {
    const { solver } = this;
    const blocked = { cube, signature: signatureOf(cube), clause: solver.addClauseAt(level, cube.map(negate)) };
    let known = 0;
    for (let each = level; each > 0 && known === 0; each--) {
      const cubes = this.levels[each];
      let kept = 0;
      spend(10 + 6 * cubes.length);
      for (let index = 0; index < cubes.length; index++) {
        const other = cubes[index];
        if (!subsumes(blocked, other)) cubes[kept++] = other;
        else {
          if (other.cube.length === cube.length) known = each;
          solver.withdraw(other.clause);
          other.clause = 0;
        }
      }
      if (kept < cubes.length) cubes.length = kept;
    }
    this.levels[level].push(blocked);
    this.earliestChange = Math.min(this.earliestChange, known + 1);
  }

  private *allowsInitially(edges: readonly Edge[], extraClause?: Clause): Work<boolean> {
    const { solver } = this;
    const { leaves } = solver.encoder;
    yield* solver.prepare(edges.concat(extraClause ?? []));
    for (; this.initialized < leaves.length; this.initialized++) {
      const value = initialValue(this.machine, leaves[this.initialized]);
      if (value !== NONE) solver.fixInLevelZero(negateIf(leaves[this.initialized], value === FALSE));
    }
    return yield* solver.decide(edges, extraClause);
  }
}
