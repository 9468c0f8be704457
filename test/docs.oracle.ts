import { expect } from 'chai';
import { spawnSync } from 'node:child_process';
import { COMMAND } from './support/command.js';
import { folderFor, isPlain, PAGES } from './support/manual.js';

describe('the manual, where it calls other tools or takes long', () => {
  const env = { ...process.env, PATH: [process.env.PEER_BIN ?? [], process.env.PATH].flat().join(':') };
  for (const page of PAGES.filter(({ commands }) => commands.some(({ line }) => !isPlain(line))))
    it(`has commands in ${page.name} that run as written, one after another`, () => {
      const cwd = folderFor(page);
      for (const { line, exit } of page.commands) {
        const script = `rtlprove() { "$0" "$COMMAND" "$@"; }; ${line}`;
        const options = { cwd, env: { ...env, COMMAND }, encoding: 'utf8' as const };
        const { status, stderr } = spawnSync('bash', ['-o', 'pipefail', '-c', script, process.execPath], options);
        expect(status, `${line}\n${stderr}`).to.equal(exit);
      }
    });
});
