import { Aig } from '../../src/ir/aig/aig.js';
import { coneOf } from '../../src/ir/aig/traverse.js';
import { Blaster } from '../../src/ir/blast/blaster.js';
import type { Term } from '../../src/ir/terms/term.js';
import type { Terms } from '../../src/ir/terms/terms.js';
import { variablesOf } from '../../src/ir/terms/traverse.js';
import type { Random } from './random.js';

/** Sums, products, choices and changes of width, nested at random. */
export function randomSum(terms: Terms, random: Random, variables, width: number, depth: number) {
  const part = (size = width) => randomSum(terms, random, variables, size, depth - 1);
  if (depth === 0 || width < 2)
    return random.chance(0.15)
      ? terms.constant(width, random.word(width))
      : terms.resize(random.pick(variables), width, random.chance(0.3));
  const split = random.between(1, width - 1);
  return random.pick([
    () => terms.add(part(), part()),
    () => terms.sub(part(), part()),
    () => terms.mul(part(), part()),
    () => terms.not(part()),
    () => terms.ite(part(1), part(), part()),
    () => terms.resize(part(split), width, random.chance(0.5)),
    () => terms.concat([part(split), part(width - split)]),
    () => terms.resize(part(width + 2), width),
  ])();
}

export const productOf = (terms: Terms, a, b) => terms.mul(terms.resize(a, 2 * a.width), terms.resize(b, 2 * a.width));

/** The same word, as a netlist of terms of one bit. */
export function netlistOf(terms: Terms, word: Term): Term {
  const blaster = new Blaster(new Aig());
  const { aig } = blaster;
  const bits = blaster.bits(word);
  const nodes = new Map([[0, terms.false]]);
  const termOf = (edge: number) => (edge & 1 ? terms.not(nodes.get(edge >> 1)!) : nodes.get(edge >> 1)!);
  for (const variable of variablesOf([word]))
    blaster.bits(variable).forEach((bit, position) => nodes.set(bit >> 1, terms.bit(variable, position)));
  for (const node of coneOf(aig, bits))
    if (aig.isAnd(node)) nodes.set(node, terms.and(termOf(aig.left(node)), termOf(aig.right(node))));
  return terms.concat(bits.map(termOf).reverse());
}
