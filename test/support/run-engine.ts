import type { Engine, Outcome, Statistics } from '../../src/engines/engine.js';
import type { TransitionSystem } from '../../src/ir/transition-system.js';
import { finish } from '../../src/base/work.js';
import type { Term } from '../../src/ir/terms/term.js';
import { ProofChecker } from '../../src/certify/proof-checker.js';
import { checkTrace } from '../../src/certify/trace-checker.js';

export interface Result {
  status?: 'proved' | 'failed';
  /** Of the trace, up to its first hit. */
  depth?: number;
  clean: number;
  outcome?: Outcome;
  statistics?: Statistics;
}

/** An engine's work on some targets, and the results that it fills in. Nothing is checked yet. */
export function startEngine(
  engine: Engine,
  system: TransitionSystem,
  targets: Term[],
  settings = {},
  bound = Infinity,
) {
  const results = new Map(targets.map((target) => [{ target }, { clean: -1 } as Result]));
  const work = engine({
    system,
    goals: [...results.keys()],
    settings,
    bound,
    hints: [],
    facts: [],
    isOpen: (goal) => !results.get(goal)!.outcome,
    isReached: () => false,
    cleanDepth: () => -1,
    report: (goal, outcome, statistics) =>
      void Object.assign(
        results.get(goal)!,
        { statistics },
        outcome.kind === 'clean' ? { clean: outcome.depth } : { outcome },
      ),
    passes: (proof) => new ProofChecker(system).passes(proof),
    share: () => undefined,
  });
  return { work, results: [...results.values()] };
}

export function* certify(system: TransitionSystem, target: Term, result: Result) {
  const { outcome } = result;
  if (outcome?.kind === 'proof') yield* new ProofChecker(system).check(outcome.proof, target);
  if (outcome?.kind === 'trace') result.depth = (yield* checkTrace(system, target, outcome.trace)).length - 1;
  if (outcome) result.status = outcome.kind === 'proof' ? 'proved' : 'failed';
}

/** Runs an engine to its end, and checks each proof and trace. */
export function runEngine(engine: Engine, system: TransitionSystem, targets: Term[], settings = {}, bound = Infinity) {
  const { work, results } = startEngine(engine, system, targets, settings, bound);
  finish(work);
  results.forEach((result, index) => finish(certify(system, targets[index], result)));
  return results;
}
