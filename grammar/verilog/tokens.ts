import { createToken, Lexer, type IToken, type TokenType } from 'chevrotain';
import { SyntaxProblem } from '../syntax-problem.js';

/** Words and signs that the grammar treats alike share one token type. */
const GROUPS: Record<string, string> = {
  NetType: 'wire tri tri0 tri1 triand trior trireg uwire wand wor supply0 supply1 interconnect',
  BuiltinType: 'bit logic reg byte shortint int longint integer time real realtime shortreal string void event chandle',
  FormalType: 'untyped',
  Signing: 'signed unsigned',
  Direction: 'input output inout ref',
  Qualifier: 'var const static automatic rand randc local',
  Aggregate: 'struct union',
  Gate: `nand nor xor xnor buf bufif0 bufif1 notif0 notif1 pullup pulldown nmos pmos cmos rnmos rpmos rcmos tran
    tranif0 tranif1 rtran rtranif0 rtranif1`,
  Strength: 'strong0 strong1 pull0 pull1 weak0 weak1 highz0 highz1 small medium large',
  Vectoring: 'vectored scalared',
  Edge: 'posedge negedge edge',
  CaseKeyword: 'case casez casex',
  Uniqueness: 'unique unique0 priority',
  Jump: 'break continue',
  Verb: 'assert assume cover restrict',
  ProcessKeyword: 'always_comb always_ff always_latch initial',
  ParameterKeyword: 'parameter localparam specparam',
  DefinitionKeyword: 'module macromodule program checker package primitive',
  DefinitionEnd: 'endmodule endprogram endchecker endpackage endinterface endprimitive',
  SubroutineKeyword: 'function task',
  SubroutineEnd: 'endfunction endtask',
  TemplateKeyword: 'sequence property',
  TemplateEnd: 'endsequence endproperty',
  Transfer: 'import export',
  TimeUnit: 'timeunit timeprecision',
  TemporalInfix: 'intersect within throughout implies until s_until until_with s_until_with |-> |=> #-# #=#',
  TemporalPrefix: 'nexttime s_nexttime s_always eventually s_eventually',
  TemporalCall: 'strong weak first_match',
  Abort: 'accept_on reject_on sync_accept_on sync_reject_on',
  Enclosure: 'class covergroup specify config',
  Testbench: 'fork wait wait_order force release deassign randcase randsequence expect',
  Object: 'new null this super tagged',
  Declarative: 'nettype extern',
  Reserved: `constraint endclass endconfig endgroup endspecify extends join join_any join_none matches
    protected pure`,
  Sign: '+ - & | ^ ~^ ^~',
  Negation: '! ~ ~& ~|',
  Operator: '/ % ** == != === !== ==? !=? && || < > >= <<< >>> <->',
  Shift: '<< >>',
  Step: '++ --',
  Update: '+= -= *= /= %= &= |= ^= <<= >>= <<<= >>>=',
  Indexed: '+: -:',
  Weight: ':= :/',
};

const SINGLES = `alias always and assign begin bind clocking default defparam disable dist do else end endcase endclocking
  endgenerate enum final for foreach forever generate genvar global if iff inside interface let modport not or packed
  repeat return type typedef virtual while with ( ) [ ] { } '{ ' (* , ; : :: . .* = <= * -> ? # ## @ $`;

/** The words that Verilog-2005 reserves, and that of its assertions. Any other keyword may be a name in a `.v` file. */
export const VERILOG_KEYWORDS = new Set(
  `always and assign begin buf bufif0 bufif1 case casex casez cmos deassign default defparam disable edge else end endcase
  endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force forever fork function
  generate genvar highz0 highz1 if initial inout input integer join large localparam macromodule medium module nand
  negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos real
  realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared signed small specify specparam strong0 strong1
  supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned vectored wait wand
  weak0 weak1 while wire wor xnor xor`.split(/\s+/),
);

/** Those of them that Yosys reserves. */
export const YOSYS_KEYWORDS = new Set(
  `always and assign begin buf bufif0 bufif1 case casex casez default defparam else end endcase endfunction endgenerate
  endmodule endspecify endtask for function generate genvar if initial inout input integer localparam module nand negedge
  nor not notif0 notif1 or output parameter posedge real reg repeat signed specify specparam supply0 supply1 task tran tri triand trior
  wand while wire wor xnor xor`.split(/\s+/),
);

const tokenType = (name: string): TokenType => createToken({ name, pattern: Lexer.NA });

const Identifier = tokenType('Identifier');
const SystemName = tokenType('SystemName');
const StringLiteral = tokenType('String');
const NumberLiteral = tokenType('Number');
const Punctuation = tokenType('Punctuation');

interface Lexeme {
  readonly pattern: RegExp;
  /** Blanks and comments have none. */
  readonly type?: TokenType;
}

/** The first that matches counts. */
const LEXEMES: readonly Lexeme[] = [
  { pattern: /[ \t\n\r\f\v\u00a0\u001a]+|\/\/[^\n]*|\/\*[^]*?\*\//y },
  { pattern: /[A-Za-z_][\w$]*|\\[!-~]+/y, type: Identifier },
  { pattern: /\$[\w$]+/y, type: SystemName },
  { pattern: /"(?:[^"\\\n]|\\[^])*"/y, type: StringLiteral },
  {
    pattern:
      /(?:\d[\d_]*[ \t]*)?'[sS]?(?:[bBoO]\s*[\dxXzZ?_]+|[dD]\s*(?:[\d_]+|[xXzZ?]_*)|[hH]\s*[\da-fA-FxXzZ?_]+)|'[01xXzZ]|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d[\d_]*|(?:[munpf]?s|step)\b)?/y,
    type: NumberLiteral,
  },
  {
    pattern:
      /\(\*(?!\s*\))|'\{|\.\*|\|[-=]>|#[-=]#|##|<->|->|[=!]=[=?]?|(?:<<<?|>>>?|[<>])=?|\+\+|--|\*\*|&&|\|\||[+-]:|::|:=|:\/(?![/*])|~[&|^]|\^~|[-+*/%&|^]=?|[()[\]{},;:.=?#@$'!~]/y,
    type: Punctuation,
  },
];

/** Token types by the name of a group, and by the text of a keyword or sign that has a type to itself. */
export const TOKEN_TYPES = new Map<string, TokenType>(
  [Identifier, SystemName, StringLiteral, NumberLiteral].map((type) => [type.name, type]),
);
const BY_TEXT = new Map<string, TokenType>();

for (const [name, texts] of [...Object.entries(GROUPS), ...SINGLES.split(/\s+/).map((text) => [text, text])]) {
  const type = tokenType(`'${name}'`);
  TOKEN_TYPES.set(name, type);
  for (const text of texts.split(/\s+/)) BY_TEXT.set(text, type);
}

/**
 * The tokens of preprocessed text, whose offsets start at `base`. Keywords in `plainNames` are read as names.
 * Chevrotain's lexer is not used: building its tables takes longer than reading most designs.
 */
export function tokenize(text: string, base: number, plainNames: ReadonlySet<string>): IToken[] {
  const tokens: IToken[] = [];
  for (let offset = 0; offset < text.length;) {
    const lexeme = lexemeAt(text, offset);
    if (!lexeme) throw new SyntaxProblem(describeStray(text, offset), base + offset);
    const end = lexeme.pattern.lastIndex;
    if (lexeme.type) {
      const image = text.slice(offset, end);
      const type = (plainNames.has(image) ? undefined : BY_TEXT.get(image)) ?? lexeme.type;
      tokens.push({ image, startOffset: base + offset, tokenTypeIdx: type.tokenTypeIdx!, tokenType: type });
    }
    offset = end;
  }
  return tokens;
}

function lexemeAt(text: string, offset: number): Lexeme | undefined {
  for (let index = 0; index < LEXEMES.length; index++) {
    const { pattern } = LEXEMES[index];
    pattern.lastIndex = offset;
    if (pattern.test(text)) return LEXEMES[index];
  }
  return undefined;
}

export const isKeyword = (token: IToken): boolean => token.tokenType !== Identifier && /^[a-z]/.test(token.image);

function describeStray(text: string, offset: number): string {
  const code = text.codePointAt(offset)!;
  if (text[offset] === '"') return 'this string is not closed on its line';
  if (code > 32 && code < 127) return `unexpected character '${text[offset]}'`;
  return `unexpected character U+${code.toString(16).toUpperCase().padStart(4, '0')}; only comments and strings may hold it`;
}
