// Union-find that can say why two nodes are in one class (Nieuwenhuis and Oliveras).
import type { Edge } from '../../ir/aig/aig.js';
import type { Node } from './nodes.js';

/** The two ends of a link are equal because the conditions hold and the nodes, taken two by two, are equal. */
export interface Derivation {
  readonly pairs: readonly Node[];
  readonly conditions?: readonly Edge[];
}

export type Reason = Edge | Derivation;

let marks = 0;

export function leaderOf(node: Node): Node {
  while (node.leader !== node) node = node.leader = node.leader.leader;
  return node;
}

/** Joins two classes. Where each had a constant, gives both. */
export function join(node: Node, other: Node, reason: Reason): [Node, Node] | undefined {
  const [absorbed, kept] = [leaderOf(node), leaderOf(other)];
  if (absorbed === kept) return undefined;
  // The node becomes the root of its tree, by turning the links above it round.
  for (let current: Node | undefined = node; current;) {
    const above: Node | undefined = current.link;
    const displaced = current.reason;
    current.link = other;
    current.reason = reason;
    other = current;
    reason = displaced;
    current = above;
  }
  absorbed.leader = kept;
  if (absorbed.constant && kept.constant) return [absorbed.constant, kept.constant];
  kept.constant ??= absorbed.constant;
  return undefined;
}

/** The nodes whose links lead from one node to another of its class. */
export function linksBetween(left: Node, right: Node): Node[] {
  const mark = ++marks;
  for (let node: Node | undefined = left; node; node = node.link) node.mark = mark;
  const links: Node[] = [];
  let meeting = right;
  for (; meeting.mark !== mark; meeting = meeting.link!) links.push(meeting);
  for (let node = left; node !== meeting; node = node.link!) links.push(node);
  return links;
}
