// The control logic of a formula as gates. Wide words get no bits: what is said of them is left to free atoms.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { FALSE, TRUE, type Aig, type Edge } from '../../ir/aig/aig.js';
import { Blaster } from '../../ir/blast/blaster.js';
import { equal, type Bits } from '../../ir/blast/circuits.js';
import { hasShortHistory, unfoldRead } from '../../ir/terms/rewrite-arrays.js';
import { isArray, isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';

const BITWISE = new Set(['ite', 'and', 'or', 'xor']);

export const isWide = (term: Term): boolean => term.width > parameters.widths.control || isArray(term);

export class Skeleton extends Blaster {
  private readonly equations = new Map<Term, Map<Term, Edge>>();
  private readonly definitions = new Map<Term, Term | undefined>();
  /** The bits that slices have asked of each wide word. */
  private readonly looseBits = new Map<Term, Edge[]>();

  constructor(
    aig: Aig,
    private readonly terms: Terms,
  ) {
    super(aig);
  }

  /** That two terms are equal. */
  equation(left: Term, right: Term): Edge {
    if (left === right) return TRUE;
    if (!isWide(left)) return equal(this.aig, this.bits(left), this.bits(right));
    if (isConstant(left) && isConstant(right)) return FALSE;
    if (left.id > right.id) return this.equation(right, left);
    const ofLeft = getOrMake(this.equations, left, () => new Map());
    return getOrMake(ofLeft, right, () => this.aig.input());
  }

  /** An equal term that shows more: a slice inside a multiplexer, a read before a write. */
  definitionOf(term: Term): Term | undefined {
    if (term.operator !== 'extract' && term.operator !== 'read') return undefined;
    if (!this.definitions.has(term)) {
      const definition = this.unfold(term);
      this.definitions.set(term, definition === term ? undefined : definition);
    }
    return this.definitions.get(term);
  }

  /** A bit of a wide word, if some slice has asked for it. */
  looseBit(word: Term, position: number): Edge | undefined {
    return this.looseBits.get(word)?.[position];
  }

  protected override needs(term: Term): readonly Term[] {
    if (!term.operands.some(isWide)) return term.operands;
    const definition = this.definitionOf(term);
    return definition ? [definition] : [];
  }

  protected override blast(term: Term): Bits {
    const { operator, operands, low, width } = term;
    if (!operands.some(isWide)) return super.blast(term);
    const definition = this.definitionOf(term);
    if (definition) return this.blasted.get(definition)!;
    if (operator === 'eq') return [this.equation(operands[0], operands[1])];
    if (operator !== 'extract') return this.freshBits(width);
    const bits = getOrMake(this.looseBits, operands[0], () => []);
    return Array.from({ length: width }, (_, position) => (bits[low + position] ??= this.aig.input()));
  }

  private unfold(term: Term): Term | undefined {
    const { terms } = this;
    const [source] = term.operands;
    if (term.operator === 'read')
      return source.operator !== 'variable' && hasShortHistory(source) ? unfoldRead(terms, term) : undefined;
    if (isWide(term) || !isWide(source) || !BITWISE.has(source.operator)) return undefined;
    const slice = (operand: Term): Term => terms.extract(operand, term.low + term.width - 1, term.low);
    return terms.rebuild(
      source,
      source.operands.map((operand) => (operand.width === 1 ? operand : slice(operand))),
    );
  }
}
