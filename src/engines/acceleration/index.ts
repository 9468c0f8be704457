// Finds failures behind long counts. In an idle step nothing changes but some counters, each by one. Under the same
// inputs the next step is idle too, until a comparison of a counter comes out otherwise. So BMC runs on a system in which
// an idle step may stand for many (loop acceleration, after Kroening, Lewis and Weissenbacher). Comparisons are looked
// at only at both ends of a jump, which may miss a change between them: a trace counts once it has been replayed in full.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, urgently, type Work } from '../../base/work.js';
import { follow } from '../../certify/trace-checker.js';
import { Cdfg } from '../../ir/cdfg.js';
import { bitLength, isArray, isBit, type Term } from '../../ir/terms/term.js';
import { substitution } from '../../ir/terms/traverse.js';
import type { Valuation } from '../../ir/trace.js';
import type { State, TransitionSystem } from '../../ir/transition-system.js';
import { Path } from '../../solvers/unroll/path.js';
import { createSolver } from '../../solvers/create-solver.js';
import type { Task } from '../task/engine.js';

export function* acceleration(task: Task): Work<void> {
  const { system, goals, bound } = task;
  const { terms } = system;
  const cdfg = new Cdfg(
    system,
    goals.map(({ target }) => target),
  );
  const counters = system.states.filter(
    ({ variable, next }) =>
      next && !isArray(variable) && variable.width > parameters.widths.control && cdfg.isCounter(variable),
  );
  if (counters.length === 0) return;
  const { maxDepth, maxSteps, maxMisses } = parameters.acceleration;
  const room = Math.min(maxSteps, bound);
  const skipped = terms.variable('$skipped', bitLength(BigInt(maxSteps)));
  const path = new Path(accelerated(system, counters, cdfg.nodes, skipped), 'initial', createSolver(terms));
  let length = terms.zero(32);
  for (let misses = 0; path.lastStep < Math.min(maxDepth, bound) && misses <= maxMisses;) {
    path.extend();
    path.solver.assert(terms.ule(length, terms.constant(32, room)));
    for (let open; (open = goals.filter((goal) => task.isOpen(goal))).length > 0;) {
      if (!(yield* path.allows(terms.orAll(open.map(({ target }) => target))))) break;
      const goal = open.find(({ target }) => path.holds(target))!;
      const trace = path.trace().flatMap((choices, step) => {
        const repeats = step < path.lastStep ? Number(choices.get(skipped) ?? 0n) : 0;
        return new Array<Valuation>(repeats + 1).fill(new Map([...choices].filter(([each]) => each !== skipped)));
      });
      const { flaw } = yield* urgently(follow(system, [goal.target], trace));
      if (flaw) {
        misses++;
        break;
      }
      task.report(goal, { kind: 'trace', trace }, { jumps: path.lastStep });
    }
    length = terms.add(length, terms.add(terms.resize(path.at(skipped), 32), terms.constant(32, 1)));
    if (sliceIsOver()) yield;
  }
}

/** The system with one more input, the number of further idle steps that a step stands for. */
function accelerated(
  system: TransitionSystem,
  counters: readonly State[],
  nodes: readonly Term[],
  skipped: Term,
): TransitionSystem {
  const { terms } = system;
  const conditions: Term[] = [];
  /** Each counter's value in the last of those steps. */
  const last = new Map<Term, Term>();
  for (const { variable, next } of counters) {
    const one = terms.constant(variable.width, 1);
    const distance = terms.resize(skipped, variable.width);
    const [rises, falls] = [terms.eq(next!, terms.add(variable, one)), terms.eq(next!, terms.sub(variable, one))];
    const [above, below] = [terms.add(variable, distance), terms.sub(variable, distance)];
    last.set(variable, terms.ite(rises, above, terms.ite(falls, below, variable)));
    const fits = terms.eq(terms.resize(distance, skipped.width), skipped);
    const keepsOrder = terms.or(
      terms.and(rises, terms.ule(variable, above)),
      terms.and(falls, terms.ule(below, variable)),
    );
    conditions.push(terms.or(terms.eq(next!, variable), terms.and(fits, keepsOrder)));
  }
  const atLast = substitution(terms, last);
  const others = system.states.filter(({ variable, next }) => next && !last.has(variable));
  for (const { variable, next } of others)
    conditions.push(terms.eq(next!, variable), terms.eq(atLast(next!), variable));
  for (const node of nodes) {
    const [left, right] = node.operands;
    const isTest = isBit(node) && node.operands.some((operand) => !isBit(operand) && !isArray(operand));
    if (!isTest || atLast(node) === node) continue;
    conditions.push(terms.eq(node, atLast(node)));
    // An equation that is false at both ends must not be passed on the way.
    if (node.operator === 'eq') conditions.push(terms.eq(terms.ult(left, right), atLast(terms.ult(left, right))));
  }
  const rests = terms.eq(skipped, terms.zero(skipped.width));
  return {
    ...system,
    inputs: [...system.inputs, skipped],
    states: system.states.map((state) => (last.has(state.variable) ? { ...state, next: atLast(state.next!) } : state)),
    constraints: [...system.constraints, terms.or(rests, terms.andAll(conditions))],
  };
}
