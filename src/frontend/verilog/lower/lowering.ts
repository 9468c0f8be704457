import { getOrMake } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Reporter } from '../../reporter.js';
import type { Clock, Variable } from '../design/tree.js';
import { decide, evaluate } from '../execute/evaluate.js';
import { Machine, type Host, type Temporal } from '../execute/machine.js';
import type { VerilogOptions } from '../options.js';
import { Checks } from './checks.js';
import { Draft } from './draft.js';
import { History } from './history.js';
import { Initials } from './initials.js';
import { Nets } from './nets.js';
import { Timing, type Tick } from './timing.js';
import type { Watcher } from './watcher.js';

/** When code runs: at the start, at a tick, or else in every step. */
export interface Setting {
  readonly initial?: boolean;
  readonly tick?: Tick;
  /** What the clocked process assigns with `=`. */
  readonly blocking?: ReadonlySet<Variable>;
  /** The watcher is told of this run. */
  readonly watched?: boolean;
}

/** The parts that turn a design into a draft, and what they share. */
export class Lowering {
  readonly draft = new Draft();
  readonly terms = this.draft.terms;
  readonly timing = new Timing(this.draft);
  readonly nets: Nets = new Nets(this);
  readonly initials: Initials = new Initials(this);
  readonly checks: Checks = new Checks(this);
  readonly cuts = new Set<Variable>();
  /** Variables that continuous assignments drive. */
  readonly continuous = new Set<Variable>();
  /** The wires that stand for tests for `x` or `z`. */
  readonly unknownTests = new Set<Term>();
  /** Work that has to wait until every net has all its drivers. */
  readonly afterClocks: (() => void)[] = [];
  /** The period of `--reset` is over. */
  outOfReset = this.terms.true;
  watcher: Watcher | undefined;

  private readonly history: History = new History(this);
  private readonly constants = new Map<Temporal, Term>();

  constructor(
    readonly reporter: Reporter,
    readonly options: VerilogOptions,
  ) {}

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
      isCut: cuts.size > 0 ? (variable) => cuts.has(variable) : undefined,
      probes: setting.watched ? this.watcher?.probes(setting.tick) : undefined,
      arbitrary: (width, origin) => {
        const value = draft.input('$x', width);
        if (origin) this.watcher?.unknown(origin, value);
        return value;
      },
      unknownTest: (at) => {
        this.warn(at, 'values have two states at run time, so this test for x or z is always false');
        const test = draft.wire('$unknown', terms.false, { define: () => terms.false });
        this.unknownTests.add(test);
        return test;
      },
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
      if (source !== 'constant') return source === 'sequence' ? draft.input('$anyseq', type.width) : timing.first;
      return getOrMake(this.constants, expression, () => draft.frozen('$anyconst', type));
    }
    const { defaultClock } = expression;
    const context = (): Tick => setting.tick ?? (defaultClock ? this.tickOf(defaultClock) : timing.everyStep);
    if (expression.kind === 'triggered') return this.checks.triggered(expression, machine, context());
    const tick = expression.clock ? this.tickOf(expression.clock) : context();
    return this.history.past(expression, machine, tick, setting.blocking);
  }
}
