import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Variable } from '../design/tree.js';
import type { UnknownSource } from '../execute/machine.js';
import { joined, narrowed, partition, within, type Piece, type Span } from '../execute/pieces.js';
import { once } from './draft.js';
import type { Lowering } from './lowering.js';
import { clashesOf, dominantType, resolveDrives, STRONG, undriven, type Drive } from './resolution.js';
import type { Tick } from './clocks.js';
import type { Update } from './timing.js';

/** Something that gives bits of a word their value. */
export type Contribution =
  | (Span & { readonly kind: 'drive'; readonly drive: Drive; readonly at: number })
  | (Piece & { readonly kind: 'level'; readonly at: number })
  | (Piece & { readonly kind: 'clocked'; readonly tick: Tick; readonly at: number })
  /** An asynchronous control. Among those of one process, the first that is enabled wins. */
  | (Piece & { readonly kind: 'override'; readonly at: number });

export const UNSET = 'has no initial value, and no reset or write has given it one';

type Interval = Span & { readonly items: readonly Contribution[] };
type OfKind<Kind> = Extract<Contribution, { kind: Kind }>;

const ofKind = <Kind extends Contribution['kind']>({ items }: Interval, kind: Kind): OfKind<Kind>[] =>
  items.filter((item): item is OfKind<Kind> => item.kind === kind);

/** A packed variable, or one element of an unpacked array that is not a memory. Positions count from its bit 0. */
export class Word {
  readonly contributions: Contribution[] = [];
  readonly value: Term;
  /** The value before asynchronous controls act. */
  readonly held = once(() => this.lowering.timing.deferred(this.name, this, () => this.joinParts('held')));
  /** The bits that are at `z`. */
  readonly floating = once(() =>
    this.lowering.draft.wire(this.name, this, { define: () => this.joinParts('floating'), source: this.variable }),
  );

  private readonly parts = once(() => this.build());

  constructor(
    private readonly lowering: Lowering,
    readonly variable: Variable,
    readonly name: string,
    /** Where it lies in its variable. */
    readonly low: number,
    readonly width: number,
  ) {
    this.value = lowering.draft.wire(name, this, { define: () => this.joinParts('value'), source: variable });
  }

  get isRegister(): boolean {
    return this.contributions.some(({ kind }) => kind === 'clocked');
  }

  /** The world drives an input. It drives an `inout` wherever the design does no more than pull it. */
  private get outsideStrength(): number | undefined {
    const { path, direction } = this.variable;
    if (path.length !== 2) return undefined;
    return direction === 'input' ? STRONG[0] : direction === 'inout' ? STRONG[0] - 0.5 : undefined;
  }

  private joinParts(which: 'value' | 'held' | 'floating'): Term {
    return joined(
      this.lowering.terms,
      this.parts().map((part) => (which === 'floating' ? part.floating() : part[which])),
    );
  }

  private build(): { value: Term; held: Term; floating: () => Term }[] {
    const { terms, draft, nets } = this.lowering;
    const whole = { low: 0, width: this.width };
    const replaced = nets.replacement(this);
    if (replaced)
      return [
        { value: replaced.value, held: replaced.value, floating: replaced.floating ?? (() => terms.zero(this.width)) },
      ];
    const all: (Contribution | (Span & { kind: 'nothing' }))[] = [{ ...whole, kind: 'nothing' }, ...this.contributions];
    const intervals = partition(all).map((interval): Interval => ({
      ...interval,
      items: interval.items.filter((item) => item.kind !== 'nothing'),
    }));
    const registers = this.registers(intervals);
    return intervals.map((interval) => {
      const { width } = interval;
      const twin = (): Term => nets.floatingTwin(this, interval);
      const drives = ofKind(interval, 'drive').map(({ drive, ...span }): Drive => {
        if (span.width === width) return drive;
        return {
          ...drive,
          term: within(terms, drive.term, span, interval),
          floating: () => within(terms, drive.floating(), span, interval),
        };
      });
      const [register, level] = [registers.get(interval), this.level(interval)];
      for (const term of [register?.value, level]) if (term) drives.push({ term, floating: twin, strengths: STRONG });
      const outside = this.outsideStrength;
      if (outside) {
        const input = draft.input(this.nameOf(interval), width);
        this.lowering.outside.set(input, { word: this, low: interval.low });
        drives.push({
          term: nets.fromOutside(this.variable, input),
          floating: () => terms.zero(width),
          strengths: [outside, outside],
        });
      }
      const netType = dominantType(this.variable.netType, drives);
      const { watcher } = this.lowering;
      if (watcher && drives.length > 1)
        for (const clash of clashesOf(terms, netType, drives, width))
          watcher.clash({ variable: this.variable, at: interval.items.at(-1)!.at, ...clash });
      const plain = drives.length === 1 && drives[0].strengths.every((strength) => strength > 0);
      if (drives.length > 1 && (!netType || (netType === 'uwire' && interval.items.length > 1)))
        this.warnShared(interval);
      const arbitrary = (): Term =>
        draft.unknown(
          this.nameOf(interval),
          interval,
          this.source('has no driver that is on, or drivers that disagree'),
        );
      const value = plain
        ? drives[0].term
        : drives.length > 0
          ? resolveDrives(terms, netType, drives, arbitrary())
          : this.unassigned(interval);
      const floating = (): Term =>
        drives.length > 0 || this.variable.netType ? undriven(terms, drives, width) : terms.zero(width);
      return { value, held: register?.held ?? value, floating };
    });
  }

  private source(what: string): UnknownSource {
    return { at: this.variable.at, message: `'${this.name}' ${what}` };
  }

  private raceOf({ width }: Span): Term {
    return this.lowering.draft.unknown('$race', { width }, this.source('is given different values by two processes'));
  }

  private noteRace({ items }: Interval, overlaps: Term, disagrees: Term, tick?: Tick): void {
    const { variable, lowering } = this;
    if (!variable.isLoopIndex) lowering.watcher?.clash({ variable, at: items.at(-1)!.at, overlaps, disagrees, tick });
  }

  private nameOf({ low, width }: Span): string {
    return width === this.width ? this.name : `${this.name}[${width === 1 ? low : `${low + width - 1}:${low}`}]`;
  }

  private initial({ low, width }: Span): Term | undefined {
    return this.lowering.initials.valueOf(this.variable, { low: this.low + low, width });
  }

  /** Bits that only an initial value sets keep it. Those that nothing sets are arbitrary in each step. */
  private unassigned(span: Span): Term {
    const { draft } = this.lowering;
    const initial = this.initial(span);
    if (initial) return isConstant(initial) ? initial : draft.frozen(this.nameOf(span), span, initial);
    const { netType, isOutside } = this.variable;
    const value = draft.unknown(this.nameOf(span), span, this.source(netType ? 'has no driver' : 'is never assigned'));
    if (!isOutside) this.lowering.undriven.set(value, this.variable);
    return value;
  }

  private warnShared({ items }: Interval): void {
    if (this.variable.isLoopIndex) return;
    this.lowering.warn(
      items.at(-1)!.at,
      `'${this.name}' is also assigned elsewhere; it is arbitrary where the assignments disagree`,
    );
  }

  /** The assignments of several processes as one. They race, so the value is arbitrary where they disagree. */
  private raced(interval: Interval, pieces: readonly Piece[], tick?: Tick): Piece {
    const { terms } = this.lowering;
    if (pieces.length > 1) this.warnShared(interval);
    return pieces
      .map((piece) => narrowed(terms, piece, interval))
      .reduce((first, second) => {
        const conflict = terms.and(first.enable, terms.ne(first.term, second.term));
        this.noteRace(interval, terms.and(first.enable, second.enable), terms.and(conflict, second.enable), tick);
        const term = terms.ite(second.enable, terms.ite(conflict, this.raceOf(first), second.term), first.term);
        return { ...first, term, enable: terms.or(first.enable, second.enable) };
      });
  }

  /** What processes without a clock assign. A latch keeps the value where they may not. */
  private level(interval: Interval): Term | undefined {
    const { terms, timing } = this.lowering;
    const pieces = ofKind(interval, 'level');
    if (pieces.length === 0) return undefined;
    const piece = this.raced(interval, pieces);
    if (piece.enable === terms.true) return piece.term;
    return timing.latch(this.nameOf(interval), piece, pieces[0].at, () => this.initial(interval), this.source(UNSET));
  }

  /** Neighbouring clocked bits make one register. */
  private registers(intervals: readonly Interval[]): Map<Interval, { value: Term; held: Term }> {
    const { terms, timing } = this.lowering;
    const runs: Interval[][] = [[]];
    for (const interval of intervals) {
      if (interval.items.some(({ kind }) => kind === 'clocked' || kind === 'override')) runs.at(-1)!.push(interval);
      else runs.push([]);
    }
    const result = new Map<Interval, { value: Term; held: Term }>();
    for (const run of runs.filter(({ length }) => length > 0)) {
      const span = { low: run[0].low, width: run.reduce((sum, { width }) => sum + width, 0) };
      const settled = (): Term =>
        joined(
          terms,
          run.map((interval) => result.get(interval)!.value),
        );
      const stored = timing.storage(
        this.nameOf(span),
        span,
        () => this.initial(span),
        () => this.updates(run, span),
        settled,
        this.source(UNSET),
      );
      for (const interval of run) {
        const held = within(terms, stored, span, interval);
        const overrides = ofKind(interval, 'override').map((piece) => narrowed(terms, piece, interval));
        const value = overrides.reduceRight((rest, { enable, term }) => terms.ite(enable, term, rest), held);
        const writes = ofKind(interval, 'clocked').map((piece) => ({
          ...narrowed(terms, piece, interval),
          tick: piece.tick,
        }));
        const wire =
          writes.length > 0 &&
          this.lowering.registers?.wire(
            this,
            value,
            writes,
            overrides.map(({ enable }) => enable),
          );
        result.set(interval, { held, value: wire || value });
      }
    }
    return result;
  }

  /** One update for each clock. */
  private updates(run: readonly Interval[], span: Span): Update[] {
    const { terms, timing } = this.lowering;
    const { registers, options } = this.lowering;

    const keyOf = (tick: Tick): string =>
      timing.multi ? timing.clocks.identity(tick) : timing.isStopped(tick) ? 'stopped' : 'step';
    const clocks = new Map(
      run.flatMap((interval) => ofKind(interval, 'clocked')).map(({ tick }) => [keyOf(tick), tick]),
    );
    /** What the clocks before have assigned in this step. */
    const earlier = new Map<Interval, Term>();
    return [...clocks].map(([key, tick]): Update => {
      const pieces = run.map((interval) => {
        const own = ofKind(interval, 'clocked').filter((each) => keyOf(each.tick) === key);
        return own.length > 0
          ? this.raced(
              interval,
              own.map((each) => ({ ...each, enable: terms.and(each.enable, each.tick.enable) })),
              { ...tick, enable: terms.true },
            )
          : undefined;
      });
      const late = (data: Term): Term =>
        options.metastability && timing.multi
          ? timing.deferred(this.name, data, () => registers!.withMetastability(data, tick))
          : data;
      const next: Update['next'] = (before, sample, ticks) => {
        if (clocks.size === 1) {
          const now = within(terms, this.value, { low: 0, width: this.width }, span);
          const parts = run.map((interval, index) => {
            const [piece, kept] = [pieces[index], within(terms, timing.multi ? now : before, span, interval)];
            return piece ? terms.ite(piece.enable, piece.term, kept) : kept;
          });
          return terms.ite(ticks, sample(late(joined(terms, parts))), before);
        }
        const parts = run.map((interval, index) => {
          const [piece, kept] = [pieces[index], within(terms, before, span, interval)];
          if (!piece) return kept;
          const [writes, value] = [terms.and(ticks, sample(late(piece.enable))), sample(late(piece.term))];
          const conflict = terms.and(earlier.get(interval) ?? terms.false, terms.ne(value, kept));
          if (earlier.has(interval))
            this.noteRace(interval, terms.and(writes, earlier.get(interval)!), terms.and(writes, conflict));
          earlier.set(interval, terms.or(earlier.get(interval) ?? terms.false, writes));
          return terms.ite(writes, terms.ite(conflict, this.raceOf(interval), value), kept);
        });
        return joined(terms, parts);
      };
      return { tick: { ...tick, enable: terms.true }, next };
    });
  }
}
