// Plants one fault at a time in a copy of the source, and sees whether the tests that it names notice. They are a part of
// `npm test`. Usage, from the root: node bench/run.mjs bench/planted-faults.ts [NUMBER...]
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { FAULTS } from '../test/support/planted-faults.js';
import { printHeader, printRow } from './support.js';

const COPIED = ['src', 'grammar', 'test', 'scripts', 'verilog-samples', 'package.json', 'tsconfig.json'];

const copy = mkdtempSync(join(tmpdir(), 'rtlprove-faults-'));
const node = (...args: string[]): string => spawnSync(process.execPath, args, { cwd: copy, encoding: 'utf8' }).stdout;

/** The title of the first test that fails. */
function firstFailure(tests: readonly string[]): string | undefined {
  const flags = ['--no-config', '--import=tsx', '--bail', '--exit', '--timeout=120000', '--reporter=tap'];
  const output = node('node_modules/mocha/bin/mocha.js', ...flags, ...tests);
  if (!/^(not )?ok /m.test(output)) throw new Error(`no test was run:\n${output}`);
  return /^not ok \d+ (.*)/m.exec(output)?.[1];
}

try {
  for (const name of COPIED) cpSync(name, join(copy, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  const wanted = process.argv.slice(2).map(Number);
  printHeader('Number', 'File', 'Caught by');
  for (const [index, { file, right, wrong, tests }] of FAULTS.entries()) {
    if (wanted.length > 0 && !wanted.includes(index + 1)) continue;
    const original = readFileSync(join(copy, file), 'utf8');
    if (!original.includes(right)) throw new Error(`${file} no longer has: ${right}`);
    writeFileSync(join(copy, file), original.replace(right, wrong));
    node('scripts/build.mjs');
    const failure = firstFailure(tests);
    printRow(index + 1, file, failure ?? 'NOTHING');
    if (!failure) process.exitCode = 1;
    writeFileSync(join(copy, file), original);
  }
} finally {
  rmSync(copy, { recursive: true });
}
