import type { Rule } from './base-rules.js';
import { PropertyRules } from './property-rules.js';
import type { Attribute, Data, DataType, Declaration, Declarator, Dimension, Direction } from './syntax.js';
import type { Import, Name, Parameter, Template } from './syntax.js';

const TYPE_KEYWORDS = ['BuiltinType', 'enum', 'Aggregate', 'type', 'virtual'];

export abstract class DeclarationRules extends PropertyRules {
  protected readonly keywordType: Rule<DataType> = this.rule('keywordType', () => {
    const at = this.here;
    return this.oneOf<DataType>('a type', [
      { ALT: () => ({ kind: 'builtin', at, name: this.expect('BuiltinType').image, ...this.shape() }) },
      {
        ALT: () => {
          this.expect('enum');
          const base = this.when(!this.sees('{'), () => this.parse(this.dataType, true));
          const members = this.enclosed('{', () => this.declarators(), '}');
          return { kind: 'enum', at, base, members, packed: this.dimensions() };
        },
      },
      {
        ALT: () => {
          const union = this.expect('Aggregate').image === 'union';
          const isTagged =
            this.when(union && this.peek().image === 'tagged', () => this.expect('Object')) !== undefined;
          const isPacked = this.accept('packed') !== undefined;
          const { signed } = this.shape();
          this.expect('{');
          const members = this.repeated(
            () => !this.sees('}'),
            () => this.parse(this.data, this.attributes()),
          );
          this.expect('}');
          const packed = this.dimensions();
          return { kind: 'struct', at, union, isTagged, isPacked, signed, members, packed };
        },
      },
      { ALT: () => (this.expect('type'), { kind: 'typeOf', at, operand: this.condition(), packed: [] }) },
      {
        ALT: () => {
          this.expect('virtual');
          this.accept('interface');
          this.parse(this.namedType);
          return this.unsupported('a virtual interface', at);
        },
      },
    ]);
  });

  private readonly namedType: Rule<DataType> = this.rule('namedType', () => {
    const at = this.here;
    const first = this.when(this.sees('SystemName'), () => this.parse(this.systemCall)) ?? this.qualifiedName();
    const name = this.withMembers(first);
    const specialized = this.after('#', () => this.arguments());
    const packed = this.dimensions();
    return specialized ? this.unsupported('a parameterized class', at) : { kind: 'named', at, name, packed };
  });

  /** Unless it is `required`, the type may be implicit: then a lone name is the declared one. */
  protected readonly dataType: Rule<DataType, [boolean]> = this.rule('dataType', (required: boolean) => {
    const at = this.here;
    const named = (): boolean => (required ? this.sees('Identifier') || this.sees('SystemName') : this.seesNamedType());
    return this.oneOf<DataType>('a type', [
      { ALT: () => this.parse(this.keywordType) },
      { GATE: named, ALT: () => this.parse(this.namedType) },
      { ALT: () => ({ kind: 'implicit', at, ...this.shape() }) },
    ]);
  });

  private readonly dimension: Rule<Dimension> = this.rule('dimension', () => {
    const at = this.expect('[').startOffset;
    const dynamic =
      this.sees(']') || this.sees('$') || this.sees('*') || (this.sees('BuiltinType') && this.sees(']', 2));
    if (dynamic) {
      const what = this.sees(']') ? 'a dynamic array' : this.sees('$') ? 'a queue' : 'an associative array';
      this.skipThrough([']'], ['[']);
      return this.unsupported(what, at);
    }
    const left = this.parse(this.expression);
    const right = this.after(':', () => this.parse(this.expression));
    this.expect(']');
    return { kind: 'range', at, left, right };
  });

  protected readonly declarator: Rule<Declarator> = this.rule('declarator', () => {
    const { name, at } = this.identifier();
    return { name, at, unpacked: this.dimensions(), value: this.after('=', () => this.parse(this.property)) };
  });

  /** What stands before the names in a declaration of nets, variables, ports or formal arguments. */
  protected readonly dataHead: Rule<Omit<Data, 'declarators'>, [Attribute[]]> = this.rule(
    'dataHead',
    (attributes: Attribute[]) => {
      const at = this.here;
      const qualifiers: string[] = [];
      const qualify = (): void => {
        for (let word; (word = this.accept('Qualifier'));) qualifiers.push(word);
      };
      qualify();
      const direction = this.accept('Direction') as Direction | undefined;
      qualify();
      const netType = this.accept('NetType')?.replace('interconnect', 'wire');
      const strengths = this.strengths();
      this.accept('Vectoring');
      const special = this.accept('FormalType') ?? this.accept('TemplateKeyword') ?? this.accept('interface');
      if (special === 'interface') this.after('.', () => this.identifier());
      const type: DataType = special
        ? { kind: 'builtin', at, name: special, packed: [] }
        : this.parse(this.dataType, false);
      this.delay();

      return { kind: 'data', at, attributes, direction, netType, strengths, qualifiers, type };
    },
  );

  protected readonly data: Rule<Data, [Attribute[]]> = this.rule('data', (attributes: Attribute[]) => {
    const head = this.parse(this.dataHead, attributes);
    const declarators = this.declarators();
    this.expect(';');
    return { ...head, declarators };
  });

  /** One port or formal argument. What it leaves out it takes from the one before, which elaboration settles. */
  protected readonly formal: Rule<Data> = this.rule('formal', () => {
    const head = this.parse(this.dataHead, this.attributes());
    return { ...head, declarators: [this.parse(this.declarator)] };
  });

  protected readonly parameter: Rule<Parameter> = this.rule('parameter', () => {
    const { image, startOffset: at } = this.expect('ParameterKeyword');
    const type = this.parameterType();
    const declarators = this.declarators();
    this.expect(';');
    return {
      kind: 'parameter',
      at,
      local: image !== 'parameter',
      isSpecparam: image === 'specparam',
      type,
      declarators,
    };
  });

  protected readonly parameterPorts: Rule<Parameter[]> = this.rule('parameterPorts', () => {
    let previous: Parameter | undefined;
    const port = (): Parameter => {
      this.attributes();
      const at = this.here;
      const keyword = this.accept('ParameterKeyword');
      const continues = !keyword && this.sees('Identifier') && !this.seesNamedType();
      const type = continues && previous ? previous.type : this.parameterType();
      const local = keyword ? keyword !== 'parameter' : (previous?.local ?? false);
      return (previous = { kind: 'parameter', at, local, type, declarators: [this.parse(this.declarator)] });
    };
    this.expect('#');
    return this.listed(port);
  });

  private readonly typedef: Rule<Declaration> = this.rule('typedef', () => {
    const at = this.expect('typedef').startOffset;
    const forward = this.sees(';', 2) || (this.sees(';', 3) && /^(enum|struct|union|class)$/.test(this.peek().image));
    if (forward && !this.sees('Identifier')) this.SKIP_TOKEN();
    const type = this.when(!forward, () => this.parse(this.dataType, true));
    const declarator = this.parse(this.declarator);
    this.expect(';');
    return { kind: 'typedef', at, type, declarator };
  });

  protected readonly import: Rule<Import> = this.rule('import', () => {
    const { image, startOffset: at } = this.expect('Transfer');
    const part = (): string => this.accept('*') ?? this.identifier().name;
    const names = this.commaSeparated((): Name => {
      const [start, qualifier] = [this.here, part()];
      this.expect('::');
      return { kind: 'name', at: start, qualifier, name: part() };
    });
    this.expect(';');
    return { kind: 'import', at, exported: image === 'export', names };
  });

  private readonly let: Rule<Template> = this.rule('let', () => {
    this.expect('let');
    const { name, at } = this.identifier();
    const formals = this.formals();
    const body = this.enclosed('=', () => this.parse(this.expression), ';');
    return { kind: 'template', at, name, form: 'let', formals, locals: [], body };
  });

  private readonly template: Rule<Template> = this.rule('template', () => {
    const form = this.expect('TemplateKeyword').image as 'sequence' | 'property';
    const { name, at } = this.identifier();
    const formals = this.formals();
    this.expect(';');
    const locals = this.repeated(
      () => this.seesData(),
      () => this.parse(this.data, []),
    );
    const body = this.parse(this.property);
    this.accept(';');
    this.expect('TemplateEnd');
    this.endLabel(name);
    return { kind: 'template', at, name, form, formals, locals, body };
  });

  protected readonly declaration: Rule<Declaration, [Attribute[]]> = this.rule(
    'declaration',
    (attributes: Attribute[]) =>
      this.oneOf<Declaration>('a declaration', [
        { ALT: () => this.parse(this.parameter) },
        { ALT: () => this.parse(this.typedef) },
        { ALT: () => this.parse(this.import) },
        { ALT: () => this.parse(this.let) },
        { ALT: () => this.parse(this.template) },
        { GATE: () => this.seesData(), ALT: () => this.parse(this.data, attributes) },
      ]),
  );

  protected formals(): Data[] {
    return this.when(this.sees('('), () => this.listed(() => this.parse(this.formal))) ?? [];
  }

  protected dimensions(): Dimension[] {
    return this.repeated(
      () => this.sees('['),
      () => this.parse(this.dimension),
    );
  }

  protected strengths(): string[] {
    const strength = (): string => this.accept('NetType') ?? this.expect('Strength').image;
    const present = this.sees('(') && (this.sees('Strength', 2) || this.sees('NetType', 2));
    return this.when(present, () => this.enclosed('(', () => this.commaSeparated(strength), ')')) ?? [];
  }

  /** Delays have no effect on the model. */
  protected delay(): void {
    this.after('#', () => this.delayValue());
  }

  protected delayValue(): void {
    if (this.accept('(')) this.skipThrough([')'], ['(']);
    else if (!this.accept('Number')) this.qualifiedName();
  }

  protected seesData(): boolean {
    if (this.sees('Identifier') || this.sees('SystemName')) return this.seesNamedType();
    if (this.sees("'", 2) || this.sees("'{", 2)) return false;
    return (
      this.sees('Direction') ||
      this.sees('NetType') ||
      this.sees('Qualifier') ||
      TYPE_KEYWORDS.some((type) => this.sees(type))
    );
  }

  /** A name that is followed by another, which it must then be the type of. */
  protected seesNamedType(): boolean {
    if (!this.sees('Identifier') && this.peek().image !== '$unit') return false;
    let distance = 2;
    while ((this.sees('::', distance) || this.sees('.', distance)) && this.sees('Identifier', distance + 1))
      distance += 2;
    if (this.sees('#', distance) && this.sees('(', distance + 1)) distance = this.pastBrackets(distance + 1, '(', ')');
    return this.sees('Identifier', this.pastBrackets(distance));
  }

  private declarators(): Declarator[] {
    return this.commaSeparated(() => this.parse(this.declarator));
  }

  private parameterType(): DataType | undefined {
    const isType = this.when(this.sees('type') && !this.sees('(', 2), () => this.expect('type'));
    return isType ? undefined : this.parse(this.dataType, false);
  }

  private shape(): { signed?: boolean; packed: Dimension[] } {
    const signing = this.accept('Signing');
    return { signed: signing === undefined ? undefined : signing === 'signed', packed: this.dimensions() };
  }
}
