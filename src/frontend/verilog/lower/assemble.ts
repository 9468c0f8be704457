import { dependencies } from '../../../ir/cone.js';
import type { Clock, Model, Property, Signal } from '../../../ir/model.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { Terms } from '../../../ir/terms/terms.js';
import { variablesOf } from '../../../ir/terms/traverse.js';
import type { State } from '../../../ir/transition-system.js';
import type { Design } from '../design/tree.js';
import { isTest } from '../execute/annotated-terms.js';
import { boundaryOf } from './boundary.js';
import type { Lowered } from './checks.js';
import { VerilogExplainer } from './explainer.js';
import type { Lowering } from './lowering.js';
import { goalOf, sortChecks, withoutUnmodelled } from './properties.js';
import { Resolver } from './resolver.js';
import { signalsOf, signalsOfDesign } from './signals.js';
import { forAllValues } from './universals.js';
import { findUnknownOrigin } from './unknown-origin.js';

/** The Model of a finished draft. */
export function assemble(lowering: Lowering, design: Design, resetHolds: Term | undefined): Model {
  const { draft, timing, reporter, cuts, shadows } = lowering;
  const terms = new Terms();
  const resolver = new Resolver(draft, terms);
  const resolve = (term: Term): Term => resolver.resolve(term);
  const faultSites = lowering.faultSites?.finish(resolve);
  const signals = signalsOfDesign(lowering, resolve);
  const { properties, assumptions, leftOut, loweredOf } = sortChecks(lowering, resolver);
  if (resetHolds)
    assumptions.push({
      name: '--reset',
      holds: resolve(resetHolds),
      reset: [lowering.options.reset!].flat().join(', '),
    });
  const judged = resetHolds && resolve(lowering.outOfReset);
  const split = lowering.splits.length > 0 ? terms.concat(lowering.splits.map(resolve)) : undefined;
  const fairness = timing.multi ? timing.roots.map((tick) => resolve(timing.edge(tick))) : [];
  const clocks = timing.multi ? [] : timing.roots.flatMap(({ level }) => clockOf(terms, resolve(level!), signals));
  if (lowering.watcher) {
    // Some clashes only come to light when a next state is built.
    variablesOfModel(lowering, resolver);
    lowering.watcher.finish(resolver);
  }
  const boundary = lowering.options.boundary && boundaryOf(lowering, resolver);
  const variables = variablesOfModel(lowering, resolver);
  const promises = resolver.leaves.flatMap(([origin, copy]) => {
    const { isPromise, message = '', at = 0 } = draft.unknowns.get(origin) ?? {};
    return isPromise ? [[copy, { message, location: reporter.map.position(at) }] as const] : [];
  });
  const whole: Model = {
    top: design.tops.join(', '),
    terms,
    ...variables,
    assumptions,
    fairness,
    properties,
    signals,
    judged,
    split,
    faultSites,
    clocks,
    leftOut: [...design.leftOut, ...leftOut],
    debug: {
      promises: new Map(promises),
      unknownOrigin: design.testsUnknowns
        ? (property, run) => {
            const origin = findUnknownOrigin(draft, shadows, resolve, loweredOf.get(property.name)!.target, run);
            return origin && { message: origin.message, location: reporter.map.position(origin.at), step: origin.step };
          }
        : undefined,
      explainer: new VerilogExplainer(lowering, resolve, loweredOf),
    },
    withoutDesign: (chosen) => withoutDesign(lowering, chosen, loweredOf),
    cuts: [...cuts].map(({ path }) => path.join('.')),
    blackboxes: design.blackboxes,
    boundary: boundary?.(),
  };
  const model = withoutUnmodelled(lowering, whole, resolver);
  if (!lowering.options.asYosys && !lowering.watcher) warnOfUnassigned(lowering, model, resolver);
  const universals = design.variables
    .filter(({ universal }) => universal)
    .flatMap((variable) =>
      signalsOf(lowering, variable, undefined, resolve).map(({ term }) => ({ term, at: variable.at })),
    );
  return universals.length > 0 ? forAllValues(model, universals) : model;
}

/** An undriven net is the usual way to ask for a free value, but a variable that nothing assigns is mostly a slip. */
function warnOfUnassigned(lowering: Lowering, model: Model, { leaves }: Resolver): void {
  const unassigned = leaves.filter(
    ([origin]) => lowering.undriven.has(origin) && !lowering.undriven.get(origin)!.netType,
  );
  if (unassigned.length === 0) return;
  const cone = dependencies(
    model,
    model.properties.flatMap(({ target, justice = [] }) => [target, ...justice]),
  );
  for (const [origin, copy] of unassigned)
    if (cone.has(copy))
      lowering.warn(
        lowering.undriven.get(origin)!.at,
        `nothing assigns '${origin.name}', so a property sees it as arbitrary in every step; mark it (* anyseq *) if that is meant`,
      );
}

/** The monitors of some properties, with every net and every test for `x` cut. */
function withoutDesign(
  lowering: Lowering,
  chosen: readonly Property[],
  loweredOf: ReadonlyMap<string, Lowered>,
): Model {
  const { draft, timing } = lowering;
  const isNet = (term: Term): boolean => {
    const role = draft.roles.get(term);
    return role?.kind === 'wire' && role.source !== undefined && !timing.clocks.isGenerated(term);
  };
  const resolver = new Resolver(draft, new Terms(), (term) => isNet(term) || isTest(term));
  const { terms } = resolver;
  const properties = chosen
    .filter(({ name }) => loweredOf.has(name))
    .map(({ name, kind }) => ({
      name,
      kind,
      ...goalOf(loweredOf.get(name)!, terms, (term) => resolver.resolve(term)),
    }));
  return { top: '', terms, ...variablesOfModel(lowering, resolver), assumptions: [], properties, signals: [] };
}

function variablesOfModel(
  { draft }: Lowering,
  resolver: Resolver,
): Pick<Model, 'inputs' | 'states' | 'initialConstraints'> {
  const inputs: Term[] = [];
  const states: State[] = [];
  // Resolving a state's functions may meet further states, which join the list.
  for (const [source, variable] of resolver.leaves) {
    const role = draft.roles.get(source);
    if (role?.kind !== 'state') inputs.push(variable);
    else {
      const initial = role.initial();
      states.push({ variable, initial: initial && resolver.resolve(initial), next: resolver.resolve(role.next()) });
    }
  }
  // An initial value that reads another which is itself open might lead back to itself, which only a constraint may.
  const open = new Set(states.filter(({ initial }) => initial && !isConstant(initial)).map(({ variable }) => variable));
  const initialConstraints: Term[] = [];
  const ordered = states.map((state) => {
    const { variable, initial } = state;
    if (!open.has(variable) || !variablesOf([initial!]).some((each) => open.has(each))) return state;
    initialConstraints.push(resolver.terms.eq(variable, initial!));
    return { ...state, initial: undefined };
  });
  return { inputs, states: ordered, initialConstraints };
}

function clockOf(terms: Terms, level: Term, signals: readonly Signal[]): Clock[] {
  const inverted = level.operator === 'not';
  const signal = signals.find(({ term }) => term === (inverted ? terms.not(level) : level));
  return signal ? [{ path: signal.path, edge: inverted ? 'negedge' : 'posedge' }] : [];
}
