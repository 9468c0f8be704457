import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, sby, type SbyOptions } from '../../src/index.js';
import { COMMAND, folderWith, HARD_DESIGN, ROOT, rtlprove } from '../support/command.js';
import { Random } from '../support/random.js';

interface Parts {
  options?: string;
  engines?: string;
  script?: string;
  design?: string;
  more?: string;
}

/** A design without a module is the body of `top`, which has a counter `c`. */
function project({ options = 'mode bmc', engines = 'smtbmc', script = '', design = '', more = '' }: Parts) {
  const whole = /\bendmodule\b/.test(design)
    ? design
    : `module top #(parameter P = 1) (input clk, a, b);\nreg [7:0] c = 0; always @(posedge clk) c <= c + 1;\n${design}\nendmodule`;
  const commands = /\bread/.test(script) ? script : `read -formal top.sv\nprep -top top\n${script}`;
  return `${more}\n[options]\n${options}\n[engines]\n${engines}\n[script]\n${commands}\n[file top.sv]\n${whole}\n`;
}

async function run(parts: Parts | string, options: SbyOptions = {}) {
  const lines: string[] = [];
  const text = typeof parts === 'string' ? parts : project(parts);
  const result = await sby('job.sby', { text, jobs: 1, timeout: 60, onLog: (line) => lines.push(line), ...options });
  return { ...result, ...result.tasks[0], exit: result.exit, log: lines.join('\n') };
}

const statusOf = async (parts: Parts) => (await run(parts)).status;

/** The status without the last lines of a script, and with them. */
async function expectChange(parts: Parts, script: string, before: string, after: string) {
  expect(await statusOf(parts), 'without').to.equal(before);
  expect(await statusOf({ ...parts, script: `${parts.script ?? ''}\n${script}` }), script).to.equal(after);
}

const hasPython = spawnSync('python3', ['-V']).status === 0;

describe('sby', () => {
  describe('modes and options', () => {
    it('counts steps up to depth - 1, and a clocked property one step late', async () => {
      const statuses = (design: string) =>
        Promise.all([3, 4, 5].map((depth) => statusOf({ options: `mode bmc\ndepth ${depth}`, design })));
      expect(await statuses('always @* assert (c != 3);')).to.deep.equal(['PASS', 'FAIL', 'FAIL']);
      expect(await statuses('always @(posedge clk) assert (c != 3);')).to.deep.equal(['PASS', 'PASS', 'FAIL']);
    });

    it('names the assertion that fails, at its line of the project', async () => {
      const { log, report, exit } = await run({
        design: 'always @* begin\nok: assert (c != 9);\nbad: assert (c != 2); end',
      });
      expect(exit).to.equal(2);
      expect(log).to.match(/failed assertion top.bad at job.sby:15.1 step 2\n.*DONE \(FAIL, rc=2\)/);
      expect(report!.properties.map(({ status }) => status)).to.deep.equal(['unknown', 'failed']);
    });

    it('finds every failure with --keep-going', async () => {
      const design = 'always @* begin assert (c != 9); assert (c != 2); assert (c != 30); end';
      const { report } = await run({ engines: 'smtbmc --keep-going', design });
      expect(report!.properties.map(({ status, depth }) => `${status} ${depth}`)).to.deep.equal([
        'failed 9',
        'failed 2',
        'bounded 19',
      ]);
    });

    it('covers within the depth, and checks assertions there only on request', async () => {
      const design = 'always @* begin cover (c == 5); assert (c != 3); end';
      expect(await statusOf({ options: 'mode cover\ndepth 6', design })).to.equal('PASS');
      expect(await statusOf({ options: 'mode cover\ndepth 5', design })).to.equal('FAIL');
      expect(await statusOf({ options: 'mode cover\ncover_assert on', design })).to.equal('FAIL');
      expect(await statusOf({ options: 'mode cover\ncover_assert on', design: design.replace('3', '6') })).to.equal(
        'PASS',
      );
    });

    it('goes past a failed induction, unless that is what the task expects', async () => {
      const even = 'reg [7:0] e = 0; always @(posedge clk) if (a) e <= e + 2; always @* assert (e != 7);';
      expect(await statusOf({ options: 'mode prove\ndepth 2', design: even })).to.equal('PASS');
      expect(await statusOf({ options: 'mode prove\ndepth 2', design: 'always @* assert (c != 40);' })).to.equal(
        'FAIL',
      );
      const { status, exit, log } = await run({ options: 'mode prove\ndepth 2\nexpect unknown', design: even });
      expect([status, exit]).to.deep.equal(['UNKNOWN', 0]);
      expect(log).to.include('trace_induct.vcd');
    });

    it('assumes the safety assertions in live mode, and leaves liveness out of the others', async () => {
      const design = (safety: string) =>
        `always @* assert (${safety}); assert property (@(posedge clk) s_eventually a);`;
      expect(await statusOf({ options: 'mode live', design: design('a || c[1:0] != 1') })).to.equal('PASS');
      expect(await statusOf({ options: 'mode live', design: design('1') })).to.equal('FAIL');
      expect(await statusOf({ options: 'mode prove', design: design('1') })).to.equal('PASS');
    });

    it('takes assumptions that end every run for an error', async () => {
      const design = 'always @* begin assume (c < 4); assert (c < 9); end';
      expect((await run({ design })).log).to.match(/unsatisfiable in step 4: top.assume_1\n.*DONE \(ERROR, rc=16\)/);
      expect(await statusOf({ engines: 'smtbmc --nopresat', design })).to.equal('PASS');
    });

    it('has one clock unless multiclock is on, and warns of a second', async () => {
      const design = 'reg [7:0] d = 0; always @(posedge a) d <= d + 1; always @* assert (c == d);';
      expect((await run({ design })).log).to.match(/warning: .*'multiclock on'[^]*DONE \(PASS/);
      expect(await statusOf({ options: 'mode bmc\nmulticlock on', design })).to.equal('FAIL');
    });

    it('skips steps, and delays assumptions on request', async () => {
      expect(await statusOf({ options: 'mode bmc\nskip 4', design: 'always @* assert (c != 3);' })).to.equal('PASS');
      const design = 'always @(posedge clk) assume (a); always @* assert (a);';
      expect(await statusOf({ design })).to.equal('PASS');
      expect(await statusOf({ options: 'mode bmc\nassume_early off', design })).to.equal('FAIL');
    });

    it('gives each status its exit code, and 0 to the expected ones', async () => {
      expect((await run({ options: 'mode bmc\nexpect fail' })).exit).to.equal(1);
      expect((await run({ options: 'mode bmc\nexpect pass,ERROR', design: 'oops' })).exit).to.equal(0);
      const hard = { options: 'mode bmc\ntimeout 1', design: HARD_DESIGN };
      expect(await run(hard, { timeout: undefined })).to.include({ status: 'TIMEOUT', exit: 8 });
    });

    it('reaches the same statuses where two sides race', async () => {
      const race = async (options: string, design: string) => (await run({ options, design }, { jobs: 2 })).status;
      expect(await race('mode prove', 'always @* begin assert (c != 99); assert (a || !a); end')).to.equal('FAIL');
      expect(await race('mode cover', 'always @* begin cover (c == 9); cover (a); end')).to.equal('PASS');
      expect(await race('mode bmc', 'always @* assert (c != 99);')).to.equal('PASS');
    });
  });

  describe('the design, as Yosys reads it', () => {
    it('starts $past anywhere, holds the clock low, and stops a constant clock', async () => {
      expect(await statusOf({ design: 'always @(posedge clk) assert ($past(c) < 99);' })).to.equal('FAIL');
      const design = 'wire off = 0; reg q = 0; always @(posedge off) q <= 1; always @* assert (!clk && !q);';
      expect(await statusOf({ design })).to.equal('PASS');
    });

    it('drops the index bits that a memory has no use for, unless prep has -memx', async () => {
      const design = `reg [7:0] m [0:3]; always @(posedge clk) m[c] <= c;
        always @(posedge clk) if (c > 0) assert (m[c - 8'd1] == c - 8'd1);`;
      await expectChange({ design }, 'prep -memx', 'PASS', 'FAIL');
    });

    it('holds assumptions for every value of an allconst', async () => {
      const design = (least: number) => `(* anyconst *) reg [4:0] p; (* allconst *) reg [2:0] f; reg [2:0] g = 1;
        always @(posedge clk) g <= f;
        always @* begin if (g > 1) assume (p % g != 0); cover (c == 1 && p >= ${least} && p < 29); end`;
      expect(await statusOf({ options: 'mode cover', design: design(23) })).to.equal('PASS');
      expect(await statusOf({ options: 'mode cover', design: design(24) })).to.equal('FAIL');
    });
  });

  describe('scripts', () => {
    const CHILD = `module child #(parameter W = 1) (input i, output o); wire w = i; assign o = w;
        always @* own: assert (W == 1); endmodule
      module top (input a); wire o; child u (a, o); always @* same: assert (o == a); endmodule`;

    it('gives each file its own macros', async () => {
      const flag = (name: string) => `\`ifdef ${name}\n1'b1\`else\n1'b0\`endif`;
      const check = (bits: string) =>
        `always @* assert ({${['FORMAL', 'SYNTHESIS', 'A', 'B', 'VERIFIC'].map((name) => flag(name)).join()}} == 5'b${bits});`;
      const text = project({
        script:
          'read -define A\nread_verilog -formal -DB=2 top.sv; verilog_defines -UA\nread -sv other.sv # no more\nprep -top top',
        design: `module top; other o ();\n${check('10110')}\nendmodule\n[file other.sv]\nmodule other;\n${check('01000')}\nendmodule`,
      });
      expect((await run(text)).report!.properties.map(({ status }) => status)).to.deep.equal(['proved', 'proved']);
    });

    it('sets parameters', async () => {
      await expectChange({ design: 'always @* assert (P == 1);' }, 'hierarchy -top top -chparam P 2', 'PASS', 'FAIL');
      await expectChange({ design: 'always @* assert (P == "ab");' }, 'chparam -set P "ab" top', 'FAIL', 'PASS');
      await expectChange({ design: CHILD }, 'chparam -set W 2 child', 'PASS', 'FAIL');
    });

    it('changes the roles and the timing of properties', async () => {
      const design = 'always @* begin given: assume (a); one: assert (a); two: assert (c != 1); end';
      await expectChange({ design }, 'chformal -assert -remove top/two', 'FAIL', 'PASS');
      await expectChange({ design }, 'chformal -remove t:$assert c:one %d', 'FAIL', 'PASS');
      await expectChange({ design }, 'select -set late c:tw?; delete @late', 'FAIL', 'PASS');
      await expectChange({ design, script: 'chformal -assert -skip 1' }, 'chformal -assert -skip 2', 'FAIL', 'PASS');
      await expectChange({ design, options: 'mode bmc\ndepth 3' }, 'chformal -delay 2 c:two', 'FAIL', 'PASS');
      await expectChange({ design, script: 'delete c:two' }, 'chformal -assume2assert', 'PASS', 'FAIL');
      const clocked = { options: 'mode bmc\ndepth 2', design: 'always @(posedge clk) assert (c != 1);' };
      await expectChange(clocked, 'chformal -early', 'PASS', 'FAIL');
      const script = 'read_verilog -formal -assume-asserts top.sv';
      expect(await statusOf({ script, design: 'always @* assert (a);' })).to.equal('PASS');
    });

    it('cuts wires, instances and modules', async () => {
      for (const script of [
        'cutpoint child/w',
        'cutpoint top/u',
        'cutpoint t:child',
        'blackbox child',
        'flatten; cutpoint top/u.w',
      ])
        await expectChange({ design: CHILD }, script, 'PASS', 'FAIL');
      expect((await run({ design: CHILD, script: 'cutpoint top/w' })).log).to.match(/selects nothing[^]*DONE \(PASS/);
    });

    it('checks tri-state drivers on request', async () => {
      const design = (enable: string) => `wire w; assign w = a ? 0 : 1'bz; assign w = ${enable} ? 0 : 1'bz;`;
      await expectChange({ design: design('b') }, 'tribuf -formal', 'PASS', 'FAIL');
      await expectChange({ design: design('!a') }, 'tribuf -formal', 'PASS', 'PASS');
    });

    it('refuses by name and place what would change the meaning', async () => {
      for (const script of [
        'fmcombine top a b',
        'setundef -zero',
        'setattr -unset init',
        'delete top/c',
        'cutpoint t:$mul',
        '!rm x',
        'prep -run a:b',
      ])
        expect((await run({ script })).log, script).to.match(
          /job.sby:9:\d+: error: .*supported[^]*DONE \(ERROR, rc=16\)/,
        );
      expect(await statusOf({ script: 'proc -norom; opt -fast -keepdc;; memory -nomap; write_json x.json' })).to.equal(
        'PASS',
      );
    });
  });

  describe('tasks', () => {
    const TASKS = `[tasks]\none fast\ntwo three : slow\nt.* : teen\nfour f.*t\none three : default
[options]\nfast: depth 1\n~fast: depth 2\nteen:\nskip 1\n~three: append 1\n--\nmode bmc\n`;
    const dumped = (...args: string[]) =>
      rtlprove(folderWith({ 'a.sby': TASKS }), ['sby', 'a.sby', ...args])
        .stdout.split('\n')
        .join('|');

    it('applies tags, patterns and blocks', () => {
      expect(dumped('--dumpcfg', 'two')).to.equal('[options]|depth 2|skip 1|append 1|mode bmc|');
      expect(dumped('--dumpcfg', 'four')).to.equal('[options]|depth 1|mode bmc|');
      expect(dumped('--dumptasks')).to.equal('one|two|three|four|');
      expect(dumped('--dumpdefaults')).to.equal('one|three|');
    });

    it('runs them all, and joins their exit codes', async () => {
      const parts = { more: '[tasks]\ngood\nbad\nbroken', design: 'bad: always @* assert (a);\nbroken: oops' };
      const { exit, tasks, log } = await run(parts);
      expect(tasks.map(({ status }) => status)).to.deep.equal(['PASS', 'FAIL', 'ERROR']);
      expect(exit).to.equal(18);
      expect(log).to.include("The following tasks failed: ['bad', 'broken']");
    });

    it('spares a task that expects to be cancelled', async () => {
      const { tasks } = await run({
        more: '[tasks]\nlong\nshort\n[cancelledby]\nlong: short',
        options: 'mode bmc\nexpect pass,cancelled',
      });
      expect(tasks.map(({ name, status }) => `${name} ${status}`)).to.deep.equal(['short PASS', 'long CANCELLED']);
    });

    (hasPython ? it : it.skip)('runs pycode, and locates its faults', async () => {
      const parts = (code: string) => ({
        more: '[tasks]\none big',
        script: `--pycode-begin--\nprint("]")\n${code}\n--pycode-end--`,
        design: 'always @* assert (P == 7);',
      });
      const code = `output("chparam -set P %d top" % (7 if "big" in tags and task == "one" else 0))`;
      expect(await statusOf(parts(code))).to.equal('PASS');
      expect((await run(parts('oops')).catch((error) => error)).message).to.match(/^job.sby:12:1: .*NameError/);
    });

    it('says that pycode needs python3 where there is none', () => {
      const folder = folderWith({ 'a.sby': '--pycode-begin--\n--pycode-end--' });
      const { status, stderr } = rtlprove(folder, ['sby', 'a.sby'], { PATH: folder });
      expect([status, stderr]).to.satisfy(([code, text]) => code === 16 && /a.sby:1:1: .*python3/.test(text));
    });

    it('ends in a status or a clear error, whatever becomes of a project', async () => {
      const whole = project({
        more: '[tasks]\na.* b : x y\nab default',
        options: 'mode prep\nx: depth 3\n~y:\nskip 1\n--',
        script: 'chparam -set P 2 top; chformal -assert -skip 2 t:$assert %n c:* %i\ncutpoint top/w:c',
      });
      const random = new Random(1);
      const pieces = [
        '[',
        ']',
        ':',
        '\n',
        ' ',
        '--',
        '%',
        '"',
        '\0',
        '..',
        '/',
        '(',
        '*',
        '-',
        '\\',
        '__proto__',
        '9999999999',
        ';',
      ];
      for (let trial = 0; trial < 300; trial++) {
        const at = random.below(whole.indexOf('module'));
        const text =
          whole.slice(0, at) + (random.below(3) > 0 ? random.pick(pieces) : '') + whole.slice(at + random.below(8));
        await run(text).catch((error) => expect(error, text).to.be.instanceOf(InputError));
      }
    });
  });

  describe('work directories', () => {
    const JOB = project({ options: 'mode bmc\nappend 2', design: 'always @* assert (c != 2);' });
    const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
    const inFolder = (folder: string, options: SbyOptions = {}) =>
      sby(join(folder, 'job.sby'), { jobs: 1, ...options });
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
      expect(readdirSync(join(folder, 'job', 'engine_0'))).to.have.members(['trace.vcd', 'trace_tb.v']);
      expect(read(folder, 'job', 'engine_0', 'trace.vcd'), 'two appended steps').to.include('\n#40\n');
      expect(rtlprove(folder, ['sby', 'job.sby'])).to.include({ status: 16 });

      writeFileSync(join(folder, 'job', 'src', 'top.sv'), 'module top; endmodule');
      expect(rtlprove(folder, ['sby', '-f', 'job'])).to.include({ status: 0 });
      expect(readdirSync(join(folder, 'job')))
        .to.include('PASS')
        .and.not.include('FAIL');
    });

    it('run the sample, and a project on standard input', () => {
      const folder = folderWith();
      const { report } = rtlprove(folder, [
        'sby',
        join(ROOT, 'verilog-samples', 'stack.sby'),
        '--prefix',
        'w',
        '--json',
      ]);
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
        script: 'read -incdir lib\nread -formal lib/*.v top.sv',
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
});
