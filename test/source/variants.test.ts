import { expect } from 'chai';
import { join } from 'node:path';
import { expandArguments } from '../../src/cli/file-lists.js';
import { check, sby } from '../../src/index.js';
import { readTasks } from '../../src/workflows/batch/task-file.js';
import { folderWith, statusesOf } from '../support/command.js';

const VARIANTS = {
  CRLF: (text: string) => text.replaceAll('\n', '\r\n'),
  CR: (text: string) => text.replaceAll('\n', '\r'),
  'a byte-order mark': (text: string) => `\uFEFF${text}`,
  'UTF-16': (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'Latin-1 comments': (text: string) => Buffer.from(text.replaceAll('remark', 'größer\xa0\x85 é'), 'latin1'),
  'CJK comments': (text: string) => text.replaceAll('remark', '計数器\u3000\u2028値'),
  // The second byte of this character is a backslash, which must not join two lines.
  'Shift JIS comments': (text: string) => Buffer.from(text.replaceAll('remark', '\x95\x5c\x8e\xa6'), 'latin1'),
  tabs: (text: string) => text.replace(/(?<!dossier) (?!été)/g, '\t'),
  'form feeds': (text: string) => text.replaceAll('\n\n', '\n\f\n'),
  'trailing blanks': (text: string) => text.replace(/(?<!\\)\n/g, ' \t\n'),
  'no final newline': (text: string) => text.trimEnd(),
};

const DESIGN = `\`include "limit.VH"

(* keep_hierarchy = "yes" *) module top(input clk); // remark
  (* ram_style = "block", syn_preserve *) reg [3:0] \\table.0 [0:3] /* synthesis ramstyle = "M9K" */;
  initial $readmemh("words.hex", \\table.0 );
  reg [1:0] n = 0; // synopsys sync_set_reset "n"
  always @(posedge clk) n <= n + 1;
  low: assert property (\\table.0 [n] < \`LIMIT);
  high: assert property (\\table.0 [n] > 0);
endmodule
`;
const FILES = {
  'top.SV': DESIGN,
  'limit.VH': '`timescale 1ns / 1ps\n`pragma vendor anything\n// remark\n`define LIMIT (4 + \\\n 5)\n',
  'words.hex': '// remark\n1 2\n\n@2 a 4\n',
  'counter.BTOR2': '; remark\n1 sort bitvec 1\n\n2 input 1 a\n3 bad 2 low ; remark\n',
  'counter.AAG': 'aag 1 1 0 0 0 1\n2\n2\nb0 low\nc\nremark\n',
  'list.f': '// remark\n+define+A=1\n\n-I include top.SV\n',
  'nightly.tasks': '# remark\nfirst: check top.SV \\\n --bound 3\n\nsecond: check top.SV\n',
  'top.sby':
    '# remark\n[options]\nmode bmc\nexpect fail\n\n[engines]\nsmtbmc\n\n[script]\nread -formal top.SV\nprep -top top\n\n[files]\ntop.SV\nlimit.VH\nwords.hex\n',
};

/** What each reader makes of the files, once they are saved in one way. */
async function readingsOf(save: (text: string) => string | Buffer) {
  const saved = Object.entries(FILES).map(([name, text]) => [`dossier été/${name}`, save(text)]);
  const folder = join(folderWith(Object.fromEntries(saved)), 'dossier été');
  const verdicts = async (name: string) => {
    const report = await check([join(folder, name)], { out: false, shortest: true });
    return [statusesOf(report), report.properties.map(({ depth, location }) => [depth, location?.line])];
  };
  const inFolder = (value) => JSON.stringify(value).replaceAll(folder, '.');
  return {
    verilog: await verdicts('top.SV'),
    btor2: await verdicts('counter.BTOR2'),
    aiger: await verdicts('counter.AAG'),
    list: inFolder(expandArguments(['-F', join(folder, 'list.f')], () => false)),
    tasks: inFolder(readTasks(join(folder, 'nightly.tasks'), (args) => args)),
    project: (await sby(join(folder, 'top.sby'), { temporary: true })).tasks.map(({ status }) => status),
  };
}

describe('files as people save them', () => {
  let clean;
  before(async () => (clean = await readingsOf((text) => text)));

  it('are read with escaped names, vendor attributes and pragmas, from a path with a blank and an accent', () => {
    expect(clean.verilog).to.deep.equal([
      { low: 'failed', high: 'proved' },
      [
        [2, 8],
        [undefined, 9],
      ],
    ]);
    expect([clean.btor2[0], clean.aiger[0], clean.project]).to.deep.equal([
      { low: 'failed' },
      { low: 'failed' },
      ['FAIL'],
    ]);
    expect(clean.list + clean.tasks).to.match(/A=1.*top\.SV.*first.*--bound.*second/);
  });

  for (const [name, save] of Object.entries(VARIANTS))
    it(`give the same with ${name}`, async () => expect(await readingsOf(save)).to.deep.equal(clean));
});
