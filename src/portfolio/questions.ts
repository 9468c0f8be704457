import { appendTo } from '../base/maps.js';
import { systemOf, type Model, type Property } from '../ir/model.js';
import type { Term } from '../ir/terms/term.js';
import type { State, TransitionSystem } from '../ir/transition-system.js';
import { lassoMonitor, roundCounter } from '../transform/liveness.js';

/** The goals, by number, on which one property's verdict rests. */
export interface PropertyGoals {
  readonly property: Property;
  /** Absent for a property of pure liveness. */
  readonly safety?: number;
  readonly liveness?: {
    readonly lasso: number;
    readonly inLoop: Term;
    readonly rungs: readonly number[];
    /** A rung that is worth trying without waiting for the others. */
    readonly overdue?: number;
  };
  /** If one of these is unreachable, a proof is vacuous. */
  readonly vacuity: readonly number[];
}

/** All that a run may ask the engines, as reachability in one system. */
export interface Questions {
  readonly system: TransitionSystem;
  readonly targets: readonly Term[];
  readonly hints: readonly Term[];
  readonly properties: readonly PropertyGoals[];
  /** By goal, names that stay the same from one run to the next. */
  readonly names: readonly (readonly string[])[];
  /** For each goal that is split, the goals of its cases. */
  readonly cases: ReadonlyMap<number, readonly number[]>;
  /** That some step is judged; absent where that is plain. */
  readonly judged?: number;
  /** A property holds only as far as these goals are unreachable too. */
  readonly premises: readonly number[];
  /** A proof shows no more than that a property is clean up to this cycle. */
  readonly horizon?: number;
  /** False where some steps end no cycle, so that a number of clean steps says nothing. */
  readonly stepsAreCycles: boolean;
}

/** `splits` are conditions of which one holds in every step, by their names. Each property is decided under each. */
export function questionsOf(
  model: Model,
  properties: readonly Property[],
  withTriggers = true,
  splits: ReadonlyMap<string, Term> = new Map(),
): Questions {
  const { terms } = model;
  const design = systemOf(model);
  const monitors: State[] = [];
  const numbers = new Map<Term, number>();
  const goalFor = (target: Term): number => numbers.get(target) ?? numbers.set(target, numbers.size).size - 1;
  const fairness = [...(model.fairness ?? []), ...model.assumptions.flatMap((assumption) => assumption.fairness ?? [])];
  const watched = <Monitor extends { states: readonly State[] }>(monitor: Monitor): Monitor => {
    for (const state of monitor.states) monitors.push(state);
    return monitor;
  };
  const assumes = model.assumptions.length > 0;
  let fairRun: number | undefined;

  const goalsOf = (property: Property): PropertyGoals => {
    const { kind, target, trigger, justice } = property;
    const vacuity = withTriggers && trigger && trigger !== terms.true ? [goalFor(trigger)] : [];
    if (!justice) return { property, safety: goalFor(target), vacuity };
    const conditions = [...justice, ...fairness];
    const lasso = watched(lassoMonitor(design, conditions));
    const overdue = property.overdue && goalFor(property.overdue);
    const rungs = [
      ...watched(roundCounter(design, conditions)).rungs.map(goalFor),
      ...(overdue === undefined ? [] : [overdue]),
    ];
    if (withTriggers && kind !== 'cover' && assumes)
      vacuity.push((fairRun ??= goalFor(watched(lassoMonitor(design, fairness)).target)));
    const safety = target === terms.false ? undefined : goalFor(target);
    return {
      property,
      safety,
      liveness: { lasso: goalFor(lasso.target), inLoop: lasso.inLoop, rungs, overdue },
      vacuity,
    };
  };
  const goals = properties.map(goalsOf);
  const isPlain =
    design.constraints.length + design.initialConstraints.length === 0 && (model.judged ?? terms.true) === terms.true;
  const judged = isPlain ? undefined : goalFor(model.judged ?? terms.true);
  const targets = [...numbers.keys()];
  const names = namesOf(goals, judged, targets.length);
  const cases = new Map<number, number[]>();
  for (const goal of new Set(goals.flatMap(({ safety }) => safety ?? []))) {
    for (const [name, condition] of splits) {
      const target = terms.and(targets[goal], condition);
      if (target === terms.false) continue;
      appendTo(cases, goal, targets.push(target) - 1);
      names.push(names[goal].map((whole) => `${whole} case ${name}`));
    }
  }
  return {
    system: systemOf(model, monitors),
    targets,
    names,
    cases,
    hints: model.hints ?? [],
    properties: goals,
    judged,
    premises: goals.flatMap(({ property, safety }) =>
      property.isPremise && property.target !== terms.false ? safety! : [],
    ),
    horizon: model.program?.horizon,
    stepsAreCycles: !model.program?.cycleEnd,
  };
}

function namesOf(properties: readonly PropertyGoals[], judged: number | undefined, count: number): string[][] {
  const names = Array.from({ length: count }, (_, goal) => (goal === judged ? ['judged'] : []));
  for (const { property, safety, liveness, vacuity } of properties) {
    const roles = { target: [safety], lasso: [liveness?.lasso], rung: liveness?.rungs ?? [], trigger: vacuity };
    for (const [role, goals] of Object.entries(roles))
      goals.forEach((goal, index) => goal !== undefined && names[goal].push(`${role} ${index} of ${property.name}`));
  }
  return names;
}
