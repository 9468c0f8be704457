import { appendTo } from '../../../base/maps.js';
import { parameters } from '../../../base/parameters.js';
import { bitCount } from '../../../ir/blast/blaster.js';
import type { Cdfg } from '../../../ir/cdfg.js';
import { isArray, isBit, isVariable, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { isWide } from '../../../solvers/equality/skeleton.js';
import { isLazyArray } from '../../../solvers/word/abstracting-blaster.js';
import { bitsOf, isConnective, isPlainBit } from '../../cegar/refinement/predicates.js';
import { predicateCosts } from '../../cegar/trading.js';

/** The predicates in which frames are written, and how they hang together through shared registers. */
export class PredicateSet {
  readonly all = new Set<Term>();
  /** Those that are more than one bit of a register. */
  readonly compound: Term[] = [];
  private readonly exact = new Set<Term>();
  private readonly byVariable = new Map<Term, Term[]>();
  private readonly fields: Term[] = [];
  private readonly seen = new Set<Term>();
  private readonly entangled = new Set<Term>();

  constructor(
    private readonly terms: Terms,
    private readonly cdfg: Cdfg,
  ) {
    const selected = new Set(
      cdfg.nodes.flatMap(({ operator, operands, width }) => (operator === 'extract' && width === 1 ? operands : [])),
    );
    const isReadBitwise = (register: Term): boolean =>
      selected.has(register) ||
      [...selected].some((word) => word.operator === 'ite' && word.operands.includes(register));
    for (const register of cdfg.nodes.filter((node) => cdfg.isRegister(node))) {
      const bits = bitCount(register);
      if (
        bits <= parameters.widths.bitwise ||
        (bits <= parameters.widths.control && (cdfg.isControl(register) || isReadBitwise(register)))
      )
        this.makeExact(register);
    }
  }

  add(predicates: Iterable<Term>): void {
    for (const predicate of predicates) this.insert(predicate);
    for (const [variable, cost] of predicateCosts([...this.all], this.cdfg, this.exact)) {
      if (2 * cost >= bitCount(variable) && !isLazyArray(variable)) this.makeExact(variable);
    }
  }

  /** Takes the design's own conditions on its data as they turn up, which spares a refinement for each. */
  addAtomsAmong(relevant: Iterable<Term>): void {
    const { cdfg } = this;
    for (const term of relevant) {
      if (isWide(term) || isConnective(term) || this.seen.has(term)) continue;
      this.seen.add(term);
      const isField = term.operator === 'extract' && isVariable(term.operands[0]);
      if (!(isBit(term) || isField) || !cdfg.isOnStateAlone(term)) continue;
      if (cdfg.supportOf(term).every((variable) => this.exact.has(variable))) continue;
      if (isBit(term)) this.insert(term);
      else this.fields.push(term);
    }
  }

  /** Takes the bits of the narrow fields that have turned up. Most are mere data, so they wait until more is needed. */
  addFields(): boolean {
    const before = this.all.size;
    for (const field of this.fields.splice(0)) for (const bit of bitsOf(this.terms, field)) this.insert(bit);
    return this.all.size > before;
  }

  /**
   * The predicates that say anything about the registers in `relevant`. The others speak of other state, so leaving
   * them out of a cube loses no abstract transition.
   */
  about(relevant: ReadonlySet<Term>): Set<Term> {
    const found = new Set<Term>();
    const whole = new Set<Term>();
    for (const term of relevant) {
      if (this.all.has(term) && isVariable(term)) whole.add(term);
      for (const operand of term.operands) {
        if (!isVariable(operand) || !(relevant.has(operand) || isArray(operand))) continue;
        if (term.operator !== 'extract' || this.entangled.has(operand)) whole.add(operand);
        else
          for (const bit of this.byVariable.get(operand) ?? [])
            if (bit.low >= term.low && bit.low < term.low + term.width) found.add(bit);
      }
      if (
        term.operator === 'write' ||
        term.operator === 'read' ||
        (term.operator === 'eq' && isArray(term.operands[0]))
      ) {
        if (!isVariable(term.operands[0])) for (const variable of this.cdfg.supportOf(term)) whole.add(variable);
      }
    }
    for (const variable of whole) {
      for (const predicate of this.byVariable.get(variable) ?? []) {
        found.add(predicate);
        for (const other of this.cdfg.supportOf(predicate)) whole.add(other);
      }
    }
    return found;
  }

  private makeExact(variable: Term): void {
    this.exact.add(variable);
    for (const bit of bitsOf(this.terms, variable)) this.insert(bit);
  }

  private insert(predicate: Term): void {
    if (this.all.has(predicate)) return;
    this.all.add(predicate);
    if (!isPlainBit(predicate)) this.compound.push(predicate);
    for (const variable of this.cdfg.supportOf(predicate)) {
      appendTo(this.byVariable, variable, predicate);
      if (!isPlainBit(predicate)) this.entangled.add(variable);
    }
  }
}
