// Latches that are constant, or equal to each other, by their structure alone. All that have initial values start in
// one class with the constant. Each round gives the latches of a class one name, names each gate after its fanins, and
// splits the classes by the names of the next states. On the constant class that is ternary simulation to a fixed point.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { mixBits } from '../../base/random.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { negateIf, type Aig, type Edge } from '../../ir/aig/aig.js';
import type { Circuit } from '../../ir/aig/circuit.js';

/** For each such latch's node, the edge that it equals. Empty if that takes too long. */
export function* equalLatches({ aig, latches }: Circuit): Work<Map<number, Edge>> {
  // A name is 64 bits in two words, and the lowest bit of the first is the sign.
  const [low, high] = [new Int32Array(aig.size), new Int32Array(aig.size)];
  const name = (node: number, after: number, sign: number): void => {
    low[node] = after === 0 ? sign : (mixBits(after) & ~1) | sign;
    high[node] = after === 0 ? 0 : mixBits(~after) | 1;
  };
  for (let node = 1; node < aig.size; node++) if (aig.isInput(node)) name(node, node, 0);
  const signs = new Uint8Array(aig.size);
  const leaders = new Int32Array(aig.size);
  const nexts = new Int32Array(aig.size);
  let followers: number[] = [];
  for (const { current, next, initial } of latches) {
    if (initial === undefined) continue;
    signs[current >> 1] = Number(initial);
    nexts[current >> 1] = negateIf(next, initial);
    name(current >> 1, 0, Number(initial));
    followers.push(current >> 1);
  }
  const lowOf = (node: number): number => low[nexts[node] >> 1] ^ (nexts[node] & 1);
  const highOf = (node: number): number => high[nexts[node] >> 1];

  for (let work = 0; work < parameters.reduce.maxStructuralWork; work += aig.size) {
    nameGates(aig, low, high);
    const parts = new Map<string, number>();
    const moved: number[] = [];
    for (const node of followers) {
      const leader = leaders[node];
      if (lowOf(node) === lowOf(leader) && highOf(node) === highOf(leader)) continue;
      leaders[node] = getOrMake(parts, `${leader} ${lowOf(node)} ${highOf(node)}`, () => node);
      moved.push(node);
    }
    if (moved.length === 0)
      return new Map(followers.map((node) => [node, 2 * leaders[node] + (signs[node] ^ signs[leaders[node]])]));
    for (const node of moved) name(node, leaders[node], signs[node]);
    followers = followers.filter((node) => leaders[node] !== node);
    spend(8 * aig.size + 20 * followers.length + 500 * moved.length);
    if (sliceIsOver()) yield;
  }
  return new Map();
}

function nameGates({ fanins, size }: Aig, low: Int32Array, high: Int32Array): void {
  for (let node = 1; node < size; node++) {
    const left = fanins[2 * node];
    if (left === 0) continue;
    const right = fanins[2 * node + 1];
    const aLow = low[left >> 1] ^ (left & 1);
    const bLow = low[right >> 1] ^ (right & 1);
    const aHigh = high[left >> 1];
    const bHigh = high[right >> 1];
    const isSame = aHigh === bHigh && aLow >> 1 === bLow >> 1;
    if ((aHigh === 0 && aLow === 0) || (bHigh === 0 && bLow === 0) || (isSame && aLow !== bLow))
      low[node] = high[node] = 0;
    else if (aHigh === 0 || isSame) {
      low[node] = bLow;
      high[node] = bHigh;
    } else if (bHigh === 0) {
      low[node] = aLow;
      high[node] = aHigh;
    } else {
      const a = Math.imul(aLow ^ (aLow >>> 15), 0x2c1b3c6d) ^ aHigh;
      const b = Math.imul(bLow ^ (bLow >>> 15), 0x2c1b3c6d) ^ bHigh;
      const c = Math.imul(aHigh ^ (aHigh >>> 13), 0x297a2d39) + aLow;
      const d = Math.imul(bHigh ^ (bHigh >>> 13), 0x297a2d39) + bLow;
      low[node] = mixBits((a + b) ^ Math.imul(c, d)) & ~1;
      high[node] = mixBits((c + d) ^ Math.imul(a, b)) | 1;
    }
  }
}
