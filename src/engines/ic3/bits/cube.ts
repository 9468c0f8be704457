import type { Edge } from '../../../ir/aig/aig.js';

/** A conjunction of literals of the state, in rising order. */
export type Cube = readonly Edge[];

/** A cube with a summary of its literals, by which most tests of subsumption end at once. */
export interface Signed {
  readonly cube: Cube;
  readonly signature: number;
}

export const sorted = (literals: Edge[]): Edge[] => literals.sort((a, b) => a - b);

export function signatureOf(cube: Cube): number {
  let signature = 0;
  for (let index = 0; index < cube.length; index++) signature |= 1 << (cube[index] % 29);
  return signature;
}

/** Whether every literal of `general` is one of `special`. */
export function subsumes(general: Signed, special: Signed): boolean {
  if ((general.signature & ~special.signature) !== 0 || general.cube.length > special.cube.length) return false;
  const { cube } = special;
  for (let at = 0, index = 0; index < general.cube.length; index++) {
    const literal = general.cube[index];
    while (at < cube.length && cube[at] < literal) at++;
    if (at === cube.length || cube[at++] !== literal) return false;
  }
  return true;
}
