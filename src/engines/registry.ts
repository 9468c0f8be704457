import { SOLVERS } from '../solvers/word/create-solver.js';
import { bmc } from './bmc.js';
import type { Engine } from './engine.js';
import { induction } from './induction.js';
import { simulation } from './simulation.js';

/** The choices of `--engine`, beside `auto`. */
export const ENGINES: Readonly<Record<string, Engine>> = {
  bmc,
  induction,
  simulation,
};

export interface Variant {
  /** The first is the default. */
  readonly choices: readonly string[];
  readonly description: string;
}

/** Each is a flag of `check`, and reaches the engines under the same name in `Task.settings`. */
export const VARIANTS: Readonly<Record<string, Variant>> = {
  solver: { choices: Object.keys(SOLVERS), description: 'Who answers word-level queries' },
};
