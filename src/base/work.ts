// Long computations are generators, so that one thread can share its time between engines and still hear a signal.
//
// Nothing here reads the clock. Kernels report the work that they do, in ticks, and budgets are amounts of effort. A
// tick is what a typical machine does in about a nanosecond, and a unit of effort is a million ticks. So a computation
// pauses and gives up at the same points on any machine and under any load.

/** A computation that can be paused. It yields whenever `sliceIsOver()`; callers run it with `yield*`. */
export type Work<Result> = Generator<void, Result, void>;

const TICKS_PER_EFFORT = 1e6;
/** What a look at the meter costs, so that a loop that reports no work of its own still comes to an end. */
const TICKS_PER_LOOK = 300;

/** Less than this is an error of rounding. */
const MIN_EFFORT = 0.5 / TICKS_PER_EFFORT;

const enum Meter {
  Done,
  SliceEnd,
  Urgent,
}
// A typed array, because a variable would box each new value.
const meter = Float64Array.of(0, Infinity, 0);

export function spend(ticks: number): void {
  meter[Meter.Done] += ticks;
}

/** All the effort of this thread so far. Only differences mean anything. */
export function effortSpent(): number {
  return meter[Meter.Done] / TICKS_PER_EFFORT;
}

export function sliceIsOver(): boolean {
  return (meter[Meter.Done] += TICKS_PER_LOOK) >= meter[Meter.SliceEnd];
}

/** Runs `work` until it ends or the effort is used. Slices nest: an inner one never outlasts the outer. */
export function runSlice<Result>(work: Work<Result>, effort: number): IteratorResult<void, Result> {
  const outerEnd = meter[Meter.SliceEnd];
  meter[Meter.SliceEnd] = Math.min(outerEnd, meter[Meter.Done] + Math.round(effort * TICKS_PER_EFFORT));
  try {
    for (;;) {
      const step = work.next();
      if (step.done || sliceIsOver()) return step;
    }
  } finally {
    meter[Meter.SliceEnd] = outerEnd;
  }
}

/** For when work was cut off from outside, which skips the end of its slice. */
export function endAllSlices(): void {
  meter[Meter.SliceEnd] = Infinity;
}

/** Runs `work` to its end without pausing. */
export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Effort that work may use. A step that cannot pause may overdraw it, and what is added later pays that off first. */
export class Allowance {
  constructor(public effort = 0) {}

  /** Undefined when the effort was not enough. */
  *spendOn<Result>(work: Work<Result>): Work<Result | undefined> {
    while (this.effort > MIN_EFFORT) {
      const start = effortSpent();
      const step = runSlice(work, this.effort);
      this.effort -= effortSpent() - start;
      if (step.done) return step.value;
      if (this.effort > MIN_EFFORT) yield;
    }
    return undefined;
  }
}

/** Runs `work` for at most `effort` of its own; undefined when that was not enough. */
export function within<Result>(effort: number, work: Work<Result>): Work<Result | undefined> {
  return new Allowance(effort).spendOn(work);
}

/** Runs `work` to its end, and gives the effort that it took, without that of whatever ran while it was paused. */
export function* measured<Result>(work: Work<Result>): Work<{ result: Result; effort: number }> {
  for (let effort = 0; ; yield) {
    const start = effortSpent();
    const step = work.next();
    effort += effortSpent() - start;
    if (step.done) return { result: step.value, effort };
  }
}

/** For work that is all but sure to bring a result, such as the check of a proof. The scheduler charges little for it. */
export function* urgently<Result>(work: Work<Result>): Work<Result> {
  for (; ; yield) {
    const before = meter[Meter.Urgent] - meter[Meter.Done];
    const step = work.next();
    meter[Meter.Urgent] = before + meter[Meter.Done];
    if (step.done) return step.value;
  }
}

/** The part of `effortSpent` that was urgent. */
export function urgentEffortSpent(): number {
  return meter[Meter.Urgent] / TICKS_PER_EFFORT;
}
