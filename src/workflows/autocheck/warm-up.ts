// Most questions only ask whether something ever happens, and one random run answers dozens of them. So
// those runs come first, and each is replayed once on the plain simulator for all that it has shown.

import { appendTo } from '../../base/maps.js';
import { effortSpent, sliceIsOver, type Work } from '../../base/work.js';
import { coneOfInfluence } from '../../ir/cone.js';
import { systemOf, type Model } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import type { Trace, Valuation } from '../../ir/trace.js';
import { RandomRuns } from '../../simulate/random-runs.js';
import { Simulator } from '../../simulate/simulator.js';

const RUN_LENGTHS = [48, 128, 48, 400];
/** So many steps have one choice of biases. */
const LEG = 64;
/** The search ends once this many steps, and as many again as it took to get there, have shown nothing new. */
const FRUITLESS_STEPS = 3000;
const MAX_EFFORT = 4000;
/** A reset that has gone comes again only where an input of so many bits allows it. */
const RARITY_BITS = 5;

/** For each of `targets` that some run reaches, that run. `returns` is true where a reset comes again. */
export function* reachedByChance(
  model: Model,
  targets: readonly Term[],
  returns: Term,
  bound: number,
): Work<Map<Term, Trace>> {
  const { terms } = model;
  const open = new Set(targets.filter((target) => target !== terms.false));
  const system = coneOfInfluence(systemOf(model), [...open, returns]);
  const chance = terms.variable('$chance', RARITY_BITS);
  const isRare = terms.implies(returns, terms.eq(chance, terms.constant(RARITY_BITS, 0b01101)));
  const runs = new RandomRuns(
    { ...system, inputs: [...system.inputs, chance], constraints: [...system.constraints, isRare] },
    [...open],
  );
  const reached = new Map<Term, Trace>();
  const end = effortSpent() + MAX_EFFORT;
  for (
    let seed = 0, steps = 0, lastHit = 0;
    open.size > 0 && steps < 2 * lastHit + FRUITLESS_STEPS && effortSpent() < end;
    seed++
  ) {
    const trace: Valuation[] = [];
    const hits = new Map<number, Term[]>();
    const sought = new Map([...open].map((target) => [target, runs.values.slotOf(target)]));
    runs.start(seed);
    for (
      const last = Math.min(RUN_LENGTHS[(seed >> 2) % RUN_LENGTHS.length], bound);
      runs.step < last && runs.advance();
    ) {
      trace.push(runs.valuation(trace.at(-1)));
      for (const [target, slot] of sought)
        if (runs.values.narrow[slot] === 1 && sought.delete(target)) appendTo(hits, runs.step, target);
      if (runs.step % LEG === LEG - 1) runs.turn(seed * LEG + runs.step, steps + runs.step);
    }
    steps += trace.length + 1;
    if (hits.size > 0) {
      lastHit = steps;
      const cone = coneOfInfluence(system, [...hits.values()].flat());
      const simulator = new Simulator(cone);
      for (const choices of trace.slice(0, Math.max(...hits.keys()) + 1)) {
        simulator.advance(choices);
        if (!simulator.meets(cone.constraints)) break;
        for (const target of hits.get(simulator.step) ?? [])
          if (simulator.holds(target) && open.delete(target)) reached.set(target, trace.slice(0, simulator.step + 1));
      }
    }
    if (sliceIsOver()) yield;
  }
  return reached;
}
