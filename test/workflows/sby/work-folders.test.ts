import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, sby, type SbyOptions } from '../../../src/index.js';
import { COMMAND, folderWith, ROOT, rtlprove } from '../../support/command.js';
import { project } from '../../support/sby.js';

describe('sby: work directories', () => {
  const JOB = project({ options: 'mode bmc\nappend 2', design: 'always @* assert (c != 2);' });
  const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
  const inFolder = (folder: string, options: SbyOptions = {}) => sby(join(folder, 'job.sby'), { jobs: 1, ...options });
  const refusal = (promise: Promise<unknown>) =>
    promise.then(
      () => '',
      (error: InputError) => error.message,
    );

  it('hold what Makefiles look for', () => {
    const folder = folderWith({ 'job.sby': JOB });
    const { status, stdout } = rtlprove(folder, ['sby', '-f', 'job.sby']);
    expect(status).to.equal(2);
    expect(stdout).to.match(/^SBY [ \d]\d:\d\d:\d\d \[job\] DONE \(FAIL, rc=2\)\n$/m);
    expect(read(folder, 'job', 'logfile.txt')).to.equal(stdout);
    expect(read(folder, 'job', 'status')).to.match(/^FAIL 2 \d+\n$/);
    expect(readdirSync(join(folder, 'job'))).to.include.members(['FAIL', 'config.sby', 'job.xml', 'src']);
    expect(readdirSync(join(folder, 'job', 'engine_0'))).to.have.members([
      'logfile.txt',
      'trace.vcd',
      'trace.yw',
      'trace_tb.v',
    ]);
    expect(read(folder, 'job', 'engine_0', 'trace.vcd'), 'two appended steps').to.include('\n#40\n');
    expect(rtlprove(folder, ['sby', 'job.sby'])).to.include({ status: 16 });

    writeFileSync(join(folder, 'job', 'src', 'top.sv'), 'module top; wire w; endmodule');
    expect(rtlprove(folder, ['sby', '-f', 'job'])).to.include({ status: 0 });
    expect(readdirSync(join(folder, 'job')))
      .to.include('PASS')
      .and.not.include('FAIL');
  });

  it('run the sample, and a project on standard input', () => {
    const folder = folderWith();
    const { report } = rtlprove(folder, ['sby', join(ROOT, 'verilog-samples', 'stack.sby'), '--prefix', 'w', '--json']);
    expect(report.tasks.map(({ directory, status, exit }) => `${directory} ${status} ${exit}`)).to.deep.equal([
      'w_faulty FAIL 0',
      'w_mended PASS 0',
      'w_cover PASS 0',
    ]);
    expect(spawnSync(process.execPath, [COMMAND, 'sby'], { cwd: folder, input: JOB }).status).to.equal(2);
  });

  it('never take the place of a directory of the user', async () => {
    const folder = folderWith({ 'job.sby': JOB, 'job/mine.v': 'mine' });
    for (const options of [{ force: true }, { backup: true }, { force: true, directory: folder }])
      expect(await refusal(inFolder(folder, options))).to.include('is not a work directory');
    expect(readdirSync(folder, { recursive: true })).to.have.members(['job.sby', 'job', join('job', 'mine.v')]);
  });

  it('keep what the user has added or changed, even with -f', async () => {
    const folder = folderWith({ 'job.sby': JOB, 'outside/kept': 'kept' });
    await inFolder(folder);
    writeFileSync(join(folder, 'job', 'engine_0', 'view.gtkw'), 'view');
    symlinkSync(join(folder, 'outside'), join(folder, 'job', 'link'));
    expect((await inFolder(folder, { force: true })).tasks[0].status).to.equal('FAIL');
    writeFileSync(join(folder, 'job', 'src', 'top.sv'), 'edited');
    expect((await inFolder(folder, { force: true })).tasks[0].status).to.equal('ERROR');
    const kept = [
      ['job', 'engine_0', 'view.gtkw'],
      ['job', 'src', 'top.sv'],
      ['outside', 'kept'],
    ];
    expect(kept.map((path) => read(folder, ...path))).to.deep.equal(['view', 'edited', 'kept']);
  });

  it('are made with their parents, or refused clearly', async () => {
    const folder = folderWith({ 'job.sby': JOB });
    expect((await inFolder(folder, { directory: join(folder, 'a', 'b') })).exit).to.equal(2);
    expect(await refusal(inFolder(folder, { directory: join(folder, 'job.sby', 'b') }))).to.include(
      'cannot use the directory',
    );
  });

  it('move one that SymbiYosys made aside', async () => {
    const folder = folderWith({
      'job.sby': JOB,
      'job/config.sby': '',
      'job/logfile.txt': 'SBY 1',
      'job/notes': 'notes',
    });
    await inFolder(folder, { force: true });
    expect(read(folder, 'job.bak000', 'notes')).to.equal('notes');
  });

  it('let no name lead out of them', async () => {
    const folder = folderWith({ 'mine.v': 'mine', 'other.v': 'other' });
    mkdirSync(join(folder, 'job_'));
    const entries = [
      '[files]\n../../mine.v other.v',
      `[files]\n${join(folder, 'mine.v')} other.v`,
      '[file ../../mine.v]\nx',
      '[files]\n. other.v',
    ];
    for (const more of entries) {
      writeFileSync(join(folder, 'job.sby'), project({ more }));
      expect((await inFolder(folder, { force: true })).tasks[0].status, more).to.equal('ERROR');
    }
    writeFileSync(join(folder, 'job.sby'), project({ more: '[tasks]\n.* any' }));
    expect(await refusal(inFolder(folder, { force: true, tasks: ['/..'] }))).to.include("part of a directory's name");
    expect(read(folder, 'mine.v')).to.equal('mine');
  });

  it('copy files and directories under their new names', async () => {
    const text = project({
      more: '[files]\nlib rtl\nd.vh defines.vh',
      script: 'read -incdir lib\nread -formal lib/*.v top.sv\nprep -top top',
      design: '`include "d.vh"\nchild u ();',
    });
    const folder = folderWith({
      'job.sby': text,
      'rtl/child.v': 'module child;\nalways @* assert (0); endmodule',
      'defines.vh': '',
    });
    const { tasks } = await inFolder(folder);
    expect(tasks[0].report!.properties[0].location).to.include({ file: join(folder, 'rtl', 'child.v'), line: 2 });
    expect(existsSync(join(folder, 'job', 'src', 'lib', 'child.v'))).to.equal(true);
  });
});
