import type { IToken } from 'chevrotain';
import { SyntaxProblem } from '../syntax-problem.js';
import type { Rule } from './base-rules.js';
import { ItemRules } from './item-rules.js';
import type { Attribute, Data, Definition, Item, PortReference } from './syntax.js';

/** A module with one of these is a testbench, and may use syntax that has no rules here. */
const TESTBENCH_WORDS = new Set('class new null this fork with randomize virtual mailbox wait'.split(' '));

type Body = Pick<Definition, 'imports' | 'parameters' | 'ports' | 'items'>;

export abstract class DefinitionRules extends ItemRules {
  /** The first syntax error of each module so far. */
  protected problems: SyntaxProblem[] = [];
  protected allowsTestbenches = false;

  protected readonly definition: Rule<Definition, [Attribute[]]> = this.rule(
    'definition',
    (attributes: Attribute[]) => {
      const keyword = this.oneOf('a module', [
        { ALT: () => this.expect('DefinitionKeyword') },
        { ALT: () => this.expect('interface') },
      ]);
      const form = (keyword.image === 'macromodule' ? 'module' : keyword.image) as Definition['form'];
      const lifetime = this.accept('Qualifier');
      const { name, at } = this.identifier();
      const depths = { ...this.depths };
      let body: Body;
      try {
        body = this.body(form, keyword);
      } catch (error) {
        if (!(error instanceof SyntaxProblem)) throw error;
        this.depths = depths;
        this.isInFunction = false;
        body = { imports: [], ports: [], items: this.recover(error, form, at) };
      }
      this.expect('DefinitionEnd');
      this.endLabel(name);
      return { kind: 'definition', at, form, name, attributes, lifetime, ...body };
    },
  );

  private body(form: Definition['form'], keyword: IToken): Body {
    const imports = this.repeated(
      () => this.sees('Transfer'),
      () => this.parse(this.import),
    );
    const parameters = this.when(this.sees('#'), () => this.parse(this.parameterPorts));
    const ports = form === 'checker' ? this.formals() : (this.after('(', () => this.ports()) ?? []);
    this.expect(';');
    const items = this.itemsUpTo(form === 'primitive');
    this.ACTION(() => this.peek().image === `end${form}` || this.expected(`'end${form}'`, keyword));
    return { imports, parameters, ports, items };
  }

  /** Skips to the closing keyword. In a testbench the error waits until that is elaborated, which it rarely is. */
  private recover(problem: SyntaxProblem, form: Definition['form'], start: number): Item[] {
    while (this.peek().image !== `end${form}`) {
      if (this.peek().image === '') throw problem;
      this.SKIP_TOKEN();
    }
    const words = new Set<string>();
    for (let distance = 0; this.peek(distance).startOffset > start; distance--) words.add(this.peek(distance).image);
    const isTestbench =
      this.allowsTestbenches && !words.has(form) && [...TESTBENCH_WORDS].some((word) => words.has(word));
    if (isTestbench && form !== 'package')
      return [{ kind: 'unparsed', at: problem.at, message: problem.message, words }];
    this.problems.push(problem);
    return [];
  }

  /** The first port tells whether the header declares its ports or only names them. */
  private ports(): (Data | PortReference)[] {
    const declares =
      this.sees('(*') || this.sees('interface') || this.sees('Signing') || this.sees('[') || this.seesData();
    const reference = (): PortReference => {
      const { at, name, value } = this.parse(this.argument);
      return { kind: 'portReference', at, name: name ?? (value?.kind === 'name' ? value.name : undefined), value };
    };
    const port = (): Data | PortReference | undefined =>
      declares ? this.when(!this.sees(')'), () => this.parse(this.formal)) : reference();
    const ports = this.when(!this.sees(')'), () => this.commaSeparated(port)) ?? [];
    this.expect(')');
    return ports.filter((each) => each !== undefined);
  }
}
