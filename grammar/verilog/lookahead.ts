import { Alternation, NonTerminal, Option, Repetition, Terminal } from 'chevrotain';
import type { BaseParser, ILookaheadStrategy, IOrAlt, IProduction, IToken, Rule } from 'chevrotain';

interface Start {
  readonly tokens: Set<number>;
  readonly empty: boolean;
}

type Composite = IProduction & { readonly idx: number; readonly definition: IProduction[] };

const nextType = (parser: BaseParser): number =>
  (parser as unknown as { LA(distance: number): IToken }).LA(1).tokenTypeIdx;

/**
 * Ordered choice on one token and the alternatives' gates. Chevrotain's own strategy computes every decision when the
 * parser is built, which takes longer than reading most designs; this one computes each when it is first met.
 */
export class LazyLookahead implements ILookaheadStrategy {
  private readonly ruleStarts = new Map<Rule, Start>();

  validate(): never[] {
    return [];
  }

  buildLookaheadForAlternation({ rule, prodOccurrence }: { rule: Rule; prodOccurrence: number }) {
    let starts: Start[] | undefined;
    const compute = (): Start[] =>
      find(rule.definition, Alternation, prodOccurrence)!.definition.map((choice) =>
        this.start((choice as Composite).definition),
      );
    return function (this: BaseParser, choices?: IOrAlt<unknown>[]): number | undefined {
      starts ??= compute();
      const next = nextType(this);
      for (let index = 0; index < starts.length; index++) {
        const { tokens, empty } = starts[index];
        if ((empty || tokens.has(next)) && (choices![index].GATE?.call(this) ?? true)) return index;
      }
      // A choice beyond the recorded ones reports the error.
      return choices!.length > starts.length ? starts.length : undefined;
    };
  }

  buildLookaheadForOptional(decision: { rule: Rule; prodOccurrence: number; prodType: string }) {
    let start: Start | undefined;
    const kind = decision.prodType === 'Option' ? Option : Repetition;
    const compute = (): Start => this.start(find(decision.rule.definition, kind, decision.prodOccurrence)!.definition);
    return function (this: BaseParser): boolean {
      start ??= compute();
      return start.empty || start.tokens.has(nextType(this));
    };
  }

  private start(sequence: readonly IProduction[]): Start {
    const tokens = new Set<number>();
    for (const production of sequence) {
      const first = this.startOf(production);
      for (const token of first.tokens) tokens.add(token);
      if (!first.empty) return { tokens, empty: false };
    }
    return { tokens, empty: true };
  }

  private startOf(production: IProduction): Start {
    if (production instanceof Terminal)
      return { tokens: new Set([production.terminalType.tokenTypeIdx!]), empty: false };
    if (production instanceof NonTerminal) {
      const rule = production.referencedRule;
      if (!this.ruleStarts.has(rule)) this.ruleStarts.set(rule, this.start(rule.definition));
      return this.ruleStarts.get(rule)!;
    }
    const { definition } = production as Composite;
    if (!(production instanceof Alternation)) return { tokens: this.start(definition).tokens, empty: true };
    const starts = definition.map((choice) => this.start((choice as Composite).definition));
    return { tokens: new Set(starts.flatMap((each) => [...each.tokens])), empty: starts.some((each) => each.empty) };
  }
}

function find(
  productions: readonly IProduction[],
  kind: typeof Alternation | typeof Option | typeof Repetition,
  index: number,
): Composite | undefined {
  for (const production of productions) {
    if (production instanceof Terminal || production instanceof NonTerminal) continue;
    const composite = production as Composite;
    const found =
      composite.idx === index && production instanceof kind ? composite : find(composite.definition, kind, index);
    if (found) return found;
  }
  return undefined;
}
