// For queries that hold two ways to compute the same thing, in words or in gates. It solves the equations among the
// conditions, simulates the rest, proves by algebra the sums and products that then look equal, sweeps the other gates,
// and leaves what remains to SAT. Every merge is an identity, so all later queries keep it.
import { getOrMake } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, FALSE, TRUE, type Edge } from '../../ir/aig/aig.js';
import { Evaluator } from '../../ir/aig/evaluator.js';
import { Copier } from '../../ir/aig/traverse.js';
import { bitCount, MAX_MEMORY_BITS, valueOfBlasted, type Blaster } from '../../ir/blast/blaster.js';
import type { Bits } from '../../ir/blast/circuits.js';
import { evaluator, type Value } from '../../ir/terms/evaluate.js';
import { isArray, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder } from '../../ir/terms/traverse.js';
import { Elimination } from '../algebra/parities.js';
import { WORDS } from '../algebra/signatures.js';
import type { Answer } from '../query/word-solver.js';
import { Arithmetic } from './arithmetic.js';
import { GateSweeper } from './gate-sweeper.js';
import { LinearTableBlaster } from './table-blaster.js';

export class EquivalenceSolver {
  /** Simulation has found words for algebra to work on in the last query. */
  isPromising = false;
  private readonly assertions: Term[] = [];
  private readonly blaster: Blaster;
  private graph?: Graph;
  private unfinished?: Work<void>;
  private assumptions: readonly Term[] = [];
  private model: (term: Term) => Value = evaluator(() => undefined);

  /** Unless `isThorough`, it leaves a query to others if algebra does nothing for it. */
  constructor(
    private readonly terms: Terms,
    private readonly isThorough = false,
  ) {
    this.blaster = new LinearTableBlaster(terms);
  }

  assert(condition: Term): void {
    this.assertions.push(condition);
  }

  /** `spurious` says that it has no answer. */
  *decide(assumptions: readonly Term[]): Work<Answer> {
    const prepared = yield* this.prepare(assumptions);
    if (!prepared) return 'spurious';
    const { graph, roots, cone } = prepared;
    const { sweeper, arithmetic } = graph;
    if (roots.includes(FALSE)) return 'unsatisfiable';
    if (this.hasPattern(graph, roots)) return 'satisfiable';
    yield* this.lasting(arithmetic.mergeWords(cone));
    if (this.hasPattern(graph, roots)) return 'satisfiable';
    if (!this.isThorough && arithmetic.proofs === 0 && !cone.some(isDeepParity)) return 'spurious';
    this.isPromising ||= cone.some((term) => arithmetic.isLikelyIdentity(term) && term.operands.some(isDeepParity));
    if ((yield* sweeper.sweep(roots)).includes(FALSE)) return 'unsatisfiable';
    yield* this.lasting(arithmetic.mergeGates(cone));
    if (this.hasPattern(graph, roots)) return 'satisfiable';
    if (!this.isThorough && arithmetic.proofs + sweeper.linearMerges === 0) return 'spurious';
    const images = yield* sweeper.sweep(roots);
    if (!(yield* sweeper.solver.decide(images.filter((image) => image !== TRUE)))) return 'unsatisfiable';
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
  ): Work<{ graph: Graph; roots: Edge[]; cone: Term[] } | undefined> {
    const { terms, blaster } = this;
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
    const graph = (this.graph ??= new Graph(terms, blaster, conditions, () => (this.isPromising = true)));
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
    return { graph, roots: open.map((condition) => graph.bitsOf(condition)[0]), cone };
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

/** The gates of all queries, with definitions in place of the inputs that some conditions could be solved for. */
class Graph {
  readonly solved: readonly Term[];
  readonly sweeper = new GateSweeper(new Aig());
  readonly arithmetic: Arithmetic;
  readonly bitsOf: (term: Term) => Bits;

  constructor(terms: Terms, blaster: Blaster, conditions: readonly Term[], onCandidate: () => void) {
    const elimination = new Elimination(blaster.aig);
    const { definitions } = elimination;
    this.solved = conditions.filter((condition) => {
      const { size } = definitions;
      elimination.take(blaster.bit(condition));
      return definitions.size > size;
    });
    const { aig } = this.sweeper;
    const copier: Copier = new Copier(blaster.aig, aig, (input) =>
      definitions.has(input >> 1) ? copier.copy(definitions.get(input >> 1)!) : aig.input(),
    );
    // A definition reads only inputs that were defined later, so this order keeps the recursion shallow.
    for (const input of [...definitions.keys()].reverse()) copier.copy(2 * input);
    const bits = new Map<Term, Bits>();
    this.bitsOf = (term): Bits => getOrMake(bits, term, () => blaster.bits(term).map((bit) => copier.copy(bit)));
    this.arithmetic = new Arithmetic(terms, this.sweeper, this.bitsOf, onCandidate);
  }
}

const isTooLarge = (term: Term): boolean =>
  isArray(term)
    ? bitCount(term) > MAX_MEMORY_BITS
    : ['mul', 'udiv', 'urem'].includes(term.operator) && term.width ** 2 > parameters.gates.maxProductSize;

const isDeepParity = ({ operator, operands }: Term): boolean =>
  operator === 'parity' || (operator === 'xor' && operands.some((operand) => operand.operator === 'xor'));
