import { expect } from 'chai';
import { errorsOf, expectRejected, expectVerdicts, read } from '../../support/verilog/expectations.js';

const namesOf = (source: string, options = {}) => read(source, options).model.properties.map(({ name }) => name);

describe('Verilog hierarchy', () => {
  it('sets parameters by position, name, type, defparam and -P', () =>
    expectVerdicts(
      `module leaf #(W = 1, type T = bit, localparam D = 2 * W) (output T o); assign o = D; endmodule
      module top #(parameter P = 0, parameter [1:0] Q = 0); leaf #(3, byte) u (); leaf #(.W(P)) v (); leaf w (); defparam w.W = 9;
        ok: assert property (u.o == 6 && $bits(u.o) == 8 && v.D == 10 && w.D == 18 && Q == 3);
      endmodule`,
      { parameters: { P: '5', Q: "'hff" } },
    ));

  it('connects ports in every style', () =>
    expectVerdicts(`module old (.low(v[3:0]), {p, q}, s); input [3:0] v; input p, q; output signed [4:0] s; reg [4:0] s; always @* s = v - {p, q}; endmodule
      module plain (input [7:0] x, y = 3, output [7:0] sum); assign sum = x + y; endmodule
      module top (input [7:0] x); wire [7:0] sum, wide; old o (4'd1, 2'd2, wide); plain p (.*), q (.x, .y(8'd1), .sum());
        ok: assert property (wide == 255 && sum == 8'(x + 3) && q.sum == 8'(x + 1));
      endmodule`));

  it('shares a connection among an array of instances', () =>
    expectVerdicts(`module gate (input [1:0] i, input on, output [1:0] o); assign o = on ? i : 0; endmodule
      module top (input [5:0] v, input on); wire [5:0] w; gate g [0:2] (v, on, w); ok: assert property (w == (on ? v : 0) && g[0].i == v[5:4]); endmodule`));

  it('names generate blocks and unlabelled properties', () =>
    expect(
      namesOf(`for (genvar i = 2; i > 0; i--) begin : lane p: assert property (a); end
      if (0) ; else if (1) assert property (a); case (2) 1: ; default: begin always @* begin : inner assert (a); cover (a); assert (b); end end endcase`),
    ).to.have.members([
      'top.lane[2].p',
      'top.lane[1].p',
      'top.genblk2.assert_1',
      'top.genblk3.inner.assert_1',
      'top.genblk3.inner.cover_1',
      'top.genblk3.inner.assert_2',
    ]));

  it('reaches into a named block from above', () =>
    expectVerdicts(`module leaf (input clk); always @(posedge clk) begin begin : work reg [1:0] k = 0; if (k < 2) k <= k + 1; end end endmodule
      module top (input clk); leaf u (clk); ok: assert property (u.work.k < 3); bad_at2: assert property (u.work.k < 2); endmodule`));

  it('takes a header that several files include as one', () =>
    expectVerdicts(
      '`include "types.vh"\n`include "./types.vh"\nmodule top; t v = B; ok: assert property (v == 1); endmodule',
      { sources: { 'types.vh': 'typedef enum {A, B} t;' } },
    ));

  it('instantiates a module recursively', () =>
    expectVerdicts(`module parity #(N = 1) (input [N-1:0] v, output o);
        if (N == 1) assign o = v; else begin : split wire rest; parity #(N - 1) p (v[N-1:1], rest); assign o = rest ^ v[0]; end
      endmodule
      module top (input [5:0] v); wire o; parity #(6) p (v, o); ok: assert property (o == ^v && p.split.p.N == 5); endmodule`));

  it('imports from packages, in any order of definition', () =>
    expectVerdicts(`import outer::*; typedef logic [WIDTH-1:0] word_t;
      module top import inner::twice; (input word_t w); ok: assert property ($bits(w) == 4 && twice(GREEN) == 2 && $unit::word_t'(16) == 0); endmodule
      package outer; import inner::*; export inner::*; localparam WIDTH = twice(2); endpackage
      package inner; enum {RED, GREEN} colour; function automatic int twice(int k); return 2 * k; endfunction endpackage`));

  const BUS = `interface bus #(W = 4) (input clk); logic [W-1:0] data; logic valid; typedef logic [W-1:0] data_t;
      function automatic logic odd(); return data[0]; endfunction
      modport source (output data, valid), sink (input data, valid, .low(data[1:0]), import odd);
    endinterface`;

  it('passes interfaces, modports and arrays of them', () =>
    expectVerdicts(`${BUS}
      module producer (bus.source out, input [7:0] v); typedef out.data_t data_t; assign out.data = data_t'(v); assign out.valid = 1; endmodule
      module consumer (bus.sink in [2], interface any); ok: assert property (in[1].low == 2 && !in[1].odd() && any.valid && any.W == 3); endmodule
      module top (input clk); bus #(3) b [2] (clk); producer p [2] (b, {8'd1, 8'd6}); consumer c (b, b[0].sink); endmodule`));

  it('gives a top module an interface of its own', () =>
    expectVerdicts(`${BUS} module top (bus.sink in); bad: assert property (in.data != 9); endmodule`));

  it('keeps to the directions of a modport', () =>
    expectRejected(
      `${BUS} module top (bus.sink in); assign in.valid = 1; endmodule`,
      "'valid' is an input of the modport 'sink'",
    ));

  it('binds to a module, to one instance, and inside a module', () =>
    expect(
      namesOf(`module leaf #(K = 0); wire [3:0] v = K; endmodule
      module watch #(L = 0) (input [3:0] v); p: assert property (v == L); endmodule
      module top; leaf #(1) u (); leaf #(2) w (); bind w watch late (.*); endmodule
      bind leaf watch #(K) all (v); bind leaf: top.u watch one (v);`),
    ).to.have.members(['top.u.all.p', 'top.w.all.p', 'top.u.one.p', 'top.w.late.p']));

  it('chooses the top modules that hold properties, and leaves testbenches alone', () => {
    const bench = `class packet; rand int size; function new(); endfunction endclass
      module bench; int queue [$]; packet p = new; initial begin fork #1 queue.push_back(1); join wait (queue.size()); end endmodule`;
    expect(read(`${bench} module top (input a); assert property (a); endmodule`).model.top).to.equal('top');
    expect(
      errorsOf(bench)
        .map(({ message }) => message)
        .join(),
    ).to.include("'fork'");
  });

  it('finds modules and packages in library directories', () =>
    expectVerdicts(`module top; wire [3:0] v; leaf u (v); ok: assert property (v == 5); endmodule`, {
      libraryDirectories: ['lib'],
      sources: {
        'lib/leaf.v': 'module leaf (output [3:0] o); assign o = sizes::FIVE; endmodule',
        'lib/sizes.sv': 'package sizes; localparam FIVE = 5; endpackage',
      },
    }));

  it('reads newer keywords as names in a .v file, beside their use as keywords', () =>
    expectVerdicts(
      `module top (input clk, input do, bit); logic final = 0; reg [1:0] type = 0;
      always @(posedge clk) begin final <= do & bit; type <= 0; end always assert ok: type == 0; bad_at1: assert property (!final); endmodule`,
      {},
      'top.v',
    ));

  it('has the Yosys extensions', () =>
    expectVerdicts(`(* anyconst *) reg [3:0] fixed; (* anyseq *) reg [3:0] free; wire [7:0] also = $anyconst; reg seen = 0; always @($global_clock) seen <= 1;
      ok: assert property (seen != $initstate && (!seen || $stable(fixed) && $stable(also))); bad_at1: assert property (!seen || $stable(free)); hit: cover property (also == 200);`));
});

describe('flags that change a design', () => {
  const BLOCKS = `module source (input clk, output reg [3:0] v = 0); always @(posedge clk) v <= v + 2; even: assert property (!v[0]); endmodule
    module sink (input [3:0] v); needs: assume property (!v[0]); endmodule
    module top (input clk); wire [3:0] v; source s (clk, v); sink k (v); endmodule`;
  const roles = (options: object) => {
    const { properties, assumptions } = read(BLOCKS, options).model;
    return [properties, assumptions].map((list) => list.map(({ name }) => name));
  };

  it('turns assumptions into assertions and back', () => {
    expect(roles({ assumeToAssert: ['k.*'], assertToAssume: ['even'] })).to.deep.equal([
      ['top.k.needs'],
      ['top.s.even'],
    ]);
    expect(roles({ noAssume: ['*'] })).to.deep.equal([['top.s.even'], []]);
  });

  it('makes a black box or a cut signal arbitrary', async () => {
    const source = BLOCKS.replace('sink k (v);', 'bad_at0: assert property (!v[0]);').replace(
      'even: assert property (!v[0]);',
      '',
    );
    expect((await expectVerdicts(source, { blackboxes: ['source'], top: 'top' })).blackboxes).to.deep.equal(['source']);
    expect((await expectVerdicts(source, { cuts: ['s.v'], top: 'top' })).cuts).to.deep.equal(['top.s.v']);
  });

  it('refuses a flag that matches nothing', () => {
    for (const flag of ['cuts', 'blackboxes', 'noAssume', 'assumeToAssert', 'assertToAssume']) {
      expect(errorsOf(BLOCKS, { [flag]: ['nothing'] })[0].message).to.include("'nothing' matches no");
    }
  });

  it('adds properties in the scope of the top module', () =>
    expectVerdicts('reg [7:0] r = 0; always @(posedge clk) r <= x;', {
      assumptions: ['x < 9'],
      assertions: ['r < 9', 'x == 3 |=> r == 3'],
    }));

  it('holds a reset for some cycles, and judges from then on', () =>
    expectVerdicts(
      `reg [3:0] p, q; always @(posedge clk) begin p <= a ? 0 : p + 1; q <= p; end
      ok: assert property (!a && (p == 0 || p == 4'(q + 1))); bad_at4: assert property (p != 2); initial bad_at0: assert (p == 0);`,
      { reset: 'a', resetCycles: 2 },
    ));
});

describe('what an import makes visible', () => {
  const packages = `package one; localparam K = 1; endpackage
    package five; localparam K = 5; endpackage
    package keeps; import one::K; endpackage
    package picks; import one::*; import five::*; export five::K; endpackage`;

  it('counts from the import on', () =>
    expectVerdicts(`${packages}
      module top; localparam K = 2;
        if (1) begin : g localparam J = K; import one::*; localparam L = K; end
        if (1) begin : h localparam J = K; import one::K; end
        always @* ok: assert (g.J == 2 && g.L == 1 && h.J == 2);
      endmodule`));

  it('is only what the package declares or exports, unless nothing else has the name', () =>
    expectVerdicts(`${packages}
      module top; localparam K = 2;
        if (1) begin : g import keeps::*; localparam J = K; end
        if (1) begin : h import keeps::*; import five::*; localparam J = K; end
        always @* ok: assert (g.J == 2 && h.J == 5 && picks::K == 5 && keeps::K == 1);
      endmodule`));
});
