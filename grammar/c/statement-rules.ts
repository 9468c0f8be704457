import { DeclarationRules } from './declaration-rules.js';
import type { Rule } from './base-rules.js';
import type { Arm, Block, Expression, FsmState, Label, Statement } from './syntax.js';

export abstract class StatementRules extends DeclarationRules {
  protected readonly block: Rule<Block> = this.rule('block', () => {
    const at = this.here;
    return { kind: 'block', at, body: this.scoped(() => this.braced(() => this.blockItem())) };
  });

  private readonly statement: Rule<Statement> = this.rule('statement', () => {
    const at = this.here;
    const ended = (statement: Statement): Statement => (this.expect(';'), statement);
    const signalling = (): Statement => {
      const kind = this.expect('Signalling').image as 'wait' | 'notify';
      return ended({ kind, at, events: this.parse(this.expression) });
    };
    return this.OR<Statement>({
      ERR_MSG: 'a statement',
      DEF: [
        { GATE: () => this.seesLabel(), ALT: () => this.parse(this.labelled) },
        { ALT: () => this.parse(this.block) },
        { ALT: () => this.parse(this.branch) },
        { ALT: () => this.parse(this.loop) },
        { ALT: () => ({ kind: 'switch', at, subject: this.headed('switch'), body: this.nested(this.statement) }) },
        { ALT: () => (this.expect('return'), { kind: 'return', at, value: this.optionalUpTo(';') }) },
        { ALT: () => ended({ kind: this.expect('Jump').image as 'break' | 'continue', at }) },
        { ALT: () => (this.expect('goto'), ended({ kind: 'goto', at, label: this.identifier().name })) },
        { ALT: () => ended({ kind: 'expression', at }) },
        { ALT: signalling },
        {
          ALT: () => (
            this.expect('par'),
            { kind: 'par', at, branches: this.braced(() => this.nested(this.statement)) }
          ),
        },
        { ALT: () => (this.expect('fsm'), { kind: 'fsm', at, states: this.braced(() => this.parse(this.fsmState)) }) },
        { ALT: () => ended({ kind: 'expression', at, value: this.parse(this.expression) }) },
      ],
    });
  });

  /** Labels in a row are one node, however many there are. */
  private readonly labelled: Rule<Statement> = this.rule('labelled', () => {
    const [at, labels]: [number, Label[]] = [this.here, []];
    do labels.push(this.parse(this.label));
    while (this.seesLabel());
    return { kind: 'labelled', at, labels, body: this.sees('}') ? undefined : this.deeper(() => this.blockItem()) };
  });

  private readonly label: Rule<Label> = this.rule('label', () => {
    const at = this.here;
    const range = (): Label => {
      this.expect('case');
      const first = this.parse(this.conditional);
      return { kind: 'case', at, first, last: this.accept('...') ? this.parse(this.conditional) : undefined };
    };
    const label = this.OR<Label>([
      { ALT: range },
      { ALT: () => (this.expect('default'), { kind: 'default', at }) },
      { ALT: () => ({ kind: 'named', ...this.identifier() }) },
    ]);
    this.expect(':');
    return label;
  });

  /** So is a chain of `else if`. */
  private readonly branch: Rule<Statement> = this.rule('branch', () => {
    const [at, arms]: [number, Arm[]] = [this.here, []];
    do {
      arms.push({ at: this.here, condition: this.headed('if'), body: this.nested(this.statement) });
      if (!this.accept('else')) return { kind: 'if', at, arms };
    } while (this.sees('if'));
    return { kind: 'if', at, arms, otherwise: this.nested(this.statement) };
  });

  private readonly loop: Rule<Statement> = this.rule('loop', () => {
    const at = this.here;
    const testedLast = (): Statement => {
      this.expect('do');
      const [body, condition] = [this.nested(this.statement), this.headed('while')];
      this.expect(';');
      return { kind: 'loop', at, body, condition, testsLast: true };
    };
    const counted = (): Statement => {
      for (const type of ['for', '(']) this.expect(type);
      const start: Statement = this.opensType(1)
        ? this.SUBRULE(this.declaration, { ARGS: [false] })
        : { kind: 'expression', at, value: this.optionalUpTo(';') };
      const [condition, step] = [this.optionalUpTo(';'), this.optionalUpTo(')')];
      return { kind: 'loop', at, start, condition, step, body: this.nested(this.statement) };
    };
    return this.OR<Statement>([
      { ALT: () => this.scoped(counted) },
      { ALT: () => ({ kind: 'loop', at, condition: this.headed('while'), body: this.nested(this.statement) }) },
      { ALT: testedLast },
    ]);
  });

  private readonly fsmState: Rule<FsmState> = this.rule('fsmState', () => {
    const state = this.identifier();
    const transitions: FsmState['transitions'][number][] = [];
    const transition = (): FsmState['transitions'][number] => {
      const condition = this.sees('if') ? this.headed('if') : undefined;
      if (this.LA(1).image !== 'break' && !this.sees('goto')) this.expected("'goto' or 'break'");
      const target = this.accept('Jump') ? undefined : (this.expect('goto'), this.identifier());
      this.expect(';');
      return { condition, target };
    };
    if (!this.accept(';')) this.expect(':');
    if (this.sees('{')) return { ...state, transitions: this.braced(transition) };
    while (this.sees('if') || this.sees('goto') || this.sees('Jump')) transitions.push(transition());
    this.accept(';');
    return { ...state, transitions };
  });

  private blockItem(): Statement {
    if (this.sees('_Static_assert')) return this.parse(this.staticAssertion);
    const declares = (this.opensType(1) && !this.seesLabel()) || (this.sees('name') && this.sees('name', 2));
    return declares ? this.SUBRULE(this.declaration, { ARGS: [false] }) : this.nested(this.statement);
  }

  private seesLabel(): boolean {
    return this.sees('case') || this.sees('default') || (this.sees('name') && this.sees(':', 2));
  }

  /** The expression in brackets after a keyword. */
  private headed(keyword: string): Expression {
    this.expect(keyword);
    return this.enclosed('(', this.expression, ')');
  }

  private optionalUpTo(end: string): Expression | undefined {
    const value = this.sees(end) ? undefined : this.parse(this.expression);
    this.expect(end);
    return value;
  }
}
