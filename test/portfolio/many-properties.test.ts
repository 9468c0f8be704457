import { expect } from 'chai';
import { check } from '../../src/index.js';
import { folderWith, rtlprove, statusesOf } from '../support/command.js';

/** Copy 2 counts one further than its assertion allows. */
const COPIES = `module ring #(parameter LAST = 9) (input clk, go, output reg [3:0] n = 0, m = 0);
  always @(posedge clk) if (go) begin n <= n == LAST ? 0 : n + 1; m <= n; end
  low: assert property (@(posedge clk) m != 10);
  early: assert property (@(posedge clk) m != 6);
endmodule
module top(input clk, input [7:0] go);
  for (genvar i = 0; i < 8; i++) begin : copy ring #(i == 2 ? 10 : 9) r(clk, go[i]); end
endmodule`;

const run = (options = {}) => check(['top.sv'], { sources: { 'top.sv': COPIES }, out: false, jobs: 1, ...options });
const verdicts = ({ properties }) => properties.map(({ name, status }) => `${name} ${status}`);

describe('many properties', () => {
  it('of replicated instances each get their own verdict', async () => {
    const { properties, faults } = await run({ engine: 'ic3' });
    const proved = properties.filter(({ status }) => status === 'proved').map(({ name }) => name);
    expect(proved).to.have.members([0, 1, 3, 4, 5, 6, 7].map((copy) => `top.copy[${copy}].r.low`));
    expect([properties.filter(({ status }) => status === 'failed').length, faults]).to.deep.equal([9, []]);
  });

  it('are decided in the very same way by one job with one seed', async () => {
    const course = async (seed: number) =>
      (await run({ seed })).properties.map(({ engine, depth, invariant, table }) => [engine, depth, invariant, table]);
    expect(await course(7)).to.deep.equal(await course(7));
  });

  it('fall into shards that are disjoint and complete', async () => {
    const shards = await Promise.all([1, 2, 3].map((index) => run({ shard: `${index}/3` })));
    expect(shards.flatMap(verdicts)).to.deep.equal(verdicts(await run()));
    for (const { properties, left_out } of shards) expect(properties.length + left_out.length).to.equal(16);
  });
});

describe('--set', () => {
  const folder = folderWith({ 'top.sv': COPIES });
  const withFlags = (...flags: string[]) =>
    rtlprove(folder, ['check', 'top.sv', '--json', '--property', 'copy[2].r.low', ...flags]);

  it('reaches the engines', () => {
    const { report } = withFlags('--engine', 'bmc', '--level', 'gates', '--set', 'bmc.maxDepth=4');
    expect([statusesOf(report), report.properties[0].depth]).to.deep.equal([{ low: 'bounded' }, 4]);
  });

  it('refuses an unknown name, and a value out of range', () => {
    expect(withFlags('--set', 'bmc.maxDeph=4').stderr).to.contain('bmc.maxDepth');
    expect(withFlags('--set', 'groups.likeness=2').status).to.equal(16);
  });
});
