// For queries that hold two ways to compute the same thing, in words or in gates. It solves the equations among the
// conditions, simulates the rest, proves by algebra the sums and products that then look equal, sweeps the other gates,
// and leaves what remains to SAT. Every merge is an identity, so all later queries keep it.
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { FALSE, TRUE, type Edge } from '../../ir/aig/aig.js';
import { Evaluator } from '../../ir/aig/evaluator.js';
import { bitCount, MAX_MEMORY_BITS, valueOfBlasted, type Blaster } from '../../ir/blast/blaster.js';
import { evaluator, type Value } from '../../ir/terms/evaluate.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder } from '../../ir/terms/traverse.js';
import { WORDS } from '../algebra/signatures.js';
import type { Answer } from '../query/word-solver.js';
import type { United } from './gate-sweeper.js';
import { Graph } from './graph.js';
import { LinearTableBlaster } from './table-blaster.js';

/** Conditions that cannot hold together, as the graph shows: at once, in the copy `united`, or after sweeping. */
export interface Refutation {
  readonly graph: Graph;
  readonly conditions: readonly Term[];
  readonly united?: United;
}

export class EquivalenceSolver {
  /** Of the last query that was unsatisfiable. */
  refutation?: Refutation;
  /** Simulation has found words for algebra to work on in the last query. */
  isPromising = false;
  private readonly assertions: Term[] = [];
  private graph?: Graph;
  private unfinished?: Work<void>;
  private assumptions: readonly Term[] = [];
  private model: (term: Term) => Value = evaluator(() => undefined);

  /** Unless `isThorough`, it leaves a query to others if algebra does nothing for it. */
  constructor(
    terms: Terms,
    private readonly isThorough = false,
    private readonly blaster: Blaster = new LinearTableBlaster(terms),
  ) {}

  /** It is at work on algebra, which unlike SAT always ends soon. */
  get isRewriting(): boolean {
    return this.unfinished !== undefined;
  }

  assert(condition: Term): void {
    this.assertions.push(condition);
  }

  /** `spurious` says that it has no answer. */
  *decide(assumptions: readonly Term[]): Work<Answer> {
    const prepared = yield* this.prepare(assumptions);
    if (!prepared) return 'spurious';
    const { graph, open, roots, cone } = prepared;
    const { sweeper, arithmetic } = graph;
    const isRefuted = (images: readonly Edge[], united?: United): boolean => {
      const index = images.indexOf(FALSE);
      if (index >= 0) this.refutation = { graph, conditions: [open[index]], united };
      return index >= 0;
    };
    const isRefutedByUnions = (united = sweeper.united()): boolean =>
      isRefuted(
        roots.map((root) => united.copier.copy(root)),
        united,
      );
    if (isRefuted(roots)) return 'unsatisfiable';
    if (this.hasPattern(graph, roots)) return 'satisfiable';
    const { proofs } = arithmetic;
    yield* this.lasting(arithmetic.mergeWords(cone));
    if (this.hasPattern(graph, roots)) return 'satisfiable';
    if (arithmetic.proofs > proofs && isRefutedByUnions()) return 'unsatisfiable';
    if (!this.isThorough && arithmetic.proofs === 0 && !cone.some(isDeepParity)) return 'spurious';
    this.isPromising ||= cone.some((term) => arithmetic.isLikelyIdentity(term) && term.operands.some(isDeepParity));
    if (isRefuted(yield* sweeper.sweep(roots))) return 'unsatisfiable';
    yield* this.lasting(arithmetic.mergeGates(cone));
    if (this.hasPattern(graph, roots)) return 'satisfiable';
    if (!this.isThorough && arithmetic.proofs + sweeper.linearMerges === 0) return 'spurious';
    const images = yield* sweeper.sweep(roots);
    if (!(yield* sweeper.solver.decide(images.filter((image) => image !== TRUE)))) {
      const core = new Set(sweeper.solver.core());
      this.refutation = { graph, conditions: open.filter((_, index) => core.has(images[index])) };
      return 'unsatisfiable';
    }
    const ones = new Set(sweeper.modelInputs());
    this.keepModel(graph, (input) => ones.has(input));
    return 'satisfiable';
  }

  /** Whether simulation alone finds a model. */
  *guess(assumptions: readonly Term[]): Work<boolean> {
    const prepared = yield* this.prepare(assumptions);
    return prepared !== undefined && this.hasPattern(prepared.graph, prepared.roots);
  }

  /** Gives, for each bit of any of `words`, its values in random patterns that meet the equations among the assertions. */
  *simulate(words: readonly Term[]): Work<((word: Term) => number[][]) | undefined> {
    const prepared = yield* this.prepare([], words);
    if (!prepared) return undefined;
    const { sweeper, bitsOf } = prepared.graph;
    const places = Array.from({ length: WORDS }, (_, at) => at);
    return (word) => bitsOf(word).map((bit) => places.map((at) => sweeper.signatures.word(bit, at)));
  }

  value(term: Term): Value {
    return this.model(term);
  }

  core(): Term[] {
    return [...this.assumptions];
  }

  /** Undefined where the query is too large for gates. */
  private *prepare(
    assumptions: readonly Term[],
    words: readonly Term[] = [],
  ): Work<{ graph: Graph; open: Term[]; roots: Edge[]; cone: Term[] } | undefined> {
    const { blaster } = this;
    this.assumptions = assumptions;
    if (this.unfinished) yield* this.lasting(this.unfinished);
    this.isPromising = false;
    const conditions = [...this.assertions, ...assumptions];
    const unblasted = postOrder([...conditions, ...words], (term) => blaster.isBlasted(term));
    if (unblasted.some(isTooLarge)) return undefined;
    for (const term of unblasted) {
      blaster.bits(term);
      if (sliceIsOver()) yield;
    }

    // A graph serves as long as the conditions that it has solved are among those of the query.
    const all = new Set(conditions);
    if (!this.graph?.solved.every((condition) => all.has(condition))) this.graph = undefined;
    const graph = (this.graph ??= new Graph(blaster, conditions, () => (this.isPromising = true)));
    const open = conditions.filter(
      (condition) => graph.sweeper.imageOf(graph.bitsOf(condition)[0]) !== TRUE && graph.bitsOf(condition)[0] !== TRUE,
    );
    const cone = postOrder([...open, ...words]).sort((a, b) => a.id - b.id);
    for (const term of cone) {
      if (!isArray(term) && (term.width > 1 || term.operator === 'eq')) graph.bitsOf(term);
      if (sliceIsOver()) yield;
    }
    words.forEach(graph.bitsOf);
    graph.sweeper.update();
    return { graph, open, roots: open.map((condition) => graph.bitsOf(condition)[0]), cone };
  }

  /** Algebra always ends, so what a dropped query has begun is finished by the next, and not begun again. */
  private *lasting(work: Work<void>): Work<void> {
    this.unfinished = work;
    while (!work.next().done) yield;
    this.unfinished = undefined;
  }

  private hasPattern(graph: Graph, roots: readonly Edge[]): boolean {
    const pattern = graph.sweeper.signatures.patternWith(roots);
    if (pattern) this.keepModel(graph, pattern);
    return pattern !== undefined;
  }

  private keepModel({ sweeper, bitsOf }: Graph, isOne: (input: Edge) => boolean): void {
    const gates = new Evaluator(sweeper.aig, (node) => (sweeper.aig.isInput(node) ? isOne(2 * node) : undefined));
    this.model = evaluator((variable) =>
      this.blaster.isBlasted(variable)
        ? valueOfBlasted(variable, bitsOf(variable), (bit) => gates.value(bit))
        : undefined,
    );
  }
}

export const isTooLarge = (term: Term): boolean =>
  isArray(term)
    ? bitCount(term) > MAX_MEMORY_BITS
    : ['mul', 'udiv', 'urem'].includes(term.operator) && term.width ** 2 > parameters.gates.maxProductSize;

export const isDeepParity = ({ operator, operands }: Term): boolean =>
  operator === 'parity' || (operator === 'xor' && operands.some((operand) => operand.operator === 'xor'));
