// Finds the full and half adders of a circuit. The sum and the carry of one adder are then both written over its inputs,
// where all but the linear terms of their polynomials cancel.
//
// One output of an adder is found as a cut of three nodes, or two. The other is sought by its values, and proved by SAT
// where the gates do not show it. So an adder is also found where synthesis has blurred it, and the carries of a
// parallel-prefix adder become those of a ripple-carry adder, as Kaufmann, Biere and Kauers make them in AMulet.
import { getOrMake, groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { negate, Aig } from '../../ir/aig/aig.js';
import { exclusiveOrOf, coneOf, Copier } from '../../ir/aig/traverse.js';
import { AigSolver } from '../cnf/aig-solver.js';
import { applyTable, enumerateCuts, gatesOfTable, LEAF_TABLES, type Cut } from './cuts.js';
import { hashOf, WORDS, type GateSignatures } from './signatures.js';

const [X, Y, Z] = LEAF_TABLES;
const withComplements = (tables: readonly number[]): number[] =>
  tables.flatMap((table) => [table & 0xff, ~table & 0xff]);
const majority = (x: number, y: number, z: number): number => (x & y) | (x & z) | (y & z);

/** By the number of leaves, with any inputs and the output inverted. */
const SUMS = [[], [], withComplements([X ^ Y]), withComplements([X ^ Y ^ Z])];
const CARRIES = [
  [],
  [],
  withComplements([X & Y, X & ~Y, ~X & Y, ~X & ~Y]),
  withComplements([majority(X, Y, Z), majority(~X, Y, Z), majority(X, ~Y, Z), majority(X, Y, ~Z)]),
];

const isSum = ({ leaves, table }: Cut): boolean => SUMS[leaves.length].includes(table);
const isCarry = ({ leaves, table }: Cut): boolean => CARRIES[leaves.length].includes(table);

/** The nodes with the same values that are tried for one adder. */
const MAX_CANDIDATES = 3;

interface Member {
  readonly node: number;
  readonly cut: Cut;
}

/** For the nodes under `roots` that are outputs of adders, their functions of the adder's inputs. */
export function* findAdders(aig: Aig, signatures: GateSignatures, roots: readonly number[]): Work<Map<number, Cut>> {
  const cuts = yield* enumerateCuts(aig, (node) => blurredSum(aig, signatures, node));
  const groups = new Map<string, Member[]>();
  // What an adder gives goes into a further sum, unlike the inner nodes of a carry network, whose values are much alike.
  const summands = new Set(roots);
  for (const node of summands)
    if (mayBeDisjointSum(aig, signatures, node)) summands.add(aig.left(node) >> 1).add(aig.right(node) >> 1);
  cuts.forEach((own, node) => {
    for (const cut of own) {
      if (isSum(cut)) for (const leaf of cut.leaves) summands.add(leaf);
      if (isSum(cut) || isCarry(cut)) getOrMake(groups, cut.leaves.join(), () => []).push({ node, cut });
    }
  });
  const byValues = groupBy(summands, (node) => signatures.hash(2 * node));
  const sums = new Set<number>();
  const adders: Member[][] = [];
  for (const members of groups.values()) {
    const { leaves } = members[0].cut;
    const hasSum = members.some(({ cut }) => isSum(cut));
    if (!hasSum && leaves.length < 3) continue;
    if (leaves.length === 3 && members.some(({ cut }) => isCarry(cut)))
      for (const { node, cut } of members) if (isSum(cut)) sums.add(node);
    const words = Array.from({ length: WORDS }, (_, at) => leaves.map((leaf) => signatures.word(2 * leaf, at)));
    for (const table of [...SUMS[leaves.length], ...CARRIES[leaves.length]].filter((each) => !(each & 1))) {
      const values = words.map((each) => applyTable(table, each));
      for (const node of byValues.get(hashOf((at) => values[at]))?.slice(0, MAX_CANDIDATES) ?? []) {
        const sign = -((values[0] ^ signatures.word(2 * node, 0)) & 1);
        if (leaves.includes(node) || aig.isInput(node) || members.some((member) => member.node === node)) continue;
        if (values.every((word, at) => (word ^ sign) === signatures.word(2 * node, at)))
          members.push({ node, cut: { leaves, table: (table ^ sign) & 0xff, isGuess: true } });
      }
    }
    spend(15_000);
    if (members.some(({ cut }) => isSum(cut)) && members.some(({ cut }) => isCarry(cut))) adders.push(members);
    if (sliceIsOver()) yield;
  }

  // One adder has cuts through its own gates too, so the deepest comes first.
  const depthOf = ([{ cut }]: Member[]): number => cut.leaves.reduce((sum, leaf) => sum + leaf, 0);
  adders.sort((a, b) => b[0].cut.leaves.length - a[0].cut.leaves.length || depthOf(a) - depthOf(b));
  const functions = new Map<number, Cut>();
  for (const members of adders) {
    const open = members.filter(({ node }) => !functions.has(node));
    const isFull = members[0].cut.leaves.length === 3;
    if (!open.some(({ cut }) => isSum(cut))) continue;
    const shown: Member[] = [];
    for (const member of open) if (!member.cut.isGuess || (yield* isFunction(aig, member, sums))) shown.push(member);
    if (isFull && !(shown.some(({ cut }) => isSum(cut)) && shown.some(({ cut }) => isCarry(cut)))) continue;
    for (const { node, cut } of shown) functions.set(node, cut);
  }
  yield* findDisjointSums(aig, signatures, roots, functions, sums);
  return functions;
}

/** An XOR is two ANDs and a NOR. Synthesis may have simplified one of the ANDs by what it knew of the operands. */
function blurredSum(aig: Aig, signatures: GateSignatures, node: number): Cut | undefined {
  const fanins = [aig.left(node), aig.right(node)];
  if (!(fanins[0] & fanins[1] & 1) || exclusiveOrOf(aig, 2 * node)) return undefined;
  for (const gate of fanins.map((fanin) => fanin >> 1).filter((each) => aig.isAnd(each))) {
    const [left, right] = [aig.left(gate), aig.right(gate)];
    let at = 0;
    while (at < WORDS && signatures.word(2 * node, at) === (signatures.word(left, at) ^ signatures.word(right, at)))
      at++;
    if (at === WORDS)
      return { leaves: [left >> 1, right >> 1], table: (X ^ Y ^ -((left ^ right) & 1)) & 0xff, isGuess: true };
  }
  return undefined;
}

const mayBeDisjointSum = (aig: Aig, signatures: GateSignatures, node: number): boolean =>
  aig.isAnd(node) && !signatures.hasPatternWith([negate(aig.left(node)), negate(aig.right(node))]);

/** Where two summands are never both 1, as at the top of a product, synthesis adds them with an OR. It is an XOR too. */
function* findDisjointSums(
  aig: Aig,
  signatures: GateSignatures,
  roots: readonly number[],
  functions: Map<number, Cut>,
  sums: ReadonlySet<number>,
): Work<void> {
  const found = new Set(roots);
  for (const node of found) {
    if (!aig.isAnd(node)) continue;
    const [left, right] = [aig.left(node), aig.right(node)];
    const cut = { leaves: [left >> 1, right >> 1], table: ~(X ^ Y ^ -((left ^ right) & 1)) & 0xff };
    const isPlausible = !functions.has(node) && mayBeDisjointSum(aig, signatures, node);
    if (isPlausible && (yield* isFunction(aig, { node, cut }, sums)))
      functions.set(node, { ...cut, impossibleRow: (left & 1) | ((right & 1) << 1) });
    if (functions.has(node)) for (const leaf of functions.get(node)!.leaves) found.add(leaf);
  }
}

/** Tries windows of the circuit that pass ever more of the `sums` of full adders, below which the answer seldom lies. */
function* isFunction(aig: Aig, { node, cut }: Member, sums: ReadonlySet<number>): Work<boolean> {
  const opened = new Set([node]);
  for (let level = 0; level <= parameters.algebra.windowLevels; level++) {
    const solver = new AigSolver(new Aig());
    const copier = new Copier(aig, solver.aig, () => solver.aig.input());
    const border: number[] = [];
    const isBorder = (each: number): boolean =>
      level < parameters.algebra.windowLevels && sums.has(each) && !opened.has(each) && border.push(each) > 0;
    coneOf(
      aig,
      [node, ...cut.leaves].map((each) => 2 * each),
      isBorder,
    );
    for (const each of border) copier.set(2 * each, solver.aig.input());
    const expected = gatesOfTable(
      solver.aig,
      cut.table,
      cut.leaves.map((leaf) => copier.copy(2 * leaf)),
    );
    const differs = yield* solver.attempt(parameters.algebra.adderConflicts, [
      solver.aig.xor(copier.copy(2 * node), expected),
    ]);
    if (!differs || border.length === 0) return differs === false;
    for (const each of border) opened.add(each);
  }
  return false;
}
