// Which engines run where, and how they share a thread's time.
import type { Settings } from '../engines/engine.js';

export interface Assignment {
  readonly engine: string;
  /** Its share of the thread, against the weights of the others there. */
  readonly weight: number;
  readonly settings?: Settings;
  /** It is BMC on the unreduced system, up to the user's bound, and trusts no other engine's clean steps. */
  readonly confirms?: boolean;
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

/** In order of merit; each goes to the worker that has the least weight so far. */
const PORTFOLIO: readonly Assignment[] = [
  { engine: 'ic3', weight: 10 },
  { engine: 'invariants', weight: 10 },
  { engine: 'bmc', weight: 3 },
  { engine: 'ic3-predicate', weight: 3 },
  { engine: 'simulation', weight: 2 },
  { engine: 'induction', weight: 1 },
  { engine: 'hybrid', weight: 1 },
];

export function plan(engine: string, jobs: number, hasBound: boolean): Plan {
  const confirming = hasBound ? [{ engine: 'bmc', weight: 3, confirms: true }] : [];
  const withBound = (assignments: readonly Assignment[]): Assignment[] => [
    ...assignments.filter((each) => !hasBound || each.engine !== 'bmc'),
    ...confirming,
  ];
  const chosen = withBound(engine === 'auto' ? PORTFOLIO : [{ engine, weight: 3 }]);
  const workers: Assignment[][] = Array.from({ length: Math.min(jobs, chosen.length) }, () => []);
  const load = (assignments: readonly Assignment[]): number => assignments.reduce((sum, each) => sum + each.weight, 0);
  for (const assignment of chosen)
    workers.reduce((lightest, each) => (load(each) < load(lightest) ? each : lightest)).push(assignment);
  return { quick: engine === 'auto' ? withBound(QUICK) : chosen, workers };
}
