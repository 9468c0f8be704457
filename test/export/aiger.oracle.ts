import { expect } from 'chai';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ENGINES } from '../../src/engines/registry.js';
import { writeAiger } from '../../src/export/aiger.js';
import { modelOf, randomSystem } from '../support/designs.js';
import { runEngine } from '../support/run-engine.js';

describe('written AIGER', () => {
  const folder = mkdtempSync(join(tmpdir(), 'rtlprove-aiger-'));
  after(() => rmSync(folder, { recursive: true }));

  it('gets the same verdicts from ABC', () => {
    const abc = join(process.env.PEER_BIN ?? '', 'yosys-abc');
    for (let seed = 0; seed < 100; seed++) {
      const { system, targets } = randomSystem(seed);
      writeFileSync(join(folder, 'model.aig'), writeAiger(modelOf(system, [targets[0]])));
      const output = execFileSync(abc, ['-c', '&read model.aig; &put; fold; pdr'], { cwd: folder, encoding: 'utf8' });
      const [{ status }] = runEngine(ENGINES.ic3, system, [targets[0]]);
      expect(output, `seed ${seed}`).to.match(
        status === 'proved' ? /Property proved|All outputs solved/ : /was asserted/,
      );
    }
  });
});
