import { expect } from 'chai';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeAiger } from '../../src/export/aiger.js';
import { writeBoundedSmt, writeVmt } from '../../src/export/smt2.js';
import { modelOf, randomSystem } from '../support/designs.js';
import { leastDepths } from '../support/explicit-search.js';
import { randomSystem as randomSmallSystem } from '../support/random-systems.js';
import { runEngine } from '../support/run-engine.js';

describe('written AIGER', () => {
  const folder = mkdtempSync(join(tmpdir(), 'rtlprove-aiger-'));
  after(() => rmSync(folder, { recursive: true }));

  it('gets the same verdicts from ABC', async () => {
    const abc = join(process.env.PEER_BIN ?? '', 'yosys-abc');
    for (let seed = 0; seed < 100; seed++) {
      const { system, targets } = randomSystem(seed);
      writeFileSync(join(folder, 'model.aig'), writeAiger(modelOf(system, [targets[0]])));
      const output = execFileSync(abc, ['-c', '&read model.aig; &put; fold; pdr'], { cwd: folder, encoding: 'utf8' });
      const [{ status }] = await runEngine('ic3', system, [targets[0]]);
      expect(output, `seed ${seed}`).to.match(
        status === 'proved' ? /Property proved|All outputs solved/ : /was asserted/,
      );
    }
  });
});

describe('written SMT-LIB', () => {
  const z3 = (script: string) => execFileSync('z3', ['-in'], { input: script, encoding: 'utf8', stdio: 'pipe' });

  it('is satisfiable in Z3 first at the step where explicit-state search fails', () => {
    for (let seed = 0; seed < 100; seed++) {
      const { system, targets } = randomSmallSystem(seed);
      const [depth] = leastDepths(system, targets);
      const answers = z3(writeBoundedSmt(modelOf(system, [targets[0]]), 5)).match(/^(un)?sat$/gm)!;
      expect(answers).to.have.length(6);
      expect(answers.indexOf('sat'), `seed ${seed}`).to.equal(depth <= 5 ? depth : -1);
    }
  });

  it('is, without a bound, a VMT-LIB system whose first two steps Z3 finds right', () => {
    for (let seed = 0; seed < 50; seed++) {
      const { system, targets } = randomSmallSystem(seed);
      const [depth] = leastDepths(system, targets);
      const vmt = writeVmt(modelOf(system, [targets[0]]));
      // The property of the next step: the definitions of step 0 again, over the next variables.
      const later = (vmt.match(/^\(define-fun (t\d+_0|\.property0) .*/gm) ?? []).join('\n');
      const primed = later
        .replaceAll('@0|', '@1|')
        .replace(/\bt(\d+)_0/g, 'u$1')
        .replace('.property0', '.later');
      const queries = ['(not .property0)', '.trans (not .later)'].map(
        (each) => `(push 1)(assert (and .init ${each}))(check-sat)(pop 1)`,
      );
      const answers = z3([vmt, primed, ...queries].join('\n')).match(/^(un)?sat$/gm)!;
      expect(answers.indexOf('sat'), `seed ${seed}`).to.equal(depth <= 1 ? depth : -1);
    }
  });
});
