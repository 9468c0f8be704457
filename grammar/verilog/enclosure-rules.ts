import type { Rule } from './base-rules.js';
import { StatementRules } from './statement-rules.js';
import type {
  Assignment,
  Clocking,
  Declaration,
  Direction,
  Expression,
  Identifier,
  Item,
  ModportPort,
  Table,
} from './syntax.js';

const ONE_STEP = '1step';
const FIRST_DELAYED_ARGUMENT = 7;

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

  /** All that a `specify` block drives: the delayed copies of its timing checks, which without delays equal the pins (31.9.4). */
  protected delayedNets(): Item[] {
    const copies = new Map<string, Assignment>();
    while (this.peek().image !== 'endspecify') {
      const { image } = this.peek();
      if (image === '') this.expected("'endspecify'");
      this.SKIP_TOKEN();
      if (image !== '$setuphold' && image !== '$recrem') continue;
      const signals = this.enclosed('(', () => this.timingCheckSignals(), ')');
      signals.slice(FIRST_DELAYED_ARGUMENT).forEach((delayed, index) => {
        const value = signals[index]?.signal;
        if (delayed && value)
          copies.set(delayed.text, {
            kind: 'assignment',
            at: delayed.signal.at,
            target: delayed.signal,
            operator: '',
            value,
          });
      });
    }
    this.SKIP_TOKEN();
    return [...copies.values()].map((copy) => ({ kind: 'assign', at: copy.at, strengths: [], assignments: [copy] }));
  }

  /** For each argument of a timing check, the signal that it starts with, and its text. */
  private timingCheckSignals(): ({ signal: Expression; text: string } | undefined)[] {
    return this.commaSeparated(() => {
      if (this.accept('Edge') && this.accept('[')) this.skipThrough([']']);
      const start = this.here - this.source.base;
      const signal = this.sees('Identifier') ? this.parse(this.operand) : undefined;
      const text = this.source.text.slice(start, this.here - this.source.base).replace(/\s/g, '');
      while (!/^[,);]?$/.test(this.peek().image)) {
        if (this.accept('(')) this.skipThrough([')'], ['(']);
        else this.SKIP_TOKEN();
      }
      return signal && { signal, text };
    });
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
