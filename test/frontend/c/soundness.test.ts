import { expect } from 'chai';
import { expectHolds, failuresOf, verdicts, withHeaders } from '../../support/c/expectations.js';

describe('a model that may stop the clock', () => {
  const design = (limit: number): string => `module top(input clk, input [31:0] size); reg [7:0] count = 0;
    always @(posedge clk) count <= count == 9 ? 0 : count + 1;
    low: assert property (@(posedge clk) count < ${limit}); endmodule`;
  const against = (body: string, limit: number, options = {}) =>
    verdicts(
      {
        'top.sv': design(limit),
        ...withHeaders(`extern const uint8_t count; extern const unsigned size; int main(void) { ${body} }`),
      },
      { timeout: 10, ...options },
    );

  for (const [body, depth] of [
    ['while (count != 2);', 0],
    ['for (;; next_cycle()) if (count == 3) for (;;);', 3],
    ['again: if (count != 2) goto again;', 0],
    ['for (;; next_cycle()) for (uint8_t i = 0; count == 1 && i != 7; i = (i + 2) % 8);', 1],
  ] as const)
    it(`proves nothing of the design: ${body}`, async () =>
      expect(await against(body, 5)).to.include({ 'main.progress': `failed ${depth}`, 'top.low': 'unknown' }));

  it('leaves the design not even clean up to a bound', async () =>
    expect(await against('while (size != 2);', 10, { bound: 8 })).to.include({ 'top.low': 'unknown' }));

  it('lets the design run on once it has ended', async () => {
    for (const body of ['return 0;', 'next_cycle(); exit(0);', 'for (unsigned n = size % 99; n; n--);'])
      expect(await against(body, 5)).to.include({ 'top.low': 'failed 5' });
  });

  for (const loop of [
    'for (unsigned i = 0; i < size; i++);',
    'for (unsigned i = 0; i != size; i++);',
    'for (int i = size; i >= -5; i--);',
    'for (unsigned n = size; n; n &= n - 1) for (unsigned k = n; k > 0; k--);',
    'for (unsigned a = size, b = size / 3; a && b;) if (a > b) a -= b; else b -= a;',
  ])
    it(`is known to end each cycle: ${loop}`, async () =>
      expect(await against(`for (;; next_cycle()) { ${loop} }`, 10)).to.include({
        'main.progress': 'proved',
        'top.low': 'proved',
      }));

  it('is found among threads, where a deadlock stops no clock', async () => {
    const threads = (body: string) => ({
      'top.sv': design(5),
      'model.sc': `event ping, pong; behavior A() { void main(void) { for (;;) { ${body} } } };
        behavior B() { void main(void) { for (;;) { wait ping; notify pong; } } };
        behavior Main() { A a; B b; int main(void) { par { a.main(); b.main(); } return 0; } };`,
    });
    expect(await verdicts(threads('notify ping; wait pong;'))).to.include({
      'Main.progress': 'failed 0',
      'top.low': 'unknown',
    });
    for (const body of ['wait pong;', 'notify ping; wait pong; next_cycle();'])
      expect(await verdicts(threads(body))).to.include({ 'Main.progress': 'proved', 'top.low': 'failed 5' });
  });
});

describe('a pointer far from its object', () => {
  for (const body of [
    'char *p = a + (1L << 40); *p = 1;',
    'char *p = b - (1L << 40); *p = 1;',
    'char *p = &a[1L << 40]; *p = 1;',
    'char *p = a + (1L << 39); p += 1L << 39; *p = 1;',
    'char *p = (n ? a : b) + (n ? 1L << 40 : 0); *p = 1;',
    'char *q = b + n % 4; *q = 1; char *p = a + ((1L << 40) + n % 4); *p = 1;',
    'char *p = a + (n << 32); next_cycle(); *p = 1;',
    'char *p = a; for (int i = 0; i < 2; i++, next_cycle()) p += n ? 1L << 31 : 0; *p = 1;',
    'char *p; for (int i = 0; i < 8; i++) ((char *)&p)[i] = ((char *)&a)[i] ^ n >> 63 >> 1; *(p + (1L << 40)) = 1;',
  ])
    it(`is not valid: ${body}`, async () =>
      expect(
        await failuresOf(`int main(void) { size_t n; char *a = malloc(4), *b = malloc(4); ${body} }`),
      ).to.deep.equal(['main.pointer_validity_at_1']));

  it('is harmless until it is used', () =>
    expectHolds('size_t n; char a[4] = { 0 }, *p = a + n; if (n < 4) assert(*p == 0 && p - a == n);'));
});

describe('an allocation larger than any object', () => {
  const failures = (body: string) => failuresOf(`int main(void) { size_t n; assume(n > 0); ${body} }`);

  it('breaks a limit where its far end is used', async () => {
    for (const body of [
      'char *p = malloc(n); p[n - 1] = 1;',
      'char *p = malloc(n), *end = p + n; assert(end - p == n);',
      'char *p = calloc(n, 16); p[0] = 1; assume(n == 1L << 60); p[1L << 50] = 1;',
    ])
      expect(await failures(body)).to.deep.equal(['main.object_size_at_1']);
  });

  it('is otherwise checked as any other', async () => {
    expect(await failures('char *p = malloc(n); p[0] = 1;')).to.deep.equal([]);
    expect(await failures('assume(n < 99); char *p = malloc(n); p[n - 1] = 1;')).to.deep.equal([]);
    expect(await failures('char *p = malloc(n); p[n] = 1;')).to.deep.equal(['main.array_bounds_at_1']);
  });
});

describe('an address', () => {
  for (const claim of [
    '((uintptr_t)&c & 255) == 0',
    '((uintptr_t)&c & 1) == 0',
    '(uintptr_t)&i % 8 == 0',
    '(uintptr_t)&c < (uintptr_t)&i',
    '(uintptr_t)&c > (uintptr_t)&i',
    '(uintptr_t)&c >> 32 != 0',
    '&c < (char *)&i',
    '&c > (char *)&i',
    '&c - (char *)&i != 8',
  ])
    it(`is not known to meet ${claim}`, async () =>
      expect(await failuresOf(`int main(void) { char c; int i; guess: assert(${claim}); }`)).to.deep.equal([
        'main.guess',
      ]));

  it('is aligned, not null, and apart from the others', () =>
    expectHolds(
      `char c; int row[4]; _Alignas(64) char line[64]; page own; void *h = malloc(3);
       assert((uintptr_t)row % 4 == 0 && (uintptr_t)line % 64 == 0 && (uintptr_t)own % 32 == 0 && (uintptr_t)h % 16 == 0);
       assert((uintptr_t)&c != 0 && (uintptr_t)&c != (uintptr_t)&row[1] && (uintptr_t)&row[3] - (uintptr_t)row == 12);
       assert(kept == (uintptr_t)&global && (&c < line) != (line < &c));`,
      'typedef char page[32] __attribute__((aligned(32))); int global; uintptr_t kept = (uintptr_t)&global;',
    ));

  for (const body of [
    'uintptr_t tagged = (uintptr_t)&a | 1; next_cycle(); assert(*(int *)(tagged & ~3ul) == 1);',
    'int b = 2; uintptr_t link = (uintptr_t)&a ^ (uintptr_t)&b; assert(*(int *)(link ^ (uintptr_t)&a) == 2);',
    'char bytes[24] = { 0 }; assert(((char *)(((uintptr_t)bytes + 7) & ~7ul))[15] == 0);',
    'uintptr_t handle, own = (uintptr_t)&a; void *p = (void *)handle; assert((uintptr_t)p == handle);',
    'union { int *p; uintptr_t n; } u = { &a }; assert(u.n == (uintptr_t)&a); u.n = (uintptr_t)&a; assert(*u.p == 1);',
    'int *p = &a, *q; uintptr_t n, m; memcpy(&n, &p, 8); m = n; memcpy(&q, &m, 8); assert(n == (uintptr_t)p && *q == 1);',
  ])
    it(`comes back from an integer: ${body}`, () => expectHolds(`int a = 1; ${body}`));

  it('is no better known through a union', async () =>
    expect(
      await failuresOf(
        'int main(void) { char c; union { uintptr_t n; char *p; } u; u.p = &c; guess: assert(u.n % 2 == 0); }',
      ),
    ).to.deep.equal(['main.guess']));

  it('may be that of an allocation that was freed', async () =>
    expect(
      await failuresOf(`int main(void) { char *p = malloc(4); uintptr_t old = (uintptr_t)p; free(p);
        fresh: assert((uintptr_t)malloc(4) != old); }`),
    ).to.deep.equal(['main.fresh']));
});

describe('a member of a packed struct', () => {
  it('is extended by its own sign', async () =>
    expect(
      await verdicts({
        'top.sv':
          "module top; struct packed signed { logic [3:0] high; logic signed [3:0] low; } pair = 8'hff; endmodule",
        ...withHeaders(
          'extern const struct { int high, low; } pair; int main(void) { both: assert(pair.high == 15 && pair.low == -1); }',
        ),
      }),
    ).to.include({ 'main.both': 'proved' }));
});
