import { expect } from 'chai';
import fs, { readdirSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { check } from '../../src/index.js';
import { folderWith, HARD_DESIGN, rtlprove, startRtlprove, statusesOf, withoutProgress } from '../support/command.js';

const FAILING = 'module top(input clk, input a); p: assert property (a); q: assert property (a || !a); endmodule';
/** Each constant is modest, so no single limit is met. */
const ENDLESS_ELABORATION = `module top; function automatic int spin(int n); return n == 0 ? 1 : spin(n - 1) + spin(n - 1); endfunction
  for (genvar i = 0; i < 60000; i++) begin : each localparam int P = spin(12) + i; end
endmodule`;

describe('when things go wrong', () => {
  it('reports what is decided when time runs out', () => {
    const { status, report } = rtlprove(folderWith({ 'a.sv': HARD_DESIGN }), [
      'check',
      'a.sv',
      '--json',
      '--timeout',
      '4',
    ]);
    expect([status, report.stopped, statusesOf(report)]).to.deep.equal([
      4,
      'timeout',
      { easy: 'proved', hard: 'bounded' },
    ]);
  });

  it('keeps to the timeout during elaboration', () => {
    const { status, report } = rtlprove(folderWith({ 'a.sv': ENDLESS_ELABORATION }), [
      'check',
      'a.sv',
      '--json',
      '--timeout',
      '1',
    ]);
    expect([status, report.stopped]).to.deep.equal([4, 'timeout']);
  });

  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    it(`reports what is decided on ${signal}`, async () => {
      const { child, ended, hasSaid } = startRtlprove(folderWith({ 'a.sv': HARD_DESIGN }), ['check', 'a.sv', '--json']);
      await hasSaid(/1 of 2 decided/);
      child.kill(signal);
      const { status, stdout } = await ended;
      expect([status, JSON.parse(stdout).stopped, statusesOf(JSON.parse(stdout)).easy]).to.deep.equal([
        4,
        'interrupt',
        'proved',
      ]);
    });
  }

  it('stops when its caller aborts, after telling of its progress', async () => {
    const controller = new AbortController();
    const onProgress = (event) => event.kind === 'status' && event.decided === 1 && controller.abort();
    const report = await check(['a.sv'], {
      sources: { 'a.sv': HARD_DESIGN },
      out: false,
      signal: controller.signal,
      onProgress,
    });
    expect([report.stopped, statusesOf(report).easy]).to.deep.equal(['interrupt', 'proved']);
  });

  it('loses no more than one job with a killed worker, says so, and starts another', async () => {
    const controller = new AbortController();
    const notes: string[] = [];
    let [victim, started] = [undefined, 0];
    const onWorker = (worker) => {
      started++;
      let turns = 0;
      worker.on('message', () => ++turns === 10 && (victim ??= worker) === worker && worker.terminate());
    };
    const onProgress = (event) => {
      if (event.kind === 'diagnostic') notes.push(event.diagnostic.message);
      if (event.kind === 'status' && event.decided === 1 && started > 1) controller.abort();
    };
    process.on('worker', onWorker);
    const sources = {
      'a.sv': HARD_DESIGN.replace('product = 0', 'product = 0, count = 0').replace(
        'a * b;',
        'count > 50 ? a * b : 0; always @(posedge clk) count <= count + a[0];',
      ),
    };
    const report = await check(['a.sv'], {
      sources,
      out: false,
      jobs: 2,
      signal: controller.signal,
      onProgress,
    }).finally(() => process.off('worker', onWorker));
    expect(notes.filter((note) => /stopped early: its thread ended/.test(note))).to.have.length.below(2);
    expect([report.exit, report.faults, statusesOf(report).easy]).to.deep.equal([4, [], 'proved']);
  });

  it('gives up cleanly when memory is used up', () => {
    const { status, report, stderr } = rtlprove(folderWith({ 'a.sv': HARD_DESIGN }), [
      'check',
      'a.sv',
      '--json',
      '--memory',
      '64',
      '--engine',
      'bmc',
      '--property',
      'hard',
      '--timeout',
      '60',
    ]);
    expect([status, report.stopped]).to.deep.equal([4, undefined]);
    expect(stderr).to.match(/the engine bmc stopped early: .*memory/);
  });

  it('keeps its verdicts when --out cannot be written', () => {
    const folder = folderWith({ 'a.sv': FAILING, taken: 'a file' });
    const { status, report, stderr } = rtlprove(folder, ['check', 'a.sv', '--json', '--out', 'taken/out']);
    expect([status, statusesOf(report)]).to.deep.equal([2, { p: 'failed', q: 'proved' }]);
    expect(stderr).to.include("cannot write to 'taken/out'");
  });

  it('leaves no half-written file on a full disk', async () => {
    const [out, write] = [folderWith(), fs.writeFileSync];
    fs.writeFileSync = (path, content, options) => {
      write(path, String(content).slice(0, 10), options);
      throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
    };
    syncBuiltinESMExports();
    const report = await check(['a.sv'], { sources: { 'a.sv': FAILING }, out }).finally(() => {
      fs.writeFileSync = write;
      syncBuiltinESMExports();
    });
    expect([report.exit, report.warnings.length, readdirSync(out)]).to.deep.equal([2, 1, []]);
  });

  it('keeps its exit code when its reader has closed the pipe', async () => {
    const { child, ended } = startRtlprove(folderWith({ 'a.sv': FAILING }), ['check', 'a.sv']);
    child.stdout.destroy();
    const { status, stderr } = await ended;
    expect([status, withoutProgress(stderr)]).to.deep.equal([2, '']);
  });
});
