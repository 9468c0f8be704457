// Each floating-point operation as GCC compiles it, against its circuit, on random and edge-case operands in every
// rounding mode. The same C text goes through both.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readProgram } from '../../../src/frontend/c/index.js';
import { readVerilog } from '../../../src/frontend/verilog/index.js';
import { Aig } from '../../../src/ir/aig/aig.js';
import { Blaster } from '../../../src/ir/blast/blaster.js';
import { compileGates } from '../../../src/simulate/compiled-gates.js';

const calls = (names: string, operands: string) => names.split(' ').map((name) => `BITS(${name}@(${operands}))`);
/** What C leaves open is not compared: which of two NaNs or zeros is given, and the sign of a zero remainder. */
const unlessBoth = (test: string) => (value: string) =>
  `${test.replaceAll('#', 'x')} && ${test.replaceAll('#', 'y')} ? 0 : ${value}`;
const INTEGERS = { 'signed char': 7, 'unsigned short': 16, int: 31, unsigned: 32, long: 63, 'unsigned long': 64 };

const EXPRESSIONS = [
  ...['BITS(x + y)', 'BITS(x * y)', ...calls('fmod fdim nextafter', 'x, y')].map(unlessBoth('isnan(#)')),
  ...['BITS(x - y)', 'BITS(x / y)', 'BITS(-x)', '!x', '(_Bool)x', 'OTHER_BITS((other)x)', ...calls('copysign', 'x, y')],
  ...['<', '<=', '>', '>=', '==', '!='].map((sign) => `x ${sign} y`),
  ...calls('sqrt fabs floor ceil trunc round roundeven rint nearbyint logb', 'x'),
  'isnan(x) + isnan(y) + isnan(z) > 1 ? 0 : BITS(fma@(x, y, z))',
  'isnan(x) || isnan(y) ? !isnan(remainder@(x, y)) : ({ real r = remainder@(x, y); r == 0 ? 0 : isnan(r) ? 1 : BITS(r); })',
  ...calls('fmin fmax', 'x, y').map(unlessBoth('(isnan(#) || # == 0)')),
  ...calls('ldexp scalbn', 'x, (int)c >> (c >> 32 & 31)'),
  '({ int e; uint64_t m = BITS(frexp@(x, &e)); m ^ (isfinite(x) ? e : 0); })',
  '({ real w; uint64_t f = BITS(modf@(x, &w)); f ^ BITS(w) * 3; })',
  'ilogb@(x)',
  ...['lrint', 'lround'].map((name) => `fabs@(x) < 0x1p62 ? ${name}@(x) : 0`),
  'fpclassify(x) | !isnan(x) << 3 | !isinf(x) << 4 | !isfinite(x) << 5 | !isnormal(x) << 6 | !signbit(x) << 7',
  'isunordered(x, y) | islessgreater(x, y) << 1 | isgreaterequal(x, y) << 2',
  ...Object.entries(INTEGERS).flatMap(([type, bits]) => [
    `BITS((real)(${type})((long)c >> (b & 63)))`,
    `x < 0x1p${bits} && trunc@(x) >= ${type.startsWith('un') ? 0 : `-0x1p${bits}`} ? (uint64_t)(${type})x : 0`,
  ]),
];

export const OPERATIONS = ['float', 'double'].flatMap((type) =>
  EXPRESSIONS.map((text) => ({ type, text: text.replaceAll('@', type === 'float' ? 'f' : '') })),
);
type Operation = (typeof OPERATIONS)[number];

const sourceOf = ({ type, text }: Operation) => `#include <fenv.h>
  #include <math.h>
  #include <stdint.h>
  typedef ${type} real; typedef ${type === 'float' ? 'double' : 'float'} other;
  #define BITS(value) ({ union { uint64_t w; real x; } u = {0}; u.x = value; u.w; })
  #define OTHER_BITS(value) ({ union { uint64_t w; other x; } u = {0}; u.x = value; u.w; })
  static real from(uint64_t w) { union { uint64_t w; real x; } u = {w}; return u.x; }
  static uint64_t compute(uint64_t a, uint64_t b, uint64_t c, int mode) {
    volatile real x = from(a), y = from(b), z = from(c);
    fesetround(mode << 10);
    return ${text};
  }`;

/** Operands favour the ends of the range, long runs of equal bits, near exponents, and sums that cancel. */
const NATIVE = `
  #include <stdio.h>
  #include <stdlib.h>
  enum { FRACTION = sizeof(real) == 4 ? 23 : 52, TOP = sizeof(real) == 4 ? 255 : 2047 };
  static uint64_t noise = 88172645463325252u;
  static uint64_t draw(void) { noise ^= noise << 13; noise ^= noise >> 7; return noise ^= noise << 17; }
  static uint64_t operand(uint64_t near) {
    uint64_t any = draw(), ones = ((uint64_t)1 << FRACTION) - 1, beside = near >> FRACTION & TOP;
    uint64_t fractions[] = {any, any, 0, ones, any << draw() % 64, any >> draw() % 64, ones << draw() % 64 ^ ones >> draw() % 64, near + draw() % 5 - 2};
    uint64_t exponents[] = {draw(), draw() % 2 ? 0 : TOP, draw() % 30, TOP - draw() % 4, TOP / 2 - 4 + draw() % 72,
      beside + draw() % 5 - 2, beside + draw() % 120 - 60, TOP / 2 - beside + draw() % 60 - 50};
    return ((draw() & 1) * (TOP + 1) | exponents[draw() % 8] & TOP) << FRACTION | fractions[draw() % 8] & ones;
  }
  int main(int count, char **words) {
    for (long left = atol(words[1]); left > 0; left--) {
      uint64_t row[5];
      row[0] = operand(draw()); row[1] = operand(row[0]);
      row[2] = draw() % 3 ? operand(BITS(from(row[0]) * from(row[1]))) : draw();
      row[3] = draw() % 4; row[4] = compute(row[0], row[1], row[2], row[3]);
      fwrite(row, 8, 5, stdout);
    }
  }`;

function rowsOfGcc(operation: Operation, count: number) {
  const folder = mkdtempSync(join(tmpdir(), 'rtlprove-floats-'));
  try {
    writeFileSync(join(folder, 'op.c'), sourceOf(operation) + NATIVE);
    execFileSync(
      'gcc',
      ['-w', '-D_GNU_SOURCE', '-frounding-math', '-fsignaling-nans', '-fno-builtin', 'op.c', '-o', 'op', '-lm'],
      { cwd: folder },
    );
    return execFileSync(join(folder, 'op'), [String(count)], { maxBuffer: Infinity });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const PORTS = ['a', 'b', 'c', 'mode', 'expected'];

/** The first row on which the circuit's result is another, or a run-time check fails. */
export function differenceFromGcc(operation: Operation, count: number): string | undefined {
  const sources = {
    'top.v': `module top(input [63:0] ${PORTS}); endmodule`,
    'model.c': `${sourceOf(operation)}
      extern const uint64_t ${PORTS};
      int main(void) { assert(compute(a, b, c, mode & 3) == expected); }`,
  };
  const ignore = () => undefined;
  const model = readProgram(['model.c'], { sources }, ignore, () => readVerilog(['top.v'], { sources }, ignore));
  const fails = model.terms.orAll(model.properties.map(({ target }) => target));
  const inputs = PORTS.map((name) => model.inputs.find((input) => input.name === `top.${name}`)!);
  const blaster = new Blaster(new Aig());
  const halves = inputs.flatMap((input) => [0, 32].map((low) => blaster.bits(input).slice(low, low + 32)));
  const output = blaster.bit(fails);
  // The program's counter is zero in step 0, as every word is at first.
  const { words, compute } = compileGates(blaster.aig, [output]);
  const rows = rowsOfGcc(operation, count);
  const block = new Int32Array(32);
  /** A bit for each of the 32 rows from `first` on. With `flip`, the expected results are wrong. */
  const failures = (first: number, flip = 0) => {
    halves.forEach((bits, half) => {
      for (let lane = 0; lane < 32; lane++)
        block[lane] = rows.readInt32LE(40 * Math.min(first + lane, count - 1) + 4 * half) ^ (half === 8 ? flip : 0);
      transpose(block);
      bits.forEach((bit, position) => (words[bit >> 1] = block[position]));
    });
    compute();
    return words[output >> 1] ^ -(output & 1);
  };
  for (let first = 0; first < count; first += 32) {
    const lanes = failures(first) | (first === 0 ? ~failures(first, 1) : 0);
    if (lanes === 0) continue;
    const index = Math.min(first + 31 - Math.clz32(lanes), count - 1);
    const row = inputs.map((_, column) => rows.readBigUInt64LE(40 * index + 8 * column).toString(16));
    return `${operation.type}: ${operation.text} on ${row.join(' ')}`;
  }
  return undefined;
}

/** A square of bits, by swapping ever smaller blocks. */
function transpose(block: Int32Array) {
  for (let size = 16, mask = 0xffff; size > 0; size >>= 1, mask ^= mask << size)
    for (let row = 0; row < 32; row = (row + size + 1) & ~size) {
      const swapped = ((block[row] >>> size) ^ block[row + size]) & mask;
      block[row] ^= swapped << size;
      block[row + size] ^= swapped;
    }
}
