import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeBtor2 } from '../../src/export/btor2.js';
import { writeSmv } from '../../src/export/smv.js';
import { readBtor2 } from '../../src/frontend/btor2/index.js';
import { exportModel } from '../../src/index.js';
import { systemOf } from '../../src/ir/model.js';
import { folderWith, rtlprove } from '../support/command.js';
import { modelOf } from '../support/designs.js';
import { leastDepths } from '../support/explicit-search.js';
import { randomSystem } from '../support/random-systems.js';
import { readSmv } from '../support/smv.js';
import { FIBONACCI } from '../support/systems.js';

describe('an exported model', () => {
  const readers = {
    BTOR2(model) {
      const again = readBtor2('m.btor2', writeBtor2(model));
      return { system: systemOf(again), targets: again.properties.map(({ target }) => target) };
    },
    SMV: (model) => readSmv(writeSmv(model)),
  };
  for (const [format, roundTrip] of Object.entries(readers)) {
    it(`fails in the same steps when read back from ${format}`, () => {
      for (let seed = 0; seed < 150; seed++) {
        const { system, targets } = randomSystem(seed);
        const again = roundTrip(modelOf(system, targets));
        expect(leastDepths(again.system, again.targets), `seed ${seed}`).to.deep.equal(leastDepths(system, targets));
      }
    });
  }

  it('is, as an abstraction, a Boolean program with the same verdict', async () => {
    const abstracted = async (text: string) =>
      new TextDecoder().decode(
        await exportModel(['a.v'], { sources: { 'a.v': text }, format: 'smv', abstraction: 'predicate' }),
      );
    const depthOf = (smv: string) => (({ system, targets }) => leastDepths(system, targets)[0])(readSmv(smv));
    const smv = await abstracted(FIBONACCI);
    expect(smv.match(/boolean; -- .*/g)!.map((line) => line.slice(12))).to.have.members([
      'x < 200',
      'x < 100',
      'x + y < 200',
    ]);
    expect(depthOf(smv)).to.equal(Infinity);
    expect(depthOf(await abstracted(FIBONACCI.replace('x < 200', 'x != 2')))).to.be.at.most(2);
  });
});

describe('rtlprove export', () => {
  const DESIGN = `module top(input clk, go); reg [1:0] \\n;|x = 0; always @(posedge clk) if (go) \\n;|x <= \\n;|x + 1;
    breaks: assert property (\\n;|x != 2);
    comes: cover property (\\n;|x == 3);
    fair: assume property (@(posedge clk) s_eventually go);
    live: assert property (@(posedge clk) s_eventually \\n;|x == 0);
    stuck: assert property (@(posedge clk) s_eventually always go);
  endmodule`;

  for (const [format, file] of [
    ['btor2', 'm.btor2'],
    ['aiger', 'm.aig'],
    ['aiger', 'm.aag'],
  ]) {
    it(`writes ${file}, which gets the design's verdicts, liveness included`, () => {
      const folder = folderWith({ 'a.sv': DESIGN });
      const verdicts = (...flags: string[]) => {
        expect(rtlprove(folder, ['export', 'a.sv', '--format', format, '-o', file, ...flags]).status).to.equal(0);
        const { properties } = rtlprove(folder, ['check', file, '--json', '--shortest']).report;
        return properties.map(
          ({ name, status, depth, loop }) => `${name} ${status}${loop === undefined ? ` ${depth}` : ''}`,
        );
      };
      expect(verdicts()).to.deep.equal([
        'm.top.breaks failed 2',
        'm.top.stuck.finite proved undefined',
        'm.top.live proved undefined',
        'm.top.stuck failed',
      ]);
      expect(verdicts('--covers')).to.deep.equal(['m.top.comes failed 3']);
    });
  }

  it('refuses flags of another format, and never replaces a source', () => {
    const folder = folderWith({ 'a.sv': DESIGN, 'm.btor2': '1 sort bitvec 1\n' });
    for (const [line, message] of [
      ['a.sv', /give --format/],
      ['a.sv --format aiger --bound 3', /--bound needs --format smt2/],
      ['a.sv --format smt2 --bound 3', /cannot unroll top.live/],
      ['a.sv --format smv -o a.sv', /would replace 'a.sv'/],
      ['m.btor2 --format btor2 -o ./m.btor2', /would replace/],
    ] as const) {
      const { status, stderr } = rtlprove(folder, ['export', ...line.split(' ')]);
      expect([status, message.test(stderr)], stderr).to.deep.equal([16, true]);
    }
    expect(readFileSync(join(folder, 'a.sv'), 'utf8')).to.equal(DESIGN);
  });
});
