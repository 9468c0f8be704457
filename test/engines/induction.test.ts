import { expect } from 'chai';
import { check } from '../../src/index.js';
import { statusesOf } from '../support/command.js';

const RING = `module top (input clk, go);
  logic [7:0] a = 1, b = 2, c = 3;
  always @(posedge clk) if (go) {a, b, c} <= {b, c, a};
  first: assert property (@(posedge clk) a < 5);
  second: assert property (@(posedge clk) b < 5);
  third: assert property (@(posedge clk) c < 5);
  late: assert property (@(posedge clk) a != 3);
endmodule`;

describe('induction', () => {
  it('on words proves assertions together, and drops the one that fails late', async () => {
    const options = { engine: 'induction', settings: { level: 'words' }, out: false as const, jobs: 1 };
    const report = await check(['top.sv'], { ...options, sources: { 'top.sv': RING } });
    expect(report.faults).to.deep.equal([]);
    expect(statusesOf(report)).to.deep.equal({ first: 'proved', second: 'proved', third: 'proved', late: 'failed' });
  });
});
