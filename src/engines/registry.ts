import { SOLVERS } from '../solvers/create-solver.js';
import { acceleration } from './acceleration/index.js';
import { bdd } from './bdd/index.js';
import { SCHEDULES } from './bdd/product.js';
import { bmcOnGates } from './bmc/gates.js';
import { reparameterizedBmc } from './bmc/reparameterized.js';
import { bmc } from './bmc/words.js';
import { CLUSTERINGS } from './cegar/clusters.js';
import { hybrid, predicate } from './cegar/index.js';
import type { Engine, Settings } from './task/engine.js';
import { equivalence } from './equivalence/index.js';
import { matching } from './explore/matching/index.js';
import { swarm } from './explore/swarm/index.js';
import { simulation } from './explore/words/index.js';
import type { GateEngine } from './task/gate-engine.js';
import { ic3 } from './ic3/bits/index.js';
import { ic3Predicate } from './ic3/predicates/index.js';
import { inductionOnGates } from './induction/gates.js';
import { induction } from './induction/words.js';
import { interpolation } from './interpolation/interpolation.js';
import { invariants } from './invariants/index.js';
import { hiding, localization } from './localization/localization.js';
import { narrowing } from './narrowing/index.js';
import { satReach } from './sat-reach/index.js';
import { transactions } from './transactions/index.js';

/** An engine works on gates or on words; some have a form for each. */
export interface EngineEntry {
  readonly gates?: GateEngine;
  readonly words?: Engine;
  /** Whether a job of it takes a group of goals, each goal apart, or all assertions. */
  readonly scope: 'group' | 'apart' | 'all';
  /** The solver that checks its proofs, unless the user has chosen Z3. */
  readonly solver?: string;
  /** It can take assertions together, so that they support each other. */
  readonly joins?: boolean;
  /** Its proofs are checked against all of the state, as a simple path is, so no register may be merged for it. */
  readonly seesUnreduced?: boolean;
  /** Another seed makes it search otherwise. */
  readonly isRandom?: boolean;
}

/** The choices of `--engine`, beside `auto`. */
export const ENGINES: Readonly<Record<string, EngineEntry>> = {
  predicate: { words: predicate, scope: 'apart' },
  hybrid: { words: hybrid, scope: 'apart' },
  'ic3-predicate': { words: ic3Predicate, scope: 'apart' },
  bmc: { gates: bmcOnGates, words: bmc, scope: 'group' },
  induction: { gates: inductionOnGates, words: induction, scope: 'group', joins: true, seesUnreduced: true },
  invariants: { words: invariants, scope: 'group' },
  narrowing: { words: narrowing, scope: 'apart' },
  transactions: { words: transactions, scope: 'group', seesUnreduced: true },
  equivalence: { words: equivalence, scope: 'all', seesUnreduced: true, solver: 'equivalence' },
  simulation: { words: simulation, scope: 'group', isRandom: true },
  acceleration: { words: acceleration, scope: 'group' },
  swarm: { words: swarm, scope: 'group', isRandom: true },
  matching: { words: matching, scope: 'group', isRandom: true },
  ic3: { gates: ic3, scope: 'apart', joins: true, isRandom: true },
  hiding: { gates: hiding, scope: 'apart' },
  localization: { gates: localization, scope: 'apart' },
  interpolation: { gates: interpolation, scope: 'apart' },
  bdd: { gates: bdd, scope: 'apart' },
  'sat-reach': { gates: satReach, scope: 'apart' },
  'reparameterized-bmc': { gates: reparameterizedBmc, scope: 'apart' },
};

export interface Variant {
  /** The first is the default. */
  readonly choices: readonly string[];
  readonly description: string;
}

/** Each is a flag of `check`, and reaches the engines under the same name in `Task.settings`. */
export const VARIANTS: Readonly<Record<string, Variant>> = {
  solver: { choices: Object.keys(SOLVERS), description: 'Who answers word-level queries' },
  level: { choices: ['auto', 'gates', 'words'], description: 'What the engines work on' },
  goals: {
    choices: ['auto', 'apart', 'together', 'all'],
    description: 'Whether IC3 and induction take assertions apart, by like cones, or all at once',
  },
  encoding: { choices: ['eager', 'lazy'], description: 'When BMC on gates turns a gate into clauses' },
  'ic3-abstraction': {
    choices: ['constraints', 'latches', 'none'],
    description: 'What IC3 leaves out until a trace needs it',
  },
  'ic3-lemmas': { choices: ['latches', 'signals'], description: 'What the lemmas of IC3 are about' },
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

/** The built-in solver with which an engine's proofs on words are best checked. */
export const checkingSolver = (engine: string, settings: Settings): string | undefined =>
  ENGINES[engine]?.solver ?? ['sweeping', 'equivalence'].find((name) => name === settings.solver);
