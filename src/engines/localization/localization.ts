// Abstraction by hiding latches: a hidden latch is an input. The abstract circuit is checked, a trace of it is replayed
// on the real one, and the latches that refute the trace become visible.
import { GaveUp, MemoryExhausted } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { within, type Work } from '../../base/work.js';
import type { Circuit, CircuitTrace } from '../../ir/aig/circuit.js';
import { Evaluator } from '../../ir/aig/evaluator.js';
import { machineOf } from '../../ir/aig/netlist.js';
import { supportOf } from '../../ir/aig/traverse.js';
import { reachByBdds } from '../bdd/index.js';
import { Ic3 } from '../ic3/bits/ic3.js';
import { onOwnCone, type Answer, type Context, type Method } from '../task/method.js';
import { refine, type AbstractTrace, type Strategy } from './refinement.js';

/** `mixed` races the two, and gives BDDs less time while IC3 wins. */
type Checker = 'bdd' | 'ic3' | 'mixed';

interface Defaults {
  readonly checker: Checker;
  readonly strategy: Strategy;
  /** Whether the latches that the property reads are visible from the start. */
  readonly showsProperty: boolean;
}

export const hiding = onOwnCone(byHiding({ checker: 'mixed', strategy: 'conflict', showsProperty: true }));
export const localization = onOwnCone(byHiding({ checker: 'ic3', strategy: 'proof', showsProperty: false }));

function byHiding(defaults: Defaults): Method {
  return function* (circuit, context) {
    const { settings, statistics } = context;
    const strategy = chosen(settings.refinement, defaults.strategy);
    const check = abstractChecker(chosen(settings['abstract-checker'], defaults.checker), circuit, context);
    const read = new Set(defaults.showsProperty ? supportOf(circuit.aig, circuit.targets) : []);
    const visible = new Set([...circuit.latches.keys()].filter((index) => read.has(circuit.latches[index].current)));
    for (statistics.refinements = 0; ; statistics.refinements++) {
      statistics.visible = visible.size;
      const verdict = yield* check(abstraction(circuit, visible));
      if (verdict.kind !== 'trace') return verdict;
      const abstractTrace = simulate(circuit, visible, verdict.trace);
      const refinement = yield* refine(circuit, visible, abstractTrace, strategy);
      if ('trace' in refinement) return { kind: 'trace', trace: refinement.trace };
      if (refinement.latches.length === 0) throw new Error('an abstract trace was refuted by no hidden latch');
      for (const index of refinement.latches) visible.add(index);
    }
  };
}

function chosen<Choice extends string>(setting: string | undefined, fallback: Choice): Choice {
  return setting === undefined || setting === 'auto' ? fallback : (setting as Choice);
}

function abstraction(circuit: Circuit, visible: ReadonlySet<number>): Circuit {
  const { inputs, latches } = circuit;
  const hidden = latches.filter((_, index) => !visible.has(index)).map((latch) => latch.current);
  return { ...circuit, inputs: [...inputs, ...hidden], latches: latches.filter((_, index) => visible.has(index)) };
}

/** Each abstraction must refine the one before, since IC3 keeps its clauses. */
function abstractChecker(checker: Checker, circuit: Circuit, context: Context): (abstract: Circuit) => Work<Answer> {
  const { aig, constraints, targets } = circuit;
  const machine = machineOf(circuit);
  let ic3: Ic3 | undefined;
  let factsTaken = 0;
  function* byIc3On({ latches }: Circuit): Work<Answer> {
    ic3 ??= new Ic3({
      ...context,
      machine,
      constraints,
      target: targets[0],
      abstraction: 'latches',
      givesAbstractTraces: true,
      takeFacts: () =>
        context
          .facts()
          .slice(factsTaken, (factsTaken = context.facts().length))
          .map((fact) => [fact]),
    });
    ic3.localization.show(latches.map(({ current }) => current));
    const answer = yield* ic3.run();
    return answer.kind === 'proof'
      ? { kind: 'proof', conjuncts: answer.proof.clauses.map((clause) => aig.orAll(clause)) }
      : answer;
  }
  let bddTurn = 4 * parameters.localization.turnEffort;
  return function* (abstract) {
    if (checker === 'bdd') return yield* reachByBdds(abstract, context);
    const byIc3 = byIc3On(abstract);
    try {
      for (const byBdds = reachByBdds(abstract, context); checker === 'mixed';) {
        const first = yield* within(bddTurn, byBdds);
        const verdict = first ?? (yield* within(parameters.localization.turnEffort, byIc3));
        if (!verdict) continue;
        bddTurn = first
          ? 4 * parameters.localization.turnEffort
          : Math.max(bddTurn / 4, parameters.localization.turnEffort / 4);
        return verdict;
      }
    } catch (error) {
      if (!(error instanceof GaveUp) || error instanceof MemoryExhausted) throw error;
    }
    return yield* byIc3;
  };
}

function simulate({ aig, latches }: Circuit, visible: ReadonlySet<number>, trace: CircuitTrace): AbstractTrace {
  const indexOf = new Map([...visible].map((index) => [latches[index].current >> 1, index]));
  const states = [
    new Map([...visible].map((index) => [index, latches[index].initial ?? trace[0].has(latches[index].current)])),
  ];
  const evaluator = new Evaluator(aig, (node) => {
    if (!aig.isInput(node)) return undefined;
    return indexOf.has(node) ? states.at(-1)!.get(indexOf.get(node)!) : trace[states.length - 1].has(2 * node);
  });
  while (states.length < trace.length) {
    evaluator.forget();
    states.push(new Map([...visible].map((index) => [index, evaluator.value(latches[index].next)])));
  }
  return { steps: trace.length, guide: (step) => states[step] };
}
