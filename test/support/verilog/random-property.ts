import type { Random } from '../random.js';
import { matches, type Property, type Sequence, type Test } from './sva-reference.js';

/** Source text, and its meaning in the basic forms of Annex F.3.4. */
export interface Phrase<Meaning> {
  text: string;
  meaning: Meaning;
}

const test = (condition: Test): Sequence => ({ is: 'test', test: condition });
const TRUE = test(() => true);
const EMPTY: Sequence = { is: 'empty' };
const concat = (...parts: Sequence[]) =>
  parts.reduce((left, right): Sequence => ({ is: 'concat', left, right }), EMPTY);
const either = (left: Sequence, right: Sequence): Sequence => ({ is: 'or', left, right });
const intersect = (left: Sequence, right: Sequence): Sequence => ({ is: 'intersect', left, right });
const star = (operand: Sequence) => either(EMPTY, { is: 'plus', operand });
const ANY = star(TRUE);

function repeat(operand: Sequence, low: number, high: number): Sequence {
  const exactly = concat(...new Array<Sequence>(low).fill(operand));
  return high === Infinity
    ? concat(exactly, star(operand))
    : low === high
      ? exactly
      : either(exactly, repeat(operand, low + 1, high));
}

const not = (operand: Property): Property => ({ is: 'not', operand });
const and = (left: Property, right: Property): Property => ({ is: 'and', left, right });
const or = (left: Property, right: Property): Property => ({ is: 'or', left, right });
const until = (left: Property, right: Property): Property => ({ is: 'until', left, right });
const implication = (sequence: Sequence, operand: Property): Property => ({ is: 'implies', sequence, operand });
const always = (operand: Property) => until(operand, { is: 'strong', sequence: test(() => false) });
const eventually = (operand: Property) => not(always(not(operand)));
const next = (operand: Property, count: number): Property =>
  count === 0 ? implication(TRUE, operand) : { is: 'next', operand: next(operand, count - 1) };

function across(join: typeof and, operand: Property, low: number, high: number): Property {
  if (high === Infinity) return next(always(operand), low);
  return low === high ? next(operand, low) : join(next(operand, low), across(join, operand, low + 1, high));
}

/** Properties over the signals `a`, `b` and `c`, and over the local variable `v` if it has one. */
export class PropertyGenerator {
  /** Inside an operand that must end together with another, or inside `first_match`. */
  private paired = 0;

  constructor(
    private readonly random: Random,
    private readonly strongByDefault: boolean,
    private readonly hasLocal: boolean,
  ) {}

  boolean(withLocal = this.hasLocal): Phrase<Test> {
    const { random } = this;
    const literal = (): Phrase<Test> => {
      const [bit, value] = [random.below(3), random.chance(0.65)];
      if (withLocal && random.chance(0.35))
        return { text: `(${'abc'[bit]} == v)`, meaning: (letter, local) => ((letter >> bit) & 1) === local };
      return { text: `${value ? '' : '!'}${'abc'[bit]}`, meaning: (letter) => ((letter >> bit) & 1) === Number(value) };
    };
    if (random.chance(0.08))
      return random.pick([
        { text: "1'b1", meaning: () => true },
        { text: "1'b0", meaning: () => false },
      ]);
    const [left, right] = [literal(), literal()];
    return random.chance(0.75)
      ? left
      : {
          text: `(${left.text} || ${right.text})`,
          meaning: (letter, local) => left.meaning(letter, local) || right.meaning(letter, local),
        };
  }

  private window(bounded = false) {
    const low = this.random.below(3);
    const high = !bounded && this.random.chance(0.25) ? Infinity : low + this.random.below(3);
    return { low, high, text: `${low}:${high === Infinity ? '$' : high}` };
  }

  private sequence(depth: number): Phrase<Sequence> {
    const { random } = this;
    const condition = this.boolean();
    if (depth <= 0 || random.chance(0.15)) {
      if (!this.hasLocal || this.paired > 0 || random.chance(0.6))
        return { text: condition.text, meaning: test(condition.meaning) };
      const value = this.boolean();
      return {
        text: `(${condition.text}, v = ${value.text})`,
        meaning: { is: 'test', test: condition.meaning, assign: value.meaning },
      };
    }
    const choice = random.below(14);
    this.paired += Number(choice >= 10);
    const [{ text: first, meaning: left }, { text: second, meaning: right }] = [
      this.sequence(depth - 1),
      this.sequence(depth - 1),
    ];
    this.paired -= Number(choice >= 10);
    const { low, high, text: range } = this.window();
    const idle = star(test((letter, local) => !condition.meaning(letter, local)));
    const goto = repeat(concat(idle, test(condition.meaning)), low, high);
    const phrase = (text: string, meaning: Sequence) => ({ text: `(${text})`, meaning });
    switch (choice) {
      case 0:
      case 1:
        return phrase(`${first} ##1 ${second}`, concat(left, right));
      case 2:
      case 3: {
        const fused: Sequence = { is: 'fuse', left, right };
        const apart = high === 0 ? fused : concat(left, repeat(TRUE, Math.max(low - 1, 0), high - 1), right);
        return phrase(`${first} ##[${range}] ${second}`, low === 0 ? either(fused, apart) : apart);
      }
      case 4:
        return phrase(`##[${range}] ${first}`, concat(repeat(TRUE, low, high), left));
      case 5:
        return phrase(`${first} [*${range}]`, repeat(left, low, high));
      case 6:
        return phrase(`${condition.text} [->${range}]`, goto);
      case 7:
        return phrase(`${condition.text} [=${range}]`, concat(goto, idle));
      case 8:
      case 9:
        return phrase(`${first} or ${second}`, either(left, right));
      case 10:
        return phrase(
          `${first} and ${second}`,
          either(intersect(concat(left, ANY), right), intersect(left, concat(right, ANY))),
        );
      case 11:
        if (random.chance(0.5)) return phrase(`${first} within ${second}`, intersect(concat(ANY, left, ANY), right));
        return phrase(`${first} intersect ${second}`, intersect(left, right));
      case 12:
        return phrase(`${condition.text} throughout ${first}`, intersect(star(test(condition.meaning)), left));
      default:
        // Under `intersect`, the annex lets a weak `first_match` fail on a prefix of a word that it matches.
        return this.paired > 0 ? phrase(first, left) : phrase(`first_match(${first})`, { is: 'first', operand: left });
    }
  }

  /** Clause 16.12.22: it can match, and unless that is allowed, not on no ticks at all. */
  private proper(depth: number, mayBeEmpty: boolean): Phrase<Sequence> {
    const phrase = this.sequence(depth);
    const [lengths] = matches({ letters: ['top'], loop: 0 }, phrase.meaning, 0, 0);
    return lengths > 1n && (mayBeEmpty || (lengths & 1n) === 0n) ? phrase : this.proper(depth, mayBeEmpty);
  }

  property(depth: number): Phrase<Property> {
    const { random } = this;
    const phrase = (text: string, meaning: Property) => ({ text: `(${text})`, meaning });
    if (depth <= 0 || random.chance(0.15)) {
      const { text, meaning: sequence } = this.proper(random.below(3), false);
      const keyword = random.pick([undefined, undefined, 'strong', 'weak'] as const);
      return phrase(`${keyword ?? ''}(${text})`, {
        is: keyword ?? (this.strongByDefault ? 'strong' : 'weak'),
        sequence,
      });
    }
    const [{ text: first, meaning: left }, { text: second, meaning: right }] = [
      this.property(depth - 1),
      this.property(depth - 1),
    ];
    const strong = random.chance(0.5);
    const prefix = strong ? 's_' : '';
    const dual = (make: (operand: Property) => Property) => not(make(not(left)));
    switch (random.below(14)) {
      case 0:
      case 1:
      case 2:
      case 3: {
        const operator = random.pick(['|->', '|=>', '|->', '|=>', '#-#', '#=#']);
        const { text, meaning } = this.proper(random.below(3), true);
        const implies = (operand: Property) =>
          implication(operator[1] === '=' ? concat(meaning, TRUE) : meaning, operand);
        return phrase(`${text} ${operator} ${first}`, operator[0] === '|' ? implies(left) : dual(implies));
      }
      case 4:
        return phrase(`not ${first}`, not(left));
      case 5:
        // The `not` keeps two sequences from being joined as a sequence.
        return strong
          ? phrase(`${first} and not ${second}`, and(left, not(right)))
          : phrase(`${first} or not ${second}`, or(left, not(right)));
      case 6:
        return strong
          ? phrase(`${first} implies ${second}`, or(not(left), right))
          : phrase(`${first} iff ${second}`, and(or(not(left), right), or(not(right), left)));
      case 7: {
        const { text, meaning } = this.boolean();
        const then = implication(test(meaning), left);
        return strong
          ? phrase(`if (${text}) ${first}`, then)
          : phrase(
              `if (${text}) ${first} else ${second}`,
              and(then, or({ is: 'weak', sequence: test(meaning) }, right)),
            );
      }
      case 8: {
        const count = random.below(3);
        return phrase(
          `${prefix}nexttime [${count}] ${first}`,
          strong ? dual((operand) => next(operand, count)) : next(left, count),
        );
      }
      case 9: {
        const { low, high, text } = this.window(strong);
        return phrase(
          `${prefix}always [${text}] ${first}`,
          strong ? dual((operand) => across(or, operand, low, high)) : across(and, left, low, high),
        );
      }
      case 10: {
        const { low, high, text } = this.window(!strong);
        return phrase(
          `${prefix}eventually [${text}] ${first}`,
          strong ? dual((operand) => across(and, operand, low, high)) : across(or, left, low, high),
        );
      }
      case 11:
        return strong ? phrase(`s_eventually ${first}`, eventually(left)) : phrase(`always ${first}`, always(left));
      case 12: {
        const inclusive = random.chance(0.5);
        const end = inclusive ? and(left, right) : right;
        return phrase(
          `${first} ${prefix}until${inclusive ? '_with' : ''} ${second}`,
          strong ? and(until(left, end), eventually(end)) : until(left, end),
        );
      }
      default: {
        const { text, meaning } = this.boolean(false);
        const accept = (operand: Property): Property => ({ is: 'accept', test: meaning, operand });
        return phrase(
          `${random.pick(['', 'sync_'])}${strong ? 'reject' : 'accept'}_on (${text}) ${first}`,
          strong ? dual(accept) : accept(left),
        );
      }
    }
  }
}
