// Steps by which two words are equal. Each word equals its polynomial; each replacement that rewriting made is a small
// equation, by the few gates that it speaks of; and those equations add up to the difference of the polynomials.
import { getOrMake, groupBy } from '../../base/maps.js';
import type { Edge } from '../../ir/aig/aig.js';
import { smtAnd } from '../../ir/terms/smt-lib.js';
import type { Cut } from '../../solvers/algebra/cuts.js';
import { Monomials, polynomialOfConjunction, sumOf } from '../../solvers/algebra/polynomial.js';
import { termsOfCut, type Replacement } from '../../solvers/algebra/rewriting.js';
import type { Identity, Side } from '../../solvers/equivalence/reasons.js';
import type { Fact, Premises } from './facts.js';
import type { Layer } from './gates.js';
import type { Equation, Ring } from './ring.js';
import type { Statement } from './statement.js';
import type { WordSteps } from './words.js';

/** The graph in which rewriting took place, with the fact that a node of the polynomials equals its copy there. */
export interface WindowGates {
  readonly layer: Layer;
  readonly log: readonly Replacement[];
  readonly copyOf: (edge: Edge) => Edge;
  readonly isCopied: (edge: Edge) => Fact | undefined;
}

type Claim = Pick<Identity, 'sides' | 'width'>;
type Terms = readonly (readonly [nodes: readonly number[], coefficient: bigint])[];

/** A cut with more gates gets a fact of its own. */
const MAX_INLINE_GATES = 16;
/** In which a conjunction of literals is multiplied out, so that its coefficients can be read as integers. */
const INTEGER_WIDTH = 32;

/** The steps speak of such a side by the name of its term, and of any other by its bits. */
export const isOfWord = ({ form }: Side): boolean => form !== undefined && form.additions > 0;

/** That the low bits of the two sides are equal, as words. */
export function showIdentity(statement: Statement, words: WordSteps, identity: Claim, window?: WindowGates): Premises {
  const { layer } = words.graph;
  const { gates } = layer;
  const { sides, width } = identity;
  const ring = words.ring(width);
  const bitsOf = ({ bits }: Side): Edge[] => bits.slice(0, width).map(layer.at);
  const [left, right] = sides.map((side) => {
    const { form, polynomial } = side;
    const isWord = form !== undefined && isOfWord(side);
    const { name, definition } = gates.facts.word(
      width,
      isWord ? ring.low(statement.nameOf(form.term)) : gates.vector(bitsOf(side)),
    );
    const value = isWord
      ? words.lowBits(ring, name, definition, form)
      : ring.spell(name, words.sum(polynomial), bitsOf(side), () => [definition]);
    return { name, value, definition };
  });
  const equations = window
    ? [...copyEquations(ring, words, identity, window), ...rewritingEquations(ring, window.layer, window.log)]
    : [];
  const areEqual = ring.combine(left.name, right.name, () => [left.value, right.value], equations);
  return [areEqual, left.definition, right.definition];
}

/** What takes the difference of the polynomials into the window. */
function copyEquations(
  ring: Ring,
  words: WordSteps,
  { sides }: Claim,
  { layer, copyOf, isCopied }: WindowGates,
): [Equation, bigint][] {
  const { graph } = words;
  const local = new Monomials();
  return [...sumOf(ring.width, [1n, sides[0].polynomial], [-1n, sides[1].polynomial])].flatMap(
    ([monomial, coefficient]): [Equation, bigint][] => {
      const edges = graph.monomials.nodesOf(monomial).map((node) => 2 * node);
      const copies = edges.map(copyOf);
      if (edges.every((edge, index) => !(copies[index] & 1) && !isCopied(edge))) return [];
      const copy = [...polynomialOfConjunction(local, INTEGER_WIDTH, copies)].map(
        ([each, factor]) =>
          [local.nodesOf(each).map((node) => layer.at(2 * node)), -BigInt.asIntN(INTEGER_WIDTH, factor)] as const,
      );
      return [[ring.zero([[edges.map(graph.layer.at), 1n], ...copy], () => edges.map(isCopied)), coefficient]];
    },
  );
}

/** The sum and the carry of an adder make one equation, in which all but the linear terms have cancelled. */
function rewritingEquations(ring: Ring, layer: Layer, log: readonly Replacement[]): [Equation, bigint][] {
  const cutFacts = new Map<number, Premises>();
  const isCut = ({ node, cut }: Replacement): Premises => getOrMake(cutFacts, node, () => showCut(layer, node, cut));
  const termsOf = ({ node, cut }: Replacement, factor: bigint): Terms => [
    [[node], factor],
    ...termsOfCut(cut).map(([nodes, coefficient]) => [nodes, -factor * coefficient] as const),
  ];
  const equation = (terms: Terms, ...parts: Replacement[]): [Equation, bigint] => {
    const { rest, coefficient } = parts[0];
    const sum = [...groupBy(terms, ([nodes]) => nodes.join()).values()]
      .map((alike) => [alike[0][0], alike.reduce((all, [, each]) => all + each, 0n)] as const)
      .filter(([, each]) => each !== 0n)
      .map(([nodes, each]) => [[...nodes, ...rest].map((node) => layer.at(2 * node)), each] as const);
    return [ring.zero(sum, () => parts.flatMap(isCut)), coefficient];
  };
  return [...groupBy(log, ({ cut, rest }) => `${cut.leaves.join()} ${rest.join()}`).values()].flatMap((alike) => {
    for (const [sum, carry] of alike.length === 2 ? [alike, alike.toReversed()] : [])
      for (const ratio of [2n, -2n])
        if (BigInt.asUintN(ring.width, ratio * sum.coefficient) === carry.coefficient)
          return [equation([...termsOf(sum, 1n), ...termsOf(carry, ratio)], sum, carry)];
    return alike.map((each) => equation(termsOf(each, 1n), each));
  });
}

/** That a node is the function of its cut. */
function showCut(layer: Layer, node: number, { leaves, table, impossibleRow, gates = [node] }: Cut): Premises {
  if (gates.length <= MAX_INLINE_GATES) return gates.map(layer.definition);
  const nameOf = (edge: Edge): string => layer.gates.nameOf(layer.at(edge));
  const own = nameOf(2 * node);
  const rows = Array.from({ length: 1 << leaves.length }, (_, row) => {
    const literals = leaves.map((leaf, index) => nameOf(2 * leaf + (~(row >> index) & 1)));
    return `(=> ${smtAnd(literals)} ${row === impossibleRow ? 'false' : (table >> row) & 1 ? own : `(not ${own})`})`;
  });
  return [layer.gates.facts.show(smtAnd(rows), 'bits', () => gates.map(layer.definition))];
}
