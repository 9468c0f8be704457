import type { LeftOut, Model, Property } from '../../ir/model.js';
import { selector } from '../../source/glob.js';
import type { RunOptions } from './options.js';

/** Premises are always checked. */
export function selectProperties(
  { properties }: Model,
  { properties: globs = [], cover = true, allowVacuous = [] }: RunOptions,
): { selected: Property[]; leftOut: LeftOut[] } {
  const names = properties.map(({ name }) => name);
  const isNamed = selector(globs, names, (glob) => `--property '${glob}' matches no property`);
  selector(allowVacuous, names, (glob) => `--allow-vacuous '${glob}' matches no property`);
  const reasonToOmit = ({ name, kind, isPremise }: Property): string | undefined =>
    isPremise
      ? undefined
      : !isNamed(name)
        ? '--property does not select it'
        : kind === 'cover' && !cover
          ? '--no-cover is given'
          : undefined;
  return {
    selected: properties.filter((property) => !reasonToOmit(property)),
    leftOut: properties.flatMap((property) => {
      const reason = reasonToOmit(property);
      return reason ? { name: property.name, location: property.location, reason } : [];
    }),
  };
}
