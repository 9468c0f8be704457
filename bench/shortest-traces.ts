// How many traces of the failures of `classic` are shortest by default, against a run with --shortest.
// Usage, from the root and after a build: node bench/run.mjs bench/shortest-traces.ts SCOREBOARD
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { casesOf, firstFailure } from './suite-cases.js';
import { printHeader, printRow } from './support.js';

const SECONDS = 30;
const scratch = mkdtempSync(join(tmpdir(), 'rtlprove-shortest-'));
try {
  const cases = (await casesOf(process.argv[2], 'classic')).filter(({ expect }) => expect === 'failed');
  let [found, shortest] = [0, 0];
  printHeader('Case', 'Engine', 'Last step', 'Known to be shortest', 'With --shortest');
  for (const { name, words } of cases) {
    const own = firstFailure(words(scratch), scratch, SECONDS);
    const best = own && firstFailure([...words(scratch), '--shortest', '--property', own.name], scratch, SECONDS);
    found += Number(own !== undefined);
    shortest += Number(best?.shortest === true && best.depth === own!.depth);
    printRow(
      name,
      own?.engine ?? 'not found',
      own?.depth ?? '',
      own?.shortest ? 'yes' : 'no',
      best?.shortest ? best.depth! : 'not known',
    );
  }
  console.log(`\n${shortest} of ${found} traces are shortest`);
} finally {
  rmSync(scratch, { recursive: true });
}
