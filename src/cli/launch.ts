// The installed command. It runs a bundle with V8's code cache from the build, which halves the time to start; a
// cache from another version of Node is simply refused by V8.
import { isAscii } from 'node:buffer';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const [command, ...rest] = process.argv.slice(2);
// The smaller bundle lacks the other commands and the reader of C models, which a file list may also name.
const bundle = command === 'check' && !rest.some((argument) => /^-f|\.s?c\b/i.test(argument)) ? 'check' : 'main';
const filename = fileURLToPath(new URL(`./${bundle}.cjs`, import.meta.url));
const cache = fileURLToPath(new URL(`./${bundle}.cache`, import.meta.url));
const bytes = readFileSync(filename);
// Latin-1 needs no decoding.
const source = bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
const script = new Script(`(function (require, __filename) {${source}\n})`, {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
// The build sets this for one run, so that the cache holds the functions that a run compiles.
if (process.env.RTLPROVE_WRITE_CODE_CACHE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
(script.runInThisContext() as (require: NodeJS.Require, filename: string) => void)(createRequire(filename), filename);
