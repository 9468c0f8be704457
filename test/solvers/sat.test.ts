import { expect } from 'chai';
import { ResolutionProof } from '../../src/solvers/sat/proof.js';
import { SatSolver } from '../../src/solvers/sat/solver.js';
import { finish } from '../../src/base/work.js';
import { randomIntegers } from '../support/random-aig.js';

function solverFor(variables: number, clauses: number[][], proof?: ResolutionProof) {
  const solver = new SatSolver(proof);
  for (let count = 0; count < variables; count++) solver.newVariable();
  for (const clause of clauses) solver.addClause(clause);
  return solver;
}

/** Replays a proof by plain resolution, and returns the clause that it derives. */
function replay(proof: ResolutionProof) {
  const clauses = new Map<number, Set<number>>();
  for (const step of proof.neededSteps()) {
    const body = proof.body(step);
    const clause = new Set(proof.partitionOf(step) >= 0 ? body : clauses.get(body[0]));
    for (let at = 1; proof.partitionOf(step) < 0 && at < body.length; at += 2) {
      const other = clauses.get(body[at + 1])!;
      if (!other.has(body[at]) || !clause.delete(body[at] ^ 1)) throw new Error(`step ${step} lacks a pivot`);
      for (const lit of other) if (lit !== body[at]) clause.add(lit);
    }
    clauses.set(step, clause);
  }
  return [...clauses.get(proof.conclusion)!];
}

describe('SatSolver', () => {
  it('agrees with brute force, and proves its cores', () => {
    for (let seed = 0; seed < 1500; seed++) {
      const random = randomIntegers(seed);
      const variables = 2 + random(8);
      const lits = (count: number) => Array.from({ length: count }, () => random(2 * variables));
      const holds = (row: number) => (lit: number) => ((row >> (lit >> 1)) & 1) !== (lit & 1);
      const proof = seed % 2 ? new ResolutionProof() : undefined;
      const solver = solverFor(variables, [], proof);
      let rows = Array.from({ length: 1 << variables }, (_, row) => row);
      for (let round = 0; round < 12; round++) {
        for (const clause of [lits(1 + random(5)), lits(3), lits(3)]) {
          solver.addClause(clause);
          rows = rows.filter((row) => clause.some(holds(row)));
        }
        const allows = (cube: number[]) => rows.some((row) => cube.every(holds(row)));
        const assumptions = lits(random(4));
        const result = solver.solve(assumptions);
        expect(result).to.equal(allows(assumptions));
        if (result) {
          const model = Array.from({ length: variables }, (_, each) => 2 * each + +!solver.modelValue(2 * each));
          expect(allows([...model, ...assumptions])).to.equal(true);
        } else {
          expect(assumptions).to.include.members(solver.core());
          expect(allows(solver.core())).to.equal(false);
          if (proof && proof.conclusion >= 0) {
            expect(solver.core()).to.include.members(replay(proof).map((lit) => lit ^ 1));
          }
        }
      }
    }
  });

  it('stays right when variables that it has eliminated are used again', () => {
    const answers = [0, 0];
    for (let seed = 0; seed < 12; seed++) {
      const random = randomIntegers(seed);
      // Each clause goes through a chain of definitions, which elimination removes.
      const clauses: number[][] = [];
      let variables = 120;
      for (let count = 0; count < 470; count++) {
        const [a, b, gate] = [random(240), random(240), 2 * variables++];
        clauses.push([gate ^ 1, a, b], [gate, a ^ 1], [gate, b ^ 1], [gate, random(240)]);
      }
      const [plain, proving] = [solverFor(variables, clauses), solverFor(variables, clauses, new ResolutionProof())];
      for (let round = 0; round < 40; round++) {
        const lits = (count: number) => Array.from({ length: count }, () => random(2 * variables));
        const [assumptions, extra, added] = [lits(random(4)), lits(2), lits(4)];
        const result = finish(plain.decide(assumptions, extra));
        expect(result).to.equal(extra.some((lit) => proving.solve([...assumptions, lit])));
        const required = [...clauses, extra, ...assumptions.map((lit) => [lit])];
        if (result) expect(required.every((clause) => clause.some((lit) => plain.modelValue(lit)))).to.equal(true);
        answers[+result]++;
        clauses.push(added);
        for (const solver of [plain, proving]) solver.addClause(added);
      }
      expect(plain.conflicts).to.be.above(500);
    }
    expect(Math.min(...answers)).to.be.above(50);
  });

  it('gives a model or a checked refutation of formulas that need reductions', () => {
    const answers = new Set();
    for (let seed = 0; seed < 5; seed++) {
      const random = randomIntegers(seed);
      const clauses = Array.from({ length: 765 }, () => [random(360), random(360), random(360)]);
      const proof = new ResolutionProof();
      const [plain, proving] = [solverFor(180, clauses), solverFor(180, clauses, proof)];
      const result = plain.solve();
      expect(proving.solve()).to.equal(result);
      if (result) expect(clauses.every((clause) => clause.some((lit) => plain.modelValue(lit)))).to.equal(true);
      else expect(replay(proof)).to.deep.equal([]);
      answers.add(result);
    }
    expect(answers.size).to.equal(2);
  });
});
