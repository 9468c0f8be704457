import { expect } from 'chai';
import { check } from '../../src/index.js';

async function verdictOf(body: string) {
  const sources = { 'top.sv': `module top(input clk, a, input [7:0] key); ${body} endmodule` };
  const { properties, faults } = await check(['top.sv'], { sources, out: false, jobs: 1, engine: 'acceleration' });
  expect(faults).to.deep.equal([]);
  return properties[0];
}

describe('jumping over idle stretches', () => {
  it('passes a count up and a count down, with a key between them', async () => {
    const { status, depth, stats } = await verdictOf(`reg [1:0] phase = 0; reg [23:0] up = 0; reg [15:0] down = 9000;
      always @(posedge clk) case (phase)
        0: if (up == 12000) phase <= 1; else up <= a ? up + 1 : 0;
        1: phase <= key == 8'h5a ? 2 : 1;
        2: if (down < 3) phase <= 3; else down <= down - 1;
      endcase
      assert property (phase != 3);`);
    expect([status, depth! > 21_000, stats!.jumps < 10]).to.deep.equal(['failed', true, true]);
  });

  it('reports no run that leaps over what a bit of the counter does', async () => {
    const { status } = await verdictOf(`reg [15:0] n = 0; reg seen = 0;
      always @(posedge clk) begin n <= n + 1; if (n[4]) seen <= 1; end
      assert property (seen || n != 5000);`);
    expect(status).to.equal('unknown');
  });
});
