// The figures of docs/performance.md, as Markdown on standard output:
//   npm run bench -- [--only PART,...] [--scoreboard PATH] [--design FILE.v] [--plot FILE.svg]
// The parts are suites, start-up, front-end, sat and scaling. PEER_BIN names the folder of Yosys, yosys-abc and
// CaDiCaL. --design is a large design whose top module is named like its file. Leave the machine idle meanwhile.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { measureFrontEnd, measureScaling, measureStartUp } from './commands.js';
import { measureSatKernel, measureSuites } from './suites.js';

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string' },
    scoreboard: { type: 'string', default: '../shared/scoreboard' },
    design: { type: 'string' },
    plot: { type: 'string', default: 'docs/cactus.svg' },
  },
});
const scratch = mkdtempSync(join(tmpdir(), 'rtlprove-bench-'));
const parts = {
  'start-up': () => measureStartUp(scratch),
  'front-end': () => measureFrontEnd(scratch, flags.design),
  scaling: () => measureScaling(scratch),
  suites: () => measureSuites(scratch, flags.scoreboard, flags.plot),
  sat: () => measureSatKernel(scratch, flags.scoreboard),
};
try {
  for (const name of flags.only?.split(',') ?? Object.keys(parts)) parts[name]();
} finally {
  rmSync(scratch, { recursive: true });
}
