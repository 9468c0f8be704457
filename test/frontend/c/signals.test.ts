import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { readerFor } from '../../../src/workflows/read-model.js';
import { printTerm } from '../../../src/ir/terms/print.js';
import { checkSources, refusalOf, verdicts, withHeaders } from '../../support/c/expectations.js';
import { folderWith } from '../../support/command.js';

const COUNTER = `module top(input clk, enable, input [7:0] step, output reg [7:0] count = 0, output [8:0] sum);
  assign sum = count + step;
  always @(posedge clk) if (enable) count <= count + step;
endmodule`;
const SCALARS = 'extern const bool enable; extern const uint8_t step, count;';
const ARRAYS = 'extern const bool enable[]; extern const uint8_t step[], count[];';
const STRUCT =
  'extern struct ports { bool enable; uint8_t step, count; unsigned sum; } top; extern const unsigned bound;';

const sourcesOf = (text: string, design = COUNTER) => ({ 'top.v': design, ...withHeaders(text) });

/** The verdicts, but for run-time checks that do not fail. */
async function against(text: string, options = {}, design = COUNTER) {
  const all = Object.entries(await verdicts(sourcesOf(text, design), options));
  return Object.fromEntries(
    all
      .filter(([name, status]) => !name.includes('_at_') || status.startsWith('failed'))
      .map(([name, status]) => [name.replace('main.', ''), status]),
  );
}

describe('signals in the current cycle', () => {
  const MODEL = `${SCALARS} int main(void) { unsigned total = 0;
    for (;;) { same: assert(count == total); if (enable) total = (total + step) & 255; next_cycle(); } }`;

  for (const engine of ['auto', 'predicate', 'hybrid', 'ic3', 'ic3-predicate', 'bdd', 'interpolation'])
    it(`are proved equal to a model by ${engine}`, async () =>
      expect(await against(MODEL, { engine })).to.deep.equal({ same: 'proved' }));

  it('give the latch map as hints, whatever the names and widths', async () => {
    const files = ['top.v', 'model.c'];
    const model = (await readerFor(files))(
      files,
      { sources: sourcesOf(MODEL.replace(' & 255', ' % 257u').replace('step)', 'step) % 256')) },
      () => undefined,
    );
    expect(model.hints!.map((hint) => printTerm(hint)).join('\n')).to.match(/^(?=.*main\.total)(?=.*top\.count).*==/m);
  });

  it('come as structs for instances, arrays for memories and generate loops, and words for wide values', async () => {
    const design = `module lane #(parameter N = 0) (input clk); reg signed [3:0] own = N - 2; endmodule
      module top(input clk, input [1:0] at);
        typedef struct packed { logic [2:0] tag; logic valid; } entry;
        entry head = 4'b1011;
        reg [99:0] wide = 100'h9_00000003_00000002_00000001;
        reg [11:0] memory [1:4], grid [0:1][0:2];
        wire [7:0] pair [0:1];
        assign pair[0] = 5, pair[1] = 6;
        initial for (int i = 1; i <= 4; i++) memory[i] = 100 + i;
        initial for (int i = 0; i < 6; i++) grid[i / 3][i % 3] = i;
        always @(posedge clk) begin memory[at + 1] <= at + 101; grid[at[0]][0] <= 3 * at[0]; end
        for (genvar i = 0; i < 2; i++) begin : lanes lane #(i) unit(clk); end
      endmodule`;
    const text = `extern const struct { struct { int own; } unit; } lanes[2]; extern const struct { bool valid; uint8_t tag; } head;
      extern const uint32_t wide[4]; extern const uint16_t memory[4], grid[2][3]; extern const uint8_t at, pair[2];
      int main(void) { next_cycle();
        all: assert(lanes[0].unit.own == -2 && lanes[at & 1].unit.own < 0 && head.valid && head.tag == 5 && pair[at & 1] == 5 + (at & 1)
          && wide[1] == 2 && wide[3] == 9 && memory[at] == 101 + at && grid[1][2] == 5); }`;
    expect(await verdicts({ 'top.sv': design, ...withHeaders(text) })).to.include({ 'main.all': 'proved' });
  });

  it('keep their values through a loop that takes many steps, which count as no cycles', async () => {
    const text = `${SCALARS} int main(void) { for (;;) {
        uint8_t seen = step, left = step; while (left > 0) left--;
        steady: assert(seen == step); assume(enable && step == 70); small: assert(count < 200); next_cycle(); } }`;
    const { properties } = await checkSources(sourcesOf(text), { out: folderWith() });
    expect(properties.map(({ status, depth }) => [status, depth])).to.deep.equal([
      ['proved', undefined],
      ['failed', 3],
    ]);
    expect(properties[1].table!.rows.find(({ name }) => name === 'count')!.values).to.deep.equal([
      '0',
      '70',
      '140',
      '210',
    ]);
    expect(
      readFileSync(properties[1].trace!, 'utf8')
        .match(/^#\d+$/gm)!
        .at(-1),
    ).to.equal('#40');
    expect((await against(text, { bound: 2 })).small).to.equal('bounded 2');
    expect((await against(text, { bound: 3 })).small).to.equal('failed 3');
  });

  it('may be modelled on the heap without a bound, up to a stated number of objects', async () => {
    const text = (drop) => `${SCALARS} int main(void) { uint8_t *last = calloc(1, 1), *older = last; for (;;) {
        same: assert(*last == count); uint8_t *next = malloc(1); *next = *last + (enable ? step : 0); ${drop} last = next; next_cycle(); } }`;
    expect(await against(text('free(last);'))).to.deep.equal({ same: 'proved' });
    const leaking = await against(text(''), { heap: 2 });
    expect([leaking.heap_size_at_2, leaking.same === 'proved']).to.deep.equal(['failed 3', false]);
    expect((await against(text(''), { bound: 12 })).same).to.equal('bounded 12');
    expect(
      (await against(text('free(last); if (count == 9) *older = 0; if (step == 1) older = next;'))).use_after_free_at_2,
    ).to.match(/^failed/);
  });

  it('start after a reset, and constrain the assertions of the design', async () => {
    const design = `module top(input clk, rst, go); reg [3:0] n; always @(posedge clk) n <= rst ? 0 : n + go;
      low: assert property (@(posedge clk) n < 3); endmodule`;
    const text =
      'extern const bool go; extern const uint8_t n; int main(void) { zero: assert(n == 0); for (;;) { calm: assume(!go || n < 2); next_cycle(); } }';
    expect(await against(text, { reset: 'rst' }, design)).to.deep.equal({ zero: 'proved', 'top.low': 'proved' });
    expect(await against(text, { reset: 'rst', assumeToAssert: ['calm'], shortest: true }, design)).to.deep.equal({
      zero: 'proved',
      calm: 'failed 3',
      'top.low': 'failed 4',
    });
  });

  it('share a glob with the design, which must match in one of the two', async () => {
    const design = `module top(input clk, go); steady: assume property (@(posedge clk) go); endmodule`;
    const sources = sourcesOf('extern const bool go; int main(void) { calm: assume(go); assert(go); }', design);
    expect(await refusalOf(sources, { noAssume: ['calm', '*steady'] })).to.equal('accepted');
    expect(await refusalOf(sources, { noAssume: ['calm', 'clam'] })).to.contain("--no-assume 'clam' matches no");
    expect(await refusalOf(sources, { noAssume: ['calm'], assertToAssume: ['calm'] })).to.contain('matches no');
  });

  it('are those of each tick of the global clock where there are several clocks', async () => {
    const design = `module top(input a, b); reg [1:0] x = 0, y = 0; always @(posedge a) x <= x + 1; always @(posedge b) y <= y + 1; endmodule`;
    const text = (assumed) =>
      `extern const bool a, b; extern const uint8_t x, y; int main(void) { for (;;) { assume(${assumed}); same: assert(x == y); next_cycle(); } }`;
    expect(await against(text('1'), { shortest: true }, design)).to.deep.equal({ same: 'failed 1' });
    expect(await against(text('a == b'), {}, design)).to.deep.equal({ same: 'proved' });
  });
});

describe('signals as arrays', () => {
  it('are at best bounded, and fail in the cycle that is wrong', async () => {
    const text = `${ARRAYS} int main(void) { uint8_t expected[CBMC_bound + 1] = { 0 };
      for (int i = 0; i < CBMC_bound; i++) { assume(step[i] == 1); expected[i + 1] = expected[i] + enable[i]; }
      for (int i = 0; i <= CBMC_bound; i++) { same: assert(count[i] == expected[i]); small: assert(count[i] < 4); } }`;
    expect(await against(text, { bound: 9 })).to.deep.equal({ same: 'bounded 9', small: 'failed 4' });
  });

  it('have the specification macros', async () => {
    const design =
      'module top(input clk); reg [7:0] n = 0; wire high = n[1], never = 0; always @(posedge clk) n <= n + 1; endmodule';
    const text = `extern const bool high[], never[]; extern const uint8_t n[]; int main(void) { int c = 2, i;
      waits: assert(WAITFOR(c, high[c]) == 2 && c == 2); rises: assert(POSEDGE(c, high[c]) == 6); falls: assert(NEGEDGE(c, high[c]) == 4);
      ends: assert(WAITFOR(c, never[c]) == CBMC_bound + 1); implied: assert(high[1] => never[1]);
      within: ASSERT_RANGE(c, c, 3, high[c]); beyond: ASSERT_RANGE(i, c, 99, n[i] < 7); }`;
    const { beyond, ...others } = await against(text, { bound: 8 }, design);
    expect([beyond, Object.values(others)]).to.deep.equal(['failed 7', Array(6).fill('bounded 8')]);
  });

  it('cost terms in proportion to the bound, however the loops are nested', async () => {
    const text = `${ARRAYS} int main(void) { unsigned c = 0; while (c <= CBMC_bound) {
        c = WAITFOR(c, enable[c]); while (c <= CBMC_bound && step[c] != 0) c++; if (c <= CBMC_bound) assert(count[c] != 3); c++; } }`;
    const files = ['top.v', 'model.c'];
    const read = await readerFor(files);
    const [small, large] = [40, 160].map(
      (bound) => read(files, { sources: sourcesOf(text), bound }, () => undefined).terms.table.all.length,
    );
    expect(large / small).to.be.below(6);
  });

  it('may be indexed by a run-time value, but not past the bound', async () => {
    const text = `${ARRAYS} int main(void) { unsigned i; assume(i < LAST); holds: assert(enable[i] || count[i + 1] == count[i]); }`;
    expect(await against(text, { bound: 4, defines: { LAST: '4' } })).to.deep.equal({ holds: 'bounded 4' });
    expect(await against(text, { bound: 4, defines: { LAST: '5' } })).to.include({ cycle_bounds_at_1: 'failed 4' });
  });

  it('obey the assumptions of the design', async () => {
    const text = `${ARRAYS} int main(void) { small: assert(count[3] <= 6); }`;
    expect(await against(text, { bound: 3, assumptions: ['step <= 2'] })).to.deep.equal({ small: 'bounded 3' });
    expect(await against(text, { bound: 3, assumptions: ['step <= 3'] })).to.deep.equal({ small: 'failed 3' });
  });
});

describe('a struct that drives the design', () => {
  const TEST = `${STRUCT} int main(void) { HEAP
    top.step = 3; set_inputs(); at_once: assert(top.sum == 3);
    top.step = 4; unsent: assert(top.sum == 3);
    top.enable = 1; set_inputs(); overwritten: assert(top.sum == 4); next_timeframe();
    top.step += 1; set_inputs(); next_timeframe(); kept: assert(top.count == 9);
    next_timeframe(); free_again: assert(top.count == 14); }`;

  for (const [form, HEAP] of [
    ['a state machine', ''],
    ['unrolled', 'free(malloc(1));'],
  ])
    it(`overwrites the inputs of one cycle, as ${form}`, async () =>
      expect(await against(TEST, { bound: 5, defines: { HEAP } })).to.deep.equal({
        at_once: 'proved',
        unsent: 'proved',
        overwritten: 'proved',
        kept: 'proved',
        free_again: 'failed 3',
      }));

  it('is at best bounded where it reads the bound', async () => {
    const text = `${STRUCT} int main(void) { for (unsigned i = 0; i < bound; i++) { counts: assert(top.count == i); top.enable = top.step = 1; set_inputs(); next_timeframe(); } }`;
    const { exit, properties } = await checkSources(sourcesOf(text), { bound: 6 });
    expect([exit, properties[0].status, properties[0].depth]).to.deep.equal([0, 'bounded', 6]);
  });

  it('proves a directed test of a deep data path without a bound', async () => {
    const design = `module top(input clk, load, input [31:0] in); reg [31:0] x;
      always @(posedge clk) x <= load ? in : (x + 32'h9e3779b9) + {x[26:0], x[31:27]} + (x ^ (x >> 3)); endmodule`;
    const text = `extern struct { bool load; uint32_t in, x; } top; int main(void) { uint32_t y; top.in = y; top.load = 1;
      for (int i = 0; i <= 90; i++) { set_inputs(); next_timeframe(); top.load = 0; }
      for (int i = 0; i < 90; i++) y = (y >> 3 ^ y) + (y << 5 | y >> 27) + 0x9e3779b9 + y;
      same: assert(top.x == y); }`;
    expect(await against(text, {}, design)).to.deep.equal({ same: 'proved' });
  });
});

describe('a counterexample', () => {
  it('shows the lines of the model, with their values, by cycle', async () => {
    const text = `${SCALARS}
      int main(void) {
        for (uint8_t total = 0;; next_cycle()) {
          assume(enable && step == 200);
          assert(count == total);
          total += step / 2;
        }
      }`;
    const [{ program, table }] = (await checkSources(sourcesOf(text))).properties;
    expect(
      program!.map(
        ({ cycle, line, values }) => `${cycle} ${line} ${values.map(({ name, value }) => `${name}=${value}`)}`,
      ),
    ).to.deep.equal(['0 3 total=0', '0 5 count=0,total=0', '0 6 total=100', '1 5 count=200,total=100']);
    expect(program!.at(-1)).to.include({ file: 'model.c', source: 'assert(count == total);' });
    expect(table!.rows).to.deep.include({ name: 'count', values: ['0', '200'] });
  });
});

describe('a declaration that does not match the design', () => {
  const cases = {
    'extern const uint8_t cont;': "1:22: error: 'top' has no signal or instance 'cont'; did you mean 'count'?",
    'extern const uint8_t sum;': "1:22: error: 'top.sum' has 9 bits, which does not match 'unsigned char' (8 bits)",
    'extern const unsigned __CPROVER_bitvector[10] sum;':
      "1:47: error: 'top.sum' has 9 bits, which does not match 'unsigned bit-vector of 10 bits'",
    'extern const bool step[9];':
      "1:19: error: 'top.step' has 8 bits, which does not match 'array of _Bool' (9 times 1 bit)",
    'extern const uint8_t count[];': "1:22: error: 'count' is indexed by cycle, so it needs --bound",
    'extern const unsigned bound;': '1:23: error: this model reads the bound, so it needs --bound',
    'extern struct { int x; } tip;': "1:26: error: the design has no instance 'tip'; its top module is 'top'",
    'extern struct { bool count; } top;': "1:22: error: 'top.count' has 8 bits, which does not match '_Bool' (1 bit)",
    'extern struct { int WIDTH; } top;': "1:21: error: 'top' has no signal or instance 'WIDTH'",
  };
  for (const [declaration, message] of Object.entries(cases))
    it(`is an error: ${declaration}`, async () => {
      const name = /(\w+)(?:\[\d*\])?;$/.exec(declaration)![1];
      expect(await refusalOf(sourcesOf(`${declaration}\nint main(void) { return *(char *)&${name}; }`))).to.equal(
        `model.c:${message}`,
      );
    });

  it('is a warning in a member that is not used', async () => {
    const { warnings, exit } = await checkSources(
      sourcesOf('extern struct { int WIDTH; uint8_t count; } top; int main(void) { assert(top.count == 0); }'),
    );
    expect([exit, warnings]).to.deep.equal([
      0,
      ["model.c:1:21: 'top' has no signal or instance 'WIDTH'; it is an error to use this member"],
    ]);
  });
});
