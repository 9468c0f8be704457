// IC3's frames: for each depth the cubes that are unreachable within it, and a solver that holds them and one step.
import { AigSolver } from '../../../solvers/cnf/aig-solver.js';
import { negate, type Edge } from '../../../ir/aig/aig.js';
import { CnfCover } from '../../../solvers/cnf/cnf-cover.js';
import { conjunctsOf } from '../../../ir/aig/traverse.js';
import type { Work } from '../../../base/work.js';
import { initialCube, type Circuit } from '../../../ir/aig/circuit.js';
import { blockedOf, sorted, subsumes, type Blocked, type Cube } from './cube.js';

const ACTIVITY_DECAY = 0.99;

export class Frames {
  /** A cube is listed at the deepest frame that excludes it. */
  readonly levels: Blocked[][] = [];
  /** The shallowest frame that gained a cube since cubes were last pushed. */
  earliestChange = 1;
  queries = 0;
  readonly cover: CnfCover;
  private readonly solvers: AigSolver[] = [];
  /** How many cubes each solver was given. */
  private readonly loads: number[] = [];
  private readonly facts: Edge[] = [];
  /** By latch literal; -1 for any other edge. */
  private readonly nextOf: Int32Array;
  /** By literal: whether it is false in all initial states. */
  private readonly isLate: Uint8Array;
  /** By node. */
  private readonly activities: Float64Array;
  private increment = 1;

  constructor(public circuit: Circuit) {
    const { size } = circuit.aig;
    this.cover = new CnfCover(circuit.aig);
    this.nextOf = new Int32Array(2 * size).fill(-1);
    this.isLate = new Uint8Array(2 * size);
    this.activities = new Float64Array(size);
    this.extend();
    this.refine(circuit);
  }

  get top(): number {
    return this.levels.length - 1;
  }

  /** Moves to a circuit in which some inputs have become latches. All cubes stay blocked. */
  refine(circuit: Circuit): void {
    this.circuit = circuit;
    for (const { current, next } of circuit.latches) this.nextOf.set([next, negate(next)], current);
    for (const literal of initialCube(circuit)) {
      this.isLate[negate(literal)] = 1;
      this.solvers[0].assert(literal);
    }
    this.earliestChange = 1;
  }

  extend(): void {
    this.levels.push([]);
    this.rebuild(this.top);
  }

  /** `facts` starts with those given before. */
  addFacts(facts: readonly Edge[]): void {
    for (const fact of facts.slice(this.facts.length)) {
      this.facts.push(fact);
      for (const solver of this.solvers) this.assertFact(solver, fact);
      this.earliestChange = 1;
    }
  }

  solver(level: number): AigSolver {
    return this.solvers[level];
  }

  isLatch(edge: Edge): boolean {
    return this.nextOf[edge] >= 0;
  }

  next(literal: Edge): Edge {
    return this.nextOf[literal];
  }

  holdsInitialState(cube: Cube): boolean {
    for (const literal of cube) if (this.isLate[literal]) return false;
    return true;
  }

  /** The literals that have lately been in the most blocked cubes come first. */
  byActivity(literals: readonly Edge[]): Edge[] {
    const { activities } = this;
    return literals.toSorted((a, b) => activities[b >> 1] - activities[a >> 1]);
  }

  bump(cube: Cube): void {
    for (const literal of cube) this.activities[literal >> 1] += this.increment;
    this.increment /= ACTIVITY_DECAY;
    if (this.increment < 1e100) return;
    this.activities.forEach((activity, node) => (this.activities[node] = activity / this.increment));
    this.increment = 1;
  }

  /**
   * If no state of frame `level - 1` outside the cube steps into it, a part of the cube for which that is so too.
   * Otherwise that frame's solver holds such a step. A cube that the frame `excludes` already needs no extra clause.
   */
  *block(level: number, cube: Cube, excludes = false): Work<Cube | undefined> {
    this.queries++;
    const solver = this.solvers[level - 1];
    const ordered = this.byActivity(cube);
    const next = ordered.map((literal) => this.nextOf[literal]);
    if (yield* solver.decide(next, excludes ? undefined : cube.map(negate))) return undefined;
    const core = cube.filter((literal) => solver.isInCore(this.nextOf[literal]));
    return this.holdsInitialState(core) ? sorted([...core, ordered.find((literal) => this.isLate[literal])!]) : core;
  }

  /** The deepest frame from `level` on that excludes the cube by one of its own; -1 for none. */
  excludedAt(level: number, cube: Cube): number {
    const special = blockedOf(cube);
    for (let each = this.top; each >= level; each--) {
      for (const general of this.levels[each]) if (subsumes(general, special)) return each;
    }
    return -1;
  }

  /** Blocks the cube in frames 1 to `level`. */
  add(level: number, cube: Cube): void {
    const blocked = blockedOf(cube);
    let known = 0;
    for (let each = level; each > 0 && known === 0; each--) {
      const cubes = this.levels[each];
      let kept = 0;
      for (const other of cubes) {
        if (!subsumes(blocked, other)) cubes[kept++] = other;
        else if (other.cube.length === cube.length) known = each;
      }
      if (kept < cubes.length) cubes.length = kept;
    }
    this.levels[level].push(blocked);
    const clause = cube.map(negate);
    for (let each = known + 1; each <= level; each++) {
      this.solvers[each].addClause(clause);
      this.loads[each]++;
    }
    this.earliestChange = Math.min(this.earliestChange, known + 1);
  }

  /** Replaces each solver whose clauses are mostly subsumed by now. */
  tidy(): void {
    for (let level = this.top, live = 0; level > 0; level--) {
      live += this.levels[level].length;
      if (this.loads[level] > 2 * live + 200) this.rebuild(level);
    }
  }

  private rebuild(level: number): void {
    const solver = new AigSolver(this.circuit.aig, { limitToCone: true, cover: this.cover });
    for (const fact of [...this.circuit.constraints, ...this.facts]) this.assertFact(solver, fact);
    const cubes = this.levels.slice(level).flat();
    for (const { cube } of cubes) solver.addClause(cube.map(negate));
    this.solvers[level] = solver;
    this.loads[level] = cubes.length;
  }

  /** As clauses where it has that form, so that no gate of it need be assigned in every query. */
  private assertFact(solver: AigSolver, fact: Edge): void {
    const { aig } = this.circuit;
    for (const clause of conjunctsOf(aig, [fact])) solver.addClause(conjunctsOf(aig, [negate(clause)]).map(negate));
  }
}
