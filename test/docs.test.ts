import { expect } from 'chai';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { folderWith, ROOT, rtlprove } from './support/command.js';

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);

describe('the manual', () => {
  const manual = pages.map((page) => readFileSync(join(ROOT, page), 'utf8')).join('\n');
  for (const [, line, exit] of manual.matchAll(/^rtlprove (.*) # exits (\d+)$/gm)) {
    it(`is right that ${line} exits ${exit}`, () => {
      const folder = folderWith();
      cpSync(join(ROOT, 'verilog-samples'), join(folder, 'verilog-samples'), { recursive: true });
      const words = line.match(/'[^']*'|\S+/g)!.map((word) => word.replaceAll("'", ''));
      expect(rtlprove(folder, words).status).to.equal(Number(exit));
    });
  }

  it('links only to files that exist', () => {
    const links = pages.flatMap((page) =>
      [...readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\(([\w./-]+\.\w+)(#.*?)?\)/g)].map(([, link]) =>
        join(dirname(page), link),
      ),
    );
    expect(links).to.include('docs/tutorial.md');
    expect(links.filter((link) => !existsSync(join(ROOT, link)))).to.deep.equal([]);
  });
});
