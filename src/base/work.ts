// Long computations are generators, so that one thread can share its time between engines and still hear a signal.

/** A computation that can be paused. It yields whenever `sliceIsOver()`; callers run it with `yield*`. */
export type Work<Result> = Generator<void, Result, void>;

let sliceEnd = Infinity;

export function sliceIsOver(): boolean {
  return sliceEnd !== Infinity && performance.now() >= sliceEnd;
}

/** Runs `work` until it ends or the time is used. Slices nest: an inner one never outlasts the outer. */
export function runSlice<Result>(work: Work<Result>, milliseconds: number): IteratorResult<void, Result> {
  const outerEnd = sliceEnd;
  sliceEnd = Math.min(outerEnd, performance.now() + milliseconds);
  try {
    for (;;) {
      const step = work.next();
      if (step.done || sliceIsOver()) return step;
    }
  } finally {
    sliceEnd = outerEnd;
  }
}

/** For when work was cut off from outside, which skips the end of its slice. */
export function endAllSlices(): void {
  sliceEnd = Infinity;
}

/** Runs `work` to its end without pausing. */
export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Time that work may use. A step that cannot pause may overdraw it, and what is added later pays that off first. */
export class Allowance {
  constructor(public milliseconds = 0) {}

  /** Undefined when the time was not enough. */
  *spendOn<Result>(work: Work<Result>): Work<Result | undefined> {
    while (this.milliseconds > 0) {
      const start = performance.now();
      const step = runSlice(work, this.milliseconds);
      this.milliseconds -= performance.now() - start;
      if (step.done) return step.value;
      if (this.milliseconds > 0) yield;
    }
    return undefined;
  }
}

/** Runs `work` for at most `milliseconds` of its own time; undefined when that was not enough. */
export function within<Result>(milliseconds: number, work: Work<Result>): Work<Result | undefined> {
  return new Allowance(milliseconds).spendOn(work);
}
