import { SyntaxProblem } from '../syntax-problem.js';
import type { Rule } from './base-rules.js';
import { DeclarationRules } from './declaration-rules.js';
import type {
  Arm,
  Assertion,
  Attribute,
  Block,
  Case,
  Data,
  Expression,
  Identifier,
  Instantiation,
  Statement,
} from './syntax.js';

const nothing = (at: number): Block => ({ kind: 'block', at, body: [] });

/** `// synopsys full_case parallel_case` says what the attributes of those names say. */
function pragmasIn(comments: string): Attribute[] {
  const pragma = /\b(?:synopsys|synthesis|pragma|cadence|ambit)\b.*/gi;
  const words =
    comments
      .match(pragma)
      ?.join(' ')
      .match(/\b(?:full|parallel)_case\b/g) ?? [];
  return words.map((name) => ({ name }));
}

export abstract class StatementRules extends DeclarationRules {
  protected abstract readonly instantiation: Rule<Instantiation>;
  protected isInFunction = false;

  protected readonly statement: Rule<Statement> = this.rule('statement', () => {
    let attributes = this.attributes();
    const label = this.label();
    if (label) attributes = this.attributes();
    const at = this.here;
    const statement = this.oneOf<Statement>('a statement', [
      { GATE: () => !this.seesData(), ALT: () => this.parse(this.simpleStatement) },
      { GATE: () => this.sees('(', this.sees('::', 2) ? 5 : 3), ALT: () => this.parse(this.instantiation) },
      { ALT: () => this.parse(this.block, label) },
      { ALT: () => this.parse(this.branch, attributes) },
      { ALT: () => this.parse(this.assertion, label) },
      { ALT: () => this.parse(this.loop) },
      { ALT: () => (this.expect(';'), nothing(at)) },
      { ALT: () => ({ kind: 'timed', at, events: this.parse(this.eventControl), body: this.parse(this.statement) }) },
      { ALT: () => (this.expect('#'), this.delayValue(), { kind: 'delayed', at, body: this.parse(this.statement) }) },
      { ALT: () => this.parse(this.jump) },
      { ALT: () => this.parse(this.testbenchStatement) },
      { ALT: () => this.parse(this.declaration, attributes) },
    ]);
    const usedLabel = statement.kind === 'assertion' || (statement.kind === 'block' && statement.label === label);
    return label && !usedLabel ? { kind: 'block', at, label, body: [statement] } : statement;
  });

  private readonly simpleStatement: Rule<Statement> = this.rule('simpleStatement', () => {
    const target = this.parse(this.operand);
    const at = this.here;
    const operator = this.accept('=') ?? this.accept('<=') ?? this.accept('Update');
    const isDelayed = operator !== undefined && this.sees('#');
    const assignment = this.when(operator !== undefined, (): Expression => {
      this.delay();
      const waits = this.when(this.sees('@'), () => this.parse(this.eventControl));
      const value = this.parse(this.expression);
      if (waits) return this.unsupported('an event control inside an assignment', at);
      const nonblocking = operator === '<=';
      return {
        kind: 'assignment',
        at,
        target,
        operator: nonblocking ? '' : (operator ?? '').slice(0, -1),
        value,
        nonblocking,
      };
    });
    this.expect(';');
    const body: Statement = { kind: 'expression', at: target.at, expression: assignment ?? target };
    return isDelayed ? { kind: 'delayed', at: target.at, body, isScheduled: operator === '<=' } : body;
  });

  private readonly block: Rule<Block, [Identifier | undefined]> = this.rule('block', (before?: Identifier) => {
    const at = this.expect('begin').startOffset;
    const label = this.after(':', () => this.identifier()) ?? before;
    const body = this.statementsUpTo('end');
    this.endLabel(label?.name);
    return { kind: 'block', at, label, body };
  });

  private readonly branch: Rule<Statement, [Attribute[]]> = this.rule('branch', (attributes: Attribute[]) => {
    const at = this.here;
    const qualifier = this.accept('Uniqueness');
    const body = (): Statement => this.parse(this.statement);
    return this.oneOf<Statement>("'if' or 'case'", [
      { ALT: () => ({ kind: 'if', at, qualifier, ...this.ifChain(body) }) },
      {
        ALT: () => {
          const keyword = this.expect('CaseKeyword').image;
          const subject = this.condition();
          if (this.seesMatches()) return { kind: 'if', at, qualifier, ...this.patternArms(subject, keyword) };
          const style = (this.accept('inside') ?? keyword) as Case['style'];
          const marked = this.ACTION(() => [...attributes, ...pragmasIn(this.skippedText())]);
          return { kind: 'case', at, qualifier, attributes: marked, style, subject, arms: this.caseArms(body) };
        },
      },
    ]);
  });

  private readonly loop: Rule<Statement> = this.rule('loop', () => {
    const at = this.here;
    const body = (): Statement => this.parse(this.statement);
    const plain = { kind: 'loop', at, setup: [], steps: [], testsFirst: true } as const;
    return this.oneOf<Statement>('a loop', [
      {
        ALT: () => {
          this.expect('for');
          const setup = this.enclosed('(', () => this.when(!this.sees(';'), () => this.loopSetup()), ';') ?? [];
          const condition = this.when(!this.sees(';'), () => this.parse(this.expression));
          const steps = (): Expression[] => this.commaSeparated(() => this.parse(this.effect));
          const stepped = this.enclosed(';', () => this.when(!this.sees(')'), steps), ')') ?? [];
          return { ...plain, setup, condition, steps: stepped, body: body() };
        },
      },
      { ALT: () => (this.expect('while'), { ...plain, condition: this.condition(), body: body() }) },
      { ALT: () => (this.expect('forever'), { ...plain, body: body() }) },
      { ALT: () => (this.expect('repeat'), { kind: 'repeat', at, count: this.condition(), body: body() }) },
      {
        ALT: () => {
          this.expect('do');
          const first = body();
          return {
            ...plain,
            testsFirst: false,
            body: first,
            condition: this.enclosed('while', () => this.condition(), ';'),
          };
        },
      },
      {
        ALT: () => {
          this.expect('foreach');
          this.expect('(');
          const array = this.foreachArray();
          const index = (): Identifier | undefined => this.when(this.sees('Identifier'), () => this.identifier());
          const indices = this.enclosed('[', () => this.commaSeparated(index), ']');
          this.expect(')');
          return { kind: 'foreach', at, array, indices, body: body() };
        },
      },
    ]);
  });

  private readonly jump: Rule<Statement> = this.rule('jump', () => {
    const at = this.here;
    const jump = this.oneOf<Statement>('a statement', [
      { ALT: () => ({ kind: this.expect('Jump').image as 'break' | 'continue', at }) },
      {
        ALT: () => (
          this.expect('return'),
          { kind: 'return', at, value: this.when(!this.sees(';'), () => this.parse(this.expression)) }
        ),
      },
      {
        ALT: () => {
          this.expect('disable');
          return this.accept('Testbench')
            ? this.unsupported("'disable fork'", at)
            : { kind: 'disable', at, target: this.parse(this.operand) };
        },
      },
    ]);
    this.expect(';');
    return jump;
  });

  private readonly testbenchStatement: Rule<Statement> = this.rule('testbenchStatement', () => {
    const at = this.here;
    const keyword = this.oneOf<string>('a statement', [
      { ALT: () => this.expect('Testbench').image },
      { ALT: () => this.expect('assign').image },
      { ALT: () => this.expect('->').image },
      { ALT: () => this.expect('##').image },
    ]);
    if (/^((de)?assign|force|release)$/.test(keyword)) {
      const overrides = this.parse(this.operand);
      this.skipThrough([';']);
      return { ...this.unsupported(`a procedural '${keyword}'`, at), overrides };
    }
    if (keyword === 'fork') {
      this.skipThrough(['join', 'join_any', 'join_none'], ['fork']);
      if (this.isInFunction && this.peek(0).image !== 'join_none')
        throw new SyntaxProblem("a 'fork' in a function must end with 'join_none'", at);
      for (let distance = 0; this.peek(distance).startOffset > at; distance--)
        if (this.sees('return', distance))
          throw new SyntaxProblem("'return' cannot leave a 'fork'", this.peek(distance).startOffset);
      this.after(':', () => this.identifier());
    } else if (keyword === 'randcase') this.skipThrough(['endcase'], ['case', 'casez', 'casex', 'randcase']);
    else if (keyword === 'randsequence') this.skipThrough(['endsequence']);
    else if (this.accept('(')) {
      this.skipThrough([')'], ['(']);
      const pass = this.sees('else') ? undefined : this.parse(this.statement);
      const fail = keyword !== 'wait' && this.accept('else') ? this.parse(this.statement) : undefined;
      if (keyword === 'expect') return { ...this.unsupported("an 'expect' statement", at), actions: [pass, fail] };
    } else this.skipThrough([';']);
    return this.unsupported(`the procedural '${keyword}' statement`, at);
  });

  protected readonly assertion: Rule<Assertion, [Identifier | undefined]> = this.rule(
    'assertion',
    (before?: Identifier) => {
      const { image, startOffset } = this.expect('Verb');
      const verb = image as Assertion['verb'];
      const inner = this.label();
      const head = { kind: 'assertion', at: before?.at ?? startOffset, verb, label: inner ?? before } as const;
      if (inner) {
        const condition = this.parse(this.property);
        const text = this.textFrom(startOffset);
        this.expect(';');
        return { ...head, form: 'property', condition, text };
      }
      const deferred = this.accept('final') ?? this.after('#', () => this.expect('Number'));
      const form = (this.accept('TemplateKeyword') ?? (deferred ? 'deferred' : 'immediate')) as Assertion['form'];
      const condition = this.enclosed('(', () => this.parse(this.property), ')');
      const text = this.textFrom(startOffset);
      // After a lone semicolon, an `else` belongs to an enclosing `if`.
      if (this.accept(';')) return { ...head, form, condition, text };
      const pass = this.when(!this.sees('else'), () => this.passAction());
      return { ...head, form, condition, text, pass, fail: this.after('else', () => this.parse(this.statement)) };
    },
  );

  protected label(): Identifier | undefined {
    if (!this.sees(':', 2) || !this.sees('Identifier')) return undefined;
    const label = this.identifier();
    this.expect(':');
    return label;
  }

  protected statementsUpTo(close: string): Statement[] {
    const closes = (): boolean =>
      /^end(module|case|function|task|generate)?$/.test(this.peek().image) || this.peek().image === '';
    const body = this.repeated(
      () => !closes(),
      () => this.parse(this.statement),
    );
    this.expect(close);
    return body;
  }

  /** A chain of `else if` is one node, however long. */
  protected ifChain<Body>(body: () => Body): { arms: Arm<Body>[]; otherwise?: Body; elseAt: number } {
    const arm = (): Arm<Body> => (this.expect('if'), { condition: this.condition(), body: body() });
    const first = arm();
    const more = this.repeated(
      () => this.sees('else') && this.sees('if', 2),
      () => (this.expect('else'), arm()),
    );
    return { arms: [first, ...more], elseAt: this.here, otherwise: this.after('else', body) };
  }

  /** A `case ... matches` is a chain of `if`. */
  private patternArms(subject: Expression, style: string): { arms: Arm<Statement>[]; otherwise?: Statement } {
    const arms: Arm<Statement>[] = [];
    let otherwise: Statement | undefined;
    for (this.SKIP_TOKEN(); !this.accept('endcase');) {
      if (!this.sees('default')) {
        const condition = this.predicate(subject, this.matchPattern(), style);
        this.expect(':');
        arms.push({ condition, body: this.parse(this.statement) });
        continue;
      }
      if (otherwise) throw new SyntaxProblem("a case can have only one 'default'", this.here);
      this.SKIP_TOKEN();
      this.accept(':');
      otherwise = this.parse(this.statement);
    }
    return { arms, otherwise };
  }

  /** A missing semicolon would otherwise make the next line the action. */
  private passAction(): Statement {
    if (/^(end|always|initial|assign|wire|reg|logic)/.test(this.peek().image) && !this.sees('Identifier'))
      this.expect(';');
    return this.parse(this.statement);
  }

  private loopSetup(): Statement[] {
    let head: Omit<Data, 'declarators'> | undefined;
    return this.commaSeparated((): Statement => {
      if (this.seesData()) head = this.parse(this.dataHead, []);
      if (!head) return { kind: 'expression', at: this.here, expression: this.parse(this.effect) };
      return { ...head, qualifiers: ['automatic'], declarators: [this.parse(this.declarator)] };
    });
  }

  /** Everything before the last pair of brackets. */
  private foreachArray(): Expression {
    let array: Expression = this.qualifiedName();
    for (;;) {
      if (this.accept('.')) array = { kind: 'member', target: array, ...this.identifier() };
      else if (this.sees('[') && (this.sees('.', this.pastBrackets(1)) || (this.sees(']', 3) && this.sees('[', 4)))) {
        array = {
          kind: 'index',
          at: this.here,
          target: array,
          index: this.enclosed('[', () => this.parse(this.expression), ']'),
        };
      } else return array;
    }
  }
}
