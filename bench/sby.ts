// Runs every task of the SymbiYosys projects under some folders, and compares its status with the one it expects.
//   node bench/run.mjs bench/sby.ts SECONDS PATH...
// A path is a folder, a .sby file, or FILE.sby:TASK. Work directories are temporary.
// Where SYMBIYOSYS names its sby.py, the status to expect is the one that SymbiYosys gives, with Yosys from PEER_BIN and
// with Z3 in the place of every other SMT solver. Tasks that it does not decide are then left out.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import type { SbyResult } from '../src/index.js';
import { printHeader, printRow } from './support.js';

const [seconds, ...paths] = process.argv.slice(2);
const command = resolve('dist/rtlprove.cjs');

function projectsIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true, encoding: 'utf8' }).sort();
  return names
    .filter((name) => name.endsWith('.sby') && basename(name) !== 'config.sby')
    .map((name) => join(path, name));
}

function sby(project: string, ...args: string[]): { stdout: string; stderr: string } {
  const options = { cwd: dirname(project), encoding: 'utf8', maxBuffer: 1 << 28 } as const;
  return spawnSync(process.execPath, [command, 'sby', basename(project), ...args], options);
}

function peerStatus(program: string, project: string, task: string): string | undefined {
  const input = readFileSync(project, 'utf8')
    .replace(/(?<=\bsmtbmc .*)\b(boolector|bitwuzla|yices|cvc[45])\b/g, 'z3')
    .replace(/(?<=^|: )smtbmc$/gm, 'smtbmc z3');
  const folder = mkdtempSync(join(tmpdir(), 'rtlprove-bench-'));
  const words = [seconds, 'python3', program, '-f', '-d', join(folder, 'work'), ...(task ? ['-T', task] : [])];
  const env = { ...process.env, PATH: [process.env.PATH, process.env.PEER_BIN].join(delimiter) };
  const { stdout } = spawnSync('timeout', words, { cwd: dirname(project), env, input, maxBuffer: 1 << 28 });
  rmSync(folder, { recursive: true });
  return /DONE \((PASS|FAIL),/.exec(String(stdout))?.[1];
}

const peer = process.env.SYMBIYOSYS;
let [total, expected] = [0, 0];
printHeader('Project', 'Task', 'Status', 'As expected', 'Seconds', 'Remark');
for (const [path, named] of paths.map((each) => each.split(/(?<=\.sby):/))) {
  for (const project of projectsIn(path)) {
    const tasks = named ? [named] : (sby(project, '--dumptasks').stdout.match(/\S+/g) ?? ['']);
    for (const task of tasks) {
      const theirs = peer && peerStatus(resolve(peer), project, task);
      if (peer && !theirs) continue;
      const { stdout, stderr } = sby(project, ...(task ? [task] : []), '-t', '--json', '--timeout', seconds);
      const result = stdout ? (JSON.parse(stdout) as SbyResult).tasks[0] : undefined;
      const remark = /(error: |failed assertion|unreached|undecided|the assumptions are).*/.exec(stderr)?.[0] ?? '';
      const counts = /properties: (.*)/.exec(stderr)?.[1] ?? '';
      total++;
      const isExpected = theirs ? result?.status === theirs : result?.exit === 0;
      if (isExpected) expected++;
      const verdict = isExpected ? 'yes' : 'no';
      printRow(
        project,
        task,
        result?.status ?? 'none',
        verdict,
        result?.seconds.toFixed(1) ?? '',
        `${counts}; ${remark}`,
      );
    }
  }
}
console.log(`\n${expected} of ${total} tasks gave the expected status.`);
