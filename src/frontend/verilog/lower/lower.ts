import type { Model } from '../../../ir/model.js';
import type { Term } from '../../../ir/terms/term.js';
import { InputError } from '../../../source/diagnostics.js';
import { NamePatterns } from '../../../source/name-patterns.js';
import type { Reporter } from '../../reporter.js';
import { rootsOf, variablesIn } from '../design/traverse.js';
import type { Design, Variable } from '../design/tree.js';
import { decide, evaluate } from '../execute/evaluate.js';
import type { ClockPeriod, VerilogOptions } from '../text/options.js';
import { assemble } from './assemble.js';
import { controlledBy } from './controls.js';
import { lowerDrivers, mergePorts } from './drivers.js';
import { Lowering } from './lowering.js';
import { lowerClocked, lowerCombinational } from './processes.js';
import type { Watcher } from './watcher.js';

export function lower(
  design: Design,
  options: VerilogOptions,
  reporter: Reporter,
  watch?: (lowering: Lowering) => Watcher,
): Model {
  const lowering = new Lowering(design, reporter, options, watch !== undefined);
  lowering.watcher = watch?.(lowering);
  const { terms, timing, checks, initials } = lowering;
  const { variables, processes, resets } = design;
  const drivers = survey(lowering, design);
  applyCuts(lowering, variables, options.cuts);
  applyPeriods(lowering, variables, options.clockPeriods ?? []);
  applyInputClocks(lowering, design);
  if (resets.length > 0)
    lowering.outOfReset = timing.deferred('$outOfReset', terms.true, () =>
      resetIsOver(lowering, options.resetCycles ?? 1),
    );

  for (const { footprint } of processes) for (const check of footprint.checks) checks.declare(check);
  initials.run(
    variables,
    processes.filter(({ kind }) => kind === 'initial'),
  );
  lowerDrivers(lowering, variables, drivers);
  for (const process of processes) {
    if (process.kind !== 'initial')
      lowering.attempt(process.at, () =>
        (process.kind === 'clocked' ? lowerClocked : lowerCombinational)(lowering, process),
      );
  }
  lowering.prophecies.confirm();
  lowering.registers?.addMemoriesAndInputs();
  let resetHolds: Term | undefined;
  for (const reset of resets)
    lowering.attempt(reset.at, () => {
      const isActive = decide(lowering.machine(), reset);
      const holds = terms[options.resetAgain ? 'or' : 'xor'](isActive, lowering.outOfReset);
      lowering.resets.add(isActive);
      lowering.resetConditions.push(isActive);
      resetHolds = terms.and(resetHolds ?? terms.true, holds);
    });
  for (const split of design.splits)
    lowering.attempt(split.at, () => lowering.splits.push(evaluate(lowering.machine(), split)));
  const { when } = design;
  if (when) lowering.attempt(when.at, () => (lowering.when = decide(lowering.machine(), when)));
  reporter.throwIfFailed();

  const mode = options.clockPeriods?.length ? 'multi' : (options.clocks ?? 'auto');
  const model = reporter.attempt(0, [], () => {
    timing.decide(
      mode,
      (at, message) => reporter.warn(at, message, 'note'),
      (at, message) => reporter.warn(at, message),
      options.asYosys,
    );
    if (lowering.watcher && !options.asYosys) timing.foreseeClocks();
    for (const work of lowering.afterClocks) work();
    lowering.mismatches.findRaces();
    return assemble(lowering, design, resetHolds);
  });
  reporter.throwIfFailed();
  return model!;
}

/** Finds out who assigns what, which decides how each variable is kept. Returns the drivers that remain. */
function survey(lowering: Lowering, { variables, processes, drivers }: Design): Design['drivers'] {
  const { nets, continuous } = lowering;
  const count = (variable: Variable): void => void nets.writers.set(variable, (nets.writers.get(variable) ?? 0) + 1);
  for (const process of processes) {
    const { kind, events, footprint } = process;
    if (kind === 'initial') continue;
    const written = new Set([...footprint.blocking, ...footprint.nonblocking]);
    written.forEach(count);
    for (const variable of footprint.blocking) nets.blocking.add(variable);
    const unclocked = kind === 'combinational' ? written : events.length > 1 ? controlledBy(process).arm : [];
    for (const variable of unclocked) nets.unclocked.add(variable);
  }
  const remaining = mergePorts(lowering, variables, drivers);
  for (const variable of remaining.flatMap(({ target }) => rootsOf(target))) {
    count(variable);
    continuous.add(variable);
    nets.unclocked.add(variable);
  }
  return remaining;
}

function applyCuts(
  { nets, cuts, draft }: Lowering,
  variables: readonly Variable[],
  globs: readonly string[] = [],
): void {
  const patterns = new NamePatterns('--cut', globs);
  for (const variable of variables.filter(
    ({ path, isCut }) => (globs.length > 0 && patterns.matches(path.join('.'))) || isCut,
  )) {
    cuts.add(variable);
    nets.replaced.set(variable, ({ name, width }) => draft.input(name, width));
  }
  patterns.requireUsed('signal');
}

/** Each clock rises every `period` steps, at `phase`. A period of one has no room for a fall, so it doubles them all. */
function applyPeriods(
  { terms, draft, nets, timing }: Lowering,
  variables: readonly Variable[],
  periods: readonly ClockPeriod[],
): void {
  const scale = periods.some(({ period }) => period === 1) ? 2 : 1;
  for (const { name, period: given, phase } of periods) {
    const clock = variables.find(({ path }) => path.join('.') === name || path.slice(1).join('.') === name);
    if (!clock) throw new InputError(`--clock: the design has no signal '${name}'`);
    if (clock.type.width !== 1 || nets.writers.has(clock))
      throw new InputError(`--clock: '${name}' must be an input or an undriven net of one bit`);
    if (!Number.isSafeInteger(given) || given < 1 || !Number.isSafeInteger(phase))
      throw new InputError(`--clock: the period of '${name}' must be a positive whole number`);
    const period = given * scale;
    const width = (period - 1).toString(2).length;
    const number = (value: number): Term => terms.constant(width, value);
    const start = (((-phase * scale) % period) + period) % period;
    const next = (self: Term): Term =>
      terms.ite(terms.eq(self, number(period - 1)), number(0), terms.add(self, number(1)));
    const counter = draft.state(`$phase(${name})`, { width }, () => number(start), next);
    timing.clocks.generators.add(counter);
    nets.replaced.set(clock, () => terms.ult(counter, number(period >> 1)));
  }
}

function applyInputClocks(lowering: Lowering, { variables, inputClocks }: Design): void {
  const ports = variables.filter(
    ({ path, direction }) => path.length === 2 && (direction === 'input' || direction === 'inout'),
  );
  const clocks = new Set(
    inputClocks.flatMap(({ clock }) => (clock.edge === 'global' ? [] : variablesIn(clock.signal))),
  );
  for (const { inputs, clock } of inputClocks) {
    const patterns = new NamePatterns('--input-clock', [inputs]);
    const tick = lowering.tickOf(clock);
    lowering.timing.use(tick);
    for (const port of ports)
      if (!clocks.has(port) && patterns.matches(port.path.join('.'))) lowering.nets.inputClocks.set(port, tick);
    patterns.requireUsed('input of the top module');
  }
}

/** Every clock has ticked `cycles` times. */
function resetIsOver({ terms, timing }: Lowering, cycles: number): Term {
  const width = cycles.toString(2).length;
  const ticks = timing.multi && timing.awaited.length > 0 ? timing.awaited : [timing.everyStep];
  const counted = ticks.map((tick) => {
    const next = (): Term => terms.ite(done, count, terms.add(count, terms.constant(width, 1)));
    const count: Term = timing.register('$resetTicks', width, tick, () => terms.zero(width), next);
    const done: Term = terms.uge(count, terms.constant(width, cycles));
    return done;
  });
  return terms.andAll(counted);
}
