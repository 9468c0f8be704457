import { groupBy } from '../base/maps.js';
import { sliceIsOver, type Work } from '../base/work.js';
import { coneOfInfluence } from '../ir/cone.js';
import type { Bits, Member, RunValues } from '../ir/debug.js';
import type { Model, Signal } from '../ir/model.js';
import type { ArrayValue } from '../ir/terms/array-value.js';
import { evaluator, type Value } from '../ir/terms/evaluate.js';
import { allOnes, isArray, type Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import { allVariables, statesByVariable, type TransitionSystem } from '../ir/transition-system.js';
import { Simulator } from '../simulate/simulator.js';
import { decidingOperands } from '../solvers/word/justification.js';
import { formatValue, hasNames, indicesOf, leavesOf, localName, signalsByTerm, valueOfMember } from './names.js';
import type { TraceTable } from './report.js';

const MAX_STEPS = 12;
const MAX_ROWS = 14;
const MAX_ROWS_WITH_MEMBERS = 20;
/** Of structs and memories that only the explanation finds, and of the words of one memory. */
const MAX_COMPOSITES = 3;
/** Where a cycle can take several steps, this many are searched for the last cycles. */
const MAX_INNER_STEPS = 400;

export interface Replay {
  readonly table: TraceTable;
  /** In design cycles. */
  readonly depth: number;
  readonly loop?: number;
}

/** Replays a trace, and follows the values that decided its last step back to the signals that caused them. */
export function* explain(
  model: Model,
  system: TransitionSystem,
  target: Term,
  trace: Trace,
  inLoop?: Term,
  explanation?: { readonly signals: readonly Bits[]; readonly run: RunValues },
): Work<Replay> {
  const { cycleEnd, observed = [] } = model.program ?? {};
  const shared = observed.filter(({ term }) => !isArray(term));
  const cone = coneOfInfluence(system, [target, ...(cycleEnd ? [cycleEnd] : []), ...shared.map(({ term }) => term)]);
  const simulator = new Simulator(cone);
  const firstStep = Math.max(0, trace.length - (cycleEnd ? MAX_INNER_STEPS : MAX_STEPS));
  const window: ((term: Term) => Value)[] = [];
  let depth = 0;
  let loop: number | undefined;
  for (const choices of trace) {
    if (simulator.step >= 0 && (!cycleEnd || simulator.holds(cycleEnd))) depth++;
    simulator.advance(choices);
    if (inLoop && simulator.holds(inLoop)) loop ??= depth;
    if (simulator.step >= firstStep) window.push(snapshotOf(simulator, cone));
    if (sliceIsOver()) yield;
  }

  const causes = causesOf(cone, [target], window, firstStep === 0);
  const required = causesOf(cone, [], window, firstStep === 0, true);
  const signals = signalsByTerm(model);
  const ranked = [...new Set(causes.toReversed().flatMap((terms) => [...terms]))].filter(
    (term) => signals.has(term) && !isArray(term) && !(model.program && /\.\$/.test(localName(signals.get(term)!))),
  );
  const free = new Set(cone.inputs);
  // Wires explain, but inputs and registers are what a reader needs to follow the run, so they keep most rows.
  const isWire = (term: Term): boolean => term.operands.length > 0 && signals.get(term)!.kind !== 'register';
  const wires = new Set(ranked.filter(isWire).slice(0, MAX_ROWS / 3));
  // A struct is compared whole, so only the explanation knows the member at fault. It also knows the words of memories.
  const parts = groupBy(explanation?.signals ?? [], ({ term }) => term);
  const isComposite = (term: Term): boolean => signals.has(term) && (isArray(term) || hasNames(signals.get(term)!));
  const near = [...parts.keys()]
    .filter((term) => isComposite(term) && (isArray(term) || !ranked.includes(term)))
    .slice(0, MAX_COMPOSITES);
  const plain = ranked.filter((term) => !isWire(term) || wires.has(term));
  const causing = plain.toSpliced(MAX_ROWS / 3, 0, ...near).map((term) => signals.get(term)!);
  const columns = [...window.keys()]
    .filter((step) => !cycleEnd || step === window.length - 1 || window[step](cycleEnd) === 1n)
    .slice(-MAX_STEPS);
  // What a program reads is shown in any case, since an unrolled one has no causes in these steps.
  const isCause = ({ term }: Signal): boolean => ranked.includes(term);
  const rows = [...new Set([...shared.filter(isCause), ...causing, ...shared])]
    .slice(0, MAX_ROWS)
    .flatMap((signal) => {
      const { term } = signal;
      const matters = (step: number): boolean =>
        !free.has(term) || causes[step].has(term) || required[step].has(term) || shared.includes(signal);
      const valueAt = (step: number): Value =>
        near.includes(term) ? explanation!.run.at(term, firstStep + step) : window[step](term);
      return partsToShow(signal, parts.get(term)).map(({ index, member }) => ({
        name: localName(signal) + (index === undefined ? '' : indicesOf(signal, index)) + member.suffix,
        values: columns.map((step) => {
          if (!matters(step)) return null;
          const word = index === undefined ? (valueAt(step) as bigint) : (valueAt(step) as ArrayValue).read(index);
          return formatValue(member, member.width, valueOfMember(member, word));
        }),
      }));
    })
    .slice(0, MAX_ROWS_WITH_MEMBERS);
  return { table: { firstStep: depth + 1 - columns.length, rows }, depth, loop };
}

/** A row for each member that matters, nearest first, and of a memory for the nearest words. */
function partsToShow(signal: Signal, known: readonly Bits[] = []): { index?: bigint; member: Member }[] {
  const { term } = signal;
  const whole = { ...signal, suffix: '', low: 0, width: term.width };
  const all = known.length > 0 ? known : [{ term, bits: allOnes(term.width) }];
  const leaves = leavesOf(signal);
  return [...groupBy(all, ({ index }) => index)].slice(0, MAX_COMPOSITES).flatMap(([index, uses]) => {
    const members = [...new Set(uses.flatMap(({ bits }) => leaves.filter((leaf) => valueOfMember(leaf, bits) !== 0n)))];
    const isWhole = members.length === 0 || (!hasNames(signal) && members.length > MAX_COMPOSITES);
    return (isWhole ? [whole] : members.slice(0, MAX_ROWS / 2)).map((member) => ({ index, member }));
  });
}

/** The values of terms in the simulator's current step, which stay when it moves on. */
export function snapshotOf(simulator: Simulator, system: TransitionSystem): (term: Term) => Value {
  const values = new Map(allVariables(system).map((variable) => [variable, simulator.valueOf(variable)]));
  return evaluator((variable) => values.get(variable));
}

/** For each step of the window, the terms on which the last step's `roots` rest, nearest first. */
export function causesOf(
  { states, constraints, initialConstraints }: TransitionSystem,
  roots: readonly Term[],
  window: readonly ((term: Term) => Value)[],
  startsAtZero: boolean,
  withConstraints = false,
): Set<Term>[] {
  const stateOf = statesByVariable(states);
  const causes = window.map((_, step) => new Set(step === window.length - 1 ? roots : []));
  for (let step = window.length - 1; step >= 0; step--) {
    const isInitial = startsAtZero && step === 0;
    if (withConstraints)
      for (const constraint of [...constraints, ...(isInitial ? initialConstraints : [])]) causes[step].add(constraint);
    for (const term of causes[step]) {
      for (const operand of decidingOperands(term, (each) => window[step](each) as bigint)) causes[step].add(operand);
      const { initial, next } = stateOf.get(term) ?? {};
      if (step > 0 && next) causes[step - 1].add(next);
      if (isInitial && initial) causes[step].add(initial);
    }
  }
  return causes;
}
