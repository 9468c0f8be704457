import { expect } from 'chai';
import { ENGINES } from '../../src/engines/registry.js';
import { Board } from '../../src/portfolio/exchange/board.js';
import { deepTimer } from '../support/designs.js';
import { campaignOn } from '../support/run-engine.js';

describe('a goal that another thread decides', () => {
  const { isOpen, isOpenToGates } = Board.prototype;
  afterEach(() => Object.assign(Board.prototype, { isOpen, isOpenToGates }));

  /** The board is shared memory, so any two looks at it may differ. */
  function closeAtLook(count) {
    const watched = (look) =>
      function (goal) {
        if (count-- === 0) this.close(goal, true);
        return look.call(this, goal);
      };
    Object.assign(Board.prototype, { isOpen: watched(isOpen), isOpenToGates: watched(isOpenToGates) });
  }

  it('upsets no engine, at whichever moment that is', async () => {
    for (const engine of Object.keys(ENGINES))
      for (let looks = 0; looks < 10; looks++) {
        const { system, target } = deepTimer(6);
        closeAtLook(looks);
        const { faults } = await campaignOn(engine, system, [target], { effort: 2 });
        expect(faults, `${engine}, after ${looks} looks`).to.deep.equal([]);
      }
  });
});
