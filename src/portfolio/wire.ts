import { ArrayValue } from '../ir/terms/array-value.js';
import type { Operator, Term } from '../ir/terms/term.js';
import type { Terms } from '../ir/terms/terms.js';
import { postOrder } from '../ir/terms/traverse.js';

/** A message whose terms are numbers, with the terms that the other side has not seen as flat arrays. */
export interface Packet {
  readonly operators: Operator[];
  /** For each term: width, index width, low bit, the number of operands, the operands. */
  readonly shapes: Int32Array;
  /** The value of each constant and the name of each variable. */
  readonly leaves: (bigint | string)[];
  readonly body: unknown;
}

interface Tagged {
  readonly tag: 'term' | 'array' | 'map';
  readonly content: unknown;
}

const isTerm = (value: object): value is Term => 'operator' in value && 'operands' in value;

/** One end of a channel between threads. A term that crosses and comes back is the same term again. */
export class Wire {
  /** From 0 up for the terms sent, from -1 down for those received. */
  private readonly numbers = new Map<Term, number>();
  private readonly sent: Term[] = [];
  private readonly received: Term[] = [];

  constructor(private readonly terms: Terms) {}

  pack(message: unknown): Packet {
    const roots = new Set<Term>();
    convert(message, (term) => roots.add(term));
    const operators: Operator[] = [];
    const shapes: number[] = [];
    const leaves: (bigint | string)[] = [];
    for (const term of postOrder(roots, (each) => this.numbers.has(each)).sort((a, b) => a.id - b.id)) {
      operators.push(term.operator);
      shapes.push(term.width, term.indexWidth, term.low, term.operands.length);
      for (const operand of term.operands) shapes.push(this.numbers.get(operand)!);
      if (term.operands.length === 0) leaves.push(term.operator === 'constant' ? term.value : term.name);
      this.numbers.set(term, this.sent.push(term) - 1);
    }
    return {
      operators,
      shapes: Int32Array.from(shapes),
      leaves,
      body: convert(message, (term) => this.numbers.get(term)),
    };
  }

  unpack<Message>({ operators, shapes, leaves, body }: Packet): Message {
    const { terms } = this;
    let [position, leaf] = [0, 0];
    for (const operator of operators) {
      const [width, indexWidth, low, count] = shapes.subarray(position, (position += 4));
      const operands = Array.from(shapes.subarray(position, (position += count)), (number) => this.termOf(number));
      let term: Term;
      if (operator === 'constant') term = terms.constant(width, leaves[leaf++] as bigint);
      else if (operator === 'variable') term = terms.variable(leaves[leaf++] as string, width, indexWidth);
      else term = terms.rebuild({ operator, width, indexWidth, low }, operands);
      this.received.push(term);
      if (!this.numbers.has(term)) this.numbers.set(term, -this.received.length);
    }
    return this.restore(body) as Message;
  }

  /** The term that the other side knows by `number`. */
  private termOf(number: number): Term {
    return number >= 0 ? this.received[number] : this.sent[-number - 1];
  }

  private restore(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return mapRuns(value, (each) => this.restore(each));
    if (!('tag' in value))
      return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, this.restore(each)]));
    const { tag, content } = value as Tagged;
    if (tag === 'term') return this.termOf(content as number);
    if (tag === 'map') return new Map(this.restore(content) as [unknown, unknown][]);
    const [fallback, words] = content as [bigint, [bigint, bigint][]];
    return new ArrayValue(fallback, new Map(words));
  }
}

/** A long trace is mostly one step over and over, which is converted once and stays shared. */
function mapRuns(items: readonly unknown[], change: (item: unknown) => unknown): unknown[] {
  let last: unknown;
  return items.map((item, index) => (index > 0 && item === items[index - 1] ? last : (last = change(item))));
}

function convert(value: unknown, onTerm: (term: Term) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return mapRuns(value, (each) => convert(each, onTerm));
  if (value instanceof Map) return { tag: 'map', content: convert([...value], onTerm) } satisfies Tagged;
  if (value instanceof ArrayValue) return { tag: 'array', content: [value.fallback, value.entries()] } satisfies Tagged;
  if (isTerm(value)) return { tag: 'term', content: onTerm(value) } satisfies Tagged;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, convert(each, onTerm)]));
}
