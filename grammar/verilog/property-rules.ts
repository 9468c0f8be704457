import type { Rule } from './base-rules.js';
import { ExpressionRules } from './expression-rules.js';
import type { CaseArm, Count, EventTerm, Expression } from './syntax.js';

/** Table 16-3, loosest first. `not` and `nexttime` stand between `and` and `intersect`. */
const LEVELS = [
  '|-> |=> #-# #=#',
  'until s_until until_with s_until_with implies',
  'iff',
  'or',
  'and',
  'not',
  'intersect',
  'within',
  'throughout',
  '##',
];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(' ').map((text) => [text, index + 1])));
const LEFT_ASSOCIATIVE = new Set(['or', 'and', 'intersect', 'within']);
const NEGATION = PRECEDENCE.get('not')!;
const DELAY = PRECEDENCE.get('##')!;
const IMPLICATION = PRECEDENCE.get('|->')!;

export abstract class PropertyRules extends ExpressionRules {
  protected readonly property: Rule<Expression> = this.rule('property', () => this.temporal(1));

  /** The forms that open with a temporal keyword or sign. */
  private readonly prefixed: Rule<Expression> = this.rule('prefixed', () => {
    const at = this.here;
    const rest = (): Expression => this.parse(this.property);
    const prefix = (type: string): Expression => {
      const operator = this.expect(type).image;
      const count = this.after('[', () => this.count());
      const tight = operator === 'not' || operator.endsWith('nexttime');
      return { kind: 'prefix', at, operator, count, operand: tight ? this.parse(this.tighter, NEGATION) : rest() };
    };
    const abort = (operator: string): Expression => ({
      kind: 'abort',
      at,
      operator,
      condition: this.condition(),
      operand: rest(),
    });
    return this.oneOf<Expression>('a sequence or property', [
      {
        ALT: () => ({
          kind: 'delay',
          at,
          count: this.parse(this.cycleDelay),
          right: this.parse(this.tighter, DELAY + 1),
        }),
      },
      { ALT: () => prefix('not') },
      { ALT: () => prefix('always') },
      { ALT: () => prefix('TemporalPrefix') },
      { ALT: () => ({ kind: 'prefix', at, operator: this.expect('TemporalCall').image, operand: this.callOperand() }) },
      { ALT: () => abort(this.expect('Abort').image) },
      { ALT: () => (this.expect('disable'), this.expect('iff'), abort('disable')) },
      {
        ALT: () => {
          this.expect('if');
          const arm = { condition: this.condition(), body: rest() };
          return { kind: 'propertyIf', at, arm, otherwise: this.after('else', rest) };
        },
      },
      {
        ALT: () => {
          this.expect('CaseKeyword');
          const subject = this.condition();
          const arms = this.caseArms(() => {
            const body = rest();
            this.accept(';');
            return body;
          });
          return { kind: 'propertyCase', at, subject, arms };
        },
      },
      {
        ALT: () => {
          const events = this.parse(this.eventControl);
          return { kind: 'clocked', at, events, operand: this.when(!this.sees(',') && !this.sees(')'), rest) };
        },
      },
      { GATE: () => this.sees('Edge'), ALT: () => ({ kind: 'clocked', at, events: this.eventTerms(false) }) },
    ]);
  });

  private readonly tighter: Rule<Expression, [number]> = this.rule('tighter', (lowest: number) =>
    this.temporal(lowest),
  );

  private readonly cycleDelay: Rule<Count> = this.rule('cycleDelay', () => {
    const at = this.expect('##').startOffset;
    return this.oneOf<Count>('a number of cycles', [
      { ALT: () => (this.expect('['), this.openCount() ?? this.count()) },
      { ALT: () => ({ low: { kind: 'number', at, text: this.expect('Number').image } }) },
      { ALT: () => ({ low: this.qualifiedName() }) },
      { ALT: () => ({ low: this.condition() }) },
    ]);
  });

  /** No terms stand for `@*`. */
  protected readonly eventControl: Rule<EventTerm[]> = this.rule('eventControl', () => {
    this.expect('@');
    return this.oneOf<EventTerm[]>('an event', [
      { ALT: () => this.enclosed('(', () => (this.accept('*') ? [] : this.eventTerms(true)), ')') },
      { ALT: () => (this.expect('*'), []) },
      { ALT: () => [{ signal: this.withMembers(this.qualifiedName()) }] },
      { ALT: () => [{ signal: { kind: 'system', at: this.here, name: this.expect('SystemName').image, args: [] } }] },
    ]);
  });

  protected caseArms<Body>(body: () => Body): CaseArm<Body>[] {
    const labels = (): Expression[] => {
      const list = this.commaSeparated(() => this.parse(this.valueOrInterval));
      this.expect(':');
      return list;
    };
    const arms = this.repeated(
      () => !this.sees('endcase'),
      () => ({ at: this.here, labels: this.after('default', () => (this.accept(':'), [])) ?? labels(), body: body() }),
    );
    this.expect('endcase');
    return arms;
  }

  private eventTerms(commas: boolean): EventTerm[] {
    const terms: EventTerm[] = [];
    do {
      if (this.sees('(') && this.sees('Edge', 2)) terms.push(...this.enclosed('(', () => this.eventTerms(true), ')'));
      else {
        const edge = this.accept('Edge') as EventTerm['edge'];
        const signal = this.parse(this.expression);
        terms.push({ edge, signal, iff: this.after('iff', () => this.parse(this.expression)) });
      }
    } while (this.accept('or') ?? (commas && this.accept(',')));
    return terms;
  }

  /** A clock inside an operand ends with it, but flows on over the concatenations and implications that follow. */
  private clockedOperand(lowest: number): Expression {
    const at = this.here;
    const events = this.parse(this.eventControl);
    const operand = this.parse(this.tighter, lowest);
    const clocked: Expression = { kind: 'clocked', at, events, operand };
    this.flowingClocks.set(clocked, this.flowingClocks.get(operand) ?? events);
    return clocked;
  }

  private temporal(lowest: number): Expression {
    let left =
      this.sees('@') && lowest > 1
        ? this.clockedOperand(lowest)
        : this.seesPrefixed()
          ? this.parse(this.prefixed)
          : this.parse(this.expression);
    for (;;) {
      const { image: operator, startOffset: at } = this.peek();
      const level = this.sees('Identifier') || operator === 'not' ? 0 : (PRECEDENCE.get(operator) ?? 0);
      if (this.seesRepetition()) left = this.repetition(left);
      else if (level === 0 || level < lowest) return left;
      else {
        const count = level === DELAY ? this.parse(this.cycleDelay) : void this.SKIP_TOKEN();
        const operand = this.parse(this.tighter, count || LEFT_ASSOCIATIVE.has(operator) ? level + 1 : level);
        const isLinear = level === DELAY || level === IMPLICATION;
        const events = isLinear ? this.flowingClocks.get(left) : undefined;
        const right: Expression = events ? { kind: 'clocked', at, events, operand } : operand;
        left = count ? { kind: 'delay', at, left, count, right } : { kind: 'infix', at, operator, left, right };
        const onward = isLinear ? (this.flowingClocks.get(operand) ?? events) : undefined;
        if (onward) this.flowingClocks.set(left, onward);
      }
    }
  }

  private seesPrefixed(): boolean {
    if (this.sees('Identifier') || this.sees('(') || this.sees('Number')) return false;
    return PREFIXES.some((type) => this.sees(type));
  }

  private repetition(operand: Expression): Expression {
    const at = this.expect('[').startOffset;
    const open = this.openCount();
    if (open) return { kind: 'repetition', at, operator: '*', operand, count: open };
    const operator = (this.accept('*') ?? this.accept('=') ?? this.expect('->').image) as '*' | '=' | '->';
    return { kind: 'repetition', at, operator, operand, count: this.count() };
  }

  /** The rest of `[*]` or `[+]`. */
  private openCount(): Count | undefined {
    const { image, startOffset: at } = this.peek();
    if ((image !== '*' && image !== '+') || !this.sees(']', 2)) return undefined;
    this.SKIP_TOKEN();
    this.expect(']');
    return { low: { kind: 'number', at, text: image === '*' ? '0' : '1' }, high: { kind: 'unbounded', at } };
  }

  private count(): Count {
    const low = this.parse(this.expression);
    const high = this.after(':', () => this.parse(this.expression));
    this.expect(']');
    return { low, high };
  }

  private callOperand(): Expression {
    const at = this.expect('(').startOffset;
    const operand = this.parse(this.property);
    const items = this.after(',', () => this.commaSeparated(() => this.parse(this.effect)));
    this.expect(')');
    return items ? { kind: 'matchItems', at, operand, items } : operand;
  }
}

const PREFIXES = [
  '##',
  'not',
  'always',
  'TemporalPrefix',
  'TemporalCall',
  'Abort',
  'disable',
  'if',
  'CaseKeyword',
  '@',
  'Edge',
];
