const FUNCTIONS = {
  'real @(real)': `fabs sqrt floor ceil trunc round roundeven rint nearbyint logb
    sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp exp2 expm1 log log2 log10 log1p cbrt erf erfc tgamma lgamma`,
  'real @(real, real)': 'copysign fmod remainder fmin fmax fdim nextafter pow atan2 hypot',
  'real @(real, real, real)': 'fma',
  'real @(real, int)': 'ldexp scalbn',
  'real @(real, int *)': 'frexp',
  'real @(real, real *)': 'modf',
  'real @(const char *)': 'nan',
  'long @(real)': 'lrint llrint lround llround',
  'int @(real)': 'ilogb',
};

const prototypes = Object.entries(FUNCTIONS).flatMap(([form, names]) =>
  names
    .split(/\s+/)
    .flatMap((name) => [
      `${form.replaceAll('real', 'double').replace('@', name)};`,
      `${form.replaceAll('real', 'float').replace('@', `${name}f`)};`,
    ]),
);

const classifiers = 'signbit isnan isinf isfinite isnormal issignaling fpclassify'
  .split(' ')
  .map((name) => `#define ${name}(x) (sizeof(x) == 4 ? __${name}f(x) : __${name}(x))`);

const comparisons = Object.entries({ greater: '>', greaterequal: '>=', less: '<', lessequal: '<=' }).map(
  ([name, sign]) => `#define is${name}(x, y) ((x) ${sign} (y))`,
);

const defines = (values: Record<string, string | number>, prefix = ''): string =>
  Object.entries(values)
    .map(([name, value]) => `#define ${prefix}${name} ${value}`)
    .join('\n');

export const MATH_HEADERS = {
  'math.h': `typedef float float_t; typedef double double_t;
${[...prototypes, ...classifiers, ...comparisons].join('\n')}
#define islessgreater(x, y) ({ __typeof__(x) __x = (x); __typeof__(y) __y = (y); __x < __y || __x > __y; })
#define isunordered(x, y) (isnan(x) | isnan(y))
${defines({ INFINITY: '(1.0f / 0.0f)', NAN: '(-(0.0f / 0.0f))', HUGE_VALF: 'INFINITY', HUGE_VAL: '(1.0 / 0.0)' })}
${defines({ NAN: 0, INFINITE: 1, ZERO: 2, SUBNORMAL: 3, NORMAL: 4, ILOGB0: '(-2147483647 - 1)', ILOGBNAN: 'FP_ILOGB0' }, 'FP_')}
${defines({ E: Math.E, LOG2E: Math.LOG2E, LOG10E: Math.LOG10E, LN2: Math.LN2, LN10: Math.LN10, SQRT2: Math.SQRT2, SQRT1_2: Math.SQRT1_2 }, 'M_')}
${defines({ PI: Math.PI, PI_2: Math.PI / 2, PI_4: Math.PI / 4, '1_PI': 1 / Math.PI, '2_PI': 2 / Math.PI, '2_SQRTPI': '1.12837916709551257390' }, 'M_')}`,
  'float.h': `${defines({ RADIX: 2, EVAL_METHOD: 0, ROUNDS: 1 }, 'FLT_')}
${defines({ MANT_DIG: 24, DIG: 6, DECIMAL_DIG: 9, MIN_EXP: '(-125)', MAX_EXP: 128, MIN_10_EXP: '(-37)', MAX_10_EXP: 38 }, 'FLT_')}
${defines({ MAX: '0x1.fffffep127f', MIN: '0x1p-126f', TRUE_MIN: '0x1p-149f', EPSILON: '0x1p-23f' }, 'FLT_')}
${defines({ MANT_DIG: 53, DIG: 15, DECIMAL_DIG: 17, MIN_EXP: '(-1021)', MAX_EXP: 1024, MIN_10_EXP: '(-307)', MAX_10_EXP: 308 }, 'DBL_')}
${defines({ MAX: '0x1.fffffffffffffp1023', MIN: '0x1p-1022', TRUE_MIN: '0x1p-1074', EPSILON: '0x1p-52' }, 'DBL_')}`,
  'fenv.h': `${defines({ TONEAREST: 0, DOWNWARD: '0x400', UPWARD: '0x800', TOWARDZERO: '0xc00' }, 'FE_')}
${defines({ INVALID: 1, DIVBYZERO: 4, OVERFLOW: 8, UNDERFLOW: 16, INEXACT: 32, ALL_EXCEPT: 61 }, 'FE_')}
int fegetround(void), fesetround(int), feclearexcept(int), fetestexcept(int), feraiseexcept(int);`,
};
