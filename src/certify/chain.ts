import { getOrMake } from '../base/maps.js';

/**
 * A list that grows at its end. Lists that start with the same items share that part, so the many proofs that open
 * with the same lemmas cost no more to keep, or to walk, than one of them.
 */
export class Chain<Item> {
  private readonly longer = new Map<Item, Chain<Item>>();

  constructor(private readonly end?: { readonly before: Chain<Item>; readonly last: Item }) {}

  followedBy(last: Item): Chain<Item> {
    return getOrMake(this.longer, last, () => new Chain({ before: this, last }));
  }

  /** Its longest prefix that `isKnown`, if any, and each item after that with the prefix that it ends. */
  since(isKnown: (prefix: Chain<Item>) => boolean): { known?: Chain<Item>; rest: [Item, Chain<Item>][] } {
    const rest: [Item, Chain<Item>][] = [];
    const walk = (prefix: Chain<Item>): Chain<Item> | undefined => {
      for (; prefix.end; prefix = prefix.end.before) {
        if (isKnown(prefix)) return prefix;
        rest.push([prefix.end.last, prefix]);
      }
      return undefined;
    };
    return { known: walk(this), rest: rest.reverse() };
  }
}
