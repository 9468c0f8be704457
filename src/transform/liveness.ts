// Two ways to ask a safety engine whether some infinite run makes each of some conditions true infinitely often.
import { coneOfInfluence } from '../ir/cone.js';
import type { State, TransitionSystem } from '../ir/transition-system.js';
import { isArray, type Term } from '../ir/terms/term.js';

export interface LassoMonitor {
  readonly states: readonly State[];
  /** True from the loop's first step on. */
  readonly inLoop: Term;
  /** True where the next step would repeat the loop's first, and every condition was true in the loop. */
  readonly target: Term;
}

/** Liveness to safety: guess where the loop starts, and keep a copy of the cone's state from then on. */
export function lassoMonitor(system: TransitionSystem, conditions: readonly Term[]): LassoMonitor {
  const { terms } = system;
  const [guess, started] = [terms.variable('$loop_guess', 1), terms.variable('$loop_started', 1)];
  const inLoop = terms.or(started, guess);
  const states: State[] = [{ variable: guess }, { variable: started, initial: terms.false, next: inLoop }];
  const closing = [inLoop];
  for (const condition of conditions) {
    const seen = terms.variable('$loop_saw', 1);
    closing.push(terms.and(inLoop, terms.or(seen, condition)));
    states.push({ variable: seen, initial: terms.false, next: closing.at(-1) });
  }
  for (const { variable, next } of coneOfInfluence(system, conditions).states) {
    if (!next || next === variable) continue;
    const copy = terms.variableLike(variable, `$loop_copy(${variable.name})`);
    const atStart = terms.ite(started, copy, variable);
    states.push({ variable: copy, initial: isArray(copy) ? undefined : terms.zero(copy.width), next: atStart });
    closing.push(terms.eq(next, atStart));
  }
  return { states, inLoop, target: terms.andAll(closing) };
}

export interface RoundCounter {
  readonly states: readonly State[];
  /** That so many rounds are over, for growing numbers. If one is unreachable, no run has infinitely many. */
  readonly rungs: readonly Term[];
}

const RUNGS = [1, 2, 4, 8, 16, 32, 64, 256];

/** k-liveness: count the rounds in which every condition has been true. In unary, which suits clause learning. */
export function roundCounter({ terms }: TransitionSystem, conditions: readonly Term[]): RoundCounter {
  const flags = conditions.length > 1 ? conditions.map(() => terms.variable('$round_saw', 1)) : [];
  const seen = conditions.map((condition, index) => terms.or(condition, flags[index] ?? terms.false));
  const roundEnds = terms.andAll(seen);
  const states: State[] = flags.map((variable, index) => ({
    variable,
    initial: terms.false,
    next: terms.and(seen[index], terms.not(roundEnds)),
  }));
  const rungs: Term[] = [];
  for (let count = 1, earlier = terms.true; count <= RUNGS.at(-1)!; count++) {
    const variable = terms.variable(`$rounds_${count}`, 1);
    const reaches = terms.and(earlier, roundEnds);
    states.push({ variable, initial: terms.false, next: terms.or(variable, reaches) });
    if (RUNGS.includes(count)) rungs.push(reaches);
    earlier = variable;
  }
  return { states, rungs };
}
