// Bundles the command, the worker, the library and the HTML report's viewer into dist/. With --types it also writes the library's declarations.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const common = { bundle: true, platform: 'node', target: 'node20', external: ['z3-solver'], logLevel: 'warning' };
const script = {
  ...common,
  format: 'cjs',
  // Less to read at each start. Names stay, for the stack of an internal error.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 500,
  supported: { 'dynamic-import': false },
  define: { VERSION: JSON.stringify(version), 'import.meta.url': 'bundleUrl', 'import.meta.resolve': 'undefined' },
  banner: { js: `'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;` },
};

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({ ...script, entryPoints: ['src/cli/launch.ts'], outfile: 'dist/rtlprove.cjs' }),
  build({ ...script, entryPoints: ['src/cli/main.ts'], outfile: 'dist/main.cjs' }),
  build({ ...script, entryPoints: ['src/portfolio/worker.ts'], outfile: 'dist/worker.cjs' }),
  build({ ...common, format: 'esm', entryPoints: ['src/index.ts'], outfile: 'dist/index.js' }),
  build({ bundle: true, minify: true, entryPoints: ['src/report/html/viewer/main.ts'], outfile: 'dist/viewer.js' }),
]);

// Sample runs fill the code cache: see src/cli/launch.ts.
const out = mkdtempSync(join(tmpdir(), 'rtlprove-build-'));
for (const sample of ['fibonacci.v', 'stack.sv', 'c-models/sha256.v']) {
  const args = ['dist/rtlprove.cjs', 'check', `verilog-samples/${sample}`, '--timeout', '10', '--out', out];
  spawnSync(process.execPath, args, { env: { ...process.env, RTLPROVE_WRITE_CODE_CACHE: '1' } });
}
rmSync(out, { recursive: true });

if (process.argv.includes('--types')) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'];
  execFileSync(process.execPath, [compiler, ...flags], { stdio: 'inherit' });
}
