// The abstract relation from symmetric interpolants (McMillan, after Jhala): each step of a refuted run of the exact
// abstraction contributes only what the refutation needed of it.
import type { TransitionSystem } from '../../ir/transition-system.js';
import { Aig, negate, type Edge } from '../../ir/aig/aig.js';
import { Copier } from '../../ir/aig/traverse.js';
import { interpolate } from '../../solvers/interpolate/interpolator.js';
import { AbstractingBlaster } from '../../solvers/word/abstracting-blaster.js';
import { isCostlyProduct } from '../../solvers/word/precision.js';
import type { Work } from '../../base/work.js';
import { Unrolling } from '../../solvers/unroll/unrolling.js';
import type { Term } from '../../ir/terms/term.js';
import type { AbstractModel } from './abstract-model.js';

/** Strengthens the model so that it has no run of `length` steps to `target`; false where the exact abstraction has. */
export function* interpolateRelation(
  system: TransitionSystem,
  model: AbstractModel,
  target: Term,
  length: number,
): Work<boolean> {
  const { terms } = system;
  const aig = new Aig();
  const { predicates } = model;
  const states = Array.from({ length: length + 1 }, () => predicates.map(() => aig.input()));
  /** A concrete run of its own, which shares only abstract states with the others. */
  const part = (start: 'initial' | 'anywhere', steps: readonly number[], condition = terms.true): Edge[] => {
    const blaster = new AbstractingBlaster(aig, terms, (term) => isCostlyProduct(terms, term));
    const unrolling = new Unrolling(system, start);
    const ties = steps.flatMap((step, offset) => [
      ...predicates.map((predicate, index) =>
        negate(aig.xor(states[step][index], blaster.bit(unrolling.at(predicate, offset)))),
      ),
      ...unrolling.constraintsAt(offset).map((constraint) => blaster.bit(constraint)),
    ]);
    return [...ties, blaster.bit(condition)];
  };
  const parts = [
    part('initial', [0]),
    ...states.slice(1).map((_, step) => part('anywhere', [step, step + 1])),
    part('anywhere', [length], target),
  ];
  const found: [conjuncts: Edge[], edge: Edge][] = [];
  for (let index = 0; index < parts.length; index++) {
    // Each part is replaced by its interpolant before the next is taken, so that together they stay contradictory.
    const interpolant = yield* interpolate(aig, parts[index], parts.filter((_, other) => other !== index).flat());
    if (interpolant === undefined) return false;
    parts[index] = [interpolant];
    const bitOf = new Map<Edge, Edge>();
    predicates.forEach((predicate, position) => {
      const { current, next } = model.bits.get(predicate)!;
      bitOf.set(states[Math.max(index - 1, 0)][position], current);
      if (index > 0 && index <= length) bitOf.set(states[index][position], next);
    });
    if (index <= length)
      found.push([
        index === 0 ? model.initial : model.transition,
        new Copier(aig, model.aig, (input) => bitOf.get(input)!).copy(interpolant),
      ]);
  }
  for (const [conjuncts, edge] of found) conjuncts.push(edge);
  return true;
}
