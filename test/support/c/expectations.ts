import { expect } from 'chai';
import { check, InputError } from '../../../src/index.js';
import type { CheckOptions } from '../../../src/workflows/check/options.js';

const HEADERS = ['assert', 'limits', 'stdbool', 'stdint', 'stdio', 'stdlib', 'string'].map(
  (name) => `#include <${name}.h>\n`,
);

/** Checks files held in memory. Those that end in `.h` are only there to be included. */
export function checkSources(sources: Record<string, string>, options: CheckOptions = {}) {
  const files = Object.keys(sources).filter((name) => !name.endsWith('.h'));
  return check(files, { sources, out: false, timeout: 100, jobs: 1, ...options });
}

/** Each property's status by its name, with the depth where it has one. */
export async function verdicts(sources: Record<string, string>, options: CheckOptions = {}) {
  const { properties, faults } = await checkSources(sources, options);
  expect(faults).to.deep.equal([]);
  return Object.fromEntries(
    properties.map(({ name, status, depth, vacuous }) => [
      name,
      vacuous ? 'vacuous' : depth === undefined ? status : `${status} ${depth}`,
    ]),
  );
}

/** A file with the usual headers, which take up none of its lines. */
export const withHeaders = (text: string) => ({
  'all.h': HEADERS.join(''),
  'model.c': `#include "all.h"\n#line 1\n${text}`,
});

/** Every assertion is reached and holds, and so does every run-time check. */
export async function expectHolds(body: string, outside = '', options: CheckOptions = {}) {
  const all = await verdicts(withHeaders(`${outside}\nint main(void) { ${body} }`), options);
  expect(Object.keys(all).filter((name) => name.includes('assert_'))).to.not.deep.equal([]);
  expect(Object.entries(all).filter(([, status]) => status !== 'proved')).to.deep.equal([]);
}

/** The names of the properties that fail. */
export async function failuresOf(text: string, options: CheckOptions = {}) {
  const all = await verdicts(withHeaders(text), options);
  return Object.keys(all).filter((name) => all[name].startsWith('failed'));
}

/** The first error, as `file:line:column: error: ...`. */
export async function refusalOf(sources: Record<string, string>, options: CheckOptions = {}) {
  try {
    await checkSources(sources, options);
  } catch (error) {
    if (error instanceof InputError) return error.message.split('\n')[0];
    throw error;
  }
  return 'accepted';
}
