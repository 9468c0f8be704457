import { expect } from 'chai';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { check } from '../src/index.js';
import { ROOT, rtlprove, statusesOf } from './support/command.js';
import { folderFor, isPlain, PAGES } from './support/manual.js';

describe('the manual', () => {
  for (const page of PAGES) {
    const commands = page.commands.filter(({ line }) => isPlain(line));
    if (commands.length > 0)
      it(`has commands in ${page.name} that run as written, one after another`, () => {
        const folder = folderFor(page);
        for (const { line, exit } of commands) {
          const [, ...words] = line.match(/(?:'[^']*'|\S)+/g)!.map((word) => word.replaceAll("'", ''));
          const { status, stderr } = rtlprove(folder, words);
          expect(status, `${line}\n${stderr}`).to.equal(exit);
        }
      });

    for (const [file, source] of Object.entries<string>(page.files)) {
      const claims = [...source.matchAll(/(\w+): assert.*\/\/ (proved|failed)/g)].map(([, ...claim]) => claim);
      if (claims.length > 0)
        it(`gives the right verdicts for ${file} in ${page.name}`, async () => {
          const report = await check([file], { sources: page.files, out: false, jobs: 1 });
          expect(statusesOf(report)).to.include(Object.fromEntries(claims));
        });
    }
  }

  it('links only to files that exist', () => {
    const links = PAGES.flatMap(({ name, text }) =>
      [...text.matchAll(/\]\(([\w./-]+\.\w+)(#.*?)?\)/g)].map(([, link]) => join(dirname(name), link)),
    );
    expect(links).to.include('docs/tutorial.md');
    expect(links.filter((link) => !existsSync(join(ROOT, link)))).to.deep.equal([]);
  });
});
