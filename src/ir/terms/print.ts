import { isConstant, isZero, type Operator, type Term } from './term.js';

const PRIMARY = 13;
const UNARY = 12;

const INFIX: Partial<Record<Operator, readonly [symbol: string, precedence: number]>> = {
  mul: ['*', 11],
  udiv: ['/', 11],
  urem: ['%', 11],
  add: ['+', 10],
  sub: ['-', 10],
  shl: ['<<', 9],
  lshr: ['>>', 9],
  ult: ['<', 8],
  eq: ['==', 7],
  and: ['&', 6],
  xor: ['^', 5],
  or: ['|', 4],
};
const LOGICAL: typeof INFIX = { and: ['&&', 3], or: ['||', 2], xor: ['!=', 7] };
const NEGATED: typeof INFIX = { ult: ['>=', 8], eq: ['!=', 7], xor: ['==', 7] };

export interface Spelling {
  /** Sizes are spelled out, so that Verilog reads unsigned operands and their operators just as the term means them. */
  readonly isExact?: boolean;
  /** A name to print in place of a term's structure. */
  nameOf?(term: Term): string | undefined;
  /** The declared index of a bit of a named term. */
  indexOf?(term: Term, position: number): number;
}

class TooLong extends Error {}

/**
 * A term in Verilog's notation, except that no operand is widened: a sum wraps at the width of its operands.
 * A shared term is repeated, so the text is cut with "..." after `limit` characters.
 */
export function printTerm(root: Term, spelling: Spelling = {}, limit = 2000): string {
  let text = '';
  let depth = 0;
  const emit = (piece: string): void => {
    text += piece;
    if (text.length > limit) throw new TooLong();
  };
  const group = (precedence: number, context: number, body: () => void): void => {
    if (precedence < context) emit('(');
    body();
    if (precedence < context) emit(')');
  };
  const wrap = (open: string, term: Term, close: string): void => {
    emit(open);
    print(term, 0);
    emit(close);
  };
  const infix = (
    [symbol, precedence]: readonly [string, number],
    [left, right]: readonly Term[],
    context: number,
  ): void =>
    group(precedence, context, () => {
      const chains = symbol === '&&' || symbol === '||';
      // Everyone reads `a && b || c` more easily with parentheses.
      const floor = (operand: Term): number => (symbol === '||' && operand.operator === 'and' ? UNARY : precedence);
      print(left, floor(left));
      emit(` ${symbol} `);
      print(right, floor(right) + (chains ? 0 : 1));
    });
  const signed = (symbol: string, precedence: number, [left, right]: readonly Term[], context: number): void =>
    group(precedence, context, () => {
      const operand = (term: Term): void =>
        isConstant(term) ? emit(String(BigInt.asIntN(term.width, term.value))) : wrap('$signed(', term, ')');
      operand(left);
      emit(` ${symbol} `);
      if (symbol === '>>>') print(right, precedence + 1);
      else operand(right);
    });

  function print(term: Term, context: number): void {
    if (++depth > 500) throw new TooLong();
    const name = isConstant(term) ? undefined : spelling.nameOf?.(term);
    if (name === undefined) printStructure(term, context);
    else emit(name);
    depth--;
  }

  function printStructure(term: Term, context: number): void {
    const [first, second, third] = term.operands;
    switch (term.operator) {
      case 'constant':
        if (spelling.isExact) return emit(`${term.width}'d${term.value}`);
        return emit(term.value < 1n << 20n ? String(term.value) : `'h${term.value.toString(16)}`);
      case 'variable':
        return emit(term.name);
      case 'not': {
        const negated = term.width === 1 ? NEGATED[first.operator] : undefined;
        if (negated) return infix(negated, first.operands, context);
        if (first.operator === 'slt') return signed('>=', 8, first.operands, context);
        emit(term.width === 1 ? '!' : '~');
        return print(first, UNARY);
      }
      case 'parity':
        return wrap('(^(', first, '))');
      case 'slt':
        return signed('<', 8, term.operands, context);
      case 'ashr':
        return signed('>>>', 9, term.operands, context);
      case 'ite':
        return group(1, context, () => {
          print(first, 2);
          emit(' ? ');
          print(second, 2);
          emit(' : ');
          print(third, 1);
        });
      case 'concat':
        if (term.operands.length === 2 && isZero(first) && !spelling.isExact)
          return wrap(`${term.width}'(`, second, ')');
        term.operands.forEach((part, index) => {
          emit(index === 0 ? '{' : ', ');
          if (isConstant(part)) emit(`${part.width}'h${part.value.toString(16)}`);
          else print(part, 0);
        });
        return emit('}');
      case 'extract': {
        if (spelling.isExact)
          return wrap(`${term.width}'(${term.low ? '(' : ''}`, first, term.low ? `) >> ${term.low})` : ')');
        const index = (position: number): number => spelling.indexOf?.(first, position) ?? position;
        print(first, PRIMARY);
        return emit(
          term.width === 1 ? `[${index(term.low)}]` : `[${index(term.low + term.width - 1)}:${index(term.low)}]`,
        );
      }
      case 'replicate':
        return wrap(`{${term.width}{`, first, '}}');
      case 'read':
        print(first, PRIMARY);
        return wrap('[', second, ']');
      case 'write':
        print(first, PRIMARY);
        wrap('[', second, ' <= ');
        return wrap('', third, ']');
      case 'fill':
        return wrap("'{default: ", first, '}');
      default: {
        const decrement = term.operator === 'add' && isConstant(second) && BigInt.asIntN(term.width, second.value) < 0n;
        if (decrement)
          return infix(['-', 10], [first, { ...second, value: -BigInt.asIntN(term.width, second.value) }], context);
        return infix((term.width === 1 && LOGICAL[term.operator]) || INFIX[term.operator]!, term.operands, context);
      }
    }
  }

  try {
    print(root, 0);
    return text;
  } catch (error) {
    if (error instanceof TooLong) return `${text.slice(0, limit)}...`;
    throw error;
  }
}
