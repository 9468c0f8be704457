// Takes an obligation apart, as far as unit propagation does. A literal is a name or a formula, or `script.not` of one.
import { spend } from '../../base/work.js';
import type { Script } from './script.js';

export class Conjuncts {
  /** Their conjunction is the obligation. */
  readonly literals = new Set<string>();
  /** The names by whose definitions they follow from it. */
  readonly junctions = new Set<string>();
  private readonly known = new Set<string>();

  constructor(
    private readonly script: Script,
    readonly obligation: string,
  ) {
    const { literals, known } = this;
    for (let news = [obligation]; news.length > 0;) {
      for (const root of news)
        for (const literal of this.conjunctsOf(root, this.junctions))
          if (!known.has(literal)) [literals, known].forEach((set) => set.add(literal));
      news = [...literals].flatMap((literal) => this.resolve(literal));
    }
  }

  /** A condition under which the obligation says that two words are equal, and whose value it leaves open. */
  guard(): string | undefined {
    const widthIn = (literal: string): number =>
      this.conjunctsOf(literal).reduce((widest, each) => {
        const { operator, operands } = this.script.meaningOf(each);
        return Math.max(widest, operator === 'eq' ? (this.script.meaningOf(operands[0]).term?.width ?? 0) : 0);
      }, 0);
    for (const literal of this.literals) {
      const [guard, equation] = this.disjunctsOf(literal).sort((a, b) => widthIn(a) - widthIn(b));
      if (equation !== undefined && widthIn(equation) > 1) return guard;
    }
    return undefined;
  }

  /** Takes out a disjunction that is settled. Where one side is false, it gives the other. */
  private resolve(literal: string): string[] {
    const sides = this.disjunctsOf(literal);
    const used = new Set([this.atomOf(literal)]);
    const holds = (side: string): boolean => this.conjunctsOf(side, used).every((each) => this.known.has(each));
    const falseSide = sides.findIndex((side) => holds(this.opposite(side)));
    if (falseSide < 0 && !sides.some(holds)) return [];
    this.literals.delete(literal);
    for (const name of used) this.junctions.add(name);
    return falseSide < 0 ? [] : [sides[1 - falseSide]];
  }

  private conjunctsOf(root: string, junctions?: Set<string>): string[] {
    const found = new Set([root]);
    const conjuncts: string[] = [];
    for (const literal of found) {
      const text = this.atomOf(literal);
      const isDenied = text !== literal;
      const { operator, operands } = this.script.meaningOf(text);
      spend(500);
      if (operator !== 'not' && operator !== 'same' && operator !== (isDenied ? 'or' : 'and')) conjuncts.push(literal);
      else {
        junctions?.add(text);
        for (const operand of operands)
          found.add(isDenied === (operator === 'not') ? operand : this.script.not(operand));
      }
    }
    return conjuncts;
  }

  /** The two sides of a disjunction of the design, or else none. */
  private disjunctsOf(literal: string): string[] {
    const text = this.atomOf(literal);
    const { operator, operands, term } = this.script.meaningOf(text);
    if (!term || operator !== (text === literal ? 'or' : 'and')) return [];
    return operands.map((operand) => (text === literal ? operand : this.opposite(operand)));
  }

  private opposite(literal: string): string {
    return this.atomOf(literal) === literal ? this.script.not(literal) : this.atomOf(literal);
  }

  private atomOf(literal: string): string {
    const { operator, operands, term } = this.script.meaningOf(literal);
    return operator === 'not' && !term ? operands[0] : literal;
  }
}
