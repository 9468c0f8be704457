import { allOnes, type Term } from '../../../terms/term.js';
import { replicate } from '../design/logic.js';
import { rootsOf, type Assignment, type Call, type Expression, type Variable } from '../design/tree.js';
import { wordsOf } from '../design/types.js';
import { fail } from '../errors.js';
import { LIMITS } from '../limits.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { addressWidth } from './memory-log.js';
import { destinationsOf, store } from './places.js';
import { referenceTo } from './references.js';
import { run } from './run.js';
import { evaluateWithPlanes } from './unknowns.js';

export function assign(machine: Machine, { target, value, nonblocking = false, postfix }: Assignment): Term {
  if (target.kind === 'variable' && assignMemory(machine, target.variable, value, nonblocking))
    return machine.terms.false;
  const before = postfix ? evaluate(machine, target) : undefined;
  machine.host.probes?.value(machine, value);
  const tracksFloating = rootsOf(target).some((root) => {
    const referred = machine.references.get(root);
    return (referred ? rootsOf(referred) : [root]).some(({ floating }) => floating);
  });
  const [term, floating] = tracksFloating ? evaluateWithPlanes(machine, value, ['driven']) : [evaluate(machine, value)];
  const destinations = destinationsOf(machine, target);
  if (tracksFloating) {
    const twins = destinations.flatMap((each) =>
      each.variable.floating && !machine.memoryLog(each.variable)
        ? [{ ...each, variable: each.variable.floating }]
        : [],
    );
    store(machine, twins, floating, nonblocking);
  }
  store(machine, destinations, term, nonblocking);
  return before ?? term;
}

/** Replaces a whole memory at once, if the value is another memory or one word all over. */
function assignMemory(machine: Machine, variable: Variable, value: Expression, nonblocking: boolean): boolean {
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
  if (whole) log[nonblocking ? 'pending' : 'blocking'].push({ guard: machine.reached, whole });
  return whole !== undefined;
}

export function call(machine: Machine, { subroutine, inputs, outputs, at }: Call): Term {
  const { terms } = machine;
  const { formals, result, prologue, body, name } = subroutine;
  if (!prologue) fail(at, `'${name}' is called in a constant expression inside itself`);
  if (subroutine.problem) throw subroutine.problem;
  machine.step(at);
  const outer = machine.references;
  const { returned, copies, destinations } = machine.scoped(() => {
    const places = formals.map((formal, index) => referenceTo(machine, subroutine, formal, inputs[index]));
    const values = inputs.map((input, index) => (input && !places[index] ? evaluate(machine, input) : undefined));
    const written = places.filter((_, index) => formals[index].direction !== 'input' && !formals[index].readonly);
    const copied = outputs.filter((_, index) => !written[index]);
    const destinations = copied.map(({ target }) => destinationsOf(machine, target));
    if (++machine.callDepth > LIMITS.callDepth)
      fail(at, `'${name}' calls itself without end, or deeper than the limit of ${LIMITS.callDepth}`);
    if (formals.some(({ direction }) => direction === 'ref')) {
      const references = new Map(outer);
      places.forEach((place, index) =>
        place ? references.set(formals[index], place) : references.delete(formals[index]),
      );
      machine.references = references;
    }
    formals.forEach((formal, index) => values[index] && machine.declare(formal, values[index]));
    for (const statement of prologue) run(machine, statement);
    run(machine, body);
    const returned = result ? machine.read(result, { low: 0, width: result.type.width }, at) : terms.false;
    return { returned, copies: copied.map((output) => evaluate(machine, output.value)), destinations };
  });
  machine.references = outer;
  machine.callDepth--;
  copies.forEach((copy, index) => store(machine, destinations[index], copy, false));
  return returned;
}
