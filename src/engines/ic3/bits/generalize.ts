// Generalisation: drop literals from a blocked cube while it stays blocked. A state that prevents a drop is a
// counterexample to generalisation (Hassan, Bradley and Somenzi), and is itself blocked where the effort allows.
import type { Edge } from '../../../ir/aig/aig.js';
import type { Work } from '../../../base/work.js';
import { blockedOf, subsumes, type Cube } from './cube.js';
import type { Frames } from './frames.js';
import type { Lifter } from './lift.js';

export interface Effort {
  /** How many counterexamples in a row may be blocked for one drop. */
  readonly counterexamples: number;
  /** How many queries may go into blocking one, its own predecessors included. */
  readonly queries: number;
}

const PLAIN: Effort = { counterexamples: 0, queries: 0 };

/** More for cubes whose successors have needed many tries already, as in rIC3's DynAMic. */
export function effortAfter(tries: number): Effort {
  if (tries < 10) return PLAIN;
  if (tries < 40) return { counterexamples: 2 + Math.floor((tries - 10) / 10), queries: 1 };
  return { counterexamples: 5, queries: Math.round(5 + 2 * (tries - 40) ** 0.45) };
}

export class Generalizer {
  constructor(
    private readonly frames: Frames,
    private readonly lifter: Lifter,
  ) {}

  /** Shrinks a cube that is blocked at `level`, and adds it to the deepest frame that it can. Returns that frame. */
  *learn(level: number, blocked: Cube, effort = PLAIN): Work<number> {
    const { frames } = this;
    let cube = yield* this.shrink(level, blocked, effort);
    for (; level < frames.top; level++) {
      const core = yield* frames.block(level + 1, cube);
      if (!core) break;
      cube = core;
    }
    frames.bump(cube);
    frames.add(level, cube);
    return level;
  }

  private *shrink(level: number, cube: Cube, effort: Effort): Work<Cube> {
    const needed = new Set<Edge>();
    for (const literal of this.dropOrder(level, cube)) {
      if (!cube.includes(literal)) continue;
      const smaller = yield* this.down(
        level,
        cube.filter((other) => other !== literal),
        needed,
        effort,
      );
      if (smaller) cube = smaller;
      else needed.add(literal);
    }
    return cube;
  }

  /** The least active first; last those of a cube of the frame before, since keeping them may push that cube. */
  private dropOrder(level: number, cube: Cube): Edge[] {
    const order = this.frames.byActivity(cube).reverse();
    const special = blockedOf(cube);
    const parent = this.frames.levels[level - 1].find((general) => subsumes(general, special))?.cube;
    return parent
      ? [...order.filter((each) => !parent.includes(each)), ...order.filter((each) => parent.includes(each))]
      : order;
  }

  /** A blocked part of the cube that keeps every `needed` literal, if one is found. */
  private *down(level: number, cube: Cube, needed: ReadonlySet<Edge>, effort: Effort): Work<Cube | undefined> {
    const { frames } = this;
    for (let blockedInARow = 0; !frames.holdsInitialState(cube);) {
      const core = yield* frames.block(level, cube);
      if (core) return core;
      const solver = frames.solver(level - 1);
      const shared = cube.filter((literal) => solver.value(literal));
      if (blockedInARow < effort.counterexamples && level > 1) {
        const obstacle = yield* this.lifter.predecessor(level, cube);
        if (yield* this.blockObstacle(level - 1, obstacle.cube, { queries: effort.queries })) {
          blockedInARow++;
          continue;
        }
      }
      blockedInARow = 0;
      if (cube.some((literal) => needed.has(literal) && !shared.includes(literal))) break;
      cube = shared;
    }
    return undefined;
  }

  private *blockObstacle(level: number, cube: Cube, budget: { queries: number }): Work<boolean> {
    const { frames } = this;
    if (level === 0 || frames.holdsInitialState(cube)) return false;
    while (budget.queries-- > 0) {
      const core = yield* frames.block(level, cube);
      if (core) {
        yield* this.learn(level, core);
        return true;
      }
      if (budget.queries === 0) break;
      if (!(yield* this.blockObstacle(level - 1, (yield* this.lifter.predecessor(level, cube)).cube, budget))) break;
    }
    return false;
  }
}
