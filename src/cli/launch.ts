#!/usr/bin/env node
// The installed command. Compiling the bundle takes as long as all else in a small run, so the build leaves V8's code
// cache beside it. V8 checks little of such a cache, and crashes on one from a neighbouring release of Node. So it is
// used only if it opens with a digest of this very Node, of the bundle and of the rest of itself.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const DIGEST_BYTES = 32;

const [filename, cacheFile] = ['main.cjs', 'main.cache'].map((name) => fileURLToPath(new URL(name, import.meta.url)));
const bundle = readFileSync(filename);

function digestWith(code: Buffer): Buffer {
  const node = JSON.stringify([process.versions, process.config, statSync(process.execPath).size]);
  return createHash('sha256').update(node).update(bundle).update(code).digest();
}

function cachedCode(): Buffer | undefined {
  if (!existsSync(cacheFile)) return undefined;
  const cache = readFileSync(cacheFile);
  const code = cache.subarray(DIGEST_BYTES);
  return digestWith(code).equals(cache.subarray(0, DIGEST_BYTES)) ? code : undefined;
}

const script = new Script(`(function (require, __filename) {${bundle}\n})`, { filename, cachedData: cachedCode() });
// The build sets this for its sample runs, each of which adds the functions that it has compiled.
if (process.env.RTLPROVE_WRITE_CODE_CACHE)
  process.on('exit', () => {
    const code = script.createCachedData();
    writeFileSync(cacheFile, Buffer.concat([digestWith(code), code]));
  });
(script.runInThisContext() as (require: NodeJS.Require, filename: string) => void)(createRequire(filename), filename);
