// Where a C model and a design part. The two share no names and no timing, but up to a fault they compute the same
// values. So a variable and a register that took the same distinctive values in a row are counterparts, and they part
// where each goes on to a value that the other side never has. Failing that, they part at the comparison that failed.
import { appendTo } from '../base/maps.js';
import type { Model, Property, Signal } from '../ir/model.js';
import type { ProgramEvent } from '../ir/program.js';
import { isArray } from '../ir/terms/term.js';
import type { Simulator } from '../simulate/simulator.js';
import { localName } from './names.js';
import type { Parting, ProgramLine } from './report.js';

/** Smaller values, such as counts, agree by chance. */
const MIN_DISTINCTIVE = 256n;
const MIN_MATCHES = 2;

interface Computed {
  readonly value: bigint;
  readonly event: ProgramEvent;
  /** Among all that the model computes. */
  readonly order: number;
}

export class Histories {
  private readonly registers: readonly Signal[];
  private readonly design = new Map<Signal, { value: bigint; cycle: number }[]>();
  private readonly computed = new Map<string, Computed[]>();
  private order = 0;

  constructor(private readonly model: Model) {
    const isOfDesign = ({ writer, term }: Signal): boolean => writer !== undefined && !isArray(term);
    this.registers = model.signals.filter(
      (signal) => isOfDesign(signal) && 1n << BigInt(signal.term.width) > MIN_DISTINCTIVE,
    );
  }

  noteDesign(simulator: Simulator, cycle: number): void {
    for (const signal of this.registers) {
      const value = simulator.valueOf(signal.term) as bigint;
      if (this.design.get(signal)?.at(-1)!.value !== value) appendTo(this.design, signal, { value, cycle });
    }
  }

  noteModel(event: ProgramEvent, value: bigint): void {
    // The elements of an array that is filled in turn are one sequence.
    const name = event.value!.name;
    for (const key of new Set([name, name.replace(/\[\d+\]$/, '[]')]))
      if (this.computed.get(key)?.at(-1)!.value !== value)
        appendTo(this.computed, key, { value, event, order: this.order });
    this.order++;
  }

  /** `last` is the line that decided the property. */
  parting(property: Property, last: ProgramLine | undefined): Parting | undefined {
    return this.model.program?.observed?.length
      ? (this.firstByValues() ?? (last && this.failedComparison(property, last)))
      : undefined;
  }

  private firstByValues(): Parting | undefined {
    const holders = new Map<bigint, { signal: Signal; index: number }[]>();
    for (const [signal, history] of this.design)
      history.forEach(({ value }, index) => appendTo(holders, value, { signal, index }));
    const inModel = new Set([...this.computed.values()].flatMap((history) => history.map(({ value }) => value)));
    let first: { own: Computed; signal: Signal; value: bigint; cycle: number } | undefined;
    for (const history of this.computed.values())
      for (const [position, own] of history.entries()) {
        if (position < MIN_MATCHES || holders.has(own.value) || own.order >= (first?.own.order ?? Infinity)) continue;
        const before = history.slice(position - MIN_MATCHES, position).reverse();
        if (before.some(({ value }) => value < MIN_DISTINCTIVE)) continue;
        for (const { signal, index } of holders.get(before[0].value) ?? []) {
          const theirs = this.design.get(signal)!;
          const next = theirs[index + 1];
          const agreed = before.every(({ value }, back) => theirs[index - back]?.value === value);
          if (agreed && next && !inModel.has(next.value) && (first?.own !== own || next.cycle < first.cycle))
            first = { own, signal, ...next };
        }
      }
    if (!first) return undefined;
    const { name, spell } = first.own.event.value!;
    return {
      step: first.cycle,
      location: first.own.event.location,
      model: { name, value: spell(first.own.value) },
      design: { name: localName(first.signal), value: spell(first.value) },
    };
  }

  private failedComparison({ text = '', location }: Property, { cycle, values }: ProgramLine): Parting | undefined {
    const bare = (expression: string): string => expression.replace(/[()]/g, '');
    const signals = new Set(this.model.program!.observed.map(({ path }) => path.at(-1)));
    const readsDesign = ({ name }: { name: string }): boolean => name.split(/\W+/).some((word) => signals.has(word));
    for (const [index, right] of values.entries()) {
      const left = values[index - 1];
      if (!left || left.value === right.value || !bare(text).includes(bare(`${left.name} == ${right.name}`))) continue;
      const [design, model] = readsDesign(left) ? [left, right] : [right, left];
      if (location && readsDesign(design)) return { step: cycle, location, model, design };
    }
    return undefined;
  }
}
