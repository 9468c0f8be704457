import type { Model, Property } from '../../model/model.js';
import { InputError } from '../../source/diagnostics.js';
import { matchesGlob } from '../../source/glob.js';
import type { RunOptions } from './options.js';

/** A pattern that matches nothing is an error: a misspelt name must not pass for a clean run. Premises are always checked. */
export function selectProperties(
  { properties }: Model,
  { properties: globs = [], cover = true }: RunOptions,
): Property[] {
  const unmatched = globs.find((glob) => !properties.some(({ name }) => matchesGlob(glob, name)));
  if (unmatched !== undefined) throw new InputError(`--property '${unmatched}' matches no property`);
  return properties.filter(
    ({ name, kind, isPremise }) =>
      isPremise ||
      ((cover || kind !== 'cover') && (globs.length === 0 || globs.some((glob) => matchesGlob(glob, name)))),
  );
}
