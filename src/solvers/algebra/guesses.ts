// Proves that a node is the function of a cut which simulation has suggested. The answer seldom lies below the sums of
// the nearest full adders, so those are first taken as inputs. Random values there also reach the long carry chains of a
// final adder, which random operands of a multiplier do not.
import { parameters } from '../../base/parameters.js';
import { spend, type Work } from '../../base/work.js';
import { Aig, FALSE, type Edge } from '../../ir/aig/aig.js';
import { coneOf, Copier } from '../../ir/aig/traverse.js';
import { AigSolver } from '../cnf/aig-solver.js';
import { ConeSolver } from '../cone/cone-solver.js';
import { applyTable, gatesOfTable, type Cut } from './cuts.js';
import { GateSignatures, WORDS } from './signatures.js';

const edgesOf = (node: number, { leaves }: Cut): Edge[] => [node, ...leaves].map((each) => 2 * each);

export class Guesses {
  private readonly upper = new ConeSolver(new Aig());
  private readonly upperSignatures = new GateSignatures(this.upper.aig);
  private readonly copier: Copier;

  constructor(
    private readonly aig: Aig,
    private readonly signatures: GateSignatures,
    private readonly sums: ReadonlySet<number>,
  ) {
    const { upper } = this;
    this.copier = new Copier(aig, upper.aig, () => upper.aig.input());
    for (const sum of sums) this.copier.set(2 * sum, upper.aig.input());
    for (let node = 1; node < aig.size; node++) this.copier.copy(2 * node);
    this.upperSignatures.update();
  }

  isTelling(node: number): boolean {
    const ones = this.signatures.countOf(2 * node);
    return Math.min(ones, 32 * WORDS - ones) >= parameters.algebra.minPatterns;
  }

  /** The gates from which it follows that the node is the function of the cut, if a proof is found. */
  *prove(node: number, cut: Cut): Work<number[] | undefined> {
    const { aig, sums } = this;
    const isSum = sums.has(node);
    if (!isSum && (yield* this.holdsAboveSums(node, cut)))
      return coneOf(aig, edgesOf(node, cut), (each) => sums.has(each));
    const isTelling = this.isTelling(node);
    if (!isSum && !isTelling) return undefined;
    return yield* this.proveInWindows(node, cut, isTelling ? parameters.algebra.windowLevels : 1);
  }

  private *holdsAboveSums(node: number, { leaves, table }: Cut): Work<boolean> {
    const { upper, upperSignatures: signatures, copier } = this;
    const [own, ...inputs] = [node, ...leaves].map((each) => copier.copy(2 * each));
    for (let at = signatures.length - 1; at >= 0; at--) {
      spend(150);
      if (
        applyTable(
          table,
          inputs.map((input) => signatures.word(input, at)),
        ) !== signatures.word(own, at)
      )
        return false;
    }
    const differ = upper.aig.xor(own, gatesOfTable(upper.aig, table, inputs));
    const differs = differ !== FALSE && (yield* upper.attempt(parameters.algebra.adderConflicts, [differ]));
    if (differs) signatures.add(upper.leavesOfModel());
    return differs === false;
  }

  /** Each window passes one more level of sums, and the last that the parameters allow has the whole cone. */
  private *proveInWindows(node: number, cut: Cut, levels: number): Work<number[] | undefined> {
    const { aig, sums } = this;
    const { windowLevels, adderConflicts } = parameters.algebra;
    const opened = new Set([node]);
    for (let level = 0; level <= levels; level++) {
      const solver = new AigSolver(new Aig());
      const copier = new Copier(aig, solver.aig, () => solver.aig.input());
      const border: number[] = [];
      const isBorder = (each: number): boolean =>
        level < windowLevels && sums.has(each) && !opened.has(each) && border.push(each) > 0;
      const gates = coneOf(aig, edgesOf(node, cut), isBorder);
      for (const each of border) copier.set(2 * each, solver.aig.input());
      const expected = gatesOfTable(
        solver.aig,
        cut.table,
        cut.leaves.map((leaf) => copier.copy(2 * leaf)),
      );
      const differs = yield* solver.attempt(adderConflicts, [solver.aig.xor(copier.copy(2 * node), expected)]);
      if (!differs || border.length === 0) return differs === false ? gates : undefined;
      for (const each of border) opened.add(each);
    }
    return undefined;
  }
}
