import { expectProved, expectRejected } from '../../support/verilog/expectations.js';

describe('constant functions', () => {
  const yields = (body: string, ...cases: [argument: string, result: string][]): Promise<unknown> =>
    expectProved(
      `function automatic integer f(logic [1:0] v); ${body} endfunction
      ${cases.map(([argument], index) => `localparam R${index} = f(${argument});`).join(' ')}`,
      ...cases.map(([, result], index) => `R${index} === ${result}`),
    );

  it('take an unknown condition as false', async () => {
    await yields('if (v) return 1; else if (!v) return 2; return 3;', ["2'bx0", '3'], ["2'bx1", '1'], ['0', '2']);
    await yields('f = 7; while (v < 3) begin v++; f++; end', ["2'bx0", '7'], ['1', '9']);
    await yields('logic unset; if (unset == unset) return 1; return 2;', ['0', '2']);
  });

  it('match x and z as each kind of case does', async () => {
    const arms = "2'b00: return 1; 2'bx1: return 2; 2'b1z: return 3; default: return 4; endcase";
    await yields(`case (v) ${arms}`, ["2'bx1", '2'], ["2'bz1", '4'], ["2'b1z", '3']);
    await yields(`casez (v) ${arms}`, ["2'bz0", '1'], ["2'bx0", '4'], ["2'b1x", '3']);
    await yields(`casex (v) ${arms}`, ["2'bx0", '1']);
    await yields(`case (v) inside ${arms}`, ["2'bx0", '4'], ["2'bz1", '2']);
  });

  it('keep four states through operators and variables', async () => {
    await yields("return v[0] ? 2'b10 : 2'b11;", ["2'bx", "32'b1x"]);
    await yields("bit [1:0] two = v; return {two, v === 2'bz1, $isunknown(v)};", ["2'bz1", '7']);
    await yields("logic [3:0] w = 0; w[v] = 1; w[3 +: 2] = 2'b11; return w[4:0];", ["2'bx", "32'b0x1000"]);
  });

  it('fill a large table, and pass parts of it by reference', () =>
    expectProved(
      `function automatic void bump(ref int r, s, output int o); r++; s++; o = r; endfunction
      function automatic int f(); int t [20000], o; foreach (t[i]) t[i] = i; bump(t[9], t[9], o); return t[19999] + t[9] + o; endfunction
      localparam R = f();`,
      'R == 20021',
    ));

  it('read a static variable only after assigning it', async () => {
    await expectProved(
      'integer i; function int f(); f = 0; for (i = 0; i < 3; i++) f += i; endfunction localparam R = f();',
      'R == 3',
    );
    expectRejected(
      'integer i; function int f(); return i; endfunction localparam R = f(); wire [R:0] w;',
      "'i' is not one",
    );
  });
});
