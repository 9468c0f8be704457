import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { loadZ3, Z3Session } from '../../src/solvers/z3/session.js';
import { checkSources, withHeaders } from '../support/c/expectations.js';
import { readVerilog } from '../../src/frontend/verilog/index.js';
import { systemOf } from '../../src/ir/model.js';
import { campaignOn } from '../support/run-engine.js';
import { folderWith } from '../support/command.js';

/** Twelve rounds on a state that lasts from one block to the next. The fault is for one block in 2^32. */
const chained = (hasFault: boolean) => ({
  'top.v': `module top(input clk, clear, start, pause, input [31:0] block, output idle, output reg [31:0] sum);
    reg [31:0] x, y; reg [3:0] left = 0;
    assign idle = left == 0;
    always @(posedge clk)
      if (idle && start) {x, y, sum, left} <= {block ${hasFault ? "^ (block == 32'h600dcafe)" : ''}, {2{clear ? 32'd7 : sum}}, 4'd13};
      else if (left == 1) {sum, left} <= {sum + (x ^ y), 4'd0};
      else if (!idle && !pause) {x, y, left} <= {y + {x[26:0], x[31:27]}, x ^ (y + left), left - 4'd1};
  endmodule`,
  ...withHeaders(`extern const bool clear, start, idle; extern const uint32_t block, sum;
    struct context { uint32_t sum; };
    int main(void) {
      struct context c;
      for (bool is_set = false;;) {
        assume(is_set || clear);
        if (!start) { next_cycle(); continue; }
        if (clear) c.sum = 7;
        is_set = true;
        uint32_t x = block, y = c.sum;
        for (unsigned n = 13; n > 1; n--) { uint32_t t = (x << 5 | x >> 27) + y; y = (n + y) ^ x; x = t; }
        c.sum += y ^ x;
        do next_cycle(); while (!idle);
        same: assert(sum == c.sum);
      }
    }`),
});

/** Shifts until the top bit is set, so its latency is the number of leading zeros. The model only watches the handshakes. */
const normalizer = (hasFault: boolean) => ({
  'top.v': `module top(input clk, valid, taken, input [23:0] in, output ready, done, output reg [23:0] out, output reg [4:0] shifts);
    reg [1:0] state = 0;
    assign ready = state == 0, done = state == 2;
    always @(posedge clk) case (state)
      0: if (valid) {out, shifts, state} <= {in | 24'd1, 5'd0, 2'd1};
      1: if (out[23] ${hasFault ? "|| out == 24'h5a5a50" : ''}) state <= 2; else {out, shifts} <= {out << 1, shifts + 5'd1};
      2: if (taken) state <= 0;
    endcase
  endmodule`,
  ...withHeaders(`extern const bool valid, ready, done; extern const uint32_t in, out, shifts;
    int main(void) {
      for (uint32_t kept = 1;; next_cycle()) {
        if (done) same: assert(shifts == __builtin_clz(kept) - 8u && out == kept << (shifts & 31));
        if (ready && valid) kept = in | 1;
      }
    }`),
});

const same = async (sources, options = {}) => {
  const { properties, faults } = await checkSources(sources, {
    engine: 'transactions',
    properties: ['same'],
    timeout: 30,
    ...options,
  });
  expect(faults).to.deep.equal([]);
  return properties.find(({ name }) => name === 'main.same')!;
};

/** The different answers that Z3 gives to the many queries of a certificate. */
async function answersTo(certificate: string) {
  await loadZ3();
  const session = new Z3Session();
  const answers = session.run(readFileSync(certificate, 'utf8').replace('(exit)', '')).split('\n');
  session.close();
  expect(answers).to.have.length.above(40);
  return [...new Set(answers)];
}

describe('the engine transactions', () => {
  for (const [name, sources] of Object.entries({
    'a chained core that may stall': chained,
    'a latency that the data decides': normalizer,
  })) {
    it(`proves any number of transactions of ${name}`, async () =>
      expect(await same(sources(false))).to.include({ status: 'proved', trigger: 'reached' }));

    it(`finds a rare fault in ${name}`, async () => expect((await same(sources(true))).status).to.equal('failed'));
  }

  it('writes a certificate that Z3 confirms', async () => {
    const { certificate } = await same(normalizer(false), { out: folderWith() });
    expect(await answersTo(certificate!)).to.deep.equal(['unsat']);
  });

  it('writes one for a directed test of a multiplier, whose whole run is an initial value', async () => {
    const sources = {
      'top.v': `module top(input clk, reset, go, input [11:0] a, b, output reg [11:0] sum); reg [11:0] x, y;
        always @(posedge clk)
          if (reset) {sum, x} <= 0; else if (go) {sum, x, y} <= {12'd0, a, b};
          else {sum, x, y} <= {sum + (x[0] ? y : 12'd0), x >> 1, y << 1};
      endmodule`,
      ...withHeaders(`extern struct { bool go; uint16_t a, b, sum; } top; void set_inputs(void), next_timeframe(void);
        uint16_t any(void);
        int main(void) {
          uint16_t a = any() & 4095, b = any() & 4095;
          top.a = a; top.b = b;
          for (int i = 0; i < 15; i++) { top.go = i < 3; set_inputs(); next_timeframe(); }
          same: assert(top.sum == (a * b & 4095));
        }`),
    };
    const { certificate } = await same(sources, { out: folderWith(), reset: 'reset' });
    expect(await answersTo(certificate!)).to.deep.equal(['unsat']);
  });

  it('soon stops unrolling a loop in which a run comes round', async () => {
    const design = `module top(input clk, input step); reg [5:0] x; reg [1:0] state = 0;
      always @(posedge clk) if (state != 0) state <= 2; else if (x == 0) state <= 1; else x <= step ? x + 3 : x ^ x >> 1;
      always @* ok: assert (state == 0 || x == 0); endmodule`;
    const model = readVerilog(['top.v'], { sources: { 'top.v': design } }, () => undefined);
    const [system, targets] = [systemOf(model), model.properties.map(({ target }) => target)];
    const { effort } = await campaignOn('transactions', system, targets);
    expect(effort).to.be.below(50);
  });

  it('proves nothing from a relation that only the first transactions keep', async () => {
    const sources = {
      'top.v': `module top(input clk, input [15:0] a, output reg [15:0] total = 0, output reg busy = 0); reg [15:0] held;
        always @(posedge clk) if (busy) {total, busy} <= {total + held + (total == 16'd4242), 1'b0}; else {held, busy} <= {a & 16'hff, 1'b1};
      endmodule`,
      ...withHeaders(`extern const uint16_t a, total;
        int main(void) { for (uint16_t mine = 0;;) { same: assert(mine == total); mine += a & 255; next_cycle(); next_cycle(); } }`),
    };
    expect((await same(sources)).status).to.not.equal('proved');
  });
});
