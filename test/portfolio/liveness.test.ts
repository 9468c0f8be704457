import { expect } from 'chai';
import { Run } from '../../src/workflows/check/run.js';
import { checkModel } from '../../src/workflows/check/check-model.js';
import { allSteps } from '../support/explicit-search.js';
import { randomSystem } from '../support/random-systems.js';

/** Emerson and Lei's fixed point: the steps from which every condition can be met again and again. */
function hasFairRun(system, conditions) {
  let steps = allSteps(system);
  for (let before = Infinity; steps.length < before;) {
    before = steps.length;
    for (const condition of conditions) {
      const sources = new Set(steps.filter((step) => step.holds(condition)).map((step) => step.from));
      for (let known = 0; known < sources.size;) {
        known = sources.size;
        for (const step of steps) if (sources.has(step.to)) sources.add(step.from);
      }
      steps = steps.filter((step) => sources.has(step.to));
    }
  }
  return steps.length > 0;
}

describe('liveness', () => {
  it('agrees with explicit-state search on random small systems', async () => {
    const verdicts = { proved: 0, failed: 0 };
    for (let seed = 0; seed < 120; seed++) {
      const { system, targets } = randomSystem(seed);
      if (allSteps(system).length === 0) continue;
      const [justice, ...fairness] = targets.map((target, index) => (index === 0 ? target : system.terms.not(target)));
      const properties = [{ name: 'live', kind: 'assert' as const, target: system.terms.false, justice: [justice] }];
      const model = { ...system, top: 'top', assumptions: [], signals: [], fairness, properties };
      const { report } = await checkModel(model, new Run({ out: false, timeout: 60 }));
      const [{ status, loop, depth }] = report.properties;
      expect([status, report.faults], `seed ${seed}`).to.deep.equal([
        hasFairRun(system, [justice, ...fairness]) ? 'failed' : 'proved',
        [],
      ]);
      if (status === 'failed') expect(loop).to.be.within(0, depth);
      verdicts[status]++;
    }
    expect(Math.min(verdicts.proved, verdicts.failed)).to.be.above(15);
  });
});
