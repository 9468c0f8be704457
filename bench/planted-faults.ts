// Plants one fault at a time in a copy of the source, and sees whether `npm test` notices. The tests that lie nearest
// to a fault run first. Usage, from the root: node bench/run.mjs bench/planted-faults.ts [NUMBER...]
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { printHeader, printRow } from './support.js';

type Fault = readonly [file: string, right: string, wrong: string];

const VERILOG = 'src/frontend/verilog';
/** By the tests that are run first. */
const FAULTS: Record<string, readonly Fault[]> = {
  'frontend/verilog/expressions frontend/verilog/procedures frontend/verilog/clocks': [
    [`${VERILOG}/execute/arithmetic.ts`, 'signed ? terms.srem(left, right) : terms.urem', 'terms.urem'],
    [`${VERILOG}/execute/arithmetic.ts`, 'host.arbitrary(left.width, expression)', 'terms.zero(left.width)'],
    [`${VERILOG}/execute/cases.ts`, 'casez: terms.or(subject.floating, label.floating)', 'casez: label.unknown'],
    [`${VERILOG}/execute/cases.ts`, '[other, other ^ bit].every', '[other, other ^ bit].some'],
    [`${VERILOG}/bind/sizing.ts`, 'extendsSign: type.signed }', 'extendsSign: expression.type.signed }'],
    [`${VERILOG}/lower/timing.ts`, 'this.edge(tick), this.previous(sampled))', 'this.edge(tick), sampled)'],
  ],
  'frontend/sva/* portfolio/liveness': [
    ['src/frontend/verilog/sva/monitor.ts', 'terms.not(run.violated), terms.not(pending)]', 'terms.not(pending)]'],
    ['src/frontend/verilog/sva/monitor.ts', 'fair: cyclic.some(({ strong }) => strong)', 'fair: false'],
    ['src/frontend/verilog/sva/formulas.ts', 'Number(property.delayed)', '0'],
    [
      'src/transform/liveness.ts',
      'if (!next || next === variable) continue',
      'if (!next || isArray(variable)) continue',
    ],
  ],
  'ir/*': [
    ['src/ir/terms/rewrite-comparisons.ts', 'leftGreatest < rightLeast', 'leftGreatest <= rightLeast'],
    ['src/ir/terms/rewrite-comparisons.ts', 'terms.sub(first, constant)', 'terms.sub(constant, first)'],
    ['src/ir/terms/rewrite-arrays.ts', 'terms.eq(left, right) === terms.false', 'terms.eq(left, right) !== terms.true'],
  ],
  'transform/merge certify/certification engines/explicit-state': [
    ['src/transform/register-equivalence.ts', 'step.at(term, 1)', 'step.at(term, 0)'],
    ['src/transform/merge.ts', '[...atStart, ...original.constraints, ', '[...atStart, '],
    ['src/ir/cone.ts', '[...roots, ...system.constraints, ', '[...roots, '],
    ['src/engines/bmc/words.ts', "{ kind: 'clean', depth: this.step }", "{ kind: 'clean', depth: this.step + 1 }"],
    ['src/engines/ic3/bits/lift.ts', 'aims.concat(this.localization.constraints)', 'aims'],
    ['src/engines/induction/words.ts', '{ length: depth }', '{ length: depth + 1 }'],
    ['src/certify/proof-checker.ts', 'step < depth; step++) {\n      base', 'step < depth - 1; step++) {\n      base'],
  ],
};

const copy = mkdtempSync(join(tmpdir(), 'rtlprove-faults-'));
const node = (...args: string[]): string => spawnSync(process.execPath, args, { cwd: copy, encoding: 'utf8' }).stdout;

/** The title of the first test that fails. */
function firstFailure(tests: string): string | undefined {
  const flags = ['--no-config', '--import=tsx', '--bail', '--exit', '--timeout=120000', '--reporter=tap'];
  const output = node(
    'node_modules/mocha/bin/mocha.js',
    ...flags,
    ...tests.split(' ').map((name) => `test/${name}.test.ts`),
  );
  if (!/^(not )?ok /m.test(output)) throw new Error(`no test was run:\n${output}`);
  return /^not ok \d+ (.*)/m.exec(output)?.[1];
}

try {
  for (const name of [
    'src',
    'grammar',
    'test',
    'scripts',
    'docs',
    'verilog-samples',
    'README.md',
    'package.json',
    'tsconfig.json',
  ])
    cpSync(name, join(copy, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  const wanted = process.argv.slice(2).map(Number);
  printHeader('Number', 'File', 'Caught by');
  const faults = Object.entries(FAULTS).flatMap(([nearest, some]) => some.map((fault) => ({ nearest, fault })));
  for (const [index, { nearest, fault }] of faults.entries()) {
    if (wanted.length > 0 && !wanted.includes(index + 1)) continue;
    const [file, right, wrong] = fault;
    const original = readFileSync(join(copy, file), 'utf8');
    if (!original.includes(right)) throw new Error(`${file} no longer has: ${right}`);
    writeFileSync(join(copy, file), original.replace(right, wrong));
    node('scripts/build.mjs');
    const failure = firstFailure(nearest) ?? firstFailure('**/*');
    printRow(index + 1, file, failure ?? 'NOTHING');
    if (!failure) process.exitCode = 1;
    writeFileSync(join(copy, file), original);
  }
} finally {
  rmSync(copy, { recursive: true });
}
