import { SyntaxProblem } from '../syntax-problem.js';
import type { Rule } from './base-rules.js';
import { EnclosureRules } from './enclosure-rules.js';
import type { Assignment, Attribute, Connection, Definition, Expression } from './syntax.js';
import type { GenerateBlock, Instance, Instantiation, Item, Subroutine } from './syntax.js';

const ENCLOSURE_ENDS: Record<string, string> = {
  class: 'endclass',
  covergroup: 'endgroup',

  config: 'endconfig',
};

export abstract class ItemRules extends EnclosureRules {
  protected abstract readonly definition: Rule<Definition, [Attribute[]]>;

  /** A `generate` region yields all its items; some constructs yield none. */
  protected readonly item: Rule<Item | Item[]> = this.rule('item', () => {
    const attributes = this.attributes();
    const label = this.sees('begin', 3) ? undefined : this.label();
    if (label) return (this.attributes(), this.parse(this.assertion, label));
    const at = this.here;
    const process = (type: string): Item => ({
      kind: 'process',
      at,
      keyword: this.expect(type).image,
      body: this.parse(this.statement),
    });
    return this.oneOf<Item | Item[]>('a declaration, a process or an instance', [
      { GATE: () => this.seesInstantiation(), ALT: () => ({ ...this.parse(this.instantiation), attributes }) },
      {
        ALT: () => (
          this.expect('assign'),
          { kind: 'assign', at, strengths: this.strengths(), assignments: this.assignments() }
        ),
      },
      { ALT: () => process('always') },
      { ALT: () => process('ProcessKeyword') },
      { ALT: () => process('final') },
      { ALT: () => this.parse(this.assertion, undefined) },
      { GATE: () => this.peek(2).image !== 'class', ALT: () => this.parse(this.definition, attributes) },
      { ALT: () => this.parse(this.subroutine) },
      { ALT: () => this.parse(this.generate) },
      { ALT: () => this.parse(this.gates) },
      { GATE: () => this.sees('begin') || this.sees(':', 2), ALT: () => this.parse(this.generateBlock) },
      { GATE: () => this.seesRareItem(), ALT: () => this.parse(this.rareItem) },
      { GATE: () => !this.sees('Identifier') || this.seesData(), ALT: () => this.parse(this.declaration, attributes) },
    ]);
  });

  private readonly rareItem: Rule<Item | Item[]> = this.rule('rareItem', () => {
    const at = this.here;
    const ended = <Result>(result: Result): Result => (this.expect(';'), result);
    const operand = (): Expression => this.parse(this.operand);
    return this.oneOf<Item | Item[]>('a declaration, a process or an instance', [
      { ALT: () => ended([]) },
      {
        ALT: () => (
          this.expect('genvar'),
          ended({ kind: 'genvar', at, names: this.commaSeparated(() => this.identifier()) })
        ),
      },
      { ALT: () => (this.expect('defparam'), { kind: 'defparam', at, assignments: this.assignments() }) },
      { ALT: () => ended(this.parse(this.systemCall) as Item) },
      {
        ALT: () => {
          this.expect('bind');
          const target = operand();
          const only = this.after(':', () => this.commaSeparated(operand)) ?? [];
          return { kind: 'bind', at, target, only, instantiation: this.parse(this.instantiation) };
        },
      },
      {
        ALT: () => {
          this.expect('alias');
          const nets = [operand()];
          while (this.accept('=')) nets.push(operand());
          return ended({ kind: 'alias', at, nets });
        },
      },
      {
        ALT: () => {
          this.expect('modport');
          const modports = this.commaSeparated(() => ({
            ...this.identifier(),
            ports: this.enclosed('(', () => this.modportPorts(), ')'),
          }));
          return ended({ kind: 'modports', at, modports });
        },
      },
      {
        GATE: () => this.sees('disable', 2),
        ALT: () => {
          for (const keyword of ['default', 'disable', 'iff']) this.expect(keyword);
          return ended({ kind: 'defaultDisable', at, condition: this.parse(this.expression) });
        },
      },
      { ALT: () => this.parse(this.clocking) },
      {
        ALT: () => {
          const isPrecision = this.expect('TimeUnit').image === 'timeprecision';
          let text = '';
          for (let distance = 1; !this.RECORDING_PHASE && ![';', ''].includes(this.peek(distance).image); distance++)
            text += this.peek(distance).image;
          this.skipThrough([';']);
          return { kind: 'timeUnit', at, isPrecision, text };
        },
      },
      { ALT: () => this.skippedItem() },
    ]);
  });

  private readonly subroutine: Rule<Subroutine> = this.rule('subroutine', () => {
    const isTask = this.expect('SubroutineKeyword').image === 'task';
    const lifetime = this.accept('Qualifier');
    const type = this.when(!isTask, () => this.parse(this.dataType, false));
    const { name, at } = this.identifier();
    const method = this.after('::', () => this.accept('Object') ?? this.identifier().name);
    const formals = this.formals();
    this.expect(';');
    this.isInFunction = !isTask;
    const body = this.statementsUpTo('SubroutineEnd');
    this.isInFunction = false;
    if (method && this.sees('Object', 2) && this.accept(':')) this.expect('Object');
    this.endLabel(method ?? name);
    const returnType = type?.kind === 'builtin' && type.name === 'void' ? undefined : type;
    return {
      kind: 'subroutine',
      at,
      name: method ? `${name}::${method}` : name,
      isTask,
      lifetime,
      returnType,
      formals,
      body,
    };
  });

  protected readonly instantiation: Rule<Instantiation> = this.rule('instantiation', () => {
    const { name: definition, qualifier, at } = this.qualifiedName();
    const parameters =
      this.after('#', () => (this.sees('(') ? this.arguments() : [{ at, value: this.parse(this.operand) }])) ?? [];
    return { kind: 'instantiation', at, definition, qualifier, parameters, instances: this.instances() };
  });

  private readonly gates: Rule<Item> = this.rule('gates', () => {
    const at = this.here;
    const gate = this.oneOf<string>(
      'a gate',
      ['Gate', 'and', 'or', 'not'].map((type) => ({ ALT: () => this.expect(type).image })),
    );
    const strengths = this.strengths();
    this.delay();
    return { kind: 'gates', at, gate, strengths, instances: this.instances() };
  });

  private readonly connection: Rule<Connection> = this.rule('connection', () => {
    this.attributes();
    const at = this.here;
    if (this.accept('.*')) return { at, name: '*' };
    if (!this.sees('.') || this.sees('(', 3)) return this.parse(this.argument);
    this.expect('.');
    const name = this.identifier();
    return { ...name, implicit: true, value: { kind: 'name', ...name } };
  });

  private readonly generate: Rule<Item | Item[]> = this.rule('generate', () => {
    const at = this.here;
    const body = (): GenerateBlock => this.parse(this.generateBlock);
    return this.oneOf<Item | Item[]>('a generate construct', [
      { ALT: () => this.enclosed('generate', () => this.itemsUpTo(), 'endgenerate') },
      { ALT: () => ({ kind: 'generateIf', at, ...this.ifChain(body) }) },
      {
        ALT: () => (
          this.expect('CaseKeyword'),
          { kind: 'generateCase', at, subject: this.condition(), arms: this.caseArms(body) }
        ),
      },
      {
        ALT: () => {
          this.expect('for');
          this.expect('(');
          const declares = this.accept('genvar') !== undefined;
          const genvar = this.identifier();
          const start = this.enclosed('=', () => this.parse(this.expression), ';');
          const condition = this.parse(this.expression);
          const step = this.enclosed(';', () => this.parse(this.effect), ')');
          return { kind: 'generateFor', at, genvar, declares, start, condition, step, body: body() };
        },
      },
    ]);
  });

  private readonly generateBlock: Rule<GenerateBlock> = this.rule('generateBlock', () => {
    const at = this.here;
    const before = this.when(this.sees('begin', 3) && this.sees(':', 2), () => this.identifier());
    if (before) this.expect(':');
    if (!this.RECORDING_PHASE && !this.sees('begin')) {
      return { kind: 'generateBlock', at, bare: true, items: [this.parse(this.item)].flat() };
    }
    this.expect('begin');
    const label = this.after(':', () => this.identifier()) ?? before;
    const items = this.itemsUpTo();
    this.expect('end');
    this.endLabel(label?.name);
    return { kind: 'generateBlock', at, label, bare: false, items };
  });

  /** Items up to a closing keyword or the end of the file. */
  protected itemsUpTo(inPrimitive = false): Item[] {
    const closes = (): boolean =>
      this.peek().image === '' || (this.peek().image.startsWith('end') && !this.sees('Identifier'));
    return this.repeated(
      () => !closes(),
      () => (inPrimitive && this.peek().image === 'table' ? this.table() : this.parse(this.item)),
    ).flat();
  }

  private assignments(): Assignment[] {
    this.delay();
    const assignments = this.commaSeparated((): Assignment => {
      const target = this.parse(this.operand);
      const at = this.expect('=').startOffset;
      return { kind: 'assignment', at, target, operator: '', value: this.parse(this.expression) };
    });
    this.expect(';');
    return assignments;
  }

  private instances(): Instance[] {
    const instances = this.commaSeparated((): Instance => {
      const { name, at } = this.when(!this.sees('('), () => this.identifier()) ?? { name: '', at: this.here };
      const unpacked = this.dimensions();
      return { name, at, unpacked, connections: this.listed(() => this.parse(this.connection)) };
    });
    this.expect(';');
    return instances;
  }

  private seesInstantiation(): boolean {
    if (this.sees('#', 2)) return !this.sees('(', 3) || !this.sees(';', this.pastBrackets(3, '(', ')') + 1);
    const start = this.sees('::', 2) ? 4 : 2;
    return this.sees('(', start) || (this.sees('Identifier', start) && this.sees('(', this.pastBrackets(start + 1)));
  }

  private seesRareItem(): boolean {
    if (this.sees('Transfer')) return this.sees('String', 2);
    if (this.sees('virtual')) return this.peek(2).image === 'class';
    if (this.sees('SystemName')) return !this.sees('::', 2);
    return RARE_ITEMS.some((type) => this.sees(type));
  }

  /** Classes, covergroups, timing specifications and foreign functions, whose insides have no grammar here. */
  private skippedItem(): Item | Item[] {
    if (this.RECORDING_PHASE) return [];
    if (this.peek(2).image === 'class') this.SKIP_TOKEN();
    const { image: keyword, startOffset: at } = this.peek();
    this.SKIP_TOKEN();
    if (keyword === 'specify') return this.delayedNets();
    if (keyword === 'nettype') {
      this.parse(this.dataType, true);
      const { name } = this.identifier();
      this.skipThrough([';']);
      return { kind: 'opaque', at, name, what: 'a user-defined net type' };
    }
    if (keyword === 'import') {
      let distance = 1;
      while (!['(', ';', ''].includes(this.peek(distance + 1).image)) distance++;
      const name = this.peek(distance).image;
      this.skipThrough([';']);
      return { kind: 'opaque', at, name, what: 'an imported C function' };
    }
    if (!Object.hasOwn(ENCLOSURE_ENDS, keyword)) {
      if (keyword === 'virtual' || keyword === 'interface') throw new SyntaxProblem(`unexpected '${keyword}'`, at);
      this.skipThrough([';']);
      return keyword === 'export' || keyword === 'extern' ? [] : this.unsupported(`'${keyword}'`, at);
    }
    this.accept('Qualifier');
    const name = this.peek().image;
    this.skipThrough([ENCLOSURE_ENDS[keyword]], [keyword]);

    this.endLabel(name);
    if (keyword === 'config') return this.unsupported('a configuration', at);
    return { kind: 'opaque', at, name, what: `a ${keyword}` };
  }
}

const RARE_ITEMS = [
  ';',
  'genvar',
  'defparam',
  'bind',
  'alias',
  'modport',
  'default',
  'global',
  'clocking',
  'TimeUnit',
  'Enclosure',
  'Declarative',
  'interface',
];
