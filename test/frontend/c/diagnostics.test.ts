import { expect } from 'chai';
import { join } from 'node:path';
import { check } from '../../../src/index.js';
import { checkSources, expectHolds, refusalOf } from '../../support/c/expectations.js';
import { folderWith, rtlprove } from '../../support/command.js';

const refusal = (text: string, options = {}) => refusalOf({ 'm.c': text }, options);

describe('bad C', () => {
  const cases = [
    ['int main() { long double x = 1; }', "1:30: error: computing with 'long double' is not supported"],
    ['int main() { return 1e3 % 2; }', "1:25: error: an integer is needed here, not 'double'"],
    ['double sin(double); int main() { sin(1); }', "1:8: error: 'sin' is not supported"],
    ['#include "gone.h"', "1:10: error: cannot find the header 'gone.h'; name its folder with -I"],
    ['#if 1\nint x;', '1:2: error: this conditional has no #endif'],
    ['#error stop here', '1:2: error: #error stop here'],
    ['#define F(a) a\nint x = F(1, 2);', "2:9: error: the macro 'F' takes 1 argument, not 2"],
    ['int main() { return 0 }', "1:21: error: expected ';', but found '}'"],
    ['int main() {\n  /* open', '2:3: error: this comment is not closed'],
    ['uint8_t x;', "1:1: error: 'uint8_t' is not a type; declare it, or include its header"],
    ['int count; int main() { return cuont; }', "1:32: error: 'cuont' is not declared"],
    ['struct s { int a; } v; int main() { return v.b; }', "1:46: error: 'struct s' has no member 'b'"],
    ['int main() { goto end; }', "1:14: error: there is no label 'end'"],
    ['int main() { switch (1) { case 1: case 1:; } }', '1:35: error: there is already a case for 1'],
    ['int f(int a); int main() { return f(); }', "1:35: error: 'f' takes 1 argument, not 0"],
    ['int x; long x;', "1:13: error: 'x' was declared with another type"],
    ['int x, y = x;', "1:12: error: 'y' is static, so it needs a constant to start with"],
    ['int x = 1 / 0; int main() { x++; }', '1:11: error: this has no value'],
    ['extern const int k; int main() { k = 1; }', "1:36: error: 'k' is read-only"],
    ['extern int k; int main() { return k; }', "1:12: error: no file defines 'k'"],
    ['int main() { char b[9]; sprintf(b, "x"); }', "1:25: error: the function 'sprintf' is not supported"],
    ['int main() { asm("nop"); }', "1:14: error: 'asm' is not supported"],
  ];
  for (const [text, message] of cases)
    it(`gets a located error: ${message.split('error: ')[1]}`, async () =>
      expect(await refusal(text)).to.contain(`m.c:${message}`));

  it('is shown with its line, its macro and its include, and exit 16', () => {
    const folder = folderWith({ 'm.c': '#include "m.h"\n', 'm.h': '#define BAD 1 +\nint x = BAD;\n' });
    const { status, stderr } = rtlprove(folder, ['check', 'm.c']);
    expect([status, stderr]).to.deep.equal([
      16,
      `m.h:2:12: error: expected an expression, but found ';'\n  int x = BAD;\n             ^\n` +
        `m.c:1:2: note: in the file included here\n  #include "m.h"\n   ^\n`,
    ]);
  });

  it('is warned of where a function has no body', async () => {
    const { warnings } = await checkSources({ 'm.c': 'int main() { next_cylce(); assert(nondet_int() || 1); }' });
    expect(warnings).to.deep.equal([
      "m.c:1:14: 'next_cylce' has no body, so its result and all that it can reach are arbitrary; did you mean 'next_cycle'?",
    ]);
  });
});

describe('C files as people save them', () => {
  const TEXT = '#include <assert.h>\n#define TWO \\\n\t2 // zwölf 漢字\n\fint main(void) {\n  assert(TWO == 3);\n}';
  const encodings = {
    CRLF: Buffer.from(TEXT.replaceAll('\n', '\r\n')),
    CR: Buffer.from(TEXT.replaceAll('\n', '\r')),
    'a byte-order mark': Buffer.from(`\uFEFF${TEXT}`),
    'UTF-16': Buffer.from(`\uFEFF${TEXT}`, 'utf16le'),
    'Latin-1': Buffer.from(TEXT.replace('漢字', ''), 'latin1'),
  };
  for (const [name, bytes] of Object.entries(encodings))
    it(`read alike with ${name}`, async () => {
      const { properties } = await check([join(folderWith({ 'my modèle.C': bytes }), 'my modèle.C')], { out: false });
      expect(properties.map(({ status, location }) => [status, location!.line, location!.column])).to.deep.equal([
        ['failed', 5, 3],
      ]);
    });
});

describe('the limits of the C front end', () => {
  const levels = [...Array(40).keys()];
  const doubling = levels.map((level) => `#define M${level + 1} M${level} M${level}\n`).join('');
  const cases = {
    'nested more than 192 deep': `int x = ${'('.repeat(5000)}1${')'.repeat(5000)};`,
    'included more than 100 deep': '#include "m.c"',
    'more than 4000000 tokens': `#define M0\n${doubling}M40`,
    'macros are nested more than 200 deep': `#define F(x) x\n${'F('.repeat(300)}${')'.repeat(300)}`,
    'type is nested more than 256 deep': `int ${'*'.repeat(300)}p;`,
    'from 1 to 65536 bits': '__CPROVER_bitvector[100000] x;',
    'more than 68719476736 bytes': 'char a[1 << 20][1 << 20];',
    'more than 262144 separate parts': `struct s0 { char a, b; }; ${levels
      .slice(0, 20)
      .map((n) => `struct s${n + 1} { struct s${n} a, b; };`)
      .join(' ')} struct s20 v; int main() { return *(char *)&v; }`,
    'calls are nested more than 4096 deep': 'int main() { return main(); }',
  };
  for (const [message, text] of Object.entries(cases))
    it(`refuse what has: ${message}`, async () =>
      expect(await refusal(text)).to.match(new RegExp(`^m\\.c:\\d+:\\d+: error: .*${message}`)));

  it('allow 10,000 arms and 100,000 terms', () => {
    const arms = Array.from({ length: 10_000 }, (_, arm) => `if (n == ${arm}) y = ${arm % 7};`).join(' else ');
    return expectHolds(
      `unsigned n, y = 0, one = 1; ${arms} assert(n != 9999 || y < 8); assert(${Array(100_000).fill('one').join(' + ')} == 100000);`,
    );
  });
});
