import { expect } from 'chai';
import { Aig, FALSE, negate } from '../../src/ir/aig/aig.js';
import { BlastedSystem } from '../../src/ir/blast/blasted-system.js';
import { NONE, netlistOf } from '../../src/ir/aig/netlist.js';
import { Random } from '../support/random.js';
import { Rejection } from '../../src/certify/rejection.js';
import { checkClauses, checkEqualities, replayOnGates } from '../../src/certify/gate-checker.js';
import { finish } from '../../src/base/work.js';
import { packClauses } from '../../src/ir/aig/gate-lemma.js';
import { randomSystem } from '../support/random-systems.js';

/** The steps of all runs in which the constraints hold, from the circuit's start on: each as the values of its nodes. */
function reachableSteps({ aig, inputs, latches, constraints }, start: number) {
  const valuesOf = (state: number, choice: number) => {
    const values = new Uint8Array(aig.size);
    latches.forEach(({ current }, index) => (values[current >> 1] = (state >> index) & 1));
    inputs.forEach((input, index) => (values[input >> 1] = (choice >> index) & 1));
    const of = (edge: number) => values[edge >> 1] ^ (edge & 1);
    for (let node = 1; node < aig.size; node++)
      if (aig.isAnd(node)) values[node] = of(aig.left(node)) & of(aig.right(node));
    return of;
  };
  const all = (count: number) => Array.from({ length: 2 ** count }, (_, value) => value);
  const initial = all(latches.length).filter((state) =>
    latches.every(({ initial }, index) => initial === undefined || Number(initial) === ((state >> index) & 1)),
  );
  const states = new Set(initial);
  const steps = [];
  for (const state of states) {
    for (const of of all(inputs.length).map((choice) => valuesOf(state, choice))) {
      if (!constraints.every(of)) continue;
      states.add(latches.reduce((next, latch, index) => next | (of(latch.next) << index), 0));
      steps.push(of);
    }
  }
  return { all: steps, judged: steps.filter((of) => start === 0 || !of(latches[0].current)) };
}

const accepts = (check) => {
  try {
    return finish(check) === undefined;
  } catch (error) {
    if (error instanceof Rejection) return false;
    throw error;
  }
};

describe('the checker on gates', () => {
  it('accepts no clause, equality or property that some run breaks', () => {
    const counts = { accepted: 0, rejected: 0 };
    for (let seed = 0; seed < 150; seed++) {
      const random = new Random(seed);
      const { system, targets } = randomSystem(seed);
      const circuit = finish(new BlastedSystem(system, false).blast(targets));
      const netlist = netlistOf(circuit);
      const whole = { netlist, first: circuit.latches[0].current, start: (seed % 2) as 0 | 1 };
      const premises = { clauses: [], constraints: [...circuit.constraints.keys()] };
      const { all, judged } = reachableSteps(circuit, whole.start);
      const edge = () => random.between(2, 2 * netlist.size - 1);
      for (let attempt = 0; attempt < 30; attempt++) {
        const [depth, pair] = [random.below(3), [edge(), edge()]];
        const clauses = [pair, ...(random.chance(0.3) ? [[edge(), edge(), edge()]] : [])];
        const ruledOut = random.chance(0.5) ? [random.pick([...circuit.targets, edge()])] : [];
        const lemma = packClauses(
          netlist,
          (node) => (circuit.aig.isInput(node) || node % 2 ? 2 * node : NONE),
          clauses,
          depth,
        );
        const verdicts = [
          [
            accepts(checkClauses(whole, lemma, ruledOut, premises)),
            judged.every((of) => clauses.every((clause) => clause.some(of))) && !all.some((of) => ruledOut.some(of)),
          ],
          [
            accepts(checkEqualities(whole, { pairs: Int32Array.from(pair), depth }, premises)),
            judged.every((of) => of(pair[0]) === of(pair[1])),
          ],
        ];
        for (const [isAccepted, holds] of verdicts) {
          if (isAccepted) expect(holds, `seed ${seed}, attempt ${attempt}`).to.equal(true);
          counts[isAccepted ? 'accepted' : 'rejected']++;
        }
      }
    }
    expect(Math.min(counts.accepted, counts.rejected)).to.be.above(500);
  });

  it('lets no equality of a depth lean on the constraints of its last step', () => {
    const aig = new Aig();
    const [banned, first] = [aig.input(), aig.input()];
    const latches = [{ current: first, next: FALSE, initial: true }];
    const netlist = netlistOf({ aig, inputs: [banned], latches, constraints: [negate(banned)], targets: [] });
    const isAccepted = (depth: number) =>
      accepts(
        checkEqualities(
          { netlist, first, start: 0 },
          { pairs: Int32Array.of(banned, FALSE), depth },
          { clauses: [], constraints: [0] },
        ),
      );
    expect([0, 1].map(isAccepted)).to.deep.equal([true, false]);
  });

  it('catches a trace that breaks a constraint, or reaches nothing', () => {
    const aig = new Aig();
    const [high, banned, latch] = [aig.input(), aig.input(), aig.input()];
    const latches = [{ current: latch, next: high, initial: false }];
    const netlist = netlistOf({ aig, inputs: [high, banned], latches, constraints: [negate(banned)], targets: [] });
    const replay = (...steps) =>
      finish(
        replayOnGates(
          netlist,
          new Int32Array(),
          steps.map((ones) => new Set(ones)),
          [latch, banned],
        ),
      ).steps;
    expect(replay([high], [high], [])).to.deep.equal([1, -1]);
    expect(() => replay([], [high])).to.throw(Rejection, 'does not reach');
    expect(() => replay([high], [banned])).to.throw(Rejection, 'breaks an assumption in step 1');
  });
});
