import { expect } from 'chai';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '../../src/index.js';
import { terminalText } from '../../src/report/terminal.js';
import { folderWith } from '../support/command.js';

const lanes = (count: number, failing: number) => ({
  'a b.sv': `module lane #(parameter FAILS = 0) (input clk, go);
    logic [1:0] n = 0;
    always @(posedge clk) if (go && n < 1 + FAILS) n <= n + 1;
    low: assert property (@(posedge clk) n < 2) else $error("n[1] is set");
  endmodule
  module top(input clk, go);
    for (genvar i = 0; i < ${count}; i++) begin : g
      lane #(i >= ${count - failing}) lane(clk, go);
    end
  endmodule`,
});
const run = (count: number, failing: number, options = {}) =>
  check(['a b.sv'], { sources: lanes(count, failing), out: false, jobs: 1, ...options });

describe('the report on many assertions', () => {
  it('leads with failures in the terminal, and counts the passes', async () => {
    const report = await run(60, 1);
    const text = (stats: boolean) => terminalText(report, { color: false, columns: 100, stats }).split('\n');
    expect(text(false)[0]).to.match(/^failed +top.g\[59\].lane.low +in step 2/);
    expect(text(false)[1]).to.equal('proved  top.g[*].lane: 59 proved');
    expect(text(true).filter((line) => line.startsWith('proved'))).to.have.length(59);
  });

  it('has files that grow no faster than the failures', async () => {
    const bytes = async (count: number) => {
      const out = folderWith();
      const { properties } = await run(count, count, {
        out,
        html: join(out, 'a.html'),
        tuning: { 'traces.wholeSignals': 0 },
      });
      const partial = properties.filter((each) => each.partial_trace);
      expect(partial).to.have.length(count - 4);
      expect(readFileSync(partial[0].trace!, 'utf8').match(/\$var reg/g)).to.have.length(1);
      return readdirSync(out).reduce((sum, name) => sum + statSync(join(out, name)).size, 0);
    };
    expect(await bytes(40)).to.be.below(4 * (await bytes(10)));
  });

  it('has a SARIF result for each failure, with its causes', async () => {
    const sarif = join(folderWith(), 'a.sarif');
    await run(3, 1, { sarif });
    const { version, runs } = JSON.parse(readFileSync(sarif, 'utf8'));
    const [result, ...others] = runs[0].results;
    expect([version, others]).to.deep.equal(['2.1.0', []]);
    expect(result).to.deep.include({
      ruleId: 'assertion_failed',
      level: 'error',
      message: { text: 'top.g\\[2\\].lane.low failed in step 2: n\\[1\\] is set' },
    });
    expect(result.locations[0].physicalLocation).to.deep.equal({
      artifactLocation: { uri: 'a%20b.sv' },
      region: { startLine: 4, startColumn: 5 },
    });
    expect(result.relatedLocations[0].physicalLocation.region.startLine).to.equal(3);
  });
});
