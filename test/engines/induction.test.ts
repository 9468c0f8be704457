import { expect } from 'chai';
import { check } from '../../src/index.js';
import { statusesOf } from '../support/command.js';

const RING = `module top (input clk, go);
  logic [7:0] a = 1, b = 2, c = 3;
  always @(posedge clk) if (go) {a, b, c} <= {b, c, a};
  first: cover property (@(posedge clk) a > 4);
  second: cover property (@(posedge clk) b > 4);
  third: cover property (@(posedge clk) c > 4);
  late: cover property (@(posedge clk) a == 3);
endmodule`;

describe('induction', () => {
  it('on words rules goals out together, and drops the one that is reached late', async () => {
    const options = { engine: 'induction', settings: { level: 'words' }, out: false as const, jobs: 1 };
    const report = await check(['top.sv'], { ...options, sources: { 'top.sv': RING } });
    expect(report.faults).to.deep.equal([]);
    expect(statusesOf(report)).to.deep.equal({
      first: 'unreachable',
      second: 'unreachable',
      third: 'unreachable',
      late: 'covered',
    });
  });
});
