import { expect } from 'chai';
import { expectChange, run, statusOf } from '../../support/sby.js';

describe('sby: the design, as Yosys reads it', () => {
  it('starts $past anywhere, holds the clock low, and stops a constant clock', async () => {
    expect(await statusOf({ design: 'always @(posedge clk) assert ($past(c) < 99);' })).to.equal('FAIL');
    const design = 'wire off = 0; reg q = 0; always @(posedge off) q <= 1; always @* assert (!clk && !q);';
    expect(await statusOf({ design })).to.equal('PASS');
  });

  it('drops the index bits that a memory has no use for, unless prep has -memx', async () => {
    const design = `reg [7:0] m [0:3]; always @(posedge clk) m[c] <= c;
      always @(posedge clk) if (c > 0) assert (m[c - 8'd1] == c - 8'd1);`;
    await expectChange({ design }, 'prep -memx', 'PASS', 'FAIL');
  });

  it('drops them too for an array that is kept as registers', async () => {
    const written = `reg m [0:3]; initial m[0] = 0;
      always @(posedge clk or posedge a) if (a) m[0] <= 0; else if (c > 3) m[c] <= 1; always @* assert (!m[0]);`;
    expect(await statusOf({ design: written })).to.equal('FAIL');
    const read = 'wire m [0:1]; assign m[0] = 0, m[1] = 1; always @* assert (m[c] == c[0]);';
    expect(await statusOf({ design: read })).to.equal('PASS');
  });

  it('takes the operand of $past down at the end of its process', async () => {
    const design = (claim: string) =>
      `reg x; always @(posedge clk) begin x = a; if (c > 0) assert (${claim}); x = b; end`;
    expect(await statusOf({ design: design('$past(x) == $past(b)') })).to.equal('PASS');
    expect(await statusOf({ design: design('$past(x) == $past(a)') })).to.equal('FAIL');
  });

  it('wants a cover in a loop hit in each iteration', async () => {
    const design = (most: number) => `integer i; always @* for (i = 0; i < 3; i++) cover (c == i && i <= ${most});`;
    expect(await statusOf({ options: 'mode cover', design: design(2) })).to.equal('PASS');
    expect(await statusOf({ options: 'mode cover', design: design(1) })).to.equal('FAIL');
  });

  it('heeds the attributes init and top', async () => {
    const held = "(* init = 4'd3 *) reg [3:0] w; always @(posedge clk) w <= w ^ a; always @* assert (w[1]);";
    expect(await statusOf({ design: held })).to.equal('PASS');
    const design = `module leaf(input a); always @* assert (a); endmodule
      (* top *) module tied; leaf one(1'b1); endmodule
      module loose(input a); tied one(); leaf other(a); endmodule`;
    expect(await statusOf({ design, script: 'read -formal top.sv\nprep -auto-top' })).to.equal('PASS');
  });

  it('counts the steps of chformal -skip behind the register that async2sync adds', async () => {
    const design = 'always @(posedge clk) assert (c != 1);';
    expect(await statusOf({ design, script: 'chformal -skip 2' })).to.equal('PASS');
    expect(await statusOf({ design, script: 'async2sync\nchformal -skip 2' })).to.equal('FAIL');
    expect(await statusOf({ design, script: 'async2sync\nchformal -skip 3' })).to.equal('PASS');
  });

  it('needs multiclock for a derived clock, and for both edges of one', async () => {
    for (const event of ['posedge g', 'negedge clk']) {
      const design = `reg q = 0; wire g = clk & a; always @(${event}) q <= 0; always @* assert (!q);`;
      expect((await run({ design })).log, event).to.match(/error: .*needs 'multiclock on'[^]*DONE \(ERROR/);
      expect(await statusOf({ design, options: 'mode bmc\nmulticlock on' })).to.equal('PASS');
    }
  });

  it('skips only the regions that Yosys skips, and not their directives', async () => {
    const region = (vendor: string, text: string) => `// ${vendor} translate_off\n${text}\n// ${vendor} translate_on\n`;
    expect(await statusOf({ design: region('synthesis', 'always @* assert (a);') })).to.equal('PASS');
    expect(await statusOf({ design: region('pragma', 'always @* assert (a);') })).to.equal('FAIL');
    const design = `${region('synopsys', '`define CHECK')}\`ifdef CHECK\nalways @* assert (a);\n\`endif`;
    expect(await statusOf({ design })).to.equal('FAIL');
  });

  it("passes nothing by a simulator's reading of what Yosys reads otherwise", async () => {
    for (const design of [
      "reg y; always @* (* parallel_case *) case (1'b1) a: y = 0; b: y = 1; default: y = 0; endcase always @* assert (!(a && y));",
      'reg y; always @* begin y = 0; (* full_case *) case (c) 1, 2: y = 1; endcase end always @* assert (!y || c < 3);',
      'reg m [0:1][0:2]; initial m[1][0] = 0; always @(posedge clk) m[0][c[1:0]] <= 1; always @* assert (!m[1][0]);',
      'always @* assert (!$isunknown(a));',
      'always @(posedge clk) if (c == 2) $error("two");',
    ])
      expect(await statusOf({ design }), design).to.equal('FAIL');
  });

  it('reaches no cover by a result that the solver would not give', async () => {
    for (const [cover, status] of Object.entries({
      "c == 0 && 8'd5 / c == 8'd3": 'FAIL',
      "c == 0 && 8'd5 / c == 8'd255": 'PASS',
      'c > 1 && both[c]': 'FAIL',
    }))
      expect(
        await statusOf({ options: 'mode cover', design: `wire [1:0] both = {a, b}; always @* cover (${cover});` }),
        cover,
      ).to.equal(status);
  });

  it('holds assumptions for every value of an allconst', async () => {
    const design = (least: number) => `(* anyconst *) reg [4:0] p; (* allconst *) reg [2:0] f; reg [2:0] g = 1;
      always @(posedge clk) g <= f;
      always @* begin if (g > 1) assume (p % g != 0); cover (c == 1 && p >= ${least} && p < 29); end`;
    expect(await statusOf({ options: 'mode cover', design: design(23) })).to.equal('PASS');
    expect(await statusOf({ options: 'mode cover', design: design(24) })).to.equal('FAIL');
  });
});
