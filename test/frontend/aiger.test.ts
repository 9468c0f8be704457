import { expect } from 'chai';
import { writeAiger } from '../../src/export/aiger.js';
import { readAiger } from '../../src/frontend/aiger/index.js';
import { systemOf } from '../../src/ir/model.js';
import { InputError } from '../../src/source/diagnostics.js';
import { modelOf, randomSystem, ringInMesh } from '../support/designs.js';
import { runEngine } from '../support/run-engine.js';

const read = (text: string) => readAiger('m.aag', Buffer.from(text.replaceAll('/', '\n'), 'latin1'));
const verdicts = async (model) =>
  (
    await runEngine(
      'bdd',
      systemOf(model),
      model.properties.map(({ target }) => target),
    )
  ).map(({ depth }) => depth ?? 'proved');

describe('AIGER', () => {
  it('takes outputs for bad states only where there are no properties', async () => {
    expect(await verdicts(read('aag 1 0 1 1 0/2 3/2/'))).to.deep.equal([1]);
    expect(await verdicts(read('aag 1 0 1 1 0 1/2 3/2/0/'))).to.deep.equal(['proved']);
  });

  it('reads reset values, constraints, gates in any order, names and comments', async () => {
    const text = 'aag 6 1 3 0 2 3 1/2/4 4 4/6 6 1/8 12/4/7/8/3/12 10 6/10 2 6/b0 unset/l1 one/c/any text/';
    expect(await verdicts(read(text))).to.deep.equal([0, 'proved', 'proved']);
    expect(await verdicts(read(text.replaceAll('/', '\r/')))).to.deep.equal([0, 'proved', 'proved']);
    expect(read(text).properties.map(({ name }) => name)).to.deep.equal(['m.unset', 'm.b1', 'm.b2']);
  });

  it('reads binary gates', async () => {
    expect(await verdicts(read('aig 3 2 0 0 1 1 1/6/3/\x02\x02i0 a/'))).to.deep.equal(['proved']);
    expect(await verdicts(read('aig 3 2 0 0 1 1/6/\x02\x02'))).to.deep.equal([0]);
  });

  it('keeps justice and fairness through writing and reading', () => {
    const text = 'aag 2 1 1 0 0 0 0 1 1/2/4 2/2/4/5/3/i0 go/l0 went/j0 live/';
    const written = writeAiger(readAiger('m.aig', writeAiger(read(text))), 'ascii').toString();
    expect(written).to.equal(text.replace('live', 'm.m.live').replaceAll('/', '\n'));
  });

  for (const [text, message] of [
    ['', /m.aag:1:1: .*expected a header/],
    ['aag 1 1', /:1:1: .*expected a header/],
    ['aig 9 1 0 0 0/', /M must be I \+ L \+ A/],
    ['aig 999999999 999999999 0 0 0/', /at most/],
    ['aag 1 1 0 0 0/3/', /:2:1: .*even literal/],
    ['aag 2 2 0 0 0/2/2/', /:3:1: .*defined twice/],
    ['aag 1 1 0 1 0/2/4/', /:3:1: .*beyond/],
    ['aag 2 1 0 1 0/2/4/', /:3:1: .*nothing defines literal 4/],
    ['aag 3 1 1 0 0/2/4 2 6/', /:3:1: .*nothing defines literal 6/],
    ['aag 2 0 0 0 2/2 4 1/4 2 1/', /depends on itself/],
    ['aig 1 0 0 0 1/\x00\x00', /depends on itself/],
    ['aig 1 0 0 0 1/\x05\x00', /negative operand/],
    ['aig 1 0 0 0 1/\x81', /ends within/],
    ['aag 1 1 0 9999999999 0/2/2/', /:4:1: .*before the end of the file/],
    ['aag 1 1 0 0 0/2/i1 x/', /no such entry/],
  ] as const) {
    it(`rejects ${JSON.stringify(text)}`, () => expect(() => read(text)).to.throw(InputError, message));
  }

  it('gives the same verdicts and depths after a round trip, in both forms', async () => {
    for (let seed = 0; seed < 50; seed++) {
      const { system, targets } = randomSystem(seed);
      const model = modelOf(system, targets);
      const again = readAiger('m.aig', writeAiger(model, seed % 2 ? 'ascii' : 'binary'));
      expect(await verdicts(again), `seed ${seed}`).to.deep.equal(await verdicts(model));
    }
    const { system, target } = ringInMesh(300);
    const large = readAiger('m.aig', writeAiger(modelOf(system, [target])));
    expect((await runEngine('ic3', systemOf(large), [large.properties[0].target]))[0].status).to.equal('proved');
  });

  it('refuses to write a memory that is too large for gates', () => {
    const { system } = ringInMesh(20);
    const memory = system.terms.variable('memory', 1, 30);
    const model = modelOf({ ...system, inputs: [memory] }, [system.terms.read(memory, system.terms.zero(30))]);
    expect(() => writeAiger(model)).to.throw(InputError, /memory is too large/);
  });
});
