// Collects what can go wrong while a design is lowered, in terms of the draft.
import { appendTo, getOrMake } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import { nameOf, type Case, type Expression, type If, type Process, type Variable } from '../design/tree.js';
import type { Machine, Probes } from '../execute/machine.js';
import type { Lowering } from '../lower/lowering.js';
import type { Tick } from '../lower/clocks.js';
import type { Clash } from '../lower/watcher.js';
import type { Word } from '../lower/words.js';
import type { HazardKind } from './observations.js';
import { variableIn, type Arm, type Outline } from './outline.js';
import { lossIn } from './overflow.js';
import { truncationIn } from './truncation.js';

export interface DraftHazard {
  readonly kind: HazardKind;
  readonly scope: readonly string[];
  readonly subject: string;
  readonly at: number;
  occurs: Term;
  /** The expression whose arbitrary results must be used for it to matter. */
  readonly origin?: Expression;
  /** It only matters if this value of the draft changes. */
  readonly changing?: Term;
  readonly detail?: string;
  /** The latched words, of which one must be used. */
  readonly words: Word[];
}

export class Hazards {
  readonly all: DraftHazard[] = [];
  readonly unknowns = new Map<Expression, Term[]>();
  readonly runs = new Map<Arm, { taken: Term; hit: Term }>();
  private readonly byKey = new Map<unknown, Map<string, DraftHazard>>();
  /** Where a `case` that claims to be full is not. Synthesis makes no latch for that. */
  private readonly excused = new Map<Process | undefined, Term>();

  constructor(
    private readonly lowering: Lowering,
    private readonly outline: Outline,
    private readonly findsOverflow: boolean,
  ) {}

  probes(tick: Tick | undefined): Probes {
    const { terms } = this.lowering;
    const { places } = this.outline;
    return {
      hazard: (machine, origin, condition, isWrite) => {
        const place = places.get(origin);
        const divides = origin.kind === 'binary';
        if (!place || (condition === terms.false && (!divides || origin.right.kind === 'constant'))) return;
        const variable = variableIn(divides ? origin.right : origin) ?? place.target;
        const table = origin.kind === 'select' && origin.target.kind === 'constant' ? origin.target.name : undefined;
        const reached = terms.and(machine.reached, condition);
        // A read is judged by the next state that it leads to, so in the step of its own values.
        this.add(origin, this.judged(reached, isWrite ? tick : undefined), {
          kind: divides ? 'division_by_zero' : 'index_range',
          scope: place.scope,
          subject: table ?? (variable ? nameOf(variable) : 'constant'),
          at: origin.at,
          origin: isWrite ? undefined : origin,
        });
      },
      branch: (machine, statement, matches) => this.branch(machine, statement, matches, tick),
      value: (machine, expression) => {
        this.truncation(machine, expression, tick);
        this.overflow(machine, expression, expression, tick);
      },
    };
  }

  unknown(origin: Expression, value: Term): void {
    if (this.outline.places.has(origin)) appendTo(this.unknowns, origin, value);
  }

  latch(process: Process, word: Word, holds: Term): void {
    const { terms } = this.lowering;
    const { keyword, scope, at } = process;
    if (keyword === 'always_latch') return;
    const occurs = this.judged(terms.and(holds, terms.not(this.excused.get(process) ?? terms.false)));
    this.add(word.variable, occurs, { kind: 'latch', scope, subject: nameOf(word.variable), at }).words.push(word);
  }

  clash({ variable, at, overlaps, disagrees, tick }: Clash): void {
    const site = { scope: variable.path.slice(0, -1), subject: nameOf(variable), at };
    this.add(variable, this.judged(disagrees, tick), { kind: 'driver_conflict', ...site });
    if (variable.netType) this.add(variable, this.judged(overlaps, tick), { kind: 'contention', ...site });
  }

  mismatch(
    kind: HazardKind,
    process: Process,
    { variable, at }: { variable: Variable; at: number },
    changing: Term,
    detail: string,
  ): void {
    const site = { kind, scope: process.scope, subject: nameOf(variable), at, changing, detail };
    if (!variable.isLoopIndex)
      this.add(`${process.scope.join('.')} ${process.at} ${variable.at}`, this.judged(this.lowering.terms.true), site);
  }

  private truncation(machine: Machine, value: Expression, tick: Tick | undefined): void {
    const { scope, target } = this.outline.places.get(value) ?? {};
    if (!scope || !target || target.isLoopIndex || this.outline.isIndexBesideCopy(value)) return;
    const lost = unwatched(machine, () => truncationIn(machine, value));
    if (lost)
      this.add(value, this.judged(machine.terms.and(machine.reached, lost), tick), {
        kind: 'truncation',
        scope,
        subject: nameOf(target),
        at: value.at,
      });
  }

  private branch(machine: Machine, statement: If | Case, matches: readonly Term[], tick: Tick | undefined): void {
    const { terms } = this.lowering;
    const arms = this.outline.arms.get(statement);
    if (!arms?.length) return;
    const { reached } = machine;
    let [matched, matchedTwice] = [terms.false, terms.false];
    arms.forEach((arm, index) => {
      const isOtherwise = index >= statement.arms.length;
      const match = matches[index] ?? terms.boolean(isOtherwise);
      const taken = terms.andAll([reached, match, terms.not(matched)]);
      const before = this.runs.get(arm) ?? { taken: terms.false, hit: terms.false };
      this.runs.set(arm, { taken: terms.or(before.taken, taken), hit: terms.or(before.hit, this.judged(taken, tick)) });
      if (!isOtherwise) matchedTwice = terms.or(matchedTwice, terms.and(matched, match));
      matched = terms.or(matched, match);
    });
    if (statement.kind === 'if')
      for (const { condition } of statement.arms) this.overflow(machine, condition, statement, tick);

    const { qualifier, at } = statement;
    const { scope, process } = arms[0].place;
    const says = (name: string): boolean =>
      statement.kind === 'case' && statement.attributes.some((each) => each.name === name);
    const variable = statement.kind === 'case' ? variableIn(statement.subject) : undefined;
    const [missed, overlap] = [terms.and(reached, terms.not(matched)), terms.and(reached, matchedTwice)];
    const promise = (kind: HazardKind, broken: Term): unknown =>
      this.add(statement, this.judged(broken, tick), {
        kind,
        scope,
        subject: variable ? nameOf(variable) : arms[0].subject,
        at,
      });
    if (qualifier?.startsWith('unique'))
      promise('unique', qualifier === 'unique' ? terms.or(missed, overlap) : overlap);
    if (qualifier === 'priority') promise('priority', missed);
    // Where no match leaves only `x` behind, synthesis is no freer than the source says, and `x_output` judges that.
    if (says('full_case') && !this.outline.startsFromUnknowns(statement)) promise('full_case', missed);
    if (says('parallel_case')) promise('parallel_case', overlap);
    if (qualifier === 'unique' || qualifier === 'priority' || says('full_case'))
      this.excused.set(process, terms.or(this.excused.get(process) ?? terms.false, missed));
  }

  private overflow(machine: Machine, expression: Expression, holder: Expression | If, tick: Tick | undefined): void {
    const place = this.findsOverflow ? this.outline.places.get(holder) : undefined;
    if (!place) return;
    const { terms } = machine;
    const lost = unwatched(machine, () => lossIn(machine, expression));
    const variable: Variable | undefined = place.target ?? variableIn(expression);
    if (!lost || !variable) return;
    const occurs = this.judged(terms.and(machine.reached, lost), tick);
    this.add(expression, occurs, {
      kind: 'overflow',
      scope: place.scope,
      subject: nameOf(variable),
      at: expression.at,
    });
  }

  private judged(condition: Term, tick?: Tick): Term {
    const { terms, timing, outOfReset } = this.lowering;
    const counted = terms.and(condition, outOfReset);
    return tick && counted !== terms.false ? timing.atTick(tick, counted) : counted;
  }

  /** All executions of one piece of code make one hazard. */
  private add(key: unknown, occurs: Term, site: Omit<DraftHazard, 'occurs' | 'words'>): DraftHazard {
    const { terms } = this.lowering;
    const own = getOrMake(this.byKey, key, () => new Map());
    const name = `${site.kind} ${site.origin !== undefined}`;
    if (!own.has(name)) this.all.push(own.set(name, { ...site, occurs: terms.false, words: [] }).get(name)!);
    const hazard = own.get(name)!;
    hazard.occurs = terms.or(hazard.occurs, occurs);
    return hazard;
  }
}

/** Evaluating an expression a second time must not report its hazards again. */
function unwatched<Result>(machine: Machine, work: () => Result): Result {
  const { host } = machine;
  machine.host = { ...host, probes: undefined };
  const result = work();
  machine.host = host;
  return result;
}
