// Random simulation. Plain runs find what a steady stimulus reaches. What needs a long series of right moves is found by
// going on from the steps in which something new happened.
import { parameters } from '../../../base/parameters.js';
import { RandomSource } from '../../../base/random.js';
import { sliceIsOver, type Work } from '../../../base/work.js';
import type { Trace, Valuation } from '../../../ir/trace.js';
import { RandomRuns, type Snapshot } from '../../../simulate/random-runs.js';
import type { Goal, Task } from '../../task/engine.js';
import { withoutLoops } from './loops.js';
import { landmarksOf } from './landmarks.js';
import { Novelty } from './novelty.js';

const RUN_LENGTHS = [16, 128, 1024, 8192, 131_072, 1_048_576];
const STEPS_BETWEEN_PAUSES = 16;
const OUTPOST_OVERHEAD = 30;

/** A stretch of a run under one choice of biases. It can be made again from its seeds, so no value is recorded. */
interface Leg {
  readonly biases: number;
  readonly draws: number;
  readonly lastStep: number;
  readonly before?: Outpost;
}

/** A step in which something new happened. */
interface Outpost extends Leg {
  readonly snapshot: Snapshot;
}

export function* simulation(task: Task): Work<void> {
  yield* new Simulation(task).run();
}

class Simulation {
  private readonly runs: RandomRuns;
  private readonly novelty: Novelty;
  private readonly random = new RandomSource();
  private readonly outposts: Outpost[] = [];
  private watched: { readonly goal: Goal; readonly slot: number }[];
  private seed = 0;
  private room = parameters.simulation.maxSavedValues;

  constructor(private readonly task: Task) {
    const targets = task.goals.map((goal) => goal.target);
    const landmarks = landmarksOf(task.system, targets);
    this.runs = new RandomRuns(task.system, [...targets, ...landmarks]);
    const { values } = this.runs;
    this.novelty = new Novelty(
      values.narrow,
      landmarks.map((landmark) => values.slotOf(landmark)),
    );
    this.watched = task.goals.map((goal) => ({ goal, slot: values.slotOf(goal.target) }));
  }

  /** Runs of each length get the same number of steps in all. Exploring gets as many again, and more while it pays. */
  *run(): Work<void> {
    const { task, outposts, random } = this;
    const spent = RUN_LENGTHS.map((length, index) => (index === 0 ? 0 : length * parameters.simulation.headStart));
    let [credit, inVain] = [0, 0];
    for (; (this.watched = this.watched.filter(({ goal }) => task.isOpen(goal))).length > 0; this.seed++) {
      const { seed } = this;
      if (credit > 0 && outposts.length > 0) {
        // The newest outposts are the likeliest to lie on the frontier, but may be dead ends.
        const count = outposts.length;
        const before = outposts[count - Math.floor((count + 1) ** (random.bits() / 2 ** 32))];
        const lastStep = before.lastStep + 1 + random.below(parameters.simulation.maxLeg >> random.below(5));
        credit -= yield* this.walk({
          before,
          biases: random.below(3) === 0 ? seed : before.biases,
          draws: seed,
          lastStep,
        });
        if (outposts.length > count) [credit, inVain] = [credit + 4 * parameters.simulation.maxLeg, 0];
        else if (++inVain % parameters.simulation.idleLegs === 0) this.novelty.relax();
      } else {
        const kind = spent.indexOf(Math.min(...spent));
        const steps = yield* this.walk({ biases: seed, draws: seed, lastStep: RUN_LENGTHS[kind] - 1 });
        spent[kind] += steps;
        credit += steps;
      }
      if (sliceIsOver()) yield;
    }
  }

  /** Gives the number of steps tried. */
  private *walk(leg: Leg): Work<number> {
    const { runs, task, outposts, novelty } = this;
    const { narrow } = runs.values;
    if (leg.before) runs.restore(leg.before.snapshot);
    this.begin(leg);
    const [firstStep, lastStep] = [runs.step, Math.min(leg.lastStep, task.bound)];
    let savedAt = -Infinity;
    if (leg.before) novelty.resume();
    while (runs.step < lastStep && runs.advance()) {
      if (this.watched.some(({ slot }) => narrow[slot] === 1)) {
        const trace = yield* withoutLoops(task.system, yield* this.record({ ...leg, lastStep: runs.step }));
        for (const { goal, slot } of this.watched)
          if (narrow[slot] === 1)
            task.report(goal, { kind: 'trace', trace }, { runs: this.seed + 1, outposts: outposts.length });
        this.watched = this.watched.filter(({ slot }) => narrow[slot] === 0);
        if (this.watched.length === 0) break;
      }
      const isNew = runs.step - firstStep <= parameters.simulation.maxLeg && novelty.isNew();
      if (isNew && runs.step >= savedAt + 1 + ((runs.step - firstStep) >> 2) && this.room > 0) {
        outposts.push({ ...leg, lastStep: (savedAt = runs.step), snapshot: runs.save() });
        this.room -= outposts.at(-1)!.snapshot.values.length + OUTPOST_OVERHEAD;
      }
      if (runs.step % STEPS_BETWEEN_PAUSES === 0 && sliceIsOver()) yield;
    }
    return runs.step - firstStep + 1;
  }

  private begin({ before, biases, draws }: Leg): void {
    if (before) this.runs.turn(biases, draws);
    else this.runs.start(draws);
  }

  /** Makes a run again, which leaves `runs` where it was. */
  private *record(last: Leg): Work<Trace> {
    const { runs } = this;
    const legs: Leg[] = [];
    for (let leg: Leg | undefined = last; leg; leg = leg.before) legs.push(leg);
    const trace: Valuation[] = [];
    for (const leg of legs.reverse()) {
      this.begin(leg);
      while (runs.step < leg.lastStep && runs.advance()) {
        trace.push(runs.valuation(trace.at(-1)));
        if (runs.step % STEPS_BETWEEN_PAUSES === 0 && sliceIsOver()) yield;
      }
    }
    return trace;
  }
}
