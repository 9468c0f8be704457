// Synthesis relies on `unique`, `priority`, `full_case` and `parallel_case`: it may run several arms at once, or any
// arm where none matches. So where the promise is broken, whatever any arm assigns is arbitrary.
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import type { Case, If } from '../design/tree.js';
import type { Machine } from './machine.js';

/** As `machine.branch`. `overlap` and `miss` say that several arms match, and that none does. */
export function branchAsPromised(
  machine: Machine,
  statement: If | Case,
  firstRead: number,
  matches: readonly Term[],
  { overlap, miss }: { overlap: () => Term; miss: () => Term },
  run: (arm: number) => void,
): void {
  const { terms, host } = machine;
  const { promised, at } = statement;
  const conditions = host.faults?.conditions(machine, statement, matches) ?? matches;
  const places =
    statement.kind === 'if'
      ? statement.arms.map(({ condition }) => condition.at)
      : statement.arms.map(({ labels }) => labels[0]?.[0].at ?? at);
  const branching = { places, firstRead, isCase: statement.kind === 'case' };
  const broken = terms.or(promised?.isExclusive ? overlap() : terms.false, promised?.isComplete ? miss() : terms.false);
  if (terms.plain(broken) === terms.false) return machine.branch(conditions, run, branching);
  // Every arm has to run, to show what it assigns. Where none matches, the last is as good as any.
  const open = conditions.map((condition, arm) =>
    arm === conditions.length - 1 && promised!.isComplete
      ? terms.true
      : isConstant(condition)
        ? host.opaque(condition)
        : condition,
  );
  const source = {
    at,
    message: `the '${promised!.name}' promise of this statement is broken, so what it assigns is arbitrary`,
    isPromise: true,
  };
  machine.spoilIf(
    broken,
    () => machine.branch(open, run, branching),
    (width) => host.arbitrary(width, undefined, source),
  );
}

export function atLeastTwo(terms: Terms, conditions: readonly Term[]): Term {
  let [once, twice] = [terms.false, terms.false];
  for (const condition of conditions)
    [once, twice] = [terms.or(once, condition), terms.or(twice, terms.and(once, condition))];
  return twice;
}
