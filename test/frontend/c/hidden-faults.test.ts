// Models that say nothing is wrong unless the reader looks beyond their assertions.
import { expect } from 'chai';
import {
  checkSources,
  expectHolds,
  failuresOf,
  refusalOf,
  verdicts,
  withHeaders,
} from '../../support/c/expectations.js';

const leftOutOf = ({ left_out }) => left_out.map(({ name }) => name);

describe('a wait for the design', () => {
  const design = (
    answers: string,
  ) => `module top(input clk, go, input [7:0] a, output reg done = 0, output reg [1:0] n = 0);
    always @(posedge clk) if (go) {done, n} <= {1'b0, ${answers} ? 2'd3 : 2'd0}; else if (n) {done, n} <= {n == 1, n - 2'd1};
  endmodule`;
  const sources = (answers: string, body: string) => ({
    'top.v': design(answers),
    ...withHeaders(`extern struct { bool go, done; uint8_t a, n; } top; uint8_t nondet(void);
      void tick(void) { set_inputs(); next_timeframe(); }
      void start(void) { top.a = nondet(); top.go = 1; tick(); top.go = 0; }
      bool is_done(void) { tick(); return top.done; }
      int main(void) { ${body} }`),
  });
  const waitsIn = async (answers: string, body: string, options = {}) =>
    Object.entries(await verdicts(sources(answers, body), options))
      .filter(([name]) => /endless_wait|progress/.test(name))
      .map(([, status]) => status.split(' ')[0]);

  for (const body of [
    'start(); while (!top.done) tick();',
    'for (;;) { start(); do tick(); while (!top.done); }',
    'start(); for (;;) { if (top.done) break; tick(); }',
    'start(); while (!is_done());',
    'start(); bool seen = false; while (!seen) { tick(); if (top.done) seen = true; }',
    'start(); again: tick(); if (!top.done) goto again;',
    'const bool *flag = &top.done; start(); while (!*flag) tick();',
  ])
    it(`fails only if some run never leaves it: ${body}`, async () => {
      expect(await waitsIn("a != 8'h5a", body)).to.deep.equal(['failed']);
      expect(await waitsIn('1', body)).to.deep.equal(['proved']);
    });

  it('is proved to end after more cycles than k-liveness counts', async () => {
    const slow = `module top(input clk, output done); reg [8:0] n = 0; assign done = n == 300;
      always @(posedge clk) n <= done ? 0 : n + 1; endmodule`;
    const model = 'extern const _Bool done; int main(void) { for (;;) do next_cycle(); while (!done); }';
    expect(await verdicts({ 'top.v': slow, 'm.c': model })).to.deep.equal({ 'main.endless_wait_at_1': 'proved' });
  });

  it('is left on a run that enters it anew in the same cycle', async () =>
    expect(await waitsIn('1', 'top.go = 1; for (;;) do tick(); while (top.n != 3);')).to.deep.equal(['proved']));

  it('fails where the model forgets to let time pass', async () =>
    expect(await waitsIn('1', 'start(); while (!top.done); assert(0);')).to.deep.equal(['failed']));

  for (const body of [
    'while (!top.go) next_timeframe();',
    'for (long i = 0; i < 1L << 40; i++) if (top.done) start(); else tick();',
    'for (;; tick()) if (top.n > 3) return 1;',
    'for (;; tick()) if (top.n > 3) exit(1);',
  ])
    it(`is not seen in: ${body}`, async () => expect(await waitsIn('1', body, { bound: 6 })).to.deep.equal([]));

  it('leaves a proof under a bound within which every run of the model ends', async () => {
    const model = sources(
      '1',
      'free(malloc(1)); if (nondet()) tick(); start(); while (!top.done) tick(); assert(top.n == 0);',
    );
    expect(await verdicts(model, { bound: 5 })).to.include({
      'main.assert_1': 'proved',
      'main.endless_wait_at_5': 'proved',
    });
    expect(await verdicts(model, { bound: 4 })).to.include({ 'main.assert_1': 'bounded 4' });
  });

  it('is listed as left out where the model ends at the bound, as is the liveness of the design', async () => {
    const given = sources('0', 'free(malloc(1)); start(); while (!top.done) tick();');
    given['top.v'] = given['top.v'].replace(
      'endmodule',
      'live: assert property (@(posedge clk) s_eventually done); endmodule',
    );
    const { 'top.v': text, ...rest } = given;
    const report = await checkSources({ 'top.sv': text, ...rest }, { bound: 5 });
    expect(leftOutOf(report)).to.deep.equal(['main.endless_wait_at_5', 'top.live']);
  });
});

describe('a function without a body', () => {
  const failures = (body: string) =>
    failuresOf(`struct box { int *inner; }; int shared, *find(void); static int own;
      void take(void *), take_box(struct box), step(void), log_all(const char *, ...);
      int main(void) { int x = 0, y = 0; bool c; ${body} }`);

  for (const body of [
    'take(&x); assert(x == 0);',
    'int row[300] = {0}; take(row + 1); assert(row[0] == 0);',
    'struct box b = {&x}; take(&b); assert(x == 0);',
    'take_box((struct box){&x}); assert(x == 0);',
    'log_all("", &x); assert(x == 0);',
    'int *p = calloc(1, 4); take(p); assert(*p == 0);',
    'int *p = &x; take(&p); assert(p != &x);',
    'step(); assert(shared == 0);',
    'take(&shared); assert(find() != &shared);',
  ])
    it(`may change what it reaches: ${body}`, async () =>
      expect(await failures(body)).to.deep.equal(['main.assert_1']));

  it('changes nothing else', async () =>
    expect(
      await failures(`const char *s = "a"; take(c ? &x : &y); take(s); step(); int z = 0; printf("%p", &z);
        assert((c ? y : x) == 0 && *s == 'a' && own == 0 && z == 0);`),
    ).to.deep.equal([]));

  it('is refused a function that it could call', async () =>
    expect(await refusalOf(withHeaders('void f(void) { assert(0); } int main(void) { atexit(f); }'))).to.include(
      "passing the function 'f' to 'atexit'",
    ));

  it('fails where its name stands for a failed assertion', async () =>
    expect(await failuresOf('int main(void) { __assert_fail("x", "f", 1, "g"); }')).to.deep.equal(['main.abort']));
});

describe('a function that nothing calls', () => {
  const LIBRARY = `extern int undefined; int sprintf(char *, const char *, ...); double sin(double);
    void a(void) { __asm__ volatile("nop" ::: "memory"); }
    void b(void) { clock_t t = clock(); }
    void c(char *s) { sprintf(s, "%f", sin(undefined)); assert(s); }
    long double d(long double x) { return x * 2; }
    void (*table[])(void) = {a, b};
    int twice(int x) { return 2 * x; }`;

  it('refuses no model, and is listed as left out', async () => {
    const report = await checkSources({ 'lib.c': LIBRARY, 'm.c': 'int main(void) { assert(twice(2) == 4); }' });
    expect([report.exit, ...leftOutOf(report)]).to.deep.equal([0, 'a', 'b', 'd', 'c.assert_1']);
  });

  it('refuses it once a table that is used leads to it', async () =>
    expect(
      await refusalOf({ 'lib.c': LIBRARY, 'm.c': 'extern void (*table[])(void); int main(void) { table[0](); }' }),
    ).to.include("lib.c:2:20: error: '__asm__' is not supported"));

  it('gives an empty pass if it stands beside main', async () =>
    expect(
      (await checkSources({ 'm.c': 'void test(int x) { assert(x); } int main(void) { assert(1); }' })).exit,
    ).to.equal(4));
});

describe('--disable', () => {
  const model = withHeaders(
    'int main(void) { int x; enum { LEAST = INT_MAX + 1 }; assert(x + 1 > x || x + 1 == LEAST); exit(2); }',
  );

  it('leaves kinds of check out, and says so', async () => {
    const report = await checkSources(model, { disable: ['signed_overflow,exit_status'] });
    expect([report.exit, ...leftOutOf(report)]).to.deep.equal([
      0,
      'main.signed_overflow_at_1',
      'main.exit_status_at_1',
    ]);
  });

  it('refuses a limit, and a name of no check', async () => {
    expect(await refusalOf(model, { disable: ['unwinding'] })).to.include('all other verdicts rest on it');
    expect(await refusalOf(model, { disable: ['signed_overflw'] })).to.include("did you mean 'signed_overflow'");
  });
});

describe('a model that could mistake its own values for facts', () => {
  const design = 'module top(input [7:0] switch, output [7:0] y); assign y = switch; endmodule';

  it('reads the design after it has assigned an output, and names a signal that is a keyword', async () =>
    expect(
      await verdicts({
        'top.v': design,
        'm.c':
          'extern struct { char switch_, y; } top; int main(void) { top.y = 5; assert(top.y == 5); assert(top.y == top.switch_); }',
      }),
    ).to.deep.equal({ 'main.assert_1': 'failed 0', 'main.assert_2': 'proved' }));

  it('gets no exit 0 for an assertion that lies beyond the bound', async () => {
    const model = 'extern const char y[]; int main(void) { int c; ASSERT_RANGE(c, 9, 12, y[c] == 1); }';
    expect((await checkSources({ 'top.v': design, 'm.c': model }, { bound: 3 })).exit).to.equal(4);
  });

  it('is told that a body of next_cycle is left out', async () =>
    expect(
      leftOutOf(await checkSources({ 'm.c': 'void next_cycle(void) { assert(0); } int main(void) { next_cycle(); }' })),
    ).to.deep.equal(['next_cycle']));

  it('lays a struct out with the alignment of a typedef', () =>
    expectHolds('assert(sizeof(struct { char c; wide w; }) == 32);', 'typedef int wide __attribute__((aligned(16)));'));

  it('lets a shift reach the sign', () => expectHolds('uint8_t b; assert((b << 24) >> 24 == (int8_t)b);'));
});
