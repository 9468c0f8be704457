import { Aig } from '../../src/ir/aig/aig.js';

/** A seeded source of integers below a bound. */
export function randomIntegers(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return (bound: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 4) % bound;
  };
}

/** A random graph, with each edge's truth table computed apart from it: bit n is the value on input vector n. */
export function randomAig(seed: number, inputCount: number) {
  const random = randomIntegers(seed);
  const aig = new Aig();
  const all = (1n << (1n << BigInt(inputCount))) - 1n;
  const inputs = Array.from({ length: inputCount }, () => aig.input());
  const pool = inputs.map((edge, index) => {
    let table = 0n;
    for (let row = 0; row < 1 << inputCount; row++) if ((row >> index) & 1) table |= 1n << BigInt(row);
    return { edge, table };
  });
  pool.push({ edge: 0, table: 0n });
  const pick = () => {
    const { edge, table } = pool[random(2) ? random(pool.length) : Math.max(0, pool.length - 1 - random(6))];
    return random(2) ? { edge, table } : { edge: edge ^ 1, table: table ^ all };
  };
  const grow = (gates: number) => {
    for (let count = 0; count < gates; count++) {
      const [a, b, c] = [pick(), pick(), pick()];
      const kind = random(4);
      if (kind === 0) pool.push({ edge: aig.xor(a.edge, b.edge), table: a.table ^ b.table });
      else if (kind > 1) pool.push({ edge: aig.and(a.edge, b.edge), table: a.table & b.table });
      else pool.push({ edge: aig.ite(a.edge, b.edge, c.edge), table: (a.table & b.table) | (~a.table & c.table) });
    }
  };
  const picks = (count: number) => Array.from({ length: count }, pick);
  return { aig, inputs, pool, all, random, pick, picks, grow };
}
