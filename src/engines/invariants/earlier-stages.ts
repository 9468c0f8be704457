// A claim about the last stage of a pipeline that can stall is not inductive at any depth. But the same claim about the
// values that the registers load next is a good guess for the stage before, and so on back to the inputs.
import { parameters } from '../../base/parameters.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import { substitution, variablesOf } from '../../ir/terms/traverse.js';
import type { State, TransitionSystem } from '../../ir/transition-system.js';

/** The last of a pipeline may read inputs. */
export function claimsOfEarlierStages({ terms, states }: TransitionSystem, claims: readonly Term[]): Term[] {
  const loads = new Map(states.flatMap((state) => loadOf(state).map((load) => [state.variable, load] as const)));

  const earlier = substitution(terms, loads);
  const guesses = new Set<Term>();
  for (let claim of claims)
    for (let stage = 0; stage < parameters.invariants.maxStages; stage++) {
      const variables = variablesOf([claim]);
      if (!variables.some((variable) => variable.width > 1) || !variables.every((variable) => loads.has(variable)))
        break;
      claim = earlier(claim);
      if (isConstant(claim)) break;
      guesses.add(claim);
    }
  return [...guesses];
}

/** What a register takes when it is neither held nor cleared, if that is one value which does not depend on it. */
function loadOf({ variable, next }: State): Term[] {
  const arms = new Set(next ? [next] : []);
  // A multiplexer that only chooses among data is part of what is loaded.
  const holdsOrClears = ({ operator, operands }: Term): boolean =>
    operator === 'ite' && operands.slice(1).some((arm) => isConstant(arm) || variablesOf([arm]).includes(variable));
  const loads: Term[] = [];
  for (const arm of arms) {
    if (holdsOrClears(arm)) arms.add(arm.operands[1]).add(arm.operands[2]);
    else if (arm !== variable && !isConstant(arm)) loads.push(arm);
  }
  return loads.length === 1 && !variablesOf(loads).includes(variable) ? loads : [];
}
