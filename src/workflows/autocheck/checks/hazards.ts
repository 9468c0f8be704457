// Faults that happen in one step, at one place in the source.

import { substitution } from '../../../ir/terms/traverse.js';
import { inOrder, type Candidates } from '../common/candidates.js';

export function addHazards(candidates: Candidates): void {
  const {
    terms,
    leaks,
    monitors,
    design: { observations },
  } = candidates;
  // A bit that nothing drives is not set.
  const drivenOnly = substitution(
    terms,
    observations.undriven.flatMap(({ values }) => values.map((value) => [value, terms.zero(value.width)] as const)),
  );
  for (const hazard of inOrder(observations.hazards)) {
    const { kind, occurs, yields, deadEnds, changing, detail } = hazard;
    if (kind === 'contention') continue;
    const matters =
      yields && occurs !== terms.false
        ? leaks.matters(yields, deadEnds)
        : changing
          ? terms.and(monitors.wasJudged, terms.ne(changing, monitors.previous(changing)))
          : terms.true;
    candidates.add(kind, hazard, terms.and(kind === 'truncation' ? drivenOnly(occurs) : occurs, matters), { detail });
  }
  // A loop is arbitrary only while it is closed. Otherwise it has the value that its logic gives.
  for (const { cut, value } of observations.loopCuts) {
    const isClosed = terms.ne(value, substitution(terms, [[cut, terms.not(cut)]])(value));
    monitors.constraints.push(terms.or(isClosed, terms.eq(cut, value)));
  }
}

/** A reset that the design obeys at the other level than its name says. */
export function addResetPolarity(candidates: Candidates): void {
  const {
    design: { model, resets },
    netlist,
    monitors,
  } = candidates;
  for (const { input, isActiveHigh, beliesName } of resets) {
    const port = beliesName && netlist.ports.find(({ name }) => name === input);
    if (port)
      candidates.add(
        'reset_polarity',
        { scope: [model.top], subject: port.name, location: port.location },
        monitors.judged,
        { detail: isActiveHigh ? 'high' : 'low' },
      );
  }
}
