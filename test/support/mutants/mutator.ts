import type { Random } from '../random.js';

const NUMBERS =
  '0 1 2 3 7 33 64 65 -1 1.5 1e9 2147483647 2147483648 4294967296 9007199254740993 99999999999999999999999';
const STRAYS = [
  '\0',
  '\n',
  '\r',
  '\f',
  '\x1b',
  '\xff',
  '\xc3\xa9',
  '\xe2\x80\xa8',
  '\\',
  '"',
  "'",
  '/*',
  '//',
  '#',
  ';',
];
const INHERITED_NAMES = ['__proto__', 'constructor', 'toString'];
const KEYWORD =
  /^(end\w*|module|begin|if|else|case|for|always\w*|assign|assert|property|posedge|(in|out)put|wire|reg|logic|int|void|return)$/;
const CLASSES = {
  keyword: KEYWORD,
  name: /^[A-Za-z_]/,
  number: /^\d/,
  blank: /^\s/,
  operator: /^[-+*/%<>!&|^~]|^==/,
  sign: /^/,
};

const tokensOf = (text: string) => text.match(/\w+|\s+|[-+*/%<>=!&|^~#]{1,3}|[^]/g) ?? [];
const classOf = (token: string) => Object.keys(CLASSES).find((name) => CLASSES[name].test(token));

/**
 * Damages a file of any format, given as one character a byte. Most changes are mild, since a file that still parses
 * reaches the later stages. `donor` is another file of the format.
 */
export function mutated(text: string, donor: string, words: readonly string[], random: Random) {
  const [tokens, foreign] = [tokensOf(text), tokensOf(donor)];
  const replace = (kind: string, start: number, choices: readonly string[]) => {
    tokens[nextOfClass(tokens, start, kind)] = choices[nextOfClass(choices, random.below(choices.length), kind)] ?? '';
  };
  const harsh = [
    (at) => (tokens.length = at),
    (at) => tokens.splice(at, random.between(1, 6)),
    (at) => tokens.splice(at, 0, ...tokens.slice(at, at + random.between(1, 20))),
    (at) => tokens.splice(at, random.below(2), ` ${random.pick(words)} `),
    (at) => tokens.splice(at, random.below(2), random.pick(STRAYS)),
    (at) => tokens.splice(at, 1, String.fromCharCode(random.below(256))),
    (at) => replace('name', at, random.pick([INHERITED_NAMES, words, foreign])),
    (at) => replace(random.pick(['keyword', 'sign']), at, random.pick([words, tokens])),
  ];
  const mild = [
    (at) => tokens.splice(endOfClause(tokens, at), 0, ...clauseOf(random.pick([tokens, foreign]), random)),
    (at) => tokens.splice((at = endOfClause(tokens, at)), endOfClause(tokens, at) - at),
    (at) => replace('number', at, NUMBERS.split(' ')),
    (at) => replace('number', at, tokens),
    (at) => replace('name', at, tokens),
    (at) => replace('operator', at, random.pick([words, foreign])),
    (at) =>
      (tokens[nextOfClass(tokens, at, 'number')] = random.pick([tokens[nextOfClass(tokens, at, 'name')] ?? '', '-1'])),
    (at) => tokens.splice(nextOfClass(tokens, at, random.pick(['name', 'number'])), 1, ...groupOf(tokens, random)),
  ];
  for (let count = random.pick([1, 1, 1, 2, 2, 3]); count > 0; count--)
    random.pick(random.chance(0.3) ? harsh : mild)(random.below(tokens.length));
  return tokens.join('');
}

function nextOfClass(tokens: readonly string[], start: number, wanted: string) {
  for (let step = 0; step < tokens.length; step++)
    if (classOf(tokens[(start + step) % tokens.length]) === wanted) return (start + step) % tokens.length;
  return start;
}

/** A name and the bracketed groups after it, as in a call or a selection. */
function groupOf(tokens: readonly string[], random: Random) {
  const start = nextOfClass(tokens, random.below(tokens.length), 'name');
  let end = start + 1;
  for (let depth = 0; end < tokens.length && (depth > 0 || /^[([]$/.test(tokens[end])); end++)
    depth += Number(/^[([]$/.test(tokens[end])) - Number(/^[)\]]$/.test(tokens[end]));
  return tokens.slice(start, end);
}

/** A clause is a line or a statement. */
function endOfClause(tokens: readonly string[], start: number) {
  const end = tokens.findIndex((token, index) => index >= start && /[;\n]/.test(token));
  return end < 0 ? tokens.length : end + 1;
}

function clauseOf(tokens: readonly string[], random: Random) {
  const start = endOfClause(tokens, random.below(tokens.length));
  return tokens.slice(start, endOfClause(tokens, start));
}
