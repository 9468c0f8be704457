import { expect } from 'chai';
import { expectHolds, failuresOf, verdicts, withHeaders } from '../../support/c/expectations.js';

describe('the C preprocessor', () => {
  it('rescans, pastes and quotes as the standard does', () =>
    expectHolds(
      `int x = 2, f = 1, ab1 = 7;
       assert(TWICE(TWICE(x)) == 8 && SELF == 3 && JOIN(ab, ONE) == 7 && PASTE(, x) == 2 && ALIAS(4) == 8);
       assert(!strcmp(QUOTE( a  "b\\n"  ONE ), "a \\"b\\\\n\\" ONE") && !strcmp(VALUE(ONE), "1"));
       assert(COUNT(a, (b, c), d) == 3 && FIRST(5) == 5 && FIRST(6, 7) == 6 && __LINE__ == 16 && f == 1);`,
      `#define ONE 1
       #define TWICE(v) ((v) + \\
                         (v))
       #define ALIAS TWICE
       #define f(v) 99
       #define PASTE(a, b) a ## b
       #define JOIN(a, b) PASTE(a, b)
       #define QUOTE(v) #v
       #define VALUE(v) QUOTE(v)
       #define FOURTH(a, b, c, d, ...) d
       #define COUNT(...) FOURTH(__VA_ARGS__, 3, 2, 1)
       #define FIRST(v, rest...) first(v, ## rest)
       int first(int v, ...) { return v; } int SELF = 2;\n#define SELF SELF + 1\n#line 13`,
    ));

  it('takes conditions in 64 bits, and skips anything in a dead branch', () =>
    expectHolds(
      'assert(A + B + C + WIDTH == 15);',
      `#if 0
       don't \` #error
       #if 1 / 0
       #endif
       #elif (1 << 40) > 0 && -1 < 0 && -1 > 0u && defined WIDTH && !defined(FORMAL) && !unknown && 'a' == 97
       #define A 1
       #else
       #define A 0
       #endif
       #ifndef A
       #elif 0 && 1 / 0
       #else
       #define B 2
       #endif
       #undef UINT_MAX
       #ifdef UINT_MAX
       #else
       #define C 4
       #endif`,
      { defines: { WIDTH: '8' }, undefines: ['FORMAL'] },
    ));

  it('finds headers beside the file and through -I, and reads some only once', async () => {
    const sources = {
      'src/model.c':
        '#include "own.h"\n#define NAME <far.h>\n#include NAME\n#include "own.h"\nint main() { assert(own + far == 3); }',
      'src/own.h': '#pragma once\nint own = 1;',
      'include/far.h': 'enum { far = 2 };',
    };
    expect(await verdicts(sources, { includeDirectories: ['include'] })).to.deep.equal({ 'main.assert_1': 'proved' });
  });
});

describe('C', () => {
  it('promotes and converts integers as on x86-64', () =>
    expectHolds(`unsigned char a = 200, b = 100; signed char c = -1; short s = -2;
      assert(a + b == 300 && (unsigned char)(a + b) == 44 && c < a && (unsigned)c == UINT_MAX && !(-1 < 1u) && -1L < 1u);
      assert(s >> 1 == -1 && -7 / 2 == -3 && -7 % 2 == -1 && (char)200 < 0 && (bool)256 == 1 && ~a == -201);
      assert(sizeof(2147483648) == 8 && sizeof(0x80000000) == 4 && sizeof 'a' == 4 && sizeof(long) == 8 && 017 == 0b1111);
      assert(INT64_MIN < 0 && UINT64_C(1) << 63 > 0 && (unsigned __int128)UINT64_MAX * UINT64_MAX >> 64 == UINT64_MAX - 1);`));

  it('wraps a bit-vector where it is stored', () =>
    expectHolds(`unsigned __CPROVER_bitvector[5] u = 31; __CPROVER_bitvector[3] s = 3; unsigned __CPROVER_bitvector[100] w = 1;
      assert(u + 1 == 32); u++; s++; w <<= 99;
      assert(u == 0 && s == -4 && w != 0 && w << 1 == 0);`));

  it('lays out structs, unions and bit-fields', () =>
    expectHolds(
      `union word w = { .all = 0x12345678 }; struct outer o = { .inner = { 1, 2 }, .y = 4 };
       assert(w.bytes[0] == 0x78 && w.low == 8 && w.middle == 0x567 && w.top == 0);
       w.top = 7; assert(w.top == -1 && w.all == 0xf2345678);
       assert(sizeof o == 24 && offsetof(struct outer, y) == 16 && o.inner.l == 2 && o.x == 4);
       assert(sizeof(struct tight) == 5 && sizeof(struct two) == 6 && _Alignof(struct outer) == 8);`,
      `union word { uint32_t all; uint8_t bytes[4]; struct { unsigned low : 4, middle : 12, : 13; int top : 3; }; };
       struct outer { struct { char c; long l; } inner; union { int x, y; }; };
       struct __attribute__((packed)) tight { char c; int i; };
       #pragma pack(push, 2)
       struct two { char c; int i; };
       #pragma pack(pop)
       _Static_assert(sizeof(union word) == 4, "a word");`,
    ));

  it('fills initialisers with designators, strings and left-out braces', () =>
    expectHolds(
      `int grid[][2] = { 1, 2, [2] = { 5 }, 7 }; char text[8] = "ab" "c"; int *p = (int[]){ 4, 5 };
       assert(sizeof grid == 32 && grid[1][1] == 0 && grid[2][0] == 5 && grid[3][0] == 7 && text[2] == 'c' && !text[7] && p[1] == 5);
       assert(table[1].name[1] == 'w' && *table[1].where == 9 && !table[0].where && ranges[3] == 6 && !ranges[4]);`,
      `int nine[2] = { 0, 9 }; const char ranges[5] = { [1 ... 3] = 6 };
       struct { const char *name; int *where; } table[] = { { "one" }, "two", nine + 1 };`,
    ));

  it('follows pointers that run-time values choose', () =>
    expectHolds(
      `int a = 1, b = 2, row[4] = { 0 }; bool pick = nondet_bool(); unsigned i = nondet() % 4;
       int *p = pick ? &a : &b, *q = row + i; *p += 10; *q = 5;
       assert(a + b == 13 && (a == 11) == pick && row[i] == 5 && q - row == i && row[(i + 1) % 4] == 0);
       int (*operation)(int) = pick ? twice : negated;
       assert(operation(3) == (pick ? 6 : -3));
       int *back = (int *)((uintptr_t)p ^ (nondet() & 0)), *copy; char bytes[8];
       for (int k = 0; k < 8; k++) bytes[k] = ((char *)&q)[k];
       memcpy(&copy, bytes, 8);
       assert(*back > 10 && *copy == 5);`,
      'bool nondet_bool(void); unsigned nondet(void); int twice(int x) { return 2 * x; } int negated(int x) { return -x; }',
    ));

  it('reads a large memory by bytes and by words at any address', () =>
    expectHolds(
      `uint32_t address = nondet() % 65000, value = nondet(), back;
       memcpy(bytes + address, &value, 4); memcpy(&back, bytes + address, 4);
       assert(back == value && bytes[address + 1] == (uint8_t)(value >> 8));
       address &= 0xfff; ((uint8_t *)words)[address] = 0xab;
       assert(words[address / 4] == 0xabu << 8 * (address % 4));`,
      'unsigned nondet(void); uint8_t bytes[1L << 32]; uint32_t words[1024];',
    ));

  it('runs every statement', () =>
    expectHolds(
      `int n = (nondet() & 3) + 1, copies = 0, rounds = (n + 1) / 2;
       switch (n % 2) { case 0: do { copies++; case 1: copies++; } while (--rounds > 0); }
       assert(copies == n);
       int k = 0, odd = 0;
       again: if (k < n) { if (k++ % 2 == 0) goto again; odd++; goto again; }
       assert(odd == n / 2 && factorial(n) % n == 0 && counter() + counter() == 3);
       int sizes[n]; sizes[n - 1] = ({ int t = n; t * 4; });
       assert(sizeof sizes == sizes[n - 1]);`,
      `unsigned nondet(void); int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
       int counter(void) { static int calls; return ++calls; }`,
    ));

  it('has a standard library', () =>
    expectHolds(
      `char text[16]; int *numbers = calloc(2, sizeof(int)); numbers[0] = 3;
       numbers = realloc(numbers, 3 * sizeof(int)); numbers[2] = -abs(-2);
       qsort(numbers, 3, sizeof(int), order);
       assert(numbers[0] == -2 && numbers[1] == 0 && numbers[2] == 3); free(numbers);
       strcat(strcpy(text, "-4"), "2x"); printf("%s\\n", text); fprintf(stderr, "%d", 1);
       assert(strlen(text) == 4 && atoi(text) == -42 && strchr(text, 'x') == text + 3 && strstr(text, "2x") == text + 2);
       assert(rand() >= 0 && div(7, 2).rem == 1 && __builtin_popcount(0xf0f) == 8 && __builtin_clz(1) == 31 && __builtin_bswap16(0x1234) == 0x3412);
       exit(0); assert(0);`,
      'int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }',
    ));

  it('leaves what has no value arbitrary', async () =>
    expect(
      await failuresOf(`int outside(int); int none(void) {} int zero;
        int main(void) { int x, *h = malloc(4); a: assert(x != 5); b: assert(*h != 6); c: assert(outside(1) == outside(1));
          d: assert(none() != 7); e: assert(zero == 0 && x == x); }`),
    ).to.deep.equal(['main.a', 'main.b', 'main.c', 'main.d']));

  it('links files, and keeps their static names apart', async () =>
    expect(
      await verdicts({
        'a.c':
          'struct pair { int x, y; }; static int own = 1; int shared[2]; struct pair make(void) { return (struct pair){ own, shared[1] }; }',
        'b.c':
          'struct pair { int x, y; } make(); static int own = 2; extern int shared[]; main() { shared[1] = own; same: assert(make().x + make().y == 3); }',
      }),
    ).to.include({ 'main.same': 'proved' }));

  it('applies an assumption only to what follows it', async () =>
    expect(
      await verdicts(
        withHeaders(
          'int main(void) { int x; before: assert(x > 0); assume(x > 5); after: assert(x > 0); if (x < 3) never: assert(x == 9); hit: __CPROVER_cover(x == 8); }',
        ),
      ),
    ).to.deep.equal({
      'main.before': 'failed 0',
      'main.after': 'proved',
      'main.never': 'vacuous',
      'main.hit': 'covered 0',
    }));
});

describe('run-time checks', () => {
  const cases = {
    'array_bounds: an index past the end': 'int a[4]; n = a[n % 5];',
    'array_bounds: an index into the next member': 'struct { int a[2], b; } s; s.a[n % 3] = 1;',
    'array_bounds: an index past what was allocated': 'assume(n < 9); char *p = malloc(n); p[n / 2] = 0;',
    'pointer_validity: a null pointer': 'int x, *p = n ? &x : NULL; *p = 1;',
    'pointer_validity: a pointer with no value': 'int *p; n = *p;',
    'pointer_validity: a variable that has ended':
      'int *p = 0; for (int i = 0; i < 2; i++) { int x = 1; if (p) n = *p; p = &x; }',
    'pointer_validity: a string literal that is written': 'char *p = "text"; *p = 0;',
    'pointer_validity: a null function': 'void (*f)(void *) = n ? free : 0; f(0);',
    'pointer_validity: a copy past the end': 'char a[4], b[8]; memcpy(a, b, 8);',
    'use_after_free: a read': 'int *p = malloc(4); if (n == 3) free(p); n = *p;',
    'valid_free: twice': 'int *p = malloc(4); free(p); if (n) free(p);',
    'valid_free: the middle': 'char *p = malloc(4); free(p + n % 2);',
    'division_by_zero: a remainder': 'n = 7 % n;',
    'shift_range: too far': 'n = 1u << n % 33;',
    'shift_range: negative': 'n = 8 >> (int)(n % 4) - 1;',
    'signed_overflow: a sum': 'n = (int)n + 1;',
    'signed_overflow: a difference': 'n = -2 - (int)(n / 2);',
    'signed_overflow: a product of promoted values': 'uint16_t a = n; n = a * a;',
    'signed_overflow: a negation': 'n = -(long)((uint64_t)n << 32);',
    'signed_overflow: a quotient': 'n = (int)n / -1;',
    'signed_overflow: constants': 'n = INT_MAX + 1;',
    'signed_overflow: the library': 'n = abs(n);',
    'float_conversion: too large': 'n = (int)(float)(n / 2);',
    'float_conversion: negative': 'n = (unsigned)(n ? 0.5 : -1.0);',
    'float_conversion: a NaN': 'n = (long)(0.0 / n);',
    'exit_status: of exit': 'if (n == 3) exit(1);',
    'exit_status: of _Exit': '_Exit(n == 3);',
    'exit_status: of main': 'return n == 3;',
  };
  for (const [title, body] of Object.entries(cases))
    it(`find ${title}`, async () =>
      expect(await failuresOf(`int main(void) { unsigned n; ${body} }`)).to.deep.equal([
        `main.${title.split(':')[0]}_at_1`,
      ]));

  it('respect the operators that guard an access', () =>
    expectHolds(
      'unsigned n; int a[4] = { 0 }, *p = n ? a : NULL, *end = &a[4]; assert(!(n < 4 && a[n]) && (!p || !*p) && (n ? 5 / n : 0) < 6 && end > a);',
    ));

  it('leave other properties open where a limit is passed', async () => {
    const loop = withHeaders(
      'int main(void) { unsigned char n; int i = 0; assume(n < 9); while (i < n) i++; small: assert(i < 7); }',
    );
    expect(await verdicts(loop, { unwind: 4, properties: ['small'] })).to.deep.equal({
      'main.small': 'unknown',
      'main.unwinding_at_1': 'failed 0',
    });
    expect(await verdicts(loop, { unwind: 8 })).to.deep.equal({
      'main.small': 'failed 0',
      'main.unwinding_at_1': 'proved',
    });
    const recursion =
      'int down(unsigned char n) { return n ? down(n - 1) : 0; } int main(void) { unsigned char n; return down(n); }';
    expect(await failuresOf(recursion, { unwind: 5 })).to.deep.equal(['down.recursion_at_1']);
  });

  it('need no limit for a loop that a state machine can run', () =>
    expectHolds('unsigned n, sum = 0; for (unsigned i = 0; i != n; i++) sum += 2; assert(sum % 2 == 0);'));
});
