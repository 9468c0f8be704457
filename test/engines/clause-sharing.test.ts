import { expect } from 'chai';
import { parametersWith, withParameters } from '../../src/base/parameters.js';
import { finish } from '../../src/base/work.js';
import { GateSearch } from '../../src/engines/bmc/gate-search.js';
import { Aig } from '../../src/ir/aig/aig.js';
import { machineOf } from '../../src/ir/aig/netlist.js';
import { ClauseLog } from '../../src/portfolio/exchange/clause-log.js';
import { Random } from '../support/random.js';

const [INPUTS, LATCHES, STEPS] = [2, 7, 6];

/** Exclusive ors make the solvers learn. The constraint reads latches too, so some runs end. */
function randomCircuit(seed) {
  const random = new Random(seed);
  const aig = new Aig();
  const leaves = Array.from({ length: INPUTS + LATCHES }, () => aig.input());
  const edges = [...leaves];
  const pick = () => random.pick(edges) ^ random.below(2);
  while (edges.length < 40) edges.push(random.chance(0.6) ? aig.xor(pick(), pick()) : aig.and(pick(), pick()));
  const latches = leaves.slice(INPUTS).map((current) => ({ current, next: pick(), initial: false }));
  const targets = Array.from({ length: 6 }, () => aig.andAll(Array.from({ length: 7 }, pick)));
  return { aig, latches, constraint: aig.or(pick(), pick()), targets };
}

/** All runs that meet the constraint up to each step, as the value of each edge in each of their steps. */
function runsOf({ aig, latches, constraint }) {
  const byLength = [];
  let runs = [[]];
  for (let step = 0; step < STEPS; step++) {
    runs = runs
      .flatMap((run) =>
        Array.from({ length: 2 ** INPUTS }, (_, inputs) => {
          const values = [0];
          const valueOf = (edge) => values[edge >> 1] ^ (edge & 1);
          for (let input = 0; input < INPUTS; input++) values.push((inputs >> input) & 1);
          for (const { next } of latches) values.push(step === 0 ? 0 : run.at(-1)(next));
          for (let node = values.length; node < aig.size; node++)
            values.push(valueOf(aig.left(node)) & valueOf(aig.right(node)));
          return [...run, valueOf];
        }),
      )
      .filter((run) => run.at(-1)(constraint));
    byLength.push(runs);
  }
  return byLength;
}

const eager = parametersWith({ 'sat.lubyUnit': 1, 'sat.importInterval': 1 });

describe('two searches that share clauses', () => {
  it('send only what all runs keep, and answer as those runs do', () => {
    let [sent, taken] = [0, 0];
    for (let seed = 0; seed < 80; seed++) {
      const circuit = randomCircuit(seed);
      const runs = runsOf(circuit);
      const words = ClauseLog.allocate(1 << 16);
      const searches = [false, true].map((isLazy) => {
        const log = new ClauseLog(words, Number(isLazy));
        const channel = {
          send: (message) => log.send(message),
          peek: () => log.peek(),
          skip: () => (taken++, log.skip()),
        };
        return new GateSearch(machineOf(circuit), [circuit.constraint], isLazy, channel);
      });
      // The second lags, so it must wait with what the first has learned of later steps.
      for (let lead = 0; lead < STEPS + 2; lead++)
        searches.forEach((search, index) => {
          const step = lead - 2 * ((index + seed) % 2);
          if (step < 0 || step >= STEPS) return;
          finish(search.settleUpTo(step));
          for (const target of circuit.targets)
            expect(
              withParameters(eager, () => finish(search.reaches([target], step))),
              `seed ${seed}`,
            ).to.equal(runs[step].some((run) => run[step](target)));
        });

      const reader = new ClauseLog(words, 2);
      for (let message; (message = reader.peek()); reader.skip(), sent++) {
        const [settled, , ...body] = message;
        const keeps = (run) => body.some((edge, at) => at % 2 === 0 && run[body[at + 1]](edge));
        expect(runs[settled].every(keeps), `seed ${seed}`).to.equal(true);
      }
    }
    expect(Math.min(sent, taken)).to.be.above(200);
  });

  it('work apart once the log is full', () => {
    const words = ClauseLog.allocate(9);
    for (const message of [[1, 2, 3], [4, 5, 6], [7]]) new ClauseLog(words, 0).send(message);
    const reader = new ClauseLog(words, 1);
    expect([...reader.peek()]).to.deep.equal([1, 2, 3]);
    reader.skip();
    expect(reader.peek()).to.equal(undefined);
  });
});
