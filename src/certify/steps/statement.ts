// An obligation of a certificate as terms for the solver. The terms follow the text, so that each is one small step away
// from it: nothing is rewritten, except that constants are folded and a variable gives way to what it is said to equal.
import { getOrMake } from '../../base/maps.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { ordered } from '../../ir/terms/rewrite-logic.js';
import { smtConstant, smtExpression, smtSort } from '../../ir/terms/smt-lib.js';
import { isArray, isBit, isConstant, isOnes, isZero, type Term } from '../../ir/terms/term.js';
import { Terms } from '../../ir/terms/terms.js';
import { isTooLarge } from '../../solvers/equivalence/equivalence-solver.js';
import type { Conjuncts } from './conjuncts.js';
import type { Fact, Facts, Premises } from './facts.js';
import type { Script } from './script.js';

/** A conjunct of the obligation, which says that a variable has a value. */
interface Binding {
  readonly value: string;
  readonly conjunct: string;
}

interface Copy {
  readonly term: Term;
  /** The texts and the new terms from which it follows that the text equals the term. */
  readonly operands: readonly string[];
  readonly nodes: readonly Term[];
}

export class Statement {
  readonly terms = new Terms();
  /** The names of the script that the steps speak of. */
  readonly mentioned = new Set<string>();
  /** With the conjunct that each is a copy of. */
  readonly conditions = new Map<Term, string>();
  private readonly bindings = new Map<string, Binding>();
  private readonly copies = new Map<string, Copy>();
  private readonly names = new Map<Term, string>();
  /** A variable stands for each term that is beyond the gates. */
  private readonly standIns = new Map<Term, Term>();
  private readonly given = new Map<string, Fact>();
  private readonly truths = new Map<string, Fact>();
  private readonly equalities = new Map<string, Fact>();
  private readonly definitions = new Map<Term, Fact>();
  private sources?: Premises;

  constructor(
    private readonly script: Script,
    private readonly facts: Facts,
    private readonly conjuncts: Conjuncts,
  ) {}

  *read(): Work<void> {
    const isLiteral = (conjunct: string): boolean =>
      this.sidesOf(conjunct).some((side) => this.script.meaningOf(side).operator === 'constant');
    const sorted = [...this.conjuncts.literals].sort((a, b) => Number(isLiteral(b)) - Number(isLiteral(a)));
    const open = sorted.filter((conjunct) => !this.bind(conjunct));
    for (const conjunct of open) this.conditions.set(yield* this.copy(conjunct, open), conjunct);
  }

  /** That a condition's name is true. */
  truthOf(condition: Term): Premises {
    const conjunct = this.conditions.get(condition)!;
    return [this.truth(conjunct), this.equality(conjunct)];
  }

  readonly nameOf = (term: Term): string => {
    if (isConstant(term)) return smtConstant(term);
    const name = this.names.get(term);
    return name === undefined ? this.facts.declare(`x${term.id}`, smtSort(term)) : this.mention(name);
  };

  /** That the name of a term is its operator on the names of its operands. */
  definition(term: Term): Fact | undefined {
    if (term.operands.length === 0) return undefined;
    const [name, value] = [this.nameOf(term), (): string => smtExpression(term, this.nameOf)];
    if (!this.names.has(term)) return this.facts.define(name, value);
    const { operands } = this.script.meaningOf(name);
    if (operands.every((operand, index) => operand === this.nameOf(term.operands[index]))) return this.source(name);
    return getOrMake(this.definitions, term, () =>
      this.facts.show(`(= ${name} ${value()})`, 'words', () => [
        this.source(name),
        ...operands.map((operand) => this.equality(operand)),
      ]),
    );
  }

  /** The two things that a conjunct says are equal. */
  private sidesOf(conjunct: string): readonly string[] {
    const { operator, operands } = this.script.meaningOf(conjunct);
    return operator === 'eq' ? operands : operator === 'not' ? [operands[0], 'false'] : [conjunct, 'true'];
  }

  private bind(conjunct: string): boolean {
    const sides = this.sidesOf(conjunct);
    const index = sides.findLastIndex(
      (side) => this.script.meaningOf(side).operator === 'variable' && !this.bindings.has(side),
    );
    if (index >= 0) this.bindings.set(sides[index], { value: sides[1 - index], conjunct });
    return index >= 0;
  }

  /** A variable that turns out to occur in its own value stays as it is, and its equation joins `open`. */
  private *copy(root: string, open: string[]): Work<Term> {
    const { copies, bindings } = this;
    const entered = new Set<string>();
    for (const stack = [root]; stack.length > 0;) {
      const text = stack.at(-1)!;
      const operands = copies.has(text) ? [] : this.operandsNeeded(text);
      const missing = operands.find((operand) => !copies.has(operand));
      if (missing === undefined) {
        getOrMake(copies, stack.pop()!, () => this.copyOn(text, operands));
        if (sliceIsOver()) yield;
      } else if (bindings.has(text) && entered.has(text)) {
        open.push(bindings.get(text)!.conjunct);
        bindings.delete(text);
      } else {
        entered.add(text);
        stack.push(missing);
      }
    }
    return copies.get(root)!.term;
  }

  /** As far as the copies so far tell. An operand that cannot matter is left out. */
  private operandsNeeded(text: string): readonly string[] {
    spend(500);
    const binding = this.bindings.get(text);
    if (binding) return [binding.value];
    const { operator, operands } = this.script.meaningOf(text);
    const copyOf = (operand: string): Term | undefined => this.copies.get(operand)?.term;
    const condition = operator === 'ite' ? copyOf(operands[0]) : undefined;
    if (condition && isConstant(condition)) return [operands[0], operands[isZero(condition) ? 2 : 1]];
    const decides = operator === 'and' ? isZero : operator === 'or' ? isOnes : undefined;
    const deciding = decides && operands.find((operand) => copyOf(operand) && decides(copyOf(operand)!));
    return deciding ? [deciding] : operands;
  }

  private copyOn(text: string, operands: readonly string[]): Copy {
    const { terms, names } = this;
    const { operator, operands: all, term: like = terms.true } = this.script.meaningOf(text);
    const isFormula = like === terms.true;
    const parts = operands.map((operand) => this.copies.get(operand)!.term);
    const nodes: Term[] = [];
    const named = (term: Term): Term => {
      if (!isFormula && !names.has(term)) names.set(term, text);
      return term;
    };
    const nodeOn = (some: readonly Term[]): Term => {
      const shape = { ...like, operator: operator as Term['operator'] };
      if (some.every(isConstant) && !isArray(like)) return terms.rebuild(shape, some);
      const neutral = operator === 'and' ? some.findIndex(isOnes) : operator === 'or' ? some.findIndex(isZero) : -1;
      if (neutral >= 0) return some[1 - neutral];
      if (operator === 'eq' && some[0] === some[1]) return terms.true;
      const inOrder = operator === 'eq' ? ordered(some[0], some[1]) : some;
      const node = named(terms.table.node(shape.operator, like.width, inOrder, like.low, like.indexWidth));
      nodes.push(node);
      if (!isBeyondGates(node)) return node;
      return getOrMake(this.standIns, node, () => {
        const standIn = terms.variableLike(node, '');
        names.set(standIn, this.nameOf(node));
        return standIn;
      });
    };
    const compute = (): Term => {
      if (operator === 'same' || operands.length !== all.length) return parts.at(-1)!;
      if (operator === 'variable') return named(terms.variableLike(like, text));
      if (operator === 'constant') return terms.constant(like.width, like.value);
      if (isFormula && operator === 'and') return parts.reduce((rest, part) => nodeOn([rest, part]), terms.true);
      return nodeOn(parts);
    };
    return { term: compute(), operands, nodes };
  }

  /** That a text equals the name of its copy. */
  private equality(text: string): Fact | undefined {
    const { term, operands, nodes } = this.copies.get(text)!;
    if (this.nameOf(term) === text) return undefined;
    const binding = this.bindings.get(text);
    const own = (): Premises => (binding ? [this.truth(binding.conjunct), this.source(binding.conjunct)] : [this.source(text)]);
    return getOrMake(this.equalities, text, () =>
      this.facts.show(`(= ${this.mention(text)} ${this.nameOf(term)})`, isBit(term) && nodes.length > 1 ? 'bits' : 'words', () => [
        ...own(),
        ...operands.map((operand) => this.equality(operand)),
        ...nodes.map((node) => this.definition(node)),
      ]),
    );
  }

  private truth(conjunct: string): Fact {
    const { facts } = this;
    const { obligation, junctions } = this.conjuncts;
    this.sources ??= [facts.given('obligation', this.mention(obligation)), ...[...junctions].map((each) => this.source(each))];
    return getOrMake(this.truths, conjunct, () => facts.show(this.mention(conjunct), 'words', () => this.sources!));
  }

  /** The script's own definition of a name. */
  private source(text: string): Fact | undefined {
    const name = this.script.definitionOf(text);
    if (name === undefined) return undefined;
    return getOrMake(this.given, name, () => {
      for (const each of [text, ...this.script.meaningOf(text).operands]) this.mention(each);
      return { name };
    });
  }

  private mention(root: string): string {
    for (const stack = [root]; stack.length > 0;) {
      const text = stack.pop()!;
      if (this.mentioned.has(text)) continue;
      this.mentioned.add(text);
      const { operands, term } = this.script.meaningOf(text);
      if (!term) for (const operand of operands) stack.push(operand);
    }
    return root;
  }
}

const isBeyondGates = (term: Term): boolean =>
  !isArray(term) &&
  (['udiv', 'urem'].includes(term.operator) ||
    isTooLarge(term) ||
    term.operands.some((operand) => isArray(operand) && isTooLarge(operand)));
