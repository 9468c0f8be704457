import type { Work } from '../base/work.js';
import { checkEqualities } from '../certify/gate-checker.js';
import type { Equalities } from '../ir/aig/gate-lemma.js';
import type { NodeSubstitution } from '../ir/aig/unroller.js';
import { BlastedSystem } from '../ir/blast/blasted-system.js';
import type { Term } from '../ir/terms/term.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { Reduced, substitutionFor, type Basis, type Reduction } from '../transform/bits/reduction.js';
import { simplify } from '../transform/bits/simplify.js';
import type { Board } from './exchange/board.js';
import { EXACT_REDUCTION, FIRST_REDUCTION, type Notice } from './exchange/messages.js';
import { groupGates, type GateGroup } from './plan/gate-groups.js';
import { Shapes, type Twin } from './plan/twins.js';

export interface PreparedGates {
  readonly blasted: BlastedSystem;
  readonly basis: Basis;
  readonly groups: readonly GateGroup[];
  readonly twins: readonly Twin[];
  readonly shapes: Shapes;
  /** The circuit after what is done for all, and the numbers of the facts that it rests on. */
  readonly first: Reduction;
  readonly merges: readonly number[];
  readonly definitions: NodeSubstitution;
  /** That of the first reduction, and some further merges. */
  substitutionWith(pairs: readonly Equalities['pairs'][]): NodeSubstitution;
}

/** Blasts the design, simplifies it, checks what that rests on, and groups the goals. `tell` gets what threads need. */
export function* prepareGates(
  system: TransitionSystem,
  targets: readonly Term[],
  board: Board,
  bound: number,
  tell: (notice: Notice) => void,
): Work<PreparedGates> {
  const blasted = new BlastedSystem(system, true);
  const { basis, pairs } = yield* simplify(yield* blasted.blast(targets));
  const [goals, constraints] = [basis.netlist.targets, basis.netlist.constraints].map((edges) => [...edges.keys()]);
  const definitions = substitutionFor(basis, []);
  const merges: number[] = [];
  function* establish(lemma: Equalities, start: 0 | 1, substitution?: NodeSubstitution): Work<void> {
    if (lemma.pairs.length > 0) {
      // Each definition comes from one small constraint, and the structure of the latches needs none.
      const used = lemma.depth === 0 ? constraints : [];
      yield* checkEqualities({ ...basis, start }, lemma, {
        substitution,
        definitions: substitution,
        clauses: [],
        constraints: used,
      });
    }
    const number = board.nextFactNumber();
    tell({ kind: 'fact', fact: { kind: 'equalities', number, lemma, start, premises: [...merges] } });
    merges.push(number);
  }
  tell({ kind: 'gates', basis });
  yield* establish({ pairs: basis.definitions, depth: 0 }, 0);
  if (bound !== Infinity) {
    const exact = yield* Reduced.of(
      { ...basis, start: 0, initials: basis.netlist.initials },
      definitions,
      goals,
      constraints,
    );
    tell({ kind: 'reduction', number: EXACT_REDUCTION, reduction: exact.share(), merges: [...merges] });
  }
  yield* establish({ pairs, depth: 1 }, basis.start, definitions);
  const substitution = substitutionFor(basis, [pairs]);
  const first = (yield* Reduced.of(basis, substitution, goals, constraints)).share();
  tell({ kind: 'reduction', number: FIRST_REDUCTION, reduction: first, merges });
  const groups = yield* groupGates(first.netlist);
  const shapes = new Shapes(basis, substitution);
  // Clean steps cannot be carried over with a check, and under a bound they make the verdict.
  const twins = bound === Infinity ? yield* shapes.twinsAmong(groups) : [];
  const substitutionWith = (more: readonly Equalities['pairs'][]): NodeSubstitution =>
    more.length > 0 ? substitutionFor(basis, [pairs, ...more]) : substitution;
  return { blasted, basis, groups, twins, shapes, first, merges, definitions, substitutionWith };
}
