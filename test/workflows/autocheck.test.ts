import { expectFindings, expectPair, runAutocheck as run } from '../support/autocheck.js';
import { expect } from 'chai';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src/index.js';
import { folderWith, ROOT, rtlprove } from '../support/command.js';

/** A register that counts from 0 to `last`. */
const counter = (last: number) =>
  `logic [2:0] c; always @(posedge clk) if (rst || c == ${last}) c <= 0; else c <= c + 1;`;

const machine = (arms: string) => `typedef enum logic [1:0] {IDLE, RUN, DONE} state_t; state_t state;
  always @(posedge clk) if (rst) state <= IDLE; else case (state) ${arms} endcase
  assign out = state;`;

/** In each design, `«faulty|clean»` marks the difference. */
const PAIRS: [finding: string, design: string][] = [
  ['index_range.t', `${counter(5)} wire [«4|5»:0] t = x[«4|5»:0]; assign out = t[c];`],
  ['index_range.m', `${counter(5)} logic [7:0] m [«5|6»]; always @(posedge clk) m[c] <= x; assign out = m[0];`],
  ['index_range.x', `assign out = x[n +: 2] & {2{n < «8|7»}};`],
  ['division_by_zero.y', `wire [7:0] q = x / y; assign out = y == «1|0» ? 0 : q;`],
  ['unique.s', `always_comb unique casez (s) 2'b1?: out = x; 2'b«?|0»1: out = y; default: out = 0; endcase`],
  ['unique.c', `${counter(2)} always_comb unique case (c) 0: out = x; 1«|, 2»: out = y; endcase`],
  ['unique.a', `always_comb begin out = 0; unique0 if (a) out = x; else if (b« | && !a») out = y; end`],
  ['priority.s', `always_comb priority casez (s) 2'b1?: out = x; 2'b0«1|?»: out = y; endcase`],
  ['full_case.s', `always @* case (s) // synopsys full_case\n 0, 1: out = x; 2«|, 3»: out = y; endcase`],
  [
    'parallel_case.a',
    `always @* (* parallel_case *) case (1'b1) a: out = x; b« | && !a»: out = y; default: out = 0; endcase`,
  ],
  ['driver_conflict.w', `wire [7:0] w; assign w = a ? x : 'z; assign w = «b|!a» ? y : 'z; assign out = w;`],
  [
    'driver_conflict.out',
    `initial out = 0; always @(posedge clk) if (a) out <= x; always @(posedge clk) if («b|!a») out <= y;`,
  ],
  ['x_output.t', `logic [7:0] t; always_comb if (a) t = x; else t = 'x; assign out = t & {8{«b|a»}};`],
  [
    'x_output.t',
    `logic [7:0] t; logic v; always @(posedge clk) begin v <= a; t <= a ? x : 'x; end assign out = «a|v» ? t : 0;`,
  ],
  ['unreset.out', `always @(posedge clk) «|if (rst) out <= 0; else» if (a) out <= x;`],
  [
    'unreset.t',
    `logic [7:0] t; logic v; always @(posedge clk) begin if (a) t <= x; v <= !rst && (v || «b|a»); end
     assign out = v ? t : 0;`,
  ],
  ['undriven.w', `wire [7:0] w; assign w[3:0] = x[3:0]; assign out = w & (a ? «8'h1f|8'h0f» : 8'h0e) ^ y;`],
  ['truncation.t', `wire [3:0] t = x & (a ? y & «8'h1f|8'h0f» : 8'h03); assign out = t;`],
  ['truncation.t', `logic [2:0] t; always_comb if (a) t = «8|7»; else t = n + 1; assign out = t;`],
  ['truncation.out', `assign out = «8'({x, y}) >> 2|8'({x, y} >> 2)»;`],
  ['truncation.t', `logic [2:0] t; always_comb if (a) begin t = x; out = «y|x»; end else {t, out} = 0;`],
  ['sensitivity.y', `always @(x«| or y») out = x & y;`],
  ['race.t', `logic [7:0] t; always @(posedge clk) t «=|<=» x; always @(posedge clk) out <= t;`],
  ['loop.t', `wire t = a ? b : «!t|n[0]»; assign out = t;`],
  [
    'unreset.t',
    `logic [7:0] t = 0; always @(posedge clk) «|if (rst) t <= 0; else» t <= t + a; ${counter(4)} assign out = t ^ c;`,
  ],
  [
    'unwritten.m',
    `logic [7:0] m [4]; logic [3:0] set; always @(posedge clk) if (rst) set <= 0; else if (a) begin m[s] <= x; set[s] <= 1; end
assign out = set[«s|n[1:0]»] ? m[n[1:0]] : 0;`,
  ],
  ['stuck.out.bits[0]', `always @(posedge clk) if (rst) out <= 0; else out <= out + «2|3»;`],
  ['fsm_deadlock.state.RUN', machine('IDLE: state <= a ? RUN : DONE; RUN: state <= «RUN|IDLE»; DONE: state <= IDLE;')],
  [
    'fsm_deadlock.q.WAIT',
    `localparam RUN = 0, «WAIT|HALT» = 3; reg [1:0] q; assign out = q == RUN ? x : 0;
     always @(posedge clk) if (rst) q <= RUN; else case (q) RUN: if (a) q <= «WAIT|HALT»; «WAIT|HALT»: ; endcase`,
  ],
  ['latch.out', `always @* if (a) out = x; «|else out = y;»`],
  ['overflow.out', `assign out = (x >> «0|1») + (y >> 1);`],
  [
    'overflow.c',
    `logic [2:0] c; always @(posedge clk) if (rst) c <= 0; else if (a« | && c < 7») c <= c + 1; assign out = c;`,
  ],
  ['overflow.out', `assign out = (x + y« | + 0») >> 1;`],
  ['dead_branch.c', `${counter(4)} always_comb begin out = x; if (c == «5|4») begin out = y; if (a) out = 1; end end`],
  ['dead_branch.a.2', `always_comb if (a) out = x; else if (a «&&|^» b) out = y; else out = 0;`],
  ['stuck.f', `${counter(4)} logic f; always @(posedge clk) f <= !rst && c > «4|3»; assign out = x + f;`],
  ['fsm_unreachable.state.DONE', machine('IDLE: if (a) state <= RUN; RUN: state <= «IDLE|DONE»; DONE: state <= IDLE;')],
  ['fsm_deadlock.state.DONE', machine('IDLE: if (a) state <= RUN; RUN: state <= DONE; DONE: state <= «DONE|IDLE»;')],
  [
    'fsm_unreachable.q.C',
    `localparam A = 0, B = 1, C = 2; reg [1:0] q, d; always @(posedge clk) q <= rst ? A : d; assign out = q;
     always @* case (q) A: d = a ? B : A; B: d = b && «!b|a» ? C : A; default: d = A; endcase`,
  ],
];

describe('autocheck', () => {
  for (const [finding, design] of PAIRS) {
    const options = finding.startsWith('overflow') ? { enable: ['overflow'] } : {};
    it(`finds ${finding}, and nothing in its clean twin`, async () => {
      await expectPair(design, finding, options);
    });
  }

  it('puts the states of a livelock together', async () => {
    const arms = (last: string) =>
      machine(`IDLE: if (a) state <= RUN; RUN: if (b) state <= DONE; DONE: state <= ${last};`);
    const { findings } = await expectFindings(arms('RUN'), ['fsm_livelock.state.RUN', 'fsm_livelock.state.DONE']);
    expect(findings.map(({ cause }) => cause)).to.deep.equal([undefined, 'top.fsm_livelock.state.RUN']);
    await expectFindings(arms('a ? RUN : IDLE'), []);
  });

  it('puts what follows from a stuck register under it', async () => {
    const { findings } = await expectFindings(
      `${counter(4)} logic f, g; always @(posedge clk) f <= !rst && c > 4;
always @(posedge clk) g <= !rst && f; always_comb if (g) out = x; else out = y;`,
      ['stuck.f', 'stuck.g', 'dead_branch.g'],
    );
    expect(findings.map(({ cause }) => cause)).to.deep.equal([undefined, 'top.stuck.f', 'top.stuck.f']);
  });

  it('blames the register that lacks a reset, and shows both runs', async () => {
    const { findings } = await expectFindings(
      `logic load; logic [7:0] kept;
always @(posedge clk) begin load <= !rst && a; if (load) kept <= x; out <= kept; end`,
      ['unreset.kept'],
    );
    const { rows } = findings[0].runs!;
    expect(rows.map(({ name }) => name)).to.deep.equal(['kept, run 1', 'kept, run 2', 'out, run 1', 'out, run 2']);
    expect(rows[2].values.at(-1)).not.to.equal(rows[3].values.at(-1));
  });

  it('goes on past a combinational loop, which has its value while it is open', () =>
    expectFindings(
      `wire [2:0] p, q; assign p = a ? q : 3'd1, q = a ? 3'd2 : p; wire [3:0] t = x[3:0]; logic l;
always @* if (b) l = t[p]; assign out = l;`,
      ['loop.p', 'latch.l'],
      { disable: ['unreset'] },
    ));

  it('looks for lost bits only on request, and not in a cast', async () => {
    await expectFindings('assign out = x + y;', []);
    await expectFindings(`assign out = 8'(x + y);`, [], { enable: ['overflow'] });
  });

  it('says nothing of what a parameter or a tied port switches off', () =>
    expectFindings(
      `module unit #(parameter EXTRA = 0) (input clk, rst, a, test, output logic seen, probed);
         localparam IDLE = 0, BUSY = 1, MORE = 2;
         logic [1:0] state;
         logic extra;
         always @(posedge clk)
           if (rst) begin state <= IDLE; extra <= 0; seen <= 0; probed <= 0; end
           else begin
             case (state)
               IDLE: if (a) state <= BUSY;
               BUSY: if (EXTRA && a) state <= MORE; else state <= IDLE;
               MORE: begin state <= IDLE; extra <= 1; end
               default: state <= IDLE;
             endcase
             if (extra) seen <= 1;
             if (test) probed <= 1;
           end
       endmodule
       module top (input clk, rst, a, output seen, probed, zero);
         unit u (.test(1'b0), .*);
         assign zero = 0;
       endmodule`,
      [],
    ));

  it('tells a wrap that a parameter makes needless from a limit that does not fit', async () => {
    const design = (limit: string) => `parameter int DEPTH = 8; logic [2:0] c; assign out = c;
      always @(posedge clk) if (rst) c <= 0; else if (c == ${limit}) c <= 0; else c <= c + 1;`;
    await expectFindings(design('DEPTH[2:0] - 1'), []);
    await expectFindings(design('DEPTH'), ['dead_branch.c']);
  });

  it('takes a branch for alive if one instance takes it', () =>
    expectFindings(
      `module unit (input [1:0] s, output logic o); always_comb if (s == 3) o = 1; else o = s[0]; endmodule
       module top (input [1:0] s, output o, p); unit u (s, o), v (s == 3 ? 2'd0 : s, p); endmodule`,
      [],
    ));

  it('sees no latch in always_latch or in a temporary', () =>
    expectFindings(
      `logic [7:0] l, t; initial l = 0; always_latch if (a) l = x;
       always @* begin out = l; if (b) begin t = y + 1; out = t; end end`,
      [],
    ));

  it('lets a bus be undefined while its strobe is low', async () => {
    const design = (
      strobe: string,
    ) => `module top (input clk, rst, a, b, input [7:0] x, output logic bus_valid, output logic [7:0] bus_data);
      always @(posedge clk) begin bus_valid <= !rst && ${strobe}; if (a) bus_data <= x; end endmodule`;
    expect((await expectFindings(design('a'), [])).notes.join()).to.include('bus_data (bus_valid)');
    await expectFindings(design('a'), ['unreset.bus_data'], { allOutputs: true });
    const { findings } = await expectFindings(design('b'), ['unreset.bus_data']);
    expect(findings[0].output).to.equal('bus_data');
  });

  it('takes no strobe for that of another bus', async () => {
    const design = (
      strobe: string,
      data: string,
    ) => `module top (input clk, rst, a, input [7:0] x, output logic ${strobe}, output logic [7:0] ${data});
      always @(posedge clk) begin ${strobe} <= !rst && a; if (a) ${data} <= x; end endmodule`;
    await expectFindings(design('m_awvalid', 'm_awlen'), []);
    await expectFindings(design('ram_we_o', 'ram_wdata_o'), []);
    await expectFindings(design('ram_we', 'ram_addr'), ['unreset.ram_addr']);
    await expectFindings(design('mem_valid', 'mem_next_addr'), ['unreset.mem_next_addr']);
  });

  it('tells apart the origins that share a twin', () =>
    expectFindings(
      `wire t [101]; assign t[0] = 0;
       for (genvar i = 0; i < 100; i++) begin : g
         logic r;
         always @(posedge clk) if (a) r <= x[i % 8];
         assign t[i + 1] = (t[i] ^ r) & y[i % 8] | x[i % 7] & ~t[i];
       end
       assign out = {n > 5 && n < s && t[100], g[0].r, g[2].r};`,
      ['g[0].unreset.r', 'g[2].unreset.r'],
      { disable: ['stuck'] },
    ));

  it('clears many first values at once, and only where none of them matters', () =>
    expectPair(
      `logic v; wire [11:0] all; logic [7:0] key;
always @(posedge clk) begin v <= !rst && (v || a); if (a && «b|1») key <= x; end
for (genvar i = 0; i < 12; i++) begin : g logic r; always @(posedge clk) if (a) r <= x[i % 8]; assign all[i] = r; end
assign out = v ? {7'd0, ^all} ^ (y == 8'h5a && x == 8'hc3 && n == 5 && s == 2 ? key : 0) : 0;`,
      'unreset.key',
      { cover: false },
    ));

  it('works with several clocks', () =>
    expectFindings(
      `module top (input clk, clk2, rst, a, output logic [1:0] c, output logic f, g);
         always @(posedge clk or posedge rst) if (rst) c <= 0; else if (a) c <= c == 2 ? 0 : c + 1;
         always @(posedge clk2 or posedge rst) if (rst) f <= 0; else f <= c == 3;
         always @(posedge clk2) if (a) g <= c[0];
       endmodule`,
      ['unreset.g', 'stuck.f'],
      { disable: ['clock_crossing', 'reset_crossing'] },
    ));

  it('reads the design as for synthesis, and leaves its assertions alone', async () => {
    const { notes } = await expectFindings(
      `assign out = x; always @* assert (a);
       \`ifdef FORMAL\n assign out = y; \`endif
       // synopsys translate_off\n assign out = 0;\n // synopsys translate_on`,
      [],
    );
    expect(notes[0]).to.match(/translate_off.*FORMAL/);
  });

  describe('the reset', () => {
    const resetsOf = async (ports: string, body: string, options = {}) =>
      (await run(`module top (input clk, d, ${ports}, output logic q, r); ${body} endmodule`, options)).resets;

    it('is found by its name, with the polarity that resets', async () => {
      expect(await resetsOf('resetn', 'always @(posedge clk) if (!resetn) q <= 0; else q <= q ^ d;')).to.deep.equal([
        '!resetn',
      ]);
      expect(await resetsOf('rst_n', 'always @(posedge clk) if (rst_n) q <= 0; else q <= q ^ d;')).to.deep.equal([
        'rst_n',
      ]);
    });

    it('may reset only a part of a word', async () => {
      const body =
        'logic [1:0] w; always @(posedge clk) begin w <= {w[0], d}; if (rst) w[1] <= 0; end assign {q, r} = w;';
      expect(await resetsOf('rst', body)).to.deep.equal(['rst']);
    });

    it('is found by what it does', async () => {
      expect(
        await resetsOf('clr', 'always @(posedge clk, negedge clr) if (!clr) q <= 0; else q <= q ^ d;'),
      ).to.deep.equal(['!clr']);
      expect(await resetsOf('first', 'always @(posedge clk) q <= q ^ d ^ first;')).to.deep.equal([]);
    });

    it('may be several, of which a soft one is none', async () => {
      const body = (second: string) =>
        `always @(posedge clk) begin q <= rst || soft_rst ? 0 : q ^ d; r <= ${second} ? 0 : r ^ d; end`;
      expect(await resetsOf('rst, soft_rst', body('rst'))).to.deep.equal(['rst']);
      expect(await resetsOf('rst, soft_rst, rst2', body('rst2'))).to.have.members(['rst', 'rst2']);
      expect(await resetsOf('rst, soft_rst, rst_count', body('rst_count'))).to.deep.equal(['rst']);
    });

    it('may pass through a synchroniser', () =>
      expectFindings(
        `logic early, late; always @(posedge clk) begin early <= rst; late <= early; end
         always @(posedge clk) if (late) out <= 0; else out <= out + x;`,
        [],
      ));

    it('may come again where it is a guess', async () => {
      const body = `logic busy, cut = 0; always @(posedge clk) begin busy <= !rst && a; cut <= 0; if (rst && busy && was) cut <= 1; was <= !rst; end assign out = cut;`;
      const options = { disable: ['stuck'] };
      const { properties } = await expectFindings(`logic was = 0; ${body}`, [], options);
      expect(properties.find(({ check }) => check === 'dead_branch')!.status).to.equal('covered');
    });

    it('is a finding where its name says the other level', () =>
      expectPair(
        'module top (input clk, rst_n, d, output logic q); always @(posedge clk) if («|!»rst_n) q <= 0; else q <= q ^ d; endmodule',
        'reset_polarity.rst_n',
      ));

    it('can be named', async () => {
      const body = 'always @(posedge clk) if (a && b) out <= 0; else out <= out + x;';
      expect((await expectFindings(body, [], { reset: 'a && b' })).resets).to.deep.equal(['a && b']);
    });
  });

  describe('waivers', () => {
    const latch = 'always @* if (a) out = x;';

    it('come from a comment on the line, above it, or around it', async () => {
      for (const source of [
        `${latch} // rtlprove waive latch: meant`,
        `// rtlprove waive stuck, latch: meant\n\n${latch}`,
        `/* rtlprove waive-begin: meant */\nwire w;\n${latch}\n// rtlprove waive-end`,
      ])
        expect((await expectFindings(source, [])).waived[0]).to.include({ name: 'top.latch.out', reason: 'meant' });
      await expectFindings(`${latch} // rtlprove waive stuck`, ['latch.out']);
      await expectFindings(`wire w; // rtlprove waive latch\n${latch}`, ['latch.out']);
    });

    it('come from a file, by name, check or place', async () => {
      const waived = (rule: string) => run(latch, { waivers: ['w'], sources: { w: `# All of them\n${rule}` } });
      for (const rule of ['top.latch.* # meant', 'latch', 'latch top.sv:2', '* *.sv'])
        expect((await waived(rule)).names, rule).to.deep.equal([]);
      const { names, warnings } = await waived('latch top.sv:3');
      expect(names).to.deep.equal(['latch.out']);
      expect(warnings).to.deep.equal(['w:2:1: this waiver matches no check']);
    });

    it('cover what follows from a finding', () =>
      expectFindings(
        `${counter(4)} always_comb begin out = x;\n if (c == 5) begin // rtlprove waive dead_branch\n if (a) out = 1; end end`,
        [],
      ));

    it('must name a check that exists', async () => {
      const error = await run(`${latch} // rtlprove waive lacth`).catch((thrown) => thrown);
      expect(error).to.be.instanceOf(InputError);
      expect(error.message).to.match(/top.sv:2:\d+: .*did you mean 'latch'/);
    });
  });

  describe('the command', () => {
    const sample = join(ROOT, 'verilog-samples', 'traffic-light.sv');

    it('lists the errors of the sample first, with traces and reports', () => {
      const folder = folderWith();
      const { status, stdout, stderr } = rtlprove(folder, [
        'autocheck',
        sample,
        '--junit',
        'r.xml',
        '--html',
        'r.html',
      ]);
      expect(status).to.equal(2);
      expect(stderr).to.include("the reset is taken to be '!rst_n'");
      expect(
        [...stdout.matchAll(/(error|warning): .*\[traffic_light\.(.*)\]/g)].map((match) => match[2]),
      ).to.deep.equal(['index_range.DURATION', 'latch.lamps', 'fsm_deadlock.phase.RED_AMBER']);
      expect(existsSync(join(folder, 'rtlprove-out', 'traffic_light.latch.lamps.vcd'))).to.equal(true);
      expect(readFileSync(join(folder, 'r.xml'), 'utf8')).to.include('failures="3"');
      expect(readFileSync(join(folder, 'r.html'), 'utf8')).to.include('traffic_light.latch.lamps');
    });

    it('is quiet once that is mended', () => {
      const folder = folderWith();
      const { status, stdout } = rtlprove(folder, ['autocheck', sample, '-D', 'MENDED']);
      expect(status).to.equal(0);
      expect(stdout).to.match(/^No findings from \d+ checks in [\d.]+ s\n$/);
      expect(existsSync(join(folder, 'rtlprove-out'))).to.equal(false);
    });

    it('refuses a check that does not exist', () =>
      expect(rtlprove(folderWith(), ['autocheck', sample, '--disable', 'stuk'])).to.include({ status: 16 }));
  });
});
