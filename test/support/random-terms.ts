import { ArrayValue } from '../../src/ir/terms/array-value.js';
import type { Value } from '../../src/ir/terms/evaluate.js';
import type { Operator, Term } from '../../src/ir/terms/term.js';
import type { Terms } from '../../src/ir/terms/terms.js';
import { postOrder } from '../../src/ir/terms/traverse.js';
import type { Random } from './random.js';

/** Makes random terms exactly as written, with no rewriting, and with much sharing so that rules would apply. */
export class TermMaker {
  private readonly made: Term[] = [];

  constructor(
    private readonly terms: Terms,
    private readonly random: Random,
    readonly variables: readonly Term[],
  ) {}

  vector(width: number, depth: number): Term {
    const reusable = this.made.filter((term) => term.width === width);
    if (reusable.length > 0 && this.random.chance(0.25)) return this.random.pick(reusable);
    const term = depth <= 0 ? this.leaf(width) : this.operation(width, depth - 1);
    this.made.push(term);
    return term;
  }

  array(like: Term, depth: number): Term {
    const { random } = this;
    const node = (operator: Operator, ...operands: Term[]) =>
      this.terms.table.node(operator, like.width, operands, 0, like.indexWidth);
    const choice = depth <= 0 ? 0 : random.below(8);
    if (choice < 3)
      return random.pick(
        this.variables.filter((each) => each.width === like.width && each.indexWidth === like.indexWidth),
      );
    if (choice === 3) return node('fill', this.vector(like.width, depth - 1));
    if (choice === 4)
      return node('ite', this.vector(1, depth - 1), this.array(like, depth - 1), this.array(like, depth - 1));
    return node(
      'write',
      this.array(like, depth - 1),
      this.vector(like.indexWidth, depth - 2),
      this.vector(like.width, depth - 1),
    );
  }

  private leaf(width: number): Term {
    const vectors = this.variables.filter((each) => each.indexWidth === 0);
    if (this.random.chance(0.25) || vectors.length === 0) return this.terms.constant(width, this.random.word(width));
    const exact = vectors.filter((each) => each.width === width);
    return this.fit(this.random.pick(exact.length > 0 && this.random.chance(0.7) ? exact : vectors), width);
  }

  private fit(term: Term, width: number): Term {
    const { table } = this.terms;
    if (term.width === width) return term;
    if (term.width > width)
      return table.node(
        'extract',
        width,
        [term],
        this.random.chance(0.5) ? 0 : this.random.below(term.width - width + 1),
      );
    const extra = width - term.width;
    const sign = term.width === 1 ? term : table.node('extract', 1, [term], term.width - 1);
    const padding = this.random.chance(0.6)
      ? this.terms.zero(extra)
      : extra === 1
        ? sign
        : table.node('replicate', extra, [sign]);
    return table.node('concat', width, [padding, term]);
  }

  private operation(width: number, depth: number): Term {
    const { random } = this;
    const node = (operator: Operator, ...operands: Term[]) => this.terms.table.node(operator, width, operands);
    const operand = (size = width) => this.vector(size, random.between(depth - 1, depth));
    const otherWidth = random.chance(0.7) ? random.pick(this.variables).width : random.between(1, width + 3);
    const arrays = this.variables.filter((each) => each.indexWidth > 0);
    if (arrays.length > 0 && random.chance(0.2)) {
      const like = random.pick(arrays);
      if (width === 1 && random.chance(0.3)) return node('eq', this.array(like, depth), this.array(like, depth));
      return this.fit(
        this.terms.table.node('read', like.width, [this.array(like, depth), operand(like.indexWidth)]),
        width,
      );
    }
    if (width === 1 && random.chance(0.5)) {
      if (random.chance(0.05)) return node('parity', operand(otherWidth));
      return node(random.pick(['eq', 'eq', 'ult', 'slt'] as const), operand(otherWidth), operand(otherWidth));
    }
    switch (random.below(12)) {
      case 0:
        return node('not', operand());
      case 1:
        return node(random.pick(['shl', 'lshr', 'ashr'] as const), operand(), operand(random.between(1, 5)));
      case 2:
      case 3:
        return node('ite', operand(1), operand(), operand());
      case 4: {
        const lower = random.below(width);
        return lower === 0 ? operand() : node('concat', operand(width - lower), operand(lower));
      }
      case 5:
        return this.fit(operand(otherWidth), width);
      case 6:
        return node(random.pick(['mul', 'mul', 'udiv', 'urem'] as const), operand(), operand());
      case 7:
      case 8:
        return node(random.pick(['add', 'sub'] as const), operand(), operand());
      default:
        return node(random.pick(['and', 'or', 'xor'] as const), operand(), operand());
    }
  }
}

/** The term as the rewriting constructors build it. */
export function rewritten(terms: Terms, raw: Term) {
  const results = new Map<Term, Term>();
  for (const term of postOrder([raw])) {
    const operands = term.operands.map((operand) => results.get(operand)!);
    results.set(term, operands.length === 0 ? term : terms.rebuild(term, operands));
  }
  return results.get(raw)!;
}

export function randomValue(random: Random, variable: Term): Value {
  if (variable.indexWidth === 0) return random.word(variable.width);
  const words = Array.from(
    { length: 6 },
    () => [random.word(variable.indexWidth), random.word(variable.width)] as const,
  );
  return new ArrayValue(random.word(variable.width), new Map(words));
}

export function randomVariables(terms: Terms, random: Random, widths: readonly number[], indexWidth = 2) {
  const [first, second] = [random.pick(widths), random.pick(widths)];
  return [
    ...[first, first, second, second, 1].map((width, index) => terms.variable(`v${index}`, width)),
    terms.variable('m0', first, indexWidth),
    terms.variable('m1', first, indexWidth),
  ];
}
