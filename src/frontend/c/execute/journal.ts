// What happens while a program is run: checks, assumptions, and the steps that a counterexample shows.
import { getOrMake } from '../../../base/maps.js';
import type { SourceMap } from '../../../source/source-map.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { LIMIT_CHECKS, type CheckKind } from '../program/checks.js';
import type { Claim, Loop, Routine, Shown, Variable } from '../program/code.js';
import type { Bank } from './objects.js';

/** A property or an assumption. */
export interface Site {
  readonly name: string;
  readonly at: number;
  readonly role: 'assert' | 'cover' | 'check' | 'assume';
  readonly isLimit?: boolean;
  /** Other proofs rest on it, although no path ends where it fails. */
  readonly isPremise?: boolean;
  readonly claim?: Claim;
}

/** One time that a site is passed. */
export interface Incident {
  readonly site: Site;
  readonly reached: Term;
  /** The assertion or check fails, the cover is hit, or the assumption is broken. */
  readonly happens: Term;
  /** Of an assumption: a property was decided before it, and that must stand. */
  readonly excused?: Term;
  readonly cycle?: Term;
}

export interface Step {
  readonly at: number;
  readonly when: Term;
  readonly cycle?: Term;
  readonly shown?: Shown;
  readonly value?: Term;
  /** The one cell that was assigned, whose name says more than the text. */
  readonly cell?: readonly [Bank, number];
  readonly site?: Site;
  readonly thread?: string;
}

/** Counterexamples show their last steps, so of a very long run the first ones are dropped. */
const MAX_STEPS = 200_000;

export class Journal {
  readonly incidents: Incident[] = [];
  readonly notifications: { readonly events: readonly Variable[]; readonly when: Term }[] = [];
  /** The condition under which each loop is entered. */
  readonly entries = new Map<Loop, Term>();
  steps: Step[] = [];
  /** No assumption or limit has been broken so far. */
  assumed: Term;
  private decided: Term;
  private counted = 0;

  constructor(private readonly terms: Terms) {
    this.assumed = terms.true;
    this.decided = terms.false;
  }

  /** `matters` is the condition, on the paths of `guard`, for what the site watches for. */
  record(site: Site, guard: Term, matters: Term, cycleOf: (cause: Term) => Term | undefined): void {
    const { terms, incidents } = this;
    const cause = terms.and(guard, matters);
    if (cause === terms.false && !site.claim) return;
    const [reached, happens, cycle] = [terms.and(this.assumed, guard), terms.and(this.assumed, cause), cycleOf(cause)];
    if (site.role === 'assume') {
      for (; this.counted < incidents.length; this.counted++) {
        if (incidents[this.counted].site.role !== 'assume')
          this.decided = terms.or(this.decided, incidents[this.counted].happens);
      }
    } else if (happens !== terms.false) this.note({ at: site.at, when: happens, site, cycle });
    incidents.push({ site, reached, happens, cycle, excused: site.role === 'assume' ? this.decided : undefined });
    if (site.role === 'assume' || site.isLimit) this.assumed = terms.and(this.assumed, terms.not(cause));
  }

  noteEntry(loop: Loop, when: Term): void {
    this.entries.set(loop, this.terms.or(this.entries.get(loop) ?? this.terms.false, when));
  }

  note(step: Step): void {
    if (this.steps.push(step) > MAX_STEPS) this.steps = this.steps.slice(MAX_STEPS / 2);
  }
}

/** Checks of one kind on one line of a function are one property. */
export class Sites {
  readonly all = new Map<string, Site>();
  /** The checks that `--disable` leaves out. */
  readonly disabled = new Map<string, Site>();
  private readonly byPlace = new Map<Routine, Map<string, Site>>();

  constructor(
    private readonly map: SourceMap,
    claims: readonly Claim[],
    private readonly disabledKinds: ReadonlySet<CheckKind>,
  ) {
    for (const claim of claims) {
      const { name, at, verb } = claim;
      if (verb !== 'dropped') this.all.set(name, { name, at, role: verb, claim });
    }
  }

  /** A check of the program as a whole. */
  own(name: string, at: number, isPremise?: boolean): Site {
    while (this.all.get(name)?.claim) name += '_';
    return getOrMake(this.all, name, () => ({ name, at, role: 'check', isPremise }));
  }

  /** Undefined for a kind that is disabled. */
  check(kind: CheckKind, routine: Routine, at: number): Site | undefined {
    const sites = this.disabledKinds.has(kind) ? this.disabled : this.all;
    const known = getOrMake(this.byPlace, routine, () => new Map());
    const site = getOrMake(known, `${kind} ${at}`, () => {
      let name = `${routine.name}.${kind}_at_${this.map.position(at).line}`;
      while (this.all.get(name)?.claim) name += '_';
      const isLimit = LIMIT_CHECKS.some((each) => each === kind);
      return getOrMake(sites, name, () => ({ name, at, role: 'check', isLimit }));
    });
    return sites === this.all ? site : undefined;
  }
}
