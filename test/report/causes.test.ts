import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '../../src/index.js';
import { detailText } from '../../src/report/terminal.js';
import { folderWith } from '../support/command.js';

const run = async (text: string, options = {}) =>
  (await check(['a.sv'], { sources: { 'a.sv': text }, out: false, jobs: 1, ...options })).properties;
const brief = ({ causes }) =>
  causes.map(({ kind, location, step, signal, value }) => `${kind} ${location.line} ${step} ${signal}=${value}`);

describe('the causes of a failure', () => {
  it('lead through temporaries, functions and ports to the statement, with its step', async () => {
    const [failure] = await run(`module step(input [3:0] a, output [3:0] b);
      function automatic [3:0] bump(input [3:0] x);
        if (x == 2) return x + 2;
        return x + 1;
      endfunction
      assign b = bump(a);
    endmodule
    module top(input clk, output logic [3:0] n = 0);
      logic [3:0] t, next;
      step s(n, next);
      always @(posedge clk) begin
        t = next ^ 8;
        n <= t - 8;
      end
      assert property (@(posedge clk) n != 4) // never
        else $error("n is %0d", n);
    endmodule`);
    expect(brief(failure).slice(0, 3)).to.deep.equal([
      'assignment 13 2 n=4',
      'assignment 12 2 t=12',
      'assignment 3 2 s.bump=4',
    ]);
    expect(failure).to.include({ text: 'assert property (@(posedge clk) n != 4)', message: 'n is 4' });
  });

  it('name the condition that kept a write away, and the register that nothing has set', async () => {
    const [failure] = await run(`module top(input clk, a, b, output logic q);
      logic started = 0;
      always @(posedge clk) begin
        started <= 1;
        if (a && b)
          q <= 0;
      end
      assert property (@(posedge clk) started |-> !q);
    endmodule`);
    expect(brief(failure)).to.include.members(['skip 5 0 q=1', 'unreset 1 0 q=1']);
    expect(detailText(failure)).to.contain('q = 1 has no initial value');
  });

  it('end at an x, a variable that is never assigned, or an input', async () => {
    const properties = await run(`module top(input [3:0] i);
      logic [3:0] never;
      wire [3:0] open = 4'bx;
      always_comb begin assert (open != 1); assert (never != 2); assert (i != 3); end
    endmodule`);
    expect(properties.map((each) => brief(each).at(-1))).to.deep.equal([
      'x 3 0 open=1',
      'unassigned 2 0 never=2',
      'input 1 0 i=3',
    ]);
  });

  it('have the step that an edge samples, with several clocks', async () => {
    const [failure] = await run(`module top(input a, b, output logic [1:0] n = 0, m = 0);
      always @(posedge a) n <= n + 1;
      always @(posedge b) m <= m + 1;
      always_comb assert (n != 2);
    endmodule`);
    expect(brief(failure)[0]).to.equal(`assignment 2 ${failure.depth! - 1} n=2`);
  });
});

describe('a trace', () => {
  it('has members, names and indices as the source has them', async () => {
    const [same, word] = await run(
      `module top(input clk, i, j, input [7:0] d);
      typedef enum logic [1:0] {IDLE, BUSY} phase_t;
      struct packed { logic [63:0] address; phase_t phase; } a = 0, b = 0;
      logic [7:0] m [2][2] = '{default: 0};
      always @(posedge clk) begin a.phase <= BUSY; b.address <= 0; m[i][j] <= d; end
      assert property (@(posedge clk) a == b);
      assert property (@(posedge clk) m[1][0] != 77);
    endmodule`,
      { out: folderWith() },
    );
    expect(same.table!.rows).to.deep.include({ name: 'a.phase', values: ['IDLE', 'BUSY'] });
    expect(word.table!.rows).to.deep.include({ name: 'm[1][0]', values: ['0', '77'] });
    expect(readFileSync(same.trace!, 'utf8'))
      .to.contain(' a.address [63:0] ')
      .and.contain(' m[1][0] ')
      .and.match(/^sBUSY /m);
  });

  it('is shortest and quiet, also where other properties were open when it was found', async () => {
    const out = folderWith();
    const properties = await run(
      `module top(input clk, up, down, input [7:0] noise);
      logic [3:0] n = 0;
      logic [7:0] sum = 0;
      always @(posedge clk) begin sum <= sum + noise; if (up) n <= n + 1; else if (down && n > 0) n <= n - 1; end
      assert property (@(posedge clk) n != 4 || sum > 200);
      assert property (@(posedge clk) n != 7);
    endmodule`,
      { engine: 'simulation', out, tuning: { 'traces.trialEffort': 100 } },
    );
    expect(properties.map(({ depth, shortest }) => [depth, shortest])).to.deep.equal([
      [4, true],
      [7, true],
    ]);
    expect(properties[0].table!.rows.find(({ name }) => name === 'sum')!.values).to.deep.equal([
      '0',
      '0',
      '0',
      '0',
      '0',
    ]);
    expect(properties[0].trace).to.equal(join(out, 'top.assert_1.vcd'));
    expect(readFileSync(properties[0].trace!, 'utf8')).to.match(/#50\s*$/);
  });

  it('of a C model folds the cycles of a wait, and says where the two sides part', async () => {
    const sources = {
      'a.v': `module top(input clk, output done, output reg [15:0] acc = 1000);
        reg [4:0] n = 0;
        assign done = n == 20;
        always @(posedge clk) if (!done) begin n <= n + 1; acc <= acc + (n == 6 ? 301 : 300); end
      endmodule`,
      'a.c': `extern const _Bool done; extern const unsigned short acc; void next_cycle(void);
        int main(void) {
          unsigned short sum = 1000;
          for (int i = 0; i < 20; i++) sum += 300;
          for (int waited = 0; !done; waited++) next_cycle();
          same: assert(acc == sum);
        }`,
    };
    const [failure] = (await check(['a.v', 'a.c'], { sources, out: false, jobs: 1, properties: ['same'] })).properties;
    expect(failure.parting).to.deep.include({
      step: 7,
      model: { name: 'sum', value: '3100' },
      design: { name: 'acc', value: '3101' },
    });
    expect(detailText(failure)).to.match(/^1-19 +a\.c:5 /m);
  });
});
