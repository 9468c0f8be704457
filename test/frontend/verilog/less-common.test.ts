import { expect } from 'chai';
import { expectProved, expectRejected, expectVerdicts, read } from '../../support/verilog/expectations.js';

describe('tagged unions', () => {
  const types = `typedef struct packed { logic [2:0] to; logic [3:0] by; } jump_t;
    typedef union tagged packed { void idle; logic [3:0] push; jump_t jump; } op_t;
    op_t op;
    assign op = a ? tagged push x[3:0] : b ? tagged jump '{n, y[3:0]} : tagged idle;`;

  it('keep the tag above the members, and read a member that is not in use as arbitrary', () =>
    expectVerdicts(`${types}
      always @* begin
        ok_size: assert ($bits(op) == 9 && op[8:7] == (a ? 1 : b ? 2 : 0));
        ok_member: assert (!a || op.push == x[3:0]);
        bad: assert (a || !b || op.push == y[3:0]);
      end`));

  it('match patterns in if, case and ?:', () =>
    expectProved(
      `${types} logic [3:0] r, kept; op_t copy;
      always_comb casez (op) matches
        tagged push .v &&& v > 7: r = 1;
        tagged push .*: r = 2;
        tagged jump '{3'b1??, .by}: r = by;
        tagged jump '{to: 0}: r = 3;
        default: r = 0;
      endcase
      always_comb begin
        copy = op; kept = 0;
        if (c &&& copy matches (tagged push .v)) begin copy = tagged idle; kept = v; end
      end`,
      'r == (a ? (x[3] ? 1 : 2) : !b ? 0 : n[2] ? y[3:0] : n == 0 ? 3 : 0)',
      'kept == (a && c ? x[3:0] : 0)',
      "(op matches tagged jump .j ? j.to : 3'd0) == (!a && b ? n : 0)",
    ));

  it('refuse what does not fit the type', () => {
    expectRejected(`${types} op_t p = tagged pop 1;`, "no member 'pop'");
    expectRejected(`${types} op_t p = tagged push;`, 'needs a value');
    expectRejected('int i = tagged some 1;', 'tagged union');
    expectRejected(`${types} op_t p; int i; initial begin p = tagged idle; i = p.push; end`, "does not hold 'push'");
  });
});

describe('future values', () => {
  const counter =
    'reg [2:0] k = 0; always @(posedge clk) k <= k + a; global clocking @(posedge clk); endclocking default clocking @(posedge clk); endclocking';

  for (const clocks of ['single', 'multi'] as const)
    it(`are those of the next tick, with --clocks ${clocks}`, () =>
      expectVerdicts(
        `${counter}
        assume property (b |-> $steady_gclk(c));
        ok_next: assert property ($future_gclk(k) == 3'(k + a));
        ok_edges: assert property (a |-> (k[0] ? $falling_gclk(k) : $rising_gclk(k)));
        ok_assumed: assert property (b |=> $stable(c));
        bad_free: assert property ($steady_gclk(c));
        bad_change: assert property ($changing_gclk(k));
        hit: cover property ($future_gclk(k) == 3);
        miss: cover property (!a && $changing_gclk(k));`,
        { clocks },
      ));

  it('stand only in concurrent assertions, and do not nest', () => {
    expectRejected('wire w = $future_gclk(a);', 'concurrent assertion');
    expectRejected('assert property ($steady_gclk($future_gclk(a)));', 'another future');
  });
});

describe('less common code', () => {
  it('drives the delayed nets of timing checks', () =>
    expectProved(
      `wire [1:0] late; reg flag;
      specify
        (a => b) = (1:2:3, 2);
        $recrem (posedge a &&& (c == 1), edge [01, 0x] clk, 1:2:3, (1), flag, , , a_late, clk_late);
        $setuphold (posedge clk, negedge x[3], 0, 0, flag, c, c, clk_late, late[1]);
      endspecify`,
      'a_late == a && clk_late == clk && late[1] == x[3]',
    ));

  it('evaluates the labels of a case only up to the first match', () =>
    expectProved(
      `int calls; function automatic int counted(int v); calls++; return v; endfunction
      always_comb begin calls = 0; case (n) counted(0), counted(1): ; counted(2): ; endcase end`,
      'calls == (n < 2 ? n + 1 : 3)',
    ));

  it('shares the variables of a static task, and starts those of a constant function anew', () =>
    expectVerdicts(`task add; int sum; sum += 2; endtask
      function int next(); static int last = 5; return ++last; endfunction
      localparam A = next(), B = next();
      initial begin add.sum = 1; add; add (* again *); add.sum (* once *) ++; ok: assert (add.sum == 6 && A == 6 && B == 6); end`));

  it('compares two pipelines of sums that stall together', () =>
    expectVerdicts(
      `logic [31:0] p = 0, q = 0, r = 0, s = 0, left = 0, right = 0;
      wire [31:0] u = {x, y, x, y}, v = {y, x, y, x}, w = {x, x, y, y};
      always @(posedge clk) if (a) begin p <= u + v; q <= w; r <= u; s <= v + w; left <= p + q; right <= r + s; end
      ok: assert property (@(posedge clk) left == right);`,
      { engine: 'invariants' },
    ));

  it('fills bytes from the left, and reads <= in a function as =', () =>
    expectProved(
      'byte long [3:0] = "ab", short [2] = "xyz"; function f(input v); f <= !v; endfunction',
      'long[3] == "a" && long[2] == "b" && long[0] == 0 && short[1] == "y"',
      'f(a) != a',
    ));

  it('pulls only the open inputs of modules under `unconnected_drive', () =>
    expectVerdicts(`\`unconnected_drive pull1
      module up (input [1:0] i, j); always @* begin ok: assert (i == 3); bad: assert (j == 3); end endmodule
      \`resetall
      module plain (input i); always @* bad: assert (i); endmodule
      module top (input [1:0] j); up u (.j); plain p (); endmodule`));

  it("reads UVM's reporting without the library", async () => {
    const body = `\`include "uvm_macros.svh"
      import uvm_pkg::*;
      class env extends uvm_env; \`uvm_component_utils(env) endclass
      ok: assert property (@(posedge clk) a || !a) else \`uvm_error("A", $sformatf("%m %0d", x))
      always @(posedge clk) \`uvm_info("B", "tick", UVM_LOW)`;
    await expectVerdicts(body);
    const { model } = read(
      `${body} always @(posedge clk) if (a) \`uvm_fatal("C", "lost") else if (b) uvm_report_error("D", "late");`,
    );
    expect(model.properties.map(({ message }) => message)).to.have.members([
      '[A] ?',
      '[C] lost',
      'a UVM error is reported',
    ]);
  });

  it('refuses a force, or an initial value without a model, only where a property depends on it', async () => {
    const body =
      'reg q; always @(posedge clk) q <= a; always @* if (b) force q = 1; else release q; string s = "a", t = s.toupper();';
    await expectProved(body, 'a || !a');
    expectRejected(`${body} assert property (@(posedge clk) a |=> q);`, 'force');
    expectRejected(`${body} always @* assert (t == "A");`, 'toupper');
  });

  it('warns of a variable that nothing assigns, where a property depends on it', () => {
    const { warnings } = read(
      'logic lost, unused; wire free; (* anyseq *) logic meant; always @* assert (lost || free || meant);',
    );
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include("nothing assigns 'top.lost'");
  });

  for (const [source, message] of [
    ['module top (q); output [3:0] q; reg q; endmodule', 'same range'],
    ['module top (q); output [3:0] q; reg [0:3] q; endmodule', 'same range'],
    ["enum logic [1:0] { A = 3'd1 } e;", 'does not fit'],
    ['specparam D = 1; localparam P = D;', 'specparam'],
    ['reg r; initial r = x[0+:0];', 'width 0'],
    ['`timescale 5ns / 1ps', '1, 10 or 100'],
    ['`timescale 1ns / 10ns', 'coarser'],
    ['`resetall', 'inside a module'],
    ['`pragma', 'expected a name'],
    ['`define include 1', 'is a directive'],
    ['`define HALF "open', 'not closed'],
    ['function void f; fork join endfunction', 'join_none'],
    ['task t; fork return; join_none endtask', "cannot leave a 'fork'"],
  ])
    it(`refuses ${source}`, () => expectRejected(source, message));
});

describe("an 'expect' statement", () => {
  const design = (body: string) => `module top(input clk, a); bit seen; ${body} endmodule`;

  it('in an initial block is listed as left out', () => {
    const { model } = read(design('initial expect (@(posedge clk) a ##1 a) else $display("no");'));
    expect(model.leftOut!.map(({ reason }) => reason).join()).to.contain("'expect'");
  });

  it('refuses a property that reads what it or a later statement assigns, and a process that it holds up', () => {
    for (const body of [
      'initial expect (@(posedge clk) a) seen = 1; assert property (@(posedge clk) !seen);',
      'initial begin expect (@(posedge clk) a); seen = 1; end assert property (@(posedge clk) seen);',
      'always @(posedge clk) begin expect (@(posedge clk) a); seen <= 1; end',
    ])
      expect(() => read(design(body)), body).to.throw();
  });
});
