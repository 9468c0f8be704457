import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { certificateOf, FAMILIES, hasSteps, unfounded } from '../support/algebraic-proofs.js';

const ROUNDS = Number(process.env.ROUNDS ?? 12);

describe('the algebraic steps of random certificates', () => {
  for (const family of Object.keys(FAMILIES))
    it(`are confirmed by the Z3 on the path for ${family}`, () => {
      let stepped = 0;
      for (let seed = 0; seed < ROUNDS; seed++) {
        const input = certificateOf(family, seed, 3 + (seed % 6));
        stepped += Number(hasSteps(input));
        expect(unfounded(input), `seed ${seed}`).to.equal(undefined);
        const { stdout } = spawnSync('z3', ['-in'], { input, encoding: 'utf8', timeout: 60_000 });
        expect(stdout, `seed ${seed}`).to.equal('unsat\n'.repeat(input.match(/^\(check-sat/gm)!.length));
      }
      expect(stepped).to.be.above(ROUNDS / 2);
    });
});
