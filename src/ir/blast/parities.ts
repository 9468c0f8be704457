import { getOrMake } from '../../base/maps.js';
import { spend } from '../../base/work.js';
import { FALSE, TRUE, type Aig, type Edge } from '../aig/aig.js';

const MAX_ATOMS = 128;
/** Two random sums share half their atoms, and writing each such sum out would only multiply the gates. */
const SHARE_THAT_STAYS = 0.4;

/** A sum over GF(2) of nodes that are not themselves sums. */
interface Sum {
  /** In rising order. */
  readonly atoms: readonly number[];
  readonly sign: number;
}

/**
 * Exclusive ors in which equal operands cancel, however deep they lie. A decoder that sums what an encoder has summed
 * loses the data that way, where a SAT solver would need exponential time to see it.
 */
export class Parities {
  /** By node, for the sums that were made here. */
  private readonly sums = new Map<number, Sum>();

  constructor(private readonly aig: Aig) {}

  xor(edges: readonly Edge[]): Edge {
    const { aig } = this;
    const chain = (operands: readonly Edge[]): Edge => operands.reduce((sum, each) => aig.xor(sum, each), FALSE);
    let atoms: readonly number[] = [];
    let [sign, total] = [0, 0];
    for (const edge of edges) {
      const sum = this.sums.get(edge >> 1) ?? { atoms: edge > TRUE ? [edge >> 1] : [], sign: 0 };
      if ((total += sum.atoms.length) > 4 * MAX_ATOMS) return chain(edges);
      atoms = symmetricDifference(atoms, sum.atoms);
      sign ^= sum.sign ^ (edge & 1);
    }
    spend(100 + 10 * total);
    const result =
      atoms.length <= SHARE_THAT_STAYS * total || atoms.length <= 1
        ? chain(atoms.map((atom) => 2 * atom)) ^ sign
        : chain(edges);
    if (atoms.length > 1 && atoms.length <= MAX_ATOMS && result > TRUE && !atoms.includes(result >> 1))
      getOrMake(this.sums, result >> 1, () => ({ atoms, sign: sign ^ (result & 1) }));
    return result;
  }
}

export function symmetricDifference(first: readonly number[], second: readonly number[]): number[] {
  const merged: number[] = [];
  for (let [a, b] = [0, 0]; a < first.length || b < second.length;) {
    if (first[a] === second[b]) [a, b] = [a + 1, b + 1];
    else merged.push(b === second.length || first[a] < second[b] ? first[a++] : second[b++]);
  }
  return merged;
}
