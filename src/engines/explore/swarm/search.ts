import { parameters } from '../../../base/parameters.js';
import { RandomSource } from '../../../base/random.js';
import { sliceIsOver, type Work } from '../../../base/work.js';
import type { Edge } from '../../../ir/aig/aig.js';
import type { Circuit, CircuitTrace } from '../../../ir/aig/circuit.js';
import { AigSolver } from '../../../solvers/cnf/aig-solver.js';
import type { Statistics } from '../../task/engine.js';
import { randomFirstStep } from '../gates/first-step.js';
import { highestLane, LANES, Lanes, packedState, type State } from '../gates/lanes.js';
import type { GateExplorer, Hit } from '../gates/search-gates.js';
import { Archive, type Group } from './archive.js';
import { BiasedInputs, type Seeds } from './biased-inputs.js';

/** A state, and the way to it: step 0 alone, or some steps in a lane after another outpost. */
interface Outpost {
  readonly state: State;
  /** Its step, or more where some inputs broke a constraint. */
  readonly depth: number;
  readonly way: ReadonlySet<Edge> | Leg;
}

interface Leg {
  readonly from: Outpost;
  readonly seeds: Seeds;
  readonly lane: number;
  readonly steps: number;
}

export class Search implements GateExplorer {
  private legs = 0;
  private readonly inputs: BiasedInputs;
  private readonly lanes: Lanes;
  private readonly solver: AigSolver;
  private readonly random = new RandomSource();
  private readonly archive = new Archive<Outpost>(this.random);

  constructor(
    private readonly circuit: Circuit,
    private readonly landmarks: readonly (readonly Edge[])[],
    private readonly bound: number,
  ) {
    this.inputs = new BiasedInputs(circuit.inputs.length);
    this.lanes = new Lanes(circuit, this.inputs);
    this.solver = new AigSolver(circuit.aig);
  }

  get statistics(): Statistics {
    return { legs: this.legs };
  }

  /** A leg from a new first step, and some from the archive. */
  *explore(targets: readonly Edge[]): Work<Hit | 'over' | undefined> {
    const { circuit, solver, archive } = this;
    const way = yield* randomFirstStep(circuit, solver, this.random);
    if (!way) return 'over';
    const target = targets.findIndex((each) => solver.value(each));
    if (target >= 0) return { target, trace: [way] };
    const start = { state: packedState(circuit.latches.map(({ next }) => solver.value(next))), depth: 1, way };
    for (let count = 0; count < parameters.swarm.legsAtOnce; count++) {
      const group = count > 0 ? archive.chooseGroup() : undefined;
      const outposts = Array.from({ length: LANES }, () => (group ? archive.chooseIn(group) : start));
      const leg = this.walk(outposts, targets, group);
      if (leg) return { target: leg.target, trace: yield* this.replay(leg) };
      if (sliceIsOver()) yield;
    }
    return undefined;
  }

  /** Runs all lanes for a while, or until they have all left their group. Gives the way to a target if it meets one. */
  private walk(
    outposts: readonly Outpost[],
    targets: readonly Edge[],
    group?: Group<Outpost>,
  ): (Leg & { target: number }) | undefined {
    const { lanes, random, landmarks } = this;
    const { way } = outposts[0];
    // The biases that led here are likely to suit what follows.
    const seeds = { biases: 'seeds' in way && random.below(4) > 0 ? way.seeds.biases : this.legs, draws: ~this.legs++ };
    const deepest = Math.max(...outposts.map(({ depth }) => depth));
    const length = Math.min(2 + random.below(parameters.swarm.maxLeg >> random.below(3)), this.bound + 1 - deepest);
    if (length <= 0) return undefined;
    this.inputs.seed(seeds);
    lanes.begin(outposts.map(({ state }) => state));
    let steps = 0;
    do {
      lanes.step();
      steps++;
      for (let target = 0; target < targets.length; target++) {
        const lane = highestLane(lanes.where(targets[target]) & lanes.valid);
        if (lane >= 0) return { from: outposts[lane], seeds, lane, steps, target };
      }
    } while (steps < length && (!group || lanes.whereSpelled(landmarks[group.landmark], group.value) !== 0));

    const hasGrown = this.harvest((lane) => ({ from: outposts[lane], seeds, lane, steps: steps - 1 }), group);
    if (group && !hasGrown && steps > parameters.swarm.tellingLeg) {
      const spent = new Set(outposts);
      group.entries = group.entries.filter((entry) => !spent.has(entry));
    }
    return undefined;
  }

  /** Files the new states: all by the landmark of `chosen`, and one for each value of the others. True if it gains. */
  private harvest(legOf: (lane: number) => Leg, chosen?: Group<Outpost>): boolean {
    const { lanes, archive } = this;
    const outposts = new Map<number, Outpost | undefined>();
    const outpostOf = (lane: number): Outpost | undefined => {
      if (outposts.has(lane)) return outposts.get(lane);
      const [state, way] = [lanes.stateOf(lane), legOf(lane)];
      const outpost = archive.isNew(state) ? { state, depth: way.from.depth + way.steps, way } : undefined;
      outposts.set(lane, outpost);
      return outpost;
    };
    let hasGrown = false;
    this.landmarks.forEach((bits, landmark) => {
      for (let rest = -1; rest !== 0;) {
        const group = archive.groupOf(landmark, lanes.numberIn(highestLane(rest), bits));
        let members = lanes.whereSpelled(bits, group.value);
        rest &= ~members;
        do {
          const lane = highestLane(members);
          members ^= 1 << lane;
          const outpost = outpostOf(lane);
          if (outpost) archive.add(group, outpost);
          hasGrown ||= outpost !== undefined && group === chosen;
        } while (members !== 0 && landmark === chosen?.landmark);
      }
    });
    return hasGrown;
  }

  private *replay(last: Leg): Work<CircuitTrace> {
    const { lanes } = this;
    const legs: Leg[] = [];
    let way: Outpost['way'] = last;
    for (; 'seeds' in way; way = way.from.way) legs.push(way);
    const trace = [way];
    for (const { from, seeds, lane, steps } of legs.reverse()) {
      this.inputs.seed(seeds);
      lanes.beginAll(from.state);
      for (let step = 0; step < steps; step++) {
        lanes.step();
        if ((lanes.valid >> lane) & 1) trace.push(lanes.inputsOf(lane));
      }
      if (sliceIsOver()) yield;
    }
    return trace;
  }
}
