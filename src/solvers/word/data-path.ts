import { parameters } from '../../base/parameters.js';
import { isArray } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { isWide } from '../equality/skeleton.js';

/** Whether so many bits are in wide registers that they are likely to be what makes the design hard. */
export function hasDataPath({ states }: TransitionSystem): boolean {
  const words = states.map(({ variable }) => variable).filter((register) => isWide(register) && !isArray(register));
  return words.reduce((sum, { width }) => sum + width, 0) > parameters.presets.dataPathBits;
}
