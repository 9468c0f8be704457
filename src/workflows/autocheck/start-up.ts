// Some designs start themselves up after reset, by wiping a memory or by a handshake between clocks. Where a request such
// as a flush begins that anew, random inputs never let it end. So, as a test bench would, one run leaves the design alone
// until its registers have come to rest, and further runs go on from there.

import { dependencies } from '../../ir/cone.js';
import type { Term } from '../../ir/terms/term.js';
import { variablesOf } from '../../ir/terms/traverse.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { isNarrow } from '../../simulate/compiled-terms.js';
import type { RandomRuns } from '../../simulate/random-runs.js';
import type { Candidates } from './common/candidates.js';

/** Registers that keep their values for so many steps are at rest. */
const RESTING_STEPS = 64;
/** Ordinary runs get through a start-up that is shorter. */
const MIN_STEPS = 48;
const MAX_STEPS = 1500;

export class StartUp {
  /** The design has come to rest, and later than ordinary runs would wait. */
  wasLong = false;
  /** All inputs but clocks and resets. */
  readonly requests: readonly Term[];
  /** By slot: the registers' values in the last step. */
  private readonly values: Map<number, number>;
  private lastChange = 0;

  constructor(
    { design, monitors, netlist }: Candidates,
    system: TransitionSystem,
    private readonly runs: RandomRuns,
  ) {
    const running = dependencies(system, [...(design.model.fairness ?? []), ...monitors.resets]);
    const own = new Set(variablesOf(netlist.registers.map(({ value }) => netlist.inModel(value))));
    const registers = system.states
      .map(({ variable }) => variable)
      .filter((variable) => own.has(variable) && !running.has(variable) && isNarrow(variable));
    this.requests = system.inputs.filter((input) => !running.has(input) && input.indexWidth === 0);
    this.values = new Map(registers.map((variable) => [runs.values.slotOf(variable), 0]));
  }

  /** To be asked once after each step. */
  isRunning(): boolean {
    const { runs, values } = this;
    for (const [slot, before] of values) {
      if (runs.values.narrow[slot] === before) continue;
      values.set(slot, runs.values.narrow[slot]);
      this.lastChange = runs.step;
    }
    const isAtRest = runs.step >= this.lastChange + RESTING_STEPS;
    this.wasLong = isAtRest && this.lastChange >= MIN_STEPS;
    return !isAtRest && runs.step < MAX_STEPS;
  }
}
