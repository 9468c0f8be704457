// VarScore scheduling (Chauhan's thesis, section 2.2): take the variable whose BDDs are smallest together, conjoin its
// two smallest, and quantify whatever no other BDD mentions.
import { getOrMake } from '../../base/maps.js';
import { FULL, type Bdd, type BddManager, type BddVariable } from '../../solvers/bdd/manager.js';
import type { Work } from '../../base/work.js';

interface Tree {
  readonly bdd: Bdd;
  readonly size: number;
  readonly support: ReadonlySet<BddVariable>;
}

export interface ProductShape {
  /** The variables on which the set may depend. */
  readonly ofSet: ReadonlySet<BddVariable>;
  /** The variables that are not quantified. */
  readonly kept: ReadonlySet<BddVariable>;
}

/**
 * The product of `set` and `conjuncts`. The subtrees that met the set's own are appended to `chain`, which is held:
 * they do not depend on the set, so conjoining them in that order gives the product for any other.
 */
export function* varScoreProduct(
  manager: BddManager,
  set: Bdd,
  conjuncts: readonly Bdd[],
  { ofSet, kept }: ProductShape,
  chain: Bdd[],
): Work<Bdd> {
  const forest = manager.hold(new Map<Tree, Bdd>());
  const users = new Map<BddVariable, { trees: Set<Tree>; score: number }>();
  const plant = (bdd: Bdd, support: ReadonlySet<BddVariable> = manager.support(bdd)): Tree => {
    const tree = { bdd, size: manager.size(bdd), support };
    forest.set(tree, bdd);
    for (const variable of support) {
      if (kept.has(variable)) continue;
      const usage = getOrMake(users, variable, () => ({ trees: new Set<Tree>(), score: 0 }));
      usage.trees.add(tree);
      usage.score += tree.size;
    }
    return tree;
  };
  /** Returns the variables that no tree mentions any more. */
  const fell = (tree: Tree): BddVariable[] => {
    forest.delete(tree);
    return [...tree.support].filter((variable) => {
      const user = users.get(variable);
      if (!user) return false;
      user.trees.delete(tree);
      user.score -= tree.size;
      return user.trees.size === 0 && users.delete(variable);
    });
  };

  for (const conjunct of conjuncts) plant(conjunct);
  let trunk = plant(set, ofSet);
  while (users.size > 0 || forest.size > 1) {
    let cheapest = { trees: forest as { keys(): Iterable<Tree> }, score: Infinity };
    for (const user of users.values()) {
      const score = user.trees.size === 1 ? 0 : user.score;
      if (score < cheapest.score) cheapest = { trees: user.trees, score };
    }
    const pair = [...cheapest.trees.keys()].sort((a, b) => a.size - b.size).slice(0, 2);
    const quantified = new Set(pair.flatMap(fell));
    const isOnTrunk = pair.includes(trunk);
    if (isOnTrunk) for (const tree of pair) if (tree !== trunk) chain.push(tree.bdd);
    const product = yield* manager.andExists(pair[0].bdd, pair[1]?.bdd ?? FULL, manager.cube(quantified));
    if (!isOnTrunk) plant(product);
    else
      trunk = plant(
        product,
        new Set(pair.flatMap((tree) => [...tree.support]).filter((each) => !quantified.has(each))),
      );
  }
  manager.drop(forest);
  return trunk.bdd;
}
