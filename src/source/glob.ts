import { InputError } from './diagnostics.js';

/**
 * Whether a hierarchical name, or its end from some dot on, matches a pattern with `*` and `?`. Brackets are plain
 * characters, because names hold indices.
 */
export function matchesGlob(glob: string, name: string): boolean {
  // The ends of the prefixes of `name` that the pattern has matched so far; no pattern can make this slow.
  let ends = Array.from({ length: name.length + 1 }, (_, end) => end === 0 || name[end - 1] === '.');
  for (const symbol of glob.split('')) {
    const [before, first] = [ends, ends.indexOf(true)];
    if (first < 0) return false;
    ends = before.map((_, end) =>
      symbol === '*' ? end >= first : end > 0 && before[end - 1] && (symbol === '?' || symbol === name[end - 1]),
    );
  }
  return ends[name.length];
}

/**
 * Tells the names that one of `globs` matches, or all where there is none. A glob that matches none of `names` is an
 * error, since a misspelt name must not pass for a clean run.
 */
export function selector(
  globs: readonly string[],
  names: readonly string[],
  complaint: (glob: string) => string,
): (name: string) => boolean {
  const unmatched = globs.find((glob) => !names.some((name) => matchesGlob(glob, name)));
  if (unmatched !== undefined) throw new InputError(complaint(unmatched));
  return (name) => globs.length === 0 || globs.some((glob) => matchesGlob(glob, name));
}
