// The multipliers that Yosys makes, against `*`: whole, and with one gate changed. Z3 is asked to confirm each proof.
// Usage: PEER_BIN=DIR node bench/run.mjs bench/multipliers.ts FOLDER [MUTANTS] [WIDTH...]
// The netlists are kept in FOLDER, and taken from there the next time.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { equiv, peer, timedRun, yosys } from './programs.js';
import { printHeader, printRow } from './support.js';

const LIMIT = 60;
const Z3_LIMIT = 300;
/** Unlike an XOR that becomes an OR, these changes are seldom without effect. */
const CHANGES: Readonly<Record<string, string>> = { '&': '|', '|': '&', '^': '&' };

const [folder, mutants = '3', ...widths] = process.argv.slice(2);
const out = join(folder, 'out');

/** Gates evenly spread over the netlist. */
function mutantsOf(netlist: string, count: number): string[] {
  const gates = [...netlist.matchAll(/(?<=^ *assign .* )[&|^](?= )/gm)];
  return Array.from({ length: count }, (_, number) => {
    const { index, 0: operator } = gates[Math.floor(((number + 0.5) * gates.length) / count)];
    return netlist.slice(0, index) + CHANGES[operator] + netlist.slice(index + 1);
  });
}

/** Whether ABC finds two netlists equal, which is easy where they differ in one gate. */
function areEqual(files: readonly string[]): boolean {
  for (const file of files) yosys(`read_verilog ${file}; aigmap; write_aiger -symbols ${file}.aig`);
  const command = `cec ${files.map((file) => `${file}.aig`).join(' ')}`;
  return timedRun(peer('yosys-abc'), ['-c', command], LIMIT).stdout.includes('Networks are equivalent');
}

function confirmation(certificate: string | undefined): string {
  if (!certificate) return 'none';
  const { stdout, seconds } = timedRun('z3', [certificate], Z3_LIMIT);
  const queries = readFileSync(certificate, 'utf8').match(/^\(check-sat/gm)!.length;
  return stdout === 'unsat\n'.repeat(queries) ? seconds.toFixed(1) : 'not confirmed';
}

mkdirSync(folder, { recursive: true });
printHeader('Bits', 'Script', 'Verdict', 'Seconds', 'Z3 on the certificate', 'Mutants that fail', 'Slowest');
for (const width of widths.length > 0 ? widths.map(Number) : [16, 32, 64])
  for (const script of ['synth', 'synth -booth']) {
    const [source, netlist, mutant] = ['source', script.replace(' ', ''), 'mutant'].map((name) =>
      join(folder, `${name}-${width}.v`),
    );
    writeFileSync(
      source,
      `module mul(input [${width - 1}:0] a, b, output [${2 * width - 1}:0] p); assign p = a * b; endmodule\n`,
    );
    if (!existsSync(netlist)) yosys(`read_verilog ${source}; ${script} -top mul; write_verilog -noattr ${netlist}`);
    const whole = equiv(['--old', source, '--new', netlist], out, LIMIT);
    const confirmed = confirmation(whole.report.properties[0].certificate);
    const changed = mutantsOf(readFileSync(netlist, 'utf8'), Number(mutants)).flatMap((text) => {
      writeFileSync(mutant, text);
      const run = equiv(['--old', source, '--new', mutant], out, LIMIT);
      return run.verdict !== 'failed' && areEqual([netlist, mutant]) ? [] : run;
    });
    const failed = changed.filter(({ verdict }) => verdict === 'failed').length;
    const slowest = Math.max(0, ...changed.map(({ seconds }) => seconds));
    printRow(
      width,
      `\`${script}\``,
      whole.verdict,
      whole.seconds.toFixed(1),
      confirmed,
      `${failed} of ${changed.length}`,
      slowest.toFixed(1),
    );
    if (whole.verdict !== 'proved' || failed < changed.length || !Number(confirmed)) process.exitCode = 1;
  }
