// IC3 (Bradley), in the form of PDR (Eén, Mishchenko and Brayton): block the states that lead to the target frame by
// frame, and push what was learned forward until two frames agree.
import { parameters } from '../../../base/parameters.js';
import type { Work } from '../../../base/work.js';
import { negate, type Edge } from '../../../ir/aig/aig.js';
import type { CnfCover } from '../../../solvers/cnf/cnf-cover.js';
import type { GateProof, GateTask } from '../../task/gate-engine.js';
import type { Answer } from '../../task/method.js';
import { Frames } from './frames.js';
import { ctgLimitsAfter, Generalizer } from './generalize.js';
import { Lifter } from './lift.js';
import { Localization, type Abstraction } from './localization.js';
import { Obligations, pathFrom, traceAlongPath, type Obligation } from './obligations.js';

export interface Ic3Question extends Pick<GateTask, 'machine' | 'constraints' | 'bound' | 'statistics' | 'takeFacts'> {
  readonly cover?: CnfCover;
  readonly target: Edge;
  readonly abstraction: Abstraction;
  /** Whether lemmas may be about gates. No latch can then be hidden. */
  readonly usesGates?: boolean;
  /** The caller refines the abstraction, and so takes its traces as they are. */
  readonly givesAbstractTraces?: boolean;
  /** Hears that the target is false in steps 0 to `depth`. */
  onClean(depth: number): void;
}

export type Ic3Answer = Exclude<Answer, { kind: 'proof' }> | { readonly kind: 'proof'; readonly proof: GateProof };

export class Ic3 {
  readonly localization: Localization;
  private readonly frames: Frames;
  private readonly lifter: Lifter;
  private readonly generalizer: Generalizer;
  private target: Edge;

  constructor(private readonly question: Ic3Question) {
    const { machine, cover, constraints, abstraction, usesGates = false } = question;
    this.target = question.target;
    this.frames = new Frames(machine, cover, usesGates && abstraction !== 'latches');
    this.localization = new Localization(this.frames, constraints, abstraction);
    if (question.givesAbstractTraces) this.localization.require(constraints);
    this.lifter = new Lifter(this.frames, this.localization);
    this.generalizer = new Generalizer(this.frames, this.lifter);
  }

  /** For the next run, which keeps the frames. The new target must imply the old one. */
  narrowTo(target: Edge): void {
    this.target = target;
  }

  /** After a trace it can be run again. */
  *run(): Work<Ic3Answer> {
    const { frames, question, localization } = this;
    const { statistics } = question;
    frames.earliestChange = 1;
    for (let obligations = new Obligations(); frames.top <= question.bound;) {
      const first = yield* this.clearTop(obligations);
      Object.assign(statistics, { frames: frames.top, queries: frames.queries });
      if (question.abstraction === 'latches') statistics.visible = localization.visibleCount;
      if (first) {
        const path = pathFrom(first);
        const trace = traceAlongPath(path);
        if (question.givesAbstractTraces || !(yield* localization.refine(path, trace, this.target)))
          return { kind: 'trace', trace };
        obligations = new Obligations();
        continue;
      }
      question.onClean(frames.top);
      for (const fact of question.takeFacts(frames.solver.encoder.leaves)) frames.require(fact);
      frames.levels.push([]);
      const fixed = yield* this.push();
      if (fixed) {
        const clauses = frames.levels.slice(fixed).flatMap((cubes) => cubes.map(({ cube }) => cube.map(negate)));
        statistics.clauses = clauses.length;
        return { kind: 'proof', proof: { clauses, depth: 1, constraints: localization.constraints } };
      }
    }
    return { kind: 'bounded' };
  }

  /** Blocks all states of the top frame that meet the target, or returns the start of a trace. */
  private *clearTop(obligations: Obligations): Work<Obligation | undefined> {
    const { frames, target } = this;
    const { top } = frames;
    for (;;) {
      for (let next; (next = obligations.take(top));) {
        if (frames.signals.holdsInitialState(next[1].cube)) return next[1];
        yield* this.discharge(next[0], next[1], obligations);
      }
      if (!(yield* frames.allows(top, [target]))) return undefined;
      obligations.add(top, { ...this.lifter.lift([target]), successor: undefined, tries: 0 });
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
        obligations.add(level - 1, { ...this.lifter.predecessor(cube), successor: obligation, tries: 0 });
        return;
      }
      const later = [successor, successor?.successor, successor?.successor?.successor];
      blockedAt = yield* this.generalizer.learn(
        level,
        core,
        ctgLimitsAfter(Math.max(...later.map((each) => each?.tries ?? 0))),
      );
    }
    // Trying it again in deeper frames finds traces longer than the frames are deep, which a bound forbids.
    obligation.tries *= parameters.ic3.triesDecay ** (blockedAt + 1 - level);
    if (this.question.bound === Infinity) obligations.add(blockedAt + 1, obligation);
  }

  /** Moves each cube to the next frame where it can. Returns a frame that this leaves equal to the next, if any. */
  private *push(): Work<number | undefined> {
    const { frames } = this;
    for (let level = frames.earliestChange; level < frames.top; level++) {
      for (const blocked of frames.levels[level].toSorted((a, b) => a.cube.length - b.cube.length)) {
        // A state that keeps the cube back, a counterexample to propagation, may be blocked in its turn.
        for (let ctps = parameters.ic3.ctps; blocked.clause !== 0; ctps--) {
          const core = yield* frames.block(level + 1, blocked.cube, true);
          if (core) frames.add(level + 1, core);
          else if (
            ctps === 0 ||
            !(yield* this.generalizer.tryToBlock(level, this.lifter.predecessor(blocked.cube).cube, { queries: 1 }))
          )
            break;
        }
      }
      if (frames.levels[level].length === 0) return level;
    }
    frames.earliestChange = frames.top;
    return undefined;
  }
}
