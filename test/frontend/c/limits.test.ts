import { expect } from 'chai';
import { LIMITS } from '../../../src/frontend/c/program/limits.js';
import { refusalOf, verdicts, withHeaders } from '../../support/c/expectations.js';
import { folderWith, rtlprove } from '../../support/command.js';

const repeated = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join(' ');
const DESIGN = 'module top(input clk, a); endmodule';

/** Through the command, for its cap on time and memory and for the stack that users have. */
function expectRefused(file: string, text: string, message: string, flags: string[] = []) {
  const { status, stderr } = rtlprove(folderWith({ [file]: text, 'top.v': DESIGN }), ['check', file, ...flags]);
  const [, blamed, said] = /^(\S+):\d+:\d+: error: (.*)/m.exec(stderr) ?? [];
  expect([blamed, status], stderr.slice(0, 300)).to.deep.equal([file, 16]);
  expect(said).to.include(message);
  expect(stderr).to.not.match(/^\s+at .*:\d+:\d+/m);
}

async function withLimits<T>(lowered: Partial<Record<keyof typeof LIMITS, number>>, action: () => Promise<T>) {
  const usual = { ...LIMITS };
  try {
    Object.assign(LIMITS, lowered);
    return await action();
  } finally {
    Object.assign(LIMITS, usual);
  }
}

describe('past a limit of the C reader', () => {
  const cases = {
    blocks: [`int main() ${'{'.repeat(5000)}${'}'.repeat(5000)}`, 'nested more than 192 deep'],
    conditions: [`int main() { ${'if (1) '.repeat(5000)}; }`, 'nested more than 192 deep'],
    'unary operators': [`int x = ${'!'.repeat(5000)}1;`, 'nested more than 192 deep'],
    'braces of an initial value': [`int x = ${'{'.repeat(5000)}1${'}'.repeat(5000)};`, 'nested more than 192 deep'],
    'structs within structs': [
      `struct s0 { char a; }; ${repeated(300, (n) => `struct s${n + 1} { struct s${n} a; };`)}`,
      'nested more than 256 deep',
    ],
    'a struct': ['struct s { char a[1L << 36], b; };', 'more than 68719476736 bytes'],
    'an allocation': ['#include <stdlib.h>\nint main() { malloc(1L << 37); }', 'more than 68719476736 bytes'],
    'a range of initial values': ['char a[1 << 21] = { [0 ... 1 << 20] = 1 };', 'from 1 to 1048576 elements'],
    'a run-time index': [
      `struct s0 { char a, b; }; ${repeated(16, (n) => `struct s${n + 1} { struct s${n} a, b; };`)} struct s16 v;
      int main() { unsigned n; return ((char *)&v)[n]; }`,
      "too many separate parts of 'v'",
    ],
    'a copy': [
      '#include <string.h>\nchar a[1 << 22]; int b[1 << 20]; int main() { memcpy(a, b, sizeof a); }',
      'more than 1048576 separate values',
    ],
  };
  for (const [what, [text, message]] of Object.entries(cases))
    it(`${what}: a located refusal`, () => expectRefused('model.c', text, message));

  it('cycles of a signal array: a located refusal', () =>
    expectRefused('model.c', 'extern const _Bool a[]; int main() { assert(a[0]); }', 'at most 16384 cycles', [
      'top.v',
      '--bound=16384',
    ]));

  it('places to wait: a located refusal', () => {
    const doubling = repeated(15, (n) => `void f${n + 1}() { f${n}(); f${n}(); }`);
    const text = `void f0() { next_cycle(); } ${doubling} int main() { for (;;) f15(); }`;
    expectRefused('model.c', text, 'more than 20000 places', ['top.v']);
  });

  // Reaching these takes seconds, so they are lowered.
  const lowered = {
    code: ['int a[2000] = { [0 ... 1999] = 1 }; int main() {}', 'more than 1000 statements and initial values'],
    objects: [
      `${repeated(2000, (n) => `char c${n};`)} int main() { ${repeated(2000, (n) => `c${n}++;`)} }`,
      'more than 1000 objects',
    ],
    knownIterations: ['int main() { for (int i = 0; i < 2000; i++); }', 'more than 1000 times within one cycle'],
    instructions: ['int main() { for (int i = 0; i < 2000; i++); }', 'too large'],
    terms: ['int main() { unsigned x, y; for (int i = 0; i < 2000; i++) x = x * y + i; assert(x); }', 'too large'],
    accessParts: [
      `struct { ${repeated(2000, (n) => `char c${n};`)} } s; int main() { unsigned n; return ((char *)&s)[n]; }`,
      "too many separate parts of 's'",
    ],
  };
  for (const [limit, [text, message]] of Object.entries(lowered))
    it(`${limit}: a located refusal`, async () => {
      // With `unwind`, no loop becomes part of a state machine.
      const refusal = await withLimits({ [limit]: 1000 }, () => refusalOf({ 'model.c': text }, { unwind: 4 }));
      expect(refusal)
        .to.match(/^model\.c:1:\d+: error: /)
        .and.include(message);
    });
});

describe('past a limit of the SpecC reader', () => {
  const main = (body: string, members = '') => `behavior Main { ${members} int main(void) { ${body} return 0; } };`;
  const doubling = repeated(13, (n) => `behavior B${n + 1} { B${n} a, b; void main(void) {} };`);
  const cases = {
    instances: [`behavior B0 { void main(void) {} }; ${doubling} ${main('', 'B13 b;')}`, 'more than 4096 instances'],
    'a concatenation': [main('bit[39999:0] a; a @ a;'), 'at most 65536 bits'],
  };
  for (const [what, [text, message]] of Object.entries(cases))
    it(`${what}: a located refusal`, () => expectRefused('model.sc', text, message));
});

describe('a counted loop that a run-time value may break', () => {
  const run = (count: number, options = {}) => {
    const text = `int main() { int n, i; for (i = 0; i < ${count}; i++) if (i == n) break; within: assert(i <= ${count}); }`;
    return withLimits({ breakableIterations: 20 }, () => verdicts(withHeaders(text), options));
  };

  it('may run past --unwind, up to a limit of its own', async () =>
    expect(await run(15, { unwind: 4 })).to.include({ 'main.within': 'proved' }));

  it('fails its unwinding check past that limit, and nothing is proved', async () =>
    expect(await run(30, { unwind: 4 })).to.deep.equal({
      'main.within': 'unknown',
      'main.unwinding_at_1': 'failed 0',
    }));
});
