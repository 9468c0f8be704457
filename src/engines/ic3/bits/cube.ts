import type { Edge } from '../../../ir/aig/aig.js';

/** A conjunction of latch literals, in rising order. */
export type Cube = readonly Edge[];

/** A cube that some frame excludes. */
export interface Blocked {
  readonly cube: Cube;
  readonly signature: number;
}

export const sorted = (literals: Edge[]): Edge[] => literals.sort((a, b) => a - b);

export function blockedOf(cube: Cube): Blocked {
  let signature = 0;
  for (const literal of cube) signature |= 1 << (literal % 29);
  return { cube, signature };
}

/** Whether every literal of `general` is one of `special`. */
export function subsumes(general: Blocked, special: Blocked): boolean {
  if ((general.signature & ~special.signature) !== 0 || general.cube.length > special.cube.length) return false;
  const { cube } = special;
  let at = 0;
  for (const literal of general.cube) {
    while (at < cube.length && cube[at] < literal) at++;
    if (at === cube.length || cube[at++] !== literal) return false;
  }
  return true;
}
