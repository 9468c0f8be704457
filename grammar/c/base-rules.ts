import { EmbeddedActionsParser, EOF, type IToken, type ParserMethod, type TokenType } from 'chevrotain';
import { SyntaxProblem } from '../syntax-problem.js';
import type { Identifier } from './syntax.js';
import { refusalOf, TOKEN_TYPES } from './tokens.js';

export type Rule<Result, Args extends unknown[] = []> = ParserMethod<Args, Result>;

/** Of brackets, statements and prefix operators, taken together. Node's default stack holds little more. */
const DEEPEST_NESTING = 192;

const TYPE_OPENERS = 'Specifier Qualifier Aggregate enum typeof bit __CPROVER_bitvector __attribute__ _Alignas';
const OPENS_TYPE = new Set(TYPE_OPENERS.split(' ').map((name) => TOKEN_TYPES.get(name)));

function expected(what: string, next: IToken, previous: IToken): never {
  const refusal = refusalOf(next);
  if (refusal) throw new SyntaxProblem(refusal, next.startOffset);
  const atEnd = next.tokenType === EOF;
  const found = atEnd
    ? 'the end of the file'
    : `'${next.image.length > 40 ? `${next.image.slice(0, 40)}...` : next.image}'`;
  const afterPrevious = (atEnd || what === "';'") && previous.tokenType !== EOF;
  throw new SyntaxProblem(`expected ${what}, but found ${found}`, (afterPrevious ? previous : next).startOffset);
}

const describe = ({ name }: TokenType): string => (/^'(name|string)'$/.test(name) ? `a ${name.slice(1, -1)}` : name);

/** Shorthands for the rules. A token type is named by its text, or by its group in tokens.ts. */
export abstract class BaseRules extends EmbeddedActionsParser {
  /** What each name in scope is, innermost scope last. C cannot be parsed without knowing which names are types. */
  protected scopes: Map<string, 'type' | 'class' | 'other'>[] = [];
  protected nesting = 0;

  constructor() {
    super([...TOKEN_TYPES.values()], {
      skipValidations: true,
      maxLookahead: 1,
      errorMessageProvider: {
        buildMismatchTokenMessage: ({ expected: type, actual, previous }) => expected(describe(type), actual, previous),
        // Chevrotain asks for this one even while another problem is being thrown.
        buildNotAllInputParsedMessage: () => '',
        buildNoViableAltMessage: ({ customUserDescription: what, actual, previous }) =>
          expected(what!, actual[0], previous),
        buildEarlyExitMessage: ({ customUserDescription: what, actual, previous }) =>
          expected(what!, actual[0], previous),
      },
    });
  }

  protected rule<Result, Args extends unknown[] = []>(
    name: string,
    body: (...args: Args) => Result,
  ): Rule<Result, Args> {
    return this.RULE(name, body) as Rule<Result, Args>;
  }

  protected parse<Result>(rule: Rule<Result>): Result {
    return this.SUBRULE(rule);
  }

  /** A rule through which the grammar recurses. */
  protected nested<Result>(rule: Rule<Result>): Result {
    return this.deeper(() => this.SUBRULE(rule));
  }

  protected deeper<Result>(part: () => Result): Result {
    if (++this.nesting > DEEPEST_NESTING)
      throw new SyntaxProblem(`the code is nested more than ${DEEPEST_NESTING} deep here`, this.here);
    const result = part();
    this.nesting--;
    return result;
  }

  protected expect(type: string): IToken {
    return this.CONSUME(TOKEN_TYPES.get(type)!);
  }

  /** Takes a token if it is there. It must not open a rule or an alternative, since lookahead does not see it. */
  protected accept(type: string): boolean {
    return this.sees(type) && (this.SKIP_TOKEN(), true);
  }

  protected enclosed<Result>(open: string, rule: Rule<Result>, close: string): Result {
    this.expect(open);
    const result = this.nested(rule);
    this.expect(close);
    return result;
  }

  protected commaSeparated<Result>(part: () => Result): Result[] {
    const results = [];
    do results.push(part());
    while (this.accept(','));
    return results;
  }

  /** The parts between braces. */
  protected braced<Result>(part: () => Result | undefined): Result[] {
    const results: Result[] = [];
    this.expect('{');
    while (!this.RECORDING_PHASE && !this.sees('}') && this.LA(1).tokenType !== EOF) {
      const result = part();
      if (result) results.push(result);
    }
    this.expect('}');
    return results;
  }

  protected identifier(): Identifier {
    const { image, startOffset } = this.expect('name');
    return { name: image, at: startOffset };
  }

  protected sees(type: string, distance = 1): boolean {
    return this.LA(distance).tokenType === TOKEN_TYPES.get(type);
  }

  protected get here(): number {
    return this.LA(1).startOffset;
  }

  protected expected(what: string): never {
    return expected(what, this.LA(1), this.LA(0));
  }

  protected meaningAt(distance: number): 'type' | 'class' | 'other' | undefined {
    const { image } = this.LA(distance);
    return this.sees('name', distance) ? this.scopes.findLast((scope) => scope.has(image))?.get(image) : undefined;
  }

  protected opensType(distance: number): boolean {
    return OPENS_TYPE.has(this.LA(distance).tokenType) || (this.meaningAt(distance) ?? 'other') !== 'other';
  }

  protected scoped<Result>(part: () => Result): Result {
    this.scopes.push(new Map());
    const result = part();
    this.scopes.pop();
    return result;
  }

  protected declare(name: string | undefined, meaning: 'type' | 'class' | 'other'): void {
    if (name !== undefined) this.scopes.at(-1)?.set(name, meaning);
  }
}
