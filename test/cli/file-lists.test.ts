import { expect } from 'chai';
import { join } from 'node:path';
import { expandArguments } from '../../src/cli/file-lists.js';
import { check } from '../../src/index.js';
import { folderWith, rtlprove, statusesOf } from '../support/command.js';

function expanded(list: string, ...more: string[]) {
  const notes: string[] = [];
  const args = ['-f', join(folderWith({ 'a.f': list }), 'a.f'), ...more];
  const words = expandArguments(
    args,
    (flag) => flag === '--top',
    ({ message }) => notes.push(message),
  );
  return { words, notes };
}

describe('file lists', () => {
  for (const [list, words] of Object.entries({
    '-DS="1 + 2" +define+T="3 + 4"+U': ['-D=S=1 + 2', '-D=T=3 + 4', '-D=U'],
    '+define+S=\\"ab\\" -DT=\'"c d"\'': ['-D=S="ab"', '-D=T="c d"'],
    "-DA=8'hff -DB=4'd3": ["-D=A=8'hff", "-D=B=4'd3"],
    'my\\ rtl/a\\#1.v rtl\\top.v ..\\b.v "c d.v"': ['my rtl/a#1.v', 'rtl\\top.v', '..\\b.v', 'c d.v'],
    '+incdir+c\\+\\+/inc+other': ['-I=c++/inc', '-I=other'],
    '--top-module t -GW=8 -pvalue+D=2': ['--top=t', '-P=W=8', '-P=D=2'],
    '+parameter+t.W=1+2 +parameter+t.S="a b"': ['--top=t', '-P=W=1+2', '-P=S="a b"'],
    'model.c': ['model.c'],
  }))
    it(`reads ${list}`, () => expect(expanded(list)).to.deep.equal({ words, notes: [] }));

  it('lets the command line choose another top module, without the parameters of the first', () =>
    expect(expanded('--top-module tb +parameter+tb.N=1 +parameter+dut.W=2', '--top', 'dut').words).to.deep.equal([
      '-P=W=2',
      '--top=dut',
    ]));

  it("passes over a simulator's flags and files with one note", () => {
    const { words, notes } = expanded('--Mdir .\n--cc\n-CFLAGS -Idpi\na.sv dpi.c tb.cpp\n-Wno-fatal -fno-inline --exe');
    expect(words).to.deep.equal(['a.sv']);
    expect(notes).to.have.length(1);
    expect(notes[0]).to.contain('--Mdir --cc -CFLAGS tb.cpp -Wno-fatal -fno-inline --exe dpi.c');
  });

  it('refuses a flag that it does not know, and an open quotation', () => {
    expect(() => expanded('a.v\n  -FI forced.vh')).to.throw(/a\.f:2:3: error: '-FI' is not known/);
    expect(() => expanded('-DS="1 + 2\n')).to.throw(/a\.f:1:1: error: .*not closed/);
  });
});

describe('libraries', () => {
  const TOP = 'module top(input a); wire y; leaf u(a, y); same: assert property (y == a); endmodule';
  const leaf = (value: string) => `module leaf(input a, output y); assign y = ${value}; endmodule`;
  const statuses = async (sources, options) => statusesOf(await check(['top.sv'], { sources, out: false, ...options }));

  it('are searched folder by folder, with the extensions in order', async () => {
    const sources = { 'top.sv': TOP, 'one/leaf.v': leaf('!a'), 'one/leaf.sv': leaf('a'), 'two/leaf.sv': leaf('a') };
    const same = async (options) => (await statuses(sources, options)).same;
    expect(await same({ libraryDirectories: ['one', 'two'] })).to.equal('failed');
    expect(await same({ libraryDirectories: ['two', 'one'] })).to.equal('proved');
    expect(await same({ libraryDirectories: ['one'], libraryExtensions: ['.sv', '.v'] })).to.equal('proved');
  });

  it('give only the modules that are missing', async () => {
    const cells = `${leaf('!a')} module spare(input a); assert property (a); endmodule`;
    const options = { libraryFiles: ['cells.v'] };
    expect(await statuses({ 'top.sv': TOP, 'cells.v': cells }, options)).to.deep.equal({ same: 'failed' });
    expect(await statuses({ 'top.sv': `${TOP} ${leaf('a')}`, 'cells.v': cells }, options)).to.deep.equal({
      same: 'proved',
    });
  });

  it('are named in a list', () => {
    const list = '--cc --top-module top top.sv -y lib +libext+.vlib -v inner.v';
    const folder = folderWith({
      'a.f': list,
      'top.sv': TOP,
      'lib/leaf.vlib': 'module leaf(input a, output y); inner i(a, y); endmodule',
      'inner.v': leaf('a').replace('leaf', 'inner'),
    });
    const { status, stderr } = rtlprove(folder, ['check', '-f', 'a.f']);
    expect([status, stderr]).to.deep.equal([
      0,
      'a.f:1:1: note: passed over, since only a simulator needs them: --cc\n',
    ]);
  });
});
