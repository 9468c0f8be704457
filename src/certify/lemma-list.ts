import type { Lemma, Proof } from '../ir/proof.js';
import type { Term } from '../ir/terms/term.js';
import type { State } from '../ir/transition-system.js';
import type { Chain } from './chain.js';

/** A lemma that holds, in the form in which it was checked. */
export interface CheckedLemma {
  readonly lemma: Lemma;
  /** See `statementOf`. */
  readonly statement: string;
  readonly consequences: readonly Term[];
  readonly auxiliary: readonly State[];
  /** The lemmas that its check took as true. Each comes after its own premises. */
  readonly premises: Chain<CheckedLemma>;
}

/** Equal for two lemmas that claim the same, however they are shown. */
export const statementOf = ({ invariant, forAll }: Lemma): string =>
  [invariant, ...(forAll ? [forAll.index, ...forAll.instances] : [])].map(({ id }) => id).join();

/** Checked lemmas, each once and after all that it rests on. So at any time they are a proof that stands alone. */
export class LemmaList {
  readonly consequences: Term[] = [];
  private readonly lemmas = new Map<string, CheckedLemma>();
  /** Chains whose lemmas are all in the list. */
  private readonly included = new Set<Chain<CheckedLemma>>();

  /** `chain` is the empty one, and then follows the list. */
  constructor(public chain: Chain<CheckedLemma>) {}

  add(checked: CheckedLemma): void {
    if (this.lemmas.has(checked.statement)) return;
    for (const [premise, prefix] of checked.premises.since((each) => this.included.has(each)).rest) {
      this.append(premise);
      this.included.add(prefix);
    }
    this.append(checked);
  }

  get proof(): Proof {
    const all = [...this.lemmas.values()];
    return {
      lemmas: all.map(({ lemma }) => lemma),
      auxiliary: [...new Set(all.flatMap(({ auxiliary }) => auxiliary))],
    };
  }

  private append(checked: CheckedLemma): void {
    if (this.lemmas.has(checked.statement)) return;
    this.lemmas.set(checked.statement, checked);
    this.consequences.push(...checked.consequences);
    this.chain = this.chain.followedBy(checked);
    this.included.add(this.chain);
  }
}
