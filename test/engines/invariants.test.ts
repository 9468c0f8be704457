import { expect } from 'chai';
import fc from 'fast-check';
import { linearRelations } from '../../src/engines/invariants/linear-relations.js';
import { check } from '../../src/index.js';

/** Each design, and an edit that breaks it within a few steps at its small size. */
const DESIGNS = [
  {
    title: 'items in a pipeline, by its valid flags',
    fault: ['if (v3 && out_r) given', 'if (v3 && out_r && !in_v) given'],
    text: `module top #(parameter W = 64)(input clk, rst, in_v, out_r, input [W-1:0] d);
  reg v1 = 0, v2 = 0, v3 = 0; reg [W-1:0] taken = 0, given = 0;
  wire r3 = !v3 || out_r, r2 = !v2 || r3, r1 = !v1 || r2;
  always @(posedge clk) if (rst) begin v1 <= 0; v2 <= 0; v3 <= 0; taken <= 0; given <= 0; end else begin
    if (r1) v1 <= in_v; if (r2) v2 <= v1; if (r3) v3 <= v2;
    if (in_v && r1) taken <= taken+1; if (v3 && out_r) given <= given+1; end
  always @* a: assert (taken-given <= 3);
endmodule`,
  },
  {
    title: 'credits in flight, by the bits of shift registers',
    fault: ['credits-go+back[3]', 'credits-go+back[3]+fwd[1]'],
    small: ['N = 100000', 'N = 2'],
    text: `module top #(parameter W = 32)(input clk, send, pop);
  localparam [W-1:0] N = 100000; reg [W-1:0] credits = N, held = 0; reg [3:0] fwd = 0, back = 0;
  wire go = send && credits != 0, out = pop && held != 0;
  always @(posedge clk) begin fwd <= {fwd, go}; back <= {back, out}; credits <= credits-go+back[3]; held <= held+fwd[3]-out; end
  always @* a: assert (held <= N);
endmodule`,
  },
  {
    title: 'an address and lengths of other widths',
    fault: ['a <= a+4', 'a <= a+8'],
    text: `module top #(parameter W = 40)(input clk, start, rdy, input [W-1:0] base, input [15:0] len);
  localparam IDLE = 0, ADDR = 1, DATA = 2; reg [1:0] st = IDLE; reg [W-1:0] a, first; reg [15:0] left, total; reg [4:0] beats;
  wire [4:0] chunk = left>16 ? 16:left;
  always @(posedge clk) case (st)
    IDLE: if (start && len != 0) begin st <= ADDR; a <= base; first <= base; left <= len; total <= len; end
    ADDR: if (rdy) begin st <= DATA; beats <= chunk; left <= left-chunk; end
    DATA: if (rdy) begin a <= a+4; beats <= beats-1; if (beats == 1) st <= left == 0 ? IDLE:ADDR; end
  endcase
  wire [W-1:0] off = a-first;
  always @* if (st == DATA) x: assert (off < {total, 2'b0});
endmodule`,
  },
  {
    title: 'pointers that go round before their bits are full',
    fault: ['ahead <= n-rd', 'ahead <= n'],
    text: `module top #(parameter W = 256, D = 50000)(input clk, push, pop, mark, input [W-1:0] d);
  reg [W-1:0] mem[0:D-1]; reg [15:0] wp = 0, rp = 0; reg [16:0] n = 0;
  wire wr = push && n != D, rd = pop && n != 0;
  always @(posedge clk) begin
    if (wr) begin mem[wp] <= d; wp <= wp == D-1 ? 0:wp+1; end
    if (rd) rp <= rp == D-1 ? 0:rp+1; n <= n+wr-rd; end
  reg armed = 0; reg [W-1:0] want; reg [16:0] ahead;
  always @(posedge clk) if (!armed) begin if (wr && mark) begin armed <= 1; want <= d; ahead <= n-rd; end end
    else if (rd) begin if (ahead == 0) armed <= 0; else ahead <= ahead-1; end
  always @* if (n == 0) e: assert (wp == rp);
  always @* if (armed && rd && ahead == 0) order: assert (mem[rp] == want);
endmodule`,
  },
  {
    title: 'a flag that no short run sets',
    fault: ['if (ins == k) want', 'if (outs == k) want'],
    text: `module top #(parameter W = 512, A = 16)(input clk, rst, push, pop, input [W-1:0] d);
  reg [W-1:0] mem[0:(1<<A)-1]; reg [A-1:0] wp = 0, rp = 0; reg full = 0; reg [31:0] ins = 0, outs = 0;
  wire empty = wp == rp && !full, wr = push && !full, rd = pop && !empty; wire [A-1:0] wn = wp+1;
  (* anyconst *) reg [31:0] k; reg [W-1:0] want;
  always @(posedge clk) if (rst) begin wp <= 0; rp <= 0; full <= 0; ins <= 0; outs <= 0; end else begin
    if (wr) begin mem[wp] <= d; wp <= wn; ins <= ins+1; if (ins == k) want <= d; end
    if (rd) begin rp <= rp+1; outs <= outs+1; end
    if (wr && !rd && wn == rp) full <= 1; else if (rd && !wr) full <= 0; end
  always @* e: assert (empty == (ins == outs));
  always @* if (rd && outs == k) order: assert (mem[rp] == want);
endmodule`,
  },
  {
    title: 'the address of a word that a checker keeps',
    fault: ['above <= 0', 'above <= 1'],
    text: `module top #(parameter W = 512, A = 18)(input clk, push, pop, mark, input [W-1:0] d);
  reg [W-1:0] mem[0:(1<<A)-1]; reg [A:0] sp = 0; reg armed = 0; reg [A:0] above; reg [W-1:0] want;
  wire wr = push && !sp[A], rd = pop && !push && sp != 0; wire [A-1:0] tp = sp-1;
  always @(posedge clk) begin
    if (wr) begin mem[sp[A-1:0]] <= d; sp <= sp+1; end else if (rd) sp <= sp-1;
    if (!armed) begin if (wr && mark) begin armed <= 1; want <= d; above <= 0; end end
    else if (wr) above <= above+1; else if (rd) begin if (above == 0) armed <= 0; else above <= above-1; end end
  always @* if (armed && rd && above == 0) a: assert (mem[tp] == want);
endmodule`,
  },
  {
    title: 'a word in one of two banks',
    fault: ['if (ws) s1 <= d; else s0 <= d;', 's0 <= d;'],
    small: ['A = 14', 'A = 1'],
    text: `module top #(parameter W = 256, A = 14)(input clk, wr, rd, input [W-1:0] d);
  reg [W-1:0] b0[0:(1<<A)-1], b1[0:(1<<A)-1]; reg ws = 0, rs = 0; reg [1:0] full = 0; reg [A-1:0] wa = 0, ra = 0;
  (* anyconst *) reg [A-1:0] at; reg [W-1:0] s0, s1;
  wire w = wr && !full[ws], r = rd && full[rs];
  always @(posedge clk) begin
    if (w) begin if (ws) b1[wa] <= d; else b0[wa] <= d; wa <= wa+1; if (&wa) begin full[ws] <= 1; ws <= !ws; end
      if (wa == at) begin if (ws) s1 <= d; else s0 <= d; end end
    if (r) begin ra <= ra+1; if (&ra) begin full[rs] <= 0; rs <= !rs; end end end
  always @* if (r && ra == at) a: assert ((rs ? b1[ra]:b0[ra]) == (rs ? s1:s0));
endmodule`,
  },
  {
    title: 'a tag between two pointers',
    fault: ['live <= 1; got <= 0;', 'got <= 0;'],
    text: `module top #(parameter W = 128, A = 12)(input clk, alloc, wb, ret, input [A-1:0] tag, input [W-1:0] d);
  reg [W-1:0] res[0:(1<<A)-1]; reg done[0:(1<<A)-1]; reg [A:0] hd = 0, tl = 0; wire [A:0] n = tl-hd;
  (* anyconst *) reg [A-1:0] t; reg [W-1:0] want; reg live = 0, got = 0; wire [A-1:0] off = tag-hd[A-1:0];
  wire a = alloc && !n[A], w = wb && off<n, r = ret && n != 0 && done[hd[A-1:0]];
  always @(posedge clk) begin
    if (w) begin res[tag] <= d; done[tag] <= 1; if (tag == t) begin want <= d; got <= 1; end end
    if (a) begin done[tl[A-1:0]] <= 0; tl <= tl+1; if (tl[A-1:0] == t) begin live <= 1; got <= 0; end end
    if (r) begin hd <= hd+1; if (hd[A-1:0] == t) live <= 0; end end
  always @* if (r && hd[A-1:0] == t) x: assert (live && got && res[t] == want);
endmodule`,
  },
  {
    title: 'a memory that is cleared word by word',
    fault: ['{^d, d}', "{1'b0, d}"],
    small: ['A = 16', 'A = 1'],
    text: `module top #(parameter W = 128, A = 16)(input clk, flush, we, re, input [A-1:0] a, input [W-1:0] d);
  reg [W:0] mem[0:(1<<A)-1]; reg busy = 1; reg [A-1:0] i = 0; reg [W:0] q; reg qv = 0;
  always @(posedge clk) begin qv <= 0;
    if (busy) begin mem[i] <= 0; i <= i+1; if (&i) busy <= 0; end
    else if (flush) begin busy <= 1; i <= 0; end else if (we) mem[a] <= {^d, d}; else if (re) begin q <= mem[a]; qv <= 1; end end
  always @* if (qv) x: assert (!(^q));
endmodule`,
  },
  {
    title: 'the taps of a moving sum',
    fault: ['sum+x-t[7]', 'sum+x'],
    text: `module top #(parameter W = 64)(input clk, en, input [W-1:0] x);
  reg [W-1:0] t[0:7] = '{default:0}; reg [W+3:0] sum = 0; integer i;
  always @(posedge clk) if (en) begin t[0] <= x; for (i = 1; i<8; i = i+1) t[i] <= t[i-1]; sum <= sum+x-t[7]; end
  always @* a: assert (!sum[W+3]);
endmodule`,
  },
];

describe('guessed invariants', () => {
  const statusesOf = async (text, engine) => {
    const options = { sources: { 'top.sv': text }, engine, out: false, jobs: 1, cover: false, failFast: true };
    const { properties, faults } = await check(['top.sv'], options);
    expect(faults).to.deep.equal([]);
    return [...new Set(properties.map(({ status }) => status))];
  };

  for (const { title, text, fault, small = ['', ''] } of DESIGNS)
    it(`account for ${title}`, async () => {
      expect(await statusesOf(text, 'invariants')).to.deep.equal(['proved']);
      expect(await statusesOf(text.replace(...fault).replace(...small), 'auto')).to.include('failed');
    });
});

describe('linear relations of samples', () => {
  it('hold in every row, and include one that was planted', () => {
    const row = fc.array(fc.integer(), { minLength: 3, maxLength: 3 });
    const coefficients = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 });
    const samples = fc.array(row, { minLength: 1, maxLength: 40 });
    let planted = 0;
    const property = fc.property(samples, coefficients, fc.integer({ min: 6, max: 32 }), (free, scales, width) => {
      const sumOf = (values, by) => values.reduce((sum, value, at) => sum + BigInt(value) * BigInt(by[at]), 0n);
      const rows = free.map((values) => [...values, Number(BigInt.asIntN(32, 7n - sumOf(values, scales)))]);
      const columns = [0, 1, 2, 3].map((at) => Int32Array.from(rows, (values) => values[at]));
      const relations = linearRelations(columns, [...rows.keys()], width);
      for (const relation of relations)
        expect(new Set(rows.map((values) => BigInt.asUintN(width, sumOf(values, relation)))).size).to.equal(1);
      if (relations.some((relation) => relation.join() === [...scales, 1].join())) planted++;
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
    expect(planted).to.be.above(80);
  });
});
