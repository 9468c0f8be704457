import type { Tuning } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { coneOfInfluence } from '../../ir/cone.js';
import { systemOf, type Model, type Property, type Signal } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import { variablesOf } from '../../ir/terms/traverse.js';
import { allVariables } from '../../ir/transition-system.js';
import { formatValue, localName } from '../../report/names.js';
import type { PropertyReport, Suggestion } from '../../report/report.js';
import { explain } from '../../report/trace-table.js';
import { vcdText } from '../../report/vcd.js';
import { waveformOf } from '../../report/waveform.js';
import { Simulator } from '../../simulate/simulator.js';
import { Cone } from './cone.js';
import { habitsOf, type Habit } from './habits.js';
import { InductiveStep, type Counterexample } from './inductive-step.js';

/** Says why one assertion is open. Each stage adds to `report`, which is worth showing after any of them. */
export class Diagnosis {
  readonly report: Pick<PropertyReport, 'cone' | 'hard' | 'induction' | 'suggestions'> = {};
  /** The counterexample to induction, as the text of a VCD file. */
  vcd?: string;
  /** The signals that might be worth cutting. */
  cuts: Signal[] = [];
  private cone?: Cone;
  private step?: InductiveStep;
  private habits: Habit[] = [];
  private counterexample?: Counterexample;

  /** `proved` are the targets of the assertions that hold. */
  constructor(
    private readonly model: Model,
    readonly property: Property,
    private readonly proved: readonly Term[],
    private readonly limits: Tuning['open'],
  ) {}

  /** In order, the cheap ones first. */
  get stages(): (() => Work<void>)[] {
    return [() => this.measure(), () => this.refute(), () => this.findSuspects(), () => this.findHelpers()];
  }

  suggest(suggestion: Suggestion): void {
    (this.report.suggestions ??= []).push(suggestion);
  }

  private *measure(): Work<void> {
    const { model, property, report } = this;
    const cone = new Cone(model, systemOf(model), [property.target, ...(property.justice ?? []), this.judged]);
    report.cone = cone.size;
    if (sliceIsOver()) yield;
    const parts = cone.hardParts(this.limits);
    report.hard = parts.map(({ part }) => part);
    this.cuts = [...new Set(parts.flatMap(({ signal }) => signal ?? []))];
    if (cone.cdfg.nodes.length <= this.limits.maxTerms) this.cone = cone;
  }

  private *refute(): Work<void> {
    const { cone, model, property } = this;
    if (!cone) return;
    const variables = new Set(allVariables(cone.system));
    const facts = this.proved
      .filter((target) => variablesOf([target]).every((variable) => variables.has(variable)))
      .map((target) => model.terms.not(target));
    this.step = new InductiveStep(systemOf(model), property.target, this.judged, facts);
    for (const depth of new Set([Math.min(1, this.limits.depth), this.limits.depth])) {
      const found = yield* this.step.counterexampleAfter(depth);
      if (!found) return;
      yield* this.show(found);
    }
  }

  private *findSuspects(): Work<void> {
    if (!this.counterexample) return;
    this.habits = yield* habitsOf(this.model, this.cone!, this.limits);
    yield* this.show(yield* this.step!.closestTo(this.habits));
  }

  private *findHelpers(): Work<void> {
    const { counterexample, limits } = this;
    if (!counterexample?.broken.length) return;
    const { habits, areEnough } = yield* this.step!.helpers(this.habits, counterexample.broken, limits.effort / 20);
    if (habits.length === 0 || habits.length > limits.maxHelpers) return;
    const assertions = habits.map((habit) => habit.text());
    this.suggest({
      kind: 'helpers',
      assertions,
      effect: areEnough ? 'inductive' : 'excludes_counterexample',
      flags: assertions.map((text) => `-p ${quoted(text)}`).join(' '),
    });
    yield* this.show(yield* this.step!.closestTo(this.habits, habits));
  }

  private *show(counterexample: Counterexample): Work<void> {
    const { model, property } = this;
    const { trace, broken } = counterexample;
    const suspects = [...new Set(broken.flatMap(({ registers }) => registers))].slice(0, this.limits.maxSuspects);
    const states = model.states.map((state) => ({ ...state, initial: undefined }));
    const anywhere: Model = { ...model, states, initialConstraints: [] };
    const { table } = yield* explain(anywhere, systemOf(anywhere), property.target, trace);
    const simulator = new Simulator(
      coneOfInfluence(
        systemOf(anywhere),
        suspects.map(({ term }) => term),
      ),
    );
    const rows = suspects.map((signal) => ({ name: localName(signal), values: [] as string[] }));
    for (const choices of trace) {
      simulator.advance(choices);
      if (simulator.step < table.firstStep) continue;
      for (const [row, signal] of suspects.entries())
        rows[row].values.push(formatValue(signal, signal.term.width, simulator.valueOf(signal.term) as bigint));
    }
    const names = rows.map(({ name }) => name);
    const waveform = yield* waveformOf(anywhere, trace);
    this.vcd = vcdText(waveform, model.clocks ?? [], `a counterexample to induction for ${property.name}`);
    this.counterexample = counterexample;
    this.report.induction = {
      depth: trace.length - 1,
      table: { ...table, rows: [...rows, ...table.rows.filter(({ name }) => !names.includes(name))] },
      suspects: names,
    };
  }

  private get judged(): Term {
    return this.model.judged ?? this.model.terms.true;
  }
}

/** For a POSIX shell. */
export const quoted = (text: string): string =>
  /[$`"\\!]/.test(text) || !text.includes("'") ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
