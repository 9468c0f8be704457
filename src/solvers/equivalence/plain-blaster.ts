// Gates for a proof that another solver is to confirm. It must be able to tie each word to its bits, so the gates of an
// operator depend on nothing below its operands. It takes a proof by algebra to tie a product to gates, so products
// have none unless they are opened.
import { Aig, type Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import type { Bits } from '../../ir/blast/circuits.js';
import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import type { Product } from '../algebra/signatures.js';
import { LinearTableBlaster } from './table-blaster.js';

/** It shares equal gates, and does not look into their fanins. */
class PlainAig extends Aig {
  /** Gets each gate that is asked for, new or not. */
  asked?: number[];

  override and(a: Edge, b: Edge): Edge {
    const edge = super.and(Math.min(a, b), Math.max(a, b));
    if (edge > 1 && edge !== a && edge !== b) this.asked?.push(edge >> 1);
    return edge;
  }

  protected override twoLevel(): Edge {
    return NONE;
  }
}

export class PlainBlaster extends LinearTableBlaster {
  declare readonly aig: PlainAig;
  /** For each term, the gates between its bits and those of its operands. */
  readonly gates = new Map<Term, readonly number[]>();
  /** Those without gates, by the node of any of its bits. */
  readonly products = new Map<number, Product>();

  constructor(
    terms: Terms,
    readonly opensProducts: boolean,
  ) {
    super(terms, new PlainAig());
  }

  protected override blast(term: Term): Bits {
    if (term.operator === 'mul' && !this.opensProducts) {
      const product = { bits: this.freshBits(term.width), factors: term.operands.map((each) => this.bits(each)) };
      for (const bit of product.bits) this.products.set(bit >> 1, product);
      return product.bits;
    }
    this.gates.set(term, (this.aig.asked = []));
    const bits = super.blast(term);
    this.aig.asked = undefined;
    return bits;
  }
}
