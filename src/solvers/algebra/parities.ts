// Linear algebra over GF(2) on the gates of an AIG. A network of exclusive ors is a sum of _atoms_, the nodes under it
// that are no such gates. That form is unique, where a SAT solver would need exponential time to compare two networks.
import { parameters } from '../../base/parameters.js';
import { spend } from '../../base/work.js';
import { FALSE, negate, TRUE, type Aig, type Edge } from '../../ir/aig/aig.js';
import { exclusiveOrOf } from '../../ir/aig/traverse.js';
import { symmetricDifference } from '../../ir/blast/parities.js';

/** The exclusive or of some nodes, in rising order, and of `sign`. */
export interface Parity {
  readonly atoms: readonly number[];
  readonly sign: number;
}

export class ParityForms {
  private readonly forms = new Map<number, Parity>([[0, { atoms: [], sign: 0 }]]);

  /** `definitionOf` gives what stands for an input, if anything does. */
  constructor(
    private readonly aig: Aig,
    private readonly definitionOf: (input: number) => Edge | undefined = () => undefined,
  ) {}

  of(root: Edge): Parity {
    const { forms } = this;
    for (const stack = [root >> 1]; stack.length > 0;) {
      const node = stack.at(-1)!;
      const parts = forms.has(node) ? [] : this.partsOf(node);
      const missing = parts.filter((part) => !forms.has(part >> 1));
      stack.push(...missing.map((part) => part >> 1));
      if (missing.length > 0 || forms.has(stack.pop()!)) continue;
      const atoms = parts.reduce<readonly number[]>(
        (sum, part) => symmetricDifference(sum, forms.get(part >> 1)!.atoms),
        [],
      );
      const sign = parts.reduce((sum, part) => sum ^ forms.get(part >> 1)!.sign ^ (part & 1), 0);
      spend(200 + 10 * atoms.length);
      forms.set(
        node,
        parts.length > 0 && atoms.length <= parameters.algebra.maxAtoms ? { atoms, sign } : { atoms: [node], sign: 0 },
      );
    }
    const { atoms, sign } = forms.get(root >> 1)!;
    return { atoms, sign: sign ^ (root & 1) };
  }

  /** How many atoms lie under an edge, whether they cancel or not. */
  atomsUnder(root: Edge): number {
    const found = new Set([root >> 1]);
    let count = 0;
    for (const node of found) {
      const parts = this.partsOf(node);
      for (const part of parts) found.add(part >> 1);
      count += Number(parts.length === 0);
    }
    spend(100 * found.size);
    return count;
  }

  /** The edges whose exclusive or is the node. An atom has none. */
  partsOf(node: number): readonly Edge[] {
    if (this.aig.isAnd(node)) return exclusiveOrOf(this.aig, 2 * node) ?? [];
    return [this.definitionOf(node) ?? []].flat();
  }
}

/** What a condition says of an input. */
export interface Solution {
  /** It stands for the input: `sum` where the guard holds, and else the new input `free`. */
  readonly value: Edge;
  readonly guard: Edge;
  readonly sum: Edge;
  readonly free?: Edge;
  /** The equation follows from the condition and the guard, by these gates. */
  readonly condition: Edge;
  readonly equation: Edge;
  readonly gates: readonly number[];
}

/**
 * Gaussian elimination. Each condition that is an equation over GF(2), in which some input occurs only as an atom,
 * defines that input by the other atoms. With the definitions in place of the inputs, exactly the same values of all
 * nodes meet the conditions, and random values of the other inputs meet those that were solved.
 */
export class Elimination {
  /** By input, in the order in which they were found. */
  readonly solutions = new Map<number, Solution>();

  /** An input for which `factorsOf` gives anything stands for a function of that, and so is not solved for. */
  constructor(
    private readonly aig: Aig,
    private readonly factorsOf: (input: number) => readonly Edge[] = () => [],
  ) {}

  /** Solves what it can of a condition. */
  take(condition: Edge): void {
    const { aig } = this;
    const outer = this.equationsIn(condition);
    for (const conjunct of outer.equations) {
      if (this.solve({ condition, equation: conjunct, guard: TRUE, gates: outer.gates })) continue;
      if (exclusiveOrOf(aig, conjunct) || !(conjunct & 1) || !aig.isAnd(conjunct >> 1)) continue;
      // An implication has a guard and equations, in either order.
      const sides = [aig.left(conjunct >> 1), aig.right(conjunct >> 1)];
      for (const [guard, denied] of [sides, sides.toReversed()]) {
        const inner = this.equationsIn(negate(denied));
        if (!inner.equations.every((each) => exclusiveOrOf(aig, each))) continue;
        const gates = [...outer.gates, conjunct >> 1, ...inner.gates];
        for (const equation of inner.equations) this.solve({ condition, equation, guard, gates });
        break;
      }
    }
  }

  /** The conjuncts of a condition, and the gates that join them. */
  private equationsIn(condition: Edge): { equations: Edge[]; gates: number[] } {
    const { aig } = this;
    const found = new Set([condition]);
    const isSplit = (edge: Edge): boolean => !(edge & 1) && aig.isAnd(edge >> 1) && !exclusiveOrOf(aig, edge);
    for (const edge of found) if (isSplit(edge)) found.add(aig.left(edge >> 1)).add(aig.right(edge >> 1));
    return {
      equations: [...found].filter((edge) => !isSplit(edge)),
      gates: [...found].filter(isSplit).map((edge) => edge >> 1),
    };
  }

  /** Where the guard is false, the input stays free. */
  private solve(source: Omit<Solution, 'value' | 'sum' | 'free'>): boolean {
    const { aig, solutions } = this;
    const { equation, guard } = source;
    const { atoms, sign } = new ParityForms(aig, (input) => solutions.get(input)?.value).of(equation);
    const inputs = atoms.filter(
      (atom) => aig.isInput(atom) && !solutions.has(atom) && this.factorsOf(atom).length === 0,
    );
    const read =
      inputs.length > 0 ? this.supportOf([guard >> 1, ...atoms.filter((atom) => !inputs.includes(atom))]) : undefined;
    const pivot = read && inputs.findLast((input) => !read.has(input));
    if (pivot === undefined) return atoms.length === 0;
    const sum = atoms.reduce((rest, atom) => (atom === pivot ? rest : aig.xor(rest, 2 * atom)), negate(sign));
    const free = guard === TRUE ? undefined : aig.input();
    solutions.set(pivot, { ...source, sum, free, value: free === undefined ? sum : aig.ite(guard, sum, free) });
    return true;
  }

  /** All nodes under some, also through definitions; undefined where they are many. */
  private supportOf(nodes: readonly number[]): Set<number> | undefined {
    const { aig } = this;
    const found = new Set(nodes);
    for (const node of found) {
      spend(60);
      if (found.size > parameters.algebra.maxDefinitionSize) return undefined;
      if (aig.isAnd(node)) found.add(aig.left(node) >> 1).add(aig.right(node) >> 1);
      else for (const edge of [this.solutions.get(node)?.value ?? FALSE, ...this.factorsOf(node)]) found.add(edge >> 1);
    }
    return found;
  }
}
