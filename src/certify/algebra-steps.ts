// An SMT solver cannot see that gates multiply, so a certificate shows it in small steps, each a query of its own.
//
// Each word, each monomial and the difference that each step of rewriting makes gets a constant. A query takes as true
// some definitions of those, and some facts that earlier queries have shown. The words equal their polynomials; each
// difference is zero, by the few gates that it speaks of; and the differences add up to that of the two polynomials,
// which takes no more than collecting terms. So the two words are equal.
import { getOrMake } from '../base/maps.js';
import { parameters } from '../base/parameters.js';
import { Allowance, finish, sliceIsOver, type Work } from '../base/work.js';
import { Aig, type Edge } from '../ir/aig/aig.js';
import { coneOf } from '../ir/aig/traverse.js';
import { Blaster } from '../ir/blast/blaster.js';
import { unsignedWidth } from '../ir/terms/rewrite-slices.js';
import { smtAnd } from '../ir/terms/smt-lib.js';
import { allOnes, bitLength, isArray, isBit, isConstant, type Term } from '../ir/terms/term.js';
import { fold, postOrder } from '../ir/terms/traverse.js';
import type { Cut } from '../solvers/algebra/cuts.js';
import { decideIdentity } from '../solvers/algebra/identity.js';
import { Monomials, polynomialOfBits, productOf, sumOf, type BitPolynomial } from '../solvers/algebra/polynomial.js';
import { termsOfCut } from '../solvers/algebra/rewriting.js';
import type { SmtSteps } from './smt-steps.js';

const PREFACE = `; An algebraic proof of an equation, which later queries take as true. Each of its queries takes as true only the
; definitions of its constants, and what earlier ones have shown.`;

const COLLECTING_TERMS = '(check-sat-using (then solve-eqs (using-params simplify :som true :som_blowup 1000000) smt))';

type Step = readonly [node: number, cut: Cut, rest: readonly number[], coefficient: bigint];

/** An equation that rewriting has shown to hold for all values of its variables. */
export interface Derivation {
  readonly equation: Term;
  /** Only so many low bits of its sides can be 1. */
  readonly width: number;
  readonly blaster: Blaster;
  readonly monomials: Monomials;
  /** Operands come before their users. */
  readonly polynomials: ReadonlyMap<Term, BitPolynomial>;
  readonly steps: readonly Step[];
}

const isRingOperation = ({ operator }: Term): boolean => operator === 'add' || operator === 'sub' || operator === 'mul';

/** The terms that the low `width` bits of one are computed from in the ring of that width. */
function partsOf(term: Term, width: number): readonly Term[] {
  if (isRingOperation(term)) return term.operands;
  return term.operator === 'concat' && term.operands.at(-1)!.width >= width ? term.operands.slice(-1) : [];
}

/** The bits of a term above these are 0. */
function significantWidth(root: Term): number {
  const bounds = new Map<Term, bigint>();
  const operandsOf = (term: Term): readonly Term[] =>
    term.operator === 'add' || term.operator === 'mul' ? term.operands : [];
  const boundOf = (term: Term): bigint => {
    const [[first, second], most] = [
      operandsOf(term).map((operand) => bounds.get(operand)!),
      allOnes(unsignedWidth(term)),
    ];
    const bound = first === undefined ? most : term.operator === 'add' ? first + second : first * second;
    return bound < most ? bound : most;
  };
  return bitLength(fold(root, bounds, boundOf, operandsOf));
}

/** The equations under `roots` between a product and gates, as far as they are identities and the effort lasts. */
export function derivationsIn(roots: readonly Term[]): Derivation[] {
  const hasProduct = (side: Term): boolean =>
    postOrder([side], (term) => !isRingOperation(term)).some(
      ({ operator, operands }) => operator === 'mul' && !operands.some(isConstant),
    );
  const allowance = new Allowance(parameters.certify.algebraEffort);
  return postOrder(roots)
    .filter(({ operator, operands }) => operator === 'eq' && operands.some(hasProduct))
    .flatMap((equation) => finish(allowance.spendOn(derive(equation))) ?? []);
}

function* derive(equation: Term): Work<Derivation | undefined> {
  const width = Math.max(...equation.operands.map(significantWidth));
  if (width < 2) return undefined;
  const [blaster, monomials, polynomials] = [new Blaster(new Aig()), new Monomials(), new Map<Term, BitPolynomial>()];
  const words = new Set(equation.operands);
  for (const word of words) for (const part of partsOf(word, width)) words.add(part);
  const logic = postOrder([...words].filter((word) => partsOf(word, width).length === 0));
  if (logic.some((term) => isArray(term) || ['mul', 'udiv', 'urem'].includes(term.operator))) return undefined;
  for (const term of logic) {
    blaster.bits(term);
    if (sliceIsOver()) yield;
  }
  for (const word of [...words].sort((a, b) => a.id - b.id)) {
    const [first, second] = partsOf(word, width).map((part) => polynomials.get(part)!);
    if (word.operator === 'mul' && first.size * second.size > parameters.algebra.maxWordTerms) return undefined;
    if (!first) polynomials.set(word, polynomialOfBits(monomials, width, blaster.bits(word)));
    else if (word.operator === 'mul') polynomials.set(word, productOf(monomials, width, first, second));
    else
      polynomials.set(word, second ? sumOf(width, [1n, first], [word.operator === 'add' ? 1n : -1n, second]) : first);
  }

  const [left, right] = equation.operands.map((side) => polynomials.get(side)!);
  const steps: Step[] = [];
  const claim = { monomials, width, polynomial: sumOf(width, [1n, left], [-1n, right]) };
  const verdict = yield* decideIdentity(
    claim,
    blaster.aig,
    (node) => 2 * node,
    (...step) => steps.push(step),
  );
  return verdict?.isZero ? { equation, width, blaster, monomials, polynomials, steps } : undefined;
}

/** The queries that show a derivation's equation in a step. `prefix` starts all their names. */
export function derivationText(script: SmtSteps, derivation: Derivation, step: number, prefix: string): string {
  return new DerivationScript(script, derivation, step, prefix).toString();
}

class DerivationScript {
  private readonly lines = [PREFACE];
  private readonly definitions = new Map<string, string>();
  private readonly nodeNames = new Map<number, string>();

  constructor(
    private readonly script: SmtSteps,
    private readonly derivation: Derivation,
    private readonly step: number,
    private readonly prefix: string,
  ) {
    const { equation, polynomials, steps } = derivation;
    this.nameNodes();
    for (const word of polynomials.keys()) this.showWord(word);

    const differences = steps.map(([node, cut, rest], index) => {
      const parts = [[[node], 1n] as const, ...termsOfCut(cut).map(([nodes, factor]) => [nodes, -factor] as const)];
      const monomials = parts.map(([nodes]) => this.monomial([...nodes, ...rest]));
      return {
        name: this.constant(`d${index}`, () => this.sum(monomials.map((each, at) => [each, parts[at][1]]))),
        monomials,
      };
    });
    const isZero = (name: string): string => `(= ${name} ${this.number(0n)})`;
    for (let at = 0; at < differences.length; at += parameters.certify.batch) {
      const batch = differences.slice(at, at + parameters.certify.batch);
      this.show(
        'gates equal their polynomials',
        this.defined(batch.flatMap(({ name, monomials }) => [name, ...monomials])),
        smtAnd(batch.map(({ name }) => isZero(name))),
      );
    }

    const [left, right] = equation.operands.map((side) => this.word(side));
    const gap = this.constant('gap', () => `(bvsub ${left} ${right})`);
    const names = differences.map(({ name }) => name);
    const addsUp = `(= ${gap} ${this.sum(names.map((name, index) => [name, steps[index][3]]))})`;
    this.show(
      'the steps add up to the difference of the words',
      [...this.defined([gap, ...names]), ...equation.operands.map((side) => this.wordFact(side))],
      addsUp,
    );
    this.show('that difference is zero', [addsUp, ...names.map(isZero)], isZero(gap));
    this.show('the words are equal', [isZero(gap), ...this.defined([gap])], `(= ${left} ${right})`);
    this.show(
      'the equation holds',
      [`(= ${this.low(equation.operands[0])} ${this.low(equation.operands[1])})`],
      script.at(equation, step),
    );
  }

  toString(): string {
    return this.lines.join('\n');
  }

  /** A node is named as a bit of the design where it is one. */
  private nameNodes(): void {
    const { script, step, nodeNames } = this;
    const { blaster, equation } = this.derivation;
    const { aig } = blaster;
    const signed = (edge: Edge, name: string): string => (edge & 1 ? `(not ${name})` : name);
    for (const term of postOrder([equation]).filter((each) => blaster.isBlasted(each) && !isConstant(each)))
      blaster.bits(term).forEach((bit, position) => {
        const name = script.at(term, step);
        getOrMake(nodeNames, bit >> 1, () =>
          signed(bit, isBit(term) ? name : `(= ((_ extract ${position} ${position}) ${name}) #b1)`),
        );
      });
    const needed = this.derivation.steps.flatMap(([node, { leaves }]) => [node, ...leaves].map((each) => 2 * each));
    for (const node of coneOf(aig, needed, (each) => nodeNames.has(each))) {
      const fanins = [aig.left(node), aig.right(node)].map((edge) => signed(edge, nodeNames.get(edge >> 1)!));
      nodeNames.set(
        node,
        script.named(`${this.prefix}g${node}`, () => smtAnd(fanins)),
      );
    }
  }

  private showWord(word: Term): void {
    const { polynomials, monomials, width } = this.derivation;
    const parts = partsOf(word, width);
    const own = this.word(word);
    const monomialsOf = (term: Term): number[][] =>
      [...polynomials.get(term)!.keys()].map((each) => monomials.nodesOf(each));
    if (parts.length === 0)
      return this.show(
        'a word is the sum of its bits',
        this.defined([own, ...monomialsOf(word).map((nodes) => this.monomial(nodes))]),
        this.wordFact(word),
      );

    const operands = parts.map((part) => this.word(part));
    const operation = `(= ${own} ${operands.length > 1 ? `(bv${word.operator} ${operands.join(' ')})` : operands[0]})`;
    this.show('the low bits of a word come from those of its operands', this.defined([own, ...operands]), operation);
    const products: string[] = [];
    for (const first of word.operator === 'mul' ? monomialsOf(parts[0]) : []) {
      const triples = monomialsOf(parts[1]).map((second) =>
        [first, second, [...first, ...second]].map((nodes) => this.monomial(nodes)),
      );
      const facts = triples.map(([one, other, both]) => `(= ${both} (bvmul ${one} ${other}))`);
      this.show('a product of bits is their conjunction', this.defined(triples.flat()), smtAnd(facts));
      products.push(...facts);
    }
    this.show(
      'a word equals its polynomial',
      [operation, ...parts.map((part) => this.wordFact(part)), ...products],
      this.wordFact(word),
    );
  }

  private wordFact(word: Term): string {
    const { polynomials, monomials } = this.derivation;
    const terms = [...polynomials.get(word)!].map(
      ([monomial, coefficient]) => [this.monomial(monomials.nodesOf(monomial)), coefficient] as const,
    );
    return `(= ${this.word(word)} ${this.sum(terms)})`;
  }

  private word(term: Term): string {
    return this.constant(`w${term.id}`, () => this.low(term));
  }

  private low(term: Term): string {
    return `((_ extract ${this.derivation.width - 1} 0) ${this.script.at(term, this.step)})`;
  }

  private monomial(nodes: readonly number[]): string {
    const sorted = [...new Set(nodes)].sort((a, b) => a - b);
    if (sorted.length === 0) return this.number(1n);
    return this.constant(
      `m${sorted.join('_')}`,
      () => `(ite ${smtAnd(sorted.map((node) => this.nodeNames.get(node)!))} ${this.number(1n)} ${this.number(0n)})`,
    );
  }

  private sum(terms: readonly (readonly [name: string, coefficient: bigint])[]): string {
    const zero = this.number(0n);
    return terms.length === 0
      ? zero
      : `(bvadd ${zero} ${terms.map(([name, coefficient]) => `(bvmul ${this.number(coefficient)} ${name})`).join(' ')})`;
  }

  private number(value: bigint): string {
    const { width } = this.derivation;
    return `(_ bv${BigInt.asUintN(width, value)} ${width})`;
  }

  private constant(suffix: string, value: () => string): string {
    const name = this.prefix + suffix;
    getOrMake(this.definitions, name, () => {
      const definition = `(= ${name} ${value()})`;
      this.lines.push(`(declare-fun ${name} () (_ BitVec ${this.derivation.width}))`);
      return definition;
    });
    return name;
  }

  private defined(names: readonly string[]): string[] {
    return [...new Set(names)].flatMap((name) => this.definitions.get(name) ?? []);
  }

  private show(comment: string, premises: readonly string[], fact: string): void {
    this.lines.push(
      `; ${comment}\n(push 1)\n(assert ${smtAnd([...premises, `(not ${fact})`])})\n${COLLECTING_TERMS}\n(pop 1)`,
    );
  }
}
