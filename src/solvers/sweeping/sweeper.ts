// Sweeping on words. Terms are rebuilt from the leaves up. One whose random values match those of an earlier term is
// replaced by it once the two are proved equal, which in turn makes the terms above them alike.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder, withOperands } from '../../ir/terms/traverse.js';
import { LocalProver } from './local-proof.js';
import { Signatures } from './signatures.js';

export class Sweeper {
  readonly signatures = new Signatures();
  private readonly prover: LocalProver;
  /** Each is an identity, whatever is asserted, so they serve all queries. */
  private readonly swept = new Map<Term, Term>();
  private readonly leaders = new Map<Term, Term>();
  private readonly classes = new Map<string, Term[]>();

  private static readonly shared = new WeakMap<Terms, Sweeper>();

  /** All solvers on the same terms share one, so the checker does not prove again what it has proved for an engine. */
  static of(terms: Terms): Sweeper {
    return getOrMake(Sweeper.shared, terms, () => new Sweeper(terms));
  }

  constructor(private readonly terms: Terms) {
    this.prover = new LocalProver(terms, this.signatures);
  }

  /** A term that always equals `root`. */
  *sweep(root: Term): Work<Term> {
    const { swept, leaders } = this;
    const order = postOrder([root], (term) => swept.has(term));
    // Inside a table, each multiplexer differs from the next in one case only, which random values seldom show.
    const results = new Set(order.flatMap(({ operator, operands }) => (operator === 'ite' ? [] : operands)));
    for (const term of order) {
      if (swept.has(term)) continue;
      const rebuilt = withOperands(this.terms, term, swept);
      const isCandidate = !isArray(term) && term.width > 2 && (term.operator !== 'ite' || results.has(term));
      if (isCandidate && !leaders.has(rebuilt)) leaders.set(rebuilt, yield* this.leaderOf(rebuilt));
      swept.set(term, leaders.get(rebuilt) ?? rebuilt);
      if (sliceIsOver()) yield;
    }
    return swept.get(root)!;
  }

  private *leaderOf(term: Term): Work<Term> {
    const values = this.signatures.of(term);
    if (new Set(values).size < parameters.sweeping.minValues) return term;
    const key = `${term.width} ${values.map((value) => value.toString(32)).join()}`;
    const members = getOrMake(this.classes, key, () => []);
    for (const member of members) if (member === term || (yield* this.prover.areEqual(member, term))) return member;
    if (members.length < parameters.sweeping.maxRivals) members.push(term);
    return term;
  }
}
