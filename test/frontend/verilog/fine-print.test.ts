import { expect } from 'chai';
import { expectProved, expectRejected, expectVerdicts, read } from '../../support/verilog/expectations.js';

describe('the net type of a port', () => {
  for (const [type, combined] of [
    ['wand', 'a & b'],
    ['trior', 'a | b'],
  ])
    it(`makes the wire outside a ${type}, for the bits that it connects`, () =>
      expectVerdicts(`module leaf (input ${type} i); endmodule
        module middle (input i); leaf u (i); endmodule
        module source (input d, output ${type} o); assign o = d; endmodule
        module top (input a, b); wire [1:0] w; wire v;
          assign w = {a, a}, w = {b, b}, v = b; middle u (w[0]); source s (a, v);
          always @* begin
            ok: assert (w[0] == (${combined}) && u.u.i == w[0] && v == w[0] && s.o == v);
            bad: assert (w[1] == (${combined}));
          end
        endmodule`));

  it('pulls the wire outside', () =>
    expectVerdicts(`module leaf (input tri1 i, output tri0 o); endmodule
      module top (input a, b); wire w, v, open, low; assign w = a ? b : 1'bz, v = a ? b : 1'bz;
        leaf u (w, v), other (open, low);
        always @* begin ok: assert (w == (!a || b) && v == (a && b) && open && !low); bad: assert (a); end
      endmodule`));
});

describe('a wildcard export', () => {
  it('passes on only the names that the package uses', () =>
    expectVerdicts(`package base; localparam USED = 1, IDLE = 1, HIDDEN = 1; endpackage
      package relay; import base::*; export base::*;
        localparam OWN = USED; function int f(int HIDDEN); return HIDDEN; endfunction
      endpackage
      localparam USED = 2, IDLE = 2, HIDDEN = 2;
      module top; import relay::*; always @* ok: assert (USED == 1 && IDLE == 2 && HIDDEN == 2); endmodule`));

  for (const [name, packages] of [
    ['its own', 'package a; import a::*; export *::*; endpackage'],
    ["each other's", 'package a; import b::*; export b::*; endpackage package b; import a::*; export a::*; endpackage'],
  ])
    it(`is refused where packages import ${name} names`, () =>
      expectRejected(`${packages} module top; import a::*; wire w = ABSENT; endmodule`, /goes round in a circle/));
});

describe('rare legal forms', () => {
  it('include a macro that expands to the name of a macro with arguments', () =>
    expectProved(
      '`define ADD(p, q) (p + q)\n`define SUM `ADD\n`define TOTAL `SUM\n',
      '`SUM(1, 2) == 3',
      '`TOTAL (2, 2) == 4',
    ));

  it('include a string that is repeated no times', () =>
    expectProved(
      'localparam string S = "ab", E = {0{S}}, F = {0{"c"}};',
      'E.len() == 0 && F == ""',
      '{S, {0{S}}, S} == "abab"',
    ));

  it('include the names of simple types', async () => {
    await expectProved(
      'typedef bit signed [1:0][0:3] pair; int k;',
      '$typename(k) == "int" && $typename(a) == "logic" && $typename(real) == "real"',
      '$typename(x) == "logic[7:0]" && $typename(pair) == "bit signed[1:0][0:3]"',
    );
    expectRejected('enum {A} e; wire w = $typename(e) == "";', '$typename of anything but');
  });

  it('include modports in generate blocks', () =>
    expectVerdicts(`interface bus; logic [1:0] request; logic ready;
        for (genvar i = 0; i < 2; i++) begin : lane modport client (output .mine(request[i]), input ready); end
      endinterface
      module client (interface port, input d); assign port.mine = d & port.ready; endmodule
      module top (input a, b); bus link (); assign link.ready = 1;
        client first (link.lane[0].client, a), second (link.lane[1].client, b);
        always @* ok: assert (link.request == {b, a});
      endmodule`));
});

describe('illegal forms', () => {
  for (const [source, message] of [
    ['wire [31:0] w = $;', "'$' is not a value"],
    ['property p; int v; a |-> v == 1 ##1 (b, v = 1); endproperty assert property (p);', 'read before it is assigned'],
    ['property p; int v; (a, v++) |-> b; endproperty assert property (p);', 'read before it is assigned'],
    ['wire w = x < $;', "'$' is not a value"],
    ['int m [2]; initial foreach (m[i]) i = 1;', "the index of a 'foreach'"],
    ['wire w = $sformatf("%0t", 1) == "1";', "the format '%t'"],
    ['wire w = $sformatf("%p", "a") == "a";', "the format '%p'"],
  ])
    it(`are refused: ${source}`, () => expectRejected(source, message));

  for (const [source, message] of [
    ['same: assert property (a); same: assert property (b);', "the label 'same' is already used"],
    ['assert property (@(posedge clk) $past(a, 0));', 'at least one tick'],
    ['assert property (a |-> b [*0]);', 'only an empty match'],
    ['task t; endtask function f; t; return 1; endfunction wire w = f();', "cannot call the task 't'"],
    ['uwire w; assign w = a, w = b; assert property (w);', 'also assigned elsewhere'],
    ['logic w; assign w = a, w = b; assert property (w);', 'also assigned elsewhere'],
    ['enum {A, B} e; always @(posedge clk) e++;', 'arithmetic on an enum'],
  ])
    it(`draw a warning where other tools accept them: ${source}`, () =>
      expect(read(source).warnings.join()).to.include(message));
});
