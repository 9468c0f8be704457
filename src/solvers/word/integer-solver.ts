// Decides sums and comparisons of wide words at a cost that does not grow with their width. Narrow logic becomes gates,
// in which a comparison of wide words is a free bit. The comparisons on which a model of those gates rests go to linear
// integer arithmetic, and its refutations come back as clauses. A model counts once plain evaluation confirms it.
import { getOrMake } from '../../base/maps.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { Aig, negate, negateIf, type Edge } from '../../ir/aig/aig.js';
import { Blaster } from '../../ir/blast/blaster.js';
import { valueOfBits, type Bits } from '../../ir/blast/circuits.js';
import { ArrayValue } from '../../ir/terms/array-value.js';
import { evaluator, type Value } from '../../ir/terms/evaluate.js';
import { unfoldRead } from '../../ir/terms/rewrite-arrays.js';
import { isArray, isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { AigSolver } from '../cnf/aig-solver.js';
import type { Solution } from '../integer/integer-program.js';
import { addScaled, constantForm } from '../integer/linear-form.js';
import type { Answer } from '../query/word-solver.js';
import { decidingOperands, isComparison } from './justification.js';
import { isInteger, Linearizer, sumOf, type Reading } from './linearizer.js';

/** Blasts narrow terms. One that reads a wide word or a memory gets free bits. */
class NarrowBlaster extends Blaster {
  readonly variables: Term[] = [];

  constructor(
    aig: Aig,
    private readonly terms: Terms,
  ) {
    super(aig);
  }

  /** A read of a memory that is being written stands for a multiplexer. */
  definitionOf(term: Term): Term | undefined {
    return term.operator === 'read' && !isVariable(term.operands[0]) ? unfoldRead(this.terms, term) : undefined;
  }

  protected override needs(term: Term): readonly Term[] {
    const definition = this.definitionOf(term);
    return definition ? [definition] : isOpaque(term) ? [] : term.operands;
  }

  protected override blast(term: Term): Bits {
    if (isVariable(term)) this.variables.push(term);
    const definition = this.definitionOf(term);
    return definition ? this.bits(definition) : isOpaque(term) ? this.freshBits(term.width) : super.blast(term);
  }
}

const isOpaque = ({ operands }: Term): boolean => operands.some((operand) => isArray(operand) || isInteger(operand));

export class IntegerSolver {
  private readonly gates = new AigSolver(new Aig());
  private readonly blaster: NarrowBlaster;
  private readonly assertions: Term[] = [];
  private assumed: readonly Term[] = [];
  private model: (term: Term) => Value = evaluator(() => undefined);

  constructor(private readonly terms: Terms) {
    this.blaster = new NarrowBlaster(this.gates.aig, terms);
  }

  assert(condition: Term): void {
    this.assertions.push(condition);
    this.gates.assert(this.blaster.bit(condition));
  }

  *decide(assumptions: readonly Term[]): Work<Answer> {
    const { gates, blaster, terms } = this;
    this.assumed = assumptions;
    const edges = assumptions.map((assumption) => blaster.bit(assumption));
    // Arithmetic sees a condition only once a solution has broken it. Most of a long list of hypotheses never matter.
    const active = new Set(assumptions.slice(-1));
    for (let hasModel = false; hasModel || (yield* gates.decide(edges));) {
      const attempt = new Attempt(terms, blaster, (edge) => gates.value(edge), [...active]);
      const outcome = yield* attempt.solve();
      if (outcome === 'too-hard') return 'spurious';
      hasModel = false;
      if (outcome !== 'found') gates.addClause([...new Set(outcome.flat())].map(negate));
      else {
        const { model, congruences } = attempt.complete();
        this.model = model;
        const broken = [...this.assertions, ...assumptions].filter((root) => model(root) !== 1n);
        if (broken.length === 0) return 'satisfiable';
        const unseen = broken.filter((root) => !active.has(root));
        if (unseen.length + congruences.length === 0) return 'spurious';
        for (const root of [...unseen.slice(0, 1 + (active.size >> 1)), ...congruences]) active.add(root);
        for (const lemma of congruences) this.assert(lemma);
        hasModel = congruences.length === 0;
      }
      if (sliceIsOver()) yield;
    }
    return 'unsatisfiable';
  }

  value(term: Term): Value {
    return this.model(term);
  }

  core(): Term[] {
    const failed = new Set(this.gates.core());
    return this.assumed.filter((assumption) => failed.delete(this.blaster.bit(assumption)));
  }
}

/** What one model of the gates asks of the wide words. */
class Attempt {
  private readonly linearizer: Linearizer;
  /** The terms whose values matter: narrow ones, and wide ones that are neither linear nor variables. */
  private readonly relevant: Set<Term>;
  /** Reads of memories and other such terms, of which only congruence is known, with their wide operands. */
  private readonly applications = new Map<Term, (Reading | undefined)[]>();

  constructor(
    private readonly terms: Terms,
    private readonly blaster: NarrowBlaster,
    private readonly isHigh: (edge: Edge) => boolean,
    roots: readonly Term[],
  ) {
    const relevant = (this.relevant = new Set(roots));
    this.linearizer = new Linearizer(terms, {
      decide: (condition) => relevant.add(condition) && [this.valueOf(condition) === 1n, this.literalOf(condition)],
      onLeaf: (leaf) => void ((!isInteger(leaf) || !isVariable(leaf)) && relevant.add(leaf)),
    });
  }

  /** Narrow words among the wide ones are first taken as any numbers, so that a refutation holds for all their values. */
  *solve(): Work<Solution<Edge>> {
    const { program, leaves } = this.linearizer;
    for (const term of this.relevant) this.visit(term);
    const loose = yield* program.solve();
    const narrow = [...leaves].filter(([leaf]) => !isInteger(leaf));
    if (loose !== 'found' || narrow.length === 0) return loose;
    for (const [leaf, form] of narrow) this.tie(leaf, { form, path: [] });
    return yield* program.solve();
  }

  /** After a solution was found. `congruences` are the lemmas "equal operands give equal results" that it breaks. */
  complete(): { model: (term: Term) => Value; congruences: Term[] } {
    const { terms } = this;
    const { program, leaves } = this.linearizer;
    const valueOf = (term: Term): bigint =>
      isInteger(term) ? program.value(leaves.get(term) ?? constantForm(0n)) : this.valueOf(term);
    const firsts = new Map<string, Term>();
    const memories = new Map<Term, Map<bigint, bigint>>();
    const congruences: Term[] = [];
    for (const [term, readings] of this.applications) {
      const { operator, operands, width } = term;
      const given = operands.map((operand, index) =>
        readings[index]
          ? program.value(readings[index].form)
          : isArray(operand)
            ? BigInt(operand.id)
            : valueOf(operand),
      );
      const shape = given.map((value, index) => `${operands[index].width}:${value.toString(16)}`);
      const other = getOrMake(firsts, `${operator} ${width} ${term.low} ${shape.join()}`, () => term);
      if (other === term && operator === 'read')
        getOrMake(memories, operands[0], () => new Map()).set(given[1], valueOf(term));
      if (valueOf(other) === valueOf(term)) continue;
      const agree = operands.map((operand, index) => terms.eq(operand, other.operands[index]));
      congruences.push(terms.implies(terms.andAll(agree), terms.eq(term, other)));
    }
    const values = new Map<Term, Value>([...memories].map(([memory, words]) => [memory, new ArrayValue(0n, words)]));
    for (const term of leaves.keys()) if (isVariable(term)) values.set(term, valueOf(term));
    for (const variable of this.blaster.variables) values.set(variable, this.valueOf(variable));
    return { model: evaluator((variable) => values.get(variable)), congruences };
  }

  private visit(term: Term): void {
    const { linearizer, relevant } = this;
    const [first] = term.operands;
    const definition = isInteger(term) ? undefined : this.blaster.definitionOf(term);
    spend(400);
    if (definition) relevant.add(definition);
    else if (isInteger(term) || term.operator === 'read') {
      if (term.operands.some((operand) => isArray(operand) && !isVariable(operand))) return;
      const read = (operand: Term): Reading | undefined =>
        isArray(operand) ? undefined : isInteger(operand) ? linearizer.value(operand) : void relevant.add(operand);
      this.applications.set(term, term.operands.map(read));
    } else if (!isOpaque(term)) for (const each of decidingOperands(term, this.valueOf)) relevant.add(each);
    else if (term.operator === 'extract') this.tie(term, linearizer.slice(term));
    else if (isComparison(term) && !isArray(first)) this.compare(term);
  }

  private compare(term: Term): void {
    const { linearizer } = this;
    const { program } = linearizer;
    const [left, right] = term.operands.map((each) =>
      term.operator === 'slt' ? linearizer.signedValue(each) : linearizer.value(each),
    );
    const { form: excess, path } = sumOf(left, -1n, right);
    const holds = this.valueOf(term) === 1n;
    const reason = [this.literalOf(term), ...path];
    if (term.operator !== 'eq') program.require(holds ? addScaled(constantForm(-1n), -1n, excess) : excess, reason);
    else if (!holds) program.exclude(excess, reason);
    else for (const sign of [1n, -1n]) program.require(addScaled(constantForm(0n), sign, excess), reason);
  }

  /** A number is at least what its high bits make it, and at most what its low bits leave. */
  private tie(term: Term, { form, path }: Reading): void {
    const { program } = this.linearizer;
    const bits = this.blaster.bits(term);
    const excess = addScaled(form, -1n, constantForm(this.valueOf(term)));
    const [high, low] = [bits.filter((bit) => this.isHigh(bit)), bits.filter((bit) => !this.isHigh(bit))];
    program.require(excess, [...high, ...path]);
    program.require(addScaled(constantForm(0n), -1n, excess), [...low.map(negate), ...path]);
  }

  /** The condition's edge, or its negation: whichever is true. */
  private literalOf(condition: Term): Edge {
    const edge = this.blaster.bit(condition);
    return negateIf(edge, !this.isHigh(edge));
  }

  private readonly valueOf = (term: Term): bigint =>
    isConstant(term) ? term.value : valueOfBits(this.blaster.bits(term), this.isHigh);
}
