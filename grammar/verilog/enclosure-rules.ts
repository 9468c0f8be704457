import type { Rule } from './base-rules.js';
import { StatementRules } from './statement-rules.js';
import type { Clocking, Declaration, Direction, Expression, Identifier, Item, ModportPort, Table } from './syntax.js';

const ONE_STEP = '1step';

interface Sampling {
  readonly isInput: boolean;
  /** Of the input, where the item states one. */
  readonly skew?: string;
}

function problemOf(isInput: boolean, skew: string): string | undefined {
  if (!isInput) return 'an output of a clocking block';
  return skew === ONE_STEP ? undefined : `an input skew other than '#${ONE_STEP}'`;
}

/** The items that have a small language of their own inside: clocking blocks, modports and tables. */
export abstract class EnclosureRules extends StatementRules {
  protected readonly clocking: Rule<Item> = this.rule('clocking', () => {
    const role = (this.accept('default') ?? this.accept('global')) as 'default' | 'global' | undefined;
    const at = this.expect('clocking').startOffset;
    const name = this.when(this.sees('Identifier'), () => this.identifier().name);
    if (role === 'default' && this.accept(';')) return { kind: 'clocking', at, name, role };
    const events = this.parse(this.eventControl);
    this.expect(';');
    const body = this.ACTION(() => this.clockingItems());
    this.expect('endclocking');
    this.endLabel(name);
    return { kind: 'clocking', at, name, role, events, ...body };
  });

  /** A default skew holds for the whole block, also for the signals before it (14.3). */
  private clockingItems(): Pick<Clocking, 'signals' | 'declarations'> {
    const signals: (Identifier & Sampling & { readonly value?: Expression })[] = [];
    const declarations: Declaration[] = [];
    let usualSkew = ONE_STEP;
    while (!this.sees('endclocking')) {
      const attributes = this.attributes();
      if (this.accept('default')) {
        usualSkew = this.sampling().skew ?? usualSkew;
        this.expect(';');
      } else if (this.sees('Direction')) {
        const sampling = this.sampling();
        const value = (): Expression | undefined => this.after('=', () => this.parse(this.expression));
        signals.push(...this.commaSeparated(() => ({ ...this.identifier(), ...sampling, value: value() })));
        this.expect(';');
      } else declarations.push(this.parse(this.declaration, attributes));
    }
    return {
      signals: signals.map(({ isInput, skew = usualSkew, ...signal }) => ({
        ...signal,
        problem: problemOf(isInput, skew),
      })),
      declarations,
    };
  }

  /** The directions of a clocking item, each with its optional skew. */
  private sampling(): Sampling {
    let sampling: Sampling = { isInput: false };
    while (this.sees('Direction')) {
      const isInput = this.expect('Direction').image !== 'output';
      const edge = this.accept('Edge');
      const delay = this.sees('#') ? this.peek(2).image : undefined;
      this.delay();
      if (isInput) sampling = { isInput, skew: edge ?? delay };
    }
    return sampling;
  }

  /** The symbols of a table make no sensible tokens, so each row is put together again as text. */
  protected table(): Table {
    const at = this.here;
    const rows: Table['rows'][number][] = [];
    for (this.SKIP_TOKEN(); this.peek().image !== 'endtable'; this.SKIP_TOKEN()) {
      const row = { text: '', at: this.here };
      for (; !this.sees(';'); this.SKIP_TOKEN())
        row.text += /^(end|$)/.test(this.peek().image) ? this.expected("';'") : this.peek().image;
      rows.push(row);
    }
    this.SKIP_TOKEN();
    return { kind: 'table', at, rows };
  }

  protected modportPorts(): ModportPort[] {
    let direction: Direction | undefined;
    return this.commaSeparated((): ModportPort => {
      this.attributes();
      if (this.accept('Transfer') ?? this.accept('clocking')) direction = undefined;
      direction = (this.accept('Direction') as Direction | undefined) ?? direction;
      const prototype = this.after('SubroutineKeyword', () => this.parse(this.dataType, false));
      const explicit = this.accept('.');
      const name = this.identifier();
      if (prototype) this.formals();
      return { ...name, direction, value: explicit ? this.condition() : undefined };
    });
  }
}
