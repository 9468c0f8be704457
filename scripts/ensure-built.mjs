// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Standard output is the product's: a JSON report may follow.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const isMissing = (name) => modified(join('node_modules', name, 'package.json')) === 0;
if (Object.keys(devDependencies).some(isMissing)) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');

const sources = ['src', 'grammar', 'scripts']
  .filter(modified)
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)));
const built = modified('dist/rtlprove.cjs');
if ([...sources, 'package.json'].some((path) => modified(path) > built)) run('npm run --silent build');
