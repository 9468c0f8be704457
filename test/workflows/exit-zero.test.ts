// What exit 0 promises: nothing is left out silently, no assumption hides its parent's fault, and no pass is empty.
import { expect } from 'chai';
import { check, type CheckOptions } from '../../src/index.js';
import { expectRejected, expectVerdicts, read } from '../support/verilog/expectations.js';

const run = (body: string, options: CheckOptions = {}) =>
  check(['top.sv'], {
    out: false,
    jobs: 1,
    ...options,
    sources: { 'top.sv': `module top (input clk, rst, a, b, input [2:0] n);\n${body}\nendmodule` },
  });
const namesOf = (entries: readonly { name: string }[]) => entries.map(({ name }) => name);

describe('$error and $fatal', () => {
  it('are checks, except in an action block', async () => {
    const { properties, exit } =
      await run(`always @(posedge clk) begin if (n == 5) $error("five"); if (n > 7) $fatal(1, "never"); end
      function void report(); $fatal; endfunction assert property (n <= 7) else begin $error("also"); report(); end`);
    expect(properties.map(({ name, kind, status, message }) => [name, kind, status, message])).to.deep.equal([
      ['top.error_1', 'check', 'failed', 'five'],
      ['top.fatal_1', 'check', 'proved', 'never'],
      ['top.assert_1', 'assert', 'proved', 'also'],
    ]);
    expect(exit).to.equal(2);
  });

  it('are bad input where constants alone reach them at the start', () =>
    expectRejected('localparam DEPTH = 5; initial if (DEPTH % 2) $fatal(1, "odd %0d", DEPTH);', '$fatal: odd 5'));
});

describe('tops and binds', () => {
  const BLOCK =
    'module block (input a); endmodule module rules #(parameter P = 0) (input a); bad: assert property (a || P != 3); endmodule';

  it('checks each top whose property shows only once it is elaborated', () => {
    const { model } = read(`package p; function automatic void low(input v); assert (!v); endfunction endpackage
      module one (input a); always @* p::low(a); endmodule module two (input a); always @* if (a) $error; endmodule
      module none (input clk); reg q; always @(negedge clk) q <= 0; if (0) assert property (q); endmodule`);
    expect(model.top).to.equal('one, two');
  });

  it('takes several named tops, each with the flags', () =>
    expect(
      namesOf(
        read('module p (input a); endmodule module q (input a); endmodule', { top: ['p', 'q'], assertions: ['a'] })
          .model.properties,
      ),
    ).to.deep.equal(['p.command_line_assert_1', 'q.command_line_assert_1']));

  it('honours a module of binds, with its parameters, by module and by instance', async () => {
    for (const top of ['top', undefined]) {
      const { properties } = await expectVerdicts(
        `${BLOCK} module top (input a); block u (a), v (a); endmodule
        module glue; localparam THREE = 3; bind block rules #(THREE) each (a); bind u rules #(.P(THREE)) one (.a); endmodule`,
        { top },
      );
      expect(namesOf(properties)).to.deep.equal(['top.u.each.bad', 'top.u.one.bad', 'top.v.each.bad']);
    }
  });

  it('refuses a bind whose target is nowhere', () =>
    expectRejected(
      `${BLOCK} module top (input a); block u (a); endmodule bind blokc rules r (a);`,
      "did you mean 'block'",
      { top: 'top' },
    ));

  it('lists all that is left out, and why', async () => {
    const { left_out: leftOut } = await expectVerdicts(
      `${BLOCK} bind block rules r (a);
      module top (input clk, a); ok: assert property (a || !a); hit: cover property (a); dropped: assume property (a);
      if (0) never: assert property (a);
      task unused; inner: assert (a); endtask
      final last: assert (a);
      initial #100 $fatal(1, "too long");
      int log; initial begin log = $fopen("log"); if (log == 0) $error("no log"); end
      \`ifdef SLOW
      slow: assert property (a);
      \`endif
      endmodule`,
      { top: 'top', cover: false, noAssume: ['dropped'] },
    );
    const reasons = Object.fromEntries(leftOut.map(({ name, reason }) => [name, reason]));
    for (const [name, reason] of Object.entries({
      'rules.bad': 'no instance',
      'bind rules': "no instance of 'block'",
      'top.dropped': '--no-assume',
      'top.never': 'parameters',
      'top.unused.inner': 'nothing calls',
      'top.last': "'final'",
      'top.fatal_1': 'delay',
      'top.error_1': 'file',
      slow: '`ifdef SLOW',
      'top.hit': '--no-cover',
    }))
      expect(reasons[name], name).to.include(reason);
  });
});

describe('code that has no model', () => {
  const source = `logic [7:0] logged, pulse; int queue [$];
    always @(posedge clk) begin queue.push_back(x); if (queue.size() > 2) logged <= x; pulse = 1; #1 pulse = 0; end
    ok: assert property (x <= 255); first: assert property (logged == 0); second: assert property (pulse == 0);`;

  it('is an error only where a selected property depends on it', async () => {
    expectRejected(source, 'a queue', { properties: ['first'] });
    expectRejected(source, 'a delay', { properties: ['second'] });
    expect(namesOf((await expectVerdicts(source, { properties: ['ok'] })).left_out)).to.include.members([
      'top.first',
      'top.second',
    ]);
  });

  it('never lets a check that it guards pass unseen', () => {
    expectRejected('int q [$]; always @(posedge clk) if (a) assert (b); else if (q.size()) ;', 'a queue');
    expectRejected('initial begin @(posedge clk); assert (a); end', 'an event control');
    expectRejected('logic r = 0; always @(posedge clk) r <= 1; initial #50 assert (!r);', 'a delay');
    expectRejected(
      'logic r = 0; task pause; #5; endtask initial begin pause; r = 1; end assert property (r);',
      'a delay',
    );
  });
});

describe('assumptions', () => {
  const design = (
    push: string,
    rule = 'rule: assume property (@(posedge clk) disable iff (clear) !(push && full));',
  ) => `
    module queue (input clk, clear, push, output full); reg [1:0] n = 0; assign full = n == 2; always @(posedge clk) n <= clear ? 0 : n + push; ${rule} endmodule
    module rules (input push, full); always @* rule: assume (!(push && full)); endmodule
    module top (input clk, a, b); reg late = 0, clear = 0; always @(posedge clk) {late, clear} <= {a, b}; wire full; queue q (clk, clear, ${push}, full); endmodule`;
  const roleOf = (source: string, options = {}) => {
    const { properties, assumptions } = read(source, { top: 'top', ...options }).model;
    return [
      ...properties.map(({ kind }) => kind),
      ...assumptions.map(({ cutsRuns }) => (cutsRuns ? 'cuts' : 'steers')),
    ].join();
  };

  it('of an instance are checked where its parent drives what they read', () => {
    expect(['a', '!a', 'late', 'a && b', "1'b1"].map((push) => roleOf(design(push)))).to.deep.equal([
      'steers',
      'steers',
      'check',
      'check',
      'check',
    ]);
    expect(roleOf(`${design('late', '')} bind queue rules r (.*);`)).to.equal('check');
    expect(roleOf(design('late'), { keepAssume: ['q.rule'] })).to.equal('cuts');
  });

  it('bind during the reset, unless they were written as assertions', async () => {
    const strap = (verb: string, label: string) =>
      `logic kept; always @(posedge clk) if (c) kept <= a; rule: ${verb} property (@(posedge clk) a); ${label}: assert property (kept);`;
    await expectVerdicts(strap('assume', 'ok'), { reset: 'c' });
    await expectVerdicts(strap('assert', 'bad'), { reset: 'c', assertToAssume: ['rule'] });
  });

  it('let the reset come again on request', async () => {
    await expectVerdicts('ok: assert property (!c);', { reset: 'c' });
    await expectVerdicts('bad_at1: assert property (!c);', { reset: 'c', resetAgain: true });
  });
});

describe('an empty pass', () => {
  const clocked = (property: string) => `p: assert property (@(posedge clk) ${property});`;
  const STUCK = 'logic stuck = 0; always @(posedge clk) stuck <= stuck & a;';

  for (const [body, cause, options] of [
    [STUCK + clocked('stuck |=> b'), 'never happens'],
    [clocked('n == 9 |-> b'), 'never happens'],
    ['always @(posedge clk) if (a && !a) p: assert (b);', 'never happens'],
    [`wire on = 0; ${clocked('on |-> b')}`, 'never happens'],
    [clocked('disable iff (!rst) a'), '--reset-again', { reset: 'rst' }],
    [clocked('a |-> ##[1:$] b'), 'whatever values'],
    [clocked('a |=> $past(a)'), 'whatever values'],
    [clocked('a |-> ##[1:9] b'), '--bound is too small', { bound: 8 }],
    [clocked('a'), '--bound is too small', { bound: 1, clocks: 'multi', reset: 'rst' }],
  ] as [string, string, CheckOptions?][])
    it(`gives exit 4: ${body}`, async () => {
      const report = await run(body, options);
      expect(report.exit).to.equal(4);
      if (options?.clocks) return;
      expect(report.properties[0].empty).to.include(cause);
      expect((await run(body, { ...options, allowVacuous: ['p'] })).exit).to.equal(0);
    });

  for (const body of [
    `localparam ON = 0; ${clocked('a && ON ##1 b |-> n == 0')}`,
    `localparam ON = 0; wire on; if (ON) assign on = a; else assign on = 0; ${clocked('on |-> b')}`,
    `localparam ON = 0; always @(posedge clk) if (a && ON) p: assert (b);`,
    `localparam OFF = 1; ${clocked('a |-> OFF || b')}`,
    `${STUCK} always @(posedge clk) if (stuck) p: assert (0);`,
    STUCK + clocked('stuck |-> 0'),
    clocked('n <= 7'),
  ])
    it(`is none: ${body}`, async () => expect((await run(body)).exit).to.equal(0));

  it('has the trigger of each proof, which --no-cover leaves open', async () => {
    const body = `${STUCK} assert property (@(posedge clk) stuck |-> b); assert property (@(posedge clk) a |=> !stuck); assert property (!stuck);`;
    expect((await run(body)).properties.map(({ trigger }) => trigger)).to.deep.equal([
      'unreachable',
      'reached',
      'reached',
    ]);
    const { properties, exit } = await run(body, { cover: false });
    expect([exit, ...properties.map(({ trigger }) => trigger)]).to.deep.equal([0, 'undecided', 'undecided', 'reached']);
  });

  it('is every pass where the assumptions end all runs, unless the bound comes first', async () => {
    const body =
      'logic [15:0] t = 0; always @(posedge clk) t <= t + 1; ends: assume property (t < 3000); assume property (a); assert property (t <= 3000);';
    const { exit, empty } = await run(body);
    expect([exit, empty]).to.deep.equal([
      4,
      'the assumptions end every run before step 3000; those that conflict are top.ends; --bound 2999 accepts that',
    ]);
    expect((await run(body, { bound: 20 })).exit).to.equal(0);
  });
});
