import { expect } from 'chai';
import { COUNTER } from '../../support/rtlil.js';
import { project, run, statusOf } from '../../support/sby.js';

/** One test for each script, with the status that it must give. */
function statuses(design: string, expected: Record<string, string>, more = '', options = 'mode bmc\ndepth 5') {
  for (const [script, status] of Object.entries(expected))
    it(`${script} gives ${status}`, async () => {
      const result = await run({ design, script, more, options });
      expect(result.status, result.log).to.equal(status);
    });
}

/** Only `own` fails. */
const tree = (instance = 'leaf l', leaf = '') => `
  ${leaf} module leaf #(parameter W = 1) (input [3:0] i, output [3:0] o);
    assign o = i; always @* begin : block own: assert (i != 9); end
  endmodule
  module mid (input [3:0] i, output [3:0] o); ${instance} (i, o); endmodule
  module top (input [3:0] a); wire [3:0] o; mid m (a, o); always @* same: assert (o == a); endmodule`;

describe('sby: the modules of a script', () => {
  describe('are edited as they are at each line', () =>
    statuses(tree(), {
      'read_verilog -formal top.sv; chformal -remove; prep -top top': 'PASS',
      'read -formal top.sv; chformal -remove; prep -top top': 'FAIL',
      'read_verilog -formal top.sv; chformal -remove; chparam -set W 2 leaf; prep -top top': 'FAIL',
      'read_verilog -formal top.sv; chformal -remove; read_verilog -formal -overwrite top.sv; prep -top top': 'FAIL',
      'read_verilog -formal top.sv; chformal -remove; read_verilog -formal -nooverwrite top.sv; prep -top top': 'PASS',
      'read_verilog -formal top.sv top.sv; prep -top top': 'ERROR',
      'read_verilog -lib top.sv; read_verilog -formal top.sv; prep -top top': 'FAIL',
      'read -formal top.sv; prep': 'ERROR',
      'design -save whole; chformal -remove; design -load whole': 'FAIL',
      'cd leaf; chformal -remove own; cd ..': 'PASS',
      'chformal -remove c:block.own': 'FAIL',
      'chformal -remove t:$assert': 'FAIL',
      'async2sync; chformal -remove t:$assert': 'PASS',
      'uniquify; chformal -remove leaf': 'ERROR',
      'rename leaf other': 'ERROR',
      'blackbox leaf': 'ERROR',
      'chformal -remove; setundef -zero; miter -equiv -make_assert mid mid both; prep -top both': 'PASS',
    }));

  describe('are flattened', () => {
    statuses(tree(), {
      'flatten; chformal -remove top/m.l.own': 'PASS',
      'flatten; chformal -remove leaf': 'FAIL',
      'flatten mid; chformal -remove top': 'FAIL',
      'flatten mid; chformal -remove mid/l.own': 'PASS',
      'flatten top/m; chformal -remove top': 'PASS',
      'setattr -set keep_hierarchy 1 mid/l; flatten; chformal -remove top': 'FAIL',
      'setattr -mod -set keep_hierarchy 1 mid; flatten; chformal -remove top': 'FAIL',
    });
    statuses(tree('(* keep_hierarchy *) leaf l'), { 'flatten; chformal -remove top': 'FAIL' });
    statuses(tree('leaf l', '(* keep_hierarchy *)'), { 'flatten; chformal -remove top': 'FAIL' });
  });

  describe('have other names where an instance sets parameters', () =>
    statuses(tree('leaf #(2) l'), {
      'chformal -remove leaf': 'FAIL',
      'chformal -remove *leaf*': 'PASS',
      'read_verilog -formal top.sv; chformal -remove; prep -top top': 'FAIL',
    }));

  describe('may stand in a generate branch that is not taken', () =>
    statuses(tree('if (0) spare s (i); else leaf l') + ' module spare (input i); wire w; endmodule', {
      'chformal -remove; check -assert': 'PASS',
    }));

  describe('may be instantiated as an array', () =>
    statuses(tree('leaf l [0:0]'), {
      'delete mid/l': 'FAIL',
      'delete mid/l* top/same': 'PASS',
      'delete mid/l[0]': 'ERROR',
    }));

  describe('are counted', () =>
    statuses(tree(), {
      'chformal -remove leaf; select -assert-count 1 t:$check': 'PASS',
      'chformal -remove leaf; select -assert-min 2 t:$check': 'ERROR',
      'chformal -remove leaf; select -assert-none t:leaf': 'ERROR',
      'chformal -remove; select -assert-any top/nothing': 'ERROR',
    }));

  describe('are compared by a miter', () => {
    const adder = (
      sum: string,
      ports = '',
    ) => `module add #(K = 0) (input [3:0] a, output [3:0] y); assign y = ${sum}; endmodule
      module dut (input clk, input [3:0] a, output reg [3:0] q = 0${ports});
        wire [3:0] y; add #(1) s (a, y); always @(posedge clk) q <= y;
      endmodule`;
    const script = `read_verilog -sv top.sv; prep -flatten -top dut; rename dut gold; design -stash first
      read_verilog -sv b.sv; prep -flatten -top dut; rename dut gate; design -copy-from first -as gold gold
      miter -equiv -flatten -make_assert -make_cover gold gate both; prep -top both`;
    const against = (other: string, options?: string) =>
      statusOf({ design: adder('a + K'), script, more: `[file b.sv]\n${other}`, options });

    it('also where both sides have the same names', async () => {
      expect(await against(adder('a - -K'), 'mode prove')).to.equal('PASS');
      expect(await against(adder('a ^ K'))).to.equal('FAIL');
      expect(await against(adder('a | K'), 'mode cover')).to.equal('PASS');
      expect(await against(adder('a + K', ', input e'))).to.equal('ERROR');
    });
  });

  describe('come from slang', () => {
    const design = `module rule (input a); always @* holds: assert (a); endmodule
      module sub (input a); wire unused; endmodule
      bind sub rule r (a);
      module top #(P = 0) (input a);
        sub s (a || P);
        \`ifdef FORMAL assume property (a); \`elsif GIVEN always @* assume (a); \`endif
      endmodule`;
    const more = '[file given.svh]\n`define GIVEN\n[file lists/all.f]\n+define+GIVEN\n../top.sv';
    statuses(
      design,
      {
        'plugin -i slang; read_slang --std 1800-2017 top.sv; prep': 'FAIL',
        'read_slang --top=top -G P=1 top.sv': 'PASS',
        'read_slang top.sv; chformal -remove top/s.r.holds': 'PASS',
        'read_slang given.svh top.sv': 'FAIL',
        'read_slang --single-unit given.svh top.sv': 'PASS',
        'read_slang -F lists/all.f': 'PASS',
        'read_slang --ignore-initial top.sv': 'ERROR',
      },
      more,
    );
  });

  describe('come from RTLIL', () => {
    const bench = `module top (input clk); wire [3:0] n; counter c (clk, 1'b1, 1'b0, n); always @* assert (n < 9); endmodule`;
    statuses(
      bench,
      {
        'read_rtlil counter.il; prep': 'FAIL',
        'read_rtlil counter.il; prep; chformal -remove c:not_three': 'PASS',
        'read_verilog -sv top.sv; read_rtlil counter.il; prep -top top': 'PASS',
        'read_verilog -sv top.sv; read_rtlil counter.il; prep -top top; setattr -unset init w:*': 'FAIL',
      },
      `[file counter.il]\n${COUNTER}`,
    );
  });

  it('may use the names that Yosys does not reserve', async () => {
    const design = "module leaf (input a); always @* assert (a); endmodule module top; leaf ref (1'b1); endmodule";
    expect(await statusOf({ design })).to.equal('PASS');
    for (const name of ['force', 'ref', 'wait', 'new'])
      expect(await statusOf({ design: `wire ${name} = a; always @* assert (${name} == a);` }), name).to.equal('PASS');
  });

  it("may instantiate Yosys's own cells on request", async () => {
    const design = String.raw`wire [3:0] y; always @* assert (y == 4'(-4));
      \$divfloor #(.A_SIGNED(1), .B_SIGNED(1), .A_WIDTH(4), .B_WIDTH(4), .Y_WIDTH(4),) half (.A(-4'd7), .B(4'd2), .Y(y));`;
    expect(await statusOf({ design, script: 'read_verilog -formal -icells top.sv; prep -top top' })).to.equal('PASS');
    expect(await statusOf({ design })).to.equal('ERROR');
  });

  it('take the engines of both sections', async () => {
    const design = 'always @* begin assume (c != 2); assert (c != 3); end';
    expect((await run(`${project({ design })}[engines bmc]\nabc bmc3\n`)).status).to.equal('ERROR');
    expect(await statusOf({ design, engines: 'abc bmc3' })).to.equal('PASS');
    for (const [engines, status] of Object.entries({
      '': 'ERROR',
      'abc pdr': 'ERROR',
      'abc bmc3 -F 99': 'ERROR',
      none: 'UNKNOWN',
      'abc sim3': 'UNKNOWN',
    }))
      expect(await statusOf({ engines, design }), engines).to.equal(status);
    expect(await statusOf({ engines: 'abc bmc3' })).to.equal('ERROR');
    expect(await statusOf({ options: 'mode prove', engines: 'smtbmc --basecase' })).to.equal('UNKNOWN');
  });
});
