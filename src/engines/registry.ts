import { CLUSTERINGS } from './cegar/clusters.js';
import { SOLVERS } from '../solvers/word/create-solver.js';
import { SCHEDULES } from './bdd/product.js';
import { bdd } from './bdd/index.js';
import { bmc } from './bmc/index.js';
import type { Engine } from './engine.js';
import { ic3 } from './ic3/bits/ic3.js';
import { induction } from './induction/index.js';
import { invariants } from './invariants/index.js';
import { interpolation } from './interpolation/interpolation.js';
import { hiding, localization } from './localization/localization.js';
import { matching } from './explore/matching/index.js';
import { ic3Predicate } from './ic3/predicates/index.js';
import { hybrid, predicate } from './cegar/index.js';
import { reparameterizedBmc } from './bmc/reparameterized.js';
import { satReach } from './sat-reach/index.js';
import { simulation } from './explore/words/index.js';
import { swarm } from './explore/swarm/index.js';
import { transactions } from './transactions/index.js';

/** The choices of `--engine`, beside `auto`. */
export const ENGINES: Readonly<Record<string, Engine>> = {
  predicate,
  hybrid,
  'ic3-predicate': ic3Predicate,
  bmc,
  induction,
  invariants,
  transactions,
  simulation,
  swarm,
  matching,
  ic3,
  hiding,
  localization,
  interpolation,
  bdd,
  'sat-reach': satReach,
  'reparameterized-bmc': reparameterizedBmc,
};

export interface Variant {
  /** The first is the default. */
  readonly choices: readonly string[];
  readonly description: string;
}

/** Each is a flag of `check`, and reaches the engines under the same name in `Task.settings`. */
export const VARIANTS: Readonly<Record<string, Variant>> = {
  solver: { choices: Object.keys(SOLVERS), description: 'Who answers word-level queries' },
  'simple-path': { choices: ['on', 'off'], description: 'Let induction assume that no state repeats' },
  clusters: { choices: CLUSTERINGS, description: 'Which predicates are abstracted together' },
  relation: { choices: ['cores', 'interpolants'], description: 'How spurious abstract transitions are removed' },
  'redundant-predicates': { choices: ['remove', 'keep'], description: 'What to do with predicates that add nothing' },
  'data-path': { choices: ['auto', 'equalities', 'gates'], description: 'How much of it ic3-predicate sees' },
  'bit-reductions': { choices: ['on', 'off'], description: 'Merge equal latches and signals for bit-level engines' },
  interpolants: { choices: ['forward', 'reuse', 'reverse', 'sequence'], description: 'The kind of interpolation' },
  'interpolant-compaction': { choices: ['on', 'off'], description: 'Shrink interpolants by BDDs and SAT sweeping' },
  refinement: { choices: ['auto', 'conflict', 'scoring', 'proof'], description: 'How hidden latches are brought back' },
  'abstract-checker': {
    choices: ['auto', 'ic3', 'bdd', 'mixed'],
    description: 'Who checks a circuit with hidden latches',
  },
  schedule: { choices: SCHEDULES, description: 'The order of conjunction and quantification in BDD images' },
};
