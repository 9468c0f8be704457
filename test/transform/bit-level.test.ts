import { expect } from 'chai';
import { reachByBdds } from '../../src/engines/bdd/index.js';
import type { Verdict } from '../../src/engines/bit-level.js';
import { reachBySat } from '../../src/engines/sat-reach/index.js';
import { ReducedCircuit } from '../../src/transform/bits/reduced-circuit.js';
import { AigSolver } from '../../src/solvers/cnf/aig-solver.js';
import { Aig, FALSE, negate, TRUE } from '../../src/ir/aig/aig.js';
import { BlastedSystem } from '../../src/ir/blast/blasted-system.js';
import { finish } from '../../src/base/work.js';
import { BoundedSearch } from '../../src/solvers/unroll/frame.js';
import { ProofChecker } from '../../src/certify/proof-checker.js';
import { checkTrace } from '../../src/certify/trace-checker.js';
import { randomSystem } from '../support/designs.js';

function blast(seed: number) {
  const { system, targets } = randomSystem(seed);
  const blasted = new BlastedSystem(system);
  const cone = ReducedCircuit.of(blasted.circuit([finish(blasted.include(targets[0]))]));
  return { system, target: targets[0], blasted, cone };
}

function twins(initial?: boolean) {
  const aig = new Aig();
  const [input, a, b] = [aig.input(), aig.input(), aig.input()];
  const latches = [a, b].map((current) => ({ current, next: aig.xor(current, input), initial }));
  return ReducedCircuit.of({ aig, inputs: [input], latches, constraints: [], targets: [aig.xor(a, b)] });
}

describe('bit-level reductions', () => {
  const reductions = {
    'equal latches': (cone) => cone.withoutEqualLatches(),
    sweeping: (cone) => cone.swept(),
    'equal signals': (cone) => cone.withoutEqualSignals(1),
    'equal signals at depth 3': (cone) => cone.withoutEqualSignals(3),
  };
  for (const [name, reduce] of Object.entries(reductions)) {
    it(`${name}: the lemmas pass the checker, and traces are kept and map back`, () => {
      let shrunk = 0;
      for (let seed = 0; seed < 200; seed++) {
        const { system, target, blasted, cone } = blast(seed);
        const reduced = finish<ReducedCircuit>(reduce(cone));
        finish(new ProofChecker(system).check(finish(blasted.proofOf(reduced.lemmas))));
        const [before, after] = [cone, reduced].map(({ circuit }) => finish(new BoundedSearch(circuit).upTo(6)));
        expect(after?.length, `seed ${seed}`).to.equal(before?.length);
        if (after) finish(checkTrace(system, target, blasted.traceOf(reduced.liftedTrace(after))));
        if (reduced.size < cone.size) shrunk++;
      }
      expect(shrunk).to.be.above(20);
    });
  }

  it('merges latches with equal logic only if they start equal', () => {
    expect(finish(twins(true).withoutEqualLatches()).circuit.targets).to.deep.equal([FALSE]);
    expect(finish(twins().withoutEqualLatches()).circuit.latches).to.have.length(2);
    expect(finish(twins().withoutEqualSignals(2)).circuit.latches).to.have.length(2);
  });

  it('uses a constraint, and keeps it', () => {
    const aig = new Aig();
    const [input, latch] = [aig.input(), aig.input()];
    const latches = [{ current: latch, next: aig.or(latch, input), initial: false }];
    const cone = ReducedCircuit.of({ aig, inputs: [input], latches, constraints: [negate(input)], targets: [latch] });
    const { targets, constraints } = finish(cone.withoutEqualSignals(1)).circuit;
    expect(targets).to.deep.equal([FALSE]);
    expect(constraints).to.have.length(1).and.not.include(TRUE);
  });
});

describe('reachable states', () => {
  it('are the same by BDDs and by all-SAT', () => {
    for (let seed = 0; seed < 200; seed++) {
      const circuit = { ...blast(seed).cone.circuit, targets: [FALSE] };
      const context = { settings: {}, bound: Infinity, statistics: {}, facts: () => [], onClean: () => undefined };
      const [a, b] = [reachByBdds, reachBySat].map(
        (method) => (finish(method(circuit, context)) as Extract<Verdict, { kind: 'proof' }>).conjuncts[0],
      );
      expect(finish(new AigSolver(circuit.aig).decide([circuit.aig.xor(a, b)])), `seed ${seed}`).to.equal(false);
    }
  });
});
