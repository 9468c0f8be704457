// Terms as a program for a small interpreter. Generated JavaScript would be faster once optimised, but most simulations
// end before V8 has got that far with it.
import { spend } from '../base/work.js';
import type { ArrayValue } from '../ir/terms/array-value.js';
import { applyOperator, zeroValue, type Value } from '../ir/terms/evaluate.js';
import { isArray, isConstant, isVariable, type Operator, type Term } from '../ir/terms/term.js';
import { postOrder } from '../ir/terms/traverse.js';

export const isNarrow = (term: Term): boolean => term.width <= 32 && term.indexWidth === 0;

/** An instruction is five numbers: one of these, the slot of the result, and three operands, which are mostly slots. */
const enum Code {
  Copy,
  Not,
  And,
  Or,
  Xor,
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  ShiftSigned,
  Equal,
  Less,
  LessSigned,
  Choose,
  Append,
  Extract,
  Replicate,
  WideCopy,
  WideChoose,
  WideEqual,
  Read,
  Apply,
}

const NARROW_CODES: Partial<Record<Operator, Code>> = {
  not: Code.Not,
  and: Code.And,
  or: Code.Or,
  xor: Code.Xor,
  add: Code.Add,
  sub: Code.Subtract,
  mul: Code.Multiply,
  udiv: Code.Divide,
  urem: Code.Remainder,
  shl: Code.ShiftLeft,
  lshr: Code.ShiftRight,
  ashr: Code.ShiftSigned,
  eq: Code.Equal,
  ult: Code.Less,
  slt: Code.LessSigned,
  replicate: Code.Replicate,
};

/** One slot for the value of each term: a number where it is narrow, and otherwise a `Value`. */
export class CompiledTerms {
  readonly narrow: Uint32Array;
  readonly wide: Value[];
  private readonly all: readonly Term[];
  private readonly slots = new Map<Term, number>();
  /** For the terms that are left to `applyOperator`: the slots of their operands, and room for the values. */
  private readonly applications: { readonly slots: readonly number[]; readonly values: Value[] }[] = [];

  constructor(roots: Iterable<Term>) {
    this.all = postOrder(roots);
    this.narrow = new Uint32Array(this.all.length);
    this.wide = this.all.map(zeroValue);
    this.all.forEach((term, slot) => {
      this.slots.set(term, slot);
      if (isConstant(term)) this.set(term, term.value);
    });
  }

  slotOf(term: Term): number {
    return this.slots.get(term)!;
  }

  get(term: Term): Value {
    return this.valueAt(this.slotOf(term));
  }

  valueAt(slot: number): Value {
    return isNarrow(this.all[slot]) ? BigInt(this.narrow[slot]) : this.wide[slot];
  }

  set(term: Term, value: Value): void {
    if (isNarrow(term)) this.narrow[this.slotOf(term)] = Number(value);
    else this.wide[this.slotOf(term)] = value;
  }

  /** A function that computes `order`, in that order. A variable in it takes the value of its `source`, if any. */
  compile(order: readonly Term[], source?: (variable: Term) => Term | undefined): () => void {
    const words: number[] = [];
    for (const term of order) {
      const copied = isVariable(term) ? source?.(term) : undefined;
      if (copied) words.push(isNarrow(term) ? Code.Copy : Code.WideCopy, this.slotOf(term), this.slotOf(copied), 0, 0);
      else if (term.operands.length > 0) this.emit(term, words);
    }
    const program = Int32Array.from(words);
    return () => this.run(program);
  }

  private emit(term: Term, words: number[]): void {
    const { operator, operands, width, low } = term;
    const slot = this.slotOf(term);
    const slots = operands.map((operand) => this.slotOf(operand));
    const [first, second = 0, third] = slots;
    const isAllNarrow = isNarrow(term) && operands.every(isNarrow);
    if (operator === 'ite') words.push(isAllNarrow ? Code.Choose : Code.WideChoose, slot, first, second, third);
    else if (isAllNarrow && operator === 'extract') words.push(Code.Extract, slot, first, low, 32 - width);
    else if (isAllNarrow && operator === 'concat') {
      for (let index = 1; index < slots.length; index++)
        words.push(Code.Append, slot, index === 1 ? first : slot, slots[index], operands[index].width);
    } else if (isAllNarrow && operator in NARROW_CODES) {
      words.push(NARROW_CODES[operator]!, slot, first, second, 32 - (operator === 'slt' ? operands[0].width : width));
    } else if (operator === 'eq' && !isArray(operands[0])) words.push(Code.WideEqual, slot, first, second, 0);
    else if (operator === 'read' && isNarrow(term)) words.push(Code.Read, slot, first, second, 0);
    else words.push(Code.Apply, slot, this.applications.push({ slots, values: slots.map(() => 0n) }) - 1, 0, 0);
  }

  /** `spare` is the number of bits above a word's width. The store into `narrow` undoes the sign of `|` and its kin. */
  private run(program: Int32Array): void {
    const { narrow, wide } = this;
    spend(200 + 2 * program.length);
    for (let at = 0; at < program.length; at += 5) {
      const slot = program[at + 1];
      const first = program[at + 2];
      const second = program[at + 3];
      const spare = program[at + 4];
      switch (program[at] as Code) {
        case Code.Copy:
          narrow[slot] = narrow[first];
          break;
        case Code.Not:
          narrow[slot] = narrow[first] ^ (-1 >>> spare);
          break;
        case Code.And:
          narrow[slot] = narrow[first] & narrow[second];
          break;
        case Code.Or:
          narrow[slot] = narrow[first] | narrow[second];
          break;
        case Code.Xor:
          narrow[slot] = narrow[first] ^ narrow[second];
          break;
        case Code.Add:
          narrow[slot] = (narrow[first] + narrow[second]) & (-1 >>> spare);
          break;
        case Code.Subtract:
          narrow[slot] = (narrow[first] - narrow[second]) & (-1 >>> spare);
          break;
        case Code.Multiply:
          narrow[slot] = Math.imul(narrow[first], narrow[second]) & (-1 >>> spare);
          break;
        case Code.Divide:
          narrow[slot] = narrow[second] === 0 ? -1 >>> spare : narrow[first] / narrow[second];
          break;
        case Code.Remainder:
          narrow[slot] = narrow[second] === 0 ? narrow[first] : narrow[first] % narrow[second];
          break;
        case Code.ShiftLeft:
          narrow[slot] = narrow[second] < 32 ? (narrow[first] << narrow[second]) & (-1 >>> spare) : 0;
          break;
        case Code.ShiftRight:
          narrow[slot] = narrow[second] < 32 ? narrow[first] >>> narrow[second] : 0;
          break;
        case Code.ShiftSigned:
          narrow[slot] = ((narrow[first] << spare) >> Math.min(narrow[second], 31)) >>> spare;
          break;
        case Code.Equal:
          narrow[slot] = narrow[first] === narrow[second] ? 1 : 0;
          break;
        case Code.Less:
          narrow[slot] = narrow[first] < narrow[second] ? 1 : 0;
          break;
        case Code.LessSigned:
          narrow[slot] = narrow[first] << spare < narrow[second] << spare ? 1 : 0;
          break;
        case Code.Choose:
          narrow[slot] = narrow[narrow[first] === 1 ? second : spare];
          break;
        case Code.Append:
          narrow[slot] = (narrow[first] << spare) | narrow[second];
          break;
        case Code.Extract:
          narrow[slot] = (narrow[first] >>> second) & (-1 >>> spare);
          break;
        case Code.Replicate:
          narrow[slot] = -narrow[first] >>> spare;
          break;
        case Code.WideCopy:
          wide[slot] = wide[first];
          break;
        case Code.WideChoose:
          wide[slot] = wide[narrow[first] === 1 ? second : spare];
          break;
        case Code.WideEqual:
          narrow[slot] = wide[first] === wide[second] ? 1 : 0;
          break;
        case Code.Read:
          narrow[slot] = Number((wide[first] as ArrayValue).read(this.valueAt(second) as bigint));
          break;
        case Code.Apply:
          this.apply(slot, first);
      }
    }
  }

  private apply(slot: number, application: number): void {
    const { slots, values } = this.applications[application];
    for (let index = 0; index < slots.length; index++) values[index] = this.valueAt(slots[index]);
    const term = this.all[slot];
    if (isNarrow(term)) this.narrow[slot] = Number(applyOperator(term, values));
    else this.wide[slot] = applyOperator(term, values);
  }
}
