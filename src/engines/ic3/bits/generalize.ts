// Generalisation: drop literals from a blocked cube while it stays blocked. A state that prevents a drop is a
// counterexample to generalisation, or CTG (Hassan, Bradley and Somenzi), and is itself blocked where that is allowed.
import { parameters } from '../../../base/parameters.js';
import type { Work } from '../../../base/work.js';
import type { Edge } from '../../../ir/aig/aig.js';
import type { Cube } from './cube.js';
import type { Frames } from './frames.js';
import type { Lifter } from './lift.js';

export interface CtgLimits {
  /** How many CTGs in a row may be blocked for one drop. */
  readonly count: number;
  /** How many queries may go into blocking one, its own predecessors included. */
  readonly queries: number;
}

const NO_CTGS: CtgLimits = { count: 0, queries: 0 };

/** More for cubes whose successors have needed many tries already, as in rIC3's DynAMic. */
export function ctgLimitsAfter(tries: number): CtgLimits {
  const { triesBeforeCtgs, triesBeforeDeepCtgs, ctgs } = parameters.ic3;
  if (tries < triesBeforeCtgs) return NO_CTGS;
  if (tries < triesBeforeDeepCtgs)
    return { count: Math.min(ctgs + 3, ctgs + Math.floor((tries - triesBeforeCtgs) / 10)), queries: 1 };
  return { count: ctgs + 3, queries: Math.round(5 + 2 * (tries - triesBeforeDeepCtgs) ** 0.45) };
}

export class Generalizer {
  constructor(
    private readonly frames: Frames,
    private readonly lifter: Lifter,
  ) {}

  /** Shrinks a cube that is blocked at `level`, and adds it to the deepest frame that it can. Returns that frame. */
  *learn(level: number, blocked: Cube, limits = NO_CTGS): Work<number> {
    const { frames } = this;
    let cube = yield* this.shrink(level, blocked, limits);
    for (; level < frames.top; level++) {
      const core = yield* frames.block(level + 1, cube);
      if (!core) break;
      cube = core;
    }
    frames.signals.bump(cube);
    frames.add(level, cube);
    return level;
  }

  /** Blocks a cube, and on the way its predecessors, unless that takes more than so many queries. */
  *tryToBlock(level: number, cube: Cube, budget: { queries: number }): Work<boolean> {
    const { frames } = this;
    if (level === 0 || frames.signals.holdsInitialState(cube)) return false;
    while (budget.queries-- > 0) {
      const core = yield* frames.block(level, cube);
      if (core) {
        yield* this.learn(level, core);
        return true;
      }
      if (budget.queries === 0 || !(yield* this.tryToBlock(level - 1, this.lifter.predecessor(cube).cube, budget)))
        break;
    }
    return false;
  }

  private *shrink(level: number, cube: Cube, limits: CtgLimits): Work<Cube> {
    const needed: Edge[] = [];
    let failures = 0;
    for (const literal of this.dropOrder(level, cube)) {
      if (!cube.includes(literal)) continue;
      const smaller = yield* this.down(
        level,
        cube.filter((other) => other !== literal),
        needed,
        limits,
      );
      if (smaller) [cube, failures] = [smaller, 0];
      else if (++failures < parameters.ic3.maxFailedDrops) needed.push(literal);
      else break;
    }
    return cube;
  }

  /** The least active first; last those of a cube of the frame before, since keeping them may push that cube. */
  private dropOrder(level: number, cube: Cube): Edge[] {
    const order = this.frames.signals.byActivity(cube).reverse();
    const parent = this.frames.subsuming(level - 1, cube);
    return parent
      ? [...order.filter((each) => !parent.includes(each)), ...order.filter((each) => parent.includes(each))]
      : order;
  }

  /** A blocked part of the cube that keeps every `needed` literal, if one is found. */
  private *down(level: number, cube: Cube, needed: readonly Edge[], limits: CtgLimits): Work<Cube | undefined> {
    const { frames } = this;
    const { solver, signals } = frames;
    for (let blockedInARow = 0; !signals.holdsInitialState(cube);) {
      const core = yield* frames.block(level, cube);
      if (core) return core;
      const isHopeless = needed.some((literal) => cube.includes(literal) && !solver.value(literal));
      const shared = cube.filter((literal) => solver.value(literal));
      if (blockedInARow < limits.count && level > 1) {
        if (yield* this.tryToBlock(level - 1, this.lifter.predecessor(cube).cube, { queries: limits.queries })) {
          blockedInARow++;
          continue;
        }
      }
      if (isHopeless) break;
      blockedInARow = 0;
      cube = shared;
    }
    return undefined;
  }
}
