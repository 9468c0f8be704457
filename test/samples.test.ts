import { expect } from 'chai';
import { join } from 'node:path';
import { check } from '../src/index.js';
import { ROOT, statusesOf } from './support/command.js';

const run = async (name, options = {}) =>
  statusesOf(await check([join(ROOT, 'verilog-samples', name)], { out: false, timeout: 100, ...options }));

describe('the samples', () => {
  it('fibonacci.v holds at its limit, and fails below it', async () => {
    expect(await run('fibonacci.v')).to.deep.equal({ below_limit: 'proved' });
    expect(await run('fibonacci.v', { parameters: { LIMIT: '144' } })).to.deep.equal({ below_limit: 'failed' });
  });

  it('stack.sv fails until it is mended', async () => {
    expect(await run('stack.sv')).to.deep.equal({
      no_overflow: 'failed',
      last_in_first_out: 'failed',
      fills: 'covered',
    });
    expect(await run('stack.sv', { defines: { MENDED: '1' } })).to.deep.equal({
      no_overflow: 'proved',
      last_in_first_out: 'proved',
      fills: 'covered',
    });
  });

  it('register_file.sv is proved', async () => {
    expect(await run('register_file.sv')).to.deep.equal({ same_operand: 'proved' });
  });
});
