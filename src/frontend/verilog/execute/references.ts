/** A `ref` formal is another name for its actual, clause 13.5.2, so each sees at once what is written to the other. */
import { rootsOf, withCallees, type Expression, type Subroutine, type Variable } from '../design/tree.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { overhangs } from './places.js';

/** The place that `formal` stands for in this call. Nothing where the actual is to be copied in and out instead. */
export function referenceTo(
  machine: Machine,
  subroutine: Subroutine,
  formal: Variable,
  actual?: Expression,
): Expression | undefined {
  if (formal.direction !== 'ref') return undefined;
  let place = actual;
  while (place?.kind === 'conversion' && place.operand.type.width === formal.type.width) place = place.operand;
  if (
    !place ||
    place.type.width !== formal.type.width ||
    (place.type.kind === 'real') !== (formal.type.kind === 'real')
  )
    return undefined;
  let root = place;
  while (root.kind === 'select' || root.kind === 'field') root = root.target;
  if (root.kind !== 'variable') return undefined;
  // Recursion hides the caller's own variables behind new copies.
  const [variable] = rootsOf(machine.references.get(root.variable) ?? root);
  if (variable.automatic && withCallees(subroutine.footprint).calls.has(subroutine)) return undefined;
  return pinned(machine, place);
}

/** With its indices as they are now, and through any reference that it starts from. */
function pinned(machine: Machine, place: Expression): Expression {
  if (place.kind === 'variable') return machine.references.get(place.variable) ?? place;
  if (place.kind === 'field') return { ...place, target: pinned(machine, place.target) };
  if (place.kind !== 'select') return place;
  const target = pinned(machine, place.target);
  const index = evaluate(machine, place.index);
  machine.host.probes?.hazard(machine, place, overhangs(machine.terms, place, index), true);
  if (place.index.kind === 'constant') return { ...place, target };
  const { type, at } = place.index;
  const variable: Variable = { path: ['$index'], type, at, automatic: true };
  machine.declare(variable, index);
  return { ...place, target, index: { kind: 'variable', type, at, variable } };
}
