import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  copyFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { autocheck, check } from '../../src/index.js';
import { COMMAND, folderWith, rtlprove } from '../support/command.js';

const design = (limit: number, top = 'top') => `module ${top}(input clk); reg [3:0] n = 0;
  always @(posedge clk) n <= n == 9 ? 0 : n + 1;
  p: assert property (n < ${limit});
  q: assert property (n != ${limit});
endmodule`;
const checkIn = (out: string, text: string, options = {}) =>
  check(['a.sv'], { sources: { 'a.sv': text }, out, ...options });
const filesIn = (folder: string) =>
  readdirSync(folder)
    .filter((name) => !name.startsWith('.store-'))
    .sort();
const TRACES = ['top.p.tb.v', 'top.p.vcd', 'top.q.tb.v', 'top.q.vcd'];

describe('the output folder', () => {
  it('loses the traces of a design that has been mended, and the certificates of one that has been broken', async () => {
    const out = folderWith();
    await checkIn(out, design(5));
    await checkIn(out, design(10), { properties: ['p'] });
    expect(filesIn(out)).to.deep.equal(['top.p.smt2']);
    await checkIn(out, design(5));
    expect(filesIn(out)).to.deep.equal(TRACES);
  });

  it('keeps what still holds: other properties of the same design, other tops and other commands', async () => {
    const out = folderWith();
    await checkIn(out, design(5));
    await checkIn(out, design(5), { properties: ['p'] });
    await checkIn(out, design(10, 'other'), { properties: ['p'] });
    await autocheck(['a.sv'], { sources: { 'a.sv': design(5) }, out });
    expect(filesIn(out)).to.deep.equal(['other.p.smt2', ...TRACES]);
  });

  it('neither removes nor replaces a file that was edited or copied', async () => {
    const out = folderWith();
    await checkIn(out, design(5));
    appendFileSync(join(out, 'top.p.tb.v'), '// mine\n');
    copyFileSync(join(out, 'top.q.vcd'), join(out, 'keep.vcd'));
    const { properties } = await checkIn(out, design(5));
    expect(properties[0].testbench).to.equal(join(out, 'top.p-2.tb.v'));
    await checkIn(out, design(10), { properties: ['p'] });
    expect(filesIn(out)).to.deep.equal(['keep.vcd', 'top.p.smt2', 'top.p.tb.v']);
    expect(readFileSync(join(out, 'top.p.tb.v'), 'utf8')).to.match(/mine\n$/);
  });

  const expectOwnFiles = (reports) => {
    for (const { trace, testbench, depth } of reports.flatMap(({ properties }) => properties)) {
      expect(testbench).to.equal(trace.replace(/vcd$/, 'tb.v'));
      expect(readFileSync(trace, 'utf8'))
        .to.include(`#${10 * depth}\n`)
        .and.not.include(`#${10 * depth + 20}\n`);
    }
  };

  it('keeps apart the files of runs that start together', async () => {
    const out = folderWith();
    expectOwnFiles(await Promise.all([2, 5, 8].map((limit) => checkIn(out, design(limit)))));
    expect(filesIn(out)).to.have.length(12);
  });

  it('leaves alone the files of a run that is still at work, and not those of one that was killed', async () => {
    const [out, copy] = [folderWith({ 'a.sv': design(8) }), folderWith()];
    let second;
    const onProgress = ({ kind }) => {
      if (kind !== 'verdict' || second) return;
      cpSync(out, copy, { recursive: true });
      second = rtlprove(out, ['check', 'a.sv', '--out', out, '--json']).report;
    };
    expectOwnFiles([await checkIn(out, design(2), { onProgress }), second]);

    const mark = filesIn(copy).find((name) => name.startsWith('.running'))!;
    const { pid } = spawnSync(process.execPath, ['-e', '']);
    renameSync(join(copy, mark), join(copy, mark.replace(`-${process.pid}-`, `-${pid}-`)));
    await checkIn(copy, design(10), { properties: ['p'] });
    expect(filesIn(copy)).to.deep.equal(['a.sv', 'top.p.smt2']);
  });

  it('holds few certificates for many properties', async () => {
    const out = folderWith();
    const { exit, properties } = await checkIn(
      out,
      `module top(input clk, input [11:0] go); for (genvar i = 0; i < 12; i++) begin : g
        reg [4:0] n = 0; always @(posedge clk) if (go[i]) n <= n == i + 2 ? 0 : n + 1;
        assert property (n <= i + 2);
      end endmodule`,
      { engine: 'ic3' },
    );
    const files = [...new Set(properties.map(({ certificate }) => certificate!))];
    const claims = files.flatMap((file) => readFileSync(file, 'utf8').match(/the lemmas settle .*/g)!);
    expect([exit, files.length <= 8, claims.length, new Set(claims).size]).to.deep.equal([0, true, 12, 12]);
  });
});

describe('a run that ends without a report', () => {
  const REPORTS = ['--junit', 'r.xml', '--html=r.html'];

  for (const [cause, args] of [
    ['a syntax error', ['bad.sv']],
    ['a missing file list', ['-f', 'missing.f']],
  ] as const)
    it(`leaves no old one after ${cause}, unless that was edited`, () => {
      const folder = folderWith({ 'a.sv': design(10), 'bad.sv': 'module' });
      expect(rtlprove(folder, ['check', 'a.sv', ...REPORTS]).status).to.equal(0);
      appendFileSync(join(folder, 'r.html'), '<p>signed off');
      expect(rtlprove(folder, ['check', ...args, ...REPORTS]).status).to.equal(16);
      expect(['r.xml', 'r.html'].map((name) => existsSync(join(folder, name)))).to.deep.equal([false, true]);
    });
});

describe('standard output that cannot be written', () => {
  for (const [target, line] of [
    ['a full device', '"$@" export a.sv --format btor2 > /dev/full'],
    ['a full device, for a report', '"$@" check a.sv > /dev/full'],
    ['a full device, for the help', '"$@" --help > /dev/full'],
    ['a file that takes only a part', 'ulimit -f 1; "$@" export a.sv --format smt2 --bound 9 > part.smt2'],
  ])
    it(`is exit 16 on ${target}`, function () {
      if (!existsSync('/dev/full')) this.skip();
      const options = { cwd: folderWith({ 'a.sv': design(10) }), encoding: 'utf8' as const };
      const { status, stderr } = spawnSync('sh', ['-c', line, 'sh', process.execPath, COMMAND], options);
      expect([status, stderr]).to.match(/^16,rtlprove: error: cannot write to standard output: E[A-Z]+/);
    });
});

describe('the code cache', () => {
  const helpAfter = (name: string, change: (bytes: Buffer) => Buffer) => {
    const copy = folderWith();
    cpSync(dirname(COMMAND), copy, { recursive: true, filter: (path) => !path.endsWith('types') });
    writeFileSync(join(copy, name), change(readFileSync(join(copy, name))));
    return spawnSync(process.execPath, [join(copy, 'rtlprove.cjs'), '--help'], { encoding: 'utf8' }).stdout;
  };

  it('is not used for another bundle of the same length', () => {
    const changed = (bytes: Buffer) => Buffer.from(String(bytes).replace('Prove or refute', 'PROVE OR REFUTE'));
    expect(helpAfter('main.cjs', changed)).to.include('PROVE OR REFUTE');
  });

  it('is not used once it is damaged', () => {
    expect(helpAfter('main.cache', (bytes) => bytes.fill(0xff, 1000))).to.include('Prove or refute');
  });
});
