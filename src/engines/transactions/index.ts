// Proofs by transaction, for designs that take operands, work on them for many cycles and give a result.
//
// The control is followed explicitly and the data symbolically, so latency is settled apart from data: along the
// control graph, each register is a term over the state and the inputs with which the transaction began. Where a
// transaction starts, the state is summed up by the equalities and constants that all arrivals have shown; one
// transaction from that summary then stands for any number of them. A loop that data ends is unrolled until no path is
// left in it. What remains for the solver is one comparison of two whole computations, split by path if it is hard.
//
// This is symbolic trajectory evaluation (Seger and Bryant), with cut points as in Floyd's method. The cases of the
// simulation are the proof, so nothing here is trusted.
import { groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, urgently, within, type Work } from '../../base/work.js';
import { coneOfInfluence } from '../../ir/cone.js';
import { SymbolicStep } from '../../ir/symbolic-step.js';
import type { Term } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { CaseSplitter } from '../../solvers/sweeping/case-splitter.js';
import type { Goal, Task } from '../task/engine.js';
import type { Node } from './cases.js';
import { controlGraph } from './control-graph.js';
import { traceOf } from './replay.js';
import { scheduleOf } from './schedule.js';
import { Knowledge, Unfolding } from './unfolding.js';

export function* transactions(task: Task): Work<void> {
  const cones = task.goals.map((goal) => ({ goal, states: coneOfInfluence(task.system, [goal.target]).states }));
  const groups = groupBy(cones, ({ states }) => states.map(({ variable }) => variable.id).join());
  for (const group of [...groups.values()].sort(([a], [b]) => a.states.length - b.states.length)) {
    const goals = group.map(({ goal }) => goal).filter((goal) => task.isOpen(goal));
    const work = goals.length > 0 ? new Prover(task, goals).run() : undefined;
    while (work && goals.some((goal) => task.isOpen(goal)) && !work.next().done) yield;
  }
}

/** Gives questions turns until one says yes. Those that answer leave the set. */
function* firstToSayYes(questions: Set<Work<boolean>>): Work<Work<boolean> | undefined> {
  for (const question of questions) {
    const answer = yield* within(parameters.transactions.glanceEffort, question);
    questions.delete(question);
    if (answer) return question;
    if (answer === undefined) questions.add(question);
  }
  return undefined;
}

class Prover {
  private readonly system: TransitionSystem;
  private readonly splitter: CaseSplitter;
  private readonly knowledge = new Knowledge();
  private readonly dropped = new Set<Goal>();

  constructor(
    private readonly task: Task,
    private readonly given: readonly Goal[],
  ) {
    this.system = coneOfInfluence(
      task.system,
      given.map(({ target }) => target),
    );
    this.splitter = new CaseSplitter(task.system.terms);
  }

  private get goals(): Goal[] {
    return this.given.filter((goal) => !this.dropped.has(goal) && this.task.isOpen(goal));
  }

  *run(): Work<void> {
    const { system, knowledge } = this;
    const { terms } = system;
    const places = yield* controlGraph(
      system,
      this.goals.map(({ target }) => target),
    );
    for (let pass = 0; places && pass < parameters.transactions.maxPasses && this.goals.length > 0; pass++) {
      const unfolding = new Unfolding(
        system,
        this.goals.map(({ target }) => terms.not(target)),
        knowledge,
        this.splitter,
      );
      yield* unfolding.run(scheduleOf(places, knowledge.endless));
      if (unfolding.outcome === 'too-large') return;
      if (unfolding.outcome === 'closed') yield* this.settle(unfolding, places.length);
    }
  }

  /**
   * Decides or drops the goals, unless something that was taken to hold at a cut turns out not to. The hard questions
   * are left to the checker. They are only asked here to drop the goals that fail at once, and to learn why it says no.
   */
  private *settle(unfolding: Unfolding, places: number): Work<void> {
    const { task, system, dropped } = this;
    const { terms } = system;
    const cases = unfolding.nodes.map(({ values, condition, names, moves }) => ({ values, condition, names, moves }));
    const assumed = this.goals.filter(({ target }) =>
      [...unfolding.assumed.values()].flat().includes(terms.not(target)),
    );
    const cutsFail = this.cutsFail(unfolding, assumed);
    const suspects = new Set([cutsFail]);
    for (const search of this.goals.map((goal) => this.fails(goal, unfolding)))
      if ((yield* within(parameters.transactions.glanceEffort, search)) === undefined) suspects.add(search);
    while (this.goals.length > 0 && !assumed.some((goal) => dropped.has(goal))) {
      const invariant = terms.andAll(this.goals.map(({ target }) => terms.not(target)));
      const proof = { lemmas: [{ invariant, depth: 0, table: { cases, splits: unfolding.splits } }] };
      const culprit = (yield* urgently(task.passes(proof))) ? undefined : yield* firstToSayYes(suspects);
      if (culprit === cutsFail) return;
      // A no without a cause is reported like a yes, so that it shows as a fault.
      if (!culprit)
        for (const goal of this.goals) task.report(goal, { kind: 'proof', proof }, { places, cases: cases.length });
    }
  }

  private *fails(goal: Goal, unfolding: Unfolding): Work<boolean> {
    const { terms } = this.system;
    for (const node of unfolding.nodes) {
      if (yield* this.seek(goal, unfolding, node, terms.and(node.step.at(goal.target), this.guardOf(node))))
        return true;
      if (sliceIsOver()) yield;
    }
    return false;
  }

  /** Whether an arrival at a cut breaks what was taken to hold there. If so, that is weakened. */
  private *cutsFail(unfolding: Unfolding, goals: readonly Goal[]): Work<boolean> {
    const { terms } = this.system;
    for (const [place, arrivals] of unfolding.cutArrivals) {
      const relation = this.knowledge.relations.get(place)!;
      const assumed = goals.filter(({ target }) => unfolding.assumed.get(place)!.includes(terms.not(target)));
      for (const { from, condition, values } of arrivals) {
        const expected = relation.valuesFrom(terms, (leader) => values.get(leader)!);
        const agrees = terms.andAll([...expected].map(([register, value]) => terms.eq(values.get(register)!, value)));
        const model = yield* this.splitter.solve(terms.and(terms.not(agrees), condition), unfolding.splits);
        if (model) return (relation.weaken((register) => [model(values.get(register)!)]), true);
        const next = SymbolicStep.of(terms, new Map([...place.control, ...expected]), new Map());
        for (const goal of assumed)
          if (yield* this.seek(goal, unfolding, from, terms.and(next.at(goal.target), condition), true)) return true;
      }
    }
    return false;
  }

  /** Drops a goal if `condition` can hold in a case, and reports the run if it is a real one. True if it did. */
  private *seek(goal: Goal, { splits }: Unfolding, node: Node, condition: Term, isInNextStep = false): Work<boolean> {
    const model = yield* this.splitter.solve(condition, splits);
    if (!model) return false;
    const trace = yield* traceOf(this.system, goal.target, node, model, isInNextStep);
    this.dropped.add(goal);
    if (trace && trace.length - 1 <= this.task.bound && this.task.isOpen(goal))
      this.task.report(goal, { kind: 'trace', trace });
    return true;
  }

  private guardOf({ number, step, condition }: Node): Term {
    const { terms, constraints, initialConstraints } = this.system;
    return terms.andAll([
      condition,
      ...[...(number === 0 ? initialConstraints : []), ...constraints].map((each) => step.at(each)),
    ]);
  }
}
