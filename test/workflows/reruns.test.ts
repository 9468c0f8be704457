import { expect } from 'chai';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { watch } from '../../src/cli/watch.js';
import { check, type Report } from '../../src/index.js';
import { folderWith } from '../support/command.js';
import { randomIntegers } from '../support/random-aig.js';
import { compareReruns } from '../support/small-blocks.js';

const design = ({ last = 9, step = 1, more = '' } = {}) => `module top(input clk, go);
  reg [3:0] n = 0, m = 0;
  always @(posedge clk) if (go) n <= n == ${last} ? 0 : n + 1;
  always @(posedge clk) m <= m == 6 ? 0 : m + ${step};
  ${more}
  n_low: assert property (@(posedge clk) go |=> n != 13);
  m_low: assert property (@(posedge clk) m != 11);
  m_far: assert property (@(posedge clk) m != 4);
endmodule`;
const checkIn = (out: string, text: string, options = {}) =>
  check(['a.sv'], { sources: { 'a.sv': text }, out, jobs: 1, ...options });
const outcomes = ({ properties }: Report) =>
  properties.map(({ status, reused }) => (reused ? `${status} again` : status));
const storeIn = (out: string) =>
  join(
    out,
    readdirSync(out).find((name) => name.startsWith('.store-'))!,
  );
const FIRST = ['proved', 'proved', 'failed'];
const AGAIN = ['proved again', 'proved again', 'failed again'];

describe('a rerun', () => {
  for (const [engine, settings] of [['auto'], ['induction', { level: 'words' }]] as const) {
    it(`under --engine ${engine} reuses all, again and again, unless it is fresh`, async () => {
      const out = folderWith();
      for (const wanted of [FIRST, AGAIN, AGAIN])
        expect(outcomes(await checkIn(out, design(), { engine, settings }))).to.deep.equal(wanted);
      expect(outcomes(await checkIn(out, design(), { engine, settings, fresh: true }))).to.deep.equal(FIRST);
    });
  }

  it('keeps what an edit leaves true, and no more', async () => {
    const out = folderWith();
    await checkIn(out, design());
    const more = 'first: assert property (@(posedge clk) go |=> $past(go));';
    expect(outcomes(await checkIn(out, design({ more })))).to.deep.equal(['proved', ...AGAIN]);
    expect(outcomes(await checkIn(out, design({ last: 14 })))).to.deep.equal(['failed', ...AGAIN.slice(1)]);
    expect(outcomes(await checkIn(out, design({ step: 3 })))).to.have.nested.property('[2]', 'proved');
  });

  it('keeps no proof that rested on an assumption which is gone, and no trace past the bound', async () => {
    const out = folderWith();
    expect(outcomes(await checkIn(out, design({ last: 14 }), { assumptions: ['!go || n < 5'] }))).to.deep.equal(FIRST);
    expect(outcomes(await checkIn(out, design({ last: 14 })))[0]).to.equal('failed');
    const { properties } = await checkIn(out, design({ last: 14 }), { bound: 3 });
    expect(properties.map(({ status }) => status)).not.to.include('failed');
  });

  it('takes no lemma for true in the step of the reset', async () => {
    const text = (start: string) => `module top(input clk, rst, go, input [2:0] in);
      reg [2:0] n, m;
      always @(posedge clk) if (rst) n <= ${start}; else if (go) n <= n == 6 ? 4 : n + 1;
      always @(posedge clk) if (rst) m <= 0; else m <= n;
      assert property (@(posedge clk) m != 1);
      assert property (@(posedge clk) m != 5 || n != 4);
    endmodule`;
    const [out, options] = [folderWith(), { reset: 'rst', engine: 'ic3' }];
    await checkIn(out, text('4'), options);
    const { properties, faults } = await checkIn(out, text("{1'b1, in[1:0]}"), options);
    const fresh = await checkIn(out, text("{1'b1, in[1:0]}"), { ...options, fresh: true });
    expect([...properties.map(({ status }) => status), ...faults]).to.deep.equal(
      fresh.properties.map(({ status }) => status),
    );
  });

  it('gives no result of one engine to whoever names another', async () => {
    const out = folderWith();
    await checkIn(out, design());
    expect(outcomes(await checkIn(out, design(), { engine: 'bmc', bound: 5 }))).to.deep.equal([
      'bounded',
      'bounded',
      'failed',
    ]);
  });

  it('ignores a store of another version, or one that is no JSON', async () => {
    const out = folderWith();
    await checkIn(out, design());
    const text = readFileSync(storeIn(out), 'utf8');
    for (const other of [text.replace('"format":1', '"format":2'), text.slice(0, 200), '{"format":1}', 'null']) {
      writeFileSync(storeIn(out), other);
      expect(outcomes(await checkIn(out, design()))).to.deep.equal(FIRST);
    }
  });

  it('is right whatever numbers stand in the store', async () => {
    const random = randomIntegers(1);
    for (const options of [{ engine: 'ic3' }, { engine: 'induction', settings: { level: 'words' } }]) {
      const out = folderWith();
      await checkIn(out, design(), options);
      const text = readFileSync(storeIn(out), 'utf8');
      for (let round = 0; round < 8; round++) {
        const damage = (_: string, value: unknown) =>
          typeof value === 'number' && random(150) === 0 ? [value + 1, value ^ 1, 0, -1, null][random(5)] : value;
        writeFileSync(storeIn(out), JSON.stringify({ ...JSON.parse(text, damage), format: 1 }));
        const { properties, faults } = await checkIn(out, design({ last: 14 }), options);
        expect([...properties.map(({ status }) => status), ...faults]).to.deep.equal(['failed', 'proved', 'failed']);
      }
    }
  });

  it('agrees with a fresh run over random edits', async () => {
    const { differences, reused } = await compareReruns(0, 3);
    expect(differences).to.deep.equal([]);
    expect(reused).to.be.above(0);
  });
});

describe('--watch', () => {
  it('runs again when a file changes or appears, until it is interrupted', async () => {
    const folder = folderWith({ 'a.sv': '`include "b.svh"' });
    const interrupt = new AbortController();
    const seen: string[] = [];
    const edits = [design(), design({ last: 14 })];
    const code = await watch(async () => {
      const options = { out: false as const, jobs: 1, properties: ['n_low'] };
      const report = await check([join(folder, 'a.sv')], options).catch(() => undefined);
      seen.push(report?.properties[0].status ?? 'refused');
      if (edits.length > 0) writeFileSync(join(folder, 'b.svh'), edits.shift()!);
      else interrupt.abort();
      return report?.exit ?? 16;
    }, interrupt.signal);
    expect([...seen, code]).to.deep.equal(['refused', 'proved', 'failed', 2]);
  });
});
