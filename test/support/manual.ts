// What the manual shows, for the tests that run it.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, ROOT } from './command.js';

/** They install, measure for an hour or need a cluster. `packaging.oracle.ts` and `slurm.oracle.ts` try their kinds. */
const NOT_RUN = /\bnpm |--slurm/;

function pageOf(name: string) {
  const text = readFileSync(join(ROOT, name), 'utf8');
  const blocks = [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, body]) => ({ language, body }));
  const lines = blocks.flatMap(({ language, body }) =>
    language === 'sh' ? body.trim().split('\n') : [...body.matchAll(/^\$ (.*)/gm)].map(([, line]) => line),
  );
  return {
    name,
    text,
    /** A block that starts with a file's name in a comment is that file. */
    files: Object.fromEntries(
      blocks.flatMap(({ body }) => [...body.matchAll(/^\/\/ (\w+\.(?:s?v|c))\n/g)].map(([, file]) => [file, body])),
    ),
    /** Each exits 0, unless a comment says otherwise. */
    commands: lines
      .filter((line) => !NOT_RUN.test(line))
      .map((line) => ({ line: line.replace(/ +# .*/, ''), exit: Number(/ # exits (\d+)/.exec(line)?.[1] ?? 0) })),
  };
}

export const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith('.md'))
  .map(pageOf);

/** It takes nothing but rtlprove, and not long. The others are left to `docs.oracle.ts`. */
export const isPlain = (line: string) =>
  line.startsWith('rtlprove ') && !/ \| |timer\.sv|switch\.sv.* -D MENDED$/.test(line);

/** A folder with the samples, and with the files that a page shows. */
export function folderFor({ files }: (typeof PAGES)[number]) {
  const folder = folderWith(files);
  cpSync(join(ROOT, 'verilog-samples'), join(folder, 'verilog-samples'), { recursive: true });
  return folder;
}
