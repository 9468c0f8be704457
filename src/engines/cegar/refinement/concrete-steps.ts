import { parameters } from '../../../base/parameters.js';
import { within, type Work } from '../../../base/work.js';
import type { Term } from '../../../ir/terms/term.js';
import type { TransitionSystem } from '../../../ir/transition-system.js';
import { Path } from '../../../solvers/unroll/path.js';
import type { WordSolver } from '../../../solvers/query/word-solver.js';

/** Literals of one step and of the next that cannot all hold. */
export interface Conflict {
  readonly current: readonly Term[];
  readonly next: readonly Term[];
}

/** Simulates single abstract steps on the design, and says why one cannot be. */
export class ConcreteSteps {
  private readonly paths = new Map<string, Path>();

  constructor(
    private readonly system: TransitionSystem,
    private readonly facts: readonly Term[],
    private readonly newSolver: () => WordSolver,
  ) {}

  initialConflicts(state: readonly Term[]): Work<Conflict[]> {
    return conflictsOf(this.path('initial', 1), state, []);
  }

  firstStepConflicts(from: readonly Term[], to: readonly Term[]): Work<Conflict[]> {
    return conflictsOf(this.path('initial', 2), from, to);
  }

  stateConflicts(state: readonly Term[]): Work<Conflict[]> {
    return conflictsOf(this.path('anywhere', 1), state, []);
  }

  transitionConflicts(from: readonly Term[], to: readonly Term[]): Work<Conflict[]> {
    return conflictsOf(this.path('anywhere', 2), from, to);
  }

  private path(start: 'initial' | 'anywhere', steps: number): Path {
    const path = this.paths.get(start + steps) ?? new Path(this.system, start, this.newSolver());
    this.paths.set(start + steps, path);
    while (path.lastStep < steps - 1) path.extend(this.facts);
    return path;
  }
}

/** Several minimal cores, because each one saves a run of the model checker. */
function* conflictsOf(path: Path, current: readonly Term[], next: readonly Term[]): Work<Conflict[]> {
  const literals = [
    ...current.map((literal) => ({ literal, step: 0 })),
    ...next.map((literal) => ({ literal, step: 1 })),
  ];
  const byCopy = new Map(literals.map((each) => [path.at(each.literal, each.step), each]));
  const conflicts: Conflict[] = [];
  while (conflicts.length < parameters.cegar.maxCores) {
    const budget = conflicts.length === 0 ? Infinity : parameters.cegar.trialEffort;
    if ((yield* within(budget, path.solver.decide([...byCopy.keys()]))) !== false) break;
    const core = yield* minimalCore(path.solver, path.solver.core());
    const inStep = (step: number): Term[] =>
      core
        .map((copy) => byCopy.get(copy)!)
        .filter((each) => each.step === step)
        .map((each) => each.literal);
    conflicts.push({ current: inStep(0), next: inStep(1) });
    if (core.length === 0) break;
    byCopy.delete(core[core.length - 1]);
  }
  return conflicts;
}

/** Drops what it can from an unsatisfiable set of assumptions, the last first. */
export function* minimalCore(solver: WordSolver, core: readonly Term[]): Work<readonly Term[]> {
  for (const candidate of core.toReversed()) {
    const others = core.filter((each) => each !== candidate);
    if (others.length < core.length && (yield* within(parameters.cegar.trialEffort, solver.decide(others))) === false) {
      const failed = new Set(solver.core());
      core = others.filter((each) => failed.has(each));
    }
  }
  return core;
}
