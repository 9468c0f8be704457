// Bundles the command, the worker, the library and the HTML report's viewer into dist/. With --types it also writes the library's declarations.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const common = { bundle: true, platform: 'node', target: 'node20', external: ['z3-solver'], logLevel: 'warning' };
const script = (preamble = '') => ({
  ...common,
  format: 'cjs',
  // Less to read at each start. Names stay, for the stack of an internal error.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 500,
  supported: { 'dynamic-import': false },
  define: { VERSION: JSON.stringify(version), 'import.meta.url': 'bundleUrl', 'import.meta.resolve': 'undefined' },
  banner: { js: `${preamble}'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;` },
});

/** Yargs needs these two functions only for help, and their tables of Unicode take long to build. */
const lazyLayout = {
  name: 'lazy-layout',
  setup(builder) {
    builder.onResolve({ filter: /^(cliui|string-width)$/ }, ({ path, importer, resolveDir }) =>
      /yargs[/\\]lib/.test(importer) ? { path, namespace: 'lazy', pluginData: resolveDir } : undefined,
    );
    builder.onLoad({ filter: /./, namespace: 'lazy' }, async ({ path, pluginData: resolveDir }) => {
      const module = await builder.resolve(path, { kind: 'import-statement', resolveDir });
      const contents = `export default (...args) => require(${JSON.stringify(module.path)}).default(...args);`;
      return { contents, resolveDir };
    });
  },
};

/** Yargs asserts on every run, and Node's module for that is slow to load. It is needed only where an assertion fails. */
const lazyAssert = {
  name: 'lazy-assert',
  setup(builder) {
    builder.onResolve({ filter: /^assert$/ }, ({ path, importer }) =>
      /yargs[/\\]lib/.test(importer) ? { path, namespace: 'lazy-assert' } : undefined,
    );
    builder.onLoad({ filter: /./, namespace: 'lazy-assert' }, () => ({
      contents: `
        export const strictEqual = (a, b, why) => Object.is(a, b) || require('node:assert').strictEqual(a, b, why);
        export const notStrictEqual = (a, b, why) => Object.is(a, b) && require('node:assert').notStrictEqual(a, b, why);`,
    }));
  },
};

/** Leaves out what the source loads only on demand. A plain `check` needs none of it, and starts sooner without. */
const withoutOptionalParts = {
  name: 'without-optional-parts',
  setup(builder) {
    builder.onResolve({ filter: /^\./ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined));
  },
};

const commandLine = (outfile, ...plugins) =>
  build({ ...script(), entryPoints: ['src/cli/main.ts'], plugins: [lazyLayout, lazyAssert, ...plugins], outfile });

for (const cache of ['dist/main.cache', 'dist/check.cache']) rmSync(cache, { force: true });
await Promise.all([
  build({ ...script('#!/usr/bin/env node\n'), entryPoints: ['src/cli/launch.ts'], outfile: 'dist/rtlprove.cjs' }),
  commandLine('dist/main.cjs'),
  commandLine('dist/check.cjs', withoutOptionalParts),
  build({ ...script(), entryPoints: ['src/portfolio/worker.ts'], outfile: 'dist/worker.cjs' }),
  build({ ...common, format: 'esm', entryPoints: ['src/index.ts'], outfile: 'dist/index.js' }),
  build({ bundle: true, minify: true, entryPoints: ['src/report/html/viewer/main.ts'], outfile: 'dist/viewer.js' }),
]);
chmodSync('dist/rtlprove.cjs', 0o755);

const out = mkdtempSync(join(tmpdir(), 'rtlprove-build-'));
// Each run adds the functions that it compiles to its bundle's code cache. With a file list, that is the whole product's.
const list = join(out, 'empty.f');
writeFileSync(list, '');
for (const sample of ['stack.sv', 'c-models/sha256.v']) {
  for (const flags of [[], ['-f', list]]) {
    const warmUp = ['check', `verilog-samples/${sample}`, ...flags, '--timeout', '10', '--out', out];
    const env = { ...process.env, RTLPROVE_WRITE_CODE_CACHE: '1' };
    spawnSync(process.execPath, ['dist/rtlprove.cjs', ...warmUp], { env });
  }
}
rmSync(out, { recursive: true });

if (process.argv.includes('--types')) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'];
  execFileSync(process.execPath, [compiler, ...flags], { stdio: 'inherit' });
}
