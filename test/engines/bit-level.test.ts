import { expect } from 'chai';
import { bitLevel } from '../../src/engines/bit-level.js';
import { byHiding } from '../../src/engines/localization/localization.js';
import { ENGINES, VARIANTS } from '../../src/engines/registry.js';
import { searchDeeply } from '../../src/engines/bmc/reparameterized.js';
import { allVariables, initialConditions } from '../../src/ir/transition-system.js';
import { GaveUp } from '../../src/base/memory.js';
import { finish } from '../../src/base/work.js';
import { ArrayValue } from '../../src/ir/terms/array-value.js';
import { evaluator, sameValue } from '../../src/ir/terms/evaluate.js';
import { deepTimer, randomSystem, ringInMesh, twinAccumulators } from '../support/designs.js';
import { runEngine, startEngine } from '../support/run-engine.js';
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

  function expectAgreement(engine, settings, { onlyBounded = false } = {}) {
    for (const { seed, system, targets, depths } of cases) {
      const bound = onlyBounded ? 12 : seed % 3 === 0 ? seed % 4 : Infinity;
      // Reductions alone decide most systems this small, so they are mostly off.
      const reductions = { 'bit-reductions': seed % 4 === 1 ? 'on' : 'off' };
      runEngine(engine, system, targets, { ...reductions, ...settings }, bound).forEach((result, index) => {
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
      expectAgreement(ENGINES[name], settings));
  }

  it('agree with it when every step is reparameterized', () => {
    expectAgreement(bitLevel(searchDeeply(-Infinity)), {}, { onlyBounded: true });
    const defaults = { checker: 'ic3', strategy: 'conflict', showsProperty: false, replayGates: -Infinity } as const;
    expectAgreement(bitLevel(byHiding(defaults)), {});
  });

  it('localize a property to a few of 5,000 registers that are all in its cone', () => {
    const { system, target } = ringInMesh(5000);
    const [{ status, statistics }] = runEngine(ENGINES.localization, system, [target], { 'bit-reductions': 'off' });
    expect(status).to.equal('proved');
    expect(statistics!.latches).to.equal(5000);
    expect(statistics!.visible).to.be.below(30);
  });

  it('go thousands of steps deep in a small unrolling, by reparameterization', () => {
    const { system, target } = deepTimer(2000);
    const [{ depth, statistics }] = runEngine(ENGINES['reparameterized-bmc'], system, [target]);
    expect(depth).to.equal(2000);
    expect(statistics!.peakGates).to.be.below(10_000);
  });

  it('prove twin multipliers equal, by merging their latches', () => {
    const { system, target } = twinAccumulators(6);
    const [{ status, statistics }] = runEngine(ENGINES.ic3, system, [target]);
    expect([status, statistics!.latches]).to.deep.equal(['proved', 0]);
  });

  it('give up on a goal with a large memory, and still decide the others', () => {
    const { system, target } = ringInMesh(20);
    const memory = system.terms.variable('memory', 1, 30);
    const whole = { ...system, states: [...system.states, { variable: memory, next: memory }] };
    const { work, results } = startEngine(ENGINES.ic3, whole, [
      system.terms.read(memory, system.terms.zero(30)),
      target,
    ]);
    expect(() => finish(work)).to.throw(GaveUp, /memory/);
    expect(results.map((result) => result.outcome?.kind)).to.deep.equal([undefined, 'proof']);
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
