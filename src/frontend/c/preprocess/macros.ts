// Macro replacement, by C99 6.10.3.
import { scan, type Token } from '../../../../grammar/c/tokens.js';
import { counted } from '../../../source/wording.js';
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';

interface Macro {
  readonly parameters?: readonly string[];
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
  /** Its replacement is being read, so its name is not replaced. */
  isActive?: boolean;
}

/** A name that was met inside its own macro is never replaced. */
type Painted = Token & { readonly isPainted?: boolean };

export interface MacroHost {
  /** The text of `__LINE__` and the like; undefined for any other name. */
  dynamic(name: Token): string | undefined;
  /** The place of the tokens that a macro's body brings in. */
  expansionAt(name: Token): number;
  charge(tokens: number, at: number): void;
}

export const spell = (tokens: readonly Token[]): string =>
  tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');

export class Macros {
  private readonly macros = new Map<string, Macro>();
  private depth = 0;

  constructor(private readonly host: MacroHost) {}

  has(name: string): boolean {
    return this.macros.has(name);
  }

  remove(name: string): void {
    this.macros.delete(name);
  }

  /** `line` is what follows the name in a `#define`. */
  define(name: Token, line: readonly Token[]): void {
    let [position, isVariadic] = [0, false];
    const parameters: string[] | undefined = line[0]?.text === '(' && !line[0].spaced ? [] : undefined;
    const take = (text: string): boolean => line[position]?.text === text && ++position > 0;
    if (parameters && take('(') && !take(')')) {
      do {
        const given = line[position]?.kind === 'name' ? line[position++].text : undefined;
        isVariadic = take('...');
        if (given === undefined && !isVariadic) fail((line[position] ?? name).at, "expected a parameter's name");
        parameters.push(given ?? '__VA_ARGS__');
      } while (!isVariadic && take(','));
      if (!take(')')) fail((line[position] ?? name).at, "expected ')' after the macro's parameters");
    }
    const body = line.slice(position);
    for (const end of [body[0], body.at(-1)]) if (end?.text === '##') fail(end.at, "'##' needs a token on each side");
    body.forEach(({ text, at }, index) => {
      if (parameters && text === '#' && !parameters.includes(body[index + 1]?.text))
        fail(at, "'#' must be followed by a parameter");
    });
    this.macros.set(name.text, { parameters, isVariadic, body });
  }

  expandAll(tokens: readonly Token[], inCondition = false): Token[] {
    const result: Token[] = [];
    let position = 0;
    this.expand(
      () => tokens[position++],
      (token) => result.push(token),
      inCondition,
    );
    return result;
  }

  /** Replaces the macros in all that `source` gives. In a condition, `defined` is an operator. */
  expand(source: () => Token | undefined, emit: (token: Token) => void, inCondition = false): void {
    // A macro on this stack marks the end of its replacement.
    const pending: (Painted | Macro)[] = [];
    const next = (): Painted | undefined => {
      let top = pending.pop();
      for (; top && 'body' in top; top = pending.pop()) top.isActive = false;
      const token = top ?? source();
      return token?.kind === 'name' && this.macros.get(token.text)?.isActive ? { ...token, isPainted: true } : token;
    };
    for (let token; (token = next());) {
      const macro = token.kind === 'name' && !token.isPainted ? this.macros.get(token.text) : undefined;
      if (inCondition && token.text === 'defined') emit(this.defined(token, next));
      else if (!macro) {
        const text = token.kind === 'name' ? this.host.dynamic(token) : undefined;
        emit(text === undefined ? token : { ...token, kind: text[0] === '"' ? 'string' : 'number', text });
      } else {
        const opener = macro.parameters && next();
        if (macro.parameters && opener?.text !== '(') {
          if (opener) pending.push(opener);
          emit(token);
          continue;
        }
        const replacement = this.substitute(token, macro, opener ? collect(token, macro, next) : [], inCondition);
        this.host.charge(replacement.length + 1, token.at);
        macro.isActive = true;
        pending.push(macro);
        for (let index = replacement.length - 1; index >= 0; index--) pending.push(replacement[index]);
      }
    }
  }

  private defined(operator: Token, next: () => Token | undefined): Token {
    const first = next();
    const name = first?.text === '(' ? next() : first;
    if (name?.kind !== 'name' || (name !== first && next()?.text !== ')'))
      fail(operator.at, "'defined' takes the name of a macro");
    const isDefined = this.has(name.text) || this.host.dynamic(name) !== undefined;
    return { ...operator, kind: 'number', text: isDefined ? '1' : '0' };
  }

  private substitute(name: Token, macro: Macro, operands: readonly Token[][], inCondition: boolean): Token[] {
    const { body, parameters = [] } = macro;
    const at = this.host.expansionAt(name);
    const expanded: Token[][] = [];
    const result: Token[] = [];
    let isLeftEmpty = false;
    for (let index = 0; index < body.length; index++) {
      const pastes = body[index].text === '##';
      if (pastes) index++;
      const { spaced } = index === 0 ? name : body[index];
      const quotes = macro.parameters !== undefined && body[index].text === '#';
      const number = parameters.indexOf(body[quotes ? ++index : index].text);
      let piece: readonly Token[] = [{ ...body[index], at }];
      if (quotes) piece = [{ ...piece[0], kind: 'string', text: quoted(operands[number]) }];
      else if (number >= 0 && (pastes || body[index + 1]?.text === '##')) piece = operands[number];
      else if (number >= 0) piece = expanded[number] ??= this.expandOperand(name, operands[number], inCondition);
      this.host.charge(piece.length, name.at);
      const left: Token | undefined = pastes && !isLeftEmpty ? result.at(-1) : undefined;
      // As in GCC, `, ## __VA_ARGS__` drops the comma where there are no further arguments.
      const guardsComma = left?.text === ',' && macro.isVariadic && number === parameters.length - 1;
      if (guardsComma && piece.length === 0) result.pop();
      piece.forEach((token, position) => {
        if (position > 0) result.push(token);
        else result.push(left && !guardsComma ? pasted(result.pop()!, token) : { ...token, spaced });
      });
      isLeftEmpty = piece.length === 0 && !left;
    }
    return result;
  }

  private expandOperand(name: Token, operand: readonly Token[], inCondition: boolean): Token[] {
    if (++this.depth > LIMITS.macroDepth) fail(name.at, `macros are nested more than ${LIMITS.macroDepth} deep here`);
    this.host.charge(operand.length, name.at);
    const result = this.expandAll(operand, inCondition);
    this.depth--;
    return result;
  }
}

/** The arguments of a call, whose opening bracket has been read. */
function collect(name: Token, { parameters = [], isVariadic }: Macro, next: () => Token | undefined): Token[][] {
  const operands: Token[][] = [[]];
  for (let depth = 0, token; (token = next())?.text !== ')' || depth > 0;) {
    if (!token) fail(name.at, `this call of the macro '${name.text}' is not closed`);
    depth += token.text === '(' ? 1 : token.text === ')' ? -1 : 0;
    if (token.text === ',' && depth === 0 && !(isVariadic && operands.length === parameters.length)) operands.push([]);
    else operands.at(-1)!.push(token);
  }
  if (isVariadic && operands.length === parameters.length - 1) operands.push([]);
  if (parameters.length === 0 && operands.length === 1 && operands[0].length === 0) return [];
  if (operands.length !== parameters.length)
    fail(name.at, `the macro '${name.text}' takes ${counted(parameters.length, 'argument')}, not ${operands.length}`);
  return operands;
}

function quoted(tokens: readonly Token[]): string {
  const isQuoted = ({ kind }: Token): boolean => kind === 'string' || kind === 'character';
  return `"${spell(tokens.map((token) => (isQuoted(token) ? { ...token, text: token.text.replace(/["\\]/g, '\\$&') } : token)))}"`;
}

const LONGEST_PASTE = 1 << 16;

function pasted(left: Token, right: Token): Token {
  const text = left.text + right.text;
  const [token, second] = text === '/*' || text.length > LONGEST_PASTE ? [] : scan(text, 0);
  if (!token || second)
    fail(left.at, `pasting '${left.text.slice(0, 40)}' and '${right.text.slice(0, 40)}' gives no token`);
  return { ...token, at: left.at, startsLine: false, spaced: left.spaced };
}
