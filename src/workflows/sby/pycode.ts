import { spawnSync } from 'node:child_process';
import { fail, type Text } from './script/lines.js';

const PATIENCE_SECONDS = 60;

/** The block comes as data on standard input, and what it prints itself cannot be taken for its output. */
const RUNNER = `
import json, os, sys, shutil, tempfile, re, time, platform
request = json.loads(sys.stdin.buffer.read())
answer, sys.stdout = os.fdopen(os.dup(1), "w"), sys.stderr
os.dup2(2, 1)
task, tags, output_lines = request["task"], set(request["tags"]), []
output = output_lines.append
exec(compile(request["code"], "<pycode>", "exec"), dict(globals()))
json.dump([line + "" for line in output_lines], answer)
answer.close()
`;

/** The lines that a `pycode` block puts in its own place. */
export function runPycode(
  opening: Text,
  code: readonly Text[],
  task: string | undefined,
  tags: Iterable<string>,
): Text[] {
  const { error, status, stdout, stderr } = spawnSync('python3', ['-c', RUNNER], {
    input: JSON.stringify({ code: code.map(({ text }) => `${text}\n`).join(''), task: task ?? null, tags: [...tags] }),
    encoding: 'utf8',
    timeout: 1000 * PATIENCE_SECONDS,
    killSignal: 'SIGKILL',
    maxBuffer: 1 << 26,
  });
  const reason = (error as NodeJS.ErrnoException | undefined)?.code;
  if (reason === 'ENOENT') fail(opening, "a pycode block needs 'python3' on the path");
  if (reason === 'ETIMEDOUT') fail(opening, `this pycode block did not end within ${PATIENCE_SECONDS} s`);
  if (error) fail(opening, `python3 could not run this block: ${error.message}`);
  if (status !== 0 || !stdout.endsWith(']')) {
    const line = [...stderr.matchAll(/"<pycode>", line (\d+)/g)].at(-1)?.[1];
    fail(code[Number(line) - 1] ?? opening, `in pycode: ${stderr.trim().split('\n').at(-1) || 'it ended early'}`);
  }
  return (JSON.parse(stdout) as string[])
    .flatMap((text) => text.replace(/\r?\n$/, '').split('\n'))
    .map((text) => ({ ...opening, text }));
}
