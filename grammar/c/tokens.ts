import { createToken, Lexer, type IToken, type TokenType } from 'chevrotain';
import { SyntaxProblem } from '../syntax-problem.js';

export type Dialect = 'c' | 'specc';

/** A preprocessing token. */
export interface Token {
  readonly kind: 'name' | 'number' | 'character' | 'string' | 'sign' | 'stray';
  readonly text: string;
  readonly at: number;
  readonly startsLine: boolean;
  /** White space comes before it. */
  readonly spaced: boolean;
  /** The alignment that `#pragma pack` allows here. */
  readonly packing?: number;
}

const LEXEMES = {
  blank: /[ \t\r\f\v\u00a0\u001a]+|\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/,
  newline: /\n/,
  character: /[LuU]?'(?:[^'\\\n]|\\.)*'/,
  string: /(?:u8|[LuU])?"(?:[^"\\\n]|\\.)*"/,
  name: /[A-Za-z_$][\w$]*/,
  number: /\.?\d(?:[eEpP][+-]|[\w.])*/,
  sign: /\.\.\.|==?>|<<=?|>>=?|->|\+\+|--|&&|\|\||##|%:%:|<[:%]|[:%]>|%:|[-+*/%&|^<>=!]=?|[()[\]{},;:.?#~@]/,
  stray: /[^]/,
};
const DIGRAPHS = new Map(Object.entries({ '<:': '[', ':>': ']', '<%': '{', '%>': '}', '%:': '#', '%:%:': '##' }));

const lexer = new Lexer(
  Object.entries(LEXEMES).map(([name, pattern]) => createToken({ name, pattern, line_breaks: false })),
  { positionTracking: 'onlyOffset', skipValidations: true, safeMode: true },
);

/** The tokens of a file whose offsets start at `base`. A stray character is a token, since `#if 0` may hide it. */
export function scan(source: string, base: number): Token[] {
  const splices: { offset: number; removed: number }[] = [];
  const joined = source.replace(/\\[ \t]*\n/g, (splice, offset: number) => {
    const before = splices.at(-1)?.removed ?? 0;
    splices.push({ offset: offset - before, removed: before + splice.length });
    return '';
  });
  const tokens: Token[] = [];
  let [startsLine, spaced, passed] = [true, false, 0];
  for (const { tokenType, image, startOffset } of lexer.tokenize(joined).tokens) {
    while (passed < splices.length && splices[passed].offset <= startOffset) passed++;
    const at = base + startOffset + (passed > 0 ? splices[passed - 1].removed : 0);
    const kind = tokenType.name as keyof typeof LEXEMES;
    if (kind === 'blank' || kind === 'newline') {
      if (image.startsWith('/*') && (image.length < 4 || !image.endsWith('*/')))
        throw new SyntaxProblem('this comment is not closed', at);
      startsLine ||= kind === 'newline';
      spaced = true;
    } else {
      tokens.push({ kind, text: DIGRAPHS.get(image) ?? image, at, startsLine, spaced });
      startsLine = spaced = false;
    }
  }
  return tokens;
}

/** Words and signs that the grammar treats alike share one token type. */
const GROUPS: Record<string, string> = {
  Specifier: `typedef extern static auto register inline _Noreturn _Thread_local void char short int long signed unsigned
    _Bool __CPROVER_bool __int128 float double _Complex`,
  Qualifier: 'const volatile restrict',
  Aggregate: 'struct union',
  Jump: 'break continue',
  Prefix: '+ - & ! ~',
  Step: '++ --',
  Operator: '/ % << >> < > <= >= == != ^ | && || ==> @',
  Update: '+= -= *= /= %= &= |= ^= <<= >>=',
};
const SINGLES = `enum case default do else for goto if return switch while sizeof _Alignof _Alignas typeof __attribute__
  _Static_assert __CPROVER_bitvector ( ) [ ] { } , ; : . -> ? = * ...`;

const SPECC_GROUPS: Record<string, string> = {
  Specifier: 'bool event',
  Class: 'behavior channel interface',
  Direction: 'in out inout',
  Truth: 'true false',
  Signalling: 'wait notify',
};
const SPECC_SINGLES = 'bit implements par fsm this';

const SPELLINGS = new Map([
  ...['const', 'volatile', 'restrict', 'inline', 'signed', 'typeof'].flatMap((word): [string, string][] => [
    [`__${word}`, word],
    [`__${word}__`, word],
  ]),
  ...Object.entries({ __alignof__: '_Alignof', __attribute: '__attribute__', '=>': '==>' }),
]);

const UNSUPPORTED = {
  c: new Set('asm __asm __asm__ _Generic _Atomic'.split(' ')),
  specc: new Set(
    'waitfor notifyone pipe piped try trap interrupt timing fsmd signal buffered import note rising falling'.split(' '),
  ),
};

/** Token types by the name of a group or of a kind, and by the text of a keyword or sign that has a type to itself. */
export const TOKEN_TYPES = new Map<string, TokenType>();

function typeNamed(name: string): TokenType {
  if (!TOKEN_TYPES.has(name)) TOKEN_TYPES.set(name, createToken({ name: `'${name}'`, pattern: Lexer.NA }));
  return TOKEN_TYPES.get(name)!;
}

function typesByText(groups: Record<string, string>, singles: string): [string, TokenType][] {
  return [...Object.entries(groups), ...singles.split(/\s+/).map((text) => [text, text])].flatMap(([name, texts]) =>
    texts.split(/\s+/).map((text): [string, TokenType] => [text, typeNamed(name)]),
  );
}

const C_TYPES = typesByText(GROUPS, SINGLES);
const BY_TEXT = { c: new Map(C_TYPES), specc: new Map([...C_TYPES, ...typesByText(SPECC_GROUPS, SPECC_SINGLES)]) };
for (const kind of ['name', 'number', 'character', 'string']) typeNamed(kind);
/** No rule takes it. */
const REFUSED = typeNamed('refused');

/** Preprocessed tokens as the parser takes them. The payload of each is its `Token`. */
export function classify(tokens: readonly Token[], dialect: Dialect): IToken[] {
  return tokens.map((token) => {
    const image = SPELLINGS.get(token.text) ?? token.text;
    const isUnsupported = UNSUPPORTED.c.has(image) || UNSUPPORTED[dialect].has(image);
    const tokenType = isUnsupported ? REFUSED : (BY_TEXT[dialect].get(image) ?? TOKEN_TYPES.get(token.kind) ?? REFUSED);
    return { image, startOffset: token.at, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx!, payload: token };
  });
}

/** What is wrong with a token that no rule takes. */
export function refusalOf({ image: text, tokenType }: IToken): string | undefined {
  if (tokenType !== REFUSED) return undefined;
  if (/^\w/.test(text)) return `'${text}' is not supported`;
  const code = text.charCodeAt(0);
  if (text === '"' || text === "'") return 'this quote is not closed on its line';
  if (code > 32 && code < 127) return `unexpected '${text}'`;
  return `unexpected character U+${code.toString(16).toUpperCase().padStart(4, '0')}; only comments and strings may hold it`;
}
