import { expect } from 'chai';
import { finish } from '../../src/base/work.js';
import { ProofChecker } from '../../src/certify/proof-checker.js';
import { withProphecy } from '../../src/engines/cegar/refinement/prophecy.js';
import { check } from '../../src/index.js';
import { Slicing } from '../../src/transform/slicing.js';
import { randomDataSystem } from '../support/data-systems.js';
import { leastDepths } from '../support/explicit-search.js';
import { runEngine } from '../support/run-engine.js';

const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 100) }, (_, seed) => seed);

describe('systems of moved data, against explicit-state search', () => {
  for (const engine of ['narrowing', 'predicate', 'ic3-predicate']) {
    it(`${engine} agrees`, async () => {
      const counts = { proved: 0, failed: 0 };
      for (const seed of SEEDS) {
        const { system, targets } = randomDataSystem(seed);
        const depths = leastDepths(system, targets);
        const tuning = { 'widths.bitwise': 1, 'widths.genericBit': 2, 'narrowing.minGain': 0 };
        (await runEngine(engine, system, targets, { tuning, effort: 2000 })).forEach(({ status, clean }, goal) => {
          expect(clean, `seed ${seed}`).to.be.below(depths[goal]);
          if (!status) return;
          expect(status, `seed ${seed}`).to.equal(depths[goal] < Infinity ? 'failed' : 'proved');
          counts[status]++;
        });
      }
      expect(Math.min(counts.proved, counts.failed)).to.be.above(SEEDS.length / 4);
    });
  }

  it('lanes keep the depth of each failure', () => {
    const cut = SEEDS.filter((seed) => {
      const { system, targets } = randomDataSystem(seed);
      const slicing = new Slicing(system, targets[0], () => true);
      expect(leastDepths(slicing.system, [slicing.target])).to.deep.equal(leastDepths(system, [targets[0]]));
      return !slicing.isTrivial;
    });
    expect(cut.length).to.be.above(10);
  });

  it('so does a prophecy, and its proofs are proofs of the design', async () => {
    let proofs = 0;
    for (const seed of SEEDS) {
      const { system, targets } = randomDataSystem(seed);
      const memory = system.states.find(({ variable }) => variable.indexWidth > 0)?.variable;
      const foretold = memory && withProphecy(system, targets[0], memory);
      if (!foretold) continue;
      expect(leastDepths(foretold.system, [foretold.target])).to.deep.equal(leastDepths(system, [targets[0]]));
      const tuning = { 'reduce.registerEffort': 0 };
      const [{ verdict }] = await runEngine('ic3-predicate', foretold.system, [foretold.target], { tuning });
      if (verdict?.kind !== 'unreachable') continue;
      finish(new ProofChecker(system).check(foretold.proofOf(verdict.proof()), targets[0]));
      proofs++;
    }
    expect(proofs).to.be.above(3);
  });
});

const DESIGNS: [title: string, engines: string[], source: string | RegExp | undefined, body: string][] = [
  [
    'a queue of shifted words, whose length is counted beside the data',
    ['narrowing'],
    undefined,
    `logic [255:0] slots [6], kept; logic [2:0] fill = 0, ahead; logic tracking = 0;
    wire pushing = go && fill < 6, popping = stall && fill != 0;
    always @(posedge clk) begin
      if (popping) for (int i = 0; i < 5; i++) slots[i] <= slots[i + 1];
      if (pushing) slots[fill - (popping && !BUG)] <= data;
      fill <= fill + pushing - popping;
      if (!tracking && pushing && mark) begin tracking <= 1; kept <= data; ahead <= fill - popping; end
      else if (popping) begin ahead <= ahead - 1; if (ahead == 0) tracking <= 0; end
    end
    assert property (@(posedge clk) tracking && ahead == 0 |-> slots[0] == kept);`,
  ],
  [
    'a bound on every word of a large memory, read through a pipeline that stalls',
    ['predicate', 'ic3-predicate'],
    /\$foretold/,
    `logic [63:0] store [1 << 20] = '{default: 0}, first = 0, second = 0;
    always @(posedge clk) begin
      if (go && data[63:0] < 1000 + BUG) store[to] <= data[63:0];
      if (!stall) begin first <= store[from]; second <= first; end
    end
    assert property (@(posedge clk) second < 1000);`,
  ],
  [
    'one lane of a large memory, beside a lane that is multiplied',
    ['predicate', 'ic3-predicate'],
    undefined,
    `logic [63:0] store [1 << 20] = '{default: 0}; logic [31:0] copy = 0; (* anyconst *) logic [19:0] spot;
    always @(posedge clk) begin
      if (go) store[to][31:0] <= data[31:0];
      if (mark) store[to][63:32] <= store[from][63:32] * data[63:32];
      if (go && to == spot && !(BUG && stall)) copy <= data[31:0];
    end
    assert property (@(posedge clk) store[spot][31:0] == copy);`,
  ],
  [
    'a wide counter that turns back before it gets to a value',
    ['predicate'],
    /counter bounds/,
    `logic [127:0] count = 0;
    always @(posedge clk) if (go) count <= count == 1_000_000 ? 0 : count + 1;
    assert property (@(posedge clk) count != (BUG ? 5 : 2_000_000));`,
  ],
  [
    'wide counters that keep a linear relation',
    ['predicate'],
    /sampled relations/,
    `logic [127:0] sent = 0, back = 0, away = 0;
    always @(posedge clk) if (go) begin sent <= sent + data[127:0]; away <= away + data[127:0]; end
      else if (mark) begin back <= back + data[127:0]; away <= away - data[127:0] + BUG; end
    assert property (@(posedge clk) away == 0 |-> sent == back);`,
  ],
];

describe('proofs that do not pay for size', () => {
  for (const [title, engines, source, body] of DESIGNS)
    for (const engine of engines)
      it(`${engine}: ${title}`, async () => {
        const ports = 'input clk, go, stall, mark, input [19:0] to, from, input [255:0] data';
        const sources = { 'top.sv': `module top #(BUG = 0) (${ports});\n${body}\nendmodule` };
        const resultWith = async (BUG: string) => {
          const options = { sources, parameters: { BUG }, engine, out: false, jobs: 1, cover: false } as const;
          const { properties, faults } = await check(['top.sv'], {
            ...options,
            timeout: Number(process.env.TO ?? 200),
          });
          expect(faults).to.deep.equal([]);
          return properties[0];
        };
        const [right, wrong] = [await resultWith('0'), await resultWith('1')];
        expect([right.status, wrong.status]).to.deep.equal(['proved', 'failed']);
        if (source) expect(JSON.stringify(right)).to.match(new RegExp(source));
      });
});
