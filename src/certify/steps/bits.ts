// Steps that tie each term to its gates.
import { getOrMake } from '../../base/maps.js';
import { negate, type Edge } from '../../ir/aig/aig.js';
import { smtAnd } from '../../ir/terms/smt-lib.js';
import { isArray, isBit, isConstant, type Term } from '../../ir/terms/term.js';
import { postOrder } from '../../ir/terms/traverse.js';
import type { PlainBlaster } from '../../solvers/equivalence/plain-blaster.js';
import type { Fact, Premises } from './facts.js';
import type { GateSteps } from './gates.js';
import type { Statement } from './statement.js';

export class BitSteps {
  private readonly known = new Map<Term, Fact>();

  constructor(
    private readonly statement: Statement,
    private readonly gates: GateSteps,
    private readonly blaster: PlainBlaster,
  ) {}

  /** That a term is made of the bits that the blaster gave it. */
  readonly of = (term: Term): Fact | undefined => {
    if (isConstant(term)) return undefined;
    const { gates, blaster } = this;
    return getOrMake(this.known, term, () => {
      const bits = blaster.bits(term);
      const equations = this.wordsOf(term).map((word, index) => {
        const own = bits.slice(index * term.width, (index + 1) * term.width);
        return `(= ${word} ${isBit(term) ? gates.nameOf(own[0]) : gates.vector(own)})`;
      });
      const method = [term, ...term.operands].some(isArray) ? 'words' : 'bits';
      return gates.facts.show(smtAnd(equations), method, () => this.premisesOf(term));
    });
  };

  /** That the gate of a condition is true. */
  truthOf(condition: Term): Premises {
    return [...this.statement.truthOf(condition), this.of(condition)];
  }

  private wordsOf(term: Term): string[] {
    const name = this.statement.nameOf(term);
    if (!isArray(term)) return [name];
    return Array.from({ length: 2 ** term.indexWidth }, (_, index) => `(select ${name} (_ bv${index} ${term.indexWidth}))`);
  }

  private premisesOf(term: Term): Premises {
    const { statement, gates, blaster } = this;
    if (term.operator === 'variable' || term.operator === 'mul') {
      const words = this.wordsOf(term);
      return blaster.bits(term).map((bit, index) => {
        const [word, position] = [words[Math.floor(index / term.width)], index % term.width];
        return gates.define(bit, () => (isBit(term) ? word : `(= ((_ extract ${position} ${position}) ${word}) #b1)`));
      });
    }
    const index = blaster.indices.get(term);
    return [
      ...blaster.gates.get(term)!.map(gates.definition),
      ...(index ? this.tablePremises(term, index) : [statement.definition(term), ...term.operands.map(this.of)]),
    ];
  }

  /** A linear table is compared with its gates row by row. Its test for row 0 may be on the index's operands. */
  private tablePremises(table: Term, index: Term): Premises {
    const { statement, gates, blaster } = this;
    const isZero = statement.terms.eq(index, statement.terms.zero(index.width));
    const isIndirect = !isZero.operands.includes(index);
    const inner = postOrder([table], (term) => term === index || (isIndirect && term === isZero));
    const premises = [this.of(index), ...inner.map((term) => statement.definition(term))];
    if (!isIndirect || !inner.some(({ operands }) => operands.includes(isZero))) return premises;
    const [test, zeros] = [blaster.bit(isZero), blaster.bits(index).map(negate)];
    const agree = gates.facts.show(`(= ${gates.nameOf(test)} ${smtAnd(zeros.map(gates.nameOf))})`, 'bits', () =>
      gates.support([test, ...zeros], (aig, [first, ...rest]): Edge[] => [aig.xor(first, aig.andAll(rest))]),
    );
    return [...premises, this.of(isZero), agree];
  }
}
