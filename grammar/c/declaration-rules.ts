import { EOF } from 'chevrotain';
import { SyntaxProblem } from '../syntax-problem.js';
import type { Rule } from './base-rules.js';
import { ExpressionRules } from './expression-rules.js';
import type * as Syntax from './syntax.js';
import type { Token } from './tokens.js';

const NO_TYPE = /^(?:typedef|extern|static|auto|register|inline|_Noreturn|_Thread_local|const|volatile|restrict)$/;

const namesType = (specifier: Syntax.Specifier): boolean =>
  specifier.kind === 'keyword' ? !NO_TYPE.test(specifier.word) : specifier.kind !== 'attributes';

export abstract class DeclarationRules extends ExpressionRules {
  protected readonly declaration: Rule<Syntax.Declaration, [boolean]> = this.rule(
    'declaration',
    (isMember: boolean) => {
      const at = this.here;
      const specifiers = this.specifiers();
      const isTypedef = specifiers.some((each) => each.kind === 'keyword' && each.word === 'typedef');
      const declared: Syntax.Declared[] = [];
      if (this.RECORDING_PHASE || this.accept(';')) return { kind: 'declaration', at, specifiers, declared };
      do {
        const declarator = this.parse(this.declarator);
        if (declarator.name === undefined && !(isMember && this.sees(':'))) this.expected('a name');
        if (!isMember) this.declare(declarator.name, isTypedef ? 'type' : 'other');
        const [first] = declarator.derivations;
        if (first?.kind === 'function' && this.sees('{') && declared.length === 0 && !isMember) {
          const body = this.scoped(() => {
            for (const parameter of first.parameters ?? []) this.declare(parameter.declarator.name, 'other');
            return this.functionBody();
          });
          return { kind: 'declaration', at, specifiers, declared: [{ declarator, body }] };
        }
        const width = isMember && this.accept(':') ? this.parse(this.conditional) : undefined;
        declared.push({
          declarator,
          width,
          initializer: !isMember && this.accept('=') ? this.initializer() : undefined,
        });
      } while (this.accept(','));
      this.expect(';');
      return { kind: 'declaration', at, specifiers, declared };
    },
  );

  protected readonly staticAssertion: Rule<Syntax.StaticAssertion> = this.rule('staticAssertion', () => {
    const at = this.expect('_Static_assert').startOffset;
    this.expect('(');
    const condition = this.parse(this.conditional);
    const message = this.accept(',') ? this.parse(this.conditional) : undefined;
    this.expect(')');
    this.expect(';');
    return { kind: 'static-assertion', at, condition, message };
  });

  protected readonly typeName: Rule<Syntax.TypeName> = this.rule('typeName', () => {
    const direction = this.OPTION(() => this.expect('Direction').image);
    if (!this.RECORDING_PHASE && !this.opensType(1)) this.expected('a type');
    return { kind: 'type', direction, specifiers: this.specifiers(), declarator: this.parse(this.declarator) };
  });

  private readonly specifier: Rule<Syntax.Specifier> = this.rule('specifier', () => {
    const at = this.here;
    const bits = (type: string) => (): Syntax.Specifier => {
      this.expect(type);
      if (!this.accept('[')) return { kind: 'bits', at };
      const left = this.nested(this.conditional);
      const right = this.accept(':') ? this.nested(this.conditional) : undefined;
      this.expect(']');
      return { kind: 'bits', at, left, right };
    };
    const operandOf = (keyword: string): Syntax.Expression | Syntax.TypeName => {
      this.expect(keyword);
      return this.opensType(2) ? this.enclosed('(', this.typeName, ')') : this.enclosed('(', this.expression, ')');
    };
    return this.OR<Syntax.Specifier>([
      { ALT: () => ({ kind: 'keyword', at, word: this.expect('Specifier').image }) },
      { ALT: () => ({ kind: 'named', at, name: this.expect('name').image }) },
      { ALT: () => ({ kind: 'keyword', at, word: this.expect('Qualifier').image }) },
      { ALT: () => this.nested(this.record) },
      { ALT: () => this.parse(this.enumeration) },
      { ALT: bits('__CPROVER_bitvector') },
      { ALT: bits('bit') },
      { ALT: () => ({ kind: 'typeof', at, operand: operandOf('typeof') }) },
      { ALT: () => ({ kind: 'attributes', at, attributes: this.parse(this.attributeList) }) },
      {
        ALT: () => ({
          kind: 'attributes',
          at,
          attributes: [{ name: 'aligned', at, operands: [operandOf('_Alignas')] }],
        }),
      },
    ]);
  });

  private readonly record: Rule<Syntax.Specifier> = this.rule('record', () => {
    const { image, startOffset: at, payload } = this.expect('Aggregate');
    const member = (): Syntax.Declaration | Syntax.StaticAssertion | undefined => {
      if (this.accept(';')) return undefined;
      if (this.sees('_Static_assert')) return this.parse(this.staticAssertion);
      if (!this.opensType(1) && !this.sees('name', 2)) this.expected('a member');
      return this.SUBRULE(this.declaration, { ARGS: [true] });
    };
    const packing = (payload as Token | undefined)?.packing;
    return { kind: 'record', at, isUnion: image === 'union', packing, ...this.tagged(member) };
  });

  private readonly enumeration: Rule<Syntax.Specifier> = this.rule('enumeration', () => {
    const at = this.expect('enum').startOffset;
    const member = (): Syntax.Identifier & { value?: Syntax.Expression } => {
      const name = this.identifier();
      const value = this.accept('=') ? this.nested(this.conditional) : undefined;
      this.declare(name.name, 'other');
      if (!this.sees('}')) this.expect(',');
      return { ...name, value };
    };
    return { kind: 'enum', at, ...this.tagged(member) };
  });

  private readonly attributeList: Rule<Syntax.Attribute[]> = this.rule('attributeList', () => {
    for (const type of ['__attribute__', '(', '(']) this.expect(type);
    const attributes: Syntax.Attribute[] = [];
    while (/^\w/.test(this.LA(1).image) && !this.RECORDING_PHASE) {
      const { image, startOffset: at } = this.LA(1);
      this.SKIP_TOKEN();
      const operands = this.accept('(') ? this.commaSeparated(() => this.nested(this.assignment)) : [];
      if (operands.length > 0) this.expect(')');
      attributes.push({ name: image.replace(/^__|__$/g, ''), at, operands });
      this.accept(',');
    }
    for (const type of [')', ')']) this.expect(type);
    return attributes;
  });

  /** With a name or without. */
  private readonly declarator: Rule<Syntax.Declarator> = this.rule('declarator', () => {
    const pointers: Syntax.Derivation[] = [];
    this.MANY(() => {
      const at = this.expect('*').startOffset;
      pointers.push({ kind: 'pointer', at, isConst: this.qualifiers().includes('const') });
    });
    const opensInner = (): boolean => !this.sees(')', 2) && !this.opensType(2) && !this.sees('Direction', 2);
    const name = this.OPTION(() => this.identifier());
    const inner = this.OPTION1({
      GATE: () => !name && opensInner(),
      DEF: () => this.enclosed('(', this.declarator, ')'),
    });
    const suffixes: Syntax.Derivation[] = [];
    this.MANY1(() => suffixes.push(this.nested(this.derivation)));
    return {
      at: (name ?? inner)?.at ?? this.LA(0).startOffset,
      name: (name ?? inner)?.name,
      derivations: [...(inner?.derivations ?? []), ...suffixes, ...pointers.reverse()],
      attributes: this.attributes(),
    };
  });

  protected readonly derivation: Rule<Syntax.Derivation> = this.rule('derivation', () => {
    const at = this.here;
    const array = (): Syntax.Derivation => {
      this.expect('[');
      while (this.sees('Qualifier') || this.LA(1).image === 'static') this.SKIP_TOKEN();
      if (this.sees(']', 2)) this.accept('*');
      const size = this.sees(']') ? undefined : this.parse(this.assignment);
      this.expect(']');
      return { kind: 'array', at, size };
    };
    const parameters = (): Syntax.Derivation => {
      this.expect('(');
      if (this.accept(')')) return { kind: 'function', at, isVariadic: false };
      const list: Syntax.TypeName[] = [];
      this.scoped(() => {
        do {
          const parameter = this.parse(this.typeName);
          list.push(parameter);
          this.declare(parameter.declarator?.name, 'other');
        } while (this.accept(',') && !this.sees('...'));
      });
      const isVariadic = this.accept('...');
      this.expect(')');
      return { kind: 'function', at, parameters: list, isVariadic };
    };
    return this.OR([{ ALT: array }, { ALT: parameters }]);
  });

  protected readonly initializerList: Rule<Syntax.InitializerList> = this.rule('initializerList', () => {
    const at = this.here;
    const items = this.braced(() => {
      const designators: Syntax.Designator[] = [];
      while (this.sees('.') || this.sees('[')) designators.push(this.parse(this.designator));
      if (designators.length > 0) this.expect('=');
      const value = this.initializer();
      if (!this.sees('}')) this.expect(',');
      return { designators, value };
    });
    return { kind: 'list', at, items };
  });

  private readonly designator: Rule<Syntax.Designator> = this.rule('designator', () => {
    const member = this.OPTION(() => (this.expect('.'), this.identifier()));
    if (member) return { kind: 'member', ...member };
    const at = this.expect('[').startOffset;
    const first = this.nested(this.conditional);
    const last = this.accept('...') ? this.nested(this.conditional) : undefined;
    this.expect(']');
    return { kind: 'index', at, first, last };
  });

  /** A problem in it is only one if the function is called, so the body is skipped as long as its braces match. */
  private functionBody(): Syntax.Block {
    const { scopes, nesting, here: at } = this;
    const depth = scopes.length;
    let length = 1;
    for (let open = 1; open > 0; open += Number(this.sees('{', length)) - Number(this.sees('}', length)))
      if (this.LA(++length).tokenType === EOF) return this.nested(this.block);
    const end = this.LA(length);
    try {
      return this.nested(this.block);
    } catch (problem) {
      if (!(problem instanceof SyntaxProblem)) throw problem;
      [scopes.length, this.nesting] = [depth, nesting];
      while (this.LA(0) !== end && this.LA(1).tokenType !== EOF) this.SKIP_TOKEN();
      return { kind: 'block', at, body: [], problem };
    }
  }

  private initializer(): Syntax.Initializer {
    return this.sees('{') ? this.nested(this.initializerList) : this.nested(this.assignment);
  }

  /** Once a type has been named, another type's name is the one being declared. */
  private specifiers(): Syntax.Specifier[] {
    const specifiers: Syntax.Specifier[] = [];
    for (let hasType = false; this.opensType(1) && !(hasType && this.sees('name'));) {
      specifiers.push(this.parse(this.specifier));
      hasType ||= namesType(specifiers.at(-1)!);
    }
    if (this.sees('name') && this.sees('name', 2) && !specifiers.some(namesType))
      throw new SyntaxProblem(`'${this.LA(1).image}' is not a type; declare it, or include its header`, this.here);
    return specifiers;
  }

  private tagged<Member>(member: () => Member | undefined): {
    tag?: string;
    members?: Member[];
    attributes: Syntax.Attribute[];
  } {
    const attributes = this.attributes();
    const tag = this.sees('{') ? undefined : this.identifier().name;
    if (!this.sees('{')) return { tag, attributes };
    return { tag, members: this.braced(member), attributes: [...attributes, ...this.attributes()] };
  }

  private qualifiers(): string[] {
    const words: string[] = [];
    while (this.sees('Qualifier')) words.push(this.expect('Qualifier').image);
    return words;
  }

  private attributes(): Syntax.Attribute[] {
    const attributes: Syntax.Attribute[] = [];
    while (this.sees('__attribute__')) attributes.push(...this.parse(this.attributeList));
    return attributes;
  }
}
