/** The limits on running code, which are the same for the symbolic machine and for constant functions. */
import { fail } from '../../errors.js';
import type { Call, Expression } from '../design/tree.js';
import { LIMITS } from '../design/limits.js';

/** What one process or one constant expression has used up. */
export class Budget {
  private steps = 0;
  private callDepth = 0;

  /** Counts a loop iteration or a call. */
  step(at: number): void {
    if (++this.steps > LIMITS.steps)
      fail(at, `running this takes more than the limit of ${LIMITS.steps} iterations and calls`);
  }

  /** Once the arguments are evaluated, since calls among those are no deeper than this one. */
  enter({ subroutine: { name }, at }: Call): void {
    if (++this.callDepth > LIMITS.callDepth)
      fail(at, `'${name}' calls itself without end, or deeper than the limit of ${LIMITS.callDepth}`);
  }

  leave(): void {
    this.callDepth--;
  }
}

/** `iteration` counts from zero. */
export function limitIterations(at: number, iteration: number, limit: number = LIMITS.loopIterations): void {
  if (iteration >= limit) fail(at, `this loop does not end within the limit of ${limit} iterations`);
}

export function limitWidth({ type, at }: Expression): void {
  if (type.width > LIMITS.width) fail(at, `this is used as one value of more than the limit of ${LIMITS.width} bits`);
}
