// The cells without state, with the meanings that Yosys's cell library gives them.
import { fail } from '../errors.js';
import type { Builder, Expression } from './builder.js';
import { filled, flagOf, integerOf, numberSignal, portOf, valueOf } from './netlist.js';
import type { Cell, Signal } from './netlist.js';

const table = (text: string): ReadonlyMap<string, string> =>
  new Map(text.split(/\s+/).map((entry) => entry.split(':') as [string, string]));

const UNARY = table(
  '$pos:+ $neg:- $not:~ $logic_not:! $reduce_and:& $reduce_or:| $reduce_bool:| $reduce_xor:^ $reduce_xnor:~^',
);
/** An `x` is an arbitrary 0 or 1, so `$eqx` is no different from `$eq`. */
const BINARY = table(
  `$and:& $or:| $xor:^ $xnor:~^ $add:+ $sub:- $mul:* $div:/ $mod:% $lt:< $le:<= $gt:> $ge:>= $eq:== $ne:!= $eqx:==
  $nex:!= $logic_and:&& $logic_or:||`,
);
/** The sign of the right operand has no bearing on that of the left. */
const SHIFTS = table('$shl:<< $shr:>> $sshl:<<< $sshr:>>> $pow:**');
/** In postfix notation, where a letter is a port and `?` chooses the first of two by the third. */
const GATES = table(
  `$buf:A $equiv:A $bweqx:AB^~ $bwmux:BS&AS~&| $_BUF_:A $_NOT_:A~ $_AND_:AB& $_NAND_:AB&~ $_OR_:AB| $_NOR_:AB|~ $_XOR_:AB^
  $_XNOR_:AB^~ $_ANDNOT_:AB~& $_ORNOT_:AB~| $mux:BAS? $_MUX_:BAS? $_NMUX_:BAS?~ $_MUX4_:DCS?BAS?T? $_AOI3_:AB&C|~
  $_OAI3_:AB|C&~ $_AOI4_:AB&CD&|~ $_OAI4_:AB|CD|&~`,
);

/** Translates the cell, if it is one of these. `areExclusive` tells of select bits that at most one is ever set. */
export function addOperator(builder: Builder, cell: Cell, areExclusive: (selects: Signal) => boolean): boolean {
  if (cell.type === '$alu') addAlu(builder, cell);
  else if (cell.type === '$fa') {
    builder.assign(portOf(cell, 'Y'), gate(builder, cell, 'AB^C^'));
    builder.assign(portOf(cell, 'X'), gate(builder, cell, 'AB&AB^C&|'));
  } else {
    const value = valueOfCell(builder, cell, areExclusive);
    if (!value) return false;
    builder.assign(portOf(cell, 'Y'), value);
  }
  return true;
}

function valueOfCell(builder: Builder, cell: Cell, areExclusive: (selects: Signal) => boolean): Expression | undefined {
  const { type } = cell;
  const width = cell.ports.get('Y')?.length ?? 0;
  const plain = (name: string, size?: number): Expression => builder.value(portOf(cell, name, size));
  const operand = (name: string): Expression => builder.value(portOf(cell, name), flagOf(cell, `${name}_SIGNED`));
  const fromBit = (index: Expression): Expression => {
    const source = builder.named(Math.max(1, portOf(cell, 'A').length), plain('A'));
    return builder.slice(builder.value(source), index, '+:', Math.max(1, width));
  };
  const scaled = (name: string, factor: number): Expression => builder.binary(plain(name), '*', builder.number(factor));

  if (type === '$reduce_and' && portOf(cell, 'A').length === 0) return builder.value(['1']);
  if (UNARY.has(type)) return builder.unary(UNARY.get(type)!, operand('A'));
  if (BINARY.has(type)) return builder.binary(operand('A'), BINARY.get(type)!, operand('B'));
  if (SHIFTS.has(type)) return builder.binary(operand('A'), SHIFTS.get(type)!, operand('B'));
  if (GATES.has(type)) return gate(builder, cell, GATES.get(type)!);
  switch (type) {
    case '$shift': {
      const right = builder.binary(operand('A'), '>>', plain('B'));
      if (!flagOf(cell, 'B_SIGNED')) return right;
      const left = builder.binary(operand('A'), '<<', builder.unary('-', plain('B')));
      return builder.choice(builder.value(portOf(cell, 'B').slice(-1)), left, right);
    }
    case '$shiftx':
      return fromBit(operand('B'));
    case '$bmux':
      return fromBit(scaled('S', width));
    case '$demux':
      return builder.binary(plain('A'), '<<', scaled('S', portOf(cell, 'A').length));
    case '$divfloor':
    case '$modfloor':
      return floored(builder, cell);
    case '$pmux': {
      const selects = portOf(cell, 'S');
      const all = portOf(cell, 'B', width * selects.length);
      const values = selects.map((_, index) => all.slice(index * width, (index + 1) * width));
      return parallelChoice(builder, selects, values, portOf(cell, 'A', width), areExclusive(selects));
    }
    case '$tribuf':
    case '$_TBUF_':
      return builder.choice(plain(type === '$tribuf' ? 'EN' : 'E', 1), plain('A'), builder.value(filled(width, 'z')));
    case '$slice':
      return builder.value(portOf(cell, 'A').slice(integerOf(cell, 'OFFSET')));
    case '$concat':
      return builder.value([...portOf(cell, 'A'), ...portOf(cell, 'B')]);
    case '$lut': {
      const inputs = portOf(cell, 'A').length;
      if (inputs > 16) fail(cell.at, 'a $lut of more than 16 inputs is not supported');
      return builder.binary(builder.value(valueOf(cell, 'LUT', 2 ** inputs)), '>>', plain('A'));
    }
    case '$macc_v2':
      return sumOfProducts(builder, cell, width);
    case '$initstate':
      return builder.call('$initstate');
    case '$anyseq':
    case '$anyconst':
    case '$allseq':
    case '$allconst':
      return builder.value(builder.wire(Math.max(1, width), type.slice(1)));
    default:
      return undefined;
  }
}

function gate(builder: Builder, cell: Cell, formula: string): Expression {
  const stack: Expression[] = [];
  for (const symbol of formula) {
    if (/[A-Z]/.test(symbol)) stack.push(builder.value(portOf(cell, symbol)));
    else if (symbol === '~') stack.push(builder.unary(symbol, stack.pop()!));
    else {
      const [first, second, third] = stack.splice(symbol === '?' ? -3 : -2);
      stack.push(symbol === '?' ? builder.choice(third, first, second) : builder.binary(first, symbol, second));
    }
  }
  return stack[0];
}

/** The value whose select bit is set. Where several are, Yosys's back ends disagree, and so it is arbitrary. */
export function parallelChoice(
  builder: Builder,
  selects: Signal,
  values: readonly Signal[],
  otherwise: Signal,
  areExclusive: boolean,
): Expression {
  const arms = selects.map((bit, index) => ({ condition: builder.value([bit]), body: builder.value(values[index]) }));
  if (!areExclusive && selects.length > 1) {
    const all = builder.value(selects);
    const lower = builder.binary(all, '-', builder.value(['1']));
    const several = builder.unary('|', builder.binary(all, '&', lower));
    arms.unshift({ condition: several, body: builder.value(filled(otherwise.length, 'x')) });
  }
  return builder.firstOf(arms, builder.value(otherwise));
}

const extended = (signal: Signal, width: number, isSigned: boolean): Signal =>
  [...signal, ...filled(Math.max(0, width - signal.length), (isSigned && signal.at(-1)) || '0')].slice(0, width);

/** Division that rounds down, and its remainder. They differ from Verilog's where it is inexact and the signs differ. */
function floored(builder: Builder, cell: Cell): Expression {
  const isSigned = flagOf(cell, 'A_SIGNED') && flagOf(cell, 'B_SIGNED');
  const width = Math.max(...['A', 'B', 'Y'].map((name) => portOf(cell, name).length)) + 1;
  const [dividend, divisor] = ['A', 'B'].map((name) => extended(portOf(cell, name), width, isSigned));
  const [quotient, remainder] = ['/', '%'].map((operator) =>
    builder.value(
      builder.named(width, builder.binary(builder.value(dividend, true), operator, builder.value(divisor, true))),
    ),
  );
  const signsDiffer = builder.binary(builder.value(dividend.slice(-1)), '!=', builder.value(divisor.slice(-1)));
  const isOff = builder.binary(signsDiffer, '&&', builder.unary('|', remainder));
  return cell.type === '$divfloor'
    ? builder.binary(quotient, '-', isOff)
    : builder.choice(isOff, builder.binary(remainder, '+', builder.value(divisor)), remainder);
}

/** The carry out of each bit is the majority of its operands and its carry in, which the sum gives away. */
function addAlu(builder: Builder, cell: Cell): void {
  const width = portOf(cell, 'Y').length;
  if (width === 0) return;
  const isSigned = flagOf(cell, 'A_SIGNED') && flagOf(cell, 'B_SIGNED');
  const [left, given] = ['A', 'B'].map((name) => builder.value(extended(portOf(cell, name), width, isSigned)));
  const [inverts, carry] = ['BI', 'CI'].map((name) => builder.value(portOf(cell, name, 1)));
  const named = (value: Expression): Expression => builder.value(builder.named(width, value));
  const right = named(builder.choice(inverts, builder.unary('~', given), given));
  const differs = named(builder.binary(left, '^', right));
  const sum = named(builder.binary(builder.binary(left, '+', right), '+', carry));
  const passedOn = builder.binary(differs, '&', builder.unary('~', sum));
  builder.assign(portOf(cell, 'Y'), sum);
  builder.assign(portOf(cell, 'X'), differs);
  builder.assign(portOf(cell, 'CO'), builder.binary(builder.binary(left, '&', right), '|', passedOn));
}

function sumOfProducts(builder: Builder, cell: Cell, width: number): Expression {
  const countOf = (name: string): number => Math.min(Math.max(0, integerOf(cell, name)), 1 << 16);
  const operands = (port: string, count: number): Expression[] => {
    const [sizes, signs] = [valueOf(cell, `${port}_WIDTHS`, 16 * count), valueOf(cell, `${port}_SIGNED`, count)];
    let start = 0;
    return signs.map((sign, index) => {
      const size = parseInt(
        sizes
          .slice(16 * index, 16 * (index + 1))
          .toReversed()
          .join(''),
        2,
      );
      return builder.value(extended(portOf(cell, port).slice(start, (start += size)), width, sign === '1'));
    });
  };
  const [products, addends] = [countOf('NPRODUCTS'), countOf('NADDENDS')];
  const factors = operands('B', products);
  const terms = [
    ...operands('A', products).map((factor, index) => builder.binary(factor, '*', factors[index])),
    ...operands('C', addends),
  ];
  const negated = [...valueOf(cell, 'PRODUCT_NEGATED', products), ...valueOf(cell, 'ADDEND_NEGATED', addends)];
  return terms.reduce(
    (sum, term, index) => builder.binary(sum, negated[index] === '1' ? '-' : '+', term),
    builder.value(numberSignal(width, 0)),
  );
}
