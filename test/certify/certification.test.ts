import { expect } from 'chai';
import { certificateText } from '../../src/certify/certificate.js';
import { finish } from '../../src/base/work.js';
import { loadZ3, Z3Session } from '../../src/solvers/z3/session.js';
import { ProofChecker } from '../../src/certify/proof-checker.js';
import { Rejection } from '../../src/certify/rejection.js';
import { checkTrace } from '../../src/certify/trace-checker.js';
import { randomSystem, randomSystemWithReset } from '../support/random-systems.js';
import { FIBONACCI, systemFrom } from '../support/systems.js';
import { ENGINES } from '../../src/engines/registry.js';
import { campaignOn } from '../support/run-engine.js';

function answersOfZ3(system, proof, target) {
  const session = new Z3Session();
  const answers = session.run(
    certificateText(system, [{ name: 'claim\n(assert false)', target, proof }]).replace('(exit)', ''),
  );
  session.close();
  return new Set(answers.split('\n'));
}

describe('certification', () => {
  before(loadZ3);

  const {
    system,
    terms,
    target,
    signals: { x, y },
  } = systemFrom(FIBONACCI);
  const below = (term, limit) => terms.ult(term, terms.constant(8, limit));
  const invariant = terms.and(below(x, 200), terms.implies(below(x, 100), below(terms.add(x, y), 200)));

  it('accepts a proof, and so does Z3', () => {
    const proof = {
      lemmas: [{ invariant: terms.and(invariant, terms.implies(below(x, 100), below(y, 100))), depth: 1 }],
    };
    finish(new ProofChecker(system).check(proof, target));
    expect(answersOfZ3(system, proof, target)).to.deep.equal(new Set(['unsat']));
  });

  it('catches a corrupted trace', () => {
    const design = systemFrom(
      'module top(input clk, input [3:0] a); reg [3:0] r = 0; always @(posedge clk) r <= a; assume property (a != 7); assert property (r < 5); endmodule',
    );
    const replaying =
      (...values) =>
      () =>
        finish(
          checkTrace(
            design.system,
            design.target,
            values.map((value) => new Map([[design.signals.a, value]])),
          ),
        );
    expect(replaying(6n, 0n, 0n)()).to.have.length(2);
    expect(replaying(4n, 0n)).to.throw(Rejection, 'does not reach');
    expect(replaying(7n, 0n)).to.throw(Rejection, 'breaks an assumption in step 0');
    expect(replaying(6n, 7n)).to.throw(Rejection, 'breaks an assumption in step 1');
  });

  for (const [level, wrong] of Object.entries({
    gates: (task) => task.reportProof(task.goals, { clauses: [[task.goals[0].target ^ 1]], depth: 1 }),
    *words(task) {
      task.report(task.goals[0], {
        kind: 'proof',
        proof: { lemmas: [{ invariant: task.system.terms.not(task.goals[0].target), depth: 1 }] },
      });
      yield;
    },
  })) {
    it(`catches an unsound engine on ${level}, and gives no verdict`, async () => {
      const design = systemFrom(
        'module top(input clk, input [3:0] in); reg [3:0] a = 0, b = 0; always @(posedge clk) {a, b} <= {in, a}; assert property (a == b); endmodule',
      );
      Object.assign(ENGINES, { unsound: { [level]: wrong, scope: 'apart' } });
      const { results, faults } = await campaignOn('unsound', design.system, [design.target]).finally(() =>
        Reflect.deleteProperty(ENGINES, 'unsound'),
      );
      expect([results[0].status, faults]).to.deep.equal([
        undefined,
        ['a result of unsound was rejected: a lemma is not inductive at depth 1'],
      ]);
    });
  }

  it('writes certificates that Z3 accepts for the proofs of several engines at once', async () => {
    let proofs = 0;
    for (let seed = 0; seed < 60; seed++) {
      const random = seed % 2 ? randomSystemWithReset(seed) : randomSystem(seed);
      const engine = ['auto', 'induction', 'invariants', 'ic3', 'predicate', 'transactions'][(seed >> 1) % 6];
      for (const { verdict } of (await campaignOn(engine, random.system, random.targets)).results) {
        if (verdict?.kind !== 'unreachable') continue;
        expect(answersOfZ3(random.system, verdict.proof(), random.targets[verdict.goal]), `seed ${seed}`).to.deep.equal(
          new Set(['unsat']),
        );
        proofs++;
      }
    }
    expect(proofs).to.be.above(40);
  });
});
