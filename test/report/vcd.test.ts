import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '../../src/index.js';
import { folderWith } from '../support/command.js';

describe('a waveform', () => {
  it('keeps an escaped name apart from the word of an array that it looks like', async () => {
    const folder = folderWith({
      'a.sv': String.raw`module top(input a, \$a , _a); wire \w[0] = a, w [0:0], \x.y [0:0];
        assign w[0] = !a, \x.y [0] = a; assert property (a); endmodule`,
    });
    const { properties } = await check([join(folder, 'a.sv')], { out: folder });
    const names = [...readFileSync(properties[0].trace!, 'utf8').matchAll(/\$var wire 1 \w+ (\S+)/g)].map(
      ([, name]) => name,
    );
    expect(names).to.deep.equal(['a', '\\$a', '_a', '\\w[0]', 'w[0]', '\\x.y[0]']);
  });
});
