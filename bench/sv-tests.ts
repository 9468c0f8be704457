// Reads the tests of chipsalliance/sv-tests on synthesizable code and assertions, and lists each legal one that is
// refused and each illegal one that is accepted. Usage: node bench/run.mjs bench/sv-tests.ts CLONE
// Exits 1 on a crash, or where a legal test that is not marked unsynthesizable is refused.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { EXIT } from '../src/report/report.js';

const CHAPTERS = [5, 6, 7, 9, 10, 11, 12, 13, 14, 16, 20, 22, 23, 25, 26];

const tests = join(process.argv[2], 'tests');
const files = CHAPTERS.flatMap((chapter) => {
  const folder = join(tests, `chapter-${chapter}`);
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.sv'))
    .map((name) => join(folder, name));
});
const out = mkdtempSync(join(tmpdir(), 'rtlprove-bench-'));
const counts = { tests: 0, illegal: 0, illegalAccepted: 0, legalRefused: 0, crashes: 0 };
for (const file of files.sort()) {
  const text = readFileSync(file, 'utf8');
  const field = (name: string): string | undefined => new RegExp(`^:${name}:(.*)`, 'm').exec(text)?.[1].trim();
  if (field('name') === undefined) continue;
  const flags = [
    ...(field('top_module') ? ['--top', field('top_module')!] : []),
    ...(field('defines')?.split(/\s+/) ?? []).flatMap((define) => ['-D', define]),
  ];
  const words = ['dist/rtlprove.cjs', 'check', file, '-I', dirname(file), ...flags, '--bound', '1', '--out', out];
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8' });
  const note = (kind: keyof typeof counts): void => {
    counts[kind]++;
    console.log(`${kind} ${relative(tests, file)}: ${/error: .*/.exec(stderr)?.[0] ?? ''}`);
  };
  // A test of the preprocessor may well have no module.
  const isRefused = status === EXIT.badInput && !stderr.includes('the sources define no module');
  const isIllegal = field('should_fail_because') !== undefined;
  counts.tests++;
  counts.illegal += Number(isIllegal);
  if (status === null || status === EXIT.fault) note('crashes');
  else if (isIllegal && !isRefused) note('illegalAccepted');
  else if (!isIllegal && isRefused && field('unsynthesizable') === undefined) note('legalRefused');
}
rmSync(out, { recursive: true });
console.log(JSON.stringify(counts));
process.exitCode = Number(counts.crashes + counts.legalRefused > 0);
