import { expect } from 'chai';
import { expectChange, project, run, statusOf } from '../../support/sby.js';

describe('sby: scripts', () => {
  const CHILD = `module child #(parameter W = 1) (input i, output o); wire w = !i; assign o = !w;
      always @* own: assert (W == 1); endmodule
    module top (input a); wire o; child u (a, o); always @* same: assert (o == a); endmodule`;

  it('gives each file its own macros', async () => {
    const flag = (name: string) => `\`ifdef ${name}\n1'b1\`else\n1'b0\`endif`;
    const check = (bits: string) =>
      `always @* assert ({${['FORMAL', 'SYNTHESIS', 'A', 'B', 'VERIFIC'].map((name) => flag(name)).join()}} == 5'b${bits});`;
    const text = project({
      script:
        'read -define A\nread_verilog -formal -DB=2 top.sv; verilog_defines -UA\nread -sv other.sv # no more\nprep -top top',
      design: `module top; other o ();\n${check('10110')}\nendmodule\n[file other.sv]\nmodule other;\n${check('01000')}\nendmodule`,
    });
    expect((await run(text)).report!.properties.map(({ status }) => status)).to.deep.equal(['proved', 'proved']);
  });

  it('sets parameters', async () => {
    await expectChange({ design: 'always @* assert (P == 1);' }, 'hierarchy -top top -chparam P 2', 'PASS', 'FAIL');
    await expectChange({ design: 'always @* assert (P == "ab");' }, 'chparam -set P "ab" top', 'FAIL', 'PASS');
    await expectChange({ design: CHILD }, 'chparam -set W 2 child', 'PASS', 'FAIL');
  });

  it('changes the roles and the timing of properties', async () => {
    const design = 'always @* begin given: assume (a); one: assert (a); two: assert (c != 1); end';
    await expectChange({ design }, 'chformal -assert -remove top/two', 'FAIL', 'PASS');
    await expectChange({ design }, 'chformal -assert -remove t:$check c:one %d', 'FAIL', 'PASS');
    await expectChange({ design }, 'select -set late c:tw?; delete @late', 'FAIL', 'PASS');
    await expectChange({ design, script: 'chformal -assert -skip 1' }, 'chformal -assert -skip 2', 'FAIL', 'PASS');
    await expectChange({ design, options: 'mode bmc\ndepth 3' }, 'chformal -delay 2 c:two', 'FAIL', 'PASS');
    await expectChange({ design, script: 'delete c:two' }, 'chformal -assume2assert', 'PASS', 'FAIL');
    const clocked = { options: 'mode bmc\ndepth 2', design: 'always @(posedge clk) assert (c != 1);' };
    await expectChange(clocked, 'chformal -early', 'PASS', 'FAIL');
    const script = 'read_verilog -formal -assume-asserts top.sv; prep -top top';
    expect(await statusOf({ script, design: 'always @* assert (a);' })).to.equal('PASS');
  });

  it('cuts wires, instances and modules', async () => {
    for (const script of [
      'cutpoint child/w',
      'cutpoint top/u',
      'cutpoint t:child',
      'blackbox child; cutpoint -blackbox',
      'flatten; cutpoint top/u.w',
    ])
      await expectChange({ design: CHILD }, script, 'PASS', 'FAIL');
    expect((await run({ design: CHILD, script: 'cutpoint top/w' })).log).to.match(/selects nothing[^]*DONE \(PASS/);
  });

  it('cuts all wires that are one net with a cut point', async () => {
    for (const alias of ['wire [7:0] w = c;', 'wire [1:0] w = c[7:6];', 'reg [7:0] w; always @* w = c;'])
      await expectChange({ design: `${alias} always @* assert (c < 99);` }, 'cutpoint top/w', 'PASS', 'FAIL');
    await expectChange({ design: 'wire [7:0] w = c; always @* assert (c == w);' }, 'cutpoint top/w', 'PASS', 'PASS');
  });

  it('gives values to what is undefined', async () => {
    const unknown = { design: "reg y; always @* if (a) y = 0; else y = 1'bx; always @* assert (!y);" };
    await expectChange(unknown, 'setundef -zero', 'FAIL', 'PASS');
    await expectChange(unknown, 'setundef -one', 'FAIL', 'FAIL');
    await expectChange(unknown, 'setundef -anyseq; setundef -zero', 'FAIL', 'FAIL');
    const undriven = { design: 'wire u; always @(posedge clk) if (c > 0) assert (u == $past(u));' };
    await expectChange(undriven, 'setundef -zero', 'FAIL', 'FAIL');
    await expectChange(undriven, 'setundef -undriven -zero', 'FAIL', 'PASS');
    await expectChange(undriven, 'setundef -undriven -anyconst', 'FAIL', 'PASS');
    const unset = { design: 'reg r; always @(posedge clk) r <= r && a; always @* assert (!r);' };
    await expectChange(unset, 'setundef -zero', 'FAIL', 'FAIL');
    await expectChange(unset, 'setundef -zero -init', 'FAIL', 'PASS');
  });

  it('carries out check -assert', async () => {
    for (const [wiring, status] of Object.entries({
      'wire [1:0] u; assign u[0] = a;': 'PASS',
      'wire [1:0] u; assign u[1] = a;': 'ERROR',
      'wire [1:0] u; assign u = a; assign u = b;': 'ERROR',
      'reg [1:0] u; always @(posedge clk) u <= a; always @(posedge clk) u <= b;': 'ERROR',
    }))
      await expectChange({ design: `${wiring} always @* assert (c < 99 || u[0]);` }, 'check -assert', 'PASS', status);
  });

  it('checks tri-state drivers on request', async () => {
    const design = (enable: string) => `wire w; assign w = a ? 0 : 1'bz; assign w = ${enable} ? 0 : 1'bz;`;
    await expectChange({ design: design('b') }, 'tribuf -formal', 'PASS', 'FAIL');
    await expectChange({ design: design('!a') }, 'tribuf -formal', 'PASS', 'PASS');
  });

  it('refuses by name and place what would change the meaning', async () => {
    for (const script of [
      'fmcombine -initeq top a b',
      'setundef -random 1',
      'setattr -set init 1',
      'logger -werror x',
      'scc -select',
      'select -assert-none t:$dlatch',
      'check -assert -noinit',
      'cutpoint top/w:*',
      'plugin -i ghdl',
      'delete top/c',
      'cutpoint t:$mul',
      '!rm x',
      'prep -run a:b',
    ])
      expect((await run({ script })).log, script).to.match(
        /job.sby:9:\d+: error: .*supported[^]*DONE \(ERROR, rc=16\)/,
      );
    expect(await statusOf({ script: 'proc -norom; opt -fast -keepdc;; memory -nomap; write_json x.json' })).to.equal(
      'PASS',
    );
  });
});
