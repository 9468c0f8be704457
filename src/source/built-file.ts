import { existsSync } from 'node:fs';

/** A product of the build. It sits beside the bundle that is running; from the sources, it is in dist/. */
export function builtFile(name: string): URL {
  const beside = new URL(`./${name}`, import.meta.url);
  return existsSync(beside) ? beside : new URL(`../../dist/${name}`, import.meta.url);
}

/** Set by the build. */
declare const VERSION: string | undefined;

export const version = (): string => (typeof VERSION === 'undefined' ? 'unbuilt' : VERSION);
