// The formats of clause 21.2.
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { SourceError, unsupported } from '../../errors.js';
import { constant, integerOf } from '../design/fold.js';
import { known, slice, toReal, toText, type Logic } from '../design/logic.js';
import type { Constant, Expression } from '../design/tree.js';
import { REAL, vector } from '../design/types.js';
import type { Binder } from './binder.js';
import { inConstant, required } from './constants.js';
import { bindSettled } from './expressions.js';
import { converted } from './sizing.js';

/** What stands between `%` and the letter, and that letter in lower case. */
interface Format {
  readonly style: string;
  readonly size: string;
  readonly isLeftAligned?: boolean;
  readonly precision?: string;
}

const DIGIT_BITS: Record<string, number> = { b: 1, o: 3, h: 4, x: 4 };
/** The text of the others depends on the simulator, or on `$timeformat`. */
const EXACT_STYLES = 'bcdefghosx';
const LONGEST_FIELD = 4096;

/** What `$display` would print. Unless it is `exact`, as `$sformatf` is, a value that is not constant, and that `valueOf` does not know, shows as `?`. */
export function formatMessage(
  binder: Binder,
  args: readonly (syntax.Expression | undefined)[],
  exact: boolean,
  valueOf?: (argument: Expression) => bigint | undefined,
): string {
  const atRunTime = (node: syntax.Expression): Constant | undefined => {
    const argument = valueOf && bindSettled(binder, node);
    const value = argument?.type.packed && argument.kind !== 'constant' ? valueOf!(argument) : undefined;
    return value === undefined ? undefined : constant(known(value, argument!.type.width), argument!.type, node.at);
  };
  const rest = args.filter((each) => each !== undefined);
  const show = (format: Format): string => {
    const node = rest.shift();
    if (exact && !EXACT_STYLES.includes(format.style))
      unsupported(args[0]!.at, `the format '%${format.style}' in $sformatf`);
    if (!node) return '';
    try {
      const value = atRunTime(node) ?? bindSettled(inConstant(binder), node);
      if (exact && value.kind !== 'constant' && !binder.constant)
        unsupported(node.at, 'a string that is made of run-time values');
      return formatValue(required(value), format);
    } catch (error) {
      if (exact || !(error instanceof SourceError)) throw error;
      return '?';
    }
  };
  let text = '';
  for (let isFirst = true; rest.length > 0; isFirst = false) {
    if (rest[0].kind !== 'string' && !(exact && isFirst))
      text += show({ style: rest[0].kind === 'system' ? 's' : 'd', size: exact ? '' : '0' });
    else {
      text += show({ style: 's', size: '0' }).replace(
        /%(-?)(\d*)(?:\.(\d*))?([a-z%])/gi,
        (_, sign: string, size: string, precision: string | undefined, letter: string) => {
          const style = letter.toLowerCase();
          if (style === '%') return '%';
          return style === 'm'
            ? binder.scope.path.join('.')
            : show({ style, size, precision, isLeftAligned: sign === '-' });
        },
      );
    }
  }
  return text;
}

function formatValue(given: Constant, { style, size, isLeftAligned, precision }: Format): string {
  const padded = (text: string, natural: number, filler = ' '): string => {
    const length = Math.min(size === '' ? natural : Number(size), LONGEST_FIELD);
    if (isLeftAligned) return text.padEnd(length);
    return filler === '0' && text[0] === '-'
      ? `-${text.slice(1).padStart(length - 1, '0')}`
      : text.padStart(length, filler);
  };
  const filler = size[0] === '0' ? '0' : ' ';
  if ('efg'.includes(style)) {
    const real = toReal(required(converted(given, REAL)).logic);
    return padded(formatReal(real, style, Math.min(Number(precision ?? 6), 90)), 0, filler);
  }
  const value = given.type.kind === 'real' ? required(converted(given, vector(64, true))) : given;
  const { logic, type } = value;
  if (style === 'c') return padded(String.fromCharCode(Number(logic.value & 255n)), 0);
  if (style === 's' || type.kind === 'string') return padded(toText(logic), 0);
  if (Object.hasOwn(DIGIT_BITS, style)) {
    const bits = DIGIT_BITS[style];
    const count = Math.ceil(type.width / bits);
    const digits = Array.from({ length: count }, (_, position) => {
      const low = (count - 1 - position) * bits;
      const width = Math.min(bits, type.width - low);
      const digit = slice(logic, type.width, low, width);
      return unknownDigit(digit, width) ?? digit.value.toString(16);
    });
    return padded(digits.join('').replace(/^0+(?=.)/, ''), count, '0');
  }
  const widest = type.signed ? -(1n << BigInt(type.width - 1)) : (1n << BigInt(type.width)) - 1n;
  return padded(unknownDigit(logic, type.width) ?? String(integerOf(value)), String(widest).length, filler);
}

/** A capital says that only some of the bits are `x`, or `z`. */
function unknownDigit({ unknown, floating }: Logic, width: number): string | undefined {
  if (unknown === 0n) return undefined;
  const [letter, marked] = unknown === floating ? ['z', floating] : ['x', unknown ^ floating];
  return marked === (1n << BigInt(width)) - 1n ? letter : letter.toUpperCase();
}

/** As C prints it. */
function formatReal(real: number, style: string, precision: number): string {
  if (!Number.isFinite(real)) return Number.isNaN(real) ? 'nan' : real < 0 ? '-inf' : 'inf';
  if (style === 'f') return real.toFixed(precision);
  if (style === 'e') return real.toExponential(precision).replace(/e([+-])(\d)$/, 'e$10$2');
  const decimals = Math.max(precision, 1) - 1;
  const exponent = Number(real.toExponential(decimals).split('e')[1]);
  const text =
    exponent < -4 || exponent > decimals ? formatReal(real, 'e', decimals) : real.toFixed(decimals - exponent);
  return text.replace(/(\.\d*?)0*(?=e|$)/, (_, kept: string) => (kept === '.' ? '' : kept));
}
