// The condition under which some paths are taken, as a tree of the branches that led there. Each side of a branch gets
// half of the share of what came before, so a merge knows for sure when it has all paths from a branch together again.
import { getOrMake } from '../../../base/maps.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';

/** `parts` in 2 to the `halvings`. */
interface Share {
  readonly parts: bigint;
  readonly halvings: number;
}

export interface Guard {
  readonly parent?: Guard;
  /** What it adds to its parent. */
  readonly condition: Term;
  readonly term: Term;
  readonly depth: number;
  readonly share: Share;
}

const NEAREST_BRANCHES = 16;

const partsIn = ({ parts, halvings }: Share, finer: number): bigint => parts << BigInt(finer - halvings);

function added(left: Share, right: Share): Share {
  const halvings = Math.max(left.halvings, right.halvings);
  return { parts: partsIn(left, halvings) + partsIn(right, halvings), halvings };
}

const isAllOf = (share: Share, whole: Share): boolean =>
  share.halvings >= whole.halvings && share.parts === partsIn(whole, share.halvings);

export const everyPath = (terms: Terms): Guard => ({
  condition: terms.true,
  term: terms.true,
  depth: 0,
  share: { parts: 1n, halvings: 0 },
});

function below(terms: Terms, parent: Guard, condition: Term, share: Share): Guard {
  return { parent, condition, term: terms.and(parent.term, condition), depth: parent.depth + 1, share };
}

/** `condition`, or the constant that a recent branch has made of it. */
export function settled(terms: Terms, guard: Guard, condition: Term): Term {
  if (isConstant(condition)) return condition;
  const opposite = terms.not(condition);
  let node: Guard | undefined = guard;
  for (let count = 0; node && count < NEAREST_BRANCHES; node = node.parent, count++) {
    if (node.condition === condition || node.condition === opposite) return terms.boolean(node.condition === condition);
  }
  return condition;
}

export function split(terms: Terms, guard: Guard, condition: Term): [whenTrue: Guard, whenFalse: Guard] {
  const half = { parts: guard.share.parts, halvings: guard.share.halvings + 1 };
  return [below(terms, guard, condition, half), below(terms, guard, terms.not(condition), half)];
}

/** The guard of a branch whose other side, `lost`, has turned out to be impossible. */
export const inheriting = (guard: Guard, lost: Guard): Guard => ({ ...guard, share: added(guard.share, lost.share) });

/** Joins items pair by pair, the most closely related first. `join` is told what holds for the first and not the second. */
export function joined<Item extends { guard: Guard }>(
  terms: Terms,
  items: readonly Item[],
  join: (condition: Term, first: Item, second: Item) => Item,
): Item {
  const levels = new Map<number, Map<Guard, { item: Item; condition: Term; share: Share }>>();
  let count = items.length;
  const place = (node: Guard, item: Item, condition: Term, share: Share): void => {
    const level = getOrMake(levels, node.depth, () => new Map());
    const other = level.get(node);
    if (other) {
      count--;
      [item, condition, share] = [
        join(other.condition, other.item, item),
        terms.or(other.condition, condition),
        added(other.share, share),
      ];
    }
    level.set(node, { item, share, condition: isAllOf(share, node.share) ? terms.true : condition });
  };
  for (const item of items) place(item.guard, item, terms.true, item.guard.share);
  for (let depth = items.reduce((deepest, { guard }) => Math.max(deepest, guard.depth), 0); ; depth--) {
    for (const [node, { item, condition, share }] of levels.get(depth)!) {
      if (count === 1)
        return Object.assign(item, { guard: condition === terms.true ? node : below(terms, node, condition, share) });
      place(node.parent!, item, terms.and(node.condition, condition), share);
    }
  }
}
