import { BaseRules, type Rule } from './base-rules.js';
import type { Block, Expression, InitializerList, TypeName } from './syntax.js';

const LEVELS = ['==>', '||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %', '@'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(' ').map((text) => [text, index + 1])));

export abstract class ExpressionRules extends BaseRules {
  protected abstract readonly typeName: Rule<TypeName>;
  protected abstract readonly initializerList: Rule<InitializerList>;
  protected abstract readonly block: Rule<Block>;

  protected readonly expression: Rule<Expression> = this.rule('expression', () => {
    let left = this.parse(this.assignment);
    this.MANY(() => {
      const at = this.expect(',').startOffset;
      left = { kind: 'binary', at, operator: ',', left, right: this.parse(this.assignment) };
    });
    return left;
  });

  protected readonly assignment: Rule<Expression> = this.rule('assignment', () => {
    const left = this.parse(this.conditional);
    const assign = (type: string) => (): Expression => {
      const { image, startOffset: at } = this.expect(type);
      return { kind: 'assignment', at, operator: image.slice(0, -1), left, right: this.nested(this.assignment) };
    };
    return this.OPTION(() => this.OR([{ ALT: assign('=') }, { ALT: assign('Update') }])) ?? left;
  });

  protected readonly conditional: Rule<Expression> = this.rule('conditional', () => {
    const condition = this.SUBRULE(this.binary, { ARGS: [1] });
    const choice = this.OPTION((): Expression => {
      const at = this.expect('?').startOffset;
      const whenTrue = this.nested(this.expression);
      this.expect(':');
      return { kind: 'conditional', at, condition, whenTrue, whenFalse: this.nested(this.conditional) };
    });
    return choice ?? condition;
  });

  private readonly binary: Rule<Expression, [number]> = this.rule('binary', (lowest: number) => {
    let left = this.parse(this.unary);
    for (let level; (level = PRECEDENCE.get(this.LA(1).image) ?? 0) >= lowest;) {
      const { image: operator, startOffset: at } = this.LA(1);
      this.SKIP_TOKEN();
      // Implication alone groups to the right.
      const right = this.deeper(() => this.SUBRULE(this.binary, { ARGS: [level === 1 ? 1 : level + 1] }));
      left = { kind: 'binary', at, operator, left, right };
    }
    return left;
  });

  private readonly unary: Rule<Expression> = this.rule('unary', () => {
    const { image: operator, startOffset: at } = this.LA(1);
    const after = (type: string): Expression => (this.expect(type), this.nested(this.unary));
    const measure = (type: string): Expression | TypeName => (this.expect(type), this.nested(this.typeOrOperand));
    return this.OR<Expression>({
      ERR_MSG: 'an expression',
      DEF: [
        { GATE: () => this.opensType(2), ALT: () => this.nested(this.cast) },
        { ALT: () => this.withSuffixes(this.parse(this.primary)) },
        { ALT: () => ({ kind: 'unary', at, operator, operand: after('Prefix') }) },
        { ALT: () => ({ kind: 'unary', at, operator, operand: after('*') }) },
        { ALT: () => ({ kind: 'step', at, operator, operand: after('Step'), isPostfix: false }) },
        { ALT: () => ({ kind: 'sizeof', at, operand: measure('sizeof') }) },
        { ALT: () => ({ kind: 'alignof', at, operand: measure('_Alignof') }) },
      ],
    });
  });

  private readonly cast: Rule<Expression> = this.rule('cast', () => {
    const at = this.here;
    const type = this.enclosed('(', this.typeName, ')');
    return this.OPTION(() => this.literal(at, type)) ?? { kind: 'cast', at, type, operand: this.parse(this.unary) };
  });

  private readonly typeOrOperand: Rule<Expression | TypeName> = this.rule('typeOrOperand', () => {
    const at = this.here;
    const type = this.OPTION({ GATE: () => this.opensType(2), DEF: () => this.enclosed('(', this.typeName, ')') });
    return type ? (this.OPTION1(() => this.literal(at, type)) ?? type) : this.parse(this.unary);
  });

  private readonly primary: Rule<Expression> = this.rule('primary', () => {
    const at = this.here;
    const strings = (): string[] => {
      const pieces: string[] = [];
      this.MANY(() => pieces.push(this.expect('string').image));
      return pieces;
    };
    return this.OR<Expression>([
      { ALT: () => ({ kind: 'name', at, name: this.expect('name').image }) },
      { ALT: () => ({ kind: 'number', at, text: this.expect('number').image }) },
      {
        GATE: () => this.sees('{', 2),
        ALT: () => ({ kind: 'statements', at, block: this.enclosed('(', this.block, ')') }),
      },
      { ALT: () => this.enclosed('(', this.expression, ')') },
      { ALT: () => ({ kind: 'character', at, text: this.expect('character').image }) },
      { ALT: () => ({ kind: 'string', at, pieces: [this.expect('string').image, ...strings()] }) },
      { ALT: () => ({ kind: 'truth', at, text: this.expect('Truth').image }) },
      { ALT: () => ({ kind: 'name', at, name: this.expect('this').image }) },
    ]);
  });

  private readonly suffix: Rule<Expression, [Expression]> = this.rule('suffix', (whole: Expression) => {
    const at = this.here;
    const member = (type: string) => (): Expression => {
      this.expect(type);
      return { kind: 'member', ...this.identifier(), whole, isArrow: type === '->' };
    };
    const index = (): Expression => {
      this.expect('[');
      const left = this.nested(this.expression);
      const right = this.OPTION(() => (this.expect(':'), this.nested(this.conditional)));
      this.expect(']');
      return right ? { kind: 'slice', at, whole, left, right } : { kind: 'index', at, whole, index: left };
    };
    const call = (): Expression => {
      this.expect('(');
      const operands = this.sees(')') ? [] : this.commaSeparated(() => this.nested(this.assignment));
      this.expect(')');
      return { kind: 'call', at: whole?.at, callee: whole, operands };
    };
    return this.OR<Expression>([
      { ALT: index },
      { ALT: call },
      { ALT: member('.') },
      { ALT: member('->') },
      { ALT: () => ({ kind: 'step', at, operator: this.expect('Step').image, operand: whole, isPostfix: true }) },
    ]);
  });

  private literal(at: number, type: TypeName): Expression {
    return this.withSuffixes({ kind: 'literal', at, type, initializer: this.parse(this.initializerList) });
  }

  private withSuffixes(operand: Expression): Expression {
    const more = (): boolean => /^(?:[[(.]|->|\+\+|--)$/.test(this.LA(1).image);
    while (more()) operand = this.SUBRULE(this.suffix, { ARGS: [operand] });
    return operand;
  }
}
