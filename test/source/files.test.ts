import { expect } from 'chai';
import { formatDiagnostic, InputError } from '../../src/source/diagnostics.js';
import { decodeText, readText } from '../../src/source/files.js';

describe('source files', () => {
  const text = 'wire a; // café\nwire b;\n';
  const utf16 = (source: string) => Buffer.from(source, 'utf16le');

  for (const [name, bytes] of Object.entries({
    'UTF-8 with a mark': Buffer.from(`\uFEFF${text}`),
    'UTF-16': utf16(`\uFEFF${text}`),
    'big-endian UTF-16': utf16(`\uFEFF${text}`).swap16(),
    CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
    CR: Buffer.from(text.replaceAll('\n', '\r')),
  }))
    it(`decodes ${name}`, () => expect(decodeText(bytes)).to.equal(text));

  it('keeps the code around a Latin-1 comment', () =>
    expect(decodeText(Buffer.from(text, 'latin1'))).to.equal(text.replace('é', '\uFFFD')));

  it('says why a file cannot be read', () =>
    expect(() => readText('no/such.v')).to.throw(InputError, "cannot read 'no/such.v': no such file"));

  it('puts the caret under tabs, and keeps control characters from the terminal', () =>
    expect(
      formatDiagnostic({
        severity: 'error',
        message: 'm',
        position: { file: 'f.v', line: 3, column: 4 },
        sourceLine: '\ta\x1bb',
      }),
    ).to.equal('f.v:3:4: error: m\n  \ta b\n  \t  ^'));
});
