// Lifting: from the one state in the solver's model to a cube of states that, with the same inputs, all do the same.
import { parameters } from '../../../base/parameters.js';
import type { Edge } from '../../../ir/aig/aig.js';
import { isLatch } from '../../../ir/aig/netlist.js';
import { Justifier } from '../../../solvers/cone/justifier.js';
import { sorted, type Cube } from './cube.js';
import type { Frames } from './frames.js';
import type { Localization } from './localization.js';

export interface Lifted {
  readonly cube: Cube;
  /** Those that are true. */
  readonly inputs: readonly Edge[];
  /** The literals of hidden latches on which the step rests. */
  readonly hidden: readonly Edge[];
}

export class Lifter {
  private readonly justifier: Justifier;

  constructor(
    private readonly frames: Frames,
    private readonly localization: Localization,
  ) {
    this.justifier = new Justifier(frames.solver);
  }

  /** Every state of the cube meets the constraints and makes `aims` true, as the model's state does. */
  lift(aims: readonly Edge[]): Lifted {
    const { machine, signals } = this.frames;
    const cube: Edge[] = [];
    const inputs: Edge[] = [];
    const hidden: Edge[] = [];
    for (const reason of this.justifier.reasonsOf(
      aims.concat(this.localization.constraints),
      this.price,
      signals.hasGates,
    )) {
      const node = reason >> 1;
      if (isLatch(machine, node)) (this.localization.isHidden(node) ? hidden : cube).push(reason);
      else if (machine.aig.isAnd(node)) cube.push(reason);
      else if (reason === 2 * node) inputs.push(reason);
    }
    return { cube: sorted(cube), inputs, hidden };
  }

  /** After `frames.block` has failed for the cube: the states that it found to step into it. */
  predecessor(cube: Cube): Lifted {
    return this.lift(cube.map((literal) => this.frames.signals.next(literal)));
  }

  /** Inputs are free, and signals that are in many lemmas are likely to be in the next one too. */
  private readonly price = (node: number): number => {
    const { machine, signals } = this.frames;
    if (machine.aig.isAnd(node)) return signals.isSignal(node) ? this.priceOfSignal(node) : Infinity;
    if (!isLatch(machine, node)) return 0;
    return this.localization.isHidden(node) ? parameters.ic3.hiddenCost : this.priceOfSignal(node);
  };

  private priceOfSignal(node: number): number {
    return 1 / (1 + parameters.ic3.activityBonus * this.frames.signals.activity(2 * node));
  }
}
