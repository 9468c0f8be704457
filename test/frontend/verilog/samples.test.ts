import { expect } from 'chai';
import { check, type CheckOptions } from '../../../src/index.js';

async function run(sample: string, options: CheckOptions = {}) {
  const report = await check([`verilog-samples/${sample}`], { out: false, timeout: 100, ...options });
  return {
    ...report,
    byName: Object.fromEntries(
      report.properties.map((property) => [property.name.slice(report.top.length + 1), property]),
    ),
  };
}

describe('the samples on clocks and assertions', () => {
  it('proves a Gray-code FIFO, and refutes its binary twin', async () => {
    expect((await run('async-fifo.sv')).exit).to.equal(0);
    expect((await run('async-fifo.sv', { parameters: { GRAY: '0' } })).byName.no_overflow.status).to.equal('failed');
  });

  it('proves a round-robin arbiter fair, and starves a client of a fixed-priority one', async () => {
    expect((await run('arbiter.sv')).exit).to.equal(0);
    const { byName } = await run('arbiter.sv', { parameters: { ROUND_ROBIN: '0' } });
    expect(byName['client[0].served'].status).to.equal('proved');
    expect(byName['client[7].served']).to.include({ status: 'failed' }).and.to.have.property('loop');
  });

  it('proves a handshake', async () => expect((await run('handshake.sv', { reset: 'rst' })).exit).to.equal(0));

  it('proves the order of data by local variables', async () => expect((await run('fifo-order.sv')).exit).to.equal(0));
});
