import { expect } from 'chai';
import { compareGatesWithMulti } from '../../support/verilog/compare-open-designs.js';
import { expectProved, expectVerdicts, read } from '../../support/verilog/expectations.js';

describe('a promise to synthesis', () => {
  const overlapping = (head: string, tail = '') => `logic [7:0] v, w; always_comb begin v = 0; w = 0;
    ${head} (1'b1) ${tail}
    a: v = x; b: w = y; endcase end
    ok: assert property (a != b |-> v == (a ? x : 0));`;

  for (const [head, tail] of [
    ['unique case'],
    ['unique0 case'],
    ['(* parallel_case *) case'],
    ['case', '// synopsys parallel_case'],
  ])
    it(`leaves all that ${head} ${tail ?? ''} assigns open where two arms match`, async () => {
      const source = `${overlapping(head, tail)} bad1: assert property (a |-> v == x); bad2: assert property (a |-> w == 0);`;
      const { properties } = await expectVerdicts(source);
      expect(properties[1].origins![0].message).to.match(/promise of this statement is broken/);
      await expectVerdicts(source.replaceAll('bad', 'ok'), { firstMatch: true });
    });

  it('leaves it open where a complete statement has no match', async () => {
    for (const head of ['priority case', 'unique case', '(* full_case *) case'])
      await expectVerdicts(`${overlapping(head)} bad: assert property (!a && !b |-> v == 0);`);
    await expectVerdicts(`${overlapping('unique0 case')} ok2: assert property (!a && !b |-> v == 0);`);
  });

  it('covers if, return and memories', () =>
    expectVerdicts(`function automatic [7:0] pick(); unique if (a) return x; else if (b) return y; else return 0; endfunction
      logic [7:0] m [4] = '{default: 0}; always @(posedge clk) unique0 case (1'b1) a: m[n[0]] <= 1; b: ; endcase
      bad1: assert property (a |-> pick() == x); ok: assert property (a && !b |-> pick() == x); bad2_at1: assert property (m[3] == 0);`));

  it('costs nothing where the labels keep it', () =>
    expect(
      read("logic v; always_comb unique casez (n) 3'b1??: v = a; 3'b01?: v = b; 1, 0: v = c; endcase").model.debug!
        .promises!.size,
    ).to.equal(0));
});

describe('a translate_off region', () => {
  const off = (code: string) => `\n// synthesis translate_off\n${code}\n// synthesis translate_on\n`;

  it('has its checks and its own variables', () =>
    expectVerdicts(off('int ticks = 0; always @(posedge clk) ticks++; bad_at2: assert property (ticks < 2);')));

  it('neither initialises nor writes what the chip reads', () =>
    expectVerdicts(`logic p, q = 0, r ${off('= 1')}; logic m [2]; wire w, seen = w | m[a];
      ${off('initial begin p = 0; m[0] = 0; end assign w = 0;')}
      always @(posedge clk) begin p <= p; r <= r; ${off('q <= 1;')} if (a) q <= 0; end
      bad1: assert property (!p); ok: assert property (!q); bad2: assert property (r); bad3: assert property (!w); bad4: assert property (!m[0]);`));

  it('does not steer the code around it', () =>
    expectProved(
      `localparam SIMULATION = 0 ${off('+ 1')};
      function automatic bit simulates(); simulates = 0; ${off('simulates = 1;')} endfunction localparam CALLED = simulates();
      logic [7:0] v; always_comb ${off('if (a) v = 0; else')} v = x;`,
      'SIMULATION == 0 && CALLED == 0 && v == x',
    ));
});

describe('code that a simulator runs otherwise than synthesis builds it', () => {
  for (const [source, warning] of [
    ['reg v; always @(a) v = a & b;', "'b' is missing from the sensitivity list"],
    ['reg t, v; always @* begin v = t; t = a; end', "'t' is read before this process assigns it"],
    ['reg p, q; always @(posedge clk) p = a; always @(posedge clk) q <= p;', "another process assigns 'p' with ="],
  ])
    it(`draws a warning: ${warning}`, () => expect(read(source).warnings.join()).to.include(warning));

  it('draws none where both agree', () =>
    expect(
      read(
        'wire k = 1; reg t, v, p, q; always @(a or b) begin t = a & k; v = t & b; end always @(posedge clk) begin p = a; q <= p; end',
      ).warnings,
    ).to.deep.equal([]));

  it('does not rely on the first value of a static variable that calls change', () =>
    expectVerdicts(`function int next(); int calls = 0; calls++; return calls; endfunction function int fixed(); int k = 3; return k; endfunction
      always @(posedge clk) begin bad: assert (next() == 1); ok: assert (fixed() == 3); end`));
});

describe('a clock gate', () => {
  const GATE = 'logic open; always_latch if (!clk) open = a; wire gated = clk & open;';

  it('is an enable, so steps stay cycles', async () => {
    const { warnings } =
      await expectVerdicts(`${GATE} logic [3:0] count = 0; always_ff @(posedge gated) count <= count + 1;
      ok1: assert property (@(posedge clk) !a |=> $stable(count)); bad_at6: assert property (@(posedge clk) count != 6);
      ok2: assert property (@(posedge gated) ##1 count == 4'($past(count) + 1));`);
    expect(warnings).to.deep.equal([]);
  });

  it('gives what the gates themselves give, in random chains', () => {
    for (let seed = 0; seed < 40; seed++) expect(compareGatesWithMulti(seed)).to.equal(undefined);
  });

  it('is none where it could glitch', () => {
    for (const gate of [
      'wire gated = clk & a;',
      GATE.replace('!clk', 'clk'),
      GATE.replace('&', '|'),
      GATE.replace('= a', '= a ^ clk'),
    ])
      expect(read(`${gate} logic q; always @(posedge gated) q <= b;`).model.clocks, gate).to.deep.equal([]);
  });
});

describe('time', () => {
  it('lets --input-clock tie inputs to a clock', async () => {
    const source = (label: string) => `logic q; always @(posedge a) q <= b; logic was, started = 0; logic [7:0] old;
      always @($global_clock) begin was <= clk; old <= x; started <= 1; if (started && (was || !clk)) ${label}: assert (x == old); bad: assert (!started || x == old); end`;
    await expectVerdicts(source('bad0'));
    await expectVerdicts(source('ok'), { inputClocks: [{ inputs: 'x', clock: 'clk' }] });
  });

  it('starts at zero and grows', () =>
    expectVerdicts(
      `logic started = 0; always @(posedge clk) begin started <= 1; ok: assert (($time > 0) == started); bad_at1: assert ($time < 1000); end`,
    ));

  it('has one past before the first tick for all names of a net', () =>
    expectVerdicts(
      'wire [7:0] same = x; ok: assert property (@(posedge clk) $past(same) == $past(x)); bad_at0: assert property (@(posedge clk) $past(x) == 0);',
    ));
});
