import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { InputError } from '../../../src/index.js';
import { folderWith, rtlprove } from '../../support/command.js';
import { Random } from '../../support/random.js';
import { project, run, statusOf } from '../../support/sby.js';

const hasPython = spawnSync('python3', ['-V']).status === 0;

describe('sby: tasks', () => {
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
