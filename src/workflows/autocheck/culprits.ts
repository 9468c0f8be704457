// Which of many open values reach an output. All are let differ in one twin, or tainted in one copy of the taint logic, so
// a random run tries them all for the price of one. Each has a switch, and a run that shows something is repeated with
// fewer of them on, until the one to blame is known.

import { lastAtOrBefore } from '../../base/search.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { follow } from '../../certify/trace-checker.js';
import { systemOf } from '../../ir/model.js';
import { zeroValue } from '../../ir/terms/evaluate.js';
import { allOnes, isArray, type Term } from '../../ir/terms/term.js';
import type { Trace } from '../../ir/trace.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import type { Candidate, Candidates } from './common/candidates.js';
import type { Exposure, Origin } from './common/leaks.js';
import { RandomSearch, type Limits } from './warm-up.js';

/** The target that is reached where `origin` changes an output, or may do so. */
export type Question = (origin: Origin, exposure: Exposure) => Term;

/** An open value, with a run in which its taint reaches an output if one is known. */
export interface Suspect {
  readonly candidate: Candidate;
  readonly trace?: Trace;
}

export class Culprits {
  /** Those that have not been blamed. */
  readonly rest: Set<Candidate>;
  private readonly switches: ReadonlyMap<Candidate, Term>;
  private readonly target: Term;
  private readonly search: RandomSearch;

  /** `group` are open values with one exposure. */
  constructor(candidates: Candidates, group: readonly Candidate[], question: Question, limits: Limits = {}) {
    const { terms, monitors } = candidates;
    this.rest = new Set(group);
    this.switches = new Map(group.map((each) => [each, monitors.state('switch', terms.true, undefined, (on) => on)]));
    const origin = [...this.switches].flatMap(([{ twin }, isOn]) =>
      twin!.origin.map(({ term, when = terms.true }) => ({ term, when: terms.and(isOn, when) })),
    );
    this.target = question(origin, group[0].twin!.exposure);
    this.search = new RandomSearch(candidates, [this.target], limits);
  }

  /** The next random run in which the rest reach an output; nothing once the search is over. */
  *nextRun(): Work<Trace | undefined> {
    const { search, rest, target } = this;
    while (rest.size > 0 && search.start()) {
      if (search.advance() && this.reaches(search.trace, [...rest]) !== undefined) return search.trace;
      while (search.advance()) if (search.runs.holds(target)) return search.trace;
      if (sliceIsOver()) yield;
    }
    return undefined;
  }

  /** Of a run in which the rest reach an output: one of them without which some of the others would not. */
  culpritIn(trace: Trace): Candidate | undefined {
    const rest = [...this.rest];
    if (this.reaches(trace, rest) === undefined) return undefined;
    return rest[
      lastAtOrBefore(rest.length, (count) => Number(this.reaches(trace, rest.slice(0, count)) !== undefined), 0)
    ];
  }

  /** Blames one after another until the rest reach no output in this run. */
  blameAll(trace: Trace): Suspect[] {
    const blamed: Suspect[] = [];
    for (let candidate; (candidate = this.culpritIn(trace)); this.blame(candidate)) blamed.push({ candidate, trace });
    return blamed;
  }

  *blameByChance(blamed: Suspect[]): Work<void> {
    for (let trace; (trace = yield* this.nextRun());) blamed.push(...this.blameAll(trace));
  }

  blame(culprit: Candidate): void {
    this.rest.delete(culprit);
    this.search.noteHit();
  }

  /** The first step at which a run reaches the target, with only the switches of `chosen` on. */
  reaches(trace: Trace, chosen: readonly Candidate[]): number | undefined {
    const { runs } = this.search;
    const first = new Map(trace[0]);
    for (const [candidate, isOn] of this.switches) first.set(isOn, BigInt(chosen.includes(candidate)));
    for (const [step, choices] of trace.entries()) {
      if (step === 0) runs.begin((variable) => first.get(variable) ?? zeroValue(variable));
      else runs.follow((variable) => choices.get(variable) ?? zeroValue(variable));
      if (runs.holds(this.target)) return step;
    }
    return undefined;
  }
}

/** Enters in `reached` a replayed run for each open value of `group` that is seen to change an output. */
export function* leakByChance(
  candidates: Candidates,
  group: readonly Candidate[],
  limits: Limits,
  reached: Map<Term, Trace>,
): Work<void> {
  const culprits = new Culprits(candidates, group, candidates.leaks.changesOutput, limits);
  const system = systemOf(candidates.whole);
  for (let trace; (trace = yield* culprits.nextRun());) {
    const culprit = culprits.culpritIn(trace)!;
    if (culprits.reaches(trace, [culprit]) === undefined) continue;
    if (yield* confirms(system, culprit, trace, reached)) culprits.blame(culprit);
  }
}

/** The same, by trying the twin of each suspect on the run that has made it one. */
export function* leakOnRuns(
  candidates: Candidates,
  suspects: readonly Suspect[],
  reached: Map<Term, Trace>,
): Work<void> {
  const system = systemOf(candidates.whole);
  for (const { candidate, trace = [] } of suspects) {
    const others = candidate
      .twin!.origin.map(({ term }) => candidates.leaks.otherValue(term))
      .filter((other) => !isArray(other));
    for (const fill of [allOnes, (): bigint => 0n]) {
      const values = others.map((other) => [other, fill(other.width)] as const);
      const own = trace.map((choices) => new Map([...choices, ...values]));
      if (yield* confirms(system, candidate, own, reached)) break;
    }
  }
}

/** Replays a run on a candidate's own twin with the plain simulator, and enters it if that differs. */
function* confirms(
  system: TransitionSystem,
  { twin, target }: Candidate,
  trace: Trace,
  reached: Map<Term, Trace>,
): Work<boolean> {
  const own = trace.map((choices, step) => (step === 0 ? new Map([...choices, ...twin!.choices]) : choices));
  const step = (yield* follow(system, [target], own)).steps.get(target);
  if (step !== undefined) reached.set(target, own.slice(0, step + 1));
  return step !== undefined;
}
