// For each kind of input file: what is damaged, the words that are put into it, and how it is read.
import { dirname, join } from 'node:path';
import { expandArguments } from '../../../src/cli/file-lists.js';
import { readAiger } from '../../../src/frontend/aiger/index.js';
import { readBtor2 } from '../../../src/frontend/btor2/index.js';
import { readProgram } from '../../../src/frontend/c/index.js';
import { readVerilog } from '../../../src/frontend/verilog/index.js';
import { observeVerilog } from '../../../src/frontend/verilog/watch/observer.js';
import type { Model } from '../../../src/ir/model.js';
import { readText } from '../../../src/source/files.js';
import { waiversInFile, waiversInSource } from '../../../src/workflows/autocheck/waivers.js';
import { readTasks } from '../../../src/workflows/batch/task-file.js';
import { Project } from '../../../src/workflows/sby/project.js';
import { parseSections } from '../../../src/workflows/sby/sections.js';
import { expectedStatuses, settingsOf } from '../../../src/workflows/sby/settings.js';
import { readDesign } from '../../../src/workflows/sby/task-model.js';
import type { Random } from '../random.js';
import { COUNTER, STORE } from '../rtlil.js';
import * as originals from './originals.js';

export interface Format {
  readonly name: string;
  /** Of every 100 mutants. */
  readonly share: number;
  readonly extensions: readonly string[];
  readonly originals: readonly string[];
  readonly words: string;
  read(path: string, random: Random): Model | void;
}

const ignore = () => undefined;
const beside = (path: string, name: string) => join(dirname(path), name);

const VERILOG_WORDS = `( ) [ ] { } '{ ' ; , . : :: ? @ # ## $ .* (* *) = <= += ++ -> |-> |=> ** / % << >>> === ==? +: -: [* [->
  'x 'z '1 1'bx 8'hzz "" "ab" module endmodule interface package import begin end if else case casez endcase default for
  foreach while repeat forever break return always always_comb always_ff always_latch initial assign generate genvar function
  task automatic void input output inout ref wire tri reg logic int real string signed struct union packed enum typedef type
  parameter localparam defparam bind let posedge negedge assert assume cover property sequence disable iff not and or until
  throughout within intersect s_eventually first_match inside unique $past $rose $bits $clog2 $size $signed $countones
  $anyconst $initstate $root \`define \`ifdef \`else \`endif \`include \`undef \`\` \`" \`line`;
const C_WORDS = `( ) [ ] { } ; , . -> * & # ## ? : = ... << / % @ struct union enum typedef extern static const void unsigned char
  long _Bool sizeof goto case default break return if else for while switch par wait notify event behavior channel bit in
  main free malloc memcpy assert next_cycle() NULL #define #if #endif #include __CPROVER_bitvector WAITFOR CBMC_bound`;
const AIGER_WORDS = 'aag aig c i0 l1 o0 b0 c0 j0 f0';

const asModule = (text: string) =>
  /\bendmodule\b/.test(text)
    ? text
    : `module top (input clk, a, b, c, input [7:0] x, y, input [2:0] n);\n${text}\nendmodule`;
const asProgram = (text: string) => (/\bmain\b/.test(text) ? text : `int main(void) { ${text} }`);

function readC(path: string, random: Random) {
  const text = readText(path);
  const headers = ['stdbool', 'stdint', 'stdlib', 'string'].filter((_, index) => HEADER_USES[index].test(text));
  const sources = { [path]: `${headers.map((name) => `#include <${name}.h>\n`).join('')}${text}` };
  const options = { sources, unwind: 8, bound: text.includes('bound') || random.chance(0.2) ? 3 : undefined };
  const design = () => readVerilog([beside(path, 'top.sv')], {}, ignore);
  return readProgram([path], options, ignore, /extern|next_/.test(text) ? design : undefined);
}
const HEADER_USES = [/\b(bool|true|false)\b/, /int\d+_t/, /alloc|NULL/, /\b(mem|str[lc])/];

/** The script is interpreted and its design is read, but no task is run, so nothing is written. */
function readProject(path: string, random: Random) {
  if (readText(path).includes('pycode')) throw new Error('a mutant must hold no code that would be run');
  const project = new Project(path);
  const lines = project.linesOf(random.pick(project.tasks()));
  const sections = parseSections(lines);
  expectedStatuses(sections);
  const settings = settingsOf(sections, lines[0], ignore);
  return readDesign(sections.script, lines[0], settings, dirname(path), ignore).model;
}

function readWaivers(path: string) {
  const waivers = path.endsWith('.sv') ? waiversInSource(path, readText(path)) : waiversInFile(path);
  for (const { covers } of waivers)
    covers({ check: 'latch', name: 'top.r', location: { file: path, line: 2, column: 1 } });
}

/** `root` is that of the repository. */
export function formatsOf(root: string): Format[] {
  const { samplesIn, snippetsIn } = originals;
  const [samples, tests] = [join(root, 'verilog-samples'), join(root, 'test', 'frontend')];
  const snippets = (folder: string) => snippetsIn(join(tests, folder), /\.test\.ts$/);
  return [
    {
      name: 'Verilog',
      share: 40,
      extensions: ['.sv', '.sv', '.sv', '.v'],
      originals: [...samplesIn(samples, /\.s?v$/), ...[...snippets('verilog'), ...snippets('sva')].map(asModule)],
      words: VERILOG_WORDS,
      read: (path, random) =>
        random.chance(0.25) ? observeVerilog([path], {}, ignore, true).model : readVerilog([path], {}, ignore),
    },
    {
      name: 'C',
      share: 17,
      extensions: ['.c'],
      originals: [...Array(10).fill(originals.C_WITH_SIGNALS).flat(), ...snippets('c').map(asProgram)],
      words: C_WORDS,
      read: readC,
    },
    {
      name: 'SpecC',
      share: 5,
      extensions: ['.sc'],
      originals: [
        ...originals.SPECC,
        ...samplesIn(join(samples, 'c-models'), /\.sc$/),
        ...snippetsIn(tests, /^specc\.test/).filter((text) => text.includes('behavior')),
      ],
      words: C_WORDS,
      read: readC,
    },
    {
      name: 'BTOR2',
      share: 7,
      extensions: ['.btor2'],
      originals: originals.BTOR2,
      words:
        'sort array state input init next bad justice ones sext slice concat ite read write iff sra udivo neg redor -',
      read: (path) => readBtor2(path),
    },
    {
      name: 'ASCII AIGER',
      share: 4,
      extensions: ['.aag'],
      originals: originals.ASCII_AIGER,
      words: AIGER_WORDS,
      read: (path) => readAiger(path),
    },
    {
      name: 'binary AIGER',
      share: 4,
      extensions: ['.aig'],
      originals: originals.BINARY_AIGER,
      words: AIGER_WORDS,
      read: (path) => readAiger(path),
    },
    {
      name: '.sby',
      share: 8,
      extensions: ['.sby'],
      originals: originals.PROJECTS,
      words: `[tasks] [options] [script] [file] [ ] ( * ? : ~ -- % %n %i %co %x @ / = prove cover off blackbox clk2fflogic
        setundef -zero miter -equiv rename copy design -stash cd check -assert read_slang -remove -delay -early -lib -set -D -libdir append`,
      read: readProject,
    },
    {
      name: 'RTLIL',
      share: 5,
      extensions: ['.il'],
      originals: [COUNTER, STORE],
      words: `{ } [ ] : , wire width offset upto input inout cell connect process switch case sync end memory size $dff $_SR_PN_
        $bmux $mem_v2 $alu $anyseq 0'0 1'x 2'z- -1 \\clk`,
      read: (path) => readVerilog([path], {}, ignore),
    },
    {
      name: 'memory file',
      share: 3,
      extensions: ['.mem'],
      originals: originals.MEMORIES,
      words: '@ @0 @ffffffffffffffffff _ ? x / */ 0x1f',
      read: (path, random) => readVerilog([beside(path, random.pick(['hexadecimal.sv', 'binary.sv']))], {}, ignore),
    },
    {
      name: 'file list',
      share: 3,
      extensions: ['.f'],
      originals: originals.FILE_LISTS,
      words: '-f -F -I -D -- + ++ +define+ $ ${ $( mutant.f',
      read: (path) => void expandArguments(['-F', path], () => false),
    },
    {
      name: 'task file',
      share: 2,
      extensions: ['.tasks'],
      originals: originals.TASKS,
      words: 'first: : -f -F +x .. /',
      read: (path) => void readTasks(path, (args) => args),
    },
    {
      name: 'waivers',
      share: 2,
      extensions: ['.waive', '.sv'],
      originals: originals.WAIVERS,
      words: '* ? : , [ ( */ waive-begin waive-end',
      read: readWaivers,
    },
  ];
}
