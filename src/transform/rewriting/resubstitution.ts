// Resubstitution: a gate is written anew on the other signals of a window around it, its divisors, with up to two new
// gates in place of all those that only it needs (Mishchenko and Brayton). Functions are truth tables over the window's leaves.
import { grown } from '../../base/memory.js';
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import type { Network } from './network.js';

const MAX_LEAVES = 8;
const WORDS = 8;
const MAX_DIVISORS = 120;
const PROJECTIONS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

export class Resubstitution {
  /** By node: the round in which it joined the window, and its place there. */
  private stamps = new Int32Array(0);
  private places = new Int32Array(0);
  private round = 0;
  /** The window's nodes, and `WORDS` words for each. */
  private readonly nodes: number[] = [];
  private readonly tables = new Int32Array(WORDS * (MAX_DIVISORS + 1));
  private words = WORDS;
  /** What is still to be covered. */
  private readonly rest = new Int32Array(WORDS);

  constructor(private readonly network: Network) {}

  /** An edge that equals the gate and needs fewer gates, or `NONE`. */
  improve(gate: number): Edge {
    const { network, nodes } = this;
    const { size } = network.aig;
    if (this.stamps.length < size)
      [this.stamps, this.places] = [grown(this.stamps, 2 * size), grown(this.places, 2 * size)];
    const leaves = this.leavesOf(gate);
    this.round++;
    nodes.length = 0;
    this.words = leaves.length <= 5 ? 1 : 1 << (leaves.length - 5);
    leaves.forEach((leaf, index) => {
      const at = WORDS * this.enter(leaf);
      for (let word = 0; word < this.words; word++)
        this.tables[at + word] = index < 5 ? PROJECTIONS[index] : -((word >> (index - 5)) & 1);
    });
    this.enterCone(gate);
    return network.without(gate, leaves, (saved) => {
      this.enterReaders();
      spend(1500 + 90 * nodes.length);
      const own = 2 * this.places[gate];
      for (let place = 0; place < nodes.length; place++) {
        const sign = (this.tables[WORDS * place] ^ this.word(own, 0)) & 1;
        if (!network.isDead(nodes[place]) && this.areEqual(2 * place + sign, own)) return 2 * nodes[place] + sign;
      }
      if (this.isZero(own) || this.isZero(own ^ 1)) return this.word(own, 0) & 1;
      for (let gates = 1; gates < saved && gates <= 2; gates++) {
        for (const sign of [0, 1]) {
          const edge = this.disjunctionFor(own ^ sign, gates);
          if (edge !== NONE) return edge >> 1 === gate ? NONE : edge ^ sign;
        }
      }
      return NONE;
    });
  }

  /** A cut that holds much reconvergence: the leaf that adds the fewest others is opened, again and again. */
  private leavesOf(gate: number): number[] {
    const { stamps } = this;
    const { fanins } = this.network.aig;
    const round = ++this.round;
    const leaves = [gate];
    for (let opened = 0; opened < MAX_DIVISORS / 3; opened++) {
      let [best, bestCost] = [-1, MAX_LEAVES + 2 - leaves.length];
      for (let index = 0; index < leaves.length; index++) {
        const at = 2 * leaves[index];
        if (fanins[at] === 0) continue;
        const cost = Number(stamps[fanins[at] >> 1] !== round) + Number(stamps[fanins[at + 1] >> 1] !== round);
        if (cost < bestCost || (cost === bestCost && best >= 0 && leaves[index] > leaves[best]))
          [best, bestCost] = [index, cost];
      }
      if (best < 0) break;
      const at = 2 * leaves[best];
      leaves[best] = leaves[leaves.length - 1];
      leaves.pop();
      for (let side = 0; side < 2; side++) {
        if (stamps[fanins[at + side] >> 1] === round) continue;
        stamps[fanins[at + side] >> 1] = round;
        leaves.push(fanins[at + side] >> 1);
      }
    }
    return leaves;
  }

  private enter(node: number): number {
    this.stamps[node] = this.round;
    return (this.places[node] = this.nodes.push(node) - 1);
  }

  private enterCone(node: number): void {
    if (this.stamps[node] === this.round) return;
    const { fanins } = this.network.aig;
    this.enterCone(fanins[2 * node] >> 1);
    this.enterCone(fanins[2 * node + 1] >> 1);
    this.enterGate(node);
  }

  private enterGate(node: number): void {
    const { fanins } = this.network.aig;
    const left = 2 * this.places[fanins[2 * node] >> 1] + (fanins[2 * node] & 1);
    const right = 2 * this.places[fanins[2 * node + 1] >> 1] + (fanins[2 * node + 1] & 1);
    const at = WORDS * this.enter(node);
    for (let word = 0; word < this.words; word++)
      this.tables[at + word] = this.word(left, word) & this.word(right, word);
  }

  /** The live gates beside the cone that read nothing but the window. */
  private enterReaders(): void {
    const { network, nodes, stamps, round } = this;
    const { firstReader, nextReader, holders } = network;
    const { fanins } = network.aig;
    for (let place = 0; place < nodes.length; place++) {
      if (holders[nodes[place]] === 0) continue;
      let looks = parameters.rewriting.readers;
      for (
        let at = firstReader[nodes[place]];
        at !== 0 && looks-- > 0 && nodes.length < MAX_DIVISORS;
        at = nextReader[at]
      ) {
        if (stamps[at >> 1] !== round && holders[at >> 1] > 0 && stamps[fanins[at ^ 1] >> 1] === round)
          this.enterGate(at >> 1);
      }
    }
  }

  /** Of a literal of the window: twice a place, plus one if complemented. */
  private word(literal: number, word: number): number {
    return this.tables[WORDS * (literal >> 1) + word] ^ -(literal & 1);
  }

  private areEqual(a: number, b: number): boolean {
    for (let word = 0; word < this.words; word++) if (this.word(a, word) !== this.word(b, word)) return false;
    return true;
  }

  private isZero(literal: number): boolean {
    return this.areDisjoint(literal, literal, literal);
  }

  private areDisjoint(a: number, b: number, c: number): boolean {
    for (let word = 0; word < this.words; word++)
      if ((this.word(a, word) & this.word(b, word) & this.word(c, word)) !== 0) return false;
    return true;
  }

  private coversRest(literal: number): boolean {
    for (let word = 0; word < this.words; word++) if ((this.rest[word] & ~this.word(literal, word)) !== 0) return false;
    return true;
  }

  /** The function as `a | b` for one gate; as `a | b | c` or `a | (b & c)` for two. */
  private disjunctionFor(own: number, gates: number): Edge {
    const { network, nodes, rest } = this;
    const edgeOf = (literal: number): Edge => 2 * nodes[literal >> 1] + (literal & 1);
    const or = (a: Edge, b: Edge): Edge => network.and(a ^ 1, b ^ 1) ^ 1;
    const literals: number[] = [];
    for (let place = 0; place < nodes.length; place++)
      if (!network.isDead(nodes[place])) literals.push(2 * place, 2 * place + 1);
    const inside = literals
      .filter((literal) => this.areDisjoint(literal, literal, own ^ 1))
      .slice(-parameters.rewriting.maxUnate);
    spend(20 * literals.length + (gates > 1 ? 15 * inside.length * literals.length : 0));
    for (const first of inside) {
      for (let word = 0; word < this.words; word++) rest[word] = this.word(own, word) & ~this.word(first, word);
      if (gates === 1) {
        const second = inside.find((literal) => this.coversRest(literal));
        if (second !== undefined) return or(edgeOf(first), edgeOf(second));
        continue;
      }
      const around = literals.filter((literal) => this.coversRest(literal)).slice(-parameters.rewriting.maxUnate);
      for (const second of around) {
        const third = around.find((literal) => literal < second && this.areDisjoint(literal, second, own ^ 1));
        if (third !== undefined) return or(edgeOf(first), network.and(edgeOf(second), edgeOf(third)));
      }
      for (const second of inside) {
        if (second >= first) break;
        for (let word = 0; word < this.words; word++)
          rest[word] = this.word(own, word) & ~this.word(first, word) & ~this.word(second, word);
        const third = inside.find((literal) => literal < second && this.coversRest(literal));
        if (third !== undefined) return or(edgeOf(first), or(edgeOf(second), edgeOf(third)));
      }
    }
    return NONE;
  }
}
