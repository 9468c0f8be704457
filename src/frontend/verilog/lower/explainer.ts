import { parameters } from '../../../base/parameters.js';
import type { Work } from '../../../base/work.js';
import type { Bits, Cause, Explainer, Explanation, RunValues } from '../../../ir/debug.js';
import type { Term } from '../../../ir/terms/term.js';
import { SourceError } from '../../errors.js';
import { findExpression } from '../design/traverse.js';
import type { Expression } from '../design/tree.js';
import { evaluate } from '../execute/evaluate.js';
import { CauseWalk, type Found } from './cause-walk.js';
import type { Lowered } from './checks.js';
import { once } from './draft.js';
import type { Lowering } from './lowering.js';
import { StatementIndex } from './statement-index.js';

/** Explains runs by the statements of a design. It does nothing until it is asked. */
export class VerilogExplainer implements Explainer {
  private readonly index = once(() => new StatementIndex(this.lowering, this.resolve));
  private readonly nets = once(() => {
    const { design, nets } = this.lowering;
    return new Map(design.variables.flatMap((variable) => nets.termsOf(variable).map((term) => [term.name, term])));
  });

  constructor(
    private readonly lowering: Lowering,
    private readonly resolve: (term: Term) => Term,
    private readonly checks: ReadonlyMap<string, Lowered>,
  ) {}

  *explain(property: string, run: RunValues): Work<Explanation | undefined> {
    const lowered = this.checks.get(property);
    if (!lowered) return undefined;
    const { maxStatements, maxEnds, candidates, premise } = parameters.causes;
    const { target, recurring, tests = [], premises = [], disabled, clocked, check } = lowered;
    const walk = new CauseWalk(this.index(), run, true, [...premises, ...(disabled ? [disabled] : [])]);
    // With several clocks, an edge judges the values of the step before.
    const step = Math.max(run.first, run.last - Number(this.lowering.timing.multi && clocked === true));
    const failed = tests.find(
      (test) => !walk.valueOf(test.condition, step) && walk.unmetConditions(test, step).length === 0,
    );
    if (failed) {
      walk.follow({ term: failed.condition, bits: 1n, step, distance: 0, within: failed });
      walk.followGuard(failed.guard, step, check.written === 'complaint' ? 0 : premise);
    } else
      for (const term of walk.valueOf(target, run.last) ? [target] : recurring)
        walk.follow({ term, bits: 1n, step: run.last, distance: 0 });
    yield* walk.walk(candidates);

    const found = [...walk.found.values()].sort((left, right) => left.rank - right.rank);
    const ofKinds = (kinds: readonly string[], count: number): Found[] =>
      found.filter(({ cause }) => kinds.includes(cause.kind)).slice(0, count);
    const kept = [
      ...ofKinds(['assignment', 'branch', 'skip'], maxStatements),
      ...ofKinds(['unreset', 'unassigned', 'x'], maxEnds),
      ...ofKinds(['input'], maxEnds),
    ];
    return {
      causes: kept.map(({ cause }) => cause),
      signals: walk.signals,
      message: check.say?.((argument) => this.valueIn(lowered, argument, (term) => walk.valueOf(term, step))),
    };
  }

  *driverOf(path: readonly string[], bits: Omit<Bits, 'term'>, step: number, run: RunValues): Work<Cause | undefined> {
    const term = this.nets().get(path.join('.'));
    const walk = new CauseWalk(this.index(), run, false);
    if (term) walk.follow({ ...bits, term, step, distance: 0 });
    yield* walk.walk(1);
    // Of several statements that each made some of the bits, the latest explains a change.
    return [...walk.found.values()].sort((left, right) => right.cause.step - left.cause.step).at(0)?.cause;
  }

  /** Of an argument of a message. Undefined where the run does not tell, as for a value in the middle of a process. */
  private valueIn({ tests }: Lowered, argument: Expression, valueOf: (term: Term) => bigint): bigint | undefined {
    const isOpen = (part: Expression): boolean =>
      part.kind === 'variable'
        ? part.variable.automatic === true ||
          (tests?.some(({ log }) =>
            log.writes.some(({ variable, pending }) => variable === part.variable && !pending),
          ) ??
            false) ||
          part.variable.isLoopIndex === true
        : ['past', 'free', 'triggered', 'call', 'assignment'].includes(part.kind);
    try {
      return findExpression(argument, isOpen) ? undefined : valueOf(evaluate(this.lowering.machine(), argument));
    } catch (error) {
      if (error instanceof SourceError) return undefined;
      throw error;
    }
  }
}
