import type { IToken } from 'chevrotain';
import { SyntaxProblem } from '../syntax-problem.js';
import type { Rule } from './base-rules.js';
import { DefinitionRules } from './definition-rules.js';
import type { Expression, Item } from './syntax.js';
import { isKeyword, tokenize, VERILOG_KEYWORDS, YOSYS_KEYWORDS } from './tokens.js';

export class VerilogParser extends DefinitionRules {
  readonly sourceText: Rule<Item[]> = this.rule('sourceText', () => this.atEnd(this.itemsUpTo(), 'a module'));
  readonly propertyText: Rule<Expression> = this.rule('propertyText', () => {
    const property = this.parse(this.property);
    this.accept(';');
    return this.atEnd(property, 'an operator');
  });

  /** `validate` checks the grammar itself, which only the tests need. */
  constructor(validate = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  run<Result>(rule: Rule<Result>, tokens: IToken[], text: string, base: number, verilog: boolean): Result {
    this.source = { text, base };
    this.input = tokens;
    this.problems = [];
    this.isInFunction = false;
    this.depths = { expressions: 0, blocks: 0 };
    this.allowsTestbenches = !verilog;
    this.hasPredicates = !verilog || tokens.some((token) => token.image === 'matches' && isKeyword(token));
    try {
      const result = rule.call(this);
      if (this.problems.length === 0) return result;
    } catch (error) {
      const at = Number.isNaN(this.here) ? (tokens.at(-1)?.startOffset ?? base) : this.here;
      if (error instanceof RangeError) this.problems.push(new SyntaxProblem('the code is nested too deeply here', at));
      else if (!(error instanceof SyntaxProblem)) throw error;
      else this.problems.push(Number.isNaN(error.at) ? new SyntaxProblem(error.message, at) : error);
    } finally {
      this.input = [];
    }
    const [first, ...later] = this.problems;
    first.later = later;
    throw first;
  }

  private atEnd<Result>(result: Result, otherwise: string): Result {
    this.ACTION(() => this.peek().image === '' || this.expected(otherwise));
    return result;
  }
}

let parser: VerilogParser | undefined;

/**
 * In Verilog, as opposed to SystemVerilog, a newer keyword is read as a name if the text does not parse otherwise.
 * A name is declared somewhere, and a keyword cannot be, so no use of it as a name goes unnoticed.
 */
function parseWith<Result>(
  rule: (parser: VerilogParser) => Rule<Result>,
  text: string,
  base: number,
  verilog: boolean,
  reserved = VERILOG_KEYWORDS,
): Result {
  parser ??= new VerilogParser();
  const plainNames = new Set<string>();
  let furthest: SyntaxProblem | undefined;
  let suspects: string[] = [];
  for (let trial: string | undefined; ;) {
    try {
      return parser.run(rule(parser), tokenize(text, base, new Set([...plainNames, trial ?? ''])), text, base, verilog);
    } catch (error) {
      if (!(error instanceof SyntaxProblem) || !verilog) throw error;
      if (!furthest || error.at > furthest.at) {
        if (trial) plainNames.add(trial);
        furthest = error;
        suspects = error.near
          .filter((token) => isKeyword(token) && !reserved.has(token.image))
          .map((token) => token.image);
      }
      trial = suspects.shift();
      if (!trial) throw furthest;
    }
  }
}

/** The items of one preprocessed file, whose offsets start at `base`. Throws a `SyntaxProblem`. */
export function parseSource(text: string, base: number, verilog: boolean, asYosys = false): Item[] {
  return parseWith((rules) => rules.sourceText, text, base, verilog || asYosys, asYosys ? YOSYS_KEYWORDS : undefined);
}

/** An expression, sequence or property on its own. */
export function parseProperty(text: string, base: number): Expression {
  return parseWith((rules) => rules.propertyText, text, base, true);
}
