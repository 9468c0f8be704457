import { getOrMake } from '../../../base/maps.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Reporter } from '../../reporter.js';
import type { Clock, Design, Expression, Variable } from '../design/tree.js';
import { annotationOf, type AnnotatedTerms } from '../execute/annotated-terms.js';
import { decide, evaluate } from '../execute/evaluate.js';
import { Machine, type Host, type Temporal } from '../execute/machine.js';
import type { StatementLog } from '../execute/statement-log.js';
import type { VerilogOptions } from '../text/options.js';
import { Checks } from './checks.js';
import { Draft, once } from './draft.js';
import { FaultSites } from './fault-sites.js';
import { History } from './history.js';
import { Initials } from './initials.js';
import { Mismatches } from './mismatches.js';
import { Nets } from './nets.js';
import { Prophecies } from './prophecies.js';
import { Registers } from './registers.js';
import { Shadows } from './shadows.js';
import type { Tick } from './clocks.js';
import { Timing } from './timing.js';
import type { Watcher } from './watcher.js';
import type { Word } from './words.js';

/** When code runs: at the start, at a tick, or else in every step. */
export interface Setting {
  readonly initial?: boolean;
  readonly tick?: Tick;
  /** What the clocked process assigns with `=`. */
  readonly blocking?: ReadonlySet<Variable>;
  /** The watcher is told of this run. */
  readonly watched?: boolean;
}

const UNKNOWN_RESULTS: Partial<Record<Expression['kind'], string>> = {
  constant: 'this constant has an x or a z',
  select: 'this index is out of range',
  binary: 'this divides by zero',
};

/** It grows by any amount that fits 32 bits, and stops at its greatest value instead of wrapping. */
function simulationTime(draft: Draft): Term {
  const { terms } = draft;
  const elapsed = terms.add(terms.resize(draft.input('$elapsed', 32), 64), terms.constant(64, 1));
  return draft.state(
    '$time',
    elapsed,
    () => terms.zero(64),
    (now) => terms.ite(terms.ult(now, terms.add(now, elapsed)), terms.add(now, elapsed), terms.ones(64)),
  );
}

/** The parts that turn a design into a draft, and what they share. */
export class Lowering {
  readonly draft: Draft;
  readonly terms: AnnotatedTerms;
  readonly timing: Timing;
  readonly shadows: Shadows;
  readonly mismatches: Mismatches = new Mismatches(this);
  readonly nets: Nets = new Nets(this);
  readonly initials: Initials = new Initials(this);
  readonly checks: Checks = new Checks(this);
  readonly prophecies: Prophecies = new Prophecies(this);
  /** Only kept where something asks about crossings. */
  readonly registers: Registers | undefined;
  /** The statements of each process, and when they run. */
  readonly logs = new Map<StatementLog, Setting>();
  /** The conditions of `--reset`. */
  readonly resetConditions: Term[] = [];
  readonly cuts = new Set<Variable>();
  /** The inputs that stand for bits which nothing drives or assigns. */
  readonly undriven = new Map<Term, Variable>();
  /** Variables that continuous assignments drive. */
  readonly continuous = new Set<Variable>();
  /** The inputs that stand for an `x` in a constant. */
  readonly spelledUnknowns = new Set<Term>();
  /** The levels of asynchronous controls, and the conditions of `--reset`. */
  readonly resets = new Set<Term>();
  /** The inputs by which the world drives bits of the top module's ports, each with its word and its place there. */
  readonly outside = new Map<Term, { readonly word: Word; readonly low: number }>();
  /** The values of `--split`. */
  readonly splits: Term[] = [];
  /** The condition of `--when`. */
  when: Term | undefined;
  /** Work that has to wait until every net has all its drivers. */
  readonly afterClocks: (() => void)[] = [];
  /** The period of `--reset` is over. */
  outOfReset: Term;
  watcher: Watcher | undefined;
  readonly faultSites: FaultSites | undefined;

  private readonly history: History = new History(this);
  private readonly constants = new Map<Temporal, Term>();

  private readonly time = once(() => simulationTime(this.draft));

  /** The automatic checks look at terms as rewriting makes them, so a design that `isWatched` gets no annotations. */
  constructor(
    readonly design: Design,
    readonly reporter: Reporter,
    readonly options: VerilogOptions,
    isWatched: boolean,
  ) {
    const unset = once(() => new Shadows(this.draft, (variable) => this.initials.spelledUnknowns.has(variable)));
    const feedsOutputs = once(() =>
      this.draft.coneOf(
        design.variables
          .filter(({ direction }) => direction === 'output' || direction === 'inout')
          .flatMap((port) => this.nets.termsOf(port)),
      ),
    );
    this.draft = new Draft(design.testsUnknowns && !isWatched && !options.asYosys, (test) => {
      const [operand] = test.operands;
      if (annotationOf(test) === 'unknownBits') return this.shadows.of(operand);
      return feedsOutputs().has(test) ? this.terms.zero(test.width) : unset().of(operand);
    });
    this.terms = this.draft.terms;
    this.draft.cutsLoops = options.cutsLoops ?? false;
    this.registers = isWatched || options.metastability ? new Registers(this) : undefined;
    this.outOfReset = this.terms.true;
    this.timing = new Timing(this.draft);
    this.faultSites = options.faults && new FaultSites(this);
    this.shadows = new Shadows(this.draft, (variable) => this.draft.unknowns.has(variable));
  }

  warn(at: number, message: string): void {
    this.reporter.warn(at, message);
  }

  attempt(at: number, work: () => unknown): void {
    this.reporter.attempt(at, [], work);
  }

  machine(setting: Setting = {}): Machine {
    return new Machine(this.host(setting));
  }

  host(setting: Setting): Host {
    const { terms, draft, nets, cuts } = this;
    return {
      terms,
      read: (variable, span) => nets.read(variable, span),
      memory: (variable) => nets.memory(variable)?.value,
      floating: (variable, span) =>
        nets.memory(variable) ? terms.zero(span.width) : nets.read(variable, span, (word) => word.floating()),
      address: this.options.wrapsAddresses ? (variable, index, at) => nets.wrapped(variable, index, at) : undefined,
      fixesOpenResults: this.options.fixesOpenResults,
      isCut: cuts.size > 0 ? (variable) => cuts.has(variable) : undefined,
      probes: setting.watched ? this.watcher?.probes(setting.tick) : undefined,
      faults: setting.initial ? undefined : this.faultSites?.faultsIn(setting),
      arbitrary: (width, origin, source) => {
        const value = draft.unknown(
          '$x',
          { width },
          source ?? { at: origin!.at, message: UNKNOWN_RESULTS[origin!.kind]! },
        );
        if (origin?.kind === 'constant') this.spelledUnknowns.add(value);
        if (origin) this.watcher?.unknown(origin, value);
        return value;
      },
      opaque: (term) => draft.wire('$opaque', term, { define: () => term }),
      unknownBits: (value) => {
        const { asYosys, asVerific } = this.options;
        if (!asYosys) return terms.test('unknownBits', value);
        // SymbiYosys makes the `x` that a value is compared with arbitrary, like any other, and so also the outcome.
        return asVerific || isConstant(value) ? terms.zero(value.width) : draft.input('$unknown', value.width);
      },
      unsetBits: (value) =>
        this.options.asYosys || this.initials.spelledUnknowns.size === 0
          ? terms.zero(value.width)
          : terms.test('unsetBits', value),
      temporal: (expression, machine) => this.temporal(expression, machine, setting),
      check: (check, machine) => this.checks.execute(check, machine, setting),
      complain: (at, message, reached) =>
        setting.initial && reached === terms.true && this.warn(at, `this is reached at the start: ${message}`),
    };
  }

  tickOf(clock: Clock): Tick {
    const { terms, timing } = this;
    const { at } = clock;
    if (clock.edge === 'global') return timing.tick({ at, enable: terms.true });
    const machine = this.machine();
    const signal = evaluate(machine, clock.signal);
    const enable = clock.iff ? decide(machine, clock.iff) : terms.true;
    return timing.tick({
      at,
      level: clock.edge === 'negedge' ? terms.not(signal) : signal,
      bothEdges: clock.edge === 'edge',
      enable,
    });
  }

  private temporal(expression: Temporal, machine: Machine, setting: Setting): Term {
    const { draft, timing } = this;
    if (expression.kind === 'free') {
      const { source, type } = expression;
      if (typeof source === 'object') return draft.withoutModel('$unmodelled', type, source);
      if (source === 'time') return this.time();
      if (source !== 'constant') return source === 'sequence' ? draft.input('$anyseq', type.width) : timing.first;
      return getOrMake(this.constants, expression, () => draft.frozen('$anyconst', type));
    }
    const { defaultClock } = expression;
    const context = (): Tick => setting.tick ?? (defaultClock ? this.tickOf(defaultClock) : timing.everyStep);
    if (expression.kind === 'triggered') return this.checks.triggered(expression, machine, context());
    const tick = expression.clock ? this.tickOf(expression.clock) : context();
    if (expression.ticks < 0)
      return this.prophecies.next(
        machine.sampled(() => evaluate(machine, expression.operand)),
        tick,
      );
    return this.history.past(expression, machine, tick, setting.blocking);
  }
}
