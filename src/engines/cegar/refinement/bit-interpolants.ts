import { allVariables, type TransitionSystem } from '../../../ir/transition-system.js';
import { Aig, negate, type Edge } from '../../../ir/aig/aig.js';
import { supportOf } from '../../../ir/aig/traverse.js';
import { Blaster } from '../../../ir/blast/blaster.js';
import { Interpolator } from '../../../solvers/interpolate/interpolator.js';
import type { Work } from '../../../base/work.js';
import type { Term } from '../../../ir/terms/term.js';
import { bitsOf } from './predicates.js';
import type { Prefix } from './cut-run.js';

/**
 * The atoms of an interpolant sequence for a spurious prefix, which are bits of the state. They always rule the prefix
 * out, and there are only so many, so refinement ends even where weakest preconditions do not.
 */
export function* interpolantBits(system: TransitionSystem, { cubes, target }: Prefix): Work<Term[]> {
  const { terms, states, constraints, initialConstraints } = system;
  const aig = new Aig();
  const interpolator = new Interpolator(aig);
  const [initial, ...steps] = [cubes[0], ...cubes].map(() => new Blaster(aig));
  const tie = (from: Blaster, value: Term, to: Blaster, variable: Term): Edge[] =>
    from.bits(value).map((bit, index) => negate(aig.xor(bit, to.bits(variable)[index])));
  const parts = [
    [
      ...states.flatMap(({ variable, initial: value }) => [
        ...(value ? tie(initial, value, initial, variable) : []),
        ...tie(initial, variable, steps[0], variable),
      ]),
      ...system.inputs.flatMap((input) => tie(initial, input, steps[0], input)),
      ...initialConstraints.map((constraint) => initial.bit(constraint)),
    ],
    ...steps.map((blaster, step) => [
      ...[...constraints, ...cubes[step], ...(step === cubes.length - 1 ? [target] : [])].map((condition) =>
        blaster.bit(condition),
      ),
      ...states.flatMap(({ variable, next }) =>
        next && step < cubes.length - 1 ? tie(blaster, next, steps[step + 1], variable) : [],
      ),
    ]),
  ];
  for (const [index, edges] of parts.entries())
    yield* interpolator.add(
      index,
      edges.map((edge) => [edge]),
    );
  if (yield* interpolator.decide()) return [];
  const atoms = new Set<Term>();
  for (const [step, blaster] of steps.entries()) {
    const support = new Set(supportOf(aig, [yield* interpolator.interpolant(step)]));
    for (const variable of allVariables(system).filter((each) => blaster.isBlasted(each))) {
      const edges = blaster.bits(variable);
      if (edges.some((edge) => support.has(edge)))
        bitsOf(terms, variable).forEach((bit, index) => support.has(edges[index]) && atoms.add(bit));
    }
  }
  return [...atoms];
}
