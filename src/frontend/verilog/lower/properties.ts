// What each lowered check becomes in the Model: a property, an assumption, or an entry among those left out.
import { groupBy } from '../../../base/maps.js';
import type { Assumption, LeftOut, Model } from '../../../ir/model.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { variablesOf } from '../../../ir/terms/traverse.js';
import { positionText } from '../../../source/diagnostics.js';
import { NamePatterns } from '../../../source/name-patterns.js';
import { fail } from '../../errors.js';
import { Influence } from '../../influence.js';
import { Configuration, forbidsItsTrigger, isTemporal } from '../design/configuration.js';
import type { Property } from '../../../ir/model.js';
import { isSelected } from '../text/options.js';
import { AssumptionReader } from './assumptions.js';
import type { Lowered } from './checks.js';
import { once } from './draft.js';
import type { Lowering } from './lowering.js';
import type { Resolver } from './resolver.js';

type Resolve = (term: Term) => Term;

export function goalOf(
  { target, recurring }: Lowered,
  terms: Terms,
  resolve: Resolve,
): Pick<Property, 'target' | 'justice'> {
  return { target: resolve(target), justice: recurring.length > 0 ? [terms.orAll(recurring.map(resolve))] : undefined };
}

export function sortChecks(
  lowering: Lowering,
  resolver: Resolver,
): {
  properties: Property[];
  assumptions: Assumption[];
  leftOut: LeftOut[];
  loweredOf: Map<string, Lowered>;
} {
  const { checks, reporter, options, design, timing } = lowering;
  const { terms } = resolver;
  const resolve: Resolve = (term) => resolver.resolve(term);
  const result = {
    properties: [] as Property[],
    assumptions: [] as Assumption[],
    leftOut: [] as LeftOut[],
    loweredOf: new Map<string, Lowered>(),
  };
  const reader = once(() => new AssumptionReader(lowering));
  const configuration = once(() => new Configuration(design));
  const kept = new NamePatterns('--keep-assume', options.keepAssume);
  for (const declared of [...checks.all.values()].sort(byPath)) {
    const { name, at, written, message } = declared.check;
    const location = reporter.map.position(at);
    const isKept = declared.check.verb === 'assume' && kept.matches(name);
    const constrainsParent = declared.asCheck !== undefined && reader().isParentsDuty(declared);
    const lowered = constrainsParent && !isKept ? declared.asCheck! : declared;
    const { check, target, trigger, recurring, clocked, delay, isReached = false } = lowered;
    if (delay !== undefined) {
      // Only a claim about constants is the same at any time.
      const varies = variablesOf([resolve(target)]).some((variable) => variable !== resolve(timing.first));
      const reason = 'a check that waits for a delay is not supported';
      if (varies && (check.verb === 'assume' || isSelected(options, name, check.verb))) fail(delay, reason);
      if (varies || (written === 'complaint' && resolve(target) !== terms.false)) {
        result.leftOut.push({ name, location, reason });
        continue;
      }
    }
    if (check.verb === 'assume') {
      const fairness = recurring.length > 0 ? recurring.map(resolve) : undefined;
      const holds = terms.not(resolve(target));
      const cutsRuns = holds !== terms.true && reader().cutsRuns(lowered);
      result.assumptions.push({ name, location, holds, fairness, constrainsParent, cutsRuns, clocked });
      continue;
    }
    const isWritten = written !== 'complaint' && lowered === declared;
    const hasTrigger =
      check.verb === 'assert' && isWritten && resolve(trigger) !== terms.true && !forbidsItsTrigger(check);
    result.loweredOf.set(name, lowered);
    result.properties.push({
      name,
      kind: isWritten ? check.verb : 'check',
      location,
      ...goalOf(lowered, terms, resolve),
      trigger: hasTrigger ? resolve(trigger) : undefined,
      isConfiguredOff: check.verb === 'assert' && configuration().turnsOff(declared.check, isReached),
      isTemporal: isWritten && isTemporal(check) && !forbidsItsTrigger(check),
      text: check.text,
      message: message?.replace(/^\$\w+:? ?/, '') || undefined,
      clocked,
    });
  }
  kept.requireUsed('assumption');
  return result;
}

/** An instance's own properties come first, in the order of the source, and then those of its children. */
function byPath({ check: left }: Lowered, { check: right }: Lowered): number {
  const [first, second] = [left, right].map(({ instance }) =>
    instance.join('\0').replace(/\d+/g, (digits) => digits.padStart(10, '0')),
  );
  return first === second ? left.at - right.at : first < second ? -1 : 1;
}

/** Refuses the design if an assumption, or a property that is to be checked, depends on code that has no model. */
export function withoutUnmodelled({ draft, reporter, options }: Lowering, model: Model, { leaves }: Resolver): Model {
  const sources = groupBy(
    leaves.filter(([origin]) => draft.unmodelled.has(origin)),
    ([origin]) => draft.unmodelled.get(origin)!.at,
  );
  if (sources.size === 0) return model;
  const rootsOf = (each: Property | Assumption): Term[] =>
    'holds' in each ? [each.holds, ...(each.fairness ?? [])] : [each.target, ...(each.justice ?? [])];
  const influence = new Influence(model, [...model.properties, ...model.assumptions].flatMap(rootsOf));
  const leftOut = [...(model.leftOut ?? [])];
  let { properties } = model;
  for (const [at, pairs] of sources) {
    const { message, isFile } = draft.unmodelled.get(pairs[0][0])!;
    const reached = influence.of(pairs.map(([, copy]) => copy));
    const depends = (each: Property | Assumption): boolean => rootsOf(each).some((root) => reached.has(root));
    // An `$error` about a file is about the simulator.
    const isNeeded = ({ name, kind }: Property): boolean =>
      !(isFile && kind === 'check') && isSelected(options, name, kind === 'cover' ? kind : 'assert');
    const dependent = model.assumptions.find(depends) ?? properties.filter(depends).find(isNeeded);
    if (dependent) fail(at, message, { message: `'${dependent.name}' depends on it` });
    for (const { name, location } of properties.filter(depends)) leftOut.push({ name, location, reason: message });
    properties = properties.filter((property) => !depends(property));
    const location = reporter.map.position(at);
    if (!leftOut.some((entry) => entry.location && positionText(entry.location) === positionText(location)))
      leftOut.push({ name: model.top, location, reason: message });
  }
  return { ...model, properties, leftOut };
}
