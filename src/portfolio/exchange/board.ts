const enum Cell {
  Status,
  Clean,
  Confirmed,
  Count,
}

const enum Status {
  /** It may be opened later. */
  Waiting,
  Open,
  /** The gates have a trace to it, which may not be one of the design. */
  LeftToWords,
  Closed,
  Reached,
}

/** What all threads see of the goals at once, in shared memory. It only spares work: verdicts go by messages. */
export class Board {
  /** The last cell counts facts. */
  constructor(readonly cells: Int32Array<SharedArrayBuffer>) {}

  static forGoals(count: number): Board {
    return new Board(new Int32Array(new SharedArrayBuffer(4 * (Cell.Count * count + 1))));
  }

  isOpen(goal: number): boolean {
    const status = this.get(goal, Cell.Status);
    return status === Status.Open || status === Status.LeftToWords;
  }

  isOpenToGates(goal: number): boolean {
    return this.get(goal, Cell.Status) === Status.Open;
  }

  /** Whether the gates have it before them, now or later. */
  isAhead(goal: number): boolean {
    return this.get(goal, Cell.Status) <= Status.Open;
  }

  isReached(goal: number): boolean {
    return this.get(goal, Cell.Status) === Status.Reached;
  }

  open(goal: number): void {
    Atomics.store(this.cells, Cell.Count * goal + Cell.Status, Status.Open);
  }

  leaveToWords(goal: number): void {
    this.raise(goal, Cell.Status, Status.LeftToWords);
  }

  close(goal: number, isReached: boolean): void {
    this.raise(goal, Cell.Status, isReached ? Status.Reached : Status.Closed);
  }

  /** The deepest step up to which the goal is clean; -1 for none. */
  cleanDepth(goal: number, isConfirmed: boolean): number {
    return this.get(goal, isConfirmed ? Cell.Confirmed : Cell.Clean) - 1;
  }

  /** False where that was known. */
  noteClean(goal: number, depth: number, isConfirmed: boolean): boolean {
    const isDeeper = this.raise(goal, Cell.Clean, depth + 1);
    return isConfirmed ? this.raise(goal, Cell.Confirmed, depth + 1) : isDeeper;
  }

  /** A fact gets its number once it is checked, so its premises all have smaller ones. */
  nextFactNumber(): number {
    return Atomics.add(this.cells, this.cells.length - 1, 1);
  }

  private get(goal: number, cell: Cell): number {
    return Atomics.load(this.cells, Cell.Count * goal + cell);
  }

  private raise(goal: number, cell: Cell, value: number): boolean {
    for (let old; (old = this.get(goal, cell)) < value;) {
      if (Atomics.compareExchange(this.cells, Cell.Count * goal + cell, old, value) === old) return true;
    }
    return false;
  }
}
