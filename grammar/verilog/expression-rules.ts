import { BaseRules, type Rule } from './base-rules.js';
import type {
  Argument,
  Arm,
  Attribute,
  DataType,
  EventTerm,
  Expression,
  MatchPattern,
  Name,
  Pattern,
} from './syntax.js';

const LEVELS = [
  '||',
  '&&',
  '|',
  '^ ~^ ^~',
  '&',
  '== != === !== ==? !=?',
  '< <= > >= inside dist',
  '<< >> <<< >>>',
  '+ -',
  '* / %',
  '**',
];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(' ').map((text) => [text, index + 1])));

const PRIMARY_STARTS = ['Identifier', 'SystemName', 'Number', 'String', '(', '{', "'{", 'Object'];

export abstract class ExpressionRules extends BaseRules {
  /** `&&&` joins the clauses of a predicate. In Verilog it is `&&` before a reduction. */
  protected hasPredicates = false;
  protected abstract readonly keywordType: Rule<DataType>;
  protected abstract readonly property: Rule<Expression>;
  /** The clock that a sequence ends in, unless it stands in parentheses. */
  protected readonly flowingClocks = new WeakMap<Expression, readonly EventTerm[]>();

  protected readonly expression: Rule<Expression> = this.rule('expression', () => {
    const left = this.parse(this.conditional);
    const implication = this.when(this.sees('->') || this.peek().image === '<->', (): Expression => {
      const { image, startOffset } = this.sees('->') ? this.expect('->') : this.expect('Operator');
      return { kind: 'binary', at: startOffset, operator: image, left, right: this.parse(this.expression) };
    });
    return implication ?? left;
  });

  /** A chain of `?:` is one node, however long. */
  private readonly conditional: Rule<Expression> = this.rule('conditional', () => {
    let last = this.predicate(this.parse(this.binary, 1));
    if (!this.RECORDING_PHASE && !this.sees('?')) return last;
    const at = this.here;
    const arms = this.repeated(
      () => this.sees('?'),
      (): Arm<Expression> => {
        const condition = last;
        this.expect('?');
        this.attributes();
        const body = this.parse(this.expression);
        this.expect(':');
        last = this.predicate(this.parse(this.binary, 1));
        return { condition, body };
      },
    );
    return { kind: 'conditional', at, arms, otherwise: last };
  });

  private readonly binary: Rule<Expression, [number]> = this.rule('binary', (lowest: number) => {
    let left = this.parse(this.operand);
    while (this.precedence() >= lowest) {
      const level = this.precedence();
      const { image: operator, startOffset: at } = this.peek();
      this.SKIP_TOKEN();
      if (operator === 'inside' || operator === 'dist') {
        left = { kind: 'inside', at, operand: left, set: this.parse(this.valueSet) };
      } else {
        this.attributes();
        left = { kind: 'binary', at, operator, left, right: this.parse(this.binary, level + 1) };
      }
    }
    return left;
  });

  /** The weights of a `dist` mean nothing to a prover (16.14.2). */
  private readonly valueSet: Rule<Expression[]> = this.rule('valueSet', () => {
    this.expect('{');
    const set = this.commaSeparated(() => {
      const value = this.parse(this.valueOrInterval);
      this.after('Weight', () => this.parse(this.expression));
      return value;
    });
    this.expect('}');
    return set;
  });

  protected readonly valueOrInterval: Rule<Expression> = this.rule('valueOrInterval', () => {
    const interval = this.after('[', ({ startOffset: at }): Expression => {
      const low = this.parse(this.expression);
      return { kind: 'interval', at, low, high: this.enclosed(':', () => this.parse(this.expression), ']') };
    });
    return interval ?? this.parse(this.expression);
  });

  /** A primary with its prefixes and suffixes. */
  protected readonly operand: Rule<Expression> = this.rule('operand', () => {
    const at = this.here;
    const unary = (type: string): Expression => {
      const operator = this.expect(type).image;
      this.attributes();
      return { kind: 'unary', at, operator, operand: this.parse(this.operand) };
    };
    let result = this.oneOf<Expression>('an expression', [
      { ALT: () => this.qualifiedName() },
      { ALT: () => ({ kind: 'number', at, text: this.expect('Number').image }) },
      { ALT: () => this.parse(this.parenthesized) },
      { ALT: () => unary('Negation') },
      { ALT: () => unary('Sign') },
      { ALT: () => this.parse(this.braced) },
      { ALT: () => this.parse(this.rareOperand) },
    ]);
    while (this.seesSuffixAfterAttributes(result))
      result = this.sees('(')
        ? { kind: 'call', at: result.at, callee: result, args: this.arguments() }
        : this.parse(this.suffix, result);
    return result;
  });

  private readonly rareOperand: Rule<Expression> = this.rule('rareOperand', () => {
    const at = this.here;
    return this.oneOf<Expression>('an expression', [
      { ALT: () => this.parse(this.systemCall) },
      { ALT: () => ({ kind: 'string', at, text: this.expect('String').image }) },
      { ALT: () => this.parse(this.pattern) },
      { ALT: () => (this.expect('$'), { kind: 'unbounded', at }) },
      { ALT: () => ({ kind: 'type', at, type: this.parse(this.keywordType) }) },
      {
        ALT: () => {
          const signed = this.expect('Signing').image === 'signed';
          return { kind: 'type', at, type: { kind: 'implicit', at, signed, packed: [] } };
        },
      },
      {
        GATE: () => this.peek().image === 'const' && this.sees("'", 2),
        ALT: () => {
          this.expect('Qualifier');
          this.expect("'");
          return { kind: 'constCast', at, operand: this.parse(this.parenthesized) };
        },
      },
      {
        ALT: () => {
          const operator = this.expect('Step').image[0];
          return { kind: 'assignment', at, operator, target: this.parse(this.operand) };
        },
      },
      {
        ALT: () => {
          const { image } = this.expect('Object');
          if (image !== 'tagged') return this.unsupported(`'${image}'`, at);
          const { name } = this.identifier();
          return { kind: 'tagged', at, name, value: this.when(this.seesPrimary(), () => this.parse(this.operand)) };
        },
      },
    ]);
  });

  protected readonly systemCall: Rule<Expression> = this.rule('systemCall', () => {
    const { image: name, startOffset: at } = this.expect('SystemName');
    if (name === '$root') return { kind: 'name', at, name };
    const qualified = this.after('::', (): Name => ({ kind: 'name', ...this.identifier(), qualifier: name }));
    return qualified ?? { kind: 'system', at, name, args: this.when(this.sees('('), () => this.arguments()) ?? [] };
  });

  private readonly suffix: Rule<Expression, [Expression]> = this.rule('suffix', (target: Expression) => {
    const at = target?.at;
    return this.oneOf<Expression>('an operator', [
      { ALT: () => this.enclosed('[', () => this.selection(target), ']') },
      { ALT: () => (this.expect('.'), { kind: 'member', target, ...this.memberName() }) },
      { ALT: () => (this.expect('with'), { kind: 'with', at, target, body: this.condition() }) },
      { ALT: () => (this.expect("'"), { kind: 'cast', at, target, operand: this.parse(this.parenthesized) }) },
      { ALT: () => ({ ...this.parse(this.pattern), type: target }) },
      { ALT: () => ({ kind: 'assignment', at, target, operator: this.expect('Step').image[0], postfix: true }) },
    ]);
  });

  /** Only names tell a sequence in parentheses from an expression, so both are read as a property. */
  private readonly parenthesized: Rule<Expression> = this.rule('parenthesized', () => {
    const at = this.expect('(').startOffset;
    const inner = this.typical(this.assignmentTo(this.parse(this.property)));
    const items = this.after(',', () => this.commaSeparated(() => this.parse(this.effect)));
    this.expect(')');
    this.flowingClocks.delete(inner);
    return items ? { kind: 'matchItems', at, operand: inner, items } : inner;
  });

  /** An assignment, an increment or a call. */
  protected readonly effect: Rule<Expression> = this.rule('effect', () => this.assignmentTo(this.parse(this.operand)));

  private readonly braced: Rule<Expression> = this.rule('braced', () => {
    const at = this.expect('{').startOffset;
    const expressions = (): Expression[] => this.commaSeparated(() => this.parse(this.expression));
    const result = this.oneOf<Expression>('an expression', [
      {
        ALT: () => {
          const reversed = this.expect('Shift').image === '<<';
          const size = this.when(!this.sees('{'), () => this.parse(this.expression));
          return { kind: 'stream', at, reversed, size, items: this.enclosed('{', expressions, '}') };
        },
      },
      {
        ALT: () => {
          const items = expressions();
          const operand = this.when(items.length === 1 && this.sees('{'), () => this.parse(this.braced));
          return operand ? { kind: 'replication', at, count: items[0], operand } : { kind: 'concatenation', at, items };
        },
      },
      { GATE: () => this.sees('}'), ALT: () => this.unsupported('an empty queue', at) },
    ]);
    this.expect('}');
    return result;
  });

  private readonly pattern: Rule<Pattern> = this.rule('pattern', () => {
    const at = this.expect("'{").startOffset;
    const item = (): Pattern['items'][number] => {
      const first = this.accept('default') ? 'default' : this.parse(this.expression);
      if (first !== 'default' && !this.sees(':')) return { value: first };
      this.expect(':');
      return { key: first, value: this.parse(this.expression) };
    };
    const items = this.commaSeparated(item);
    const repeated = this.when(items.length === 1 && !items[0].key && this.sees('{'), () =>
      this.enclosed('{', () => this.commaSeparated(() => ({ value: this.parse(this.expression) })), '}'),
    );
    this.expect('}');
    return repeated ? { kind: 'pattern', at, count: items[0].value, items: repeated } : { kind: 'pattern', at, items };
  });

  protected readonly argument: Rule<Argument> = this.rule('argument', () => {
    const at = this.here;
    const value = (): Expression | undefined =>
      this.when(!this.sees(',') && !this.sees(')'), () => this.typical(this.parse(this.property)));
    const named = this.after('.', () => ({ ...this.identifier(), value: this.enclosed('(', value, ')') }));
    return named ?? { at, value: value() };
  });

  protected arguments(): Argument[] {
    return this.listed(() => this.parse(this.argument));
  }

  protected qualifiedName(): Name {
    const { name, at } = this.identifier();
    const inner = this.after('::', () => this.identifier());
    return inner ? { kind: 'name', at, name: inner.name, qualifier: name } : { kind: 'name', at, name };
  }

  protected withMembers(name: Expression): Expression {
    while (this.accept('.')) name = { kind: 'member', target: name, ...this.identifier() };
    return name;
  }

  protected condition(): Expression {
    return this.enclosed('(', () => this.parse(this.expression), ')');
  }

  protected attributes(): Attribute[] {
    const attributes: Attribute[] = [];
    while (this.sees('(*')) {
      this.expect('(*');
      this.commaSeparated(() => {
        const { image: name } = this.peek();
        this.SKIP_TOKEN();
        attributes.push({ name, value: this.after('=', () => this.parse(this.expression)) });
      });
      this.expect('*');
      this.expect(')');
    }
    return attributes;
  }

  /** The clauses that follow `value`, if any do. In a `case`, the `pattern` of the first is read already. */
  protected predicate(value: Expression, pattern?: MatchPattern, style?: string): Expression {
    if (!this.hasPredicates || (!pattern && !this.seesMatches() && !this.seesConjunction())) return value;
    const optionalPattern = (): MatchPattern | undefined =>
      this.seesMatches() ? (this.SKIP_TOKEN(), this.matchPattern()) : undefined;
    const clauses = [{ value, pattern: pattern ?? optionalPattern() }];
    while (this.seesConjunction()) {
      this.SKIP_TOKEN();
      this.SKIP_TOKEN();
      clauses.push({ value: this.parse(this.binary, 1), pattern: optionalPattern() });
    }
    return { kind: 'predicate', at: value.at, clauses, style };
  }

  protected matchPattern(): MatchPattern {
    const at = this.here;
    if (this.accept('.*')) return { kind: 'binding', at };
    if (this.accept('.')) return { kind: 'binding', ...this.identifier() };
    const seesOwnSyntax = (distance: number): boolean => /^(\.\*?|tagged|'\{)$/.test(this.peek(distance).image);
    if (this.sees('(') && seesOwnSyntax(2)) return this.enclosed('(', () => this.matchPattern(), ')');
    if (this.sees("'{")) {
      const item = (): { name?: string; inner: MatchPattern } => {
        const name = this.sees('Identifier') && this.sees(':', 2) ? this.identifier().name : undefined;
        if (name !== undefined) this.expect(':');
        return { name, inner: this.matchPattern() };
      };
      return { kind: 'structPattern', at, items: this.enclosed("'{", () => this.commaSeparated(item), '}') };
    }
    if (this.peek().image !== 'tagged') return { kind: 'valuePattern', at, value: this.parse(this.binary, 1) };
    this.SKIP_TOKEN();
    const { name } = this.identifier();
    const hasInner = seesOwnSyntax(1) || this.seesPrimary() || this.sees('Sign') || this.sees('Negation');
    return { kind: 'taggedPattern', at, name, inner: hasInner ? this.matchPattern() : undefined };
  }

  protected seesMatches(): boolean {
    return this.sees('Reserved') && this.peek().image === 'matches';
  }

  private seesConjunction(): boolean {
    const [first, second] = [this.peek(), this.peek(2)];
    return (
      this.hasPredicates && first.image === '&&' && second.image === '&' && second.startOffset === first.startOffset + 2
    );
  }

  private seesPrimary(): boolean {
    return PRIMARY_STARTS.some((type) => this.sees(type));
  }

  /** The middle one of `minimum : typical : maximum`, if `first` starts that. */
  private typical(first: Expression): Expression {
    const middle = this.after(':', () => {
      const value = this.parse(this.expression);
      this.expect(':');
      this.parse(this.expression);
      return value;
    });
    return middle ?? first;
  }

  private assignmentTo(target: Expression): Expression {
    if (!this.sees('=') && !this.sees('Update')) return target;
    const { image, startOffset: at } = this.sees('=') ? this.expect('=') : this.expect('Update');
    return { kind: 'assignment', at, target, operator: image.slice(0, -1), value: this.parse(this.expression) };
  }

  private selection(target: Expression): Expression {
    const at = this.here;
    const left = this.parse(this.expression);
    const mode = (this.accept(':') ?? this.accept('Indexed')) as ':' | '+:' | '-:' | undefined;
    if (!mode) return { kind: 'index', at, target, index: left };
    return { kind: 'slice', at, target, mode, left, right: this.parse(this.expression) };
  }

  /** Some methods of arrays are named by keywords. */
  private memberName(): { name: string; at: number } {
    const { image: name, startOffset: at } = this.peek();
    if (!['and', 'or', 'xor', 'unique'].includes(name)) return this.identifier();
    this.SKIP_TOKEN();
    return { name, at };
  }

  private precedence(): number {
    const level = PRECEDENCE.get(this.peek().image);
    const closesAttribute = level !== undefined && this.sees('*') && this.sees(')', 2);
    return level === undefined || closesAttribute || this.sees('Identifier') || this.seesConjunction() ? 0 : level;
  }

  /** Attributes may follow the name in a call, and precede a postfix operator. */
  private seesSuffixAfterAttributes(target: Expression): boolean {
    if (this.sees('(*') && ['name', 'member', 'index', 'slice'].includes(target.kind)) this.attributes();
    return this.seesSuffix(target);
  }

  private seesSuffix(target: Expression): boolean {
    switch (this.peek().image) {
      case '[':
        return !this.seesRepetition();
      case '(':
        return target.kind === 'name' || target.kind === 'member' || target.kind === 'unsupported';
      case "'{":
        return target.kind === 'name' || target.kind === 'type';
      case 'with':
        return this.sees('with') && this.sees('(', 2) && (target.kind === 'call' || target.kind === 'member');
      case '.':
      case "'":
      case '++':
      case '--':
        return true;
      default:
        return false;
    }
  }

  protected seesRepetition(): boolean {
    const { image } = this.peek(2);
    return this.sees('[') && (image === '*' || image === '=' || image === '->' || (image === '+' && this.sees(']', 3)));
  }
}
