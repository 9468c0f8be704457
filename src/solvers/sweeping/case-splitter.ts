import { parameters } from '../../base/parameters.js';
import { sliceIsOver, within, type Work } from '../../base/work.js';
import { cofactor } from '../../ir/symbolic-step.js';
import type { Value } from '../../ir/terms/evaluate.js';
import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { variablesOf } from '../../ir/terms/traverse.js';
import { ConeSolver } from '../cone/cone-solver.js';
import { BuiltinSolver } from '../word/builtin-solver.js';
import { RefiningSolver } from '../word/refining-solver.js';
import { SweepingSolver } from './sweeping-solver.js';

export type Solution = (term: Term) => Value;

/**
 * Answers many questions about one symbolic simulation. A slow one is put again for each value of a variable that
 * chooses between paths, with that value in its place. Each part then has the plain data path of one path through the
 * control, with its shifts by constants and its rounds in a row.
 */
export class CaseSplitter {
  private readonly incremental: BuiltinSolver;
  /** For the questions along a loop, which are too many and too small for a race of solvers. */
  private readonly gates: RefiningSolver;
  private readonly refuted = new Set<Term>();
  private suitsPlainSolver = true;

  constructor(private readonly terms: Terms) {
    this.incremental = new BuiltinSolver(terms, { limitToCone: true });
    this.gates = new RefiningSolver(terms, 'opaque-products', (aig) => new ConeSolver(aig));
  }

  /**
   * Values under which `condition` holds beside `guard`, for questions that are mostly easy and share much. They last
   * until the next question. What rules a branch out is mostly a few steps behind it, so a slow question is split on the
   * latest of `splits` that the condition reads.
   */
  *allows(guard: Term, condition: Term, splits: readonly Term[]): Work<Solution | undefined> {
    const { terms, gates, incremental } = this;
    if (terms.and(guard, condition) === terms.false) return undefined;
    // A guard grows by a conjunct in each step.
    const latest = guard.operator === 'and' && condition !== terms.true && latestOf(guard);
    let answer;
    for (const premise of latest ? [latest, guard] : [guard]) {
      answer = yield* within(parameters.transactions.glanceEffort, gates.decide([premise, condition]));
      if (answer === 'unsatisfiable') return undefined;
    }
    if (answer === 'satisfiable') return gates.value;
    const read = answer ? [] : variablesOf([condition]).filter((each) => splits.includes(each));
    const [selector] = read.sort((a, b) => b.id - a.id);
    if (!selector)
      return (yield* incremental.decide([guard, condition])) ? (term) => incremental.value(term) : undefined;
    for (let value = 0; value < 2 ** selector.width; value++) {
      const fixed = cofactor(terms, new Map([[selector, terms.constant(selector.width, value)]]));
      const model = yield* this.allows(fixed(guard), fixed(condition), splits);
      if (model) return (term) => model(fixed(term));
      if (sliceIsOver()) yield;
    }
    return undefined;
  }

  /** Values that meet the condition, or undefined if there are none. */
  *solve(
    condition: Term,
    splits: readonly Term[],
    effort = parameters.transactions.wholeEffort,
  ): Work<Solution | undefined> {
    const { terms, refuted } = this;
    if (condition === terms.false || refuted.has(condition)) return undefined;
    const used = new Set(variablesOf([condition]));
    const open = splits.filter((each) => used.has(each));
    const answer = yield* within(
      open.length > 0 ? effort : Infinity,
      this.solveWhole(condition, 2 * effort >= parameters.transactions.manyParts * parameters.transactions.wholeEffort),
    );
    if (answer) return answer;
    const parts = answer === undefined ? partsOf(terms, open) : [];
    for (const { variable, value, premise, rest } of parts) {
      const fixed = cofactor(terms, new Map([[variable, value]]));
      const model = yield* this.solve(terms.and(fixed(condition), premise), rest, (effort * parts.length) / 2);
      if (model) return (term) => model(fixed(term));
      if (sliceIsOver()) yield;
    }
    refuted.add(condition);
    return undefined;
  }

  /** The many parts of one question are alike, and mostly too small to gain by a race of solvers. */
  private *solveWhole(condition: Term, isOneOfMany: boolean): Work<Solution | false> {
    if (isOneOfMany && this.suitsPlainSolver) {
      const plain = new RefiningSolver(this.terms, 'exact');
      const answer = yield* within(parameters.transactions.plainEffort, plain.decide([condition]));
      if (answer) return answer !== 'unsatisfiable' && plain.value;
    }
    const solver = new SweepingSolver(this.terms);
    const isSatisfiable = yield* solver.decide([condition]);
    if (isOneOfMany) this.suitsPlainSolver = !solver.hasSwept;
    return isSatisfiable && ((term) => solver.value(term));
  }
}

/** Of two conditions, the one that is no long conjunction. */
function latestOf({ operands }: Term): Term {
  const depthOf = (term: Term, limit = 4): number =>
    term.operator === 'and' && limit > 0 ? 1 + Math.max(...term.operands.map((each) => depthOf(each, limit - 1))) : 0;
  return depthOf(operands[0]) < depthOf(operands[1]) ? operands[0] : operands[1];
}

interface Part {
  readonly variable: Term;
  readonly value: Term;
  readonly premise: Term;
  /** What it may be split on in turn. */
  readonly rest: readonly Term[];
}

/**
 * One part for each value of the first variable. But a later one with very many values stands for the exits of a long
 * loop, whose late laps are rare and would weigh on every part. So those are first set apart from the early ones.
 */
function partsOf(terms: Terms, [first, ...others]: readonly Term[]): Part[] {
  const long = others.find(({ width }) => width > parameters.transactions.earlyLapsBits + 1);
  if (!long || first.width === 1)
    return Array.from({ length: 2 ** first.width }, (_, value) => ({
      variable: first,
      value: terms.constant(first.width, value),
      premise: terms.true,
      rest: others,
    }));
  const early = terms.variable(long.name, parameters.transactions.earlyLapsBits);
  const isLate = terms.reduceOr(terms.extract(long, long.width - 1, parameters.transactions.earlyLapsBits));
  return [
    {
      variable: long,
      value: terms.resize(early, long.width),
      premise: terms.true,
      rest: [first, ...others.map((each) => (each === long ? early : each))],
    },
    { variable: long, value: long, premise: isLate, rest: [first, ...others.filter((each) => each !== long)] },
  ];
}
