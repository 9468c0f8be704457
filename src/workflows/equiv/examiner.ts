// Looks at each trace of a miter: whether it is a difference at all, and where that starts.
import { sliceIsOver, type Work } from '../../base/work.js';
import { dependencies } from '../../ir/cone.js';
import { systemOf, type Property, type Signal } from '../../ir/model.js';
import type { Value } from '../../ir/terms/evaluate.js';
import { isArray, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { substitution, variablesOf, type Substitution } from '../../ir/terms/traverse.js';
import type { Trace } from '../../ir/trace.js';
import { formatValue, localName } from '../../report/names.js';
import { replayFrom } from '../../report/origins.js';
import type { PropertyReport, TraceTable } from '../../report/report.js';
import { causesOf } from '../../report/trace-table.js';
import { Simulator } from '../../simulate/simulator.js';
import { BuiltinSolver } from '../../solvers/word/builtin-solver.js';
import type { Examiner } from '../check/evidence.js';
import { zeroLike } from './mimic.js';
import type { Miter, Resolution } from './miter.js';
import { Namesakes } from './names.js';
import { partsIn } from './registers.js';
import type { Versions } from './versions.js';

const MAX_STEPS = 12;
const MAX_INPUT_ROWS = 10;
/** Of a longer trace, only the last steps are searched for the first difference. */
const MAX_SEARCHED_STEPS = 1024;

export class DifferenceExaminer implements Examiner {
  /** Values for the unknowns that have explained a trace away. */
  readonly resolutions: Resolution[] = [];

  constructor(
    private readonly versions: Versions,
    private readonly miter: Miter,
  ) {}

  /** A trace is a difference if it has a wrong bit that no values of the old side's unknowns, in any step, can change. */
  *confirms(property: Property, trace: Trace): Work<boolean> {
    const { terms, older } = this.versions;
    const output = this.miter.outputs.get(property);
    if (!output) return true;
    const { comparison } = output;
    const cone = dependencies(older, [comparison.older]);
    const unknowns = older.unknowns.filter((unknown) => cone.has(unknown));
    if (unknowns.length === 0) return true;

    // The old side is run again, with a variable for each unknown in each step, and all else as in the trace.
    const simulator = new Simulator(this.miter.model);
    const states = older.states.filter(({ variable }) => cone.has(variable));
    const own = new Set([...unknowns, ...states.map(({ variable }) => variable)]);
    const given = [...cone].filter((term) => isVariable(term) && !own.has(term));
    const origins = new Map<Term, Term>();
    let at: Substitution | undefined;
    for (const [step, choices] of trace.entries()) {
      simulator.advance(choices);
      if (sliceIsOver()) yield;
      if (step >= trace.length - comparison.latency) continue;
      const known = (term: Term): Term => termOfValue(terms, term, simulator.valueOf(term));
      const values = new Map(given.map((variable) => [variable, known(variable)]));
      for (const unknown of unknowns) {
        values.set(unknown, terms.variableLike(unknown, unknown.name));
        origins.set(values.get(unknown)!, unknown);
      }
      const atStart = substitution(terms, [
        ...values,
        ...(at ? [] : states.map(({ variable }) => [variable, known(variable)] as const)),
      ]);
      for (const { variable, initial, next } of states)
        values.set(variable, at ? (next ? at(next) : known(variable)) : atStart(initial ?? variable));
      at = substitution(terms, values);
    }

    const value = at!(comparison.older);
    const changed = terms.xor(value, termOfValue(terms, value, simulator.valueOf(output.expected)));
    const solver = new BuiltinSolver(terms);
    let resolution: Resolution | undefined;
    for (
      let bits = simulator.valueOf(output.wrong) as bigint;
      bits !== 0n;
      bits &= ~(solver.value(changed) as bigint)
    ) {
      if (!(yield* solver.decide([terms.reduceOr(terms.and(changed, terms.constant(value.width, bits)))]))) return true;
      resolution ??= new Map([
        ...older.unknowns.map((unknown) => [unknown, zeroLike(terms, unknown)] as const),
        ...variablesOf([value])
          .sort((a, b) => a.id - b.id)
          .map((copy) => [origins.get(copy)!, termOfValue(terms, copy, solver.value(copy))] as const),
      ]);
    }
    this.resolutions.push(resolution!);
    return false;
  }

  *describe(property: Property, trace: Trace): Work<Partial<PropertyReport>> {
    const { terms, newer } = this.versions;
    const { model, older, outputs } = this.miter;
    const output = outputs.get(property);
    if (!output) return {};
    const { port, latency } = output.comparison;
    const system = systemOf(model);
    const firstStep = Math.max(0, trace.length - MAX_SEARCHED_STEPS);
    const window = yield* replayFrom(system, trace, firstStep);
    const causes = causesOf(system, [property.target], window, firstStep === 0);

    // Bits that synthesis has left without a driver are not compared.
    const namesakes = new Namesakes(terms, newer.signals);
    const unknowns = new Set(newer.unknowns);
    const driven = (term: Term, otherwise: Term): Term =>
      terms.concat(
        partsIn(term).map(({ part, high, low }) => (unknowns.has(part) ? terms.extract(otherwise, high, low) : part)),
      );
    const cone = dependencies(system, [output.expected]);
    const points = older.signals
      .filter(({ term, kind }) => !isArray(term) && kind !== 'input' && cone.has(term))
      .map((signal) => ({ signal, other: namesakes.of(signal, signal.term, driven) }))
      // Operands are older than their readers, so the first that differs in a step has no such point before it.
      .sort((a, b) => a.signal.term.id - b.signal.term.id);
    const format = (signal: Partial<Signal>, term: Term, step: number): string =>
      formatValue(signal, term.width, window[step](term) as bigint);
    let first: (typeof points)[number] | undefined;
    let step = 0;
    // With a latency, signals of one name are not meant to be equal in the same step.
    for (; step < window.length && latency === 0; step++) {
      const isCause = (term: Term): boolean =>
        partsIn(term).some(({ part }) => causes[step].has(part)) || causes[step].has(term);
      first = points.find(
        ({ signal: { term }, other }) =>
          (isCause(term) || isCause(other)) && window[step](term) !== window[step](other),
      );
      if (first) break;
      if (sliceIsOver()) yield;
    }

    const steps = [...window.keys()].slice(-MAX_STEPS);
    const row = (name: string, signal: Partial<Signal>, term: Term): TraceTable['rows'][number] => ({
      name,
      values: steps.map((each) => format(signal, term, each)),
    });
    const inputs = model.signals.filter(
      ({ kind, term }) => kind === 'input' && steps.some((each) => causes[each].has(term)),
    );
    const declared = older.signals.find((signal) => localName(signal) === port.name) ?? {};
    const { width } = port.value;
    const sides = (
      name: string,
      signal: Partial<Signal>,
      oldTerm: Term,
      newTerm: Term,
      note = '',
    ): TraceTable['rows'] => [row(`old ${name}${note}`, signal, oldTerm), row(`new ${name}`, signal, newTerm)];
    const [expected, actual] = [output.expected, output.comparison.newer];
    const rows = [
      ...inputs.slice(0, MAX_INPUT_ROWS).map((signal) => row(localName(signal), signal, signal.term)),
      ...(first && localName(first.signal) !== port.name
        ? sides(localName(first.signal), first.signal, first.signal.term, first.other)
        : []),
      ...sides(
        port.name,
        declared,
        terms.resize(expected, width),
        terms.resize(actual, width),
        latency > 0 ? ` (${latency} before)` : '',
      ),
      ...(expected.width > width
        ? sides(
            `${port.name} at z`,
            {},
            terms.extract(expected, 2 * width - 1, width),
            terms.extract(actual, 2 * width - 1, width),
          )
        : []),
    ];
    return {
      table: { firstStep: firstStep + steps[0], rows },
      first_difference: first && {
        signal: localName(first.signal),
        step: firstStep + step,
        old: format(first.signal, first.signal.term, step),
        new: format(first.signal, first.other, step),
        location: first.signal.location,
      },
    };
  }
}

/** A term without variables that has `value`, and the sort of `like`. */
function termOfValue(terms: Terms, like: Term, value: Value): Term {
  const { width, indexWidth } = like;
  if (typeof value === 'bigint') return terms.constant(width, value);
  let array = terms.fill(indexWidth, terms.constant(width, value.fallback));
  for (const [index, word] of value.entries())
    array = terms.write(array, terms.constant(indexWidth, index), terms.constant(width, word));
  return array;
}
