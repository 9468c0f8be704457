import { expect } from 'chai';
import { autocheck, type AutocheckOptions } from '../../src/index.js';

const PORTS = 'input clk, rst, a, b, input [1:0] s, input [2:0] n, input [7:0] x, y, output logic [7:0] out';

/** Source without a module is the body of `top`, and starts on line 2. */
export async function runAutocheck(source: string, options: AutocheckOptions = {}) {
  const text = /\bendmodule\b/.test(source) ? source : `module top (${PORTS});\n${source}\nendmodule`;
  const notes: string[] = [];
  const report = await autocheck(['top.sv'], {
    out: false,
    jobs: 1,
    onProgress: (event) => event.kind === 'diagnostic' && notes.push(event.diagnostic.message),
    ...options,
    sources: { 'top.sv': text, ...options.sources },
  });
  expect(report.faults).to.deep.equal([]);
  const findings = report.properties.filter(({ message }) => message);
  return { ...report, notes, findings, names: findings.map(({ name }) => name.replace(/^top\./, '')) };
}

export async function expectFindings(source: string, names: string[], options: AutocheckOptions = {}) {
  const report = await runAutocheck(source, options);
  expect(report.names).to.deep.equal(names);
  expect(report.exit).to.equal(names.length > 0 ? 2 : 0);
  return report;
}

/** `«faulty|clean»` marks the difference between two designs, of which only the first has the finding. Gives the clean report. */
export async function expectPair(design: string, finding: string, options: AutocheckOptions = {}) {
  const variant = (side: string) => design.replace(/«(.*?)\|(.*?)»/g, side);
  const { findings } = await expectFindings(variant('$1'), [finding], options);
  expect(findings[0]).to.include({ kind: 'check', check: finding.split('.')[0] });
  expect(findings[0].location!.file).to.equal('top.sv');
  return expectFindings(variant('$2'), [], options);
}
