import { getOrMake } from '../../../base/maps.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { fold, postOrder, withOperands } from '../../../ir/terms/traverse.js';
import { fail, unsupported } from '../../errors.js';
import type { Check, Concurrent, Expression, Variable } from '../design/tree.js';
import { decide, evaluate } from '../execute/evaluate.js';
import type { Machine } from '../execute/machine.js';
import type { Guarded } from '../execute/statement-log.js';
import { LIMITS } from '../design/limits.js';
import type { Circuit, Register } from '../sva/circuit.js';
import { ClockRewriter } from '../sva/clocks.js';
import { MonitorError, triggerOf, type Property } from '../sva/formulas.js';
import { enforce, search, triggered, type Acceptance } from '../sva/monitor.js';
import { withCaptures } from './captures.js';
import type { Lowering, Setting } from './lowering.js';
import type { Tick } from './clocks.js';

/** A check in terms of the draft. One that stands in a loop or a function gathers all its executions. */
export interface Lowered {
  readonly check: Check;
  /** It fails, or for a cover is hit. */
  target: Term;
  trigger: Term;
  clocked?: boolean;
  /** The condition of its `disable iff`. */
  disabled?: Term;
  /** It stands in an `initial` block. */
  isInitial?: boolean;
  /** Where the delay stands that its `initial` block waits for before it. */
  delay?: number;
  /** Some path through the code leads to it. */
  isReached?: boolean;
  /** Of an assumption in a design instance: the same as a check, which it is if the parent's logic has to meet it. */
  asCheck?: Lowered;
  /** Of an immediate assertion: each time that it is run, and what it then tests. */
  tests?: (Guarded & { readonly condition: Term })[];
  /** Of a concurrent assertion: the conditions in what it waits for. */
  premises?: Term[];
  /** For an assertion, each makes a run fail; for an assumption, each must hold. All of them infinitely often. */
  readonly recurring: Term[];
}

export class Checks {
  readonly all = new Map<Check, Lowered>();
  private readonly executions = new Map<Check, number>();

  constructor(private readonly lowering: Lowering) {}

  /** A check that is never reached still has a verdict. */
  declare(check: Check): Lowered {
    const { terms, options } = this.lowering;
    const unreached = (role: Check): Lowered => ({
      check: role,
      target: terms.false,
      trigger: terms.false,
      recurring: [],
    });
    const mayBeRule =
      check.verb === 'assume' && check.written === 'assume' && check.instance.length > 1 && !options.asYosys;
    return getOrMake(this.all, check, () => ({
      ...unreached(check),
      asCheck: mayBeRule ? unreached({ ...check, verb: 'assert' }) : undefined,
    }));
  }

  execute(check: Check, machine: Machine, setting: Setting): void {
    const declared = this.declare(this.forThisExecution(check));
    const { claim, at, message } = check;
    const { terms, options } = this.lowering;
    const delay = setting.initial && !options.asYosys ? machine.delay : undefined;
    if (
      message &&
      check.written === 'complaint' &&
      setting.initial &&
      delay === undefined &&
      terms.plain(machine.reached) === terms.true
    )
      fail(at, message);
    const { log } = machine;
    const firstRead = log.reads.length;
    const condition = 'property' in claim ? undefined : decide(machine, claim);
    const test = condition && {
      log,
      firstRead,
      endRead: log.reads.length,
      guard: log.guard,
      provided: machine.provisos(),
      condition,
    };
    for (const lowered of declared.asCheck ? [declared, declared.asCheck] : [declared]) {
      this.lowering.prophecies.reader = lowered;
      if (test) (lowered.tests ??= []).push(test);
      Object.assign(lowered, { isReached: true, isInitial: setting.initial, delay: delay ?? lowered.delay });
      if (!('property' in claim)) this.immediate(lowered, condition!, machine.reached, setting);
      else
        monitored(at, () =>
          machine.scoped(() => this.concurrent(lowered, withCaptures(claim, machine), machine, setting)),
        );
    }
  }

  /** An assumption binds during the reset too. An assertion that is assumed binds only where it would be judged. */
  private period({ verb, written }: Check): Term {
    return verb === 'assume' && written !== 'assert' ? this.lowering.terms.true : this.lowering.outOfReset;
  }

  private immediate(lowered: Lowered, condition: Term, reached: Term, setting: Setting): void {
    const { terms, timing } = this.lowering;
    const { check } = lowered;
    const tick = (!check.early && setting.tick) || timing.everyStep;
    lowered.clocked ||= tick.level !== undefined;
    const judged = (term: Term): Term =>
      setting.initial ? terms.and(timing.first, term) : timing.atTick(tick, terms.and(term, this.period(check)));
    lowered.target = terms.or(
      lowered.target,
      judged(terms.and(reached, check.verb === 'cover' ? condition : terms.not(condition))),
    );
    lowered.trigger = terms.or(
      lowered.trigger,
      reached === terms.true ? timing.atTick(tick, reached) : judged(reached),
    );
  }

  /** Yosys makes a cover of each execution, and each must be hit. The second is named `name#2`. */
  private forThisExecution(check: Check): Check {
    if (!this.lowering.options.asYosys || check.verb !== 'cover') return check;
    const count = (this.executions.get(check) ?? 0) + 1;
    this.executions.set(check, count);
    return count === 1 ? check : { ...check, name: `${check.name}#${count}` };
  }

  /** `sequence.triggered` and `sequence.matched`, for a reader on the clock `reader`. */
  triggered(
    { sequence, clocks, isStored, at }: Extract<Expression, { kind: 'triggered' }>,
    machine: Machine,
    reader: Tick,
  ): Term {
    const { lowering } = this;
    const { terms, timing } = lowering;
    const [tick = reader, other] = new Set(clocks.map((clock) => lowering.tickOf(clock)));
    if (other) unsupported(at, 'the end point of a sequence with several clocks');
    const ends = monitored(at, () =>
      this.onClock(machine, tick, () => triggered(this.circuit('$triggered', machine, tick, terms.false), sequence)),
    );
    if (!isStored) return ends;
    const hit = timing.atTick(tick, ends);
    const late = timing.register(
      '$matched',
      1,
      reader,
      () => terms.false,
      () => hit,
    );
    return timing.deferred('$matched', hit, () => (timing.multi ? timing.sinceLastTick(reader, hit) : late));
  }

  private concurrent(lowered: Lowered, claim: Concurrent, machine: Machine, setting: Setting): void {
    const { lowering } = this;
    const { terms, timing } = lowering;
    const { name, early } = lowered.check;
    const { property, clocks, inherited, unclocked, disable } = claim;
    const usesProcess = unclocked || clocks.length === 0 || machine.reached !== terms.true;
    const outer = inherited ? lowering.tickOf(inherited) : usesProcess ? setting.tick : undefined;
    const ticks = new Set([...(outer ? [outer] : []), ...clocks.map((clock) => lowering.tickOf(clock))]);
    const [first = timing.everyStep] = ticks;
    for (const each of ticks) timing.use(each);
    lowered.clocked ||= first.level !== undefined && !early;

    const disabled = disable ? this.onClock(machine, first, () => decide(machine, disable)) : terms.false;
    lowered.disabled = disabled;
    const enabled = terms.and(machine.reached, terms.not(disabled));
    const startOn = (tick: Tick): Term =>
      terms.and(
        enabled,
        setting.initial
          ? timing.register(
              `${name}$first`,
              1,
              tick,
              () => terms.true,
              () => terms.false,
            )
          : this.period(lowered.check),
      );
    if (ticks.size <= 1) {
      const circuit = (suffix: string): Circuit<Expression, Variable> =>
        this.circuit(name + suffix, machine, first, disabled);
      return this.onClock(machine, first, () =>
        this.monitor(lowered, property, circuit, first, startOn(first), enabled),
      );
    }

    const rewriter = this.rewriter(claim, machine);
    const global = rewriter.property(property, first);
    // Control reaches the assertion at a tick of its process, and the attempt then waits for its own first clock.
    const leading = outer === setting.tick && outer ? outer : (rewriter.leading ?? first);
    const circuit = (suffix: string): Circuit<Term, Variable> => ({
      ...this.circuit(name + suffix, machine, timing.everyStep, timing.sampled(leading, disabled)),
      condition: (leaf) => leaf,
      value: (leaf) => leaf,
    });
    this.monitor(lowered, global, circuit, timing.everyStep, timing.atTick(leading, startOn(leading)), enabled);
  }

  private rewriter({ clockOf }: Concurrent, machine: Machine): ClockRewriter<Expression, Variable, Tick> {
    const { lowering } = this;
    const { terms, timing, nets } = lowering;
    const perTick = <Value>(make: (tick: Tick) => Value): ((tick: Tick) => Value) => {
      const known = new Map<Tick, Value>();
      return (tick) => getOrMake(known, tick, () => make(tick));
    };
    const samples = perTick(() => new Map<Term, Term>());
    // Local variables stay in sight, since the monitor replaces them.
    const sampled = (tick: Tick, compute: () => Term): Term => {
      const root = this.onClock(machine, tick, compute);
      const locals = new Set<Term>();
      for (const term of postOrder([root]))
        if (nets.wordOf(term)?.variable.isAssertionLocal || term.operands.some((operand) => locals.has(operand)))
          locals.add(term);
      const memo = samples(tick);
      return fold(
        root,
        memo,
        (term) =>
          locals.has(term) ? withOperands(terms, term, memo) : isConstant(term) ? term : timing.sampled(tick, term),
        (term) => (locals.has(term) ? term.operands : []),
      );
    };
    return new ClockRewriter({
      terms,
      clockOf: (part) => clockOf.get(part) && lowering.tickOf(clockOf.get(part)!),
      ticks: perTick((tick) => timing.atTick(tick, terms.true)),
      condition: (leaf, tick) => sampled(tick, () => decide(machine, leaf)),
      value: (leaf, tick) => sampled(tick, () => evaluate(machine, leaf)),
    });
  }

  private monitor<Leaf>(
    lowered: Lowered,
    property: Property<Leaf, Variable>,
    circuit: (suffix: string) => Circuit<Leaf, Variable>,
    tick: Tick,
    start: Term,
    enabled: Term,
  ): void {
    const { terms, timing } = this.lowering;
    const { verb } = lowered.check;
    const recurs = ({ atTick, atRest }: Acceptance): Term => terms.or(timing.atTick(tick, atTick), atRest);
    const fails = (term: Term): void => void (lowered.target = terms.or(lowered.target, timing.atTick(tick, term)));
    if (verb === 'assume') {
      const { holds, fair } = enforce(circuit(''), property, start);
      if (fair) lowered.recurring.push(recurs(fair));
      return fails(terms.not(holds));
    }
    const { found, endless } = search(circuit(''), property, verb === 'cover', start);
    fails(found);
    if (endless) lowered.recurring.push(recurs(endless));
    const sequence = verb === 'assert' ? triggerOf(property) : undefined;
    const noting = (own: Circuit<Leaf, Variable>): Circuit<Leaf, Variable> => ({
      ...own,
      condition(leaf): Term {
        const condition = own.condition(leaf);
        (lowered.premises ??= []).push(condition);
        return condition;
      },
    });
    const trigger = sequence
      ? search(noting(circuit('$trigger')), { kind: 'match', sequence, strong: true }, true, start).found
      : start;
    lowered.trigger = terms.or(
      lowered.trigger,
      timing.atTick(tick, !sequence && enabled === terms.true ? enabled : trigger),
    );
  }

  /** Evaluates on sampled values, with `tick` as the clock of `$past`. */
  private onClock<Result>(machine: Machine, tick: Tick, work: () => Result): Result {
    const { host } = machine;
    machine.host = { ...host, temporal: this.lowering.host({ tick }).temporal };
    const result = machine.sampled(work);
    machine.host = host;
    return result;
  }

  private circuit(name: string, machine: Machine, tick: Tick, disabled: Term): Circuit<Expression, Variable> {
    const { terms, draft, timing, nets } = this.lowering;
    const conditions = new Map<Expression, Term>();
    return {
      terms,
      stateLimit: LIMITS.monitorStates,
      condition: (leaf) => getOrMake(conditions, leaf, () => decide(machine, leaf)),
      value: (leaf) => evaluate(machine, leaf),
      local: (local) => nets.read(local, { low: 0, width: local.type.width }),
      register: (suffix, width, lasting) => {
        const value = timing.register(
          `${name}$${suffix}`,
          width,
          tick,
          () => terms.zero(width),
          () => register.next,
          lasting ? terms.false : disabled,
        );
        const register: Register = { value, next: value };
        return register;
      },
      choice: () => draft.input(`${name}$choice`, 1),
      sinceLastTick: (condition) => timing.sinceLastTick(tick, condition),
    };
  }
}

function monitored<Result>(at: number, build: () => Result): Result {
  try {
    return build();
  } catch (error) {
    if (error instanceof MonitorError) fail(at, `cannot check this property: ${error.message}`);
    throw error;
  }
}
