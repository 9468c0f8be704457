/** A `ref` formal is another name for its actual, clause 13.5.2, so each sees at once what is written to the other. */
import { withCallees } from '../design/effects.js';
import { rootsOf } from '../design/traverse.js';
import type { Assignment, Call, Expression, Variable } from '../design/tree.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { overhangs } from './places.js';

/** The place that `formal` stands for. Nothing where the actual is to be copied in and out instead. */
export function referentOf({ direction, type }: Variable, actual?: Expression): Expression | undefined {
  if (direction !== 'ref' || !actual) return undefined;
  let place = actual;
  while (place.kind === 'conversion' && place.operand.type.width === type.width) place = place.operand;
  let root = place;
  while (root.kind === 'select' || root.kind === 'field') root = root.target;
  const isAlike = place.type.width === type.width && (place.type.kind === 'real') === (type.kind === 'real');
  return isAlike && root.kind === 'variable' ? place : undefined;
}

/** The outputs of a call that no reference serves. */
export function copiedOut({ subroutine: { formals }, inputs, outputs }: Call): Assignment[] {
  const written = [...formals.entries()].filter(([, { direction, readonly }]) => direction !== 'input' && !readonly);
  return written.flatMap(([position, formal], index) => (referentOf(formal, inputs[position]) ? [] : outputs[index]));
}

/** With its indices as they are now, and through any reference that it starts from. */
export function pinned(machine: Machine, place: Expression): Expression {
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

/**
 * Makes each formal that has a place stand for it. Recursion hides the caller's own variables behind new copies, so
 * there each gets one stand-in, which all references to it share. The caller takes their values back.
 */
export function bindReferences(
  machine: Machine,
  { subroutine, at }: Call,
  places: readonly (Expression | undefined)[],
): ReadonlyMap<Variable, Variable> {
  const { formals, footprint } = subroutine;
  const standIns = new Map<Variable, Variable>();
  if (!formals.some(({ direction }) => direction === 'ref')) return standIns;
  const isRecursive = withCallees(footprint).calls.has(subroutine);
  for (const variable of new Set(places.flatMap((place) => (place ? rootsOf(place) : [])))) {
    if (!isRecursive || !variable.automatic) continue;
    const standIn = { ...variable };
    machine.declare(standIn, machine.read(variable, { low: 0, width: variable.type.width }, at));
    standIns.set(variable, standIn);
  }
  const references = new Map(machine.references);
  places.forEach((place, index) =>
    place ? references.set(formals[index], rerooted(place, standIns)) : references.delete(formals[index]),
  );
  machine.references = references;
  return standIns;
}

function rerooted(place: Expression, standIns: ReadonlyMap<Variable, Variable>): Expression {
  if (place.kind === 'variable') return { ...place, variable: standIns.get(place.variable) ?? place.variable };
  if (place.kind !== 'select' && place.kind !== 'field') return place;
  return { ...place, target: rerooted(place.target, standIns) };
}
