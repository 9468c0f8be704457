import { spend } from '../../base/work.js';
import { FALSE, type Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import type { BlastedSystem } from '../../ir/blast/blasted-system.js';
import { ArrayValue } from '../../ir/terms/array-value.js';
import type { Value } from '../../ir/terms/evaluate.js';
import { isArray, isBit, OPERATORS, type Term } from '../../ir/terms/term.js';
import type { Trace, Valuation } from '../../ir/trace.js';
import { allVariables, type TransitionSystem } from '../../ir/transition-system.js';
import type { Stored, StoredNode, StoredStep, StoredTerm, StoredValue } from './format.js';
import { matchVariables } from './variables.js';

/** A stored term or trace past these is taken for damage. */
const MAX_WIDTH = 1 << 24;
const MAX_STEPS = 1 << 24;

class Damaged extends Error {}

export function wholeNumber(value: unknown, below: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < below) return value;
  throw new Damaged();
}

const numberOf = (hex: string, width: number): bigint => BigInt.asUintN(width, BigInt(`0x${hex}`));

/** Says stored terms, gates and steps in today's design. All that it gives is well formed, and no more than that. */
export class Decoder {
  private readonly variables: readonly (Term | undefined)[];
  private readonly terms: Term[] = [];
  private readonly known: ReadonlySet<Term>;
  private readonly edges: Edge[] = [FALSE];

  constructor(
    private readonly stored: Stored,
    private readonly system: TransitionSystem,
  ) {
    this.variables = matchVariables(stored.variables, system);
    this.known = new Set(allVariables(system));
    for (const entry of stored.terms) this.terms.push(this.build(entry));
  }

  readonly term = (place: number): Term => this.terms[wholeNumber(place, this.terms.length)];

  /** Finds the stored gates among the first `size` nodes of the whole circuit. */
  placeGates(blasted: BlastedSystem, size: number): void {
    const edgeOf = (node: StoredNode): Edge => {
      if (node[0] === 'and') {
        const [left, right] = [this.edge(node[1]), this.edge(node[2])];
        return left === NONE || right === NONE ? NONE : blasted.aig.find(left, right);
      }
      const term = node[1] === null ? blasted.first.variable : this.term(node[1]);
      return blasted.bitsOf(term)[wholeNumber(node[2], Infinity)] ?? NONE;
    };
    for (const node of this.stored.nodes) {
      const edge = edgeOf(node);
      this.edges.push(edge >> 1 < size ? edge : NONE);
      spend(200);
    }
  }

  /** `NONE` for a gate that an edit has changed. */
  readonly edge = (stored: number): Edge => {
    const edge = this.edges[wholeNumber(stored, 2 * this.edges.length) >> 1];
    return edge === NONE ? NONE : edge ^ (stored & 1);
  };

  trace(steps: readonly StoredStep[]): Trace {
    const decode = ({ width, indexWidth }: Term, value: StoredValue): Value =>
      indexWidth === 0
        ? numberOf(String(value), width)
        : new ArrayValue(
            numberOf(value[0], width),
            new Map(
              (value as Exclude<StoredValue, string>)[1].map(([index, word]) => [
                numberOf(index, indexWidth),
                numberOf(word, width),
              ]),
            ),
          );
    const trace: Valuation[] = [];
    for (const [count, values] of steps) {
      const step = new Map<Term, Value>();
      for (const [place, value] of values) {
        const variable = this.term(place);
        if (this.known.has(variable)) step.set(variable, decode(variable, value));
      }
      for (let left = wholeNumber(count, MAX_STEPS - trace.length); left > 0; left--) trace.push(step);
    }
    return trace;
  }

  /** A variable that the design has lost becomes one of no system, so that the rest of a lemma can still be used. */
  private build(entry: StoredTerm): Term {
    const { terms } = this.system;
    const [kind, ...fields] = entry;
    const size = (index: number): number => wholeNumber(fields[index], MAX_WIDTH);
    if (kind === 'variable') {
      const place = wholeNumber(fields[0], this.variables.length);
      const [name, width, indexWidth] = this.stored.variables[place];
      return this.variables[place] ?? this.build(['auxiliary', name, width, indexWidth]);
    }
    if (kind === 'auxiliary') return terms.variable(String(fields[0]), size(1), size(2));
    if (kind === 'constant') return terms.constant(size(0), numberOf(String(fields[1]), size(0)));
    const operator = OPERATORS.find((each) => each === kind);
    const operands = fields.slice(3).map((place) => this.term(place as number));
    if (!operator) throw new Damaged();
    // Not every constructor looks at the sorts of its operands, since no reader ever gets them wrong.
    const arrays = operator === 'read' || operator === 'write' ? 1 : operator === 'ite' || operator === 'eq' ? 3 : 0;
    if (operands.slice(arrays).some(isArray) || (operator === 'replicate' && !isBit(operands[0]))) throw new Damaged();
    return terms.rebuild({ operator, width: size(0), indexWidth: size(1), low: size(2) }, operands);
  }
}
