import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { derivationsIn } from '../../src/certify/algebra-steps.js';
import { check } from '../../src/index.js';
import { Terms } from '../../src/ir/terms/terms.js';
import { loadZ3, Z3Session } from '../../src/solvers/z3/session.js';
import { folderWith } from '../support/command.js';
import { multiplierOf } from '../support/multipliers.js';
import { Random } from '../support/random.js';

describe('the algebraic steps of a certificate', () => {
  it('are found for an identity, and for nothing less', () => {
    const terms = new Terms();
    const [a, b] = [terms.variable('a', 6), terms.variable('b', 6)];
    const product = terms.mul(terms.resize(a, 16), terms.resize(b, 16));
    const countFor = (width, flaw?) => {
      const gates = multiplierOf(terms, a, b, { rows: 'plain', adder: 'prefix', flaw }, new Random(1));
      return derivationsIn([terms.eq(terms.resize(terms.resize(gates, width), 16), product)]).length;
    };
    expect([countFor(12), countFor(12, 7), countFor(11)]).to.deep.equal([1, 0, 0]);
  });

  it('are all confirmed by Z3', async () => {
    const source = `module top(input [2:0] a, b); logic [5:0] p;
      always_comb begin p = 0; for (int i = 0; i < 3; i++) p = p + (6'(a & {3{b[i]}}) << i); end
      same: assert property (p == 6'(a) * 6'(b)); endmodule`;
    const { properties } = await check(['top.sv'], { out: folderWith(), jobs: 1, sources: { 'top.sv': source } });
    const script = readFileSync(properties[0].certificate!, 'utf8');
    expect(script).to.contain('a word equals its polynomial');
    await loadZ3();
    const session = new Z3Session();
    const answers = session.run(script.replace('(exit)', '')).split('\n');
    session.close();
    expect(answers).to.deep.equal(script.match(/^\(check-sat/gm)!.map(() => 'unsat'));
  });
});
