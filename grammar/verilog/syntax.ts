/** The syntax tree. Every node's `at` is an offset into the preprocessed text. */
interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly at: number;
}

export interface Identifier {
  readonly name: string;
  readonly at: number;
}

/** A legal construct that has no model. It is an error only where it is elaborated. */
export interface Unsupported extends Node<'unsupported'> {
  readonly what: string;
  /** What a `force`, or a procedural `assign`, takes over. */
  readonly overrides?: Expression;
  /** Of an `expect`. */
  readonly actions?: readonly (Statement | undefined)[];
}

export interface Attribute {
  readonly name: string;
  readonly value?: Expression;
}

// Expressions. Types, sequences and properties are among them, since only names tell these apart.

export interface Argument {
  readonly at: number;
  readonly name?: string;
  readonly value?: Expression;
}

export type Name = Node<'name'> & { readonly name: string; readonly qualifier?: string };
export type Member = Node<'member'> & { readonly target: Expression; readonly name: string };
export type Index = Node<'index'> & { readonly target: Expression; readonly index: Expression };
export type Slice = Node<'slice'> & {
  readonly target: Expression;
  readonly mode: ':' | '+:' | '-:';
  readonly left: Expression;
  readonly right: Expression;
};
export type Binary = Node<'binary'> & {
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
};
export type Call = Node<'call'> & { readonly callee: Expression; readonly args: readonly Argument[] };
export type SystemCall = Node<'system'> & { readonly name: string; readonly args: readonly Argument[] };
export type Pattern = Node<'pattern'> & {
  readonly type?: Expression;
  readonly count?: Expression;
  readonly items: readonly { readonly key?: Expression | 'default'; readonly value: Expression }[];
};
export type Stream = Node<'stream'> & {
  readonly reversed: boolean;
  readonly size?: Expression;
  readonly items: readonly Expression[];
};
/** `operator` is empty for `=`, and `+` for `+=`. `++` and `--` have no `value`. */
export type Assignment = Node<'assignment'> & {
  readonly target: Expression;
  readonly operator: string;
  readonly value?: Expression;
  readonly nonblocking?: boolean;
  readonly postfix?: boolean;
};

/** Clause 12.6. */
export type MatchPattern =
  | (Node<'binding'> & { readonly name?: string })
  | (Node<'valuePattern'> & { readonly value: Expression })
  | (Node<'taggedPattern'> & { readonly name: string; readonly inner?: MatchPattern })
  | (Node<'structPattern'> & { readonly items: readonly { readonly name?: string; readonly inner: MatchPattern }[] });

/** `a matches pattern &&& b`. `style` is the keyword of a `case`, which says what bits of a constant are wild. */
export type Predicate = Node<'predicate'> & {
  readonly clauses: readonly { readonly value: Expression; readonly pattern?: MatchPattern }[];
  readonly style?: string;
};

export type Tagged = Node<'tagged'> & { readonly name: string; readonly value?: Expression };

export type Expression =
  | Predicate
  | Tagged
  | (Node<'number'> & { readonly text: string })
  | (Node<'string'> & { readonly text: string })
  | Node<'unbounded'>
  | Name
  | Member
  | Index
  | Slice
  | (Node<'unary'> & { readonly operator: string; readonly operand: Expression })
  | Binary
  | (Node<'conditional'> & { readonly arms: readonly Arm<Expression>[]; readonly otherwise: Expression })
  | (Node<'concatenation'> & { readonly items: readonly Expression[] })
  | (Node<'replication'> & { readonly count: Expression; readonly operand: Expression })
  | (Node<'inside'> & { readonly operand: Expression; readonly set: readonly Expression[] })
  /** `array.sum() with (body)` */
  | (Node<'with'> & { readonly target: Expression; readonly body: Expression })
  | (Node<'interval'> & { readonly low: Expression; readonly high: Expression })
  | (Node<'cast'> & { readonly target: Expression; readonly operand: Expression })
  | (Node<'constCast'> & { readonly operand: Expression })
  | (Node<'type'> & { readonly type: DataType })
  | Stream
  | Pattern
  | Call
  | SystemCall
  | Assignment
  | Temporal
  | Unsupported;

export interface Arm<Body> {
  readonly condition: Expression;
  readonly body: Body;
}

/** An arm without labels is the default. */
export interface CaseArm<Body> {
  readonly at: number;
  readonly labels: readonly Expression[];
  readonly body: Body;
}

export interface Count {
  readonly low: Expression;
  /** Absent: exactly `low`. */
  readonly high?: Expression;
}

export interface EventTerm {
  readonly edge?: 'posedge' | 'negedge' | 'edge';
  readonly signal: Expression;
  readonly iff?: Expression;
}

export type Temporal =
  | (Node<'delay'> & { readonly left?: Expression; readonly count: Count; readonly right: Expression })
  | (Node<'repetition'> & { readonly operator: '*' | '=' | '->'; readonly operand: Expression; readonly count: Count })
  | (Node<'matchItems'> & { readonly operand: Expression; readonly items: readonly Expression[] })
  | (Node<'infix'> & { readonly operator: string; readonly left: Expression; readonly right: Expression })
  | (Node<'prefix'> & { readonly operator: string; readonly count?: Count; readonly operand: Expression })
  | (Node<'abort'> & { readonly operator: string; readonly condition: Expression; readonly operand: Expression })
  | (Node<'propertyIf'> & { readonly arm: Arm<Expression>; readonly otherwise?: Expression })
  | (Node<'propertyCase'> & { readonly subject: Expression; readonly arms: readonly CaseArm<Expression>[] })
  | (Node<'clocked'> & { readonly events: readonly EventTerm[]; readonly operand?: Expression });

// Types

/** `[left:right]`, or `[left]` for a size. */
export type Dimension = (Node<'range'> & { readonly left: Expression; readonly right?: Expression }) | Unsupported;

interface Shape {
  readonly signed?: boolean;
  readonly packed: readonly Dimension[];
}

export interface Declarator extends Identifier {
  readonly unpacked: readonly Dimension[];
  readonly value?: Expression;
}

export type EnumType = Node<'enum'> & Shape & { readonly base?: DataType; readonly members: readonly Declarator[] };
export type StructType = Node<'struct'> &
  Shape & {
    readonly union: boolean;
    readonly isTagged: boolean;
    readonly isPacked: boolean;
    readonly members: readonly { readonly type: DataType; readonly declarators: readonly Declarator[] }[];
  };

export type DataType =
  | (Node<'implicit'> & Shape)
  | (Node<'builtin'> & Shape & { readonly name: string })
  | (Node<'named'> & Shape & { readonly name: Expression })
  | (Node<'typeOf'> & Shape & { readonly operand: Expression })
  | EnumType
  | StructType
  | Unsupported;

// Statements

export type Assertion = Node<'assertion'> & {
  readonly label?: Identifier;
  readonly verb: 'assert' | 'assume' | 'cover' | 'restrict';
  readonly form: 'immediate' | 'deferred' | 'property' | 'sequence';
  /** From its verb to the end of its condition. */
  readonly text?: string;
  readonly condition: Expression;
  readonly pass?: Statement;
  readonly fail?: Statement;
};
export type Block = Node<'block'> & { readonly label?: Identifier; readonly body: readonly Statement[] };
export type If = Node<'if'> & {
  readonly qualifier?: string;
  readonly arms: readonly Arm<Statement>[];
  readonly otherwise?: Statement;
  /** Where the `else` before that stands. */
  readonly elseAt?: number;
};
export type Case = Node<'case'> & {
  readonly qualifier?: string;
  readonly attributes: readonly Attribute[];
  readonly style: 'case' | 'casez' | 'casex' | 'inside';
  readonly subject: Expression;
  readonly arms: readonly CaseArm<Statement>[];
};
export type Loop = Node<'loop'> & {
  readonly setup: readonly Statement[];
  readonly condition?: Expression;
  readonly testsFirst: boolean;
  readonly steps: readonly Expression[];
  readonly body: Statement;
};
export type Foreach = Node<'foreach'> & {
  readonly array: Expression;
  readonly indices: readonly (Identifier | undefined)[];
  readonly body: Statement;
};

export type Statement =
  | Block
  | If
  | Case
  | Loop
  | Foreach
  | Assertion
  | (Node<'repeat'> & { readonly count: Expression; readonly body: Statement })
  | (Node<'expression'> & { readonly expression: Expression })
  /** `events` is empty for `@*`. */
  | (Node<'timed'> & { readonly events: readonly EventTerm[]; readonly body: Statement })
  /** `isScheduled`: the delay is that of a nonblocking assignment, so the process does not wait. */
  | (Node<'delayed'> & { readonly body: Statement; readonly isScheduled?: boolean })
  | (Node<'return'> & { readonly value?: Expression })
  | (Node<'disable'> & { readonly target: Expression })
  /** Of a checker. */
  | Instantiation
  | Node<'break'>
  | Node<'continue'>
  | Declaration
  | Unsupported;

// Declarations and module items

export type Direction = 'input' | 'output' | 'inout' | 'ref';

/** Nets, variables, ports and formal arguments. */
export type Data = Node<'data'> & {
  readonly attributes: readonly Attribute[];
  readonly direction?: Direction;
  readonly netType?: string;
  readonly strengths?: readonly string[];
  /** `var`, `const`, `static`, `automatic`, `rand` or `local`. */
  readonly qualifiers: readonly string[];
  readonly type: DataType;
  readonly declarators: readonly Declarator[];
};
export type Parameter = Node<'parameter'> & {
  readonly local: boolean;
  readonly isSpecparam?: boolean;
  /** Absent for a type parameter. */
  readonly type?: DataType;
  readonly declarators: readonly Declarator[];
};
/** `let`, `sequence` and `property`: expanded where they are used. */
export type Template = Node<'template'> & {
  readonly name: string;
  readonly form: 'let' | 'sequence' | 'property';
  readonly formals: readonly Data[];
  readonly locals: readonly Data[];
  readonly body: Expression;
};
export type Import = Node<'import'> & { readonly exported: boolean; readonly names: readonly Name[] };

export type Declaration =
  | Data
  | Parameter
  | Template
  | Import
  | (Node<'typedef'> & { readonly type?: DataType; readonly declarator: Declarator });

export type Subroutine = Node<'subroutine'> & {
  readonly name: string;
  readonly isTask: boolean;
  readonly lifetime?: string;
  /** Absent for a task or a void function. */
  readonly returnType?: DataType;
  readonly formals: readonly Data[];
  readonly body: readonly Statement[];
};

/** `.*` has the name `*`; `.name` alone is `implicit`. */
export interface Connection extends Argument {
  readonly implicit?: boolean;
}
export interface Instance extends Identifier {
  readonly unpacked: readonly Dimension[];
  readonly connections: readonly Connection[];
}
export type Instantiation = Node<'instantiation'> & {
  readonly definition: string;
  readonly attributes?: readonly Attribute[];
  /** The package of a checker. */
  readonly qualifier?: string;
  readonly parameters: readonly Argument[];
  readonly instances: readonly Instance[];
};
export type Gates = Node<'gates'> & {
  readonly gate: string;
  readonly strengths: readonly string[];
  readonly instances: readonly Instance[];
};
export type GenerateBlock = Node<'generateBlock'> & {
  readonly label?: Identifier;
  /** It has no `begin` and `end`. */
  readonly bare: boolean;
  readonly items: readonly Item[];
};
export type GenerateFor = Node<'generateFor'> & {
  readonly genvar: Identifier;
  readonly declares: boolean;
  readonly start: Expression;
  readonly condition: Expression;
  readonly step: Expression;
  readonly body: GenerateBlock;
};
export type GenerateChoice =
  | (Node<'generateIf'> & { readonly arms: readonly Arm<GenerateBlock>[]; readonly otherwise?: GenerateBlock })
  | (Node<'generateCase'> & { readonly subject: Expression; readonly arms: readonly CaseArm<GenerateBlock>[] });
export type Process = Node<'process'> & { readonly keyword: string; readonly body: Statement };
export type Bind = Node<'bind'> & {
  readonly target: Expression;
  readonly only: readonly Expression[];
  readonly instantiation: Instantiation;
};
export interface ModportPort extends Identifier {
  /** Absent for a subroutine or a clocking block. */
  readonly direction?: Direction;
  readonly value?: Expression;
}
export interface Modport extends Identifier {
  readonly ports: readonly ModportPort[];
}
export type Clocking = Node<'clocking'> & {
  readonly name?: string;
  readonly role?: 'default' | 'global';
  /** Absent where an existing block is named as the default. */
  readonly events?: readonly EventTerm[];
  /** With a `problem` where it is not an input that is sampled just before the edge. */
  readonly signals?: readonly (Identifier & { readonly value?: Expression; readonly problem?: string })[];
  readonly declarations?: readonly Declaration[];
};
/** Of a primitive. Each row is its text up to the semicolon. */
export type Table = Node<'table'> & { readonly rows: readonly { readonly text: string; readonly at: number }[] };

/** A port of a header that declares only names: `a`, `a[3:0]`, `{a, b}` or `.name(a)`. */
export type PortReference = Node<'portReference'> & { readonly name?: string; readonly value?: Expression };

export type Definition = Node<'definition'> & {
  readonly form: 'module' | 'interface' | 'program' | 'checker' | 'package' | 'primitive';
  readonly name: string;
  readonly attributes: readonly Attribute[];
  readonly lifetime?: string;
  readonly imports: readonly Import[];
  readonly parameters?: readonly Parameter[];
  readonly ports: readonly (Data | PortReference)[];
  readonly items: readonly Item[];
};

export type Item =
  /** `timeunit` or `timeprecision`, with the rest of its text. */
  | (Node<'timeUnit'> & { readonly isPrecision: boolean; readonly text: string })
  | Declaration
  | Subroutine
  | Instantiation
  | Gates
  | GenerateBlock
  | GenerateFor
  | GenerateChoice
  | Process
  | Assertion
  | Bind
  | Clocking
  | Table
  | Definition
  | SystemCall
  | Unsupported
  | (Node<'assign'> & { readonly strengths: readonly string[]; readonly assignments: readonly Assignment[] })
  | (Node<'defparam'> & { readonly assignments: readonly Assignment[] })
  | (Node<'alias'> & { readonly nets: readonly Expression[] })
  | (Node<'genvar'> & { readonly names: readonly Identifier[] })
  | (Node<'modports'> & { readonly modports: readonly Modport[] })
  | (Node<'defaultDisable'> & { readonly condition: Expression })
  /** The body of a testbench that has no rules here, with the words in it. */
  | (Node<'unparsed'> & { readonly message: string; readonly words: ReadonlySet<string> })
  /** A class, covergroup or imported C function: naming it is an error, declaring it is not. */
  | (Node<'opaque'> & { readonly name: string; readonly what: string });
