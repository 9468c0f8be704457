// The functions of <math.h> whose results IEEE 754 defines exactly, and the rounding modes of <fenv.h>. Each is written
// once: `real` is its floating type, `word` the unsigned integer of that width, and `@` the suffix of its name.
import { ROUNDING } from '../float/format.js';

const INTEGRAL = {
  floor: 'down',
  ceil: 'up',
  trunc: 'towardZero',
  round: 'nearestAway',
  roundeven: 'nearest',
} as const;

const TEMPLATES = [
  `word __bits@(real x) { union { real x; word w; } u = {x}; return u.w; }`,
  `real __real@(word w) { union { word w; real x; } u = {w}; return u.x; }`,
  `int __signbit@(real x) { return __bits@(x) >= SIGN; }`,
  `int __isnan@(real x) { return (__bits@(x) & ~SIGN) > INFINITE; }`,
  `int __isinf@(real x) { return (__bits@(x) & ~SIGN) != INFINITE ? 0 : x < 0 ? -1 : 1; }`,
  `int __isfinite@(real x) { return (__bits@(x) & ~SIGN) < INFINITE; }`,
  `int __fpclassify@(real x) {
    word w = __bits@(x) & ~SIGN; return w > INFINITE ? 0 : w == INFINITE ? 1 : !w ? 2 : w >> FRACTION ? 4 : 3; }`,
  `int __isnormal@(real x) { return __fpclassify@(x) == 4; }`,
  `int __issignaling@(real x) { return __isnan@(x) && !(__bits@(x) >> (FRACTION - 1) & 1); }`,
  `real fabs@(real x) { return __real@(__bits@(x) & ~SIGN); }`,
  `real copysign@(real x, real y) { return __real@(__bits@(x) & ~SIGN | __bits@(y) & SIGN); }`,
  `real sqrt@(real x) { return __rtlprove_sqrt@(x); }`,
  `real fma@(real x, real y, real z) { return __rtlprove_fma@(x, y, z); }`,
  `real fmod@(real x, real y) { return __rtlprove_fmod@(x, y); }`,
  // The quotient's last bit and the half after it come from two exact subtractions.
  `real remainder@(real x, real y) {
    real step = fabs@(y), rest = fmod@(x, y);
    if (__isnan@(rest) || !__isfinite@(y)) return rest;
    rest = fabs@(rest);
    int isLarge = step > 1, isOdd = __bits@(step) < INFINITE - ((word)1 << FRACTION) ? fmod@(fabs@(x), step + step) >= step : fabs@(x) >= step;
    real left = isLarge ? rest : rest + rest, right = isLarge ? step / 2 : step;
    if (left > right || left == right && isOdd) rest -= step;
    return __signbit@(x) ? -rest : rest; }`,
  ...['ldexp', 'scalbn'].map((name) => `real ${name}@(real x, int n) { return __rtlprove_scale@(x, n); }`),
  ...Object.entries(INTEGRAL).map(
    ([name, mode]) => `real ${name}@(real x) { return __rtlprove_integral@(x, ${ROUNDING[mode]}); }`,
  ),
  ...['rint', 'nearbyint'].map(
    (name) => `real ${name}@(real x) { return __rtlprove_integral@(x, fegetround() >> 10); }`,
  ),
  ...['lrint', 'llrint', 'lround', 'llround'].map(
    (name) => `long ${name}@(real x) { return ${name.replace(/^l+/, '')}@(x); }`,
  ),
  // C leaves open which of two zeros these give.
  ...Object.entries({ fmin: '<', fmax: '>' }).map(
    ([name, order]) => `real ${name}@(real x, real y) {
    _Bool either;
    if (__issignaling@(x) || __issignaling@(y) || __isnan@(x) && __isnan@(y)) return x + y;
    return x ${order} y || __isnan@(y) || x == y && either ? x : y; }`,
  ),
  `real fdim@(real x, real y) { return x <= y ? 0 : x - y; }`,
  `int ilogb@(real x) {
    word w = __bits@(x) & ~SIGN;
    if (w == INFINITE) return 2147483647;
    if (!w || w > INFINITE) return -2147483647 - 1;
    if (w >> FRACTION) return (int)(w >> FRACTION) - BIAS;
    return (int)(__bits@((real)w) >> FRACTION) - 2 * BIAS - FRACTION + 1; }`,
  `real logb@(real x) { return x == 0 ? -__real@(INFINITE) : __isfinite@(x) ? ilogb@(x) : x * x; }`,
  `real frexp@(real x, int *exponent) {
    *exponent = x != 0 && __isfinite@(x) ? ilogb@(x) + 1 : 0; return ldexp@(x, -*exponent); }`,
  `real modf@(real x, real *whole) { *whole = trunc@(x); return copysign@(__isinf@(x) ? 0 : x - *whole, x); }`,
  `real nextafter@(real x, real y) {
    if (__isnan@(x) || __isnan@(y)) return x + y;
    if (x == y) return y;
    return x == 0 ? copysign@(__real@(1), y) : __real@(x < y == x > 0 ? __bits@(x) + 1 : __bits@(x) - 1); }`,
  // A text may name a payload.
  `real nan@(const char *text) { word any; return __real@(INFINITE | (word)1 << (FRACTION - 1) | (*text ? any >> 1 : 0)); }`,
];

const TYPES: Record<string, string>[] = [
  {
    '@': 'f',
    real: 'float',
    word: 'unsigned',
    SIGN: '0x80000000u',
    INFINITE: '0x7f800000u',
    FRACTION: '23',
    BIAS: '127',
  },
  {
    '@': '',
    real: 'double',
    word: 'unsigned long',
    SIGN: '(1ul << 63)',
    INFINITE: '(0x7fful << 52)',
    FRACTION: '52',
    BIAS: '1023',
  },
];

export const MATH_SOURCES = [
  ...TYPES.flatMap((words) =>
    TEMPLATES.map((template) => template.replace(/@|\b(?:real|word|[A-Z]{4,})\b/g, (word) => words[word])),
  ),
  `int fegetround(void) { return __rtlprove_rounding << 10; }`,
  `int fesetround(int mode) { if (mode & ~0xc00) return 1; __rtlprove_rounding = mode >> 10; return 0; }`,
];
