import { expect } from 'chai';
import { Aig } from '../../src/ir/aig/aig.js';
import { type Circuit } from '../../src/ir/aig/circuit.js';
import { Random } from '../support/random.js';
import { extractCone, machineOf } from '../../src/ir/aig/netlist.js';
import { finish } from '../../src/base/work.js';
import { rewrite } from '../../src/transform/rewriting/index.js';

function wordsOf({ aig, latches, targets }: Circuit, leafWord: (leaf: number) => number) {
  const words = new Int32Array(aig.size);
  const of = (edge: number) => words[edge >> 1] ^ -(edge & 1);
  for (let node = 1; node < aig.size; node++)
    words[node] = aig.isInput(node) ? leafWord(2 * node) : of(aig.left(node)) & of(aig.right(node));
  return { targets: targets.map(of), nexts: new Map(latches.map(({ current, next }) => [current, of(next)])) };
}

/** Gates, exclusive ors and multiplexers on recent signals, so that paths meet again. */
function randomCircuit(random: Random): Circuit {
  const aig = new Aig();
  const leaves = Array.from({ length: random.between(3, 10) }, () => aig.input());
  const edges = [...leaves];
  const pick = () => random.pick(random.chance(0.7) ? edges.slice(-8) : edges) ^ random.below(2);
  for (let count = random.between(5, 80); count > 0; count--)
    edges.push(
      random.pick([
        () => aig.and(pick(), pick()),
        () => aig.xor(pick(), pick()),
        () => aig.ite(pick(), pick(), pick()),
      ])(),
    );
  return {
    aig,
    inputs: leaves.slice(2),
    latches: leaves.slice(0, 2).map((current) => ({ current, next: pick() })),
    constraints: [],
    targets: [pick(), pick(), edges.at(-1)!],
  };
}

const liveSize = (circuit: Circuit) => extractCone(machineOf(circuit), [], circuit.targets).circuit.aig.size;

describe('rewriting', () => {
  it('keeps every function, on fewer gates', () => {
    let [before, after] = [0, 0];
    for (let seed = 0; seed < 500; seed++) {
      const circuit = randomCircuit(new Random(seed));
      const { circuit: rewritten, origins } = finish(rewrite(circuit));
      for (let rows = 0; rows < 32; rows++) {
        const leafWord = (leaf: number) =>
          [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000][leaf / 2 - 1] ?? -((rows >> (leaf / 2 - 6)) & 1);
        const [expected, found] = [
          wordsOf(circuit, leafWord),
          wordsOf(rewritten, (leaf) => leafWord(origins.get(leaf)!)),
        ];
        expect(found.targets, `seed ${seed}`).to.deep.equal(expected.targets);
        for (const [latch, word] of found.nexts)
          expect(word, `seed ${seed}`).to.equal(expected.nexts.get(origins.get(latch)!));
      }
      expect(rewritten.aig.size, `seed ${seed}`).to.be.at.most(liveSize(circuit));
      [before, after] = [before + liveSize(circuit), after + rewritten.aig.size];
    }
    expect(after / before).to.be.below(0.8);
  });

  it('finds the seven gates of a full adder', () => {
    const aig = new Aig();
    const inputs = [aig.input(), aig.input(), aig.input()];
    const [a, b, c] = inputs;
    const targets = [aig.xor(aig.xor(a, b), c), aig.orAll([aig.and(a, b), aig.and(a, c), aig.and(b, c)])];
    expect(finish(rewrite({ aig, inputs, latches: [], constraints: [], targets })).circuit.aig.size).to.equal(
      1 + 3 + 7,
    );
  });
});
