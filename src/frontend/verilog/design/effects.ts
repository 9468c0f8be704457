// What procedural code assigns and checks.
import type { Assignment, Footprint, Load, Subroutine, Variable } from './tree.js';

export const emptyFootprint = (): Footprint => ({
  blocking: new Set(),
  nonblocking: new Set(),
  calls: new Set(),
  checks: [],
});

/** A footprint together with those of all its callees. */
export function withCallees(footprint: Footprint): Footprint {
  if (footprint.calls.size === 0) return footprint;
  const calls = new Set(footprint.calls);
  for (const { footprint: inner } of calls) for (const callee of inner.calls) calls.add(callee);
  const all = [footprint, ...[...calls].map((callee) => callee.footprint)];
  const union = (kind: 'blocking' | 'nonblocking'): Set<Variable> => new Set(all.flatMap((each) => [...each[kind]]));
  return {
    blocking: union('blocking'),
    nonblocking: union('nonblocking'),
    calls,
    checks: all.flatMap((each) => each.checks),
  };
}

/** It may assign or check something. So may one whose binding is under way, since its footprint is not yet whole. */
export function mayAct(subroutine: Subroutine): boolean {
  const { blocking, nonblocking, checks, calls } = withCallees(subroutine.footprint);
  return (
    blocking.size + nonblocking.size + checks.length > 0 || [subroutine, ...calls].some(({ prologue }) => !prologue)
  );
}

/** Whether the chip has a write to `variable`. Synthesis never sees the code in a `translate_off` region. */
export const takesEffect = ({ isSimulationOnly }: Assignment | Load, variable: Variable): boolean =>
  !(isSimulationOnly && variable.isSynthesised && !variable.isLoopIndex);
