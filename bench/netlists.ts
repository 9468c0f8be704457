// RTL against its gate netlist, beside ABC's `dsec` on both sides as Yosys writes them with zeroed registers. Yosys's
// time is not counted. Usage: PEER_BIN=DIR node bench/run.mjs bench/netlists.ts SCOREBOARD [SECONDS] [PATTERN]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { equiv, peer, timedRun, yosys } from './programs.js';
import { casesOf } from './suite-cases.js';
import { printHeader, printRow } from './support.js';

const [scoreboard, limit = '60', pattern = ''] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), 'rtlprove-netlists-'));

function aigerOf(words: readonly string[], side: string, top: string): string {
  const files = words.filter((_, index) => words[index - 1] === `--${side}`);
  const aiger = join(scratch, `${side}.aig`);
  yosys(
    `read_verilog -sv ${files.join(' ')}; prep -flatten -top ${top}; memory_map; async2sync; techmap; ` +
      `setundef -zero -undriven -init; dffunmap; aigmap; opt_clean; write_aiger -symbols -zinit ${aiger}`,
  );
  return aiger;
}

const totals = [0, 0];
printHeader('Case', 'rtlprove', 'Seconds', '`dsec`', 'Seconds');
for (const { name, expect, top, words: wordsIn } of await casesOf(scoreboard, 'equivalence')) {
  if (!name.startsWith('netlist/') || expect !== 'proved' || !new RegExp(pattern).test(name)) continue;
  const words = wordsIn(scratch);
  const own = equiv(words, join(scratch, 'out'), Number(limit));
  const command = `dsec ${aigerOf(words, 'old', top!)} ${aigerOf(words, 'new', top!)}`;
  const abc = timedRun(peer('yosys-abc'), ['-c', command], Number(limit), scratch);
  const verdict = abc.stdout.includes('Networks are equivalent')
    ? 'proved'
    : abc.stdout.includes('NOT EQUIVALENT')
      ? 'failed'
      : 'open';
  printRow(name, own.verdict, own.seconds.toFixed(1), verdict, abc.seconds.toFixed(1));
  [own, abc].forEach(({ seconds }, index) => (totals[index] += seconds));
}
printRow('Total', '', totals[0].toFixed(1), '', totals[1].toFixed(1));
rmSync(scratch, { recursive: true });
