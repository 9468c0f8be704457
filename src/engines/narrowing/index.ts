// IC3 on gates, for a design in which each word of mere data is one bit wide (see transform/narrowing.ts). Its clauses
// are widened to whole words, so the checker sees a proof of the design as it is.
import { parameters } from '../../base/parameters.js';
import type { Work } from '../../base/work.js';
import { follow } from '../../certify/trace-checker.js';
import { machineOf } from '../../ir/aig/netlist.js';
import { BlastedSystem } from '../../ir/blast/blasted-system.js';
import { totalBits } from '../../ir/blast/blaster.js';
import { coneOfInfluence } from '../../ir/cone.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import { variablesOf } from '../../ir/terms/traverse.js';
import { initialConditions, type TransitionSystem } from '../../ir/transition-system.js';
import { dataWords, Narrowing } from '../../transform/narrowing.js';
import { Slicing } from '../../transform/slicing.js';
import { Ic3 } from '../ic3/bits/ic3.js';
import type { Task } from '../task/engine.js';

export function* narrowing(task: Task): Work<void> {
  const [goal] = task.goals;
  const whole = coneOfInfluence(task.system, [goal.target]);
  const { terms } = whole;
  const slicing = new Slicing(whole, goal.target, () => true);
  let tried = 0;
  // Free equations may let a trace go astray. Then the words whose comparisons steer the design keep their width.
  for (const maySteer of [true, false]) {
    const data = dataWords(slicing.system, slicing.target, maySteer);
    if (data.size === 0 || data.size === tried) return;
    tried = data.size;
    const narrow = new Narrowing(slicing.system, slicing.target, data);
    const { maxBits, minGain } = parameters.narrowing;
    if (stateBits(narrow.system) > Math.min(maxBits, (1 - minGain) * stateBits(whole))) return;

    const blasted = new BlastedSystem(narrow.system, true);
    const circuit = yield* blasted.blast([narrow.target]);
    const statistics = { latches: circuit.latches.length };
    const answer = yield* new Ic3({
      machine: machineOf(circuit),
      constraints: circuit.constraints,
      target: circuit.targets[0],
      abstraction: 'constraints',
      bound: task.bound,
      statistics,
      takeFacts: () => [],
      onClean: (depth) => task.report(goal, { kind: 'clean', depth }),
    }).run();
    if (answer.kind === 'bounded') return;
    if (answer.kind === 'proof') {
      const clauses = [
        ...tableEntries(narrow.system).map((entry) => [entry]),
        ...answer.proof.clauses.map((clause) => clause.map((edge) => blasted.termOf(edge))),
      ];
      const invariant = slicing.backward(terms.andAll(clauses.map((clause) => narrow.widen(clause))));
      const atStart = terms.implies(blasted.first.variable, terms.andAll(initialConditions(whole)));
      const lemmas = [
        ...(blasted.groundwork().length > 0 ? [{ invariant: atStart, depth: 1 }] : []),
        { invariant, depth: 1 },
      ];
      return task.report(goal, { kind: 'proof', proof: { lemmas, auxiliary: [blasted.first] } }, statistics);
    }
    const trace = slicing.traceOf(narrow.traceOf(blasted.traceOf(answer.trace)));
    const { flaw } = yield* follow(whole, [goal.target], trace);
    if (!flaw) return task.report(goal, { kind: 'trace', trace }, statistics);
  }
}

const stateBits = ({ states }: TransitionSystem): number => totalBits(states.map(({ variable }) => variable));

/** The words of the memories that never change, which a circuit has as constants. */
function tableEntries({ terms, states }: TransitionSystem): Term[] {
  return states.flatMap(({ variable, initial, next }) => {
    if (!isArray(variable) || next !== variable || !initial || variablesOf([initial]).length > 0) return [];
    const addresses = Array.from({ length: 2 ** variable.indexWidth }, (_, at) =>
      terms.constant(variable.indexWidth, at),
    );
    return addresses.map((address) => terms.eq(terms.read(variable, address), terms.read(initial, address)));
  });
}
