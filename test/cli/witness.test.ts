import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { finish } from '../../src/base/work.js';
import { ProofChecker } from '../../src/certify/proof-checker.js';
import { readAiger } from '../../src/frontend/aiger/index.js';
import { check, InputError } from '../../src/index.js';
import { systemOf } from '../../src/ir/model.js';
import { folderWith, rtlprove } from '../support/command.js';

/** Checks one file, and gives the report with the text of the file that `option` asks for. */
async function written(name: string, content: string | Buffer, option = 'witness', options = {}) {
  const folder = folderWith({ [name]: content });
  const path = join(folder, option === 'witness' ? 'w' : 'w.aig');
  const report = await check([join(folder, name)], { out: false, shortest: true, [option]: path, ...options });
  return { report, path, text: readFileSync(path, 'utf8') };
}

/** The second bad state needs 2 in an unset memory at the first input, and then 3 as the input. */
const BTOR2 = `1 sort bitvec 1\n2 sort bitvec 2\n3 sort array 1 2\n4 input 2 in\n5 state 1 flag\n6 state 3 memory\n7 zero 1
8 init 1 5 7\n9 next 3 6 6\n10 ones 1\n11 read 2 6 10\n12 constd 2 2\n13 eq 1 11 12\n14 eq 1 4 12\n15 and 1 13 14\n16 next 1 5 15
17 redand 1 4\n18 and 1 5 17\n19 bad 7\n20 bad 18\n`;
/** A token goes round three latches. Two of them never hold it together, which takes an induction of depth 3 or a lemma. */
const RING = 'aag 4 0 3 0 1 1\n2 6 1\n4 2\n6 4\n8\n8 2 4\n';
/** A 1 takes three steps through a chain that is fed with 0, from an input that a constraint ties down. */
const CHAIN = 'aag 4 1 3 0 0 1 1\n2\n4 2\n6 4 4\n8 6 6\n8\n3\n';

describe('--witness', () => {
  it('writes a BTOR2 counterexample by the positions of states, inputs and bad states', async () =>
    expect((await written('m.btor2', BTOR2)).text).to.match(
      /^sat\nb1\n#0\n1 \[0\] [01]{2} memory#0\n1 \[1\] 10 memory#0\n@0\n0 10 in@0\n@1\n0 11 in@1\n\.\n$/,
    ));

  it('writes an AIGER counterexample with the values that reset functions give', async () => {
    const { text } = await written('m.aag', 'aag 4 1 2 0 1 1\n2\n4 4 4\n6 6 5\n8\n8 4 2\n');
    expect(text).to.equal('1\nb0\n10\n1\n.\n');
  });

  it('runs a lasso until the state outside its cone repeats too', async () =>
    expect((await written('m.aag', 'aag 2 1 1 0 0 0 0 1\n2\n4 5\n1\n2\n')).text).to.equal('1\nj0\n0\n1\n1\n.\n'));

  it('replaces an old counterexample with the verdict, whatever the name of the file', () => {
    const folder = folderWith({ 'm.aag': RING, 'm.btor2': BTOR2, w: '1\nb0\n100\n\n.\n', notes: 'mine' });
    const textAfter = (...args: string[]) => (
      rtlprove(folder, ['check', ...args]),
      readFileSync(join(folder, args.at(-1)!), 'utf8')
    );
    expect(textAfter('m.aag', '--witness', 'w')).to.equal('0\nb0\n.\n');
    expect(textAfter('m.btor2', '--bound', '0', '--property', 'bad20', '--witness', 'w')).to.equal(
      'unknown\nb0\nunknown\nb1\n',
    );
    expect(textAfter('m.aag', '--witness', 'notes')).to.equal('mine');
  });

  it('is refused for Verilog', async () =>
    expect(await written('m.v', 'module m; endmodule').catch((error) => error)).to.be.instanceOf(InputError));
});

describe('--witness-circuit', () => {
  for (const [name, text, engine] of [
    ['a lemma of IC3', RING, 'ic3'],
    ['an induction of several steps, under a constraint and reset functions', CHAIN, 'induction'],
  ])
    it(`has the model first, and a property that is inductive in one step, for ${name}`, async () => {
      const { report, path } = await written('m.aag', text, 'witnessCircuit', { engine });
      const [model, circuit] = [readAiger('m.aag', Buffer.from(text)), readAiger(path)];
      const [{ target }] = circuit.properties;
      expect(report.exit).to.equal(0);
      finish(
        new ProofChecker(systemOf(circuit)).check({ lemmas: [{ invariant: circuit.terms.not(target), depth: 1 }] }),
      );
      // Its first latches are the model's: with the model's bad state among them, its own is hit.
      const ones = circuit.states.slice(0, model.states.length).map(({ variable }) => variable);
      finish(
        new ProofChecker(systemOf(circuit)).check({
          lemmas: [{ invariant: circuit.terms.implies(circuit.terms.andAll(ones), target), depth: 0 }],
        }),
      );
    });

  it('is empty where a property fails', async () =>
    expect((await written('m.aag', 'aag 1 1 0 0 0 1\n2\n2\n', 'witnessCircuit')).text).to.equal(''));
});

describe('an AIGER file with reset functions', () => {
  const exitOf = async (text: string) => (await written('m.aag', text)).report.exit;

  it('starts a latch at the value of a gate or of another latch', async () => {
    expect(await exitOf('aag 2 0 2 0 0 1\n2 2 2\n4 4 3\n4\n')).to.equal(2);
    expect(await exitOf('aag 3 0 2 0 1 1\n2 2 2\n4 4 3\n6\n6 2 4\n')).to.equal(0);
  });

  it('takes a cycle of them as equations, and passes nothing if those have no solution', async () => {
    expect(await exitOf('aag 3 0 2 0 1 1\n2 2 4\n4 4 2\n6\n6 2 4\n')).to.equal(2);
    expect(await exitOf('aag 3 0 2 0 1 1\n2 2 4\n4 4 2\n6\n6 2 5\n')).to.equal(0);
    expect(await exitOf('aag 1 0 1 0 0 1\n2 2 3\n2\n')).to.equal(4);
  });
});

describe('a compressed model', () => {
  it('gives what the plain one gives', async () => {
    for (const [name, text] of [
      ['m.btor2', BTOR2],
      ['m.aag', RING],
    ]) {
      const [plain, packed] = [await written(name, text), await written(`${name}.gz`, gzipSync(text))];
      const verdicts = ({ report }) => report.properties.map((each) => [each.name, each.status]);
      expect(verdicts(packed)).to.deep.equal(verdicts(plain));
    }
  });

  it('is refused with the cause where it is cut short, or its program is missing', () => {
    const folder = folderWith({ 'm.aag.gz': gzipSync(RING).subarray(0, 20), 'm.aag.xz': 'any' });
    expect(rtlprove(folder, ['check', 'm.aag.gz'])).to.include({
      status: 16,
      stderr: "rtlprove: error: cannot unpack 'm.aag.gz': unexpected end of file\n",
    });
    expect(rtlprove(folder, ['check', 'm.aag.xz'], { PATH: folder }).stderr).to.include('needs the program xz');
  });
});
