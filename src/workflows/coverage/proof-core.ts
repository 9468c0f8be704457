// The faults that a proof has to exclude. Each query of its check is asked again on a design in which every fault may be
// on, under the assumption that each is off. A fault in no unsatisfiable core leaves the proof intact, so it cannot
// make the assertion fail. The idea is that of Chockler, Kroening and Purandare's coverage from interpolants, and of
// Ghassabani's inductive validity cores.
import { sliceIsOver, type Work } from '../../base/work.js';
import type { Lemma, Proof } from '../../ir/proof.js';
import type { Term } from '../../ir/terms/term.js';
import { conjunctsOf } from '../../ir/terms/traverse.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { Path } from '../../solvers/unroll/path.js';
import { createSolver } from '../../solvers/create-solver.js';

export class ProofCore {
  /** Of all the proofs so far, which share lemmas. */
  readonly needed = new Set<Term>();
  private readonly shown = new Set<Lemma>();

  /** `faults` are states of the system that never change. */
  constructor(
    private readonly system: TransitionSystem,
    private readonly faults: readonly Term[],
  ) {}

  /** False where the proof is not one by plain induction, so that nothing is learned. */
  *add({ lemmas, auxiliary = [] }: Proof, target: Term): Work<boolean> {
    if (lemmas.some(({ distinct, forAll, table }) => distinct ?? forAll ?? table)) return false;
    const system = { ...this.system, states: [...this.system.states, ...auxiliary] };
    const pathOf = (start: 'initial' | 'anywhere'): Path =>
      new Path(system, start, createSolver(system.terms, undefined, { limitToCone: true }));
    const known: Term[] = [];
    for (const lemma of lemmas) {
      const { invariant, depth } = lemma;
      if (!this.shown.has(lemma)) {
        const [base, step] = [pathOf('initial'), pathOf('anywhere')];
        for (let count = 0; count < depth; count++) {
          base.extend(known);
          if (!(yield* this.shows(base, invariant))) return false;
          step.extend([...known, invariant]);
        }
        step.extend(known);
        if (!(yield* this.shows(step, invariant))) return false;
        this.shown.add(lemma);
      }
      known.push(invariant);
    }
    const path = pathOf('anywhere');
    path.extend(known);
    return yield* this.shows(path, system.terms.not(target));
  }

  private *shows(path: Path, claim: Term): Work<boolean> {
    const { needed, faults } = this;
    const { terms } = this.system;
    const off = (some: Iterable<Term>): Term[] => [...some].map((fault) => terms.not(fault));
    for (const conjunct of conjunctsOf(terms, claim)) {
      const broken = terms.not(conjunct);
      if (yield* path.allows(broken, off(needed))) {
        if (yield* path.allows(broken, off(faults))) return false;
        const core = new Set(path.core());
        const added = new Set(faults.filter((fault) => !needed.has(fault) && core.has(terms.not(fault))));
        for (const fault of [...added]) {
          added.delete(fault);
          if (added.size === 0 || (yield* path.allows(broken, off([...needed, ...added])))) added.add(fault);
        }
        for (const fault of added) needed.add(fault);
      }
      path.assume([conjunct]);
      if (sliceIsOver()) yield;
    }
    return true;
  }
}
