import { EOF } from 'chevrotain';
import type { Rule } from './base-rules.js';
import { StatementRules } from './statement-rules.js';
import type { ClassDefinition, Expression, Instantiation, Item } from './syntax.js';
import { classify, type Dialect, type Token } from './tokens.js';

class CParser extends StatementRules {
  readonly unit: Rule<Item[]> = this.rule('unit', () => {
    const items: Item[] = [];
    while (this.LA(1).tokenType !== EOF) {
      const item = this.item();
      if (item) items.push(item);
    }
    return items;
  });

  readonly condition: Rule<Expression> = this.rule('condition', () => {
    const condition = this.parse(this.expression);
    return this.LA(1).tokenType === EOF ? condition : this.expected('an operator');
  });

  private readonly classDefinition: Rule<ClassDefinition> = this.rule('classDefinition', () => {
    const keyword = this.expect('Class').image;
    const { name, at } = this.identifier();
    this.declare(name, 'class');
    const list = this.sees('(') ? this.parse(this.derivation) : undefined;
    const ports = (list?.kind === 'function' && list.parameters) || [];
    const interfaces = this.accept('implements') ? this.commaSeparated(() => this.identifier()) : [];
    const members = this.sees('{') ? this.scoped(() => this.braced(() => this.deeper(() => this.item()))) : undefined;
    this.expect(';');
    return { kind: 'class', at, name, keyword, ports, interfaces, members };
  });

  private readonly instantiation: Rule<Instantiation> = this.rule('instantiation', () => {
    const { name: definition, at } = this.identifier();
    const connection = (): Expression | undefined =>
      this.sees(',') || this.sees(')') ? undefined : this.parse(this.assignment);
    const instances = this.commaSeparated(() => {
      const instance = this.identifier();
      this.declare(instance.name, 'other');
      if (!this.accept('(') || this.accept(')')) return { ...instance, connections: [] };
      const connections = this.commaSeparated(connection);
      this.expect(')');
      return { ...instance, connections };
    });
    this.expect(';');
    return { kind: 'instantiation', at, definition, instances };
  });

  constructor() {
    super();
    this.performSelfAnalysis();
  }

  run<Result>(rule: Rule<Result>, tokens: readonly Token[], dialect: Dialect): Result {
    this.input = classify(tokens, dialect);
    [this.scopes, this.nesting] = [[new Map()], 0];
    try {
      return rule.call(this);
    } finally {
      this.input = [];
    }
  }

  private item(): Item | undefined {
    if (this.accept(';')) return undefined;
    if (this.sees('Class')) return this.parse(this.classDefinition);
    if (this.sees('_Static_assert')) return this.parse(this.staticAssertion);
    if (this.meaningAt(1) === 'class') return this.parse(this.instantiation);
    if (!this.opensType(1) && !this.sees('name')) this.expected('a declaration');
    return this.SUBRULE(this.declaration, { ARGS: [false] });
  }
}

const parser = new CParser();

/** The items of one preprocessed file. Throws a `SyntaxProblem`. */
export const parseUnit = (tokens: readonly Token[], dialect: Dialect): Item[] =>
  parser.run(parser.unit, tokens, dialect);

/** The expression of an `#if`, which has at least one token. */
export const parseCondition = (tokens: readonly Token[]): Expression => parser.run(parser.condition, tokens, 'c');
