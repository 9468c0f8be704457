import { existsSync } from 'node:fs';

/** A product of the build. It sits beside the bundle that is running; from the sources, it is in dist/. */
export function builtFile(name: string): URL {
  const beside = new URL(`./${name}`, import.meta.url);
  return existsSync(beside) ? beside : new URL(`../../dist/${name}`, import.meta.url);
}

declare const VERSION: string;

/** Set by the build. */
export const version = (): string => VERSION;
