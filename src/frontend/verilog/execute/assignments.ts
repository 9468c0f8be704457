import { allOnes, type Term } from '../../../ir/terms/term.js';
import { replicate } from '../design/logic.js';
import { takesEffect } from '../design/effects.js';
import { rootsOf } from '../design/traverse.js';
import type { Assignment, Variable } from '../design/tree.js';
import { wordsOf } from '../design/types.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { addressWidth } from './memory-log.js';
import { destinationsOf, store } from './places.js';
import type { Site } from './statement-log.js';
import { evaluateWithPlanes } from './unknowns.js';

export function assign(machine: Machine, assignment: Assignment): Term {
  const { target, value, nonblocking = false, postfix } = assignment;
  const site = machine.log.site(target.at);
  if (
    target.kind === 'variable' &&
    takesEffect(assignment, target.variable) &&
    assignMemory(machine, target.variable, assignment, site)
  )
    return machine.terms.false;
  const before = postfix ? evaluate(machine, target) : undefined;
  machine.host.probes?.value(machine, value);
  const tracksFloating = rootsOf(target).some((root) => {
    const referred = machine.references.get(root);
    return (referred ? rootsOf(referred) : [root]).some(({ floating }) => floating);
  });
  const [computed, floating] = tracksFloating
    ? evaluateWithPlanes(machine, value, ['driven'])
    : [evaluate(machine, value)];
  const term = machine.withFault(assignment, computed);
  const destinations = destinationsOf(machine, target).filter(({ variable }) => takesEffect(assignment, variable));
  if (tracksFloating) {
    const twins = destinations.flatMap((each) =>
      each.variable.floating && !machine.memoryLog(each.variable)
        ? [{ ...each, variable: each.variable.floating }]
        : [],
    );
    store(machine, twins, floating, nonblocking);
  }
  store(machine, destinations, term, nonblocking, site);
  return before ?? term;
}

/** Replaces a whole memory at once, if the value is another memory or one word all over. */
function assignMemory(machine: Machine, variable: Variable, assignment: Assignment, site: Site): boolean {
  const { value, nonblocking = false } = assignment;
  const { type } = variable;
  const log = type.packed ? undefined : machine.memoryLog(variable);
  if (!log) return false;
  const { word, count, dimensions } = wordsOf(type);
  let source = value;
  while (
    (source.kind === 'conversion' || source.kind === 'replication') &&
    source.type.width > word.width &&
    source.operand.type.width % word.width === 0
  ) {
    source = source.operand;
  }
  let whole: Term | undefined;
  const fill = (term: Term): Term => machine.terms.fill(addressWidth(type), term);
  if (source.type.width === word.width && source.kind !== 'constant') whole = fill(evaluate(machine, source));
  else if (source.kind === 'constant' && source.logic.unknown === 0n) {
    const first = { ...source.logic, value: source.logic.value & allOnes(word.width) };
    const uniform = replicate(first, word.width, source.type.width / word.width).value === source.logic.value;
    if (uniform) whole = fill(machine.terms.constant(word.width, first.value));
  } else if (source.kind === 'variable' && wordsOf(source.type).count === count) {
    const alike = wordsOf(source.type).dimensions.every(
      ({ left, right }, index) => left < right === dimensions[index]?.left < dimensions[index]?.right,
    );
    if (alike) whole = machine.memoryView(source.variable);
  }
  whole &&= machine.withFault(assignment, whole);
  if (whole && machine.delay !== undefined) machine.host.late?.(variable, machine.delay);
  if (whole) log[nonblocking ? 'pending' : 'blocking'].push({ guard: machine.reached, whole });
  if (whole) machine.note(site, { variable, low: 0, width: word.width }, whole, nonblocking);
  return whole !== undefined;
}
