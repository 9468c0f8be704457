import type { LeftOut, Model, Property } from '../../ir/model.js';
import { selector } from '../../source/glob.js';
import { parseShard, type RunOptions } from './options.js';

export const OTHER_SHARD = 'it is in another shard';

/** Premises are always checked. */
export function selectProperties(
  { properties }: Model,
  { properties: globs = [], cover = true, allowVacuous = [], shard = '1/1' }: RunOptions,
): { selected: Property[]; leftOut: LeftOut[] } {
  const names = properties.map(({ name }) => name);
  const isNamed = selector(globs, names, (glob) => `--property '${glob}' matches no property`);
  selector(allowVacuous, names, (glob) => `--allow-vacuous '${glob}' matches no property`);
  const reasonByName = ({ name, kind }: Property): string | undefined =>
    !isNamed(name) ? '--property does not select it' : kind === 'cover' && !cover ? '--no-cover is given' : undefined;
  // Neighbours mostly share their cones, so a shard is a stretch of the list.
  const { index, count } = parseShard(shard);
  const wanted = properties.filter((property) => !property.isPremise && !reasonByName(property));
  const own = new Set(wanted.slice(...[index - 1, index].map((part) => Math.ceil((part * wanted.length) / count))));
  const reasonToOmit = (property: Property): string | undefined =>
    property.isPremise || own.has(property) ? undefined : (reasonByName(property) ?? OTHER_SHARD);
  return {
    selected: properties.filter((property) => !reasonToOmit(property)),
    leftOut: properties.flatMap((property) => {
      const reason = reasonToOmit(property);
      return reason ? { name: property.name, location: property.location, reason } : [];
    }),
  };
}
