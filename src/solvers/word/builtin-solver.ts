import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { within, type Work } from '../../base/work.js';
import type { Aig } from '../../ir/aig/aig.js';
import type { Value } from '../../ir/terms/evaluate.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { AigSolver } from '../cnf/aig-solver.js';
import type { EdgeSolver } from '../cnf/edge-solver.js';
import { ConeSolver } from '../cone/cone-solver.js';
import { EqualitySolver } from '../equality/equality-solver.js';
import { isWide } from '../equality/skeleton.js';
import { EquivalenceSolver } from '../equivalence/equivalence-solver.js';
import type { Answer, WordSolver } from '../query/word-solver.js';
import { decideByFlagCases, suitsFlagCases } from './flag-cases.js';
import { IntegerSolver } from './integer-solver.js';
import { Linearity } from './linearity.js';
import type { Precision } from './precision.js';
import { RefiningSolver } from './refining-solver.js';
import { Rival } from './rival.js';

type Member = RefiningSolver | EqualitySolver | EquivalenceSolver | IntegerSolver;

export interface BuiltinOptions {
  readonly createGates?: (aig: Aig) => EdgeSolver;
  /** Pays where queries are many, and each touches a small part of what the solver has seen. */
  readonly limitToCone?: boolean;
  /** Pays where merely building the gates takes long. */
  readonly congruenceFirst?: boolean;
  /** Pays where each query compares two circuits that are much alike. */
  readonly sweepsFirst?: boolean;
  /** A yes may rest on a wrong product, and its values then fail the query. It suits a caller that only drops guesses. */
  readonly approximate?: boolean;
}

/**
 * Keeps one solver for each precision, because circuits built for one query would bury the lemmas that answer the
 * next. Most queries end on gates with uninterpreted products; a spurious one goes on to exact gates, and a slow one is
 * raced by congruence closure, by algebra on uninterpreted adders, by sweeping under values of its flags, and by
 * algebra on its gates. Linear integer arithmetic races too, and goes first where the words are wide and all is linear.
 */
export class BuiltinSolver implements WordSolver {
  private readonly assertions: Term[] = [];
  private readonly levels = new Map<Precision, RefiningSolver>();
  private equalities?: EqualitySolver;
  private equivalences?: EquivalenceSolver;
  private flagCases?: RefiningSolver;
  private integers?: IntegerSolver;
  private readonly linearity = new Linearity();
  private readonly assertedIn = new Map<Member, number>();
  private answering?: Member;
  private readonly algebra = new Rival(
    parameters.word.firstRace,
    (assumptions) => this.decideByMerging(assumptions),
    undefined,
    () => this.equivalences?.isPromising ?? false,
  );
  /** The present query depends on what its products really are. */
  private needsProducts = false;
  private readonly rivals: readonly Rival[];

  constructor(
    private readonly terms: Terms,
    private readonly options: BuiltinOptions = {},
  ) {
    this.rivals = [
      new Rival(
        0,
        (assumptions) => this.decideByCongruence(assumptions),
        () => options.congruenceFirst ?? false,
      ),
      new Rival(
        parameters.word.firstRace,
        (assumptions) => this.decideOnIntegers(assumptions),
        () => this.linearity.isPromising,
      ),
      new Rival(parameters.word.firstTurn, (assumptions) => this.decideAt('opaque-arithmetic', assumptions)),
      new Rival(parameters.word.firstTurn, (assumptions) => this.decideByFlags(assumptions)),
      this.algebra,
    ];
  }

  assert(condition: Term): void {
    this.assertions.push(condition);
    this.linearity.note([condition]);
  }

  *decide(assumptions: readonly Term[]): Work<boolean> {
    const swept = this.options.sweepsFirst ? yield* this.decideByMerging(assumptions) : 'spurious';
    if (swept !== 'spurious') return swept === 'satisfiable';
    this.linearity.note(assumptions);
    this.needsProducts = false;
    const main = this.decideOnGates(assumptions);
    const conflicts = this.conflicts;
    const racing = new Map(this.rivals.map((rival) => [rival, rival.decide(assumptions)]));
    for (let turn = parameters.word.firstRace; ; turn *= 1.5) {
      for (const [rival, work] of racing) {
        // Time that went into building gates says nothing of how hard the query is.
        const isHard =
          this.conflicts > conflicts + parameters.word.hardConflicts || (rival === this.algebra && this.needsProducts);
        if (!rival.leads && (turn < rival.entry || !isHard)) continue;
        const lead = Math.max(
          parameters.word.firstTurn,
          this.linearity.isPromising ? this.linearity.blastingEffort : 0,
        );
        const answer = yield* rival.takeTurn(rival.leads ? Math.max(turn, lead) : turn, work);
        if (answer === 'spurious') racing.delete(rival);
        else if (answer) return answer === 'satisfiable';
      }
      const answer = yield* within(turn, main);
      if (!answer) continue;
      for (const rival of this.rivals) rival.hasWon = false;
      const algebra = answer === 'spurious' && racing.get(this.algebra);
      return (algebra ? yield* this.finishAlgebra(algebra) : answer) !== 'unsatisfiable';
    }
  }

  /** Before a yes that rests on a wrong product, algebra gets a turn, and more while it is promising. */
  private *finishAlgebra(work: Work<Answer>): Work<Answer | undefined> {
    let answer;
    do answer = yield* this.algebra.takeTurn(parameters.word.firstTurn, work);
    while (!answer && this.equivalences?.isPromising);
    return answer;
  }

  value(term: Term): Value {
    return (this.answering as RefiningSolver).value(term);
  }

  core(): Term[] {
    return this.answering!.core();
  }

  private get conflicts(): number {
    let sum = 0;
    for (const solver of this.levels.values()) sum += solver.conflicts;
    return sum;
  }

  private *decideByCongruence(assumptions: readonly Term[]): Work<Answer> {
    const hasWords = this.options.congruenceFirst || this.levels.get('opaque-products')?.variables.some(isWide);
    if (!hasWords) return 'spurious';
    const solver = this.updated((this.equalities ??= new EqualitySolver(this.terms)));
    if (yield* solver.decideAbstractly(assumptions)) return 'spurious';
    this.answering = solver;
    return 'unsatisfiable';
  }

  private *decideByMerging(assumptions: readonly Term[]): Work<Answer> {
    const solver = this.updated((this.equivalences ??= new EquivalenceSolver(this.terms, this.options.sweepsFirst)));
    const answer = yield* solver.decide(assumptions);
    if (answer !== 'spurious') this.answering = solver;
    return answer;
  }

  private *decideOnIntegers(assumptions: readonly Term[]): Work<Answer> {
    if (!this.linearity.isWorthTrying) return 'spurious';
    const solver = this.updated((this.integers ??= new IntegerSolver(this.terms)));
    let answer = yield* solver.decide(assumptions);
    const isTooWide = this.linearity.isPromising && this.linearity.blastingEffort > parameters.word.firstTurn;
    if (answer === 'spurious' && this.options.approximate && isTooWide) answer = 'satisfiable';
    if (answer !== 'spurious') this.answering = solver;
    return answer;
  }

  private *decideByFlags(assumptions: readonly Term[]): Work<Answer> {
    const { terms } = this;
    if (!suitsFlagCases(terms, assumptions)) return 'spurious';
    const solver = this.updated((this.flagCases ??= new RefiningSolver(terms, 'opaque-products')));
    const answer = yield* decideByFlagCases(terms, solver, assumptions);
    if (answer !== 'spurious') this.answering = solver;
    return answer;
  }

  private *decideOnGates(assumptions: readonly Term[]): Work<Answer> {
    const answer = yield* this.decideBothWays('opaque-products', assumptions);
    this.needsProducts = answer === 'spurious';
    return answer !== 'spurious' || this.options.approximate
      ? answer
      : yield* this.decideBothWays('exact', assumptions);
  }

  /** Alternates with an under-approximation, in which wide variables are small numbers until a core blames that. */
  private *decideBothWays(precision: Precision, assumptions: readonly Term[]): Work<Answer> {
    const { terms } = this;
    const solver = this.solverAt(precision);
    const widths = new Map<Term, number>();
    const widthOf = (variable: Term): number =>
      widths.get(variable) ?? (precision === 'exact' ? parameters.word.firstFactorWidth : parameters.word.firstWidth);
    const restrictions = (): Map<Term, Term> =>
      new Map(
        solver.variables.flatMap((variable) => {
          const width = widthOf(variable);
          if (isArray(variable) || variable.width < 4 * width) return [];
          return [[terms.eq(variable, terms.resize(terms.resize(variable, width), variable.width, true)), variable]];
        }),
      );
    for (let turn = parameters.word.firstTurn; ; turn *= 2) {
      const [full, conflicts] = [this.decideAt(precision, assumptions), solver.conflicts];
      let small = new Map<Term, Term>();
      while (small.size === 0) {
        const answer = yield* within(turn, full);
        if (answer) return answer;
        if (solver.conflicts > conflicts) small = restrictions();
      }
      for (
        let answer;
        (answer = yield* within(turn / 2, this.decideAt(precision, [...small.keys(), ...assumptions])));
        small = restrictions()
      ) {
        const blamed = answer === 'unsatisfiable' ? solver.core().flatMap((each) => small.get(each) ?? []) : [];
        if (blamed.length === 0) return answer;
        for (const variable of blamed) widths.set(variable, 2 * widthOf(variable));
      }
    }
  }

  private *decideAt(precision: Precision, assumptions: readonly Term[]): Work<Answer> {
    const solver = this.solverAt(precision);
    const answer = yield* solver.decide(assumptions);
    this.answering = solver;
    return answer;
  }

  private solverAt(precision: Precision): RefiningSolver {
    const {
      limitToCone,
      createGates = (aig): EdgeSolver => (limitToCone ? new ConeSolver(aig) : new AigSolver(aig, { focuses: true })),
    } = this.options;
    return this.updated(
      getOrMake(this.levels, precision, () => new RefiningSolver(this.terms, precision, createGates)),
    );
  }

  private updated<Solver extends Member>(solver: Solver): Solver {
    for (const assertion of this.assertions.slice(this.assertedIn.get(solver) ?? 0)) solver.assert(assertion);
    this.assertedIn.set(solver, this.assertions.length);
    return solver;
  }
}
