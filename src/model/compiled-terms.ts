// Terms compiled to JavaScript, for simulation. The generated text holds numbers only, never a name from a design.
import { applyOperator, zeroValue, type Value } from '../terms/evaluate.js';
import { isConstant, isVariable, type Term } from '../terms/term.js';
import { postOrder } from '../terms/traverse.js';

/** V8 does not optimise long functions. */
const STATEMENTS_A_FUNCTION = 250;

export const isNarrow = (term: Term): boolean => term.width <= 32 && term.indexWidth === 0;

type Routine = (narrow: Uint32Array, wide: Value[], apply: (slot: number, operands: Value[]) => Value) => void;

/** One slot for the value of each term: a number where it is narrow, and otherwise a `Value`. */
export class CompiledTerms {
  readonly narrow: Uint32Array;
  readonly wide: Value[];
  private readonly all: readonly Term[];
  private readonly slots: Map<Term, number>;

  constructor(roots: Iterable<Term>) {
    this.all = postOrder(roots);
    this.slots = new Map(this.all.map((term, slot) => [term, slot]));
    this.narrow = new Uint32Array(this.all.length);
    this.wide = this.all.map(zeroValue);
    for (const constant of this.all.filter(isConstant)) this.set(constant, constant.value);
  }

  slotOf(term: Term): number {
    return this.slots.get(term)!;
  }

  get(term: Term): Value {
    return isNarrow(term) ? BigInt(this.narrow[this.slotOf(term)]) : this.wide[this.slotOf(term)];
  }

  set(term: Term, value: Value): void {
    if (isNarrow(term)) this.narrow[this.slotOf(term)] = Number(value);
    else this.wide[this.slotOf(term)] = value;
  }

  /** A function that computes `order`, in that order. A variable in it takes the value of its `source`, if any. */
  compile(order: readonly Term[], source?: (variable: Term) => Term | undefined): () => void {
    return this.link(
      order.flatMap((term) => {
        const copied = isVariable(term) ? source?.(term) : undefined;
        if (copied) return `${this.place(term)}=${this.place(copied)};`;
        return term.operands.length === 0 ? [] : `${this.place(term)}=${this.expression(term)};`;
      }),
    );
  }

  private link(statements: readonly string[]): () => void {
    const routines: Routine[] = [];
    for (let start = 0; start < statements.length; start += STATEMENTS_A_FUNCTION) {
      routines.push(
        new Function('n', 'w', 'apply', statements.slice(start, start + STATEMENTS_A_FUNCTION).join('\n')) as Routine,
      );
    }
    const apply = (slot: number, operands: Value[]): Value => applyOperator(this.all[slot], operands);
    return () => {
      for (const routine of routines) routine(this.narrow, this.wide, apply);
    };
  }

  private place(term: Term): string {
    return `${isNarrow(term) ? 'n' : 'w'}[${this.slotOf(term)}]`;
  }

  private expression(term: Term): string {
    const places = term.operands.map((operand) =>
      isConstant(operand) && isNarrow(operand) ? String(operand.value) : this.place(operand),
    );
    if (term.operator === 'ite') return `${places[0]}?${places[1]}:${places[2]}`;
    const fast = isNarrow(term) && term.operands.every(isNarrow) ? narrowExpression(term, places) : undefined;
    if (fast) return fast;
    const operands = term.operands.map((operand, index) =>
      isNarrow(operand) ? `BigInt(${places[index]})` : places[index],
    );
    const general = `apply(${this.slotOf(term)},[${operands.join()}])`;
    return isNarrow(term) ? `Number(${general})` : general;
  }
}

/** The store into a `Uint32Array` undoes the sign that JavaScript's bitwise operators give. */
function narrowExpression({ operator, operands, width, low }: Term, places: readonly string[]): string | undefined {
  const [a, b] = places;
  const mask = (2 ** width - 1) | 0;
  const signed = (place: string): string => `(${place}<<${32 - operands[0].width}>>${32 - operands[0].width})`;
  switch (operator) {
    case 'not':
      return `${a}^${mask}`;
    case 'and':
      return `${a}&${b}`;
    case 'or':
      return `${a}|${b}`;
    case 'xor':
      return `${a}^${b}`;
    case 'add':
      return `${a}+${b}&${mask}`;
    case 'sub':
      return `${a}-${b}&${mask}`;
    case 'mul':
      return `Math.imul(${a},${b})&${mask}`;
    case 'udiv':
      return `${b}?${a}/${b}:${mask}>>>0`;
    case 'urem':
      return `${b}?${a}%${b}:${a}`;
    case 'shl':
      return `${b}<${width}?${a}<<${b}&${mask}:0`;
    case 'lshr':
      return `${b}<${width}?${a}>>>${b}:0`;
    case 'ashr':
      return `${signed(a)}>>Math.min(${b},31)&${mask}`;
    case 'eq':
      return `+(${a}===${b})`;
    case 'ult':
      return `+(${a}<${b})`;
    case 'slt':
      return `+(${signed(a)}<${signed(b)})`;
    case 'concat':
      return places.reduce((upper, lower, index) => `(${upper}<<${operands[index].width}|${lower})`);
    case 'extract':
      return `${a}>>>${low}&${mask}`;
    case 'replicate':
      return `-${a}&${mask}`;
    default:
      return undefined;
  }
}
