// Two words are equal if they are wired alike, however their concatenations, slices and multiplexers are nested.
import { parameters } from '../../base/parameters.js';
import { negate, negateIf, type Edge } from '../../ir/aig/aig.js';
import { constantBits } from '../../ir/blast/circuits.js';
import type { Term } from '../../ir/terms/term.js';
import type { Node } from './nodes.js';
import { leaderOf, type Derivation } from './proof-forest.js';
import type { Skeleton } from './skeleton.js';

/** Bits of a word that is no wiring itself. */
interface Slice {
  readonly source: Node;
  readonly low: number;
  readonly width: number;
  readonly isInverted: boolean;
}

/** A word under the model's choice of branches, from its lowest bit. */
export interface Layout {
  readonly node: Node;
  readonly pieces: readonly (Slice | Edge)[];
  readonly conditions: readonly Edge[];
}

export const isWiring = ({ operator }: Term): boolean =>
  operator === 'concat' || operator === 'extract' || operator === 'not' || operator === 'replicate';

export class Wiring {
  constructor(
    private readonly skeleton: Skeleton,
    private readonly isTrue: (edge: Edge) => boolean,
  ) {}

  /** Undefined where there are too many pieces. */
  layoutOf(node: Node): Layout | undefined {
    const pieces: (Slice | Edge)[] = [];
    const conditions: Edge[] = [];
    const stack: Slice[] = [{ source: node, low: 0, width: node.term.width, isInverted: false }];
    for (let slice; (slice = stack.pop());) {
      const { source, low, width, isInverted } = slice;
      const { term, operands } = source;
      if (pieces.length > parameters.equality.maxPieces) return undefined;
      if (!source.isWide || (term.operator === 'constant' && width <= parameters.equality.maxPieces)) {
        const bits = source.isWide
          ? constantBits(width, BigInt.asUintN(width, term.value >> BigInt(low)))
          : source.bits.slice(low, low + width);
        for (const bit of bits) pieces.push(negateIf(bit, isInverted));
      } else if (term.operator === 'ite') {
        const [condition] = operands![0].bits;
        conditions.push(negateIf(condition, !this.isTrue(condition)));
        stack.push({ ...slice, source: operands![this.isTrue(condition) ? 1 : 2] });
      } else if (term.operator === 'concat') {
        let base = term.width;
        for (const part of operands!) {
          const [from, to] = [Math.max(low, base - part.term.width), Math.min(low + width, base)];
          base -= part.term.width;
          if (from < to) stack.push({ source: part, low: from - base, width: to - from, isInverted });
        }
      } else if (term.operator === 'replicate' && width <= parameters.equality.maxPieces) {
        for (let count = 0; count < width; count++) pieces.push(negateIf(operands![0].bits[0], isInverted));
      } else if (term.operator === 'extract') stack.push({ ...slice, source: operands![0], low: low + term.low });
      else if (term.operator === 'not') stack.push({ ...slice, source: operands![0], isInverted: !isInverted });
      else append(pieces, slice);
    }
    return { node, pieces, conditions };
  }

  /** The same for layouts that are equal in the model. */
  keyOf({ pieces }: Layout): string {
    let key = '';
    for (const piece of pieces) {
      if (typeof piece === 'number') key += this.isTrue(piece) ? '1' : '0';
      else key += `(${leaderOf(piece.source).term.id},${piece.low},${piece.width}${piece.isInverted ? '~' : ''})`;
    }
    return key;
  }

  /** Of two layouts with one key. */
  derivation(left: Layout, right: Layout): Derivation {
    const pairs: Node[] = [];
    const conditions = [...left.conditions, ...right.conditions];
    left.pieces.forEach((piece, index) => {
      const other = right.pieces[index];
      if (typeof piece === 'number') conditions.push(this.skeleton.aig.equal(piece, other as Edge));
      else pairs.push(piece.source, (other as Slice).source);
    });
    return { pairs, conditions };
  }

  /**
   * The word that a layout only puts together again, or the constant that it spells. `slicedMates` gives the members of
   * a word's class of which single bits are known.
   */
  simplified(
    { node, pieces, conditions: branches }: Layout,
    slicedMates: (word: Node) => readonly Node[],
  ): (Derivation & { readonly equal: Node | bigint }) | undefined {
    const { skeleton } = this;
    const source = pieces.find((piece) => typeof piece !== 'number')?.source;
    if (source && source.term.width !== node.term.width) return undefined;
    const conditions = [...branches];
    const pairs: Node[] = [];
    let [position, value] = [0, 0n];
    for (const piece of pieces) {
      if (typeof piece !== 'number') {
        if (leaderOf(piece.source) !== leaderOf(source!) || piece.low !== position || piece.isInverted)
          return undefined;
        pairs.push(piece.source, source!);
      } else if (source) {
        const mate = slicedMates(source).find(({ term }) => {
          const bit = skeleton.looseBit(term, position);
          return bit !== undefined && this.isTrue(bit) === this.isTrue(piece);
        });
        if (!mate) return undefined;
        pairs.push(mate, source);
        conditions.push(skeleton.aig.equal(skeleton.looseBit(mate.term, position)!, piece));
      } else {
        conditions.push(this.isTrue(piece) ? piece : negate(piece));
        if (this.isTrue(piece)) value |= 1n << BigInt(position);
      }
      position += typeof piece === 'number' ? 1 : piece.width;
    }
    return { equal: source ?? value, pairs, conditions };
  }
}

function append(pieces: (Slice | Edge)[], slice: Slice): void {
  const last = pieces.at(-1);
  const continues =
    typeof last === 'object' &&
    last.source === slice.source &&
    last.isInverted === slice.isInverted &&
    last.low + last.width === slice.low;
  if (continues) pieces[pieces.length - 1] = { ...last, width: last.width + slice.width };
  else pieces.push(slice);
}
