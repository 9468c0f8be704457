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
  private readonly leaders: Map<Term, Term>;
  /** How often the guesses have changed. */
  changes = 0;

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
    this.leaders = new Map(all.map(({ term }) => [term, term]));
    for (const each of this.classes) this.noteLeader(each);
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
      for (const part of parts) this.noteLeader(part);
      this.classes[index] = parts.pop()!;
      for (const part of parts) this.classes.push(part);
    }
    if (hasChanged) this.tidy();
    return hasChanged;
  }

  remove(term: Term): void {
    const own = this.classes.find(({ members }) => members.some((member) => member.term === term));
    spend(40 * this.classes.length + 15 * this.leaders.size);
    if (!own) return;
    own.members = own.members.filter((member) => member.term !== term);
    this.leaders.delete(term);
    this.noteLeader(own);
    this.tidy();
  }

  /** For each term that is not the first of its class, what it is thought to equal; oldest first. It changes in place. */
  get guesses(): ReadonlyMap<Term, Term> {
    return this.leaders;
  }

  private noteLeader({ members, constant }: Class): void {
    const { terms, leaders } = this;
    const [first] = members;
    if (!first) return;
    spend(60 * members.length);
    const leader =
      constant === undefined
        ? first.term
        : terms.constant(first.term.width, typeof constant === 'number' ? constant >>> 0 : (constant as bigint));
    const phase = constant === undefined ? first.phase : 0;
    for (const member of members) {
      if (member.term === leader) leaders.delete(leader);
      else leaders.set(member.term, member.phase === phase ? leader : terms.not(leader));
    }
  }

  private tidy(): void {
    this.classes = this.classes.filter(({ members, constant }) => members.length > (constant === undefined ? 1 : 0));
    this.changes++;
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
