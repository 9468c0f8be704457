// An obligation of a certificate as terms for the solver. The terms follow the text, so that each is one small step away
// from it: nothing is rewritten, except that constants are folded and a term gives way to what it is said to equal.
import { getOrMake, groupBy } from '../../base/maps.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { ordered } from '../../ir/terms/rewrite-logic.js';
import { smtConstant, smtExpression, smtSort } from '../../ir/terms/smt-lib.js';
import { isArray, isBit, isConstant, isOnes, isZero, type Term } from '../../ir/terms/term.js';
import { Terms } from '../../ir/terms/terms.js';
import { isTooLarge } from '../../solvers/equivalence/equivalence-solver.js';
import type { Conjuncts } from './conjuncts.js';
import type { Fact, Facts, Premises } from './facts.js';
import type { Meaning, Script } from './script.js';

/** A conjunct of the obligation, which says that a term has a value. */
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

/** After a name, it stands for the term itself where the name stands for the term's value. SMT-LIB reads both alike. */
const UNBOUND = ' ';

export class Statement {
  readonly terms = new Terms();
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
    const open = sorted.flatMap((conjunct) => this.bind(conjunct));
    for (const conjunct of open) this.conditions.set(yield* this.copy(conjunct, open), conjunct);
  }

  /** The names whose definitions bear on the obligation. */
  get cone(): string[] {
    return [...this.conjuncts.junctions, ...this.conjuncts.literals, ...this.copies.keys()].map((text) =>
      text.trimEnd(),
    );
  }

  /** The condition that chooses between words most often, if it does so more than once. */
  commonSelect(cone: readonly Term[]): string | undefined {
    const choices = cone.filter((term) => term.operator === 'ite' && !isBit(term));
    const [most] = [...groupBy(choices, ({ operands }) => operands[0]).values()].sort((a, b) => b.length - a.length);
    return most?.length > 1 ? this.names.get(most[0].operands[0])?.trimEnd() : undefined;
  }

  /** That a condition's name is true. */
  truthOf(condition: Term): Premises {
    const conjunct = this.conditions.get(condition)!;
    return [this.truth(conjunct), this.equality(conjunct)];
  }

  readonly nameOf = (term: Term): string => {
    if (isConstant(term)) return smtConstant(term);
    return this.names.get(term) ?? this.facts.declare(`x${term.id}`, smtSort(term));
  };

  /** That the name of a term is its operator on the names of its operands. */
  definition(term: Term): Fact | undefined {
    if (term.operands.length === 0) return undefined;
    const [name, value] = [this.nameOf(term), (): string => smtExpression(term, this.nameOf)];
    if (!this.names.has(term)) return this.facts.define(name, value);
    const { operands } = this.copies.get(name)!;
    if (operands.every((operand, index) => operand === this.nameOf(term.operands[index]))) return this.source(name);
    return getOrMake(this.definitions, term, () =>
      this.facts.show(`(= ${name} ${value()})`, 'words', () => [
        this.source(name),
        ...operands.map((operand) => this.equality(operand)),
      ]),
    );
  }

  private meaningOf(text: string): Meaning {
    return this.script.meaningOf(text.trimEnd());
  }

  /** The two things that a conjunct says are equal. */
  private sidesOf(conjunct: string): readonly string[] {
    const { operator, operands } = this.script.meaningOf(conjunct);
    return operator === 'eq' ? operands : operator === 'not' ? [operands[0], 'false'] : [conjunct, 'true'];
  }

  /** Gives what is left of the conjunct to be a condition: nothing, if it can be said by replacing a variable. */
  private bind(conjunct: string): string[] {
    const sides = this.sidesOf(conjunct);
    const terms = sides.map((side) => (this.bindings.has(side) ? undefined : this.meaningOf(side).term));
    const variable = sides.findLastIndex((side, at) => terms[at] && this.meaningOf(side).operator === 'variable');
    const index = variable >= 0 ? variable : terms.findLastIndex((term) => term && !isConstant(term));
    if (index >= 0) this.bindings.set(sides[index], { value: sides[1 - index], conjunct });
    return variable >= 0 ? [] : [sides[index] === conjunct ? conjunct + UNBOUND : conjunct];
  }

  /** A term that turns out to occur in its own value stays as it is, and its equation joins `open`. */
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
    const { operator, operands: names } = this.meaningOf(text);
    const operands = names.map((name) => (this.bindings.get(name)?.conjunct === text ? name + UNBOUND : name));
    const copyOf = (operand: string): Term | undefined => this.copies.get(operand)?.term;
    const condition = operator === 'ite' ? copyOf(operands[0]) : undefined;
    if (condition && isConstant(condition)) return [operands[0], operands[isZero(condition) ? 2 : 1]];
    const decides = operator === 'and' ? isZero : operator === 'or' ? isOnes : undefined;
    const deciding = decides && operands.find((operand) => copyOf(operand) && decides(copyOf(operand)!));
    return deciding ? [deciding] : operands;
  }

  private copyOn(text: string, operands: readonly string[]): Copy {
    const { terms, names } = this;
    const { operator, operands: all, term: like = terms.true } = this.meaningOf(text);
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
      if (operator === 'same' || this.bindings.has(text) || operands.length !== all.length) return parts.at(-1)!;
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
    const own = (): Premises =>
      binding ? [this.truth(binding.conjunct), this.source(binding.conjunct)] : [this.source(text)];
    return getOrMake(this.equalities, text, () =>
      this.facts.show(
        `(= ${this.script.expand(text)} ${this.nameOf(term)})`,
        isBit(term) && nodes.length > 1 ? 'bits' : 'words',
        () => [
          ...own(),
          ...operands.map((operand) => this.equality(operand)),
          ...nodes.map((node) => this.definition(node)),
        ],
      ),
    );
  }

  private truth(conjunct: string): Fact {
    const { facts } = this;
    const { obligation, junctions } = this.conjuncts;
    this.sources ??= [{ formula: this.script.expand(obligation) }, ...[...junctions].map((each) => this.source(each))];
    return getOrMake(this.truths, conjunct, () =>
      facts.show(this.script.expand(conjunct), 'words', () => this.sources!),
    );
  }

  /** The script's own definition of a name. */
  private source(text: string): Fact | undefined {
    const formula = this.script.definitionOf(text.trimEnd());
    return formula === undefined ? undefined : getOrMake(this.given, formula, () => ({ formula }));
  }
}

const isBeyondGates = (term: Term): boolean =>
  !isArray(term) &&
  (['udiv', 'urem'].includes(term.operator) ||
    isTooLarge(term) ||
    term.operands.some((operand) => isArray(operand) && isTooLarge(operand)));
