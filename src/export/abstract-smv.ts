// A predicate abstraction as the Boolean SMV program that VCEGAR hands to its model checker.
import { FALSE, TRUE, type Aig, type Edge } from '../ir/aig/aig.js';
import { coneOf } from '../ir/aig/traverse.js';
import { smvComment, smvNames, smvSection } from './smv.js';

/** Each part is a conjunction. An input of the graph that is no state bit is arbitrary, anew in each step. */
export interface BooleanRelation {
  readonly aig: Aig;
  readonly initial: readonly Edge[];
  readonly transition: readonly Edge[];
  /** Holds in every step. */
  readonly consistency: readonly Edge[];
  readonly target: Edge;
}

export interface NamedBit {
  readonly meaning: string;
  readonly current: Edge;
  readonly next: Edge;
}

export function writeAbstractSmv(relation: BooleanRelation, bits: readonly NamedBit[], property: string): string {
  const { aig, initial, transition, consistency, target } = relation;
  const leaves = new Map(
    bits.flatMap(({ current, next }, index): [number, string][] => [
      [current >> 1, `p${index}`],
      [next >> 1, `next(p${index})`],
    ]),
  );
  const text = (edge: Edge): string => {
    if (edge === FALSE || edge === TRUE) return edge === TRUE ? 'TRUE' : 'FALSE';
    return `${edge & 1 ? '!' : ''}${leaves.get(edge >> 1) ?? `n${edge >> 1}`}`;
  };
  const nodes = coneOf(aig, [...initial, ...transition, ...consistency, target], (node) => leaves.has(node));
  const gates = nodes.filter((node) => aig.isAnd(node));
  return [
    smvComment(`A predicate abstraction for ${property}`),
    'MODULE main',
    ...smvSection('VAR', [
      ...bits.map(({ meaning }, index) => `p${index} : boolean; ${smvComment(meaning)}`),
      ...nodes.filter((node) => aig.isInput(node)).map((node) => `n${node} : boolean;`),
    ]),
    ...smvSection(
      'DEFINE',
      gates.map((node) => `n${node} := ${text(aig.left(node))} & ${text(aig.right(node))};`),
    ),
    ...initial.map((edge) => `INIT ${text(edge)};`),
    ...consistency.map((edge) => `INVAR ${text(edge)};`),
    ...transition.map((edge) => `TRANS ${text(edge)};`),
    `INVARSPEC NAME ${smvNames()(property)} := ${text(target ^ 1)};`,
    '',
  ].join('\n');
}
