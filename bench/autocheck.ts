// Runs `autocheck` on real designs, and lists the share of checks that it decides, its findings, and what stays open.
//   node bench/run.mjs bench/autocheck.ts FOLDER [DESIGN...] [-- FLAG...]
// FOLDER holds clones of YosysHQ/picorv32, olofk/serv, ultraembedded/riscv and alexforencich/verilog-axis.
// The flags go to `autocheck`. Without any, all designs together take at most 8 minutes.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isFailure, isSuccess } from '../src/report/report.js';
import type { AutocheckReport } from '../src/workflows/autocheck/options.js';
import { printHeader, printRow } from './support.js';

/** The folder, the file of the top module there, and its flags. */
const DESIGNS: Record<string, readonly [folder: string, file: string, ...flags: string[]]> = {
  picorv32: ['picorv32', 'picorv32.v'],
  serv_rf_top: ['serv/rtl', 'serv_rf_top.v'],
  riscv_core: ['riscv/core/riscv', 'riscv_core.v'],
  axis_fifo: ['verilog-axis/rtl', 'axis_fifo.v', '-P', 'DEPTH=16'],
  axis_adapter: ['verilog-axis/rtl', 'axis_adapter.v', '-P', 'M_DATA_WIDTH=32'],
  axis_register: ['verilog-axis/rtl', 'axis_register.v'],
  axis_arb_mux: ['verilog-axis/rtl', 'axis_arb_mux.v'],
  axis_cobs_decode: ['verilog-axis/rtl', 'axis_cobs_decode.v'],
};

const words = process.argv.slice(2);
const [clones, ...chosen] = words.splice(0, words.includes('--') ? words.indexOf('--') : Infinity);
const extraFlags = words.slice(1);

function reportOn(top: string): AutocheckReport {
  const [folder, file, ...flags] = DESIGNS[top];
  const out = mkdtempSync(join(tmpdir(), 'rtlprove-autocheck-'));
  const command = [resolve('dist/rtlprove.cjs'), 'autocheck', file, '-y', '.', '--top', top, '--json', '--out', out];
  const { stdout, stderr } = spawnSync(process.execPath, [...command, ...flags, ...extraFlags], {
    cwd: join(clones, folder),
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  rmSync(out, { recursive: true, force: true });
  if (!stdout) throw new Error(`${top}: ${stderr}`);
  return JSON.parse(stdout) as AutocheckReport;
}

const details: string[] = [];
printHeader('Design', 'Checks', 'Decided', 'Seconds', 'Findings', 'Causes');
for (const top of chosen.length > 0 ? chosen : Object.keys(DESIGNS)) {
  const { properties, seconds, faults } = reportOn(top);
  const findings = properties.filter(isFailure);
  const open = properties.filter((each) => !isFailure(each) && !isSuccess(each));
  const decided = properties.length - open.length;
  printRow(
    `\`${top}\``,
    properties.length,
    `${decided} (${((100 * decided) / properties.length).toFixed(1)}%)`,
    seconds.toFixed(1),
    findings.length,
    findings.filter(({ cause }) => !cause).length,
  );
  for (const { name, location, message, output, cause } of findings) {
    const remark = [output && `at ${output}`, cause && `under ${cause}`].filter(Boolean).join(', ');
    details.push(`finding: ${name}, line ${location!.line}: ${message}${remark && ` (${remark})`}`);
  }
  details.push(...open.map(({ name }) => `open: ${name}`), ...faults.map((fault) => `fault: ${fault}`));
  if (faults.length > 0) process.exitCode = 1;
}
console.log(`\n${details.join('\n')}`);
