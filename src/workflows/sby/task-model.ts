// From a script and a mode to the Model that SymbiYosys would check.
import { readVerilog, type SourceUnit, type VerilogOptions } from '../../frontend/verilog/index.js';
import { observeVerilog } from '../../frontend/verilog/watch/observer.js';
import type { Assumption, Model, Property } from '../../ir/model.js';
import { InputError, type Diagnostic } from '../../source/diagnostics.js';
import type { Term } from '../../ir/terms/term.js';
import { Timers } from '../timers.js';
import { diagnosticOf } from './lines.js';
import type { ScriptEdits } from './script/edits.js';
import type { Script } from './script/script.js';
import { EVERYTHING } from './script/selection.js';
import type { Settings } from './settings.js';

export function readDesign(
  script: Script,
  settings: Settings,
  directory: string,
  warn: (diagnostic: Diagnostic) => void,
): Model {
  const { edits, reading, top, multiclock } = script;
  if (reading.units.length === 0) throw new InputError('[script] reads no file');
  const options: VerilogOptions = {
    top,
    directory,
    edits,
    undefines: ['FORMAL'],
    libraryDirectories: reading.libraryDirectories,
    clocks: multiclock ? 'multi' : 'single',
    skipTranslateOff: true,
    asYosys: true,
    wrapsAddresses: script.wrapsAddresses,
  };
  if (settings.mode === 'live')
    edits.propertyChanges.push({
      selection: EVERYTHING,
      change: (state) => void (state.flavor === 'assert' && (state.flavor = 'assume')),
    });
  if (edits.propertyChanges.length > 0) {
    const { properties, assumptions } = readVerilog(reading.units, options, () => {});
    const live = [...properties.filter(({ justice }) => justice), ...assumptions.filter(({ fairness }) => fairness)];
    edits.liveness = new Set(live.map(({ name }) => name));
  }
  const model = (script.checksTristates ? readWithTristateChecks : readVerilog)(
    reading.units,
    options,
    ({ message, ...rest }) =>
      warn({ ...rest, message: message.replace('--clocks single makes', "the lack of 'multiclock on' makes") }),
  );
  for (const place of edits.idle) warn(diagnosticOf('warning', place, `this '${place.text}' selects nothing`));
  const instantiation = {
    modules: model.instantiation!.modules,
    parameters: edits.parameters(model.top),
    defines: reading.defines,
  };
  return retimed({ ...model, instantiation }, edits, settings, multiclock);
}

/** `tribuf -formal` */
function readWithTristateChecks(
  units: readonly SourceUnit[],
  options: VerilogOptions,
  warn: (diagnostic: Diagnostic) => void,
): Model {
  const { model, observations } = observeVerilog(units, options, warn);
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
    const { skip = 0, skipsLate, delay = 0 } = timings.get(name) ?? timings.get(name.replace(/#\d+$/, '')) ?? {};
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
