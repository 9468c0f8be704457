// Checks BTOR2 files, each alone. Where PEER_BIN is set, ABC's pdr and dprove then race on its export as AIGER.
//   node bench/run.mjs bench/models.ts SECONDS FILE...
// Exits 1 on a crash, or where the two disagree.
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Report } from '../src/index.js';
import { printHeader, printRow } from './support.js';

interface Result {
  readonly verdict: string;
  readonly seconds: number;
}

const VERDICTS: Record<number, string> = { 0: 'proved', 2: 'failed', 4: 'open', 16: 'refused' };
const [limit, ...files] = process.argv.slice(2);
const command = fileURLToPath(new URL('rtlprove.cjs', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'rtlprove-bench-'));
const isDecided = ({ verdict }: Result): boolean => verdict === 'proved' || verdict === 'failed';

function check(file: string): Result & { engine?: string } {
  const start = performance.now();
  const flags = ['--timeout', limit, '--json', '--fresh', '--out', join(scratch, 'out')];
  const { status, stdout } = spawnSync(process.execPath, [command, 'check', file, ...flags], { maxBuffer: 1 << 28 });
  const engine =
    status === 0 || status === 2 ? (JSON.parse(String(stdout)) as Report).properties[0]?.engine : undefined;
  return { verdict: VERDICTS[status!] ?? 'crash', seconds: (performance.now() - start) / 1000, engine };
}

async function checkWithAbc(file: string, folder: string): Promise<Result> {
  const flags = ['--format', 'aiger', '-o', join(scratch, 'design.aig')];
  if (spawnSync(process.execPath, [command, 'export', file, ...flags], { timeout: 60_000 }).status !== 0)
    return { verdict: 'no export', seconds: 0 };
  const start = performance.now();
  const over = new AbortController();
  const run = (engine: string): Promise<string> =>
    new Promise((resolve, reject) => {
      const options = { cwd: scratch, signal: over.signal, timeout: 1000 * Number(limit) };
      const abc = spawn(join(folder, 'yosys-abc'), ['-c', `&read design.aig; &put; fold; ${engine}`], options);
      let output = '';
      abc.stdout.on('data', (chunk) => (output += chunk));
      abc.on('error', reject).on('close', () => {
        if (/was asserted|NOT EQUIVALENT/i.test(output)) resolve('failed');
        else if (/Property proved|Networks are equivalent/.test(output)) resolve('proved');
        else reject(new Error('undecided'));
      });
    });
  const verdict = await Promise.any(['pdr', 'dprove'].map(run)).catch(() => 'open');
  over.abort();
  return { verdict, seconds: (performance.now() - start) / 1000 };
}

const decided = { ours: 0, peer: 0 };
printHeader('File', 'rtlprove', 'Seconds', 'Engine', 'ABC', 'Seconds');
for (const file of files) {
  const ours = check(file);
  const peer = process.env.PEER_BIN ? await checkWithAbc(file, process.env.PEER_BIN) : { verdict: '', seconds: 0 };
  decided.ours += Number(isDecided(ours));
  decided.peer += Number(isDecided(peer));
  if (ours.verdict === 'crash' || (isDecided(ours) && isDecided(peer) && ours.verdict !== peer.verdict))
    process.exitCode = 1;
  printRow(
    basename(file),
    ours.verdict,
    ours.seconds.toFixed(1),
    ours.engine ?? '',
    peer.verdict,
    peer.seconds.toFixed(1),
  );
}
rmSync(scratch, { recursive: true });
console.log(`\nOf ${files.length}, rtlprove decided ${decided.ours} and ABC ${decided.peer}.`);
