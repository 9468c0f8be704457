import type { Work } from '../base/work.js';
import { checkClauses, checkEqualities, replayOnGates } from '../certify/gate-checker.js';
import { Rejection } from '../certify/rejection.js';
import type { Edge } from '../ir/aig/aig.js';
import { packClauses, unpackClauses } from '../ir/aig/gate-lemma.js';
import { NONE } from '../ir/aig/netlist.js';
import type { Board } from './exchange/board.js';
import { withAllConstraints } from './jobs/complete-trace.js';
import { clausesStatedBy, type Fact, type JobEvent } from './exchange/messages.js';
import type { Twin } from './plan/twins.js';
import type { PreparedGates } from './prepare-gates.js';

/** Carries the results of a group over to a twin of it. */
export class Transfer {
  private rename?: (edge: Edge) => Edge;
  /** For each fact of the original that was tried: the fact that serves the copy in its place. */
  private readonly carried = new Map<number, Fact>();

  constructor(
    private readonly twin: Twin,
    private readonly gates: PreparedGates,
    private readonly factOf: (number: number) => Fact,
    private readonly board: Board,
  ) {}

  /** The same result for `goal`, with the facts that it needs before it. It has no result where the check fails. */
  *of(event: Extract<JobEvent, { kind: 'proved' | 'gate-trace' }>, goal: number): Work<JobEvent[]> {
    const { basis, shapes, first } = this.gates;
    const rename = (this.rename ??= shapes.renaming(this.twin));
    const events: JobEvent[] = [];
    try {
      if (event.kind === 'gate-trace') {
        const renamed = event.trace.map((ones) => new Set([...ones].map(rename).filter((leaf) => leaf !== NONE)));
        const whole = yield* withAllConstraints(first, renamed, this.twin.copy.constraints);
        if (!whole) return [];
        const { trace, steps } = yield* replayOnGates(basis.netlist, basis.definitions, whole, [
          basis.netlist.targets[goal],
        ]);
        return [{ ...event, trace, hits: [[goal, steps[0]]] }];
      }
      const { number } = yield* this.carry(this.factOf(event.fact), events);
      if (number !== event.fact) events.push({ ...event, goal, fact: number });
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
    }
    return events;
  }

  /** A fact that is not about the original alone stays as it is. */
  private *carry(fact: Fact, events: JobEvent[]): Work<Fact> {
    if (this.carried.has(fact.number)) return this.carried.get(fact.number)!;
    const { basis, merges } = this.gates;
    const { original, copy } = this.twin;
    const rename = this.rename!;
    let renamed = fact;
    if (fact.kind === 'equalities' && !merges.includes(fact.number))
      renamed = { ...fact, lemma: { ...fact.lemma, pairs: fact.lemma.pairs.map(rename) } };
    if (fact.kind === 'clauses')
      renamed = {
        ...fact,
        lemma: {
          ...fact.lemma,
          origins: fact.lemma.origins.map((origin) =>
            origin === NONE ? NONE : rename(origin) === NONE ? origin : rename(origin),
          ),
        },
      };
    if (fact.kind === 'goal' && original.goals.includes(fact.goal))
      renamed = { ...fact, goal: copy.goals[original.goals.indexOf(fact.goal)] };
    if (renamed === fact || (renamed.kind === 'equalities' && renamed.lemma.pairs.includes(NONE))) return fact;

    const premises: Fact[] = [];
    for (const number of fact.premises) premises.push(yield* this.carry(this.factOf(number), events));
    // A goal rests on its lemma, and on the merges under that.
    if (renamed.kind === 'goal')
      for (const { premises: numbers } of [...premises])
        for (const number of numbers) premises.push(this.known(number));
    const known = {
      substitution: this.gates.substitutionWith(
        premises.flatMap((each) =>
          each.kind === 'equalities' && !merges.includes(each.number) ? [each.lemma.pairs] : [],
        ),
      ),
      definitions: this.gates.definitions,
      clauses: premises
        .flatMap((each) => clausesStatedBy(each, basis.netlist) ?? [])
        .map((lemma) => ({ lemma, chosen: unpackClauses(lemma) })),
      constraints: copy.constraints,
    };
    if (renamed.kind === 'equalities') yield* checkEqualities(basis, renamed.lemma, known);
    if (renamed.kind === 'clauses') yield* checkClauses(basis, renamed.lemma, [], known);
    if (renamed.kind === 'goal')
      yield* checkClauses(
        basis,
        packClauses(basis.netlist, () => NONE, [], 0),
        [basis.netlist.targets[renamed.goal]],
        known,
      );
    const numbers = [...new Set([...merges, ...premises.map(({ number }) => number)])];
    const checked = {
      ...renamed,
      ...(renamed.kind === 'goal' && { depth: basis.start }),
      number: this.board.nextFactNumber(),
      premises: numbers,
    };
    this.carried.set(fact.number, checked).set(checked.number, checked);
    events.push({ kind: 'fact', fact: checked });
    return checked;
  }

  private known(number: number): Fact {
    return this.carried.get(number)?.number === number ? this.carried.get(number)! : this.factOf(number);
  }
}
