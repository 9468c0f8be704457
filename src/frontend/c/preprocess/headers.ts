import { MATH_HEADERS } from './math-headers.js';

const SIZES = [
  ['8', 'char', ''],
  ['16', 'short', ''],
  ['32', 'int', ''],
  ['64', 'long', 'L'],
] as const;

const range = (name: string, bits: string, suffix: string): string => {
  const greatest = 2n ** (BigInt(bits) - 1n) - 1n;
  return `#define ${name}_MAX ${greatest}${suffix}
    #define ${name}_MIN (-${greatest}${suffix} - 1)
    #define U${name}_MAX ${2n * greatest + 1n}${Number(bits) < 32 ? '' : 'U'}${suffix}\n`;
};

const integers = SIZES.flatMap((size) => {
  const [bits, , suffix] = size;
  const fast = SIZES[bits === '8' ? 0 : 3];
  const family = (name: string, [width, base, ending]: (typeof SIZES)[number]): string =>
    `typedef signed ${base} ${name}${bits}_t; typedef unsigned ${base} u${name}${bits}_t;
    ${range(`${name.toUpperCase()}${bits}`, width, ending)}`;
  return [
    ...['int', 'int_least'].map((name) => family(name, size)),
    family('int_fast', fast),
    `#define INT${bits}_C(value) value${suffix && ` ## ${suffix}`}`,
    `#define UINT${bits}_C(value) value${Number(bits) < 32 ? '' : ` ## U${suffix}`}`,
  ];
});

const formats = ['8', '16', '32', '64', 'MAX', 'PTR'].flatMap((size) =>
  [...'diouxX'].map((letter) => `#define PRI${letter}${size} "${/64|[A-Z]/.test(size) ? 'l' : ''}${letter}"`),
);

/** The functions that library.ts defines or that are built in, by header. */
export const HEADERS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'assert.h': '#define static_assert _Static_assert',
    'stdbool.h': '#define bool _Bool\n#define true 1\n#define false 0\n#define __bool_true_false_are_defined 1',
    'stddef.h': `typedef unsigned long size_t; typedef long ptrdiff_t; typedef int wchar_t;
      #define NULL ((void *)0)
      #define offsetof __builtin_offsetof`,
    'stdint.h': `${integers.join('\n')}
      typedef long intptr_t, intmax_t; typedef unsigned long uintptr_t, uintmax_t;
      ${range('INTPTR', '64', 'L')}${range('INTMAX', '64', 'L')}
      #define SIZE_MAX UINT64_MAX
      #define PTRDIFF_MAX INT64_MAX
      #define PTRDIFF_MIN INT64_MIN
      #define INTMAX_C INT64_C
      #define UINTMAX_C UINT64_C`,
    'inttypes.h': `#include <stdint.h>\n${formats.join('\n')}`,
    'limits.h': `${range('SHRT', '16', '')}${range('INT', '32', '')}${range('LONG', '64', 'L')}${range('LLONG', '64', 'LL')}
      #define CHAR_BIT 8
      #define SCHAR_MIN (-128)
      #define SCHAR_MAX 127
      #define UCHAR_MAX 255
      #define CHAR_MIN SCHAR_MIN
      #define CHAR_MAX SCHAR_MAX`,
    'stdarg.h': `typedef char *va_list;
      #define va_start(list, last) ((void)((list) = __builtin_next_arg()))
      #define va_arg(list, type) (*(type *)(((list) += (sizeof(type) + 7) / 8 * 8) - (sizeof(type) + 7) / 8 * 8))
      #define va_copy(to, from) ((void)((to) = (from)))
      #define va_end(list) ((void)0)`,
    'string.h': `#include <stddef.h>
      void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t);
      void *memset(void *, int, size_t), *memchr(const void *, int, size_t);
      int memcmp(const void *, const void *, size_t);
      int strcmp(const char *, const char *), strncmp(const char *, const char *, size_t);
      size_t strlen(const char *), strnlen(const char *, size_t);
      char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t);
      char *strcat(char *, const char *), *strncat(char *, const char *, size_t);
      char *strchr(const char *, int), *strrchr(const char *, int), *strstr(const char *, const char *);
      char *strdup(const char *);`,
    'stdlib.h': `#include <stddef.h>
      #define EXIT_SUCCESS 0
      #define EXIT_FAILURE 1
      #define RAND_MAX 2147483647
      typedef struct { int quot, rem; } div_t;
      void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *);
      void exit(int), abort(void), srand(unsigned);
      void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
      int abs(int), rand(void), atoi(const char *);
      long labs(long), llabs(long);
      div_t div(int, int);`,
    'stdio.h': `#include <stddef.h>
      typedef struct __file FILE;
      #define EOF (-1)
      #define stdin ((FILE *)1)
      #define stdout ((FILE *)2)
      #define stderr ((FILE *)3)
      int printf(const char *, ...), fprintf(FILE *, const char *, ...);
      int vprintf(const char *, char *), vfprintf(FILE *, const char *, char *);
      int puts(const char *), fputs(const char *, FILE *), putchar(int), putc(int, FILE *), fputc(int, FILE *);
      int fflush(FILE *), fclose(FILE *);
      size_t fwrite(const void *, size_t, size_t, FILE *);
      void perror(const char *);
      FILE *fopen(const char *, const char *);`,
    'iso646.h': Object.entries({ and: '&&', or: '||', not: '!', xor: '^', compl: '~', bitand: '&', bitor: '|' })
      .concat(Object.entries({ not_eq: '!=', and_eq: '&=', or_eq: '|=', xor_eq: '^=' }))
      .map(([name, sign]) => `#define ${name} ${sign}`)
      .join('\n'),
    ...MATH_HEADERS,
    'memory.h': '#include <string.h>',
    'sys/types.h': '#include <stddef.h>\ntypedef long ssize_t;',
  }),
);

/**
 * Read before every file. The specification macros leave their cycle variable as it was. They are ordinary C: the
 * executor keeps paths apart by the values of such variables, which is what makes them cheap.
 */
export const PRELUDE = String.raw`
#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 199901L
#define __x86_64__ 1
#define __LP64__ 1
#define __CHAR_BIT__ 8
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __RTLPROVE__ 1
#define FORMAL 1
#define __extension__
#define __int128_t __int128
#define __uint128_t unsigned __int128
#define __builtin_offsetof(type, member) ((unsigned long)&((type *)0)->member)
#define __builtin_expect(value, likely) ((long)(value))
#define __rtlprove_keeping(cycle, search) ({ \
  __typeof__(cycle) __saved = cycle, __found; \
  search \
  __found = cycle <= __rtlprove_bound ? cycle : __rtlprove_bound + 1; \
  cycle = __saved; \
  __found; })
#define __rtlprove_skip(cycle, condition) while (cycle <= __rtlprove_bound && (condition)) cycle++;
#define WAITFOR(cycle, holds) __rtlprove_keeping(cycle, __rtlprove_skip(cycle, !(holds)))
#define POSEDGE(cycle, holds) __rtlprove_keeping(cycle, __rtlprove_skip(cycle, holds) __rtlprove_skip(cycle, !(holds)))
#define NEGEDGE(cycle, holds) POSEDGE(cycle, !(holds))
#define ASSERT_RANGE(cycle, first, last, holds) ({ \
  __typeof__(cycle) __saved = cycle; \
  long __last = (last), __cycle = (first); \
  for (; __cycle <= __last && __cycle <= __rtlprove_bound; __cycle++) { cycle = __cycle; assert(holds); } \
  cycle = __saved; \
  (void)0; })
`;
