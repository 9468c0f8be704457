import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { check } from '../../src/index.js';
import { loadZ3, Z3Session } from '../../src/solvers/z3/session.js';
import { certificateOf, FAMILIES, hasSteps, unfounded } from '../support/algebraic-proofs.js';
import { folderWith } from '../support/command.js';

function isConfirmed(certificate: string) {
  const session = new Z3Session();
  const answers = session.run(certificate.replace('(exit)', '')).split('\n');
  session.close();
  expect(answers).to.have.length(certificate.match(/^\(check-sat/gm)!.length);
  return answers.every((answer) => answer === 'unsat');
}

describe('the algebraic steps of a certificate', () => {
  before(loadZ3);

  for (const family of Object.keys(FAMILIES))
    it(`are confirmed by Z3 for ${family}`, () => {
      const certificate = certificateOf(family, 1, 4);
      expect(hasSteps(certificate)).to.equal(true);
      expect(unfounded(certificate)).to.equal(undefined);
      expect(isConfirmed(certificate)).to.equal(true);
    });

  const multiplier = (flaw?) => certificateOf('a multiplier in gates', 2, 3, flaw);

  it('are not written for a multiplier with a wrong gate, which Z3 refuses', () => {
    expect(hasSteps(multiplier(5))).to.equal(false);
    expect(isConfirmed(multiplier(5))).to.equal(false);
  });

  // Each changes the first formula of a kind, wherever it stands.
  const TAMPERINGS = {
    'another operator in the design': [/^\(= t\S+ \(bvmul t.*/m, 'bvmul', 'bvadd'],
    'another gate in the design': [/^\(= t\S+ \(xor .*/m, 'xor', 'or'],
    'another coefficient in a fact': [/^\(= t\S+ \(bvadd .*\(_ bv2 .*/m, 'bv2 ', 'bv3 '],
    'a fact that says nothing': [/^\(= w\d+ w\d+\)$/m, /.*/, 'true'],
    'another definition of a monomial': [/^\(= m\S+ \(ite \(and .*/m, 'and', 'or'],
    'an obligation that can hold': [/^\(and true true \(not t.*/m, '(not', '(and'],
  } as const;
  for (const [name, [kind, part, replacement]] of Object.entries(TAMPERINGS))
    it(`are refused with ${name}`, () => {
      const [formula] = kind.exec(multiplier())!;
      expect(isConfirmed(multiplier().replaceAll(formula, formula.replace(part, replacement)))).to.equal(false);
    });

  it('each rest on the steps before them', () => {
    const withoutFirst = multiplier().replace(/\(push 1\)\n\(assert [^]*?\(pop 1\)\n/, '');
    expect(unfounded(withoutFirst)).to.be.a('string');
  });

  it('are written by a run, unless it gives them no effort', async () => {
    const source = `module top(input [3:0] a, b); logic [7:0] p;
      always_comb begin p = 0; for (int i = 0; i < 4; i++) p = p + (8'(a & {4{b[i]}}) << i); end
      same: assert property (p == 8'(a) * 8'(b)); endmodule`;
    const certificateWith = async (tuning) => {
      const { properties } = await check(['top.sv'], {
        out: folderWith(),
        jobs: 1,
        sources: { 'top.sv': source },
        tuning,
      });
      return readFileSync(properties[0].certificate!, 'utf8');
    };
    const [stepped, plain] = [
      await certificateWith({ 'certify.plainConflicts': 0 }),
      await certificateWith({ 'certify.algebraEffort': 0 }),
    ];
    expect([hasSteps(stepped), plain.includes('check-sat-using')]).to.deep.equal([true, false]);
    expect([stepped, plain].map(isConfirmed)).to.deep.equal([true, true]);
  });
});
