import { expect } from 'chai';
import { sby, type SbyOptions } from '../../src/index.js';

interface Parts {
  options?: string;
  engines?: string;
  script?: string;
  design?: string;
  more?: string;
}

/** A design without a module is the body of `top`, which has a counter `c`. */
export function project({ options = 'mode bmc', engines = 'smtbmc', script = '', design = '', more = '' }: Parts) {
  const whole = /\bendmodule\b/.test(design)
    ? design
    : `module top #(parameter P = 1) (input clk, a, b);\nreg [7:0] c = 0; always @(posedge clk) c <= c + 1;\n${design}\nendmodule`;
  const commands = /\bread/.test(script) ? script : `read -formal top.sv\nprep -top top\n${script}`;
  return `${more}\n[options]\n${options}\n[engines]\n${engines}\n[script]\n${commands}\n[file top.sv]\n${whole}\n`;
}

export async function run(parts: Parts | string, options: SbyOptions = {}) {
  const lines: string[] = [];
  const text = typeof parts === 'string' ? parts : project(parts);
  const result = await sby('job.sby', { text, jobs: 1, timeout: 60, onLog: (line) => lines.push(line), ...options });
  return { ...result, ...result.tasks[0], exit: result.exit, log: lines.join('\n') };
}

export const statusOf = async (parts: Parts) => (await run(parts)).status;

/** The status without the last lines of a script, and with them. */
export async function expectChange(parts: Parts, script: string, before: string, after: string) {
  expect(await statusOf(parts), 'without').to.equal(before);
  expect(await statusOf({ ...parts, script: `${parts.script ?? ''}\n${script}` }), script).to.equal(after);
}
