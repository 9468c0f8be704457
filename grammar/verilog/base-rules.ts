import { EmbeddedActionsParser, EOF as END, type IOrAlt, type IToken, type ParserMethod } from 'chevrotain';
import { SyntaxProblem } from '../syntax-problem.js';
import { LazyLookahead } from './lookahead.js';
import type { Identifier, Unsupported } from './syntax.js';
import { isKeyword, TOKEN_TYPES } from './tokens.js';

/** They are listed in docs/language.md. Node's default stack holds either, here and in the later stages. */
const DEEPEST_NESTING = { expressions: 200, blocks: 250 };

type Nesting = keyof typeof DEEPEST_NESTING;

/** The rules through which the grammar recurses. */
const NESTING_RULES: Record<string, Nesting | undefined> = {
  operand: 'expressions',
  prefixed: 'expressions',
  statement: 'blocks',
  item: 'blocks',
  generateBlock: 'blocks',
  dataType: 'blocks',
  keywordType: 'blocks',
};

interface Shape<Result, Args extends unknown[]> {
  readonly body: (...args: Args) => Result;
  readonly nests?: Nesting;
  /** It calls `oneOf`. */
  chooses: boolean;
}

export type Rule<Result, Args extends unknown[] = []> = ParserMethod<Args, Result> & { shape: Shape<Result, Args> };

const DESCRIPTIONS: Record<string, string> = {
  Identifier: 'a name',
  Number: 'a number',
  String: 'a string',
  DefinitionEnd: "a module item or 'endmodule'",
  SubroutineEnd: "a statement, 'endfunction' or 'endtask'",
  TemplateEnd: "'endsequence' or 'endproperty'",
  TemplateKeyword: "'property'",
  Verb: 'an assertion',
  end: "a statement, a declaration or 'end'",
};

/** Chevrotain numbers each use of a construct within a rule; the numbers from here up are given out while recording. */
const FIRST_FREE_INDEX = 1;

/** Shorthands for the rules. A token type is named by its text, or by its group in tokens.ts. */
export abstract class BaseRules extends EmbeddedActionsParser {
  protected source = { text: '', base: 0 };
  protected depths: Record<Nesting, number> = { expressions: 0, blocks: 0 };
  private freeIndex = FIRST_FREE_INDEX;
  private recording?: { chooses: boolean };

  /** While recording: a token has been read since the last decision, so what follows cannot bear on any. */
  private decided = false;

  /** Unless it is to `validate` the grammar, Chevrotain is only shown the parts that lookahead needs. */
  constructor(private readonly validate: boolean) {
    super([...TOKEN_TYPES.values()], { skipValidations: !validate, lookaheadStrategy: new LazyLookahead() });
  }

  protected rule<Result, Args extends unknown[] = []>(
    name: string,
    body: (...args: Args) => Result,
  ): Rule<Result, Args> {
    const rule = this.RULE(name, (...args: Args) => {
      if (this.RECORDING_PHASE) [this.freeIndex, this.decided, this.recording] = [FIRST_FREE_INDEX, false, shape];
      return body(...args);
    });
    const shape: Shape<Result, Args> = { body, chooses: false, nests: NESTING_RULES[name] };
    return Object.assign(rule, { shape }) as Rule<Result, Args>;
  }

  protected parse<Result, Args extends unknown[]>(rule: Rule<Result, Args>, ...args: Args): Result {
    if (this.RECORDING_PHASE) return this.decided ? ({} as Result) : this.subrule(this.index(), rule, { ARGS: args });
    const { body, chooses, nests } = rule.shape;
    if (nests && this.depths[nests]++ > DEEPEST_NESTING[nests])
      throw new SyntaxProblem(`${nests} are nested deeper than the limit of ${DEEPEST_NESTING[nests]} here`, this.here);
    // Chevrotain takes four stack frames to enter a rule, and only a choice needs it to know which rule that is.
    const result = chooses ? this.subrule(0, rule, { ARGS: args }) : body(...args);
    if (nests) this.depths[nests]--;
    return result;
  }

  protected expect(type: string): IToken {
    if (this.RECORDING_PHASE) {
      if (this.decided) return this.peek();
      this.decided = !this.validate;
    } else if (!this.sees(type)) this.expected(DESCRIPTIONS[type] ?? `'${type}'`);
    return this.consume(this.index(), TOKEN_TYPES.get(type)!);
  }

  /** The text of an optional token. */
  protected accept(type: string): string | undefined {
    if (this.RECORDING_PHASE) return this.recordOptional(() => this.expect(type));
    return this.sees(type) ? this.expect(type).image : undefined;
  }

  /** An optional part that the token `type` introduces. */
  protected after<Result>(type: string, part: (token: IToken) => Result): Result | undefined {
    if (this.RECORDING_PHASE) return this.recordOptional(() => part(this.expect(type)));
    return this.sees(type) ? part(this.expect(type)) : undefined;
  }

  /** A part that is there exactly when `present`. */
  protected when<Result>(present: boolean, part: () => Result): Result | undefined {
    if (this.RECORDING_PHASE) return this.recordOptional(part);
    return present ? part() : undefined;
  }

  /** A part, again and again while `more` holds. */
  protected repeated<Result>(more: () => boolean, part: () => Result): Result[] {
    const results: Result[] = [];
    if (this.RECORDING_PHASE) this.recordOptional(part, true);
    else while (more()) results.push(part());
    return results;
  }

  protected commaSeparated<Result>(part: () => Result): Result[] {
    const results = [];
    do results.push(part());
    while (this.accept(','));
    return results;
  }

  protected enclosed<Result>(open: string, part: () => Result, close: string): Result {
    this.expect(open);
    const result = part();
    this.expect(close);
    return result;
  }

  /** A list in parentheses, which may be empty. */
  protected listed<Result>(part: () => Result): Result[] {
    return this.enclosed('(', () => this.when(!this.sees(')'), () => this.commaSeparated(part)), ')') ?? [];
  }

  /** Ordered choice, at most once in a rule; `what` names it in the message when nothing fits. */
  protected oneOf<Result>(what: string, choices: IOrAlt<Result>[]): Result {
    if (this.RECORDING_PHASE) {
      const { decided } = this;
      this.recording!.chooses = true;
      const result = this.or(
        0,
        choices.map(({ ALT }) => ({ ALT: () => ((this.decided = false), ALT()) })),
      );
      this.decided = decided;
      return result;
    }
    choices.push({ ALT: () => this.expected(what) });
    return this.or(0, choices);
  }

  protected identifier(): Identifier {
    const { image, startOffset } = this.expect('Identifier');
    return { name: image[0] === '\\' ? image.slice(1) : image, at: startOffset };
  }

  /** The optional `: name` after a closing keyword. */
  protected endLabel(name: string | undefined): void {
    const label = this.after(':', () => this.identifier());
    if (label && label.name !== name) {
      const opening = name === undefined ? 'a block that has no name' : `'${name}'`;
      throw new SyntaxProblem(`the end label '${label.name}' does not match ${opening}`, label.at);
    }
  }

  /** The blanks and comments before the next token. */
  protected skippedText(): string {
    const { startOffset, image } = this.LA(0);
    return this.source.text.slice(startOffset + image.length - this.source.base, this.here - this.source.base);
  }

  /** The text from an offset to the end of the last token that was read. */
  protected textFrom(start: number): string {
    if (this.RECORDING_PHASE) return '';
    const { startOffset, image } = this.LA(0);
    return this.source.text.slice(start - this.source.base, startOffset + image.length - this.source.base);
  }

  protected peek(distance = 1): IToken {
    return this.LA(distance);
  }

  protected sees(type: string, distance = 1): boolean {
    return this.LA(distance).tokenType === TOKEN_TYPES.get(type);
  }

  protected get here(): number {
    return this.LA(1).startOffset;
  }

  /** The distance of the first token after the bracketed groups that start at `distance`. */
  protected pastBrackets(distance: number, open = '[', close = ']'): number {
    for (let depth = 0; depth > 0 || this.sees(open, distance); distance++) {
      if (this.LA(distance).tokenType === END) break;
      if (this.sees(open, distance)) depth++;
      else if (this.sees(close, distance)) depth--;
    }
    return distance;
  }

  /** Skips what has no grammar here, through the closing text; `openers` nest. */
  protected skipThrough(closers: readonly string[], openers: readonly string[] = []): void {
    if (this.RECORDING_PHASE) return;
    for (let depth = 1; depth > 0; this.SKIP_TOKEN()) {
      const { image, tokenType } = this.LA(1);
      if (tokenType === END) this.expected(`'${closers[0]}'`);
      if (closers.includes(image)) depth--;
      else if (openers.includes(image) && !['typedef', 'wait', 'disable'].includes(this.LA(0).image)) depth++;
    }
  }

  protected unsupported(what: string, at: number): Unsupported {
    return { kind: 'unsupported', at, what };
  }

  protected expected(what: string, opener = this.LA(-1)): never {
    const [previous, next] = [this.LA(0), this.LA(1)];
    const atEnd = next.tokenType === END;
    const text = next.image.length > 40 ? `${next.image.slice(0, 40)}...` : next.image;
    const found = atEnd ? 'the end of the file' : `${isKeyword(next) ? 'the keyword ' : ''}'${text}'`;
    const afterPrevious = (atEnd || what === "';'") && previous.tokenType !== END;
    const at = afterPrevious ? previous.startOffset + previous.image.length - 1 : next.startOffset;
    throw new SyntaxProblem(`expected ${what}, but found ${found}`, at, [next, previous, opener, this.LA(2)]);
  }

  private recordOptional(part: () => unknown, repeats = false): undefined {
    const { decided } = this;
    if (decided) part();
    else if (repeats) this.many(this.index(), part);
    else this.option(this.index(), part);
    this.decided = decided;
    return undefined;
  }

  private index(): number {
    return this.RECORDING_PHASE ? this.freeIndex++ : 0;
  }
}
