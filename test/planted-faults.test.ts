import { expect } from 'chai';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './support/command.js';
import { FAULTS } from './support/planted-faults.js';

describe('the faults to be planted', () => {
  it('fit the source as it is, and name tests that exist', () => {
    const stale = FAULTS.filter(
      ({ file, right, tests }) =>
        !readFileSync(join(ROOT, file), 'utf8').includes(right) || !tests.every((test) => existsSync(join(ROOT, test))),
    );
    expect(stale).to.deep.equal([]);
  });
});
