// The product of a program and a design, as one Model.
import type { Assumption, Model, Property } from '../../../ir/model.js';
import type { State } from '../../../ir/transition-system.js';
import type { Term } from '../../../ir/terms/term.js';
import { substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { Incident, Site } from '../execute/journal.js';
import { indexWidthFor } from '../execute/tables.js';
import type { Encoding, Stretch } from './encoding.js';
import { episodeOf } from './episodes.js';

/** A program may drive an input with a value that rests on step 0, so a first value that reads inputs becomes a constraint. */
export function withoutInputsInInitialValues(design: Model): Model {
  const inputs = new Set(design.inputs);
  const reading = new Set(
    design.states.filter(({ initial }) => initial && variablesOf([initial]).some((variable) => inputs.has(variable))),
  );
  return {
    ...design,
    states: design.states.map((state) => (reading.has(state) ? { ...state, initial: undefined } : state)),
    initialConstraints: [
      ...design.initialConstraints,
      ...[...reading].map(({ variable, initial }) => design.terms.eq(variable, initial!)),
    ],
  };
}

/** The program's own properties and assumptions. `lapse`: an assumption or a limit is broken, yet the step is allowed. */
function claimsOf(
  encoding: Encoding,
  judged: Term,
): { properties: Property[]; assumptions: Assumption[]; lapse: Term } {
  const { world, unrolling, stretches } = encoding;
  const { terms, reporter, sites } = world;
  const incidents = new Map(
    [...sites.all.values()].map((site): [Site, (Incident & { stretch: Stretch })[]] => [site, []]),
  );
  for (const stretch of stretches)
    for (const incident of stretch.incidents) incidents.get(incident.site)!.push({ ...incident, stretch });
  const where = (site: Site, pick: (incident: Incident) => Term): Term =>
    encoding.inItsStep(
      site.name,
      incidents.get(site)!.map((incident) => ({ ...incident, holds: pick(incident) })),
    );

  const result = { properties: [] as Property[], assumptions: [] as Assumption[], lapse: terms.false };
  for (const site of inSourceOrder(encoding)) {
    const { name, role, isLimit, claim } = site;
    const location = reporter.map.position(site.at);
    if (encoding.unchecked?.includes(site)) continue;
    if (role === 'assume') {
      const holds = terms.not(where(site, ({ happens, excused }) => terms.and(happens, terms.not(excused!))));
      result.assumptions.push({ name, location, holds });
      result.lapse = terms.or(
        result.lapse,
        where(site, ({ happens, excused }) => terms.and(happens, excused!)),
      );
      continue;
    }
    const happens = where(site, (incident) => incident.happens);
    const watchesVacuity = role === 'assert' && !claim!.isTrap;
    // That a bound ends before an assertion is reached makes its pass empty only where constants alone show it.
    const isWatched = watchesVacuity && (unrolling !== 'bounded' || incidents.get(site)!.length === 0);
    const trigger = isWatched ? where(site, ({ reached }) => reached) : undefined;
    const wait = encoding.waits?.get(site);
    const isPremise = isLimit || site.isPremise;
    result.properties.push({
      name,
      kind: role,
      location,
      text: claim?.text,
      target: isPremise ? happens : terms.and(happens, judged),
      trigger,
      justice: wait && [wait.isStuck],
      overdue: wait?.isOverdue,
      isPremise,
    });
    if (isLimit) result.lapse = terms.or(result.lapse, happens);
  }
  return result;
}

export function assemble(encoding: Encoding, given: Model | undefined): Model {
  const { world, states, cycleEnd, unrolling, stretches } = encoding;
  const { terms, program, options } = world;
  const design: Model = given ?? {
    top: program.name,
    terms,
    inputs: [],
    states: [],
    initialConstraints: [],
    assumptions: [],
    properties: [],
    signals: [],
  };
  const driven = substitution(terms, encoding.inputs);
  const judged = design.judged && driven(design.judged);
  const { properties, assumptions, lapse } = claimsOf(encoding, judged ?? terms.true);

  const constraints = (design.constraints ?? []).map(driven);
  let counts = cycleEnd ?? terms.true;
  // The failure that came before a lapse stands, and nothing else counts from there on.
  if (lapse !== terms.false) {
    const lapsed = terms.variable('$lapsed', 1);
    states.push({ variable: lapsed, initial: terms.false, next: terms.or(lapsed, lapse) });
    counts = terms.and(counts, terms.not(terms.or(lapsed, lapse)));
    if (!unrolling) constraints.push(terms.not(lapsed));
  }
  const stopsAtBound = cycleEnd && options.bound !== undefined;
  if (stopsAtBound) constraints.push(withinBound(encoding, options.bound!));

  const inCycle = (term: Term): Term => terms.and(driven(term), counts);
  const designStates = design.states.map(({ variable, initial, next }): State => {
    if (!cycleEnd) return { variable, initial, next: next && driven(next) };
    // A state that is arbitrary in each cycle still keeps its value within one.
    const following = next ? driven(next) : terms.variableLike(variable, `$next(${variable.name})`);
    return { variable, initial, next: terms.ite(cycleEnd, following, variable) };
  });
  const signals = design.signals.map((signal) => ({ ...signal, term: driven(signal.term) }));
  const model: Omit<Model, 'inputs'> = {
    ...design,
    states: [...designStates, ...states, ...world.addresses.states],
    initialConstraints: [...design.initialConstraints.map(driven), ...world.addresses.constraints],
    constraints,
    assumptions: [
      ...design.assumptions.map((each) => ({
        ...each,
        holds: driven(each.holds),
        fairness: each.fairness?.map(inCycle),
      })),
      ...assumptions,
    ],
    fairness: [...(design.fairness ?? []).map(inCycle), ...(cycleEnd ? [cycleEnd] : [])],
    properties: [
      ...properties,
      ...design.properties.map((each) => ({
        ...each,
        target: inCycle(each.target),
        trigger: each.trigger && inCycle(each.trigger),
        justice: each.justice?.map(inCycle),
      })),
    ],
    signals: [...signals, ...encoding.signals],
    judged,
    program: {
      cycleEnd,
      horizon: unrolling === 'bounded' || stopsAtBound || program.readsBound ? options.bound : undefined,
      engine: unrolling && (unrolling === 'bounded' ? 'bmc' : engineForTest(design)),
      episodes: stretches.map((stretch) => episodeOf(world, stretch)),
      observed: signals.filter((_, index) => encoding.observed.has(design.signals[index])),
    },
    // These two know the design's inputs and steps, which the program has replaced.
    debug: { ...design.debug, explainer: undefined, instantiation: undefined },
  };
  const whole = { ...model, inputs: inputsOf(model, design.inputs) };
  return withOmissions(whole, encoding, unrolling !== undefined || stopsAtBound === true);
}

/** Lists what is no part of the Model. One that `endsAtBound` has no endless run, so it cannot judge liveness. */
function withOmissions(model: Model, { world, unchecked = [] }: Encoding, endsAtBound: boolean): Model {
  const { terms, program, sites, reporter } = world;
  const reason = 'only an endless run can fail it, and this model ends at the bound';
  const live = endsAtBound ? model.properties.filter(({ justice }) => justice) : [];
  const omissions = [
    ...program.leftOut,
    ...[...sites.disabled.values()].map((site) => ({ ...site, reason: '--disable names its kind' })),
    ...unchecked.map((site) => ({ ...site, reason })),
  ];
  const leftOut = [
    ...(model.leftOut ?? []),
    ...omissions.map(({ name, at, reason }) => ({ name, location: reporter.map.position(at), reason })),
    ...live.map(({ name, location, target }) => ({
      name: target === terms.false ? name : `the liveness of ${name}`,
      location,
      reason,
    })),
  ];
  const properties = model.properties.flatMap((each) =>
    !live.includes(each)
      ? each
      : each.target === terms.false
        ? []
        : { ...each, justice: undefined, overdue: undefined },
  );
  return { ...model, properties, leftOut };
}

/** A directed test that has been run to its end has no control left but the count of cycles, unless assumptions read the design. */
function engineForTest({ assumptions, constraints = [] }: Model): string {
  return constraints.length === 0 && assumptions.every(({ reset }) => reset) ? 'transactions' : 'induction';
}

/** Generated checks come last. */
function inSourceOrder({ world: { sites, reporter } }: Encoding): Site[] {
  const files: string[] = [];
  const placed = [...sites.all.values()].map((site) => {
    const { file, line, column } = reporter.map.position(site.at);
    return { site, line, column, file: files.includes(file) ? files.indexOf(file) : files.push(file) - 1 };
  });
  const rank = ({ role }: Site): number => Number(role === 'check');
  return placed
    .sort((a, b) => rank(a.site) - rank(b.site) || a.file - b.file || a.line - b.line || a.column - b.column)
    .map(({ site }) => site);
}

/** Steps are not cycles, so the engines get no bound: runs end at it instead. */
function withinBound({ world: { terms }, states, cycleEnd }: Encoding, bound: number): Term {
  const width = indexWidthFor(bound + 2);
  const variable = terms.variable('$cycle', width);
  states.push({ variable, initial: terms.zero(width), next: terms.add(variable, terms.resize(cycleEnd!, width)) });
  return terms.ule(variable, terms.constant(width, bound));
}

/** Every variable that is no state: the design's inputs, and the program's arbitrary values. */
function inputsOf(model: Omit<Model, 'inputs'>, known: readonly Term[]): Term[] {
  const roots = [
    ...model.states.flatMap(({ initial, next }) => [initial, next]),
    ...model.properties.flatMap(({ target, trigger, justice = [] }) => [target, trigger, ...justice]),
    ...model.assumptions.flatMap(({ holds, fairness = [] }) => [holds, ...fairness]),
    ...[model.initialConstraints, model.constraints ?? [], model.fairness ?? []].flat(),
    ...model.signals.map(({ term }) => term),
    model.program?.cycleEnd,
  ];
  const states = new Set(model.states.map(({ variable }) => variable));
  return variablesOf([...known, ...roots.filter((root) => root !== undefined)]).filter(
    (variable) => !states.has(variable),
  );
}
