// Rounds of sweeps, each with one more visible register than the last.
import { parameters } from '../../../base/parameters.js';
import { RandomSource } from '../../../base/random.js';
import type { Work } from '../../../base/work.js';
import type { Edge } from '../../../ir/aig/aig.js';
import type { Circuit } from '../../../ir/aig/circuit.js';
import { AigSolver } from '../../../solvers/cnf/aig-solver.js';
import type { Statistics } from '../../task/engine.js';
import { randomFirstStep } from '../gates/first-step.js';
import { Lanes, packedState } from '../gates/lanes.js';
import type { GateExplorer, Hit } from '../gates/search-gates.js';
import { controlPieces } from './coverage.js';
import { GradedInputs } from './graded-inputs.js';
import { BreadthFirst, type Round } from './breadth-first.js';

export class Search implements GateExplorer {
  statistics: Statistics = {};
  private readonly inputs = new GradedInputs();
  private readonly random = new RandomSource();
  private readonly lanes: Lanes;
  private readonly solver: AigSolver;
  private readonly registers: number[][];
  private vainRounds = 0;

  constructor(
    private readonly circuit: Circuit,
    words: readonly (readonly Edge[])[],
    private readonly bound: number,
  ) {
    this.lanes = new Lanes(circuit, this.inputs);
    this.solver = new AigSolver(circuit.aig);
    const places = new Map(circuit.latches.map(({ current }, place) => [current, place]));
    this.registers = words.map((bits) => bits.map((bit) => places.get(bit)!));
  }

  *explore(targets: readonly Edge[]): Work<Hit | 'over' | undefined> {
    const { circuit, solver, lanes, inputs, registers, bound } = this;
    const firstStep = yield* randomFirstStep(circuit, solver, this.random);
    if (!firstStep) return 'over';
    const target = targets.findIndex((each) => solver.value(each));
    if (target >= 0) return { target, trace: [firstStep] };
    const root = packedState(circuit.latches.map(({ next }) => solver.value(next)));
    const pieces = controlPieces(registers, lanes, root);
    const round = { lanes, inputs, registers, pieces, firstStep, root, seed: this.random.bits(), bound };
    return (
      (yield* this.refine(round, targets)) ?? (++this.vainRounds < parameters.matching.maxRounds ? undefined : 'over')
    );
  }

  private *refine(round: Round, targets: readonly Edge[]): Work<Hit | undefined> {
    let sweep = new BreadthFirst(round, []);
    for (let idle = 0; idle <= parameters.matching.maxIdleRefinements;) {
      for (let valueCount = -1; !sweep.isComplete;) {
        if (sweep.valueCount === valueCount) return undefined;
        valueCount = sweep.valueCount;
        const hit = yield* this.run(sweep, targets, limitAfter(sweep));
        if (hit) return hit;
      }
      let best: BreadthFirst | undefined;
      for (const register of this.registers.keys()) {
        if (sweep.visible.includes(register)) continue;
        const trial = new BreadthFirst(round, [...sweep.visible, register]);
        const hit = yield* this.run(trial, targets, limitAfter(sweep));
        if (hit) return hit;
        if (trial.size > sweep.size && (!best || isBetter(trial, best, sweep))) best = trial;
      }
      if (!best) break;
      idle = best.valueCount > sweep.valueCount ? 0 : idle + 1;
      sweep = best;
    }
    return undefined;
  }

  private *run(sweep: BreadthFirst, targets: readonly Edge[], limit: number): Work<Hit | undefined> {
    const hit = yield* sweep.run(targets, limit);
    this.statistics = { visible: sweep.visible.length, states: sweep.size };
    return hit;
  }
}

const limitAfter = ({ size }: BreadthFirst): number =>
  Math.min(Math.max(parameters.matching.minStates, parameters.matching.growth * size), parameters.matching.maxStates);

/** Control brings new values for few states more; data multiplies the states and brings next to none. */
function isBetter(trial: BreadthFirst, rival: BreadthFirst, base: BreadthFirst): boolean {
  const merit = ({ valueCount, size }: BreadthFirst): number => (valueCount - base.valueCount) / size;
  return (merit(trial) - merit(rival) || rival.size - trial.size) > 0;
}
