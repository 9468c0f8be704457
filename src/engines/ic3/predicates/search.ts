import { parameters } from '../../../base/parameters.js';
import { sliceIsOver, type Work } from '../../../base/work.js';
import type { Term } from '../../../ir/terms/term.js';
import { predicateOf } from '../../cegar/refinement/predicates.js';
import type { AbstractSteps, Cube } from './abstract-steps.js';

interface Obligation {
  readonly cube: Cube;
  /** The step after it on the way to the target. */
  readonly successor?: Obligation;
}

const isSubset = (small: Cube, large: ReadonlySet<Term>): boolean =>
  small.length <= large.size && small.every((literal) => large.has(literal));

/** IC3 on an abstraction. The frames stay valid when predicates are added, so it goes on where it was. */
export class AbstractSearch {
  /** The cubes that each frame is the last to exclude. */
  private readonly frames: Cube[][] = [[], []];
  private readonly activity = new Map<Term, number>();

  constructor(
    private steps: AbstractSteps,
    private readonly target: Term,
  ) {}

  get depth(): number {
    return this.frames.length - 1;
  }

  /** Goes on with more precise steps. */
  moveTo(steps: AbstractSteps): void {
    this.steps = steps;
    this.frames.forEach((cubes, level) => cubes.forEach((cube) => steps.exclude(cube, level)));
  }

  /** Makes the last frame exclude the target; otherwise gives an abstract path to it. */
  *strengthen(): Work<Cube[] | undefined> {
    while (yield* this.steps.allows(this.depth, this.target)) {
      const path = yield* this.block({ cube: this.steps.predecessor() });
      if (path) return path;
    }
    return undefined;
  }

  /** Opens a frame and pushes cubes forward. Where two frames become equal, gives the cubes that they exclude. */
  *propagate(): Work<Cube[] | undefined> {
    const { frames, steps } = this;
    frames.push([]);
    for (let level = 1; level < this.depth; level++) {
      for (const cube of [...frames[level]]) {
        if (frames[level].includes(cube) && !(yield* steps.leadsInto(level, cube, false)))
          this.exclude(cube, level + 1);
        if (sliceIsOver()) yield;
      }
      if (frames[level].length === 0) return frames.slice(level).flat();
    }
    return undefined;
  }

  private *block(first: Obligation): Work<Cube[] | undefined> {
    const { steps, depth } = this;
    const queues = Array.from({ length: depth + 1 }, (_, level): Obligation[] => (level === depth ? [first] : []));
    if (!(yield* steps.apartFromInitial(first.cube))) return pathFrom(first);
    for (let level; (level = queues.findIndex((queue) => queue.length > 0)) >= 0;) {
      if (sliceIsOver()) yield;
      const obligation = queues[level].at(-1)!;
      // A core favours the first assumptions, so those come first that other lemmas have needed.
      const cube = obligation.cube.toSorted((a, b) => this.activityOf(b) - this.activityOf(a));
      let blockedAt = this.blockedLevel(cube, level);
      if (blockedAt === undefined && (yield* steps.leadsInto(level - 1, cube))) {
        if (level === 1) return [[], ...pathFrom(obligation)];
        const predecessor = { cube: steps.predecessor(), successor: obligation };
        if (!(yield* steps.apartFromInitial(predecessor.cube))) return pathFrom(predecessor);
        queues[level - 1].push(predecessor);
        continue;
      }
      blockedAt ??= yield* this.learn(cube, level);
      queues[level].pop();
      queues[blockedAt + 1]?.push(obligation);
    }
    return undefined;
  }

  private activityOf(literal: Term): number {
    return this.activity.get(predicateOf(literal)) ?? 0;
  }

  private blockedLevel(cube: Cube, least: number): number | undefined {
    const literals = new Set(cube);
    for (let level = this.depth; level >= least; level--)
      if (this.frames[level].some((each) => isSubset(each, literals))) return level;
    return undefined;
  }

  /** Generalises a cube that the last query found blocked, and excludes it as far up as it stays so. */
  private *learn(blocked: Cube, level: number): Work<number> {
    const { steps, activity } = this;
    let cube = yield* this.core(blocked);
    let failures = 0;
    for (const literal of cube.toSorted((a, b) => this.activityOf(a) - this.activityOf(b))) {
      const smaller = cube.filter((each) => each !== literal);
      if (smaller.length === cube.length || smaller.length === 0 || !(yield* steps.apartFromInitial(smaller))) continue;
      if (!(yield* steps.leadsInto(level - 1, smaller))) [cube, failures] = [yield* this.core(smaller), 0];
      else if (++failures >= parameters.ic3Predicate.maxFailedDrops) break;
    }
    while (level < this.depth && !(yield* steps.leadsInto(level, cube)))
      [cube, level] = [yield* this.core(cube), level + 1];
    for (const literal of cube) activity.set(predicateOf(literal), this.activityOf(literal) + 1);
    this.exclude(cube, level);
    return level;
  }

  /** What the last query needed of a cube, and enough more to keep it apart from the initial states. */
  private *core(cube: Cube): Work<Cube> {
    const needed = this.steps.needed(cube);
    if (yield* this.steps.apartFromInitial(needed)) return needed;
    const kept = new Set([...needed, ...((yield* this.steps.apartFromInitial(cube)) ?? cube)]);
    return cube.filter((literal) => kept.has(literal));
  }

  private exclude(cube: Cube, level: number): void {
    const hasAll = (other: Cube): boolean =>
      other.length >= cube.length && cube.every((literal) => other.includes(literal));
    for (let lower = 1; lower <= level; lower++)
      this.frames[lower] = this.frames[lower].filter((other) => !hasAll(other));
    this.frames[level].push(cube);
    this.steps.exclude(cube, level);
  }
}

function pathFrom(first: Obligation): Cube[] {
  const cubes: Cube[] = [];
  for (let each: Obligation | undefined = first; each; each = each.successor) cubes.push(each.cube);
  return cubes;
}
