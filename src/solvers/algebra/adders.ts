// Finds the full and half adders of a circuit. The sum and the carry of one adder are then both written over its inputs,
// where all but the linear terms of their polynomials cancel.
//
// One output of an adder is found as a cut of three nodes, or two. The other is sought by its values, and proved by SAT
// where the gates do not show it. So an adder is also found where synthesis has blurred it, and the carries of a
// parallel-prefix adder become those of a ripple-carry adder, as Kaufmann, Biere and Kauers make them in AMulet.
import { getOrMake, groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { Aig, negate, type Edge } from '../../ir/aig/aig.js';
import { NONE } from '../../ir/aig/netlist.js';
import { coneOf, exclusiveOrOf } from '../../ir/aig/traverse.js';
import { applyTable, enumerateCuts, gateCut, LEAF_TABLES, type Cut } from './cuts.js';
import { Guesses } from './guesses.js';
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
  const byValues = groupBy(
    [...summands].filter((node) => aig.isAnd(node)),
    (node) => signatures.hash(2 * node),
  );
  const has = (members: readonly Member[], isKind: (cut: Cut) => boolean): boolean =>
    members.some(({ cut }) => isKind(cut));
  const isFull = ([{ cut }]: readonly Member[]): boolean => cut.leaves.length === 3;
  // One adder has cuts through its own gates too, so the deepest comes first.
  const depthOf = ([{ cut }]: readonly Member[]): number => cut.leaves.reduce((sum, leaf) => sum + leaf, 0);
  const candidates = [...groups.values()]
    .filter((members) => isFull(members) || has(members, isSum))
    .sort((a, b) => Number(isFull(b)) - Number(isFull(a)) || depthOf(a) - depthOf(b));
  const sums = candidates
    .filter((members) => isFull(members) && has(members, isCarry))
    .flatMap((members) => members.filter(({ cut }) => isSum(cut)));
  const guesses = new Guesses(aig, signatures, new Set(sums.map(({ node }) => node)));

  const functions = new Map<number, Cut>();
  const isOpen = ({ node }: Member): boolean => !functions.has(node);
  for (const members of candidates) {
    if (sliceIsOver()) yield;
    if (has(members, isSum) && !has(members.filter(isOpen), isSum)) continue;
    const open = [...members, ...partnersOf(members, signatures, byValues)].filter(isOpen);
    if (!has(open, isSum) || !has([...members, ...open], isCarry)) continue;
    const shown: Member[] = [];
    for (const { node, cut } of open) {
      const gates = cut.isGuess
        ? yield* guesses.prove(node, cut)
        : coneOf(aig, [2 * node], (each) => cut.leaves.includes(each));
      if (gates) shown.push({ node, cut: { ...cut, gates } });
    }
    if (isFull(members) && !(has(shown, isSum) && has(shown, isCarry))) continue;
    for (const { node, cut } of shown) functions.set(node, cut);
  }
  yield* findDisjointSums(aig, signatures, roots, functions, guesses);
  return functions;
}

/** Further nodes whose values are those of an output of an adder on the same leaves. */
function partnersOf(
  members: readonly Member[],
  signatures: GateSignatures,
  byValues: ReadonlyMap<number, readonly number[]>,
): Member[] {
  const { leaves } = members[0].cut;
  const words = Array.from({ length: WORDS }, (_, at) => leaves.map((leaf) => signatures.word(2 * leaf, at)));
  spend(15_000);
  return [...SUMS[leaves.length], ...CARRIES[leaves.length]]
    .filter((table) => !(table & 1))
    .flatMap((table) => {
      const values = words.map((each) => applyTable(table, each));
      return (byValues.get(hashOf((at) => values[at])) ?? [])
        .slice(0, parameters.algebra.maxCandidates)
        .flatMap((node) => {
          const sign = -((values[0] ^ signatures.word(2 * node, 0)) & 1);
          const isNew = !leaves.includes(node) && members.every((member) => member.node !== node);
          spend(200);
          return isNew && values.every((word, at) => (word ^ sign) === signatures.word(2 * node, at))
            ? { node, cut: { leaves, table: (table ^ sign) & 0xff, isGuess: true } }
            : [];
        });
    });
}

/** An XOR is two ANDs and a NOR. Synthesis may have simplified one of the ANDs by what it knew of the operands. */
function blurredSum(aig: Aig, signatures: GateSignatures, node: number): Cut | undefined {
  const fanins = [aig.left(node), aig.right(node)];
  if (!(fanins[0] & fanins[1] & 1) || exclusiveOrOf(aig, 2 * node)) return undefined;
  // Beside a gate that was never 1, any node would pass for its other fanin.
  if (fanins.some((fanin) => signatures.match(fanin, 0) !== NONE)) return undefined;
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

/**
 * Two summands may never both be 1, as at the top of a product or where an adder has room for its carries. Their sum is
 * then linear, whether it is made with an OR or with an XOR.
 */
function* findDisjointSums(
  aig: Aig,
  signatures: GateSignatures,
  roots: readonly number[],
  functions: Map<number, Cut>,
  guesses: Guesses,
): Work<void> {
  const impossibleRows = new Map<string, { row: number; gates: readonly number[] }>();
  const found = new Set(roots);
  for (const node of found) {
    if (!aig.isAnd(node)) continue;
    const isAdder = functions.has(node);
    const cut = functions.get(node) ?? gateCut(aig, node);
    const literalsIn = (row: number): Edge[] => cut.leaves.map((leaf, index) => 2 * leaf + (~(row >> index) & 1));
    const isSummed =
      cut.leaves.length === 2 && (!isAdder || (isSum(cut) && cut.leaves.every((leaf) => guesses.isTelling(leaf))));
    const rows = isAdder ? [0, 1, 2, 3] : [(aig.left(node) & 1) | ((aig.right(node) & 1) << 1)];
    const row = isSummed ? rows.find((each) => !signatures.hasPatternWith(literalsIn(each))) : undefined;
    // The node is one function already. If it is also that with this row changed, the row cannot occur.
    const gates =
      row !== undefined && (yield* guesses.prove(node, { leaves: cut.leaves, table: cut.table ^ (0x11 << row) }));
    if (gates) {
      impossibleRows.set(cut.leaves.join(), { row, gates: [...gates, ...(cut.gates ?? [node])] });
      functions.set(node, cut);
    }
    if (functions.has(node)) for (const leaf of cut.leaves) found.add(leaf);
  }
  for (const [node, cut] of functions) {
    const impossible = impossibleRows.get(cut.leaves.join());
    if (impossible)
      functions.set(node, {
        ...cut,
        impossibleRow: impossible.row,
        gates: [...(cut.gates ?? [node]), ...impossible.gates],
      });
  }
}
