// A linked program: each function is a list of instructions over expressions that have no side effects.
import type { Term } from '../../../ir/terms/term.js';
import type { Operator } from './arithmetic.js';
import type { CheckKind } from './checks.js';
import type { FloatOperation } from './floats.js';
import type { FunctionType, ScalarType, Type } from './types.js';

export interface Variable {
  readonly name: string;
  at: number;
  type: Type;
  /** The function or instance that it belongs to; absent for a global. */
  readonly owner?: string;
  readonly isStatic: boolean;
  readonly isTemporary?: boolean;
  isConst?: boolean;
  /** False for an `extern` that no file defines: that is a signal of the design. */
  isDefined: boolean;
  /** The program's entry leads to it. */
  isUsed?: boolean;
  /** In bytes, where its declaration asks for one. */
  alignment?: number;
  /** Its address is taken. */
  isExposed?: boolean;
  /** It points at an array of variable length, which ends with it. */
  readonly ownsTarget?: boolean;
  /** The value of a constant integer, so that it may stand in constant expressions. */
  known?: Expression;
}

export type Place =
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'target'; readonly pointer: Expression; readonly at: number }
  | { readonly kind: 'member'; readonly whole: Place; readonly offset: number }
  /** `index` has 64 bits. Without a `count`, only the object's size limits it. */
  | {
      readonly kind: 'element';
      readonly whole: Place;
      readonly index: Expression;
      readonly stride: number;
      readonly count?: number;
      readonly at: number;
    };

export type WordKind = 'integer' | 'pointer';

/** `width` bits of the `size` bytes at a place, from bit `low` up. */
export interface Access {
  readonly place: Place;
  readonly size: number;
  readonly width: number;
  /** Absent where it is all of a value, so that writing it clears the bits above. */
  readonly low?: Expression;
  /** Of a whole value as wide as a pointer. */
  readonly word?: WordKind;
}

export type Expression = { readonly width: number; readonly depth: number } & (
  | { readonly kind: 'constant'; readonly term: Term }
  | { readonly kind: 'load'; readonly access: Access }
  | { readonly kind: 'address'; readonly place: Place }
  | { readonly kind: 'routine'; readonly routine: Routine }
  | { readonly kind: 'resize'; readonly operand: Expression; readonly signed: boolean }
  | {
      readonly kind: 'binary';
      readonly operator: Operator;
      readonly signed: boolean;
      readonly left: Expression;
      readonly right: Expression;
      readonly at: number;
      /** It orders or subtracts two pointers. */
      readonly onPointers?: boolean;
      /** It is signed arithmetic of the source, whose overflow fails a check. */
      readonly mustFit?: boolean;
    }
  | {
      readonly kind: 'float';
      readonly operation: FloatOperation;
      readonly operands: readonly Expression[];
      readonly mode: Expression;
      readonly at: number;
    }
  /** Only the branch that the one-bit condition picks is evaluated. */
  | {
      readonly kind: 'choice';
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: 'advance'; readonly pointer: Expression; readonly index: Expression; readonly stride: number }
  | { readonly kind: 'to-integer' | 'to-pointer'; readonly operand: Expression; readonly at: number }
  /** A value that a counterexample shows. */
  | { readonly kind: 'watch'; readonly operand: Expression; readonly shown: Shown }
  /** Whether the operand is a constant on this path; the size of a heap object; whether the reset is over. */
  | { readonly kind: 'is-known' | 'allocated' | 'judged'; readonly operand: Expression }
);

export interface Shown {
  readonly text: string;
  readonly type: ScalarType;
}

/** An `assert`, `assume` or `cover` of the source. */
export interface Claim {
  readonly name: string;
  readonly at: number;
  verb: 'assert' | 'assume' | 'cover' | 'dropped';
  readonly text?: string;
  /** It is `assert(0)`, which asks not to be reached. */
  readonly isTrap: boolean;
  readonly routine: Routine;
}

export interface Label {
  position: number;
}

export interface Loop {
  readonly at: number;
  /** No condition of its own can end it. */
  isUnconditional: boolean;
  /** Nor can a jump. */
  isEndless: boolean;
}

/** A struct is passed as its place. */
export type Argument =
  { readonly type: ScalarType; readonly value: Expression } | { readonly type: Type; readonly place: Place };

export type Instruction = { readonly at: number } & (
  | { readonly kind: 'assign'; readonly access: Access; readonly value: Expression; readonly shown?: Shown }
  | { readonly kind: 'copy'; readonly target: Place; readonly source: Place; readonly size: Expression }
  | { readonly kind: 'fill'; readonly target: Place; readonly byte: Expression; readonly size: Expression }
  /** For its run-time checks. */
  | { readonly kind: 'evaluate'; readonly value: Expression }
  | { readonly kind: 'declare'; readonly variable: Variable; readonly isZeroed: boolean }
  | { readonly kind: 'retire'; readonly variables: Variable[] }
  | { readonly kind: 'check'; readonly check: CheckKind; readonly condition: Expression }
  /** `returns`: it is that of a `return` statement. */
  | {
      readonly kind: 'jump';
      readonly label: Label;
      readonly when?: Expression;
      readonly shows?: boolean;
      readonly returns?: boolean;
    }
  /** `enter` comes before a loop. `lap` opens each iteration, or leaves for `exit` where the condition is false. */
  | { readonly kind: 'enter'; readonly loop: Loop }
  | {
      readonly kind: 'lap';
      readonly loop: Loop;
      readonly test?: { readonly condition: Expression; readonly exit: Label };
    }
  | {
      readonly kind: 'call';
      readonly callee: Expression;
      readonly operands: readonly Argument[];
      /** The arguments past the named ones, in a row. */
      readonly rest?: Place;
      readonly result?: Variable;
    }
  | { readonly kind: 'return' }
  | { readonly kind: 'claim'; readonly claim: Claim; readonly condition: Expression }
  | {
      readonly kind: 'allocate';
      readonly result: Variable;
      readonly size: Expression;
      readonly isZeroed: boolean;
      /** What the memory seems meant for. It decides the layout, never the meaning. */
      element?: Type;
    }
  | { readonly kind: 'free'; readonly pointer: Expression }
  | { readonly kind: 'cycle' | 'drive' | 'exit' }
  | Synchronization
);

/** A step ends before each `wait`, `lock` and `par`, and at a `pause` where what comes next may not be part of it. */
export type Synchronization =
  | { readonly kind: 'wait'; readonly events: readonly Variable[]; readonly needsAll: boolean }
  | { readonly kind: 'notify'; readonly events: readonly Variable[] }
  | { readonly kind: 'lock'; readonly channel: string }
  | { readonly kind: 'unlock' }
  | { readonly kind: 'pause'; readonly isForEvent: boolean }
  | { readonly kind: 'par'; readonly branches: readonly Routine[] };

export type InstructionOf<Kind> = Instruction & { readonly kind: Kind };

export interface Routine {
  readonly name: string;
  at: number;
  type: FunctionType;
  /** Absent for a function that has no body. */
  code?: Instruction[];
  parameters: Variable[];
  /** Points at the arguments past the named ones. */
  rest?: Variable;
  result?: Variable;
  /** It has no body, and is known to write no memory. */
  isOutput?: boolean;
  /** Its checks and lines are reported as those of its caller. */
  isLibrary?: boolean;
  /** Of a channel's method: the channel, which is locked while the method runs. */
  readonly channel?: string;
}

export interface Omission {
  readonly name: string;
  readonly at: number;
  readonly reason: string;
}

export interface Program {
  readonly name: string;
  readonly statics: readonly Variable[];
  /** Those of them that any file can name. */
  readonly globals: readonly Variable[];
  /** Those that the entry leads to. */
  readonly routines: readonly Routine[];
  readonly claims: readonly Claim[];
  /** Gives static variables their values, all of them constants. */
  readonly initializer: Routine;
  readonly entry: Routine;
  readonly main: Routine;
  readonly readsBound: boolean;
  readonly disabled: ReadonlySet<CheckKind>;
  /** Code that may hold checks, and is no part of the program. */
  readonly leftOut: readonly Omission[];
}

export function rootOf(place: Place): Place & { readonly kind: 'variable' | 'target' } {
  while (place.kind === 'member' || place.kind === 'element') place = place.whole;
  return place;
}
