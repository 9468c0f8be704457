import type { Attribute, Direction } from '../../../../grammar/verilog/syntax.js';
import type { LeftOut } from '../../../ir/model.js';
import type * as sva from '../sva/formulas.js';
import type { Logic } from './logic.js';
import type { Range, Type } from './types.js';

/** The elaborated design: names are resolved, and every operand has the width and sign that it is computed at. */
export interface Design {
  readonly tops: readonly string[];
  /** The hierarchical names of all instances. */
  readonly instances: ReadonlySet<string>;
  readonly variables: readonly Variable[];
  readonly drivers: readonly Driver[];
  readonly processes: readonly Process[];
  readonly resets: readonly Expression[];
  /** The expressions of `--split`. */
  readonly splits: readonly Expression[];
  /** The condition of `--when`. */
  readonly when?: Expression;
  readonly blackboxes: readonly string[];
  readonly inputClocks: readonly { readonly inputs: string; readonly clock: Clock }[];
  /** The checks, binds and constructs of the sources that are no part of it. */
  readonly leftOut: readonly LeftOut[];
  /** Some run-time value is tested for `x` or `z`. */
  readonly testsUnknowns: boolean;
  /** An offset lies in a `translate_off` region. */
  readonly isSimulationOnly: (at: number) => boolean;
}

/** Legal code that has no model. */
export interface Unmodelled {
  readonly at: number;
  /** A sentence that says what is not supported. */
  readonly message: string;
  /** It only concerns a simulator's files. */
  readonly isFile?: boolean;
}

export const delayAt = (at: number): Unmodelled => ({ at, message: 'a delay between assignments is not supported' });

/** A net or a variable. */
export interface Variable {
  readonly path: readonly string[];
  /** The same with escapes, where any name needs one. */
  readonly spelling?: readonly string[];
  readonly type: Type;
  readonly at: number;
  readonly netType?: string;
  readonly direction?: Direction;
  readonly attributes?: readonly Attribute[];
  /** It exists only while its block or call runs. */
  readonly automatic?: boolean;
  readonly readonly?: boolean;
  /** As `anyconst` and `anyseq`. */
  free?: 'constant' | 'sequence';
  /** As `allconst` and `allseq`: the assumptions hold for each of its values. */
  readonly universal?: boolean;
  isCut?: boolean;
  isGlobalClock?: boolean;
  /** Code that has no model assigns it. */
  unmodelled?: Unmodelled;
  /** It is declared and used outside `translate_off` regions, so the code in those may not assign it. */
  isSynthesised?: boolean;
  /** Of a static subroutine: its declaration gives it a value only once, and `isAssigned` says whether calls change that. */
  readonly isStatic?: boolean;
  isAssigned?: boolean;
  /** The value in its declaration. */
  initial?: Expression;
  /** Of a subroutine's `static` variable: what it starts with in each call for a constant. */
  initialInConstants?: Expression;
  /** The world may drive it: it belongs to a top module's interface, or goes to a black box whose ports are not known. */
  isOutside?: boolean;
  /** For a port: what it is connected to, if that is a net of its own width which it could be merged with. */
  connection?: Expression;
  /** A twin that tells which bits are at `z`, where a procedure assigns that. */
  floating?: Variable;
  /** The variables that procedures copy it to, which need a twin once it has one. */
  copies?: Set<Variable>;
  isLoopIndex?: boolean;
  /** A local variable of a sequence or property. */
  readonly isAssertionLocal?: boolean;
  /** For such a variable: nothing that is bound so far assigns it. */
  isUnassigned?: boolean;
  /** How it is indexed by run-time values. */
  indexed?: 'read' | 'written';
}

interface Typed<Kind extends string> {
  readonly kind: Kind;
  readonly type: Type;
  readonly at: number;
}

export type Constant = Typed<'constant'> & {
  readonly logic: Logic;
  /** Its top bit fills any width, as in `'1` and `'hx`. */
  readonly fills?: boolean;
  /** An assignment has cut bits off it that do more than extend its sign. */
  readonly isTruncated?: boolean;
  /** It is `$`. */
  readonly unbounded?: boolean;
  /** The parameter or enum member that it is. */
  readonly name?: string;
  /** It is computed from a parameter, or a constant condition has cut something out of it. */
  readonly pruned?: boolean;
};
/** `count` elements of `target`, whose indices run through `range`, from the index `index + bias` upward. */
export type Select = Typed<'select'> & {
  readonly target: Expression;
  readonly range: Range;
  readonly index: Expression;
  readonly bias: number;
  readonly count: number;
};
/** Negated operators are written with `~`, and the operands of `&&` and `||` are single bits. */
export type Binary = Typed<'binary'> & {
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
  /** The right operand has effects, so it matters whether it is evaluated. */
  readonly guarded?: boolean;
};
export type Conditional = Typed<'conditional'> & {
  readonly arms: readonly Arm<Expression>[];
  readonly otherwise: Expression;
  readonly guarded: boolean;
  readonly pruned?: boolean;
};
export type Assignment = Typed<'assignment'> & {
  readonly target: Expression;
  readonly value: Expression;
  readonly nonblocking?: boolean;
  /** It stands in a `translate_off` region. */
  readonly isSimulationOnly?: boolean;
  /** It yields the value from before. */
  readonly postfix?: boolean;
};
export type Call = Typed<'call'> & {
  readonly subroutine: Subroutine;
  /** For each formal, the value that it starts with, if it takes one. */
  readonly inputs: readonly (Expression | undefined)[];
  /** Each copies a formal out. */
  readonly outputs: readonly Assignment[];
};
/** The real functions of clause 20.8.2. */
export type RealFunction =
  | `$${'ln' | 'log10' | 'exp' | 'sqrt' | 'pow' | 'floor' | 'ceil' | 'atan2' | 'hypot'}`
  | `$${'' | 'a'}${'sin' | 'cos' | 'tan'}${'' | 'h'}`;
/** These work on reals or strings, and so only on constants. */
export type ConstantIntrinsic =
  RealFunction | '$rtoi' | '$shortrealtobits' | '$bitstoshortreal' | 'join' | 'len' | 'getc';
/** A function that no operators express. `fold.ts` has its value on constants, and `execute/evaluate.ts` its term. */
export type Intrinsic = ConstantIntrinsic | '$clog2' | '$countbits' | '$isunknown';
export type Past = Typed<'past'> & {
  readonly operand: Expression;
  /** Zero for `$sampled`, and -1 for `$future_gclk`. */
  readonly ticks: number;
  readonly gate?: Expression;
  /** Without one, the clock of the process or property; without that, `defaultClock`. */
  readonly clock?: Clock;
  readonly defaultClock?: Clock;
};

/** What the top bits of a tagged union must hold for one of its members to be read. */
export interface Tag {
  readonly member: string;
  readonly low: number;
  readonly width: number;
  readonly value: bigint;
}

export type Expression =
  | Constant
  | (Typed<'variable'> & { readonly variable: Variable })
  | Select
  | (Typed<'field'> & { readonly target: Expression; readonly low: number; readonly tag?: Tag })
  /** `+`, `-` and `~`, or one of the reductions `&`, `|` and `^`. */
  | (Typed<'unary'> & { readonly operator: string; readonly operand: Expression })
  | Binary
  | Conditional
  | (Typed<'concatenation'> & { readonly items: readonly Expression[] })
  | (Typed<'replication'> & { readonly count: number; readonly operand: Expression })
  | (Typed<'conversion'> & {
      readonly operand: Expression;
      readonly extendsSign: boolean;
      readonly isImplicit?: boolean;
    })
  /** A pure system function or method, by name. */
  | (Typed<'intrinsic'> & { readonly name: Intrinsic; readonly operands: readonly Expression[] })
  | (Typed<'free'> & { readonly source: 'constant' | 'sequence' | 'initialState' | 'time' | Unmodelled })
  | (Typed<'triggered'> & {
      readonly sequence: Sequence;
      readonly clocks: readonly Clock[];
      readonly defaultClock?: Clock;
      /** `.matched`: it is true at the reader's first tick after the match. */
      readonly isStored: boolean;
    })
  | Past
  | Call
  | Assignment;

export interface Arm<Body> {
  /** One bit. */
  readonly condition: Expression;
  readonly body: Body;
}

/** What `break`, `continue`, `return` or `disable` leaves. */
export interface Label {
  used: boolean;
}

/** What `unique`, `priority`, `full_case` or `parallel_case` lets synthesis rely on. */
export interface Promised {
  readonly name: string;
  /** No two arms match. */
  readonly isExclusive: boolean;
  /** Some arm matches. */
  readonly isComplete: boolean;
}

export type Case = {
  readonly kind: 'case';
  readonly promised?: Promised;
  readonly at: number;
  readonly qualifier?: string;
  readonly attributes: readonly Attribute[];
  readonly style: 'case' | 'casez' | 'casex' | 'inside';
  readonly subject: Expression;
  /** A label has effects, so it matters whether it is evaluated. */
  readonly guarded?: boolean;
  /** A label is a value, or the two ends of an interval. */
  readonly arms: readonly { readonly labels: readonly (readonly Expression[])[]; readonly body: Statement }[];
  readonly otherwise?: Statement;
  readonly otherwiseAt?: number;
};
export type Loop = {
  readonly kind: 'loop';
  readonly at: number;
  readonly condition: Expression;
  readonly testsFirst: boolean;
  readonly steps: readonly Expression[];
  readonly body: Statement;
  readonly exit: Label;
  readonly next: Label;
};
export type Load = {
  readonly kind: 'load';
  readonly at: number;
  readonly variable: Variable;
  /** By position among the target's words, counted from the lowest indices. */
  readonly words: ReadonlyMap<number, Logic>;
  readonly problem?: string;
  readonly isSimulationOnly?: boolean;
};

export type If = {
  readonly kind: 'if';
  readonly at: number;
  readonly promised?: Promised;
  readonly qualifier?: string;
  readonly arms: readonly Arm<Statement>[];
  readonly otherwise?: Statement;
  /** Absent where `otherwise` only continues a chain of `else if`. */
  readonly otherwiseAt?: number;
};

export type Statement =
  | { readonly kind: 'block'; readonly body: readonly Statement[]; readonly label?: Label }
  /** An automatic variable comes to be; without a value, it is arbitrary. */
  | { readonly kind: 'declare'; readonly variable: Variable; readonly value?: Expression }
  | { readonly kind: 'evaluate'; readonly expression: Expression }
  | If
  | Case
  | Loop
  | Load
  | { readonly kind: 'leave'; readonly label: Label }
  /** It only matters in an `initial` block, where what follows does not happen at the start. */
  | { readonly kind: 'delay'; readonly at: number }
  | { readonly kind: 'check'; readonly check: Check }
  /** `$error` or `$fatal`. */
  | { readonly kind: 'complain'; readonly at: number; readonly message: string; readonly check?: Check };

export type Sequence = sva.Sequence<Expression, Variable>;
export type Property = sva.Property<Expression, Variable>;

export type Clock =
  | { readonly edge: 'global'; readonly at: number }
  | {
      readonly edge: 'posedge' | 'negedge' | 'edge';
      readonly at: number;
      readonly signal: Expression;
      readonly iff?: Expression;
    };

/** Clause 16.14.6.1: `local` stands for what `value` is when control reaches the assertion. */
export interface Capture {
  readonly local: Variable;
  readonly value: Expression;
}

export interface Concurrent {
  readonly captures: readonly Capture[];
  readonly property: Property;
  /** Every clock that it names. */
  readonly clocks: readonly Clock[];
  /** For the parts of `property` that stand under one of those. */
  readonly clockOf: ReadonlyMap<object, Clock>;
  /** The default clocking, where it is needed. */
  readonly inherited?: Clock;
  /** Part of it has no clock of its own, and so takes that of its process. */
  readonly unclocked: boolean;
  readonly disable?: Expression;
}

/** An assertion, an assumption or a cover. */
export interface Check {
  readonly name: string;
  readonly at: number;
  readonly verb: 'assert' | 'assume' | 'cover';
  /** The path of the instance that holds it. */
  readonly instance: readonly string[];
  readonly claim: Expression | Concurrent;
  /** An immediate one is judged in every step, whatever clocks its process. */
  readonly early?: boolean;
  /** The verb in the source, which a flag may have changed. `complaint` is `$error` or `$fatal`. */
  readonly written: Check['verb'] | 'restrict' | 'complaint';
  /** Of a complaint, or of the one in an assertion's `else`. */
  readonly message?: string;
  /** The message, with the run-time values that `valueOf` knows. */
  readonly say?: (valueOf: (argument: Expression) => bigint | undefined) => string;
  /** From its verb to the end of its condition, with macros expanded. */
  readonly text?: string;
}

/** What a procedure does beyond its own variables, those of its callees aside. */
export interface Footprint {
  readonly blocking: Set<Variable>;
  readonly nonblocking: Set<Variable>;
  readonly calls: Set<Subroutine>;
  readonly checks: Check[];
}

export interface Subroutine {
  readonly name: string;
  readonly at: number;
  readonly isTask?: boolean;
  readonly formals: readonly Variable[];
  readonly result?: Variable;
  readonly footprint: Footprint;
  /** Declares the result and the outputs. Absent until the body is bound. */
  prologue?: readonly Statement[];
  body: Statement;
  /** Calling it changes and checks nothing. */
  pure: boolean;
  /** Why it cannot be called. */
  problem?: Error;
  /** The code that has no model may assign more than the footprint says. */
  mayDoAnything?: boolean;
}

export interface Process {
  readonly at: number;
  readonly scope: readonly string[];
  readonly kind: 'initial' | 'combinational' | 'clocked';
  /** As written: `always_comb`, say. */
  readonly keyword: string;
  /** Of a clocked process: its clock and its asynchronous controls. */
  readonly events: readonly Clock[];
  /** Of a combinational process: the signals that its event control lists, if it lists any. */
  readonly sensitivity?: readonly Expression[];
  readonly body: Statement;
  readonly footprint: Footprint;
}

/** A continuous assignment, a gate or a port connection. */
export interface Driver {
  readonly at: number;
  readonly scope: readonly string[];
  readonly target: Expression;
  readonly value: Expression;
  /** With which it drives 0 and 1, from 0 for `highz` to 7 for `supply`. Absent: both strong. */
  readonly strengths?: readonly [number, number];
  /** The port that it connects. */
  readonly port?: Variable;
}

export const nameOf = (variable: Variable): string => variable.path.at(-1)!;
