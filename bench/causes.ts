// Plants one fault at a time in a copy of a real design, and sees where its line stands among the `causes` of the
// first failure. Usage, from the root and after a build: node bench/run.mjs bench/causes.ts SCOREBOARD [NUMBER...]
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { casesOf, firstFailure } from './suite-cases.js';
import { printHeader, printRow } from './support.js';

/** In the one line that `line` matches, `right` becomes `wrong`. */
type Fault = readonly [testCase: string, file: string, line: RegExp, right: string, wrong: string];

const FAULTS: readonly Fault[] = [
  ['opentitan/secded_39_32', 'prim_secded_39_32_enc.sv', /data_o\[34\] =/, '89AA', '89AB'],
  ['opentitan/secded_39_32', 'prim_secded_39_32_dec.sv', /data_o\[5\] =/, 'h15', 'h16'],
  ['opentitan/secded_39_32', 'prim_secded_39_32_dec.sv', /err_o\[1\] =/, '~', ''],
  ['opentitan/fifo_sync', 'prim_fifo_sync.sv', /assign fifo_incr_wptr/, ' & wready_o', ''],
  ['opentitan/fifo_sync', 'prim_fifo_sync.sv', /assign storage_rdata/, 'rptr', 'wptr'],
  ['opentitan/fifo_sync', 'prim_fifo_sync_cnt.sv', /assign rptr_wrap_set =/, '-1', '-2'],
  ['opentitan/arbiter_ppc', 'prim_arbiter_ppc.sv', /assign masked_req/, '&', '|'],
  ['opentitan/arbiter_ppc', 'prim_arbiter_ppc.sv', /assign gnt_o +=/, '(ready_i)', '(valid_o)'],
  ['opentitan/arbiter_ppc', 'prim_arbiter_ppc.sv', /mask <= ppc_out/, 'ppc_out', 'mask_next'],
  ['opentitan/packer', 'prim_packer.sv', /assign ack_out/, '&', '|'],
  ['opentitan/packer', 'prim_packer.sv', /assign shiftl_data/, '<<', '>>'],
  ['opentitan/alert_rxtx', 'prim_alert_sender.sv', /assign sigint_detected/, '|', '&'],
  ['opentitan/alert_rxtx', 'prim_alert_receiver.sv', /assign ping_rise/, '!', ''],
  ['opentitan/packer', 'prim_packer.sv', /assign pos_with_input/, '+', '-'],
  ['nerv/add', 'nerv.sv', /\/\* ADD +\*\//, 'e + rs2', 'e - rs2'],
  ['nerv/add', 'nerv.sv', /npc = pc \+ 4/, '4', '8'],
  ['nerv/reg', 'nerv.sv', /wire .* rs2_value =/, '[insn_rs2]', '[insn_rs1]'],
  ['picorv32/add', 'picorv32.v', /alu_add_sub = /, 'op1 + ', 'op1 | '],
  ['picorv32/add', 'picorv32.v', /cpuregs_wrdata = latched_stalu/, 'alu_out_q', 'reg_op1'],
  ['picorv32/sw', 'picorv32.v', /decoded_imm <= .*\[11:7\]/, '11:7', '12:8'],
  // The parameters of `causes` were chosen on the twenty above, and without these.
  ['opentitan/secded_39_32', 'prim_secded_39_32_dec.sv', /syndrome_o\[3\] =/, '4ED1', '4ED3'],
  ['opentitan/secded_39_32', 'prim_secded_39_32_dec.sv', /err_o\[0\] =/, '^', '|'],
  ['opentitan/fifo_sync', 'prim_fifo_sync.sv', /assign full_d/, '!rready_i', 'rready_i'],
  ['opentitan/fifo_sync', 'prim_fifo_sync.sv', /assign empty = fifo_empty &/, '~', ''],
  ['opentitan/fifo_sync', 'prim_fifo_sync_cnt.sv', /assign empty_o/, '==', '>='],
  ['opentitan/arbiter_ppc', 'prim_arbiter_ppc.sv', /assign valid_o = \|/, '|', '^'],
  ['opentitan/arbiter_ppc', 'prim_arbiter_ppc.sv', /assign arb_req/, ': req_i', ': mask'],
  ['opentitan/packer', 'prim_packer.sv', /assign valid_next/, '>=', '>'],
  ['opentitan/alert_rxtx', 'prim_alert_sender.sv', /assign ping_trigger/, '|', '&'],
  ['opentitan/alert_rxtx', 'prim_alert_receiver.sv', /assign ping_tog_dn/, '~', ''],
  ['nerv/add', 'nerv.sv', /wire .* rs1_value =/, '? 0', '? 1'],
  ['nerv/pc_fwd', 'nerv.sv', /rvfi_pc_rdata <=/, '<= pc', '<= npc'],
];
const SECONDS = 300;
const FIRST_CAUSES = 5;

const [scoreboard, ...wanted] = process.argv.slice(2);
const cases = [...(await casesOf(scoreboard, 'cores')), ...(await casesOf(scoreboard, 'riscv-formal'))];
const scratch = mkdtempSync(join(tmpdir(), 'rtlprove-causes-'));
try {
  let [planted, near] = [0, 0];
  printHeader('Number', 'Case', 'Line', 'Caught by', 'Place among the causes');
  for (const [index, [name, file, pattern, right, wrong]] of FAULTS.entries()) {
    if (wanted.length > 0 && !wanted.includes(String(index + 1))) continue;
    const words = cases.find((each) => each.name === name)!.words(scratch);
    const original = words
      .flatMap((word) => [word, join(word, file)])
      .find((path) => basename(path) === file && existsSync(path))!;
    const lines = readFileSync(original, 'utf8').split('\n');
    const matches = [...lines.keys()].filter((each) => pattern.test(lines[each]) && lines[each].includes(right));
    if (matches.length !== 1) throw new Error(`${pattern} matches ${matches.length} lines of ${original}`);
    const [folder, [line]] = [join(scratch, String(index)), matches];
    const copy = join(folder, file);
    mkdirSync(folder);
    writeFileSync(copy, lines.with(line, lines[line].replace(right, wrong)).join('\n'));

    const failure = firstFailure(
      ['-y', folder, ...words.map((word) => (word === original ? copy : word))],
      folder,
      SECONDS,
    );
    const place =
      1 + (failure?.causes ?? []).findIndex(({ location }) => location.file === copy && location.line === line + 1);
    planted++;
    near += Number(place > 0 && place <= FIRST_CAUSES);
    printRow(index + 1, name, `${file}:${line + 1}`, failure?.name.split('.').at(-1) ?? 'NOTHING', place || 'absent');
    if (wanted.length > 0)
      for (const { location, step, kind, source } of failure?.causes ?? [])
        console.log(`  ${step} ${basename(location.file)}:${location.line} ${kind}: ${source}`);
  }
  console.log(`\nThe line is among the first ${FIRST_CAUSES} causes for ${near} of ${planted} faults`);
} finally {
  rmSync(scratch, { recursive: true });
}
