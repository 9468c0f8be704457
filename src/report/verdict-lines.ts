// The list of verdicts for a terminal. Failures lead. A long list is grouped by instance, and its passes are counted.
import { groupBy } from '../base/maps.js';
import { counted } from '../source/wording.js';
import { isFailure, isSuccess, type PropertyReport, type Report, type Status, urgencyOf } from './report.js';

/** Up to so many properties get a line each. */
export const MAX_LISTED = 24;
/** Up to so many generated checks that passed get a line each. */
const MAX_LISTED_CHECKS = 2;
/** Instances are merged into their parents until no more are left. */
const MAX_INSTANCES = 24;
const STATUSES: readonly Status[] = ['proved', 'covered', 'failed', 'unreachable', 'bounded', 'unknown'];

export interface Listing {
  /** Those that get a line each. */
  readonly single: readonly PropertyReport[];
  /** The others: each group has a heading, and perhaps the names of its members. */
  readonly groups: readonly { readonly status: Status; readonly heading: string; readonly names: readonly string[] }[];
}

export function describeVerdict({ status, depth, loop, vacuous, trigger, empty }: PropertyReport): string {
  if (empty && !vacuous) return 'empty';
  if (status === 'bounded') return `clean up to step ${depth}`;
  if (depth !== undefined)
    return loop === undefined ? `in step ${depth}` : `looping from step ${loop} to step ${depth}`;
  return vacuous ? 'vacuous' : trigger === 'undecided' ? 'trigger undecided' : '';
}

export function tally(properties: readonly PropertyReport[]): string {
  const counts = STATUSES.flatMap((status) => {
    const count = properties.filter((each) => each.status === status).length;
    return count > 0 ? `${count} ${status}` : [];
  });
  return counts.join(', ') || 'Nothing was checked';
}

/** The scopes of a name, and then its label. A dot within brackets, or in an escaped name, parts nothing. */
export const partsOf = (name: string): string[] => name.match(/(?:\\\S* |\[[^\]]*\]|[^.])+/g) ?? [name];
export const scopeOf = ({ name }: { name: string }): string => partsOf(name).slice(0, -1).join('.');
export const lastNameOf = ({ name }: { name: string }): string => partsOf(name).at(-1)!;

export function listingOf({ properties, bound }: Report, listsAll: boolean): Listing {
  const sorted = properties.toSorted((left, right) => urgencyOf(left, bound) - urgencyOf(right, bound));
  if (listsAll) return { single: sorted, groups: [] };
  const isPlainPass = (each: PropertyReport): boolean =>
    isSuccess(each, bound) && !each.vacuous && each.trigger !== 'undecided';
  const generated = sorted.filter((each) => each.kind === 'check' && isPlainPass(each));
  const summed = new Set(generated.length > MAX_LISTED_CHECKS ? generated : []);
  const sums = [...groupBy(summed, ({ status }) => status)].map(([status, all]) => ({
    status,
    heading: counted(all.length, 'generated check'),
    names: [],
  }));
  const rest = sorted.filter((each) => !summed.has(each));
  if (rest.length <= MAX_LISTED) return { single: rest, groups: sums };

  const noted = groupBy(
    rest.filter((each) => !isFailure(each) && !isPlainPass(each)),
    (each) =>
      `${each.status} ${each.status === 'bounded' && !each.empty ? '' : describeVerdict(each)} ${scopeOf(each)}`,
  );
  const named = [...noted.values()].map((all) => {
    const verdict = describeVerdict(
      all.reduce((least, each) => ((each.depth ?? 0) < (least.depth ?? 0) ? each : least)),
    );
    return {
      status: all[0].status,
      heading: [scopeOf(all[0]), verdict].filter(Boolean).join(', '),
      names: all.map(lastNameOf),
    };
  });
  const passes = [...byInstance(rest.filter(isPlainPass))].map(([instance, all]) => ({
    status: (['bounded', 'proved', 'covered'] as const).find((status) => all.some((each) => each.status === status))!,
    heading: `${instance}: ${tally(all)}`,
    names: [],
  }));
  return { single: rest.filter(isFailure), groups: [...named, ...passes, ...sums] };
}

/** Where there are many instances, those of one generate loop count as one, and then the deepest join their parents. */
function byInstance(properties: readonly PropertyReport[]): Map<string, PropertyReport[]> {
  let groups = groupBy(properties, scopeOf);
  let depth = properties.reduce((deepest, { name }) => Math.max(deepest, partsOf(name).length - 1), 0);
  for (; groups.size > MAX_INSTANCES && depth > 0; depth--)
    groups = groupBy(properties, ({ name }) =>
      partsOf(name)
        .slice(0, -1)
        .slice(0, depth)
        .join('.')
        .replace(/\[-?\d+\]/g, '[*]'),
    );
  return groups;
}
