// At power-up a design does anything until the reset has flushed it, and may copy one open value over another. Where the
// copy goes to a state that could as well have stayed undefined, it changes nothing, and what was copied is not to blame.
// No fault is lost: where that state matters, `unreset` or `unwritten` is found of the state itself.

import { isArray, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { fold } from '../../../ir/terms/traverse.js';
import type { Candidates } from '../common/candidates.js';
import type { Origin } from '../common/leaks.js';
import { taintReaches } from '../common/taint.js';

/** In the last of so many steps in a row without a reset, a write is no longer put down to power-up. */
const FLUSHING_STEPS = 5;

/** By state: true in a step after which it is undefined, whatever it takes. `unreset` are the registers that are so. */
export function blankStates(candidates: Candidates, unreset: Origin): Map<Term, Term> {
  const { terms, monitors, design } = candidates;
  const untouched = unreset.filter(({ term }) => design.unreset.untouched.has(term.name));
  return new Map([
    ...untouched.map(({ term }) => [term, terms.not(monitors.judged)] as const),
    ...blankMemories(candidates, unreset),
  ]);
}

/** By memory without an initial value: true early on, up to the first write that takes place however the registers start. */
function blankMemories(
  { terms, monitors, design: { model, observations } }: Candidates,
  unreset: Origin,
): Map<Term, Term> {
  const memories = model.states.filter(({ variable, initial, next }) => isArray(variable) && !initial && next);
  if (memories.length === 0) return new Map();
  const registers = new Set(observations.stored.flatMap(({ source }) => source.states ?? []));
  const uninitialised = model.states.filter(({ variable, initial }) => registers.has(variable) && !initial);
  const firstValues = [...unreset, ...uninitialised.map(({ variable }) => ({ term: variable }))];
  let isLate = monitors.isCalm;
  for (let step = 1; step < FLUSHING_STEPS; step++) isLate = terms.and(monitors.isCalm, monitors.was(isLate));
  return new Map(
    memories.map(({ variable, next }) => {
      const writes = isWritten(terms, next!, variable);
      const exposure = { outputs: [{ term: writes, counts: terms.true }], judged: terms.true, staysBlank: new Map() };
      const isByChance = taintReaches(model, monitors, firstValues, exposure, 'words');
      return [variable, terms.not(monitors.hasHeld(terms.or(isLate, terms.and(writes, terms.not(isByChance)))))];
    }),
  );
}

/** Whether `next` is anything but the memory as it stands. */
function isWritten(terms: Terms, next: Term, memory: Term): Term {
  const known = new Map<Term, Term>();
  return fold(
    next,
    known,
    (term) =>
      term.operator === 'ite'
        ? terms.ite(term.operands[0], known.get(term.operands[1])!, known.get(term.operands[2])!)
        : terms.boolean(term !== memory),
    (term) => (term.operator === 'ite' ? term.operands.slice(1) : []),
  );
}
