import type { Rule } from './base-rules.js';
import { StatementRules } from './statement-rules.js';
import type { Clocking, Declaration, Direction, Table } from './syntax.js';
import type { Item, ModportPort } from './syntax.js';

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

  private clockingItems(): Pick<Clocking, 'signals' | 'declarations'> {
    const signals: NonNullable<Clocking['signals']>[number][] = [];
    const declarations: Declaration[] = [];
    let usualSkew = '1step';
    while (!this.sees('endclocking')) {
      const attributes = this.attributes();
      const isDefault = this.accept('default');
      if (!isDefault && !this.sees('Direction')) {
        declarations.push(this.parse(this.declaration, attributes));
        continue;
      }
      let skew: string | undefined;
      for (let direction; (direction = this.accept('Direction'));) {
        const edge = this.accept('Edge');
        const delay = this.after('#', () => [this.peek().image, this.delayValue()][0] as string);
        if (direction !== 'output') skew = edge ?? delay ?? usualSkew;
      }
      const problem =
        skew === undefined
          ? 'an output of a clocking block'
          : skew === '1step'
            ? undefined
            : "an input skew other than '#1step'";
      if (isDefault) usualSkew = skew ?? usualSkew;
      else
        this.commaSeparated(() =>
          signals.push({ ...this.identifier(), value: this.after('=', () => this.parse(this.expression)), problem }),
        );
      this.expect(';');
    }
    return { signals, declarations };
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
