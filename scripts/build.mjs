// Bundles the command, the worker and the library into dist/. With --types it also writes the library's declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const common = { bundle: true, platform: 'node', target: 'node20', external: ['z3-solver'], logLevel: 'warning' };
const script = (preamble = '') => ({
  ...common,
  format: 'cjs',
  define: { VERSION: JSON.stringify(version), 'import.meta.url': 'bundleUrl', 'import.meta.resolve': 'undefined' },
  banner: { js: `${preamble}'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;` },
});

await Promise.all([
  build({ ...script('#!/usr/bin/env node\n'), entryPoints: ['src/cli/main.ts'], outfile: 'dist/rtlprove.cjs' }),
  build({ ...script(), entryPoints: ['src/verify/worker.ts'], outfile: 'dist/worker.cjs' }),
  build({ ...common, format: 'esm', entryPoints: ['src/index.ts'], outfile: 'dist/index.js' }),
]);
chmodSync('dist/rtlprove.cjs', 0o755);

if (process.argv.includes('--types')) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'];
  execFileSync(process.execPath, [compiler, ...flags], { stdio: 'inherit' });
}
