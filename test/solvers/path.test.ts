import { expect } from 'chai';
import { BuiltinSolver } from '../../src/solvers/word/builtin-solver.js';
import { finish, runSlice, type Work } from '../../src/base/work.js';
import { someCase } from '../../src/solvers/unroll/cases.js';
import { Path } from '../../src/solvers/unroll/path.js';
import { Unrolling } from '../../src/solvers/unroll/unrolling.js';
import { postOrder } from '../../src/ir/terms/traverse.js';
import { randomSystem } from '../support/random-systems.js';
import { Random } from '../support/random.js';

describe('a path that merges what it assumes equal', () => {
  it('answers as one that only asserts it', () => {
    const answers = { possible: 0, impossible: 0 };
    for (let seed = 0; seed < 300; seed++) {
      const { system, targets } = randomSystem(seed);
      const { terms, states } = system;
      const random = new Random(seed);
      const parts = postOrder([...targets, ...states.flatMap(({ variable, next }) => [variable, next ?? variable])]);
      const condition = () => {
        const one = random.pick(parts);
        const other = random.pick(
          parts.filter((each) => each.width === one.width && each.indexWidth === one.indexWidth),
        );
        return random.chance(0.8) ? terms.eq(one, other) : terms.ne(one, other);
      };
      const start = random.pick(['initial', 'anywhere'] as const);
      const path = new Path(system, start, new BuiltinSolver(terms));
      const [plain, solver] = [new Unrolling(system, start), new BuiltinSolver(terms)];
      for (let step = 0; step < 4; step++) {
        path.extend();
        for (const constraint of plain.constraintsAt(step)) solver.assert(constraint);
        const [assumed, assumedAt] = [condition(), random.between(0, step)];
        path.assume([assumed], assumedAt);
        solver.assert(plain.at(assumed, assumedAt));
        for (const asked of [...targets, condition(), terms.not(condition())]) {
          const isPossible = finish(solver.decide([plain.at(asked, step)]));
          expect(finish(path.allows(asked)), `seed ${seed}`).to.equal(isPossible);
          answers[isPossible ? 'possible' : 'impossible']++;
        }
      }
    }
    expect(Math.min(answers.possible, answers.impossible)).to.be.above(500);
  });
});

describe('a search through cases', () => {
  it('comes back to a slow case after the others', () => {
    const asked: string[] = [];
    function* isPossible(name: string): Work<boolean> {
      asked.push(name);
      while (asked.length === 1) yield;
      return name === 'slow';
    }
    expect(runSlice(someCase(['slow', 'quick'], isPossible), Infinity).value).to.equal(true);
    expect(asked).to.deep.equal(['slow', 'quick', 'slow']);
  });
});
