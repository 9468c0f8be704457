import type { Term } from '../../../terms/term.js';
import type { Circuit, Register } from '../../sva/circuit.js';
import { MonitorError } from '../../sva/formulas.js';
import { enforce, search, triggered, triggerOf, type Acceptance } from '../../sva/monitor.js';
import type { Check, Concurrent, Expression, Sequence, Variable } from '../design/tree.js';
import { fail, unsupported } from '../errors.js';
import { decide, evaluate } from '../execute/evaluate.js';
import type { Machine } from '../execute/machine.js';
import { LIMITS } from '../limits.js';
import type { Lowering, Setting } from './lowering.js';
import type { Tick } from './timing.js';

/** A check in terms of the draft. One that stands in a loop or a function gathers all its executions. */
export interface Lowered {
  readonly check: Check;
  /** It fails, or for a cover is hit. */
  target: Term;
  trigger: Term;
  clocked?: boolean;
  /** For an assertion, each makes a run fail; for an assumption, each must hold. All of them infinitely often. */
  readonly recurring: Term[];
}

export class Checks {
  readonly all = new Map<Check, Lowered>();

  constructor(private readonly lowering: Lowering) {}

  /** A check that is never reached still has a verdict. */
  declare(check: Check): Lowered {
    const { terms } = this.lowering;
    if (!this.all.has(check)) this.all.set(check, { check, target: terms.false, trigger: terms.false, recurring: [] });
    return this.all.get(check)!;
  }

  execute(check: Check, machine: Machine, setting: Setting): void {
    const { terms, timing } = this.lowering;
    const lowered = this.declare(check);
    const { claim, verb, at } = check;
    if ('property' in claim) return monitored(at, () => this.concurrent(lowered, claim, machine, setting));
    const { reached } = machine;
    const condition = decide(machine, claim);
    const tick = (!check.early && setting.tick) || timing.everyStep;
    lowered.clocked ||= tick.level !== undefined;
    const judged = (term: Term): Term =>
      setting.initial ? terms.and(timing.first, term) : timing.atTick(tick, terms.and(term, this.lowering.outOfReset));
    lowered.target = terms.or(
      lowered.target,
      judged(terms.and(reached, verb === 'cover' ? condition : terms.not(condition))),
    );
    const unconditional = (): Term => timing.atTick(tick, reached);
    lowered.trigger = terms.or(lowered.trigger, reached === terms.true ? unconditional() : judged(reached));
  }

  /** `sequence.triggered` */
  triggered(sequence: Sequence, machine: Machine, tick: Tick, at: number): Term {
    return monitored(at, () =>
      this.onClock(machine, tick, () =>
        triggered(this.circuit('$triggered', machine, tick, this.lowering.terms.false), sequence),
      ),
    );
  }

  private requireOneClock(ticks: readonly Tick[], at: number): void {
    const { timing } = this.lowering;
    const keys = ticks.map((tick) => `${timing.multi && timing.identity(tick)} ${tick.enable.id}`);
    if (new Set(keys).size > 1) unsupported(at, 'an assertion that spans several clocks');
  }

  private concurrent(lowered: Lowered, claim: Concurrent, machine: Machine, setting: Setting): void {
    const { lowering } = this;
    const { terms, timing } = lowering;
    const { name, verb, at } = lowered.check;
    const { property, clocks, unclocked } = claim;
    const own = clocks.map((clock) => lowering.tickOf(clock));
    const ticks =
      setting.tick && (unclocked || own.length === 0 || machine.reached !== terms.true) ? [...own, setting.tick] : own;
    const [tick = timing.everyStep] = ticks;
    for (const each of ticks) timing.use(each);
    lowered.clocked ||= tick.level !== undefined && !lowered.check.early;
    lowering.afterClocks.push(() => lowering.attempt(at, () => this.requireOneClock(ticks, at)));

    const disabled = claim.disable ? this.onClock(machine, tick, () => decide(machine, claim.disable!)) : terms.false;
    const period = setting.initial
      ? timing.register(
          `${name}$first`,
          1,
          tick,
          () => terms.true,
          () => terms.false,
        )
      : lowering.outOfReset;
    const enabled = terms.and(machine.reached, terms.not(disabled));
    const start = terms.and(enabled, period);
    const recurs = ({ atTick, atRest }: Acceptance): Term => terms.or(timing.atTick(tick, atTick), atRest);
    const fails = (term: Term): void => void (lowered.target = terms.or(lowered.target, timing.atTick(tick, term)));
    this.onClock(machine, tick, () => {
      const circuit = this.circuit(name, machine, tick, disabled);
      if (verb === 'assume') {
        const { holds, fair } = enforce(circuit, property, start);
        if (fair) lowered.recurring.push(recurs(fair));
        return fails(terms.not(holds));
      }
      const { found, endless } = search(circuit, property, verb === 'cover', start);
      fails(found);
      if (endless) lowered.recurring.push(recurs(endless));
      const sequence = verb === 'assert' ? triggerOf(property) : undefined;
      const trigger = sequence
        ? search(
            this.circuit(`${name}$trigger`, machine, tick, disabled),
            { kind: 'match', sequence, strong: true },
            true,
            start,
          ).found
        : start;
      lowered.trigger = terms.or(
        lowered.trigger,
        timing.atTick(tick, !sequence && enabled === terms.true ? enabled : trigger),
      );
    });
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
      condition: (leaf) => conditions.get(leaf) ?? conditions.set(leaf, decide(machine, leaf)).get(leaf)!,
      value: (leaf) => evaluate(machine, leaf),
      local: (local) => {
        const [word, more] = nets.wordsIn(local, { low: 0, width: local.type.width });
        return more ? unsupported(local.at, 'a local variable that is an unpacked array') : word.value;
      },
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
