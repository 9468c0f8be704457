import { expect } from 'chai';
import { join } from 'node:path';
import { check } from '../../../src/index.js';
import { ROOT } from '../../support/command.js';

/** The verdicts, but for run-time checks that hold. */
async function run(names: string[], options = {}) {
  const files = names.map((name) => join(ROOT, 'verilog-samples', 'c-models', name));
  const { properties } = await check(files, { out: false, timeout: 110, ...options });
  const telling = properties.filter(
    ({ name, status }) => !name.includes('_at_') || !['proved', 'bounded'].includes(status),
  );
  return Object.fromEntries(
    telling.map(({ name, status, depth }) => [name, depth === undefined ? status : `${status} ${depth}`]),
  );
}

describe('the samples of C and SpecC models', () => {
  const SHA = ['sha256.v', 'sha256.c', 'sha256-check.c'];

  it('sha256.v computes what sha256.c does', async () =>
    expect(await run(SHA, { bound: 66 })).to.deep.equal({
      'main.on_time': 'bounded 66',
      'main.same_digest': 'bounded 66',
    }));

  it('sha256.v fails with one constant changed', async () =>
    expect(await run(SHA, { bound: 65, defines: { WRONG_CONSTANT: '1' } })).to.deep.equal({
      'main.on_time': 'bounded 65',
      'main.same_digest': 'failed 65',
    }));

  it('fifo.v agrees with fifo.c for ever, unless it is full too early', async () => {
    expect(await run(['fifo.v', 'fifo.c'])).to.deep.equal({ 'main.flags': 'proved', 'main.in_order': 'proved' });
    const options = { defines: { EARLY_FULL: '1' }, properties: ['flags'], shortest: true };
    expect(await run(['fifo.v', 'fifo.c'], options)).to.deep.equal({ 'main.flags': 'failed 7' });
  });

  it('fifo.v passes fifo-driver.c', async () =>
    expect(await run(['fifo.v', 'fifo-driver.c'])).to.deep.equal({
      'main.first_out': 'proved',
      'main.second_out': 'proved',
      'main.drained': 'proved',
    }));

  it('mailbox.sc is proved, and deadlocks without one of its events', async () => {
    expect(new Set(Object.values(await run(['mailbox.sc'])))).to.deep.equal(new Set(['proved']));
    expect((await run(['mailbox.sc'], { defines: { SILENT: '1' } }))['Main.deadlock']).to.match(/^failed/);
  });
});
