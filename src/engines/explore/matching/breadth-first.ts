// One breadth-first search, in which a state counts as visited once its visible latches have been.
import type { Edge } from '../../../ir/aig/aig.js';
import { sliceIsOver, type Work } from '../../../base/work.js';
import { highestLane, type Lanes, type State } from '../gates/lanes.js';
import type { Hit } from '../gates/search-gates.js';
import { Coverage, type Piece } from './coverage.js';
import type { GradedInputs } from './graded-inputs.js';
import { Tree, type Step } from './tree.js';

/** One unlucky draw can end a narrow search, so its last states are tried a few times more. */
const [RETRIED_STATES, RETRIES] = [16, 4];

/** What the sweeps of one round have in common. */
export interface Round {
  readonly lanes: Lanes;
  readonly inputs: GradedInputs;
  /** The places of each register's latches. */
  readonly registers: readonly (readonly number[])[];
  readonly pieces: readonly Piece[];
  readonly firstStep: ReadonlySet<Edge>;
  /** The state after the first step. */
  readonly root: State;
  readonly seed: number;
  readonly bound: number;
}

export class BreadthFirst {
  private readonly coverage: Coverage;
  private readonly tree: Tree;
  private readonly latches: Int32Array;
  private readonly state: State;
  private next = 0;
  private draws = 0;
  private retries = 0;

  constructor(
    private readonly round: Round,
    readonly visible: readonly number[],
  ) {
    const { registers, pieces, root } = round;
    this.latches = Int32Array.from(visible.flatMap((register) => registers[register]));
    const mask = new Int32Array(root.length);
    for (const latch of this.latches) mask[latch >> 5] |= 1 << latch;
    this.tree = new Tree(mask, root);
    this.coverage = new Coverage(pieces);
    this.coverage.add(root);
    this.state = root.slice();
  }

  get size(): number {
    return this.tree.size;
  }

  /** How far it has come: the values that the registers have taken, visible or not. */
  get valueCount(): number {
    return this.coverage.count;
  }

  get isComplete(): boolean {
    return this.next === this.size;
  }

  /** Goes on until it meets a target, is complete, or has kept `limit` states. */
  *run(targets: readonly Edge[], limit: number): Work<Hit | undefined> {
    while (!this.isComplete && this.size < limit) {
      const node = this.next++;
      const hit = this.tree.depthOf(node) <= this.round.bound ? this.expand(node, targets) : undefined;
      if (hit) return hit;
      if (this.isComplete && this.retries++ < RETRIES) this.next = Math.max(0, this.size - RETRIED_STATES);
      if (this.draws % 16 === 0 && sliceIsOver()) yield;
    }
    return undefined;
  }

  private expand(node: number, targets: readonly Edge[]): Hit | undefined {
    const { tree, state } = this;
    const { lanes } = this.round;
    const draw = this.draws++;
    this.stepFrom(node, draw);
    for (let target = 0; target < targets.length; target++) {
      const lane = highestLane(lanes.where(targets[target]) & lanes.valid);
      if (lane >= 0) return { target, trace: this.replay([...tree.wayTo(node), { from: node, draw, lane }]) };
    }
    for (let rest = lanes.valid; rest !== 0;) {
      // The lowest lanes have the most varied inputs.
      const lane = highestLane(rest & -rest);
      rest &= ~lanes.whereGoingOnLike(lane, this.latches);
      lanes.copySuccessor(lane, state);
      if (!tree.add(state, node, draw, lane)) continue;
      this.coverage.add(state);
      this.retries = 0;
    }
    return undefined;
  }

  /** The same draw gives the same inputs again, so none is recorded. */
  private stepFrom(node: number, draw: number): void {
    const { lanes, inputs, seed } = this.round;
    this.tree.copyState(node, this.state);
    inputs.seed(seed + draw);
    lanes.beginAll(this.state);
    lanes.step();
  }

  private replay(way: readonly Step[]): ReadonlySet<Edge>[] {
    const steps = way.map(({ from, draw, lane }) => {
      this.stepFrom(from, draw);
      return this.round.lanes.inputsOf(lane);
    });
    return [this.round.firstStep, ...steps];
  }
}
