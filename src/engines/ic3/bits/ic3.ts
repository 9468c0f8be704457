// IC3 (Bradley), in the form of PDR (Eén, Mishchenko and Brayton): block the states that lead to the target frame by
// frame, and push what was learned forward until two frames agree.
import { negate } from '../../../ir/aig/aig.js';
import type { Work } from '../../../base/work.js';
import type { Circuit } from '../../../ir/aig/circuit.js';
import { bitLevel, type Context, type Verdict } from '../../bit-level.js';
import { Frames } from './frames.js';
import { effortAfter, Generalizer } from './generalize.js';
import { Lifter } from './lift.js';
import { Obligations, traceFrom, type Obligation } from './obligations.js';

export const ic3 = bitLevel((circuit, context) => new Ic3(circuit, context).run());

export class Ic3 {
  private readonly frames: Frames;
  private readonly lifter: Lifter;
  private readonly generalizer: Generalizer;

  constructor(
    circuit: Circuit,
    private readonly context: Context,
  ) {
    this.frames = new Frames(circuit);
    this.lifter = new Lifter(this.frames);
    this.generalizer = new Generalizer(this.frames, this.lifter);
  }

  /** For the next run, which keeps all that was learned: the same circuit, with some of its inputs now latches. */
  refine(circuit: Circuit): void {
    this.frames.refine(circuit);
  }

  *run(): Work<Verdict> {
    const { frames, context } = this;
    const { aig, latches, constraints, targets } = frames.circuit;
    yield* frames.cover.map([...targets, ...constraints, ...latches.map((latch) => latch.next)]);
    for (const obligations = new Obligations(); ;) {
      if (frames.top > context.bound) return { kind: 'bounded' };
      frames.addFacts(context.facts());
      const first = yield* this.clearTop(obligations);
      if (first) return { kind: 'trace', trace: traceFrom(first) };
      context.statistics.frames = frames.top;
      context.statistics.queries = frames.queries;
      context.onClean(frames.top);

      frames.extend();
      const fixed = yield* this.push();
      if (fixed) {
        const cubes = frames.levels.slice(fixed).flat();
        context.statistics.clauses = cubes.length;
        return { kind: 'proof', conjuncts: cubes.map(({ cube }) => negate(aig.andAll(cube))) };
      }
      frames.tidy();
    }
  }

  /** Blocks all states of the top frame that meet the target, or returns the start of a trace. */
  private *clearTop(obligations: Obligations): Work<Obligation | undefined> {
    const { frames } = this;
    const { top } = frames;
    const { targets } = frames.circuit;
    for (;;) {
      for (let next; (next = obligations.take(top));) {
        if (frames.holdsInitialState(next[1].cube)) return next[1];
        yield* this.discharge(...next, obligations);
      }
      if (!(yield* frames.solver(top).decide(targets))) return undefined;
      obligations.add(top, { ...(yield* this.lifter.lift(frames.solver(top), targets)), tries: 0 });
    }
  }

  private *discharge(level: number, obligation: Obligation, obligations: Obligations): Work<void> {
    const { frames } = this;
    const { cube, successor } = obligation;
    let blockedAt = frames.excludedAt(level, cube);
    if (blockedAt < 0) {
      obligation.tries++;
      const core = yield* frames.block(level, cube);
      if (!core) {
        obligations.add(level, obligation);
        obligations.add(level - 1, {
          ...(yield* this.lifter.predecessor(level, cube)),
          successor: obligation,
          tries: 0,
        });
        return;
      }
      const later = [successor, successor?.successor, successor?.successor?.successor];
      const effort = effortAfter(Math.max(...later.map((each) => each?.tries ?? 0)));
      blockedAt = yield* this.generalizer.learn(level, core, effort);
    }
    // Trying it again in deeper frames finds traces longer than the frames are deep, which a bound forbids.
    obligation.tries *= 0.6 ** (blockedAt + 1 - level);
    if (this.context.bound === Infinity) obligations.add(blockedAt + 1, obligation);
  }

  /** Moves each cube to the next frame where it can. Returns a frame that this leaves equal to the next, if any. */
  private *push(): Work<number | undefined> {
    const { frames } = this;
    for (let level = frames.earliestChange; level < frames.top; level++) {
      for (const blocked of frames.levels[level].toSorted((a, b) => a.cube.length - b.cube.length)) {
        if (!frames.levels[level].includes(blocked)) continue;
        const core = yield* frames.block(level + 1, blocked.cube, true);
        if (core) frames.add(level + 1, core);
      }
      if (frames.levels[level].length === 0) return level;
    }
    frames.earliestChange = frames.top;
    return undefined;
  }
}
