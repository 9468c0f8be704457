import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../support/command.js';
import { expectPair, runAutocheck } from '../support/autocheck.js';
import { expectVerdicts } from '../support/verilog/expectations.js';

const CROSSINGS = { properties: ['*crossing*'] };

const twoClocks = (body: string, outputs = 'output logic [1:0] q') =>
  `module top (input wclk, rclk, wrst_n, rrst_n, go, input [1:0] d, ${outputs});
  \`define W always_ff @(posedge wclk, negedge wrst_n) if (!wrst_n)
  \`define R always_ff @(posedge rclk, negedge rrst_n) if (!rrst_n)
  ${body} endmodule`;

const GRAY = twoClocks(`logic [1:0] n, g, s; wire [1:0] next = n + go;
  \`W {n, g} <= 0; else begin n <= next; g <= next «|^ next >> 1»; end
  \`R {s, q} <= 0; else begin s <= g; q <= s; end`);

const HANDSHAKE = twoClocks(`logic req, ack; logic [1:0] word, rs, as; wire idle = req == as[1];
  \`W {req, word, as} <= 0; else begin as <= {as[0], ack}; if (go && idle) req <= !req; if (go «|&& idle») word <= d; end
  \`R {ack, rs, q} <= 0; else begin rs <= {rs[0], req}; ack <= rs[1]; if (ack != rs[1]) q <= word; end`);

describe('crossings between clocks', () => {
  it('need two flip-flops with nothing between', () =>
    expectPair(
      twoClocks(`logic f, s1, s2; \`W f <= 0; else f <= go;
        \`R {s1, s2, q} <= 0; else begin s1 <= f; s2 <= s1; q <= q + «s1|s2»; end`),
      'clock_crossing.f',
      CROSSINGS,
    ));

  it('need a word to change by one bit', async () => {
    const { crossings, domains } = await expectPair(GRAY, 'crossing_bits.g', CROSSINGS);
    expect(domains!.map(({ name }) => name)).to.have.members(['wclk', 'rclk']);
    expect(crossings).to.have.length(1);
    expect(crossings![0]).to.deep.include({
      from: 'wclk',
      to: 'rclk',
      sources: ['g'],
      scheme: 'Gray word',
      status: 'proved',
    });
  });

  it('may clear a Gray word only while the other side does not look', () =>
    expectPair(
      twoClocks(`logic [1:0] g, s1, s2, off, seen; logic stop, stopped;
\`W {g, stop, seen} <= 0; else begin stop <= stop || go; seen <= {seen[0], stopped}; g <= «go|seen[1]» ? 0 : {g[0], !g[1]}; end
\`R {s1, s2, off, stopped} <= 0; else begin {s2, s1} <= {s1, g}; off <= {off[0], stop}; stopped <= off[1]; end
assign q = off[1] ? 0 : s2;`),
      'crossing_bits.g.cleared',
      CROSSINGS,
    ));

  it('need a guarded word to stand still', async () => {
    const { crossings } = await expectPair(HANDSHAKE, 'crossing_stability.word', CROSSINGS);
    expect(crossings!.map(({ scheme }) => scheme)).to.have.members(['synchroniser', 'synchroniser', 'handshake']);
  });

  it('may take a word blindly, if it only counts once a synchronised flag says so', () =>
    expectPair(
      twoClocks(
        `logic full, s1, s2; logic [1:0] word;
        \`W {full, word} <= 0; else if (go «|&& !full») {full, word} <= {1'b1, d};
        \`R {s1, s2, o_valid, seen, o_data} <= 0; else begin {o_valid, s2, s1} <= {s2 && !seen, s1, full}; seen <= seen || o_valid; if (!seen) o_data <= word; end`,
        'output logic o_valid, seen, output logic [1:0] o_data',
      ),
      'crossing_stability.word',
      CROSSINGS,
    ));

  it('are not seen between a clock and its gated, divided or inverted copies', async () => {
    const { crossings } = await runAutocheck(
      `module top (input clk, en, d, output logic q); logic half = 0, a, b, c; wire gated = clk & en;
        always @(posedge clk) begin half <= !half; a <= d; end
        always @(posedge half) b <= a; always @(negedge clk) c <= b; always @(posedge gated) q <= c ^ a; endmodule`,
      { disable: ['stuck', 'unreset'] },
    );
    expect(crossings).to.deep.equal([]);
  });

  it('are drawn in the page', async () => {
    const html = join(folderWith(), 'r.html');
    await runAutocheck(GRAY.replace(/«.*?»/, ''), { ...CROSSINGS, html });
    expect(readFileSync(html, 'utf8')).to.match(
      /<svg class="domains".*>wclk<.*<a class="crossing failed" href="#property0">.*g: Gray word/,
    );
  });

  it('can arrive late bit by bit in `check`, with --metastability', async () => {
    const design = (label: string) => `module top (input wclk, rclk); logic [1:0] both = 0, s = 0;
      always @(posedge wclk) both <= ~both; always @(posedge rclk) s <= both;
      always @* ${label}: assert (s[0] == s[1]); endmodule`;
    await expectVerdicts(design('ok'));
    await expectVerdicts(design('bad'), { metastability: true });
    await expectVerdicts(
      `module top (input wclk, rclk); logic [1:0] fill = 0, s = 0;
        always @(posedge wclk) fill <= {fill[0], 1'b1}; always @(posedge rclk) s <= fill;
        always @* ok: assert (s != 2); endmodule`,
      { metastability: true },
    );
  });
});

describe('crossings between resets', () => {
  it('are found where one reset changes what a register outside it takes', () =>
    expectPair(
      `module top (input clk, rst_n, other_rst_n, d, output logic q, r); logic m, late_n;
        always_ff @(posedge clk, negedge other_rst_n) if (!other_rst_n) r <= 0; else r <= d;
        always_ff @(posedge clk, negedge rst_n) if (!rst_n) {late_n, m} <= 0; else {late_n, m} <= {1'b1, d};
        wire used_n = «other_rst_n|late_n»;
        always_ff @(posedge clk, negedge used_n) if (!used_n) q <= 0; else q <= m; endmodule`,
      'reset_crossing.m',
      CROSSINGS,
    ));

  it('are found where a reset is released with no synchroniser', async () => {
    const { crossings } = await expectPair(
      `module top (input wclk, rclk, rst_n, d, output logic p, q); logic [1:0] ws, rs;
        always_ff @(posedge wclk, negedge rst_n) if (!rst_n) ws <= 0; else ws <= {ws[0], 1'b1};
        always_ff @(posedge rclk, negedge rst_n) if (!rst_n) rs <= 0; else rs <= {rs[0], 1'b1};
        always_ff @(posedge wclk, negedge ws[1]) if (!ws[1]) p <= 0; else p <= d;
        wire used_n = «ws|rs»[1];
        always_ff @(posedge rclk, negedge used_n) if (!used_n) q <= 0; else q <= d; endmodule`,
      'reset_crossing.ws',
      CROSSINGS,
    );
    expect(crossings!.map(({ scheme }) => scheme)).to.deep.equal(['reset synchroniser', 'reset synchroniser']);
  });
});
