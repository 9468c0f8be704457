import { getOrMake } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { Variable } from '../design/tree.js';
import { partition, readPieces, within, writePiece, type Piece, type Span } from './pieces.js';

/** Where assignments to a variable go. Nonblocking ones have a slot of their own, and so has each call's copy. */
export interface Slot {
  readonly variable: Variable;
  readonly pending: boolean;
  /** Its block has ended. */
  gone: boolean;
}

/** The assignments made along one arm of a branch, on top of those of the frames around it. */
export class CallFrame {
  readonly writes = new Map<Slot, Piece[]>();
  /** Given that the frame was entered: no `break`, `return` or the like has left it. */
  live: Term;

  constructor(
    readonly terms: Terms,
    readonly parent?: CallFrame,
    /** Given the parent: the frame is entered. */
    readonly entered: () => Term = () => terms.true,
  ) {
    this.live = terms.true;
  }

  write(slot: Slot, piece: Piece): void {
    const pieces = this.writes.get(slot);
    if (pieces) writePiece(this.terms, pieces, piece);
    else if (piece.enable !== this.terms.false) this.writes.set(slot, [piece]);
  }

  read(slot: Slot, span: Span, outer: (span: Span) => Term | undefined): Term | undefined {
    const pieces = this.writes.get(slot);
    if (!pieces) return this.parent ? this.parent.read(slot, span, outer) : outer(span);
    return readPieces(this.terms, pieces, span, this.parent ? (part) => this.parent!.read(slot, part, outer) : outer);
  }

  /** The condition on which control is here, given that it entered `start`. */
  reached(start?: CallFrame): Term {
    const { terms } = this;
    if (this === start || !this.parent) return this.live;
    return terms.and(terms.and(this.parent.reached(start), this.entered()), this.live);
  }

  /** One frame with all the assignments made since `start` was entered. */
  snapshot(start: CallFrame): CallFrame {
    const copy = this === start ? new CallFrame(this.terms) : this.parent!.snapshot(start);
    for (const [slot, pieces] of this.writes) {
      if (slot.gone) continue;
      if (!copy.writes.has(slot)) copy.writes.set(slot, [...pieces]);
      else for (const piece of pieces) copy.write(slot, piece);
    }
    return copy;
  }
}

export interface Branch {
  /** The first branch whose condition holds is taken. That of the last is true. */
  readonly condition: Term;
  /** No earlier condition holds, and this one does. */
  readonly taken: () => Term;
  readonly frame: CallFrame;
}

/** A chain of `ite` passes through every branch up to the last one that assigns. Where few assign, it names those. */
const SPARSE_RATIO = 8;

/** Writes the outcome of a branch into `parent`. `held` gives what a slot holds if the process does not assign it. */
export function join(
  parent: CallFrame,
  all: readonly Branch[],
  held: (slot: Slot, span: Span) => Term | undefined,
): void {
  const { terms } = parent;
  const branches = all.filter(({ frame }) => frame.live !== terms.false);
  const bySlot = new Map<Slot, (Span & { piece: Piece; branch: number })[]>();
  branches.forEach(({ frame }, branch) => {
    for (const [slot, pieces] of frame.writes) {
      if (slot.gone) continue;
      const list = getOrMake(bySlot, slot, () => []);
      for (const piece of pieces) list.push({ low: piece.low, width: piece.width, piece, branch });
    }
  });
  for (const [slot, written] of bySlot) {
    for (const span of partition(written)) {
      const { low, width, items } = span;
      const complete = items.length === branches.length && items.every(({ piece }) => piece.enable === terms.true);
      const before = complete ? undefined : parent.read(slot, span, (part) => held(slot, part));
      const last = items.at(-1)!.branch;
      const sparse = items.length * SPARSE_RATIO < last;
      let term = before;
      let enable = terms.boolean(before !== undefined);
      for (
        let branch = last, next = items.length - 1;
        branch >= 0;
        branch = sparse ? (items[next]?.branch ?? -1) : branch - 1
      ) {
        const piece = items[next]?.branch === branch ? items[next--].piece : undefined;
        const isLast = branch === branches.length - 1 && !sparse;
        const condition = isLast ? terms.true : sparse ? branches[branch].taken() : branches[branch].condition;
        let value = piece && within(terms, piece.term, piece, span);
        if (before) value = piece ? terms.ite(piece.enable, value!, before) : before;
        else enable = terms.ite(condition, piece?.enable ?? terms.false, enable);
        if (value) term = term ? terms.ite(condition, value, term) : value;
      }
      parent.write(slot, { low, width, term: term!, enable });
    }
  }
}
