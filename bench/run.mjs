// Runs a TypeScript benchmark as a bundle, as the product is run: node bench/run.mjs SCRIPT [ARGUMENT...]
// Under tsx the kernels' constants would be looked up at run time, and every figure would be too slow.
import { buildSync } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const [script, ...rest] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'rtlprove-bench-'));
try {
  const outfile = join(folder, 'bench.mjs');
  // Workers are sought beside the bundle. A copy keeps a long run apart from later builds.
  if (existsSync('dist')) cpSync('dist', folder, { recursive: true });
  buildSync({
    entryPoints: [script],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    minifySyntax: true,
    external: ['z3-solver'],
  });
  process.exitCode = spawnSync(process.execPath, [outfile, ...rest], { stdio: 'inherit' }).status ?? 1;
} finally {
  rmSync(folder, { recursive: true });
}
