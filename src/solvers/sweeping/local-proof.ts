// Proves two deep terms equal from their tops alone. Where both rest on the same terms, those become variables, so a
// round of a cipher is compared without the rounds before it.
import { parameters } from '../../base/parameters.js';
import { within, type Work } from '../../base/work.js';
import { evaluator } from '../../ir/terms/evaluate.js';
import { combine, Polynomial, ringOperands } from '../../ir/terms/polynomial.js';
import { tableOf } from '../../ir/terms/tables.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { fold, postOrder, substitution } from '../../ir/terms/traverse.js';
import { BuiltinSolver } from '../word/builtin-solver.js';
import type { Signatures } from './signatures.js';

/** How many terms are opened: of those that both sides share, of the exclusive ors among those, and in all. */
interface Cut {
  readonly shared: number;
  readonly linear: number;
  readonly size: number;
}

const CUTS: readonly Cut[] = [
  { shared: 0, linear: 0, size: 30 },
  { shared: 0, linear: 0, size: 2000 },
  { shared: 0, linear: 4, size: 2000 },
  { shared: 3, linear: 0, size: 200 },
  { shared: 0, linear: 200, size: 2500 },
  { shared: 12, linear: 0, size: 1500 },
  { shared: 60, linear: 0, size: 4000 },
];
/** Above two words that could not be merged, many more cannot, so patience shrinks with each failure in a row. */
const PATIENCE_EFFORT = { most: 1000, least: 10 };
const [LEFT, RIGHT, BOTH] = [1, 2, 3];

/** These only show or test a word. A cut at one of them would hide that the word is also used elsewhere. */
const VIEWS = new Set(['extract', 'concat', 'not', 'replicate', 'eq', 'ult', 'slt']);

export class LocalProver {
  private readonly depths = new Map<Term, number>();
  private readonly placeholders = new Map<string, Term>();
  /** Rounds that are built alike ask the same question. */
  private readonly answers = new Map<Term, boolean>();

  private patience = PATIENCE_EFFORT.most;

  constructor(
    private readonly terms: Terms,
    private readonly signatures: Signatures,
  ) {}

  /** True only if the two are equal for all values of their variables. */
  *areEqual(left: Term, right: Term): Work<boolean> {
    const selects = this.selectsOfEqualTables(left, right);
    const areEqual = (selects && (yield* this.tryCuts(...selects, true))) || (yield* this.tryCuts(left, right));
    const { most, least } = PATIENCE_EFFORT;
    this.patience = areEqual ? Math.min(2 * this.patience, most) : Math.max(this.patience / 2, least);
    return areEqual;
  }

  /** Two words of selects. Where those are equal, so are the two terms, which are tables with the same entries. */
  private selectsOfEqualTables(left: Term, right: Term): [Term, Term] | undefined {
    const { terms, signatures } = this;
    const [first, second] = [left, right].map((term) => tableOf(terms, term));
    if (!first || first.selects.length !== second?.selects.length) return undefined;
    const valuesOf = (bit: Term): string => signatures.of(bit).join('');
    const mates = first.selects.flatMap((select) => [select, terms.not(select)]);
    const places = second.selects.map((select) => mates.findIndex((mate) => valuesOf(mate) === valuesOf(select)));
    if (places.length < 2 || places.includes(-1)) return undefined;
    for (let row = 0; row < 2 ** places.length; row++) {
      const other = places.reduce((bits, place, index) => bits | ((((row >> (place >> 1)) ^ place) & 1) << index), 0);
      if (first.at(row) === undefined || first.at(row) !== second.at(other)) return undefined;
    }
    return [terms.concat(places.map((place) => mates[place])), terms.concat(second.selects)];
  }

  private *tryCuts(left: Term, right: Term, sweepsFirst = false): Work<boolean> {
    const { terms } = this;
    for (const limits of CUTS) {
      if (limits.shared > 3 && this.patience === PATIENCE_EFFORT.least) return false;
      const opened = this.open(left, right, limits);
      if (haveOnePolynomial(left, right, opened)) return true;
      const cut = [
        ...new Set(postOrder([left, right], (term) => !opened.has(term)).flatMap(({ operands }) => operands)),
      ];
      const leaves = [...cut, left, right].filter((term) => !opened.has(term) && !isConstant(term));
      const abstracted = substitution(
        terms,
        [...new Set(leaves)].map((term, index) => [term, this.placeholder(term, index)]),
      );
      const differ = terms.ne(abstracted(left), abstracted(right));
      if (!this.answers.has(differ)) {
        const isPlausible = Array.from({ length: parameters.sweeping.trials }).every(
          () => evaluator(this.signatures.draw)(differ) === 0n,
        );
        const answer =
          !isPlausible || (yield* within(this.patience, new BuiltinSolver(terms, { sweepsFirst }).decide([differ])));
        // A larger cut would only be harder.
        if (answer === undefined) return false;
        this.answers.set(differ, !answer);
      }
      if (this.answers.get(differ)) return true;
    }
    return false;
  }

  /** The terms above the cut. The deepest is taken first, so by then it is known whether both sides reach it. */
  private open(left: Term, right: Term, { shared, linear, size }: Cut): Set<Term> {
    const sides = new Map([
      [left, LEFT],
      [right, RIGHT],
    ]);
    const depthOf = (root: Term): number =>
      fold(root, this.depths, ({ operands }) =>
        operands.reduce((most, each) => Math.max(most, this.depths.get(each)! + 1), 0),
      );
    const waiting = [left, right].sort((a, b) => depthOf(a) - depthOf(b));
    const opened = new Set<Term>();
    while (waiting.length > 0 && opened.size < size) {
      const term = waiting.pop()!;
      const isFree = sides.get(term) !== BOTH || VIEWS.has(term.operator) || (term.operator === 'xor' && linear-- > 0);
      if (term.operands.length === 0 || (!isFree && shared-- <= 0)) continue;
      opened.add(term);
      for (const operand of term.operands) {
        if (!sides.has(operand))
          waiting.splice(waiting.findLastIndex((other) => depthOf(other) <= depthOf(operand)) + 1, 0, operand);
        sides.set(operand, (sides.get(operand) ?? 0) | sides.get(term)!);
      }
    }
    return opened;
  }

  private placeholder(term: Term, index: number): Term {
    const key = `${index} ${term.width} ${term.indexWidth}`;
    return this.placeholders.get(key) ?? this.placeholders.set(key, this.terms.variableLike(term, '$cut')).get(key)!;
  }
}

/** Sums in another order are hard for a SAT solver, and plain to algebra. */
function haveOnePolynomial(left: Term, right: Term, opened: ReadonlySet<Term>): boolean {
  const forms = new Map<Term, Polynomial>();
  const partsOf = (term: Term): readonly Term[] => (opened.has(term) && ringOperands(term)) || [];
  const formOf = (term: Term): Polynomial => {
    const parts = partsOf(term).map((part) => forms.get(part)!);
    const form = parts.length > 0 ? combine(term, parts) : undefined;
    return form?.isModest ? form : Polynomial.opaque(term);
  };
  return fold(left, forms, formOf, partsOf).minus(fold(right, forms, formOf, partsOf)).constant === 0n;
}
