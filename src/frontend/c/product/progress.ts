// The design waits for the program to end each cycle. One that never does would stop the clock, and so hide every later
// failure of the design.
import type { State } from '../../../ir/transition-system.js';
import { isArray } from '../../../ir/terms/term.js';
import type { World } from '../execute/world.js';
import type { Stretch } from './encoding.js';
import { unrankedMoves, type InnerSteps } from './ranking.js';

/** The check fails where the program comes back to a state of the same cycle. A run guesses which state to keep. */
export function watchProgress(
  { terms, sites, program }: World,
  steps: InnerSteps,
  isPremise: boolean,
): { states: State[]; stretch: Stretch } {
  const suspects = unrankedMoves(terms, steps);
  const site = sites.own(`${program.name}.progress`, suspects[0]?.stop.instruction.at ?? program.entry.at, isPremise);
  const incidents = [{ site, reached: terms.true, happens: terms.true }];
  if (suspects.length === 0) return { states: [], stretch: { active: terms.false, incidents, steps: [] } };

  const isKept = terms.variable('$kept', 1);
  const keeps = terms.and(terms.variable('$keeps', 1), terms.orAll(suspects.map(({ taken }) => taken)));
  const states: State[] = [
    { variable: isKept, initial: terms.false, next: terms.and(terms.or(isKept, keeps), terms.not(steps.cycleEnd)) },
  ];
  const repeats = steps.states.map(({ variable }) => {
    const copy = terms.variableLike(variable, `$kept(${variable.name})`);
    const initial = isArray(copy) ? undefined : terms.zero(copy.width);
    states.push({ variable: copy, initial, next: terms.ite(isKept, copy, variable) });
    return terms.eq(variable, copy);
  });
  return { states, stretch: { active: terms.andAll([isKept, ...repeats]), incidents, steps: [] } };
}
