// Data independence (Wolper). Words that are only moved, masked and compared treat all their bits alike, so the design
// is followed at one position of them. The narrow system has a run for each run of the design and each position:
//  - a constant that is not all zeros or all ones becomes a bit that is arbitrary and fixed;
//  - an equation of words becomes a free bit, which can be true only where the two agree at that position;
//  - the target is reached at the position where the words that it needs to differ do so.
// An invariant of the narrow system therefore holds at every position, which bitwise operators can say of whole words.
import { getOrMake, groupBy } from '../base/maps.js';
import { parameters } from '../base/parameters.js';
import { dependencies } from '../ir/cone.js';
import { ArrayValue } from '../ir/terms/array-value.js';
import type { Value } from '../ir/terms/evaluate.js';
import { allOnes, isArray, isBit, isConstant, isOnes, isVariable, isZero, type Term } from '../ir/terms/term.js';
import { fold, postOrder, withOperands } from '../ir/terms/traverse.js';
import type { Trace } from '../ir/trace.js';
import type { State, TransitionSystem } from '../ir/transition-system.js';
import { carries, wordClasses } from './word-classes.js';

/** The words of a cone that are mere data. Without `maySteer`, no comparison of them may bear on the state. */
export function dataWords(system: TransitionSystem, target: Term, maySteer: boolean): Set<Term> {
  const { states, constraints, initialConstraints } = system;
  const nodes = [...dependencies(system, [target, ...constraints, ...initialConstraints])];
  const classes = wordClasses(nodes, states);
  const steering = new Set(maySteer ? [] : postOrder([...constraints, ...states.flatMap(({ next }) => next ?? [])]));
  const computed = new Set<readonly Term[] | undefined>();
  for (const node of nodes) {
    const { operator, operands } = node;
    const isMoved = operands.length === 0 || operator === 'replicate' || operands.some((_, at) => carries(node, at));
    if (!isMoved) computed.add(classes.get(node));
    const isCompared = operator === 'eq' && !isArray(operands[0]) && !steering.has(node);
    operands.forEach((operand, at) => isCompared || carries(node, at) || computed.add(classes.get(operand)));
  }
  const isData = (members: readonly Term[]): boolean =>
    !computed.has(members) && members[0].width > parameters.widths.bitwise;
  return new Set([...classes].filter(([, members]) => isData(members)).map(([word]) => word));
}

export class Narrowing {
  readonly system: TransitionSystem;
  readonly target: Term;
  private readonly narrowed = new Map<Term, Term>();
  /** For each new variable but the equations, the variable or constant of which it is a bit. */
  private readonly origins = new Map<Term, Term>();
  private readonly constantBits = new Map<Term, State>();
  /** By equation: its free bit, and that its two sides agree at the position. */
  private readonly equations = new Map<Term, { readonly bit: Term; readonly agrees: Term }>();

  constructor(
    private readonly wide: TransitionSystem,
    target: Term,
    private readonly data: ReadonlySet<Term>,
  ) {
    const { terms } = wide;
    const narrow = (term: Term): Term => this.narrow(term);
    const states = wide.states.map(({ variable, initial, next }) => {
      const valueOf = (value?: Term): Term | undefined =>
        value && (data.has(variable) ? this.bitOf(value) : narrow(value));
      return { variable: narrow(variable), initial: valueOf(initial), next: valueOf(next) };
    });
    const [constraints, initialConstraints] = [wide.constraints.map(narrow), wide.initialConstraints.map(narrow)];
    const inputs = wide.inputs.map(narrow);
    this.target = this.witnessed(target);
    const equations = [...this.equations.values()];
    this.system = {
      terms,
      inputs: [...inputs, ...equations.map(({ bit }) => bit)],
      states: [...states, ...this.constantBits.values()],
      constraints: [...constraints, ...equations.map(({ bit, agrees }) => terms.implies(bit, agrees))],
      initialConstraints,
    };
  }

  /** That a clause over bits of the narrow state holds at all positions. Words of unlike widths have unrelated ones. */
  widen(clause: readonly Term[]): Term {
    const { terms } = this.wide;
    const wordOf = (literal: Term): Term => {
      const { operator, operands } = literal;
      if (operator === 'not') return terms.not(wordOf(operands[0]));
      const origin = this.origins.get(operator === 'read' ? operands[0] : literal);
      return !origin ? literal : operator === 'read' ? terms.read(origin, operands[1]) : origin;
    };
    const byWidth = groupBy(clause.map(wordOf), ({ width }) => width);
    return terms.orAll([...byWidth.values()].map((words) => terms.reduceAnd(words.reduce((a, b) => terms.or(a, b)))));
  }

  /** The same bit at every position. It may not be a trace of the design, where equations were free. */
  traceOf(trace: Trace): Trace {
    const spread = (value: Value, ones: bigint): Value =>
      typeof value === 'bigint'
        ? value * ones
        : new ArrayValue(value.fallback * ones, new Map(value.entries().map(([index, bit]) => [index, bit * ones])));
    const free = new Set([...this.equations.values()].map(({ bit }) => bit));
    return trace.map(
      (choices) =>
        new Map(
          [...choices].flatMap(([variable, value]): [Term, Value][] => {
            const origin = this.origins.get(variable);
            if (!origin) return free.has(variable) ? [] : [[variable, value]];
            return isVariable(origin) ? [[origin, spread(value, allOnes(origin.width))]] : [];
          }),
        ),
    );
  }

  private narrow(root: Term): Term {
    const { terms } = this.wide;
    const { narrowed, data } = this;
    return fold(root, narrowed, (term) => {
      const { operator, operands } = term;
      if (operator === 'eq' && data.has(operands[0])) {
        const bit = terms.variable('$equal', 1);
        this.equations.set(term, { bit, agrees: terms.eq(this.bitOf(operands[0]), this.bitOf(operands[1])) });
        return bit;
      }
      if (!data.has(term)) return withOperands(terms, term, narrowed);
      if (isVariable(term)) return this.newBit(term);
      if (operator === 'replicate') return narrowed.get(operands[0])!;
      return terms.rebuild(
        term,
        operands.map((operand, at) => (carries(term, at) ? this.bitOf(operand) : narrowed.get(operand)!)),
      );
    });
  }

  private bitOf(word: Term): Term {
    if (!isConstant(word)) return this.narrow(word);
    if (isZero(word) || isOnes(word)) return this.wide.terms.boolean(isOnes(word));
    return getOrMake(this.constantBits, word, () => {
      const variable = this.newBit(word);
      return { variable, next: variable };
    }).variable;
  }

  private newBit(word: Term): Term {
    const bit = this.wide.terms.variable(word.name, 1, word.indexWidth);
    this.origins.set(bit, word);
    return bit;
  }

  /**
   * A condition that holds at some position wherever the target does. A conjunction may need several pairs of words to
   * differ, and no one position need show them all, so only its first such part is witnessed.
   */
  private witnessed(target: Term): Term {
    const { terms } = this.wide;
    const plain = (term: Term): Term => this.narrow(term);
    /** That a term is false, and that it is true. */
    const values = new Map<Term, readonly [Term, Term]>();
    const isConnective = (term: Term): boolean => isBit(term) && ['not', 'and', 'or', 'ite'].includes(term.operator);
    const compute = (term: Term): readonly [Term, Term] => {
      const own = plain(term);
      if (!isConnective(term)) return [terms.not(this.equations.get(term)?.agrees ?? own), own];
      const parts = term.operands.map((operand) => values.get(operand)!);
      const plainly = (at: number, value: number): Term => terms.eq(plain(term.operands[at]), terms.constant(1, value));
      const both = (value: number): Term =>
        terms.and(parts[0][value], parts[0][value] === plainly(0, value) ? parts[1][value] : plainly(1, value));
      const either = (value: number): Term => terms.or(parts[0][value], parts[1][value]);
      const chosen = (value: number): Term => terms.ite(plainly(0, 1), parts[1][value], parts[2][value]);
      if (term.operator === 'not') return [parts[0][1], parts[0][0]];
      if (term.operator === 'ite') return [chosen(0), chosen(1)];
      return term.operator === 'and' ? [either(0), both(1)] : [both(0), either(1)];
    };
    return fold(target, values, compute, (term) => (isConnective(term) ? term.operands : []))[1];
  }
}
