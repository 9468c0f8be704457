// The figures of the manual, as Markdown on standard output:
//   npm run bench -- --clones FOLDER [--campaigns | --only PART,...] [--scoreboard PATH] [--plot FILE.svg]
// PEER_BIN names the folder of Yosys, yosys-abc, Icarus and CaDiCaL, and SYMBIYOSYS that tool's sby.py. FOLDER holds clones
// of YosysHQ/picorv32, YosysHQ/sby, olofk/serv, ultraembedded/riscv, alexforencich/verilog-axis and chipsalliance/sv-tests.
// Leave the machine idle during the timings. The campaigns only count, so they may share it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { measureFrontEnd, measureScaling, measureSha256, measureStartUp } from './commands.js';
import { runScript } from './runs.js';
import { measureBitLevel, measureCoverage, measureReruns, measureSatKernel, measureWidth } from './single-cases.js';
import { measureBesidePeer, measureCores, measureEachCase, measureCompetition } from './suites.js';

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string' },
    campaigns: { type: 'boolean' },
    scoreboard: { type: 'string', default: '../shared/scoreboard' },
    clones: { type: 'string', default: '..' },
    plot: { type: 'string', default: 'docs/cactus.svg' },
  },
});
const scratch = mkdtempSync(join(tmpdir(), 'rtlprove-bench-'));
const { scoreboard } = flags;
const bench = { scratch, scoreboard };
const clones = resolve(flags.clones);

type Parts = Record<string, () => unknown>;

const TIMINGS: Parts = {
  'start-up': () => measureStartUp(scratch),
  'front-end': () => measureFrontEnd(scratch, join(clones, 'picorv32', 'picorv32.v')),
  scaling: () => measureScaling(scratch),
  sha256: () => measureSha256(scratch),
  cores: () => measureCores(bench),
  competition: () => measureCompetition(bench, flags.plot),
  'riscv-formal': () => measureBesidePeer(bench, 'riscv-formal', 40),
  industry: () => measureBesidePeer(bench, 'industry'),
  'word-level': () => measureBesidePeer(bench, 'word-level'),
  width: () => measureWidth(bench),
  generated: () => runScript('word-level', 3000, 300),
  datapath: () => measureEachCase(bench, 'datapath'),
  equivalence: () => measureEachCase(bench, 'equivalence'),
  netlists: () => runScript('netlists', scoreboard),
  multipliers: () => runScript('multipliers', scratch),
  abstractions: () => runScript('abstractions', scoreboard, 5, 2),
  sat: () => measureSatKernel(bench),
  reruns: () => measureReruns(bench),
  'coverage-time': () => measureCoverage(bench),
  autocheck: () => runScript('autocheck', clones),
};

const CAMPAIGNS: Parts = {
  'bit-level': () => measureBitLevel(bench),
  causes: () => runScript('causes', scoreboard),
  'shortest-traces': () => runScript('shortest-traces', scoreboard),
  sby: () => runScript('sby', 40, join(clones, 'sby', 'tests'), join(clones, 'sby', 'docs', 'examples')),
  'sv-tests': () => runScript('sv-tests', join(clones, 'sv-tests')),
  icarus: () => runScript('icarus', 20_000),
  clocks: () => runScript('clocks', 1000),
  unknowns: () => runScript('open-values', 'unknowns', 5000),
  gates: () => runScript('open-values', 'gates', 1000),
  promises: () => runScript('open-values', 'promises', 1000),
  monitors: () => runScript('monitors', 100_000),
  gcc: () => runScript('gcc', 5000),
  floats: () => runScript('floats', 1_000_000),
  coverage: () => runScript('coverage', 200),
  'random-edits': () => runScript('random-edits', 500),
  fuzz: () => runScript('fuzz', 10_000),
  'random-models': () => runScript('random-models', 50_000, '--every', 2),
  mutants: () => runScript('mutants', 200_000),
  'planted-faults': () => runScript('planted-faults'),
};

try {
  const parts = { ...TIMINGS, ...CAMPAIGNS };
  const names = flags.only?.split(',') ?? Object.keys(flags.campaigns ? CAMPAIGNS : TIMINGS);
  if (!names.every((name) => name in parts)) throw new Error(`the parts are ${Object.keys(parts).join(', ')}`);
  for (const name of names) {
    console.log(`\n## ${name}`);
    await parts[name]();
  }
} finally {
  rmSync(scratch, { recursive: true });
}
