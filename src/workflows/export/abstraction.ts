import { ProofChecker } from '../../certify/proof-checker.js';
import type { Abstraction } from '../../engines/cegar/abstraction.js';
import type { Task } from '../../engines/task/engine.js';
import { abstractAndRefine } from '../../engines/cegar/index.js';
import { writeAbstractSmv } from '../../export/abstract-smv.js';
import { coneOfInfluence } from '../../ir/cone.js';
import { systemOf, type Model } from '../../ir/model.js';
import { spellingOf } from '../../report/names.js';
import { InputError } from '../../source/diagnostics.js';
import { printTerm } from '../../ir/terms/print.js';
import { inBackground } from '../../portfolio/background.js';
import type { Run } from '../check/run.js';

const LONGEST_MEANING = 400;

/** Refines one abstraction for all properties until it decides them or time is up, and writes it as it then stands. */
export async function abstractSmv(model: Model, isHybrid: boolean, run: Run): Promise<string> {
  const { terms, properties } = model;
  const live = properties.find(({ justice }) => justice);
  if (live) throw new InputError(`${live.name} is a liveness property, which has no predicate abstraction`);
  const goal = { target: terms.orAll(properties.map(({ target }) => target)) };
  let isDecided = false;
  const task: Task = {
    system: coneOfInfluence(systemOf(model), [goal.target]),
    goals: [goal],
    settings: run.options.settings ?? {},
    bound: Infinity,
    hints: [],
    facts: [],
    isOpen: () => !isDecided,
    isReached: () => false,
    cleanDepth: () => -1,
    report: (_, { kind }) => void (isDecided ||= kind !== 'clean'),
    passes: (proof) => new ProofChecker(task.system).passes(proof),
    share: () => undefined,
  };
  let abstraction: Abstraction | undefined;
  const refinement = abstractAndRefine(task, goal, isHybrid, { onStart: (started) => (abstraction = started) });
  await inBackground(refinement, () => abstraction !== undefined && run.isOver());
  if (!isDecided) run.warn('refinement was cut short: the abstraction is sound, but may have spurious failures');
  const spelling = spellingOf(model);
  const bits = [...abstraction!.model.bits].map(([predicate, bit]) => ({
    ...bit,
    meaning: printTerm(predicate, spelling, LONGEST_MEANING),
  }));
  return writeAbstractSmv(abstraction!.relation(), bits, properties.length === 1 ? properties[0].name : model.top);
}
