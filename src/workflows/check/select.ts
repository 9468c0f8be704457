import type { Model, Property } from '../../ir/model.js';
import { selector } from '../../source/glob.js';
import type { RunOptions } from './options.js';

/** Premises are always checked. */
export function selectProperties(
  { properties }: Model,
  { properties: globs = [], cover = true }: RunOptions,
): Property[] {
  const names = properties.map(({ name }) => name);
  const isNamed = selector(globs, names, (glob) => `--property '${glob}' matches no property`);
  return properties.filter(({ name, kind, isPremise }) => isPremise || ((cover || kind !== 'cover') && isNamed(name)));
}
