// From a script and a mode to the Model that SymbiYosys would check.
import { readVerilog, type VerilogOptions } from '../../frontend/verilog/index.js';
import { observeVerilog } from '../../frontend/verilog/watch/observer.js';
import type { Assumption, Model, Property } from '../../ir/model.js';
import type { Diagnostic } from '../../source/diagnostics.js';
import type { Term } from '../../ir/terms/term.js';
import { Timers } from '../timers.js';
import { diagnosticOf, fail, type Text } from './script/lines.js';
import { ScriptEdits } from './script/edits.js';
import { Script } from './script/script.js';
import { checkDrivers, withReplacements } from './script/undefined-values.js';
import type { Settings } from './settings.js';
import type { Hierarchy } from './witness.js';

/** The sources are in `directory`. An error that no line of the script accounts for is reported at `end`. */
export function readDesign(
  lines: readonly Text[],
  end: Text,
  settings: Settings,
  directory: string,
  warn: (diagnostic: Diagnostic) => void,
): { model: Model; hierarchy: Hierarchy } {
  const reading = { directory, undefines: ['FORMAL'], skipTranslateOff: true, asYosys: true };
  const script = new Script(reading, (place, message) => warn(diagnosticOf('note', place, message)));
  script.run(lines);
  const top = script.finish(end);
  const edits = new ScriptEdits(script.reading.sources, script.design, top, end);
  const { passes, items } = edits;
  const multiclock = settings.multiclock || passes.clk2fflogic === true;
  const options: VerilogOptions = {
    ...reading,
    top: top.source.definition.name,
    edits,
    asVerific: script.reading.asVerific,
    // What is left open can only make an assertion fail, but it could make a cover pass.
    firstMatch: settings.mode === 'cover',
    fixesOpenResults: settings.mode === 'cover',
    clocks: multiclock ? 'multi' : 'single',
    wrapsAddresses: passes.memx ? 'registers' : 'all',
  };
  if (script.changesProperties || settings.mode === 'live') {
    edits.liveness = undefined;
    const { properties, assumptions } = readVerilog(items, options, () => {});
    const live = [...properties.filter(({ justice }) => justice), ...assumptions.filter(({ fairness }) => fairness)];
    edits.liveness = new Set(live.map(({ name }) => name));
  }
  edits.assumesAssertions = settings.mode === 'live';
  const model = (passes.tribuf ? readWithTristateChecks : readVerilog)(items, options, ({ message, ...rest }) =>
    warn({ ...rest, message: message.replace('--clocks single makes', "the lack of 'multiclock on' makes") }),
  );

  if (edits.hasAsync2sync && multiclock) fail(end, "'async2sync' is not supported with 'multiclock on'");
  for (const { place, unseen, judge } of script.expectations) {
    const [module] = unseen;
    if (module) fail(place, `'${place.text}' is not supported on '${module}', which the final design does not hold`);
    judge?.();
  }
  checkDrivers(model, edits.wires);
  for (const place of script.idle) warn(diagnosticOf('warning', place, `this '${place.text}' selects nothing`));
  const instantiation = edits.isPlainVerilog
    ? { modules: model.debug!.instantiation!.modules, parameters: top.parameters, defines: script.reading.defines }
    : undefined;
  // Nothing makes a clock tick, also not for a liveness property.
  const whole = {
    ...withReplacements(model, edits.wires, passes),
    debug: { ...model.debug, instantiation },
    fairness: settings.mode === 'live' ? [] : model.fairness,
  };
  return { model: retimed(whole, edits, settings, multiclock), hierarchy: (path) => edits.instances.namesOf(path) };
}

/** `tribuf -formal` */
function readWithTristateChecks(
  items: ScriptEdits['items'],
  options: VerilogOptions,
  warn: (diagnostic: Diagnostic) => void,
): Model {
  const { model, observations } = observeVerilog(items, options, warn);
  const checks = observations.hazards
    .filter(({ kind }) => kind === 'contention')
    .map(({ scope, subject, location, occurs }): Property => ({
      name: [...scope, `${subject}_has_one_driver`].join('.'),
      kind: 'assert',
      location,
      target: occurs,
    }));
  return { ...model, properties: [...model.properties, ...checks] };
}

/**
 * With one clock, Yosys puts a register behind a clocked property, so it counts one step after the values that it
 * samples, and SymbiYosys takes that register out of assumptions again. It also holds the clock at its level before
 * the edge.
 */
function retimed(model: Model, { timings }: ScriptEdits, settings: Settings, multiclock: boolean): Model {
  const { terms, signals, clocks = [] } = model;
  const timers = new Timers(terms);
  const timed = (event: Term, { name, clocked }: Property | Assumption, isRegistered: boolean): Term => {
    const {
      skip = 0,
      skipsLate = false,
      delay = 0,
      needsNoClock,
    } = timings.get(name) ?? timings.get(name.replace(/#\d+$/, '')) ?? {};
    if (needsNoClock && clocked) fail(needsNoClock, `'${name}' has a clock, so this needs 'async2sync' before it`);
    const shift = skip > 0 && clocked ? Number(multiclock) - Number(skipsLate) : 0;
    const counted = terms.and(event, timers.from(skip + shift));
    return timers.later(counted, delay + Number(clocked === true && !multiclock && isRegistered), name);
  };
  const properties = model.properties.map((property) => ({
    ...property,
    target: terms.and(timed(property.target, property, true), timers.from(settings.skip)),
    trigger: undefined,
  }));
  const assumptions = model.assumptions.map((assumption) => ({
    ...assumption,
    holds: terms.not(timed(terms.not(assumption.holds), assumption, !settings.assumeEarly)),
  }));
  const levels = clocks.flatMap(({ path, edge }) => {
    const name = path.join('.');
    const { term } = signals.find((signal) => signal.path.join('.') === name)!;
    const hasOneEdge = clocks.every((other) => other.edge === edge || other.path.join('.') !== name);
    return hasOneEdge ? [edge === 'posedge' ? terms.not(term) : term] : [];
  });
  const constraints = [...(model.constraints ?? []), ...levels];
  return { ...model, states: [...model.states, ...timers.states], properties, assumptions, constraints };
}

/** What the mode checks. Of an assertion that needs an infinite run to fail, `bmc` and `prove` keep the finite part. */
export function propertiesOf({ terms, properties }: Model, mode: Settings['mode']): Property[] {
  if (mode === 'prep') return [];
  if (mode === 'cover') return properties.filter(({ kind }) => kind === 'cover');
  const assertions = properties.filter(({ kind }) => kind !== 'cover');
  if (mode === 'live') return assertions;
  return assertions
    .filter(({ justice, target }) => !justice || target !== terms.false)
    .map((property) => ({ ...property, justice: undefined }));
}
