// The measure of a search's progress: the values that pieces of the registers have taken, each piece on its own.
import { parameters } from '../../../base/parameters.js';
import { LANES, type Lanes, type State } from '../gates/lanes.js';

const PIECE_BITS = 6;

/** The places of its latches. */
export type Piece = Int32Array;

/** The pieces that are no mere data, which takes most of its values in any short random run. */
export function controlPieces(registers: readonly (readonly number[])[], lanes: Lanes, start: State): Piece[] {
  const pieces = registers.flatMap((latches) =>
    Array.from({ length: Math.ceil(latches.length / PIECE_BITS) }, (_, index) =>
      Int32Array.from(latches.slice(index * PIECE_BITS, (index + 1) * PIECE_BITS)),
    ),
  );
  const sample = new Coverage(pieces);
  const state = start.slice();
  lanes.beginAll(start);
  for (let step = 0; step < parameters.matching.sampleSteps; step++) {
    lanes.step();
    for (let lane = 0; lane < LANES; lane++) {
      lanes.copySuccessor(lane, state);
      sample.add(state);
    }
  }
  return pieces.filter((piece, index) => sample.countOf(index) <= parameters.matching.dataShare * 2 ** piece.length);
}

export class Coverage {
  count = 0;
  private readonly seen: Uint8Array;

  constructor(private readonly pieces: readonly Piece[]) {
    this.seen = new Uint8Array(pieces.length << PIECE_BITS);
  }

  add(state: State): void {
    const { pieces, seen } = this;
    for (let index = 0; index < pieces.length; index++) {
      const latches = pieces[index];
      let place = index << PIECE_BITS;
      for (let position = 0; position < latches.length; position++)
        place |= ((state[latches[position] >> 5] >> latches[position]) & 1) << position;
      this.count += 1 - seen[place];
      seen[place] = 1;
    }
  }

  countOf(piece: number): number {
    return this.seen.subarray(piece << PIECE_BITS, (piece + 1) << PIECE_BITS).reduce((sum, each) => sum + each, 0);
  }
}
