import { expect } from 'chai';
import type { Model } from '../../src/ir/model.js';
import { isArray, type Term } from '../../src/ir/terms/term.js';
import { Simulator } from '../../src/simulate/simulator.js';
import type { Monitors } from '../../src/workflows/autocheck/common/monitors.js';
import { taintReaches } from '../../src/workflows/autocheck/common/taint.js';
import { expectFindings, expectPair, runAutocheck } from '../support/autocheck.js';
import { randomSystem } from '../support/random-systems.js';
import { Random } from '../support/random.js';

/** So many registers without a reset that their twins are screened. None of them matters, and `crowd` reads them all. */
const CROWD = `logic v; wire [9:0] all; always @(posedge clk) v <= !rst && (v || a);
for (genvar i = 0; i < 10; i++) begin : g logic r; always @(posedge clk) if (a) r <= x[i % 8]; assign all[i] = r; end
wire crowd = v && ^all;`;
const ERRORS = { cover: false };

describe('open values under autocheck', () => {
  for (const grain of ['words', 'bits'] as const)
    it(`taint on ${grain} is high wherever two runs of a random system differ`, () => {
      const seen = { differs: 0, clean: 0 };
      for (let seed = 0; seed < 400; seed++) {
        const { system } = randomSystem(seed);
        const { terms, inputs, states } = system;
        const random = new Random(seed);
        const words = states.filter(({ variable }) => !isArray(variable));
        const free = [
          ...inputs,
          ...words.filter(({ initial, next }) => !initial || !next).map((each) => each.variable),
        ];
        const sources = [...inputs, ...words.filter(({ initial }) => !initial).map(({ variable }) => variable)];
        if (sources.length === 0) continue;
        const [source, output] = [random.pick(sources), random.pick(words).next];
        if (!output) continue;
        const term = terms.bit(output, random.below(output.width));
        const monitors = { states: [] } as unknown as Monitors;
        const exposure = { outputs: [{ term, counts: terms.true }], judged: terms.true, staysBlank: new Map() };
        const taint = taintReaches(system as unknown as Model, monitors, [{ term: source }], exposure, grain);
        const [one, other] = [0, 1].map(() => new Simulator({ ...system, states: [...states, ...monitors.states] }));
        for (let step = 0; step < 10; step++) {
          const choices = new Map<Term, bigint>(free.map((each) => [each, random.word(each.width)]));
          one.advance(choices);
          other.advance(new Map([...choices, [source, random.word(source.width)]]));
          if (one.holds(term) !== other.holds(term)) {
            seen.differs++;
            expect(one.holds(taint), `seed ${seed}, step ${step}`).to.equal(true);
          } else if (!one.holds(taint)) seen.clean++;
        }
      }
      expect(Math.min(seen.differs, seen.clean)).to.be.above(100);
    });

  it('clears a shift register once it is flushed, and not a step sooner', () =>
    expectPair(
      `${CROWD} logic [7:0] line; logic [3:0] count;
always @(posedge clk) if (rst) count <= 0; else if (b && count < 8) begin count <= count + 1; line <= {line[6:0], x[0]}; end
assign out = (count >= «7|8» ? line : 0) ^ crowd;`,
      'unreset.line',
      ERRORS,
    ));

  it('clears what only a twin shows to cancel out', () =>
    expectPair(
      `${CROWD} logic [7:0] key, masked, copy; logic full;
always @(posedge clk) begin if (b) key <= y; masked <= x + key; copy <= key; full <= !rst; end
assign out = (full ? masked «+|-» copy : 0) ^ crowd;`,
      'unreset.key',
      ERRORS,
    ));

  it('ends every search at the first failure under --fail-fast', async () => {
    const body = `${CROWD} logic l; always @* if (a) l = b; assign out = {crowd, l};`;
    const { names, stopped } = await runAutocheck(body, { ...ERRORS, failFast: true });
    expect(names).to.include('latch.l');
    expect(stopped).to.equal(undefined);
  });

  it('does not blame what the reset only copies over another undefined register', () =>
    expectFindings(
      `logic go; logic [7:0] first, second;
always @(posedge clk) begin go <= !rst && a; if (a) first <= x; if (go) second <= first; end assign out = second;`,
      ['unreset.second'],
      ERRORS,
    ));

  it('blames what the reset itself loads', () =>
    expectFindings(
      `logic [7:0] first; always @(posedge clk) begin if (a) first <= x; if (rst) out <= first; else if (b) out <= y; end`,
      ['unreset.first'],
      { ...ERRORS, reset: 'rst' },
    ));

  it('passes over a stray write at power-up, unless the memory has contents to lose', () =>
    expectPair(
      `logic [1:0] m [4]; logic strobe, awake; «initial for (int i = 0; i < 4; i++) m[i] = 0;|»
always @(posedge clk) begin awake <= !rst; if (awake) strobe <= a; if (strobe && !rst) m[s] <= y[1:0]; end
assign out = m[n[1:0]];`,
      'unreset.strobe',
      { ...ERRORS, disable: ['unwritten'] },
    ));

  it('blames a register that keeps deciding whether a memory is written', () =>
    expectFindings(
      `logic [1:0] m [4]; logic mode; always @(posedge clk) begin if (b) mode <= y[0]; if (mode && a) m[s] <= y[1:0]; end
assign out = m[n[1:0]];`,
      ['unreset.mode'],
      { ...ERRORS, disable: ['unwritten'] },
    ));

  it('counts only the bytes that are enabled', () =>
    expectPair(
      `module top (input clk, rst, a, input [7:0] x, output logic o_bus_cyc, output [1:0] o_bus_sel, output [15:0] o_bus_dat);
logic [7:0] high; always @(posedge clk) begin o_bus_cyc <= !rst && a; if (a && x[0]) high <= x; end
assign o_bus_dat = {high, x}, o_bus_sel = {«a|1'b0», 1'b1}; endmodule`,
      'unreset.high',
      ERRORS,
    ));

  it('pairs a valid and a ready that have no partners of their own names', () =>
    expectPair(
      `module top (input clk, rst, a, «ext_done|ext_ready», input [7:0] x, output logic mul_valid, output logic [7:0] ext_left);
always @(posedge clk) begin mul_valid <= !rst && a; if (a) ext_left <= x; end endmodule`,
      'unreset.ext_left',
      ERRORS,
    ));

  it('leaves a full_case to x_output where no match gives only x', async () => {
    const body = (before: string, mask: string) =>
      `logic [7:0] t; always @* begin ${before} (* full_case *) case (s) 0, 1: t = x; 2: t = y; endcase end
assign out = ${mask} ? t : 0;`;
    await expectFindings(body(`t = 'x;`, 's < 3'), []);
    await expectFindings(body(`t = 'x;`, 'a'), ['x_output.t']);
    await expectFindings(body(`t = 0;`, 's < 3'), ['full_case.s']);
    await expectFindings(body(`t = 'x; if (a) t = 0;`, 's < 3'), ['full_case.s']);
  });
});
