// What a testbench must do to a design, step by step, to make it follow a trace.
import { appendTo } from '../../base/maps.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import type { Model, Signal } from '../../ir/model.js';
import type { ArrayValue } from '../../ir/terms/array-value.js';
import type { Value } from '../../ir/terms/evaluate.js';
import { isArray, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import { fold, postOrder, variablesOf } from '../../ir/terms/traverse.js';
import type { Trace } from '../../ir/trace.js';
import { Simulator } from '../../simulate/simulator.js';
import type { Monitor } from './monitor.js';
import { OpenValues } from './open-values.js';
import { literal, reference, wordReference } from './spelling.js';

/** In a larger memory only the words that the trace names are set. */
const MAX_FILLED_WORDS = 1 << 20;

/** A register of the testbench that is forced onto free signals of the design. */
export interface Driver {
  readonly name: string;
  readonly term: Term;
  readonly signals: readonly Signal[];
  /** Where the model has one step for each edge, the edge that is active. */
  readonly edge?: 'posedge' | 'negedge';
}

export interface StepActions {
  /** At the start of the step, once the clock's edge has been seen. */
  readonly changes: readonly string[];
  /** Once the design has settled: they replace each `x` by the trace's choice. */
  readonly repairs: readonly string[];
}

export class Stimulus {
  readonly drivers: Driver[] = [];
  readonly simulator: Simulator;
  /** Signals that hold a value, as opposed to computing it. */
  readonly stored: Signal[] = [];
  /** Registers that read what another process assigns with `=` at the same edge: a simulator may run either first. */
  readonly racing: readonly Signal[];
  private readonly computed: Signal[] = [];
  private readonly carriers = new Map<Term, Signal[]>();
  private readonly lastDeposits = new Map<Signal, { value: Value; lines: readonly string[] }>();

  constructor(private readonly model: Model) {
    const { carriers } = this;
    this.simulator = new Simulator(model);
    for (const signal of model.signals) if (!isConstant(signal.term)) appendTo(carriers, signal.term, signal);
    const inputs = new Set(model.inputs);
    const edges = new Map(model.clocks?.map(({ path, edge }) => [path.join('.'), edge]));
    const readsState = (root: Term): boolean =>
      postOrder([root], (term) => term !== root && carriers.has(term)).some(
        (term) => isVariable(term) && !inputs.has(term),
      );
    for (const [term, signals] of carriers) {
      const edge = signals.map(({ path }) => edges.get(path.join('.'))).find((each) => each);
      if (
        !isArray(term) &&
        (edge || inputs.has(term) || (isVariable(term) && signals.some(({ kind }) => kind === 'input')))
      ) {
        const ports = signals.filter(({ kind }) => kind === 'input');
        const name = `drive${this.drivers.length}_${signals[0].path.at(-1)!.replace(/\W/g, '_')}`;
        this.drivers.push({ name, term, signals: ports.length > 0 ? ports : signals, edge });
        continue;
      }
      const stored = signals.filter(
        ({ kind }) => kind === 'register' || kind === 'memory' || (kind === 'output' && readsState(term)),
      );
      for (const signal of stored) this.stored.push(signal);
      if (stored.length === 0) for (const signal of signals) this.computed.push(signal);
    }
    this.racing = racingSignals(model, this.stored);
  }

  *actions(trace: Trace, monitor: Monitor | undefined): Work<StepActions[]> {
    const { model, simulator } = this;
    const open = new OpenValues(model, simulator, (term) => this.carriers.has(term));
    // Where clocks are inputs, they change before the data, so that a register takes the data of the step before.
    const clocks = new Set(variablesOf(model.fairness ?? []));
    const driven = [...this.drivers.filter(({ edge }) => !edge), ...(monitor?.variables ?? [])];
    const updated = new Set(monitor?.variables.filter(({ next }) => next).map(({ term }) => term));
    const racing = new Set(this.racing);
    const last = new Map<Term, bigint>();
    const steps: StepActions[] = [];
    let forced: Signal[] = [];
    for (const choices of trace) {
      const isFirst = steps.length === 0;
      if (!isFirst) open.advance();
      simulator.advance(choices);
      const changed = driven.filter(
        ({ term }) => (isFirst || !updated.has(term)) && last.get(term) !== simulator.valueOf(term),
      );
      const assignments = changed.map(({ name, term }) => {
        last.set(term, simulator.valueOf(term) as bigint);
        return `${name} ${isFirst || clocks.has(term) ? '=' : '<='} ${this.valueText(term)};`;
      });
      const releases = forced.map((signal, index) => `${index === 0 ? '#0 ' : ''}release ${reference(signal)};`);
      forced = this.computed.filter(({ term }) => open.isOpen(term));
      // A clock that leaves `x` may count as an edge, which the model's step 0 never has.
      const deposits = this.stored.filter(
        (signal) =>
          open.isOpen(signal.term) || (isFirst ? clocks.size > 0 && !isArray(signal.term) : racing.has(signal)),
      );
      steps.push({
        changes: [...assignments, ...releases],
        repairs: [
          ...forced.map((signal) => `force ${reference(signal)} = ${this.valueText(signal.term)};`),
          ...deposits.flatMap((signal) => this.deposit(signal)),
        ],
      });
      if (sliceIsOver()) yield;
    }
    return steps;
  }

  valueText(term: Term): string {
    return literal(term.width, this.simulator.valueOf(term) as bigint);
  }

  /** A long trace sets a racing register to the same value many times over. */
  private deposit(signal: Signal): readonly string[] {
    const value = this.simulator.valueOf(signal.term);
    let last = this.lastDeposits.get(signal);
    if (last?.value !== value) this.lastDeposits.set(signal, (last = { value, lines: this.depositLines(signal) }));
    return last.lines;
  }

  private depositLines(signal: Signal): string[] {
    const { term, kind, words } = signal;
    if (!isArray(term)) {
      const [name, value] = [reference(signal), this.valueText(term)];
      // An output may be a net, which only `force` can set; a concatenation lets a number into an enumeration.
      if (kind === 'output') return [`force ${name} = ${value}; release ${name};`];
      return [signal.enumeration ? `{${name}, spare} = {${value}, 1'b0};` : `${name} = ${value};`];
    }
    const contents = this.simulator.valueOf(term) as ArrayValue;
    const { count } = words!;
    const set = (index: string, word: bigint): string =>
      `${wordReference(signal, index)} = ${literal(term.width, word)};`;
    const isFilled = count <= MAX_FILLED_WORDS;
    return [
      ...(isFilled ? [`for (index = 0; index < ${count}; index = index + 1) ${set('index', contents.fallback)}`] : []),
      ...contents
        .entries()
        .filter(([index, word]) => index < count && !(isFilled && word === contents.fallback))
        .map(([index, word]) => set(literal(term.indexWidth, index), word)),
    ];
  }
}

function racingSignals({ states }: Model, stored: readonly Signal[]): Signal[] {
  const blocking = new Map(stored.flatMap(({ term, writer }) => (writer?.isBlocking ? [[term, writer.process]] : [])));
  if (blocking.size === 0) return [];
  const nextOf = new Map(states.map(({ variable, next }) => [variable, next]));
  // For each term, the processes whose blocking assignments it reads. Two tell as much as more would.
  const writers = new Map<Term, readonly unknown[]>();
  const writersOf = (term: Term): readonly unknown[] => {
    const read = term.operands.flatMap((operand) => writers.get(operand)!);
    if (blocking.has(term)) read.push(blocking.get(term));
    return read.length < 2 ? read : [...new Set(read)].slice(0, 2);
  };
  return stored.filter(
    ({ term, writer }) =>
      writer &&
      variablesOf([term])
        .flatMap((variable) => nextOf.get(variable) ?? [])
        .some((next) => fold(next, writers, writersOf).some((process) => process !== writer.process)),
  );
}
