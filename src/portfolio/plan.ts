// Which engines run where, and how they share a thread's time.
import type { Settings } from '../engines/engine.js';
import { coneOfInfluence } from '../ir/cone.js';
import { bitCount } from '../ir/blast/blaster.js';
import { isWide } from '../solvers/equality/skeleton.js';
import { hasDataPath } from '../solvers/word/data-path.js';
import type { Problem } from './messages.js';

export interface Assignment {
  readonly engine: string;
  /** Its share of the thread, against the weights of the others there. */
  readonly weight: number;
  readonly settings?: Settings;
  /** It is BMC on the unreduced system, up to the user's bound, and trusts no other engine's clean steps. */
  readonly confirms?: boolean;
  /** It lives on the likeness of two versions of a design, which merging signals would spoil. */
  readonly keepsStructure?: boolean;
  /** It takes all assertions as one goal. */
  readonly isJoint?: boolean;
}

export interface Plan {
  /** Run in process first: most everyday properties end here, before a worker has started. */
  readonly quick: readonly Assignment[];
  /** One list for each worker. */
  readonly workers: readonly (readonly Assignment[])[];
}

const QUICK: readonly Assignment[] = [
  { engine: 'ic3', weight: 2 },
  { engine: 'induction', weight: 2 },
  { engine: 'bmc', weight: 1 },
  { engine: 'simulation', weight: 1 },
];

/** Under a bound, BMC alone can always end the run. */
const CONFIRMING_WEIGHT = 30;
/** The sweeping solver is for two computations of the same words, as in a C model. Then this engine gets a thread. */
const TRANSACTION_WEIGHT = 40;
/** BDDs seldom cope with more bits of state. */
const MOST_BDD_BITS = 150;
/** Past this, simulating gates is slower than simulating words. */
const MOST_SIMULATED_BITS = 400;
/** So many assertions were probably written to be inductive together. */
const FEWEST_WITH_HELPERS = 8;

/** In order of merit; each goes to the worker that has the least weight so far. */
function portfolio({ system, targets, assertions, rungs, bound, settings }: Problem): Assignment[] {
  // The counters of k-liveness say nothing of the design's size.
  const principal = targets.filter((_, goal) => !rungs?.includes(goal));
  const cone = coneOfInfluence(system, principal);
  const registers = cone.states.map(({ variable }) => variable);
  const isDataPath = hasDataPath(cone);
  const onEqualities = { engine: 'ic3-predicate', settings: { 'data-path': 'equalities' }, keepsStructure: true };
  const hasHelpers = assertions.length >= FEWEST_WITH_HELPERS;
  const stateBits = registers.reduce((sum, register) => sum + bitCount(register), 0);
  const isSmall = stateBits <= MOST_BDD_BITS;
  const searchWeight = stateBits <= MOST_SIMULATED_BITS && bound === Infinity ? 4 : 0;
  const members = [
    { engine: 'induction', weight: hasHelpers ? 30 : 0, isJoint: true },
    { engine: 'transactions', weight: settings.solver === 'sweeping' ? TRANSACTION_WEIGHT : 0 },
    { engine: 'invariants', weight: 10 },
    { ...onEqualities, weight: isDataPath ? 18 : registers.some(isWide) ? 4 : 0 },
    { engine: 'ic3', weight: isDataPath ? 4 : 10 },
    { engine: 'ic3', weight: hasHelpers ? 6 : 0, isJoint: true },
    { engine: 'bdd', weight: isSmall ? 6 : 0 },
    { engine: 'bmc', weight: 3 },
    { engine: 'simulation', weight: 2 },
    { engine: 'swarm', weight: searchWeight },
    { engine: 'matching', weight: searchWeight },
    { engine: 'ic3-predicate', weight: 2, settings: { 'data-path': 'gates' } },
    { engine: 'induction', weight: hasHelpers ? 5 : isSmall ? 4 : 1 },
    { engine: 'hybrid', weight: 1 },
  ];
  return members.filter(({ weight }) => weight > 0);
}

export function plan(problem: Problem, engine: string, jobs: number): Plan {
  const withBound = (assignments: readonly Assignment[], weight: number): Assignment[] =>
    problem.bound === Infinity
      ? [...assignments]
      : [{ engine: 'bmc', weight, confirms: true }, ...assignments.filter((each) => each.engine !== 'bmc')];
  const chosen =
    engine === 'auto' ? withBound(portfolio(problem), CONFIRMING_WEIGHT) : withBound([{ engine, weight: 1 }], 1);
  const workers: Assignment[][] = Array.from({ length: Math.min(jobs, chosen.length) }, () => []);
  const load = (assignments: readonly Assignment[]): number => assignments.reduce((sum, each) => sum + each.weight, 0);
  for (const assignment of chosen)
    workers.reduce((lightest, each) => (load(each) < load(lightest) ? each : lightest)).push(assignment);
  return { quick: engine === 'auto' ? withBound(QUICK, 3) : chosen, workers };
}
