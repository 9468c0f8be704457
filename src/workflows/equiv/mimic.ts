// Chooses values for what the old side leaves open, so that it does as the new side does. Any choice is sound: where the
// old side then equals the new, each bit that no choice could change is equal too. A good choice keeps registers of one
// name equal, although synthesis has filled in each `x` as it liked, and that makes the proof as easy as one without `x`.
//
// Each compare point wants the value that the new side has there. The wish is passed down through every operator that
// can be inverted, as test generation justifies a value. An `x` behind other operators takes the value of its
// multiplexer's counterpart, or else that of the other arm, as it mostly does in synthesis.
import { isArray, isVariable, isZero, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder, substitution, type Substitution } from '../../ir/terms/traverse.js';
import type { OpenChoice } from './counterparts.js';
import type { Side } from './side.js';

export interface ComparePoint {
  readonly older: Term;
  readonly newer: Term;
}

/** `care` has the bits for which `value` is known to be right; for a memory it is one bit. */
interface Wish {
  readonly value: Term;
  readonly care: Term;
}

/** A wish may depend on other unknowns, which each pass takes from the one before. */
const PASSES = 2;

export const zeroLike = (terms: Terms, { width, indexWidth }: Term, word = terms.zero(width)): Term =>
  indexWidth > 0 ? terms.fill(indexWidth, word) : word;

export function mimic(
  terms: Terms,
  { unknowns, states, ports }: Side,
  points: readonly ComparePoint[],
  counterpartsOf: (choices: readonly OpenChoice[]) => ReadonlyMap<Term, Term>,
): Map<Term, Term> {
  let values = new Map(unknowns.map((unknown) => [unknown, zeroLike(terms, unknown)]));
  if (unknowns.length === 0) return values;
  const open = new Set(unknowns);
  const roots = [
    ...points.map(({ older }) => older),
    ...states.flatMap(({ next }) => next ?? []),
    ...ports.map(({ value }) => value),
  ];
  for (const term of postOrder(roots)) if (term.operands.some((operand) => open.has(operand))) open.add(term);
  const downwards = [...open].sort((a, b) => b.id - a.id);
  let counterparts: ReadonlyMap<Term, Term> | undefined;
  for (let pass = 0; pass < PASSES; pass++) {
    const wishes = new Wishes(terms, open, substitution(terms, values));
    for (const { older, newer } of points)
      wishes.add(older, newer, isArray(older) ? terms.true : terms.ones(older.width));
    for (const term of downwards) wishes.passDown(term);
    const found = (counterparts ??= counterpartsOf(wishes.hiddenChoices));
    values = new Map(
      unknowns.map((unknown) => [unknown, found.get(unknown) ?? wishes.valueOf(unknown) ?? values.get(unknown)!]),
    );
  }
  return values;
}

class Wishes {
  /** The multiplexers that some reader passes no wish to. */
  readonly hiddenChoices: OpenChoice[] = [];
  private readonly hidden = new Set<Term>();
  private readonly wishes = new Map<Term, Wish>();

  /** `open` has the terms that read an unknown, and `guess` gives them a value that reads none. */
  constructor(
    private readonly terms: Terms,
    private readonly open: ReadonlySet<Term>,
    private readonly guess: Substitution,
  ) {}

  valueOf(term: Term): Term | undefined {
    return this.wishes.get(term)?.value;
  }

  /** An earlier wish comes first. */
  add(term: Term, value: Term, care: Term): void {
    const { terms } = this;
    if (!this.open.has(term) || isZero(care)) return;
    const earlier = this.wishes.get(term);
    if (earlier && earlier.value !== value)
      value = isArray(term)
        ? terms.ite(earlier.care, earlier.value, value)
        : terms.or(terms.and(earlier.care, earlier.value), terms.and(terms.not(earlier.care), value));
    this.wishes.set(term, { value, care: earlier ? terms.or(earlier.care, care) : care });
  }

  passDown(term: Term): void {
    const { terms, guess } = this;
    const wish = this.wishes.get(term);
    if (!wish || this.hidden.has(term)) this.hideOperands(term, true);
    if (!wish) return this.dropOpenArm(term);
    const { value, care } = wish;
    const [first, second, third] = term.operands;
    const onlyIf = (condition: Term): Term => terms.and(care, terms.replicate(condition, care.width));
    switch (term.operator) {
      case 'not':
        return this.add(first, terms.not(value), care);
      case 'and':
      case 'or':
        for (const [own, other] of [
          [first, second],
          [second, first],
        ]) {
          const shows =
            term.operator === 'and' ? terms.or(value, guess(other)) : terms.not(terms.and(value, guess(other)));
          this.add(own, value, terms.and(care, shows));
        }
        return;
      case 'xor':
      case 'add':
      case 'sub': {
        if (this.open.has(first) && this.open.has(second)) return this.hideOperands(term);
        const inverse = term.operator === 'xor' ? 'xor' : term.operator === 'add' ? 'sub' : 'add';
        if (this.open.has(first)) return this.add(first, terms[inverse](value, second), care);
        return this.add(second, inverse === 'add' ? terms.sub(first, value) : terms[inverse](value, first), care);
      }
      case 'ite':
        if (this.open.has(first) && !isArray(term)) {
          const decides = terms.and(care, terms.xor(guess(second), guess(third)));
          this.add(
            first,
            terms.not(terms.reduceOr(terms.and(decides, terms.xor(value, guess(second))))),
            terms.reduceOr(decides),
          );
        }
        this.add(second, value, onlyIf(guess(first)));
        return this.add(third, value, onlyIf(terms.not(guess(first))));
      case 'concat': {
        let low = term.width;
        for (const part of term.operands) {
          low -= part.width;
          const [partValue, partCare] = [value, care].map((each) => terms.extract(each, low + part.width - 1, low));
          this.add(part, partValue, partCare);
        }
        return;
      }
      case 'extract': {
        const placed = (bits: Term): Term => terms.shl(terms.resize(bits, first.width), terms.constant(32, term.low));
        return this.add(first, placed(value), placed(care));
      }
      case 'replicate':
        return this.add(first, terms.reduceOr(terms.and(value, care)), terms.reduceOr(care));
      case 'write':
        this.add(third, terms.read(value, guess(second)), terms.replicate(care, third.width));
        return this.add(first, value, care);
      default:
        return this.hideOperands(term);
    }
  }

  private hideOperands({ operator, operands }: Term, isHidden = false): void {
    const { terms, guess } = this;
    for (const operand of operands) this.hidden.add(operand);
    const arm = operands.findLastIndex((operand) => isVariable(operand) && this.open.has(operand));
    if (!isHidden || operator !== 'ite' || arm < 1 || isArray(operands[arm])) return;
    const isDefined = guess(arm === 1 ? terms.not(operands[0]) : operands[0]);
    this.hiddenChoices.push({ unknown: operands[arm], isDefined, value: guess(operands[3 - arm]) });
  }

  private dropOpenArm({ operator, operands }: Term): void {
    const { terms } = this;
    if (operator !== 'ite' || isArray(operands[1])) return;
    const [condition, ...arms] = operands;
    const position = arms.findIndex((arm) => this.open.has(arm) && isWiring(arm));
    if (position < 0) return;
    const isTaken = this.guess(position === 0 ? condition : terms.not(condition));
    this.add(arms[position], this.guess(arms[1 - position]), terms.replicate(isTaken, arms[0].width));
  }
}

const isWiring = ({ operator, operands }: Term): boolean =>
  operands.length === 0 || (['concat', 'extract'].includes(operator) && operands.every(isWiring));
