import { expect } from 'chai';
import { VARIANTS } from '../../src/engines/registry.js';
import { allVariables, initialConditions } from '../../src/ir/transition-system.js';
import { ArrayValue } from '../../src/ir/terms/array-value.js';
import { evaluator, sameValue } from '../../src/ir/terms/evaluate.js';
import { deepTimer, randomSystem, ringInMesh, twinAccumulators } from '../support/designs.js';
import { runEngine } from '../support/run-engine.js';
import { decide } from '../support/systems.js';

const SEEDS = Number(process.env.SEEDS ?? 60);

/** The first step in which each target can hold, by plain evaluation of every valuation. */
function shortestDepths(system, targets) {
  const variables = allVariables(system);
  const valueOf = (variable, bits) =>
    variable.indexWidth ? new ArrayValue(BigInt(bits & 1)).write(1n, BigInt(bits >> 1)) : BigInt(bits);
  const points = Array.from({ length: 4 ** variables.length }, (_, code) => {
    const values = new Map(variables.map((each, index) => [each, valueOf(each, (code >> (2 * index)) & 3)]));
    return evaluator((variable) => values.get(variable));
  }).filter((point) => system.constraints.every((each) => point(each) === 1n));
  const follows = (from, to) =>
    system.states.every(({ variable, next }) => !next || sameValue(variable, from(next), to(variable)));
  const depths = targets.map(() => Infinity);
  let ring = points.filter((point) => initialConditions(system).every((each) => point(each) === 1n));
  for (let depth = 0, unseen = points; ring.length > 0; depth++) {
    targets.forEach((target, index) => {
      if (ring.some((point) => point(target) === 1n)) depths[index] = Math.min(depths[index], depth);
    });
    unseen = unseen.filter((point) => !ring.includes(point));
    ring = unseen.filter((point) => ring.some((from) => follows(from, point)));
  }
  return depths;
}

const variantsOf = (engine, ...names) =>
  names.flatMap((name) => VARIANTS[name].choices.slice(1).map((choice) => [engine, { [name]: choice }]));

const CONFIGURATIONS = [
  ...['ic3', 'hiding', 'localization', 'interpolation', 'bdd', 'sat-reach'].map((engine) => [engine, {}]),
  ...variantsOf('ic3', 'ic3-abstraction', 'ic3-lemmas', 'goals'),
  ...variantsOf('interpolation', 'interpolants', 'interpolant-compaction'),
  ...variantsOf('localization', 'refinement', 'abstract-checker'),
  ...variantsOf('bdd', 'schedule'),
] as [string, object][];

describe('the bit-level engines', () => {
  let cases;
  before(() => {
    cases = Array.from({ length: SEEDS }, (_, seed) => {
      const { system, targets } = randomSystem(seed);
      return { seed, system, targets, depths: shortestDepths(system, targets) };
    });
  });

  async function expectAgreement(engine, settings, { onlyBounded = false, tuning = {} } = {}) {
    for (const { seed, system, targets, depths } of cases) {
      const bound = onlyBounded ? 12 : seed % 3 === 0 ? seed % 4 : Infinity;
      // Reductions alone decide most systems this small, so they are mostly off.
      const reductions = { 'bit-reductions': seed % 4 === 1 ? 'on' : 'off' };
      const results = await runEngine(engine, system, targets, {
        settings: { ...reductions, ...settings },
        bound,
        tuning,
      });
      results.forEach((result, index) => {
        const where = `seed ${seed}, target ${index}`;
        const depth = depths[index];
        expect(result.clean, where).to.be.below(depth);
        if (depth < Infinity && depth <= bound) expect(result.status, where).to.equal('failed');
        else if (bound === Infinity) expect(result.status, where).to.equal('proved');
        else if (result.status) expect([result.status, depth], where).to.deep.equal(['proved', Infinity]);
        else expect(result.clean, where).to.be.at.least(bound);
        if (result.status === 'failed') expect(result.depth, where).to.be.within(depth, bound);
      });
    }
  }

  it('are compared on systems that fail late, and on systems that hold', () => {
    const depths = cases.flatMap((each) => each.depths);
    expect(depths.filter((depth) => depth === Infinity).length).to.be.above(SEEDS / 2);
    expect(depths.filter((depth) => depth > 1 && depth < Infinity).length).to.be.above(SEEDS / 10);
  });

  for (const [name, settings] of CONFIGURATIONS) {
    it(`agree with explicit-state search: ${name} ${Object.entries(settings).flat().join(' ')}`, () =>
      expectAgreement(name, settings));
  }

  it('find a failure by induction alone, which no depth makes inductive', async () => {
    const { system, target } = deepTimer(6);
    const [{ status }] = await runEngine('induction', system, [target], { settings: { level: 'gates' }, effort: 500 });
    expect(status).to.equal('failed');
  });

  it('agree with it when every step is reparameterized', async () => {
    await expectAgreement('reparameterized-bmc', {}, { onlyBounded: true, tuning: { 'bmc.segmentGates': -1e9 } });
    await expectAgreement('localization', { refinement: 'conflict' }, { tuning: { 'localization.replayGates': -1e9 } });
  });

  it('agree with it when IC3 blocks every CTG and counterexample to propagation', () =>
    expectAgreement('ic3', {}, { tuning: { 'ic3.triesBeforeCtgs': 0, 'ic3.triesBeforeDeepCtgs': 1, 'ic3.ctps': 3 } }));

  it('localize a property to a few of 5,000 registers that are all in its cone', async () => {
    const { system, target } = ringInMesh(5000);
    for (const [engine, more] of [
      ['localization', {}],
      ['ic3', { 'ic3-abstraction': 'latches' }],
    ] as const) {
      const [{ status, statistics }] = await runEngine(engine, system, [target], {
        settings: { 'bit-reductions': 'off', ...more },
      });
      expect(status).to.equal('proved');
      expect(statistics!.visible).to.be.within(1, 150);
    }
  });

  it('go thousands of steps deep in a small unrolling, by reparameterization', async () => {
    const { system, target } = deepTimer(2000);
    const [{ depth, statistics }] = await runEngine('reparameterized-bmc', system, [target]);
    expect(depth).to.equal(2000);
    expect(statistics!.peakGates).to.be.below(10_000);
  });

  it('prove twin multipliers equal, by merging their latches', async () => {
    const { system, target } = twinAccumulators(6);
    const [{ status, statistics }] = await runEngine('bdd', system, [target]);
    expect([status, statistics!.latches]).to.deep.equal(['proved', 0]);
  });

  it('leave what a large memory gives free, and report no trace that needs it to be otherwise', async () => {
    const { system, target } = ringInMesh(20);
    const { terms } = system;
    const memory = terms.variable('memory', 1, 30);
    const cleared = {
      variable: memory,
      initial: terms.fill(30, terms.false),
      next: terms.write(memory, terms.zero(30), terms.false),
    };
    const word = terms.read(memory, terms.ones(30));
    const results = await runEngine('ic3', { ...system, states: [...system.states, cleared] }, [
      word,
      terms.and(word, target),
    ]);
    expect(results.map(({ status }) => status)).to.deep.equal([undefined, 'proved']);
  });
});

describe('bdd', () => {
  it('has its count of flags certified, which SAT alone would take long over', async () => {
    const text = `module top(input clk, take, input [4:0] slot);
      reg [31:0] busy = 0; reg [5:0] count = 0;
      always @(posedge clk) begin busy[slot] <= take; count <= count + take - busy[slot]; end
      assert property (count <= 32);
    endmodule`;
    expect(await decide(text, 'bdd')).to.include({ status: 'proved' });
  });
});
