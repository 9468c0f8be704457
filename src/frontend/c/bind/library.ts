// The standard library, in C. A function is read only once a model uses it.
import { MATH_SOURCES } from './math-library.js';

const bitCounters = Object.entries({ '': 'unsigned', l: 'unsigned long', ll: 'unsigned long' }).flatMap(
  ([suffix, type]) => [
    `int __builtin_popcount${suffix}(${type} x) { int n = 0; for (int i = 0; i < 8 * sizeof x; i++) n += x >> i & 1; return n; }`,
    `int __builtin_parity${suffix}(${type} x) { int n = 0; for (int i = 0; i < 8 * sizeof x; i++) n ^= x >> i & 1; return n; }`,
    `int __builtin_clz${suffix}(${type} x) { int n; for (int i = 0; i < 8 * sizeof x; i++) if (x >> i & 1) n = 8 * sizeof x - 1 - i; return n; }`,
    `int __builtin_ctz${suffix}(${type} x) { int n; for (int i = 8 * sizeof x - 1; i >= 0; i--) if (x >> i & 1) n = i; return n; }`,
  ],
);

const byteSwaps = Object.entries({ 16: 'unsigned short', 32: 'unsigned', 64: 'unsigned long' }).map(
  ([bits, type]) =>
    `${type} __builtin_bswap${bits}(${type} x) { ${type} y = 0; for (int i = 0; i < ${bits}; i += 8) y = y << 8 | x >> i & 255; return y; }`,
);

const SOURCES = [
  ...bitCounters,
  ...byteSwaps,
  ...MATH_SOURCES,
  `void *memmove(void *to, const void *from, size_t n) {
    char *t = to; const char *f = from;
    if (__rtlprove_is_known(n)) __rtlprove_copy(to, from, n);
    else if (t <= f) for (size_t i = 0; i < n; i++) t[i] = f[i];
    else for (size_t i = 0; i < n; i++) t[n - 1 - i] = f[n - 1 - i];
    return to; }`,
  `void *memcpy(void *to, const void *from, size_t n) {
    if (__rtlprove_is_known(n)) __rtlprove_copy(to, from, n);
    else for (size_t i = 0; i < n; i++) ((char *)to)[i] = ((char *)from)[i];
    return to; }`,
  `void *memset(void *to, int byte, size_t n) {
    if (__rtlprove_is_known(n)) __rtlprove_fill(to, byte, n);
    else for (size_t i = 0; i < n; i++) ((char *)to)[i] = byte;
    return to; }`,
  `int memcmp(const void *left, const void *right, size_t n) {
    const unsigned char *l = left, *r = right; int order = 0;
    for (size_t i = 0; i < n; i++) order = order ? order : l[i] == r[i] ? 0 : l[i] < r[i] ? -1 : 1;
    return order; }`,
  `void *memchr(const void *text, int byte, size_t n) {
    for (size_t i = 0; i < n; i++) if (((char *)text)[i] == (char)byte) return (char *)text + i;
    return 0; }`,
  `size_t strlen(const char *text) { size_t n = 0; while (text[n]) n++; return n; }`,
  `size_t strnlen(const char *text, size_t most) { size_t n = 0; while (n < most && text[n]) n++; return n; }`,
  `int strcmp(const char *left, const char *right) { return strncmp(left, right, -1); }`,
  `int strncmp(const char *left, const char *right, size_t n) {
    const unsigned char *l = left, *r = right;
    for (size_t i = 0; i < n; i++) { if (l[i] != r[i]) return l[i] < r[i] ? -1 : 1; if (!l[i]) break; }
    return 0; }`,
  `char *strcpy(char *to, const char *from) { for (size_t i = 0; to[i] = from[i]; i++); return to; }`,
  `char *strncpy(char *to, const char *from, size_t n) {
    char last = 1; for (size_t i = 0; i < n; i++) to[i] = last = last ? from[i] : 0; return to; }`,
  `char *strcat(char *to, const char *from) { strcpy(to + strlen(to), from); return to; }`,
  `char *strncat(char *to, const char *from, size_t n) {
    char *end = to + strlen(to); n = strnlen(from, n); memcpy(end, from, n); end[n] = 0; return to; }`,
  `char *strchr(const char *text, int c) { for (; *text != (char)c; text++) if (!*text) return 0; return text; }`,
  `char *strrchr(const char *text, int c) { char *last = 0; do if (*text == (char)c) last = text; while (*text++); return last; }`,
  `char *strstr(const char *text, const char *part) {
    for (size_t n = strlen(part); strncmp(text, part, n); text++) if (!*text) return 0;
    return text; }`,
  `char *strdup(const char *text) { return strcpy(malloc(strlen(text) + 1), text); }`,
  `void *malloc(size_t size) { return malloc(size); }`,
  `void *calloc(size_t count, size_t size) { return calloc(count, size); }`,
  `void free(void *pointer) { free(pointer); }`,
  `void *realloc(void *old, size_t size) {
    void *fresh = malloc(size);
    if (old) { size_t had = __rtlprove_allocated(old); memcpy(fresh, old, had < size ? had : size); free(old); }
    return fresh; }`,
  `void qsort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    for (size_t i = 1; i < count; i++) for (size_t j = i; j > 0; j--) {
      char *right = (char *)base + j * size, *left = right - size;
      if (compare(left, right) <= 0) break;
      for (size_t k = 0; k < size; k++) { char byte = left[k]; left[k] = right[k]; right[k] = byte; }
    } }`,
  `int abs(int x) { return x < 0 ? -x : x; }`,
  `long labs(long x) { return x < 0 ? -x : x; }`,
  `long llabs(long x) { return x < 0 ? -x : x; }`,
  `struct quotient { int quot, rem; } div(int x, int y) { return (struct quotient){x / y, x % y}; }`,
  `int rand(void) { unsigned drawn; return drawn >> 1; }`,
  `void srand(unsigned seed) {}`,
  `int atoi(const char *text) {
    while (*text == ' ' || *text >= 9 && *text <= 13) text++;
    int sign = *text == '-' ? -1 : 1, number = 0;
    if (*text == '-' || *text == '+') text++;
    while (*text >= '0' && *text <= '9') number = 10 * number + *text++ - '0';
    return sign * number; }`,
];

export const LIBRARY: ReadonlyMap<string, string> = new Map(
  SOURCES.map((source) => [/(\w+)\(/.exec(source)![1], source.replaceAll('size_t', 'unsigned long')]),
);

/** Output does nothing, and gives an arbitrary result. */
export const OUTPUT = /^(?:v?f?printf|f?puts|putchar|f?putc|fflush|fwrite|fopen|fclose|perror)$/;

/** Their results differ in the last bit from one library to the next. */
export const INEXACT =
  /^(?:a?(?:sin|cos|tan)h?|atan2|exp(?:2|m1)?|log(?:2|10|1p)?|pow|cbrt|hypot|erfc?|[lt]gamma)[fl]?$/;
/** Left without a body, these would seem to do nothing, although they write memory or jump. */
export const REFUSED =
  /^(?:v?sn?printf|v?[fs]?scanf|f?gets|fread|strtou?ll?|strto[df]|atof|fe(?:test|raise|clear)except|strtok|setjmp|longjmp|alloca|pthread_\w+)$/;
