// Shows that loops which were cut come to an end, by measures that they lower and never raise.
import { groupBy } from '../../../base/maps.js';
import { effortSpent, runSlice } from '../../../base/work.js';
import { isArray, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { postOrder, substitution, variablesOf } from '../../../ir/terms/traverse.js';
import type { State } from '../../../ir/transition-system.js';
import { BuiltinSolver } from '../../../solvers/word/builtin-solver.js';
import type { Move } from './control.js';
import type { Location } from './exploration.js';

/** What is not shown in this time is left to the engines. */
const EFFORT = { query: 200, all: 3000 };

/** The steps of a state machine within one cycle of the design. */
export interface InnerSteps {
  readonly moves: readonly Move[];
  readonly states: readonly State[];
  /** Variables that keep their values until the cycle ends. */
  readonly steady: ReadonlySet<Term>;
  /** True in a step that is not the first of its cycle. */
  readonly isMidCycle: Term;
  readonly cycleEnd: Term;
}

/** The moves that a run might take for ever without ending its cycle. If there are none, every cycle ends. */
export function unrankedMoves(terms: Terms, steps: InnerSteps): Move[] {
  const ranker = new Ranker(terms, steps);
  const unranked: Move[] = [];
  const pending = loopsOf(steps.moves.filter(({ stop }) => stop.to && stop.instruction.kind !== 'cycle'));
  for (let loop; (loop = pending.pop());) {
    const rest = ranker.withoutLowering(loop);
    if (rest) pending.push(...loopsOf(rest));
    else unranked.push(...loop);
  }
  return unranked;
}

/** The moves of each strongly connected component, by Kosaraju's two passes. */
function loopsOf(moves: readonly Move[]): Move[][] {
  const [leaving, entering] = [groupBy(moves, (move) => move.location), groupBy(moves, (move) => move.stop.to)];
  const [seen, finished] = [new Set<Location>(), new Set<Location>()];
  for (const stack = [...leaving.keys()]; stack.length > 0;) {
    const location = stack.at(-1)!;
    if (seen.has(location)) finished.add(stack.pop()!);
    else {
      seen.add(location);
      for (const { stop } of leaving.get(location) ?? []) if (!seen.has(stop.to!)) stack.push(stop.to!);
    }
  }
  const leaders = new Map<Location, Location>();
  for (const leader of [...finished].reverse()) {
    for (const stack = [leader]; stack.length > 0;) {
      const location = stack.pop()!;
      if (leaders.has(location)) continue;
      leaders.set(location, leader);
      for (const move of entering.get(location) ?? []) stack.push(move.location);
    }
  }
  const inner = moves.filter(({ location, stop }) => leaders.get(location) === leaders.get(stop.to!));
  return [...groupBy(inner, ({ location }) => leaders.get(location)).values()];
}

class Ranker {
  private readonly deadline = effortSpent() + EFFORT.all;
  private readonly registers: ReadonlySet<Term>;
  /** A term as it is one step later. */
  private readonly later: (term: Term) => Term;
  private readonly midCycle: (term: Term) => Term;

  constructor(
    private readonly terms: Terms,
    private readonly steps: InnerSteps,
  ) {
    const { states, moves, steady, isMidCycle } = steps;
    this.registers = new Set(states.map(({ variable }) => variable));
    const inputs = variablesOf([...states.map(({ next }) => next!), ...moves.map(({ taken }) => taken)]).filter(
      (variable) => !this.registers.has(variable) && !steady.has(variable),
    );
    this.later = substitution(terms, [
      ...states.map(({ variable, next }) => [variable, next!] as const),
      ...inputs.map((input) => [input, terms.variableLike(input, '$later')] as const),
    ]);
    this.midCycle = substitution(terms, [[isMidCycle, terms.true]]);
  }

  /**
   * Seeks a measure that a loop lowers, and that neither it nor another thread raises. Gives the moves as far as they
   * leave that measure alone, since only those can go on for ever.
   */
  withoutLowering(loop: readonly Move[]): Move[] | undefined {
    const { terms } = this;
    const rivals = this.steps.moves.filter(({ location }) => location.thread !== loop[0].location.thread);
    const ownMove = terms.orAll(loop.map(({ taken }) => taken));
    const anyMove = terms.orAll([ownMove, ...rivals.map(({ taken }) => taken)]);
    for (const measure of this.measuresFor(loop)) {
      if (effortSpent() > this.deadline) break;
      const after = this.later(measure);
      if (this.isPossible(terms.and(anyMove, terms.ugt(after, measure)))) continue;
      const stays = terms.eq(after, measure);
      if (!this.isPossible(terms.and(ownMove, terms.not(stays)))) continue;
      return loop
        .map((move) => ({ ...move, taken: terms.and(move.taken, stays) }))
        .filter(({ taken }) => this.isPossible(taken));
    }
    return undefined;
  }

  /** The registers that its conditions read, up or down, signed or not; and the distance between what they compare. */
  private *measuresFor(loop: readonly Move[]): Generator<Term> {
    const { terms, registers } = this;
    const parts = postOrder(loop.map(({ stop }) => this.midCycle(stop.when)));
    for (const register of parts.filter((part) => registers.has(part) && !isArray(part))) {
      const signed = terms.xor(register, terms.constant(register.width, 1n << BigInt(register.width - 1)));
      yield* [register, terms.not(register), signed, terms.not(signed)];
    }
    for (const { operator, operands } of parts) {
      if (operator !== 'eq' || isArray(operands[0])) continue;
      if (variablesOf(operands).every((variable) => registers.has(variable) || this.steps.steady.has(variable)))
        yield* [terms.sub(operands[0], operands[1]), terms.sub(operands[1], operands[0])];
    }
  }

  /** A loop's condition was tested in the step before, so that step is part of the question. False only where it is sure. */
  private isPossible(condition: Term): boolean {
    const { terms } = this;
    if (effortSpent() > this.deadline) return true;
    const question = [terms.not(this.steps.cycleEnd), this.later(condition)].map(this.midCycle);
    return runSlice(new BuiltinSolver(terms).decide(question), EFFORT.query).value !== false;
  }
}
