// Reads the SMV that `export` writes, by the meanings and type rules of the nuXmv manual, into a transition system.
import type { Term } from '../../src/ir/terms/term.js';
import { Terms } from '../../src/ir/terms/terms.js';

interface Typed {
  term: Term;
  type: 'boolean' | 'unsigned' | 'signed' | 'array';
}

const LEVELS = [['|', 'xor'], ['&'], ['=', '<'], ['<<', '>>'], ['+', '-'], ['*', '/', 'mod'], ['::']];

export function readSmv(text: string) {
  const terms = new Terms();
  const tokens = text.replace(/--.*/g, '').match(/\w+|:=|::|<<|>>|\S/g)!;
  const named = new Map<string, Typed>([
    ['TRUE', { term: terms.true, type: 'boolean' }],
    ['FALSE', { term: terms.false, type: 'boolean' }],
  ]);
  const accept = (token: string) => tokens[0] === token && tokens.shift();
  const skip = (...expected: string[]) => expected.forEach((token) => accept(token) || fail(`expected ${token}`));
  const fail = (message: string) => {
    throw new Error(`${message} before ${tokens.slice(0, 8).join(' ')}`);
  };
  const as = (type: string, value: Typed) => (value.type === type ? value.term : fail(`${value.type} for ${type}`));
  const size = () => (skip('word', '['), Number(tokens.splice(0, 2)[0]));
  const sort = (): [Typed['type'], number, number] => {
    if (accept('boolean')) return ['boolean', 1, 0];
    const indexWidth = accept('array') ? size() : 0;
    skip(...(indexWidth ? ['of'] : []), 'unsigned');
    return [indexWidth ? 'array' : 'unsigned', size(), indexWidth];
  };
  const nextOf = new Map<Term, Term>();
  const calls = {
    word1: (a) => ({ term: as('boolean', a), type: 'unsigned' }),
    bool: (a) => ({ term: terms.reduceOr(as('unsigned', a)), type: 'boolean' }),
    signed: (a) => ({ term: as('unsigned', a), type: 'signed' }),
    unsigned: (a) => ({ term: as('signed', a), type: 'unsigned' }),
    '(': (a) => a,
    resize: (a, size) => ({ term: terms.resize(as('unsigned', a), Number(size.term.value)), type: 'unsigned' }),
    typeof: (a) => a,
    CONSTARRAY: (a, v) => ({ term: terms.fill(a.term.indexWidth, as('unsigned', v)), type: 'array' }),
    READ: (a, i) => ({ term: terms.read(a.term, as('unsigned', i)), type: 'unsigned' }),
    WRITE: (a, i, v) => ({ term: terms.write(a.term, as('unsigned', i), as('unsigned', v)), type: 'array' }),
    next: ({ term, type }) => ({
      term: nextOf.get(term) ?? nextOf.set(term, terms.variableLike(term, 'next')).get(term),
      type,
    }),
  };
  const primary = (): Typed => {
    const token = tokens.shift()!;
    const [, width, digits] = /^0ub(\d+)_([01]+)$/.exec(token) ?? [];
    if (width) return { term: terms.constant(Number(width), BigInt(`0b${digits}`)), type: 'unsigned' };
    if (/^\d+$/.test(token)) return { term: terms.constant(32, Number(token)), type: 'unsigned' };
    if (token === '!') return ((operand) => ({ ...operand, term: terms.not(operand.term) }))(primary());
    if (token === '(' || accept('(')) {
      const operands = [expression()];
      while (accept(',')) operands.push(expression());
      skip(')');
      return calls[token](...operands);
    }
    return named.get(token) ?? fail(`unknown ${token}`);
  };
  const selected = (): Typed => {
    const value = primary();
    if (!accept('[')) return value;
    const [high, , low] = tokens.splice(0, 4).map(Number);
    return { term: terms.extract(as('unsigned', value), high, low), type: 'unsigned' };
  };
  const undefinedUses: Term[] = [];
  const apply = (operator: string, left: Typed, right: Typed): Typed => {
    const [a, b] = [left.term, as(/<<|>>/.test(operator) ? 'unsigned' : left.type, right)];
    if (operator === '=') return { term: terms.eq(a, b), type: 'boolean' };
    if (left.type === 'boolean' && !['&', '|', 'xor'].includes(operator)) fail(`${operator} on booleans`);
    if (operator === '<') return { term: left.type === 'signed' ? terms.slt(a, b) : terms.ult(a, b), type: 'boolean' };
    if (operator === '::') return { term: terms.concat([a, b]), type: 'unsigned' };
    const name = {
      '&': 'and',
      '|': 'or',
      xor: 'xor',
      '+': 'add',
      '-': 'sub',
      '*': 'mul',
      '/': 'udiv',
      mod: 'urem',
      '<<': 'shl',
      '>>': left.type === 'signed' ? 'ashr' : 'lshr',
    }[operator]!;
    // What SMV leaves undefined is an error even in a branch that is not taken.
    const isDefined = /udiv|urem/.test(name)
      ? terms.reduceOr(b)
      : /sh/.test(name)
        ? terms.ule(terms.resize(b, 32), terms.constant(32, a.width))
        : terms.true;
    undefinedUses.push(terms.not(isDefined));
    return { term: terms[name](a, b), type: left.type };
  };
  const binary = (level: number): Typed => {
    if (level === LEVELS.length) return selected();
    let left = binary(level + 1);
    while (LEVELS[level].includes(tokens[0])) left = apply(tokens.shift()!, left, binary(level + 1));
    return left;
  };
  const expression = (): Typed => {
    const condition = binary(0);
    if (!accept('?')) return condition;
    const [then, otherwise] = [expression(), (skip(':'), expression())];
    return { term: terms.ite(as('boolean', condition), then.term, as(then.type, otherwise)), type: then.type };
  };

  const variables: Term[] = [];
  const conditions = { INIT: [] as Term[], INVAR: [] as Term[], TRANS: [] as Term[], INVARSPEC: [] as Term[] };
  skip('MODULE', 'main');
  for (let section = ''; tokens.length > 0; skip(';')) {
    if (['VAR', 'DEFINE', 'ASSIGN', ...Object.keys(conditions)].includes(tokens[0])) section = tokens.shift()!;
    if (accept('NAME')) tokens.splice(0, 2);
    if (section in conditions) conditions[section].push(as('boolean', expression()));
    else if (section === 'DEFINE') named.set(tokens.splice(0, 2)[0], expression());
    else if (section === 'ASSIGN') {
      const { term, type } = named.get(tokens.splice(0, 5)[2])!;
      nextOf.set(term, as(type, expression()));
    } else {
      const [[name], [type, width, indexWidth]] = [tokens.splice(0, 2), sort()];
      variables.push(terms.variable(name, width, indexWidth));
      named.set(name, { term: variables.at(-1)!, type });
    }
  }
  // A step that breaks TRANS may be the last of a run, so it spoils only the steps after it.
  const isRun = terms.variable('isRun', 1);
  const system = {
    terms,
    inputs: conditions.TRANS.length > 0 ? [...nextOf.values()] : [],
    states: [
      ...variables.map((variable) => ({ variable, next: nextOf.get(variable) })),
      ...(conditions.TRANS.length > 0
        ? [{ variable: isRun, initial: terms.true, next: terms.andAll(conditions.TRANS) }]
        : []),
    ],
    initialConstraints: conditions.INIT,
    constraints: [...conditions.INVAR, ...(conditions.TRANS.length > 0 ? [isRun] : [])],
  };
  return {
    system,
    targets: conditions.INVARSPEC.map((invariant) => terms.orAll([terms.not(invariant), ...undefinedUses])),
  };
}
