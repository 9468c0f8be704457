import type { Work } from '../base/work.js';
import type { Goal, Outcome, Statistics, Task } from '../engines/engine.js';
import { coneOfInfluence } from '../ir/cone.js';
import type { Proof } from '../ir/proof.js';
import { allVariables, type TransitionSystem } from '../ir/transition-system.js';
import type { Reduction } from '../transform/merge.js';
import type { Term } from '../ir/terms/term.js';
import { conjunctsOf, variablesOf } from '../ir/terms/traverse.js';
import type { FactBase } from './fact-base.js';
import type { Problem } from './messages.js';
import type { Assignment } from './plan.js';

/** What a task needs from the lane that runs it. `factCount` is how many of the lane's facts a proof may rest on. */
export interface TaskHost {
  readonly problem: Problem;
  readonly factBase: FactBase;
  isOpen(goal: number): boolean;
  isReached(goal: number): boolean;
  cleanDepth(goal: number, confirmedOnly: boolean): number;
  receive(assignment: Assignment, goal: number, outcome: Outcome, factCount: number, statistics?: Statistics): void;
  passes(proof: Proof): Work<boolean>;
  receiveLemmas(assignment: Assignment, proof: Proof, factCount: number): void;
}

/** A simple path is checked against the unreduced state, and so is a table of cases, so their engines must see that too. */
export const seesUnreduced = ({ engine, confirms }: Assignment): boolean =>
  engine === 'induction' || engine === 'transactions' || confirms === true;

/** An engine's view of some goals: the reduced system, and the way back to the lane. */
export function createTask(host: TaskHost, assignment: Assignment, goalNumbers: readonly number[]): Task {
  const { problem, factBase } = host;
  const { terms } = problem.system;
  const targets = goalNumbers.map((goal) => problem.targets[goal]);
  const { system, forward } = seesUnreduced(assignment)
    ? unreduced(problem.system, targets)
    : factBase.reduce(targets, assignment.keepsStructure);
  const numbers = new Map(
    targets.map((target, index): [Goal, number] => [{ target: forward(target) }, goalNumbers[index]]),
  );
  const variables = new Set(allVariables(system));
  const carried = (conditions: readonly Term[]): Term[] =>
    conditions
      .flatMap((each) => conjunctsOf(terms, forward(each)))
      .filter((each) => variablesOf([each]).every((variable) => variables.has(variable)));
  const reported = new Set<Goal>();
  const facts: Term[] = [];
  let factsRead = 0;
  const factsMerged = seesUnreduced(assignment) ? 0 : factBase.facts.length;
  return {
    system,
    goals: [...numbers.keys()],
    settings: { ...problem.settings, ...assignment.settings },
    bound: problem.bound,
    hints: carried(problem.hints),
    get facts(): readonly Term[] {
      for (; factsRead < factBase.facts.length; factsRead++) {
        for (const condition of carried(factBase.facts[factsRead].conditions)) facts.push(condition);
      }
      return facts;
    },
    isOpen: (goal) => !reported.has(goal) && host.isOpen(numbers.get(goal)!),
    isReached: (goal) => host.isReached(numbers.get(goal)!),
    cleanDepth: (goal) => host.cleanDepth(numbers.get(goal)!, assignment.confirms === true),
    report(goal, outcome, statistics): void {
      if (outcome.kind !== 'clean') reported.add(goal);
      host.receive(assignment, numbers.get(goal)!, outcome, Math.max(factsRead, factsMerged), statistics);
    },
    passes: (proof) => host.passes(proof),
    share: (proof) => host.receiveLemmas(assignment, proof, Math.max(factsRead, factsMerged)),
  };
}

function unreduced(system: TransitionSystem, targets: readonly Term[]): Reduction {
  return { system: coneOfInfluence(system, targets), forward: (term) => term };
}
