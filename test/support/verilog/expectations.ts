import { expect } from 'chai';
import { readVerilog, type VerilogOptions } from '../../../src/frontend/verilog/index.js';
import { check, InputError, type CheckOptions, type Diagnostic } from '../../../src/index.js';

/** Source without a module is the body of `top`, which has a few inputs. */
function sourcesOf(source: string, options: VerilogOptions, file = 'top.sv') {
  const whole = /\bendmodule\b/.test(source)
    ? source
    : `module top (input clk, a, b, c, input [7:0] x, y, input [2:0] n);\n${source}\nendmodule`;
  return { ...options.sources, [file]: whole };
}

export function read(source: string, options: VerilogOptions = {}, file = 'top.sv') {
  const warnings: Diagnostic[] = [];
  const model = readVerilog([file], { ...options, sources: sourcesOf(source, options, file) }, (warning) =>
    warnings.push(warning),
  );
  return { model, warnings: warnings.map(({ message }) => message) };
}

const OUTCOMES: Record<string, string> = { ok: 'proved', bad: 'failed', hit: 'covered', miss: 'unreachable' };

/**
 * Checks a design whose labels say what to expect: `ok` is proved, `bad` fails, `hit` is covered and `miss` is
 * unreachable. A label that goes on with `_at3` also gives the step.
 */
export async function expectVerdicts(source: string, options: CheckOptions = {}, file = 'top.sv') {
  const report = await check([file], {
    out: false,
    jobs: 1,
    timeout: 60,
    shortest: true,
    ...options,
    sources: sourcesOf(source, options, file),
  });
  expect(report.faults).to.deep.equal([]);
  expect(report.properties).to.have.length.above(0);
  for (const { name, status, depth } of report.properties) {
    const [, outcome, step] = /\.(ok|bad|hit|miss)[^.]*?(?:_at(\d+))?$/.exec(name) ?? [name, 'ok'];
    expect(status, name).to.equal(OUTCOMES[outcome]);
    if (step) expect(depth, name).to.equal(Number(step));
  }
  return report;
}

/** Each of `claims` holds in every step, given `declarations`. */
export function expectProved(declarations: string, ...claims: string[]) {
  return expectVerdicts(
    `${declarations}\n${claims.map((claim, index) => `always @* ok${index}: assert (${claim});`).join('\n')}`,
  );
}

export function errorsOf(source: string, options: VerilogOptions = {}, file = 'top.sv') {
  try {
    read(source, options, file);
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
  return expect.fail('the source was accepted');
}

export function expectRejected(source: string, message: string | RegExp, options: VerilogOptions = {}) {
  const [first] = errorsOf(source, options);
  if (typeof message === 'string') expect(first.message).to.include(message);
  else expect(first.message).to.match(message);
  expect(first.position, 'a location').to.be.an('object');
}
