import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { emptyFootprint } from '../design/effects.js';
import type { Capture, Clock, Footprint, Label, Subroutine } from '../design/tree.js';
import type { Scope } from './scope.js';

/** What is known while the syntax of one procedure, or of one expression outside any, is bound. */
export interface Binder {
  readonly scope: Scope;
  /** The value is needed now, so calls are evaluated. */
  readonly constant?: boolean;
  /** It is part of a concurrent assertion. */
  readonly isConcurrent?: boolean;
  /** In a procedure's concurrent assertion: the values that each attempt keeps from its start. */
  readonly captures?: Capture[];
  /** A constant `?:` never takes this, so only its type counts. */
  readonly isUntaken?: boolean;
  readonly footprint: Footprint;
  readonly tally: {
    /** The assignments and impure calls bound so far. */
    effects: number;
    /** The expansions of templates that are under way. */
    expansions: number;

    /** Where the first event control inside a process stands. */
    wait?: number;
  };
  readonly subroutine?: { readonly subroutine: Subroutine; readonly exit: Label };
  /** Variables are automatic unless they say otherwise. */
  readonly automatic?: boolean;
  /** Takes the errors about unsupported constructs, in code that may never run. */
  readonly defer?: (error: Error, binder: Binder, node: syntax.Statement) => void;
  /** It is part of an assertion, which is not synthesised. */
  readonly isClaim?: boolean;
  /** It is part of an assertion's action block, where `$error` only reports what the assertion has found. */
  readonly isAction?: boolean;
  readonly loop?: { readonly exit: Label; readonly next: Label };
  /** The kind of process, and for a clocked one its events. */
  readonly process?: {
    readonly initial: boolean;
    readonly events: readonly Clock[];
    /** It is only an assertion that stands outside any procedure. */
    readonly isImplicit: boolean;
  };
}

export function binderFor(scope: Scope, footprint = emptyFootprint()): Binder {
  return { scope, footprint, tally: { effects: 0, expansions: 0 } };
}

export function warn({ scope }: Binder, at: number, message: string): void {
  scope.elaboration.warn(at, message);
}

/** The result of `bind`, and whether what it bound has effects. */
export function withEffects<Result>({ tally }: Binder, bind: () => Result): [Result, boolean] {
  const before = tally.effects;
  const result = bind();
  return [result, tally.effects !== before];
}
