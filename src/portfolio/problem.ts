import type { Term } from '../ir/terms/term.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import type { Role } from './plan/agenda.js';
import { featuresOf, type Features } from './plan/features.js';
import type { Choice } from './plan/presets.js';
import type { Questions } from './questions.js';
import type { Stored } from './store/format.js';

/** Goals are known by their positions in `targets`. */
export interface Problem extends Choice {
  readonly system: TransitionSystem;
  readonly targets: readonly Term[];
  readonly names: readonly (readonly string[])[];
  readonly roles: readonly Role[];
  readonly hints: readonly Term[];
  readonly features: Features;
  /** What an earlier run has left. */
  readonly stored?: Stored;
  /** By `performance.now()`. */
  readonly deadline: number;
}

export function problemOf(
  questions: Questions,
  options: Choice & Pick<Problem, 'stored' | 'deadline'> & { readonly bound: number },
): Problem {
  const { system, targets, names, cases, hints, properties, judged } = questions;
  const roles = targets.map((): Role => 'trigger');
  if (judged !== undefined) roles[judged] = 'other';
  const rungs = new Set(properties.flatMap(({ liveness }) => liveness?.rungs ?? []));
  for (const { safety, liveness } of properties)
    for (const goal of [safety ?? [], liveness ? [liveness.lasso, ...liveness.rungs] : []].flat())
      roles[goal] = 'other';
  for (const { property, safety } of properties)
    if (property.kind === 'assert' && safety !== undefined) roles[safety] = 'assertion';
  for (const [goal, parts] of cases) for (const part of parts) roles[part] = roles[goal];
  const { engine, settings, parameters, favours, bound, deadline, stored } = options;
  const features = featuresOf(
    system,
    targets.filter((_, goal) => !rungs.has(goal)),
    bound,
  );
  return { system, targets, names, roles, hints, features, engine, settings, parameters, favours, deadline, stored };
}
