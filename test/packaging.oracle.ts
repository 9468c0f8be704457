// The package as users get it: installed elsewhere, from a tarball and from git. This needs the npm registry.
// OTHER_NODES lists further Node programs to run it with, separated as in PATH.
import { expect } from 'chai';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderWith, ROOT, withoutProgress } from './support/command.js';

const PROGRAM = `import { check, type Report } from 'rtlprove';
const report: Report = await check(['node_modules/rtlprove/verilog-samples/stack.sv'], { settings: { solver: 'z3' }, html: 'r.html' });
console.log(report.properties.map(({ status }) => status).join());
// @ts-expect-error A bound is a number.
export const misuse = () => check([], { bound: 'deep' });
`;

const run = (folder: string, program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe', timeout: 400_000 });

/** The files of this tree in a repository of their own, so that nothing is built in the tree under test. */
function repository() {
  const folder = folderWith();
  for (const file of run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0'))
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  run(folder, 'git', 'init', '--quiet');
  run(folder, 'git', 'add', '.');
  run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '--quiet', '-m', 'All');
  return folder;
}

let packed: string | undefined;

function tarball() {
  if (packed) return packed;
  const folder = repository();
  cpSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), { recursive: true, verbatimSymlinks: true });
  run(folder, 'npm', 'pack');
  return (packed = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz'))!,
  ));
}

const SOURCES = { 'npm pack': tarball, 'a git URL': () => `git+${pathToFileURL(repository())}` };

for (const [name, source] of Object.entries(SOURCES)) {
  describe(`the package from ${name}`, () => {
    const project = folderWith({ 'package.json': '{ "type": "module" }', 'main.ts': PROGRAM });
    before(() => void run(project, 'npm', 'install', '--no-audit', '--no-fund', source()));

    it('has a command that proves on worker threads, with Z3', () => {
      const flags = ['-D', 'MENDED', '--solver', 'z3', '--engine', 'induction', '--no-cover', '--json'];
      const { stdout, status } = spawnSync(
        join(project, 'node_modules/.bin/rtlprove'),
        ['check', 'node_modules/rtlprove/verilog-samples/stack.sv', ...flags],
        { cwd: project, encoding: 'utf8', timeout: 100_000 },
      );
      expect([status, ...JSON.parse(stdout).properties.map((each) => each.status)]).to.deep.equal([
        0,
        'proved',
        'proved',
      ]);
    });

    it('has a library whose types stand alone', () => {
      run(
        project,
        process.execPath,
        join(ROOT, 'node_modules/typescript/bin/tsc'),
        '--strict',
        '--module',
        'nodenext',
        '--target',
        'es2022',
        'main.ts',
      );
      expect(run(project, process.execPath, 'main.js')).to.equal('failed,failed,covered\n');
      expect(existsSync(join(project, 'r.html'))).to.equal(true);
    });
  });
}

describe('the package without its optional dependency', () => {
  const project = folderWith({ 'package.json': '{}' });
  const command = join(project, 'node_modules/rtlprove/dist/rtlprove.cjs');
  const sample = ['check', 'node_modules/rtlprove/verilog-samples/stack.sv', '-D', 'MENDED'];
  const start = (node: string, ...flags: string[]) =>
    spawnSync(node, [command, ...sample, ...flags], { cwd: project, encoding: 'utf8', timeout: 100_000 });
  before(() => void run(project, 'npm', 'install', '--no-audit', '--no-fund', '--omit=optional', tarball()));

  it('proves, and names what --solver z3 lacks', () => {
    expect(existsSync(join(project, 'node_modules/z3-solver'))).to.equal(false);
    expect(start(process.execPath).status).to.equal(0);
    const { status, stderr } = start(process.execPath, '--solver', 'z3');
    expect([status, stderr]).to.deep.equal([
      16,
      'rtlprove: error: --solver z3 needs the optional package z3-solver, which is not installed\n',
    ]);
  });

  // The package holds a code cache that the Node of this test has made.
  for (const node of process.env.OTHER_NODES?.split(delimiter) ?? [])
    it(`runs the command and the library under ${node}`, () => {
      for (const flags of [[], ['--engine', 'ic3']]) {
        const { status, stderr } = start(node, ...flags);
        expect([status, withoutProgress(stderr)]).to.deep.equal([0, '']);
      }
      const program = `import { check } from 'rtlprove'; console.log((await check(['${sample[1]}'])).exit);`;
      expect(run(project, node, '--input-type=module', '-e', program)).to.equal('2\n');
    });
});
