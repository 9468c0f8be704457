import { expect } from 'chai';
import { Aig, FALSE, negate } from '../../src/ir/aig/aig.js';
import { AigSolver } from '../../src/solvers/cnf/aig-solver.js';
import { type Answer } from '../../src/engines/task/method.js';
import { BlastedSystem } from '../../src/ir/blast/blasted-system.js';
import { BoundedSearch } from '../../src/solvers/unroll/unrolled-step.js';
import { Reduced, hardnessOf, substitutionFor } from '../../src/transform/bits/reduction.js';
import { checkEqualities } from '../../src/certify/gate-checker.js';
import { correspondence } from '../../src/transform/bits/correspondence.js';
import { equalLatches } from '../../src/transform/bits/equal-latches.js';
import { finish } from '../../src/base/work.js';
import { randomSystem } from '../support/random-systems.js';
import { randomSystemWithReset } from '../support/random-systems.js';
import { reachByBdds } from '../../src/engines/bdd/index.js';
import { reachBySat } from '../../src/engines/sat-reach/index.js';
import { simplify } from '../../src/transform/bits/simplify.js';

function prepared(seed: number) {
  const { system, targets } = seed % 2 ? randomSystemWithReset(seed) : randomSystem(seed);
  const whole = finish(new BlastedSystem(system, false).blast([targets[0]]));
  const { basis, pairs } = finish(simplify(whole));
  const constraints = [...whole.constraints.keys()];
  const derive = (...merges) => finish(Reduced.of(basis, substitutionFor(basis, [pairs, ...merges]), [0], constraints));
  const premises = {
    substitution: substitutionFor(basis, [pairs]),
    definitions: substitutionFor(basis, []),
    clauses: [],
    constraints,
  };
  return { whole, basis, derive, premises };
}

const shortest = (circuit) => finish(new BoundedSearch(circuit).upTo(6))?.length;

function twins(initial?: boolean) {
  const aig = new Aig();
  const [input, a, b] = [aig.input(), aig.input(), aig.input()];
  const latches = [a, b].map((current) => ({ current, next: aig.xor(current, input), initial }));
  return { aig, inputs: [input], latches, constraints: [], targets: [aig.xor(a, b)] };
}

describe('bit-level reductions', () => {
  it('take the state after a reset as the initial one, and keep the shortest trace', () => {
    let afterReset = 0;
    for (let seed = 0; seed < 400; seed++) {
      const { whole, basis, derive } = prepared(seed);
      expect(shortest(derive().circuit), `seed ${seed}`).to.equal(shortest(whole));
      afterReset += basis.start;
    }
    expect(afterReset).to.be.above(60);
  });

  for (const [among, depth] of [
    ['latches', 1],
    ['signals', 1],
    ['signals', 3],
  ] as const) {
    it(`equal ${among} at depth ${depth} pass the checker, and keep the shortest trace`, () => {
      let shrunk = 0;
      for (let seed = 0; seed < 300; seed++) {
        const { whole, basis, derive, premises } = prepared(seed);
        const before = derive();
        const classes = finish(correspondence(before.circuit, among, depth));
        const pairs = before.pairsOf((node) => classes.matchOf(node));
        finish(checkEqualities(basis, { pairs, depth }, premises));
        const { circuit } = derive(pairs);
        expect(shortest(circuit), `seed ${seed}`).to.equal(shortest(whole));
        if (hardnessOf(circuit) < hardnessOf(before.circuit)) shrunk++;
      }
      expect(shrunk).to.be.above(5);
    });
  }

  it('merge latches with equal logic only if they start equal', () => {
    expect(finish(equalLatches(twins(true)))).to.deep.equal(new Map([[3, 4]]));
    expect(finish(equalLatches(twins())).size).to.equal(0);
    expect(finish(correspondence(twins(), 'signals', 2)).matchOf(3)).to.equal(6);
  });

  it('use a constraint of an earlier step, and not one of the same step', () => {
    const aig = new Aig();
    const [input, latch] = [aig.input(), aig.input()];
    const latches = [{ current: latch, next: aig.or(latch, input), initial: false }];
    const classes = finish(
      correspondence({ aig, inputs: [input], latches, constraints: [negate(input)], targets: [latch] }, 'signals'),
    );
    expect([classes.matchOf(latch >> 1), classes.matchOf(input >> 1)]).to.deep.equal([FALSE, input]);
  });
});

describe('reachable states', () => {
  it('are the same by BDDs and by all-SAT', () => {
    for (let seed = 0; seed < 200; seed++) {
      const circuit = { ...prepared(seed).derive().circuit, targets: [FALSE] };
      const context = { settings: {}, bound: Infinity, statistics: {}, facts: () => [], onClean: () => undefined };
      const [a, b] = [reachByBdds, reachBySat].map(
        (method) => (finish(method(circuit, context)) as Extract<Answer, { kind: 'proof' }>).conjuncts[0],
      );
      expect(finish(new AigSolver(circuit.aig).decide([circuit.aig.xor(a, b)])), `seed ${seed}`).to.equal(false);
    }
  });
});
