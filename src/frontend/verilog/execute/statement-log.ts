// What the statements of one process did as it was run symbolically. The terms alone have lost that, and a failure is
// explained by statements.
import type { Term } from '../../../ir/terms/term.js';
import type { Variable } from '../design/tree.js';
import type { Span } from './pieces.js';

/** Of a process that unrolls to more entries, nothing is kept. */
const MAX_ENTRIES = 200_000;

/** A read of what the process itself may have assigned before. */
export interface OwnRead extends Span {
  readonly variable: Variable;
  readonly term: Term;
  /** How many writes came before it. */
  readonly position: number;
}

/** A statement as it ran once. */
export interface Execution {
  readonly log: StatementLog;
  /** Its reads are those of the log from the first number up to the second. */
  readonly firstRead: number;
  readonly endRead: number;
}

/** An `if`, a `case`, or an operator that may skip an operand. The first arm whose condition holds is taken. */
export interface Decision extends Execution {
  readonly conditions: readonly Term[];
  /** Where each condition stands. An operator has none. */
  readonly places?: readonly number[];
  readonly isCase?: boolean;
}

/** The arms that lead to a statement, innermost first. */
export interface Guard {
  readonly decision: Decision;
  readonly arm: number;
  readonly outer?: Guard;
}

export interface Guarded extends Execution {
  readonly guard?: Guard;
  /** What else must hold: that no `break` or `return` came first, and that a run-time index names this place. */
  readonly provided: readonly Term[];
}

/** Where a statement stands, and how many reads came before it. */
export interface Site {
  readonly at: number;
  readonly firstRead: number;
  /** It only connects a port or passes an argument. */
  readonly isWiring?: boolean;
}

/** The span lies in the variable, or in a word of a memory: that at `address`, or else all, and `term` is an array. */
export interface Write extends Guarded, Span, Site {
  readonly variable: Variable;
  readonly address?: Term;
  readonly term: Term;
  readonly pending: boolean;
}

export class StatementLog {
  readonly reads: OwnRead[] = [];
  readonly writes: Write[] = [];
  guard?: Guard;
  isComplete = true;

  site(at: number, isWiring?: boolean): Site {
    return { at, firstRead: this.reads.length, isWiring };
  }

  read(variable: Variable, { low, width }: Span, term: Term): void {
    if (!variable.isLoopIndex && this.hasRoom())
      this.reads.push({ variable, low, width, term, position: this.writes.length });
  }

  write(
    { at, firstRead, isWiring }: Site,
    { variable, low, width, address }: Span & Pick<Write, 'variable' | 'address'>,
    term: Term,
    pending: boolean,
    provided: readonly Term[],
  ): void {
    if (variable.isLoopIndex || !this.hasRoom()) return;
    const { guard, reads } = this;
    const endRead = reads.length;
    // prettier-ignore
    this.writes.push({ log: this, at, firstRead, endRead, isWiring, guard, provided, variable, low, width, address, term, pending });
  }

  private hasRoom(): boolean {
    if (this.reads.length + this.writes.length >= MAX_ENTRIES) {
      this.isComplete = false;
      this.reads.length = this.writes.length = 0;
    }
    return this.isComplete;
  }
}
