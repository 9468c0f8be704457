import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { equiv, InputError, type EquivOptions } from '../../src/index.js';
import { folderWith, rtlprove, statusesOf } from '../support/command.js';

const PORTS = 'input clk, rst, en, input [1:0] s, input [7:0] a, b, output logic [7:0] y';
const design = (body: string) => (body.startsWith('module') ? body : `module top(${PORTS});\n${body}\nendmodule`);
const compare = (older: string, newer: string, options: EquivOptions = {}) =>
  equiv(['old.sv'], ['new.sv'], {
    out: false,
    jobs: 1,
    ...options,
    sources: { 'old.sv': design(older), 'new.sv': design(newer) },
  });
const exitOf = async (older: string, newer: string, options?: EquivOptions) =>
  (await compare(older, newer, options)).exit;
const refusalOf = (...args: Parameters<typeof compare>) =>
  compare(...args).then(
    () => 'accepted',
    (error) => (error instanceof InputError ? error.message : Promise.reject(error)),
  );

describe('equiv', () => {
  describe('registers', () => {
    const HOLD = 'always @(posedge clk) if (en) y <= a;';

    it('of one name start equal', async () =>
      expect(await exitOf(HOLD, 'always @(posedge clk) y <= en ? a : y;')).to.equal(0));

    it('of different names do not, until a reset', async () => {
      const held = (name) =>
        `logic [7:0] ${name}; assign y = ${name} + 1; always @(posedge clk) if (rst) ${name} <= 0; else if (en) ${name} <= a;`;
      expect(await exitOf(held('p'), held('q'))).to.equal(2);
      expect(await exitOf(held('p'), held('q'), { reset: 'rst' })).to.equal(0);
    });

    it('must not lose or change an initial value', async () => {
      expect(await exitOf(`initial y = 3; ${HOLD}`, HOLD)).to.equal(2);
      expect(await exitOf(`initial y = 3; ${HOLD}`, `initial y = 4; ${HOLD}`)).to.equal(2);
    });

    it('are found as the bits and words of a netlist', async () => {
      const older =
        'logic [1:0] r; logic [3:0] m [2]; always @(posedge clk) begin if (en) r <= s; m[s[0]] <= a[3:0]; end assign y = {r, m[s[1]]};';
      const newer = `reg \\r[0] , inverse; wire \\r[1] = !inverse; reg [3:0] \\m[0] , \\m[1] ;
        always @(posedge clk) begin if (en) {inverse, \\r[0] } <= s ^ 2'd2; if (s[0]) \\m[1] <= a[3:0]; else \\m[0] <= a[3:0]; end
        assign y = {\\r[1] , \\r[0] , s[1] ? \\m[1] : \\m[0] };`;
      expect(await exitOf(older, newer)).to.equal(0);
      expect(await exitOf(older, newer.replace('s[1] ?', 's[0] ?'))).to.equal(2);
    });

    it('may be large memories', async () => {
      const ram = (write) => `logic [7:0] m [65536]; always @(posedge clk) begin ${write} y <= m[{b, a}]; end`;
      expect(await exitOf(ram('if (en) m[{a, b}] <= a;'), ram('if (!en); else m[{a, b}] <= a;'))).to.equal(0);
    });

    it('may be moved through logic', async () => {
      const older =
        'logic [7:0] p, q; always @(posedge clk) if (rst) {p, q} <= 0; else if (en) {p, q} <= {a, b}; assign y = p * q;';
      const newer = 'always @(posedge clk) if (rst) y <= 0; else if (en) y <= a * b[3:0] + (a * b[7:4] << 4);';
      expect(await exitOf(older, newer, { reset: 'rst' })).to.equal(0);
    });
  });

  describe('what the old side leaves open', () => {
    it('may be anything on the new', async () => {
      expect(await exitOf("assign y = en ? a : 'x;", 'assign y = en ? a : b;')).to.equal(0);
      expect(await exitOf("wire [7:0] t = en ? b : 'x; assign y = a * t;", 'assign y = a * b;')).to.equal(0);
      expect(
        await exitOf(
          "always @(posedge clk) y <= (en ? b : 'x) + y;",
          'always @(posedge clk) y <= a + y + (en ? b - a : 0);',
        ),
      ).to.equal(0);
      const promised = 'always_comb unique case (s) 0: y = a; 1: y = b; endcase';
      expect(await exitOf(promised, 'assign y = s[0] ? b : a;')).to.equal(0);
    });

    it('is no excuse where it is defined', async () => {
      expect(await exitOf('assign y = en ? a : b;', "assign y = en ? a : 'x;")).to.equal(2);
      expect(await exitOf("assign y = {4'bx, a[3:0]};", 'assign y = a ^ (b == 77);')).to.equal(2);
    });

    it('counts only in the bits that it can really change', async () => {
      const cancels = "wire [7:0] t = 'x; assign y = ((a + t) & 8'h0f) - (t & 8'h0f) & 8'h0f;";
      expect(await exitOf(cancels, 'assign y = b[3:0];')).to.equal(2);
      const decodes = "wire [1:0] t = en ? s : 'x; assign y = 1 << t;";
      expect(await exitOf(decodes, 'assign y = en ? 1 << s : a[3:0];')).to.equal(0);
      expect(await exitOf(decodes, 'assign y = en ? 1 << s : a[4:0];')).to.equal(2);
    });

    it('ends no search under --fail-fast', async () => {
      const side = (y, count) => `module top(input clk, en, input [7:0] a, b, output [7:0] y, output z);
        wire [1:0] t = en ? b[1:0] : 'x; assign y = ${y}; ${count} endmodule`;
      const { properties } = await compare(
        side('1 << t', 'reg [9:0] up = 0; always @(posedge clk) up <= up == 999 ? 0 : up + en; assign z = up > 1000;'),
        side('en ? 1 << b[1:0] : a[3:0]', 'assign z = 0;'),
        { failFast: true, engine: 'localization', tuning: { 'equiv.rounds': 1 } },
      );
      expect(properties.map(({ status }) => status)).to.deep.equal(['unknown', 'proved']);
    });

    it('cannot cut off a run through an assumption', async () =>
      expect(
        await exitOf(
          "wire t = 'x; always_comb assume (t || a == b); assign y = {a[7:1], t};",
          "assign y = {b[7:1], 1'b0};",
        ),
      ).to.equal(2));

    it('makes a pass empty if it is all there is', async () => {
      const { exit, properties } = await compare("assign y = 'x;", 'assign y = a;');
      expect([exit, properties[0].status]).to.deep.equal([4, 'proved']);
      expect(properties[0].empty).to.contain('never compared');
      expect(await exitOf("assign y = 'x;", 'assign y = a;', { allowVacuous: ['*.y'] })).to.equal(0);
    });

    it('includes a register that synthesis has replaced by an x', async () =>
      expect(
        await exitOf("always @(posedge clk) if (en) y <= 'x;", "assign y = 'x;", { allowVacuous: ['*'] }),
      ).to.equal(0));

    it('is not a z', async () => {
      const bus = (direction, value) => `module top(input en, a, ${direction} wire y); assign y = ${value}; endmodule`;
      for (const direction of ['output', 'inout']) {
        expect(await exitOf(bus(direction, "en ? a : 1'bz"), bus(direction, "!en ? 1'bz : a"))).to.equal(0);
        expect(await exitOf(bus(direction, "en ? a : 1'bz"), bus(direction, 'a'))).to.equal(2);
      }
    });
  });

  describe('time', () => {
    const LATE = 'logic [7:0] p; always @(posedge clk) begin p <= b + a; y <= p; end';

    it('may be shifted by a latency', async () => {
      const exits = [1, 2, 3].map((latency) => () => exitOf('assign y = a + b;', LATE, { latency }));
      expect([await exits[0](), await exits[1](), await exits[2]()]).to.deep.equal([2, 0, 2]);
    });

    it('counts only when a condition holds, which is delayed too', async () => {
      const older = 'assign y = en ? a + b : 0;';
      expect(await exitOf(older, LATE, { latency: 2, when: 'en' })).to.equal(0);
      expect(await exitOf(older, LATE, { latency: 2, when: 'rst' })).to.equal(2);
      expect(await exitOf(older, LATE, { latency: 2, when: 'en && !en' })).to.equal(4);
    });

    it('tells one edge or clock from another', async () => {
      const on = (event) => `always @(${event}) y <= a;`;
      expect(await exitOf(on('posedge clk'), on('negedge clk'))).to.equal(2);
      expect(await exitOf(on('posedge s[0]'), on('posedge s[1]'))).to.equal(2);
      expect(await exitOf(on('negedge clk'), `wire inverse = !clk; ${on('posedge inverse')}`)).to.equal(0);
    });

    it('takes a clock gate for an enable', async () => {
      const gated =
        'logic open; always_latch if (!clk) open = en; wire gated = clk & open; always @(posedge gated) y <= a;';
      expect(await exitOf('always @(posedge clk) if (en) y <= a;', gated)).to.equal(0);
    });
  });

  it('lets a black box answer alike only where it is fed alike', async () => {
    const boxed = (fed) =>
      `module top(${PORTS}); box u(.d(${fed}), .q(y)); endmodule module box(input [7:0] d, output [7:0] q); endmodule`;
    expect(await exitOf(boxed('a + b'), boxed('b + a'), { blackboxes: ['box'] })).to.equal(0);
    const report = await compare(boxed('a + b'), boxed('a - b'), { blackboxes: ['box'] });
    expect(statusesOf(report).d).to.equal('failed');
    expect(statusesOf(report).y).to.not.equal('proved');
  });

  it("checks -p on both sides, and lists the designs' own assertions as left out", async () => {
    const body = 'assign y = a & b; own: assert property (y == 0);';
    const { properties, left_out } = await compare(body, body, { assertions: ['y <= a'] });
    expect(properties.map(({ name, status }) => `${name} ${status}`)).to.deep.equal([
      'top.y proved',
      'old.top.command_line_assert_1 proved',
      'new.top.command_line_assert_1 proved',
    ]);
    expect(left_out.map(({ name }) => name)).to.deep.equal(['old.top.own', 'new.top.own']);
  });

  it('refuses ports that do not match, and outputs without a model', async () => {
    const ported = (ports) => `module top(${ports}); endmodule`;
    const older = ported('input a, output [1:0] y');
    expect(await refusalOf(older, ported('output [1:0] y'))).to.match(
      /^old.sv:1:\d+: error: the port 'a' is missing on the new side/,
    );
    expect(await refusalOf(older, ported('input a, b, output [1:0] y'))).to.contain("'b' is missing on the old side");
    expect(await refusalOf(older, ported('input a, output y'))).to.contain(
      'has 2 bits on the old side, and 1 on the new',
    );
    expect(await refusalOf(older, ported('output a, output [1:0] y'))).to.contain('is an input on the old side');
    expect(await refusalOf(ported('input a'), ported('input a'))).to.contain('no output to compare');
    expect(await refusalOf('assign y = a;', 'always @(posedge clk) begin y = a; #1 y = b; end')).to.contain('delay');
  });

  it('shows both sides and the first point that differs, also from a batch', () => {
    const staged = (name, sum) =>
      `module ${name}(${PORTS}); logic [7:0] sum, kept; assign sum = ${sum}; always @(posedge clk) begin kept <= sum; y <= ~kept; end endmodule`;
    const folder = folderWith({
      'old.sv': staged('first', 'a + b'),
      'new.sv': staged('second', 'a == 9 ? b : a + b'),
      tasks: 'same: equiv --old old.sv --new old.sv\nother: equiv --old old.sv --new new.sv\n',
    });
    const { status, report } = rtlprove(folder, [
      'equiv',
      '--old',
      'old.sv',
      '--new',
      'new.sv',
      '--new-top',
      'second',
      '--shortest',
      '--json',
    ]);
    const [{ first_difference, table, trace, depth }] = report.properties;
    expect([status, depth, first_difference.signal, first_difference.step]).to.deep.equal([2, 2, 'sum', 0]);
    expect(table.rows.map(({ name }) => name).slice(-4)).to.deep.equal(['old sum', 'new sum', 'old y', 'new y']);
    expect(readFileSync(join(folder, trace), 'utf8')).to.match(/ y_old .*\n.* y_new /);
    const { stdout } = rtlprove(folder, ['batch', 'tasks', '--json']);
    expect(JSON.parse(stdout).tasks.map(({ exit }) => exit)).to.deep.equal([0, 2]);
  });
});
