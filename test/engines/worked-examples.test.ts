import { expect } from 'chai';
import { AbstractModel } from '../../src/engines/cegar/abstract-model.js';
import { Abstraction } from '../../src/engines/cegar/abstraction.js';
import { clustersOf } from '../../src/engines/cegar/clusters.js';
import { ConcreteSteps } from '../../src/engines/cegar/refinement/concrete-steps.js';
import { atomsOf } from '../../src/engines/cegar/refinement/predicates.js';
import { RedundancyTest } from '../../src/engines/cegar/redundancy.js';
import { WeakestPreconditions } from '../../src/engines/cegar/refinement/weakest-precondition.js';
import { predicateCosts } from '../../src/engines/cegar/trading.js';
import { Cdfg } from '../../src/ir/cdfg.js';
import { negate } from '../../src/ir/aig/aig.js';
import { integerInterpolant } from '../../src/solvers/integer/diophantine.js';
import { BuiltinSolver } from '../../src/solvers/word/builtin-solver.js';
import { finish } from '../../src/base/work.js';
import { printTerm } from '../../src/ir/terms/print.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { substitution } from '../../src/ir/terms/traverse.js';
import { Random } from '../support/random.js';
import { decide, FIBONACCI, systemFrom } from '../support/systems.js';

const printed = (list) => list.map((term) => printTerm(term).replaceAll('top.', '')).sort();

describe('word-level predicate abstraction (Jain, Kroening, Sharygina and Clarke)', () => {
  const fibonacci = () => {
    const {
      system,
      terms,
      target,
      signals: { x, y },
    } = systemFrom(FIBONACCI);
    const below = (term, limit) => terms.ult(term, terms.constant(8, limit));
    return { system, terms, target, predicates: [below(x, 200), below(x, 100), below(terms.add(x, y), 200)] };
  };

  it('proves Fig. 2 with its three predicates', async () => {
    const { status, stats, invariant } = await decide(FIBONACCI, 'predicate');
    expect([status, stats.predicates]).to.deep.equal(['proved', 3]);
    expect(invariant).to.be.oneOf(['x < 200 && (x >= 100 || x + y < 200)', 'x < 200 && (x + y < 200 || x >= 100)']);
  });

  it('reaches the abstract states 111, 101 and 100 of Fig. 5', () => {
    const { system, terms, target, predicates } = fibonacci();
    const options = {
      clustering: 'eager' as const,
      isHybrid: false,
      facts: [],
      newSolver: () => new BuiltinSolver(terms),
    };
    const abstraction = new Abstraction(system, new Cdfg(system, [target]), target, options);
    abstraction.add(predicates);
    for (let path; (path = finish(abstraction.check(Infinity, () => undefined))) !== 'unreachable';) {
      expect(finish(abstraction.removeSpuriousTransitions(path))).to.equal(true);
    }
    const isReached = (state) =>
      substitution(
        terms,
        predicates.map((each, index) => [each, terms.boolean(state[index] === '1')]),
      )(abstraction.invariant()) === terms.true;
    expect(['111', '110', '101', '100', '011', '010', '001', '000'].filter(isReached)).to.deep.equal([
      '111',
      '101',
      '100',
    ]);
  });

  it('drops the predicates that others decide, and still proves the property', () => {
    const { system, terms, target, predicates } = fibonacci();
    const options = {
      clustering: 'eager' as const,
      isHybrid: false,
      facts: [],
      newSolver: () => new BuiltinSolver(terms),
    };
    const abstraction = new Abstraction(system, new Cdfg(system, [target]), target, options);
    const [x] = predicates[0].operands;
    const around = (value) => [
      terms.ult(x, terms.constant(8, value)),
      terms.ule(x, terms.constant(8, value)),
      terms.eq(x, terms.constant(8, value)),
    ];
    abstraction.add([...predicates, ...atomsOf([...around(13), ...around(55)])]);
    const settle = () => {
      for (let path; (path = finish(abstraction.check(Infinity, () => undefined))) !== 'unreachable';) {
        expect(finish(abstraction.removeSpuriousTransitions(path))).to.equal(true);
      }
    };
    settle();
    finish(abstraction.removeRedundantPredicates(Infinity));
    expect(abstraction.statistics.redundantPredicates).to.be.at.least(2);
    expect(abstraction.statistics.predicates).to.be.at.most(7);
    settle();
  });

  it('simplifies a weakest precondition by the guard that the run takes', () => {
    const { system, predicates } = fibonacci();
    const preconditions = new WeakestPreconditions(system);
    const atoms = preconditions.simplifiedAtoms([preconditions.of(predicates[0])], {
      known: () => undefined,
      takes: () => true,
    });
    expect(printed(atoms)).to.deep.equal(['x + y < 200', 'x < 100']);
  });

  const SWAP = `module top(input clk); reg [3:0] x, y, z;
    always @(posedge clk) begin x <= y; y <= x; z <= x; end
    wire p = x == 2, q = y == 1, r = z < 4, s = x < 2, t = x == 1;
  endmodule`;

  it('clusters by cone', () => {
    const {
      system,
      signals: { p, q, r },
    } = systemFrom(SWAP);
    const clusters = clustersOf('cone', [p, q, r], new Cdfg(system, [p, q, r]));
    expect(clusters.map(({ current, next }) => [printed(current), printed(next)])).to.deep.equal([
      [['y == 1'], ['x == 2']],
      [['x == 2'], ['y == 1', 'z < 4']],
    ]);
  });

  it('clusters lazily by variables', () => {
    const {
      system,
      signals: { q, r, s, t },
    } = systemFrom(SWAP);
    expect(
      clustersOf('lazy', [s, t, q, r], new Cdfg(system, [q, r, s])).map(({ current }) => printed(current)),
    ).to.deep.equal([['x < 2', 'x == 1']]);
  });

  it('blames a spurious transition on two of its eight literals', () => {
    const {
      system,
      terms,
      signals: { q, r, s, t },
    } = systemFrom(SWAP);
    const steps = new ConcreteSteps(system, [], () => new BuiltinSolver(terms));
    const conflicts = finish(steps.transitionConflicts([s, t, q, terms.not(r)], [s, t, terms.not(q), r]));
    expect(conflicts.map(({ current, next }) => [printed(current), printed(next)])).to.deep.equal([
      [['x == 1'], ['y != 1']],
    ]);
  });
});

describe('hybrid abstraction (Wang, Kim and Gupta)', () => {
  it('shares the cost of a predicate among its invisible variables', () => {
    const {
      system,
      signals: { u, v, w, first, second },
    } = systemFrom(`module top(input clk, input [7:0] in); reg [7:0] u, v, w;
      always @(posedge clk) {u, v, w} <= {in, u, v};
      wire first = u + v > 8'd10, second = u - 8'd2 * v <= 8'd3 * w;
    endmodule`);
    const costs = (visible) =>
      [u, v, w].map((each) => predicateCosts([first, second], new Cdfg(system, [second]), new Set(visible)).get(each));
    expect(costs([])).to.deep.equal([1 / 2 + 1 / 3, 1 / 2 + 1 / 3, 1 / 3]);
    expect(costs([u])).to.deep.equal([undefined, 1.5, 0.5]);
  });
});

describe('redundant predicates (Clarke, Grumberg, Talupur and Wang, section 8)', () => {
  const conditionsMet = (transitionOf) => {
    const [terms, model] = [new Terms(), new AbstractModel()];
    const predicates = [0, 1, 2, 3, 4, 5].map((index) => terms.variable(`B${index}`, 1));
    predicates.forEach((predicate) => model.add(predicate));
    const [now, then] = ['current', 'next'].map((step) => predicates.map((predicate) => model.edgeOf(predicate, step)));
    const implies = (premise, ...conclusions) => model.aig.or(negate(premise), model.aig.andAll(conclusions));
    model.consistency.push(implies(negate(now[3]), now[2]), implies(negate(now[4]), negate(now[2])));
    model.transition.push(...transitionOf(now, then, implies));
    return ['equivalence', 'safety', 'bisimulation'].filter((condition) =>
      finish(new RedundancyTest(model).holds(condition, predicates[2])),
    );
  };

  it('tells the bisimulation condition from the safety condition', () => {
    expect(
      conditionsMet((b, n, implies) => [implies(b[2], n[1], n[4]), implies(b[3], n[1], n[2]), implies(b[4], n[4])]),
    ).to.deep.equal(['bisimulation']);
    expect(
      conditionsMet((b, n, implies) => [
        implies(b[3], negate(n[4])),
        implies(b[2], n[1], n[5]),
        implies(b[3], n[1], negate(n[2])),
      ]),
    ).to.deep.equal(['safety']);
  });
});

describe('integer interpolants (Jain)', () => {
  const equation = (coefficients, constant, modulus?) => ({
    coefficients: new Map(Object.entries(coefficients).map(([name, value]) => [name, BigInt(value)])),
    constant: BigInt(constant),
    modulus: modulus && BigInt(modulus),
  });

  it('finds that x is even from x - 2y = 0 against x - 2z = 1', () => {
    expect(integerInterpolant([equation({ x: 1, y: -2 }, 0)], [equation({ x: 1, z: -2 }, 1)])).to.deep.equal(
      equation({ x: 1 }, 0, 2),
    );
  });

  it('separates random systems, modular ones too', () => {
    const random = new Random(3);
    const range = Array.from({ length: 13 }, (_, index) => BigInt(index - 6));
    const holds = ({ coefficients, constant, modulus }, values) => {
      const difference = [...coefficients].reduce((sum, [name, value]) => sum + value * values[name], -constant);
      return (modulus ? difference % modulus : difference) === 0n;
    };
    let found = 0;
    for (let round = 0; round < 300; round++) {
      const side = (own) =>
        Array.from({ length: random.between(1, 2) }, () =>
          equation(
            { x: random.between(-3, 3), y: random.between(-3, 3), [own]: 2 * random.between(-2, 2) },
            random.between(-4, 4),
            random.pick([0, 0, 4, 6]),
          ),
        );
      const [first, second] = [side('a'), side('b')];
      const interpolant = integerInterpolant(first, second);
      if (!interpolant) continue;
      found++;
      expect([...interpolant.coefficients.keys()].filter((name) => !'xy'.includes(name))).to.deep.equal([]);
      for (const [x, y, own] of range.flatMap((x) => range.flatMap((y) => range.map((own) => [x, y, own])))) {
        const values = { x, y, a: own, b: own };
        const wrongSide = holds(interpolant, values) ? second : first;
        if (wrongSide.every((each) => holds(each, values))) expect.fail(`round ${round} at ${x}, ${y}, ${own}`);
      }
    }
    expect(found).to.be.above(100);
  });
});
