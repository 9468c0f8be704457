// The syntax tree of C and SpecC. Every `at` is an offset of the source map.

export interface Identifier {
  readonly name: string;
  readonly at: number;
}

export type Expression = { readonly at: number } & (
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'number' | 'character' | 'truth'; readonly text: string }
  | { readonly kind: 'string'; readonly pieces: readonly string[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'step'; readonly operator: string; readonly operand: Expression; readonly isPostfix: boolean }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'assignment'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: 'call'; readonly callee: Expression; readonly operands: readonly Expression[] }
  | { readonly kind: 'index'; readonly whole: Expression; readonly index: Expression }
  | { readonly kind: 'slice'; readonly whole: Expression; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'member'; readonly whole: Expression; readonly name: string; readonly isArrow: boolean }
  | { readonly kind: 'cast'; readonly type: TypeName; readonly operand: Expression }
  | { readonly kind: 'literal'; readonly type: TypeName; readonly initializer: InitializerList }
  | { readonly kind: 'sizeof' | 'alignof'; readonly operand: Expression | TypeName }
  | { readonly kind: 'statements'; readonly block: Block }
);

export type ExpressionOf<Kind> = Expression & { readonly kind: Kind };

export interface Attribute extends Identifier {
  readonly operands: readonly (Expression | TypeName)[];
}

export type Specifier = { readonly at: number } & (
  | { readonly kind: 'keyword'; readonly word: string }
  | { readonly kind: 'named'; readonly name: string }
  | { readonly kind: 'typeof'; readonly operand: Expression | TypeName }
  /** `bit[left:right]`, or a width alone. */
  | { readonly kind: 'bits'; readonly left?: Expression; readonly right?: Expression }
  | { readonly kind: 'attributes'; readonly attributes: readonly Attribute[] }
  | {
      readonly kind: 'record';
      readonly isUnion: boolean;
      readonly tag?: string;
      readonly members?: readonly (Declaration | StaticAssertion)[];
      readonly attributes: readonly Attribute[];
      readonly packing?: number;
    }
  | {
      readonly kind: 'enum';
      readonly tag?: string;
      readonly members?: readonly (Identifier & { readonly value?: Expression })[];
      readonly attributes: readonly Attribute[];
    }
);

export type Derivation = { readonly at: number } & (
  | { readonly kind: 'pointer'; readonly isConst: boolean }
  | { readonly kind: 'array'; readonly size?: Expression }
  /** `parameters` is absent for `()`. */
  | { readonly kind: 'function'; readonly parameters?: readonly TypeName[]; readonly isVariadic: boolean }
);

export interface Declarator {
  readonly at: number;
  readonly name?: string;
  /** From the name outwards. */
  readonly derivations: readonly Derivation[];
  readonly attributes: readonly Attribute[];
}

/** Also a parameter or a port, whose declarator has a name. */
export interface TypeName {
  readonly kind: 'type';
  readonly specifiers: readonly Specifier[];
  readonly declarator: Declarator;
  readonly direction?: string;
}

export type Designator =
  | { readonly kind: 'member'; readonly at: number; readonly name: string }
  | { readonly kind: 'index'; readonly at: number; readonly first: Expression; readonly last?: Expression };

export interface InitializerList {
  readonly kind: 'list';
  readonly at: number;
  readonly items: readonly { readonly designators: readonly Designator[]; readonly value: Initializer }[];
}

export type Initializer = Expression | InitializerList;

export interface Declared {
  readonly declarator: Declarator;
  readonly initializer?: Initializer;
  /** Of a bit-field. */
  readonly width?: Expression;
  /** Of a function, which is then all that its declaration holds. */
  readonly body?: Block;
}

export interface Declaration {
  readonly kind: 'declaration';
  readonly at: number;
  readonly specifiers: readonly Specifier[];
  readonly declared: readonly Declared[];
}

export interface StaticAssertion {
  readonly kind: 'static-assertion';
  readonly at: number;
  readonly condition: Expression;
  readonly message?: Expression;
}

export interface Block {
  readonly kind: 'block';
  readonly at: number;
  readonly body: readonly Statement[];
  /** Of a function's body that could not be parsed, and is empty instead. */
  readonly problem?: { readonly message: string; readonly at: number };
}

export type Label = { readonly at: number } & (
  | { readonly kind: 'named'; readonly name: string }
  | { readonly kind: 'case'; readonly first: Expression; readonly last?: Expression }
  | { readonly kind: 'default' }
);

export interface Arm {
  readonly at: number;
  readonly condition: Expression;
  readonly body: Statement;
}

/** A state of SpecC's `fsm`. A transition with no target leaves the machine. */
export interface FsmState extends Identifier {
  readonly transitions: readonly { readonly condition?: Expression; readonly target?: Identifier }[];
}

export type Statement =
  | Block
  | Declaration
  | StaticAssertion
  | ({ readonly at: number } & (
      | { readonly kind: 'expression' | 'return'; readonly value?: Expression }
      | { readonly kind: 'labelled'; readonly labels: readonly Label[]; readonly body?: Statement }
      | { readonly kind: 'if'; readonly arms: readonly Arm[]; readonly otherwise?: Statement }
      | { readonly kind: 'switch'; readonly subject: Expression; readonly body: Statement }
      | {
          readonly kind: 'loop';
          readonly start?: Statement;
          readonly condition?: Expression;
          readonly step?: Expression;
          readonly body: Statement;
          readonly testsLast?: boolean;
        }
      | { readonly kind: 'goto'; readonly label: string }
      | { readonly kind: 'break' | 'continue' }
      | { readonly kind: 'wait' | 'notify'; readonly events: Expression }
      | { readonly kind: 'par'; readonly branches: readonly Statement[] }
      | { readonly kind: 'fsm'; readonly states: readonly FsmState[] }
    ));

export type StatementOf<Kind> = Statement & { readonly kind: Kind };

/** A behavior, channel or interface. */
export interface ClassDefinition extends Identifier {
  readonly kind: 'class';
  readonly keyword: string;
  readonly ports: readonly TypeName[];
  readonly interfaces: readonly Identifier[];
  readonly members?: readonly Item[];
}

export interface Instantiation {
  readonly kind: 'instantiation';
  readonly at: number;
  readonly definition: string;
  /** A port that is left open has no expression. */
  readonly instances: readonly (Identifier & { readonly connections: readonly (Expression | undefined)[] })[];
}

export type Item = Declaration | StaticAssertion | ClassDefinition | Instantiation;
