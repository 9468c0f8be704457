// Which candidates a run asks about, given its flags and the waivers.
import { groupBy } from '../../base/maps.js';
import { Run } from '../check/run.js';
import { selectProperties } from '../check/select.js';
import { Candidates, type Candidate } from './common/candidates.js';
import { CHECKS, type CheckName } from './common/catalogue.js';
import { addHazards, addResetPolarity } from './checks/hazards.js';
import { addBranches, addStuck } from './checks/idle-logic.js';
import { addMachines } from './checks/machines.js';
import { addOpenValues } from './checks/open-values.js';
import { addClockCrossings, type FoundCrossing } from './crossings/clock-crossings.js';
import { addResetCrossings } from './crossings/reset-crossings.js';
import { Synchronisers } from './crossings/synchronisers.js';
import type { AutocheckOptions } from './options.js';
import { describeStrobes, outputsOf, type Output } from './common/outputs.js';
import { addApb, addWishbone } from './protocols/apb-wishbone.js';
import { addChannels } from './protocols/channels.js';
import { readDesign } from './read-design.js';
import { waiversInSource, type Waiver } from './waivers.js';

export interface Survey {
  readonly design: ReturnType<typeof readDesign>;
  readonly candidates: Candidates;
  readonly crossings: readonly FoundCrossing[];
  readonly waivers: readonly Waiver[];
  /** Those that keep an output from counting, and so need match no candidate. */
  readonly usedOnOutputs: ReadonlySet<Waiver>;
}

export interface Agenda {
  readonly shown: readonly Candidate[];
  readonly waived: ReadonlyMap<Candidate, Waiver>;
  /** What a candidate rests on is decided even if it is not shown, so that a waiver also covers the consequences. */
  readonly asked: readonly Candidate[];
}

/** `listed` are the waivers from files; those in the sources join them. */
export function survey(
  files: readonly string[],
  options: AutocheckOptions,
  listed: readonly Waiver[],
  run: Run,
): Survey {
  const design = readDesign(files, options, run);
  const { model, observations } = design;
  const waivers = [...listed, ...[...observations.texts].flatMap(([file, text]) => waiversInSource(file, text))];
  const usedOnOutputs = new Set<Waiver>();
  const ports = model.signals
    .filter(({ kind }) => kind === 'output')
    .map(({ path, location, term }) => ({ name: path[1], location: location!, term }));
  const inputs = model.signals.filter(({ kind }) => kind === 'input').map(({ path }) => path[1]);
  const outputs = outputsOf(model.terms, ports, inputs, !options.allOutputs);
  const counted = (check: CheckName): Output[] =>
    outputs.filter(({ name, location }) => {
      const waiver = waivers.find(({ covers }) => covers({ check, name: `${model.top}.${check}.${name}`, location }));
      if (waiver) usedOnOutputs.add(waiver);
      return !waiver;
    });
  const candidates = new Candidates(design);
  addHazards(candidates);
  addResetPolarity(candidates);
  addOpenValues(candidates, counted);
  const entered = addMachines(candidates);
  addStuck(candidates);
  addBranches(candidates, entered);
  const synchronisers = new Synchronisers(candidates.netlist);
  const cutOutputs = outputsOf(
    model.terms,
    candidates.netlist.ports.filter(({ isInput }) => !isInput),
    inputs,
    !options.allOutputs,
  );
  const crossings = [
    ...addClockCrossings(candidates, synchronisers, cutOutputs),
    ...addResetCrossings(candidates, synchronisers),
  ];
  const buses = options.protocols === false ? [] : [addChannels, addApb, addWishbone].flatMap((add) => add(candidates));
  if (buses.length > 0)
    run.diagnose({
      severity: 'note',
      message: `the other side of each bus is assumed to keep its rules, unless --no-protocols is given: ${[...groupBy(buses, ({ protocol }) => protocol)].map(([protocol, all]) => `${all.map((bus) => bus.ports[0].name).join(', ')} (${protocol})`).join('; ')}`,
    });
  const strobed = outputs.filter(
    ({ name, strobes }) => strobes.length > 0 && candidates.all.some((each) => each.twin?.changes.has(name)),
  );
  if (strobed.length > 0)
    run.diagnose({
      severity: 'note',
      message: `some outputs may be undefined while their strobes are low, unless --all-outputs is given: ${describeStrobes(strobed)}`,
    });
  return { design, candidates, crossings, waivers, usedOnOutputs };
}

export function agendaOf({ candidates, waivers }: Survey, options: AutocheckOptions): Agenda {
  const { enable = [], disable = [] } = options;
  const selected = new Set(
    selectProperties(candidates.modelOf(candidates.all), options).selected.map(({ name }) => name),
  );
  const wanted = candidates.all.filter(
    ({ check, name }) =>
      selected.has(name) && !disable.includes(check) && (!('onRequest' in CHECKS[check]) || enable.includes(check)),
  );
  const waived = new Map<Candidate, Waiver>();
  for (const candidate of wanted) {
    const waiver = waivers.find(({ covers }) => covers(candidate));
    if (waiver) waived.set(candidate, waiver);
  }
  const shown = wanted.filter((each) => !waived.has(each) && !each.isHidden);
  const asked = [
    ...new Set(
      shown.flatMap((each) => [each, ...each.follows.flat()]).flatMap((each) => [each, each.needs ?? []].flat()),
    ),
  ];
  return { shown, waived, asked };
}
