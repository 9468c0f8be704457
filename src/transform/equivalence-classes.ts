import { getOrMake, groupBy } from '../base/maps.js';
import { spend } from '../base/work.js';
import { sameValue, type Value } from '../ir/terms/evaluate.js';
import { isArray, isBit, type Term } from '../ir/terms/term.js';
import type { Terms } from '../ir/terms/terms.js';
import { isNarrow, type CompiledTerms } from '../simulate/compiled-terms.js';

interface Member {
  readonly term: Term;
  readonly slot: number;
  /** 1 for a bit that is the complement of its class. */
  readonly phase: number;
}

interface Class {
  /** Oldest first. */
  members: Member[];
  /** The one value that it has had so far. */
  constant?: number | Value;
}

function allNarrowEqual(narrow: Uint32Array, members: readonly Member[], expected: number): boolean {
  for (let index = 0; index < members.length; index++) {
    if ((narrow[members[index].slot] ^ members[index].phase) !== expected) return false;
  }
  return true;
}

/** Terms that no simulated step has told apart yet. */
export class EquivalenceClasses {
  private classes: Class[];
  private leaders?: Map<Term, Term>;

  /** `values` holds a first step. */
  constructor(
    private readonly terms: Terms,
    candidates: readonly Term[],
    private readonly values: CompiledTerms,
  ) {
    const all = candidates
      .toSorted((a, b) => a.id - b.id)
      .map((term): Member => {
        const slot = values.slotOf(term);
        return { term, slot, phase: isBit(term) ? values.narrow[slot] : 0 };
      });
    const bySort = groupBy(all, ({ term }) => `${term.width} ${term.indexWidth}`);
    this.classes = [...bySort.values()].flatMap((members) => this.split(members));
    for (const each of this.classes) if (!isArray(each.members[0].term)) each.constant = this.valueOf(each.members[0]);
  }

  /** Splits by the step that the values hold now; false where that changes nothing. */
  refine(): boolean {
    let hasChanged = false;
    for (let index = this.classes.length - 1; index >= 0; index--) {
      const { members, constant } = this.classes[index];
      const expected = constant ?? this.valueOf(members[0]);
      spend(40 + (typeof expected === 'number' ? 10 : 60) * members.length);
      if (
        typeof expected === 'number'
          ? allNarrowEqual(this.values.narrow, members, expected)
          : members.every((member) => this.has(member, expected))
      )
        continue;
      hasChanged = true;
      const parts = this.split(members).map((part) =>
        constant !== undefined && this.has(part.members[0], constant) ? { ...part, constant } : part,
      );
      this.classes[index] = parts.pop()!;
      for (const part of parts) this.classes.push(part);
    }
    if (hasChanged) this.tidy();
    return hasChanged;
  }

  remove(term: Term): void {
    for (const each of this.classes) {
      spend(40 + 15 * each.members.length);
      each.members = each.members.filter((member) => member.term !== term);
    }
    this.tidy();
  }

  /** For each term that is not the first of its class, what it is thought to equal; oldest first. */
  get guesses(): ReadonlyMap<Term, Term> {
    const { terms } = this;
    this.leaders ??= new Map(
      this.classes
        .flatMap(({ members, constant }) => {
          const [first] = members;
          spend(700 * members.length);
          const leader =
            constant === undefined
              ? first.term
              : terms.constant(first.term.width, typeof constant === 'number' ? constant >>> 0 : (constant as bigint));
          const phase = constant === undefined ? first.phase : 0;
          return members
            .filter(({ term }) => term !== leader)
            .map((member): [Term, Term] => [member.term, member.phase === phase ? leader : terms.not(leader)]);
        })
        .sort(([a], [b]) => a.id - b.id),
    );
    return this.leaders;
  }

  private tidy(): void {
    this.classes = this.classes.filter(({ members, constant }) => members.length > (constant === undefined ? 1 : 0));
    this.leaders = undefined;
  }

  private valueOf({ term, slot, phase }: Member): number | Value {
    return isNarrow(term) ? this.values.narrow[slot] ^ phase : this.values.wide[slot];
  }

  private has(member: Member, value: number | Value): boolean {
    const own = this.valueOf(member);
    return own === value || (typeof own === 'object' && sameValue(member.term, own, value as Value));
  }

  private split(members: readonly Member[]): Class[] {
    const parts = new Map<number | Value, Class>();
    spend(150 * members.length);
    for (const member of members) {
      const key =
        (isArray(member.term) && [...parts.keys()].find((value) => this.has(member, value))) || this.valueOf(member);
      getOrMake(parts, key, () => ({ members: [] })).members.push(member);
    }
    return [...parts.values()];
  }
}
