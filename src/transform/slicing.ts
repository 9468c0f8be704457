// Cuts registers and memories into lanes at the positions where the design joins or takes apart their words: the byte
// enables of a memory, the members of a struct. Each cut is passed on to all words that the bits are copied to or from
// (the coarsest slicing of Cyrluk, Möller and Rueß). The new system has exactly the runs of the old one, so a property of
// one lane leaves the others out of its cone, and a lane of mere data can be narrowed beside a lane that is counted with.
import { getOrMake } from '../base/maps.js';
import { parameters } from '../base/parameters.js';
import { coneOfInfluence, dependencies } from '../ir/cone.js';
import { ArrayValue } from '../ir/terms/array-value.js';
import { zeroValue, type Value } from '../ir/terms/evaluate.js';
import { unfoldRead } from '../ir/terms/rewrite-arrays.js';
import { isArray, isConstant, isVariable, type Term } from '../ir/terms/term.js';
import { fold, postOrder, withOperands, type Substitution } from '../ir/terms/traverse.js';
import type { Trace, Valuation } from '../ir/trace.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { carries, wordClasses } from './word-classes.js';

export class Slicing {
  /** The cone of the target, in lanes. */
  readonly system: TransitionSystem;
  readonly target: Term;
  /** For each word that is cut, the positions at which its lanes start, from 0 up. */
  private readonly starts: ReadonlyMap<Term, readonly number[]>;
  private readonly lanes = new Map<Term, readonly Term[]>();
  private readonly origins = new Map<Term, { readonly variable: Term; readonly low: number }>();
  private readonly joined = new Map<Term, Term>();

  /** Cuts start from each `concat` and `extract` for which `isSeam` holds. */
  constructor(
    private readonly whole: TransitionSystem,
    target: Term,
    isSeam: (term: Term, members: readonly Term[]) => boolean,
  ) {
    const { inputs, states, constraints, initialConstraints } = coneOfInfluence(whole, [target]);
    const nodes = [...dependencies(whole, [target, ...constraints, ...initialConstraints])];
    this.starts = laneStarts(nodes, wordClasses(nodes, states), isSeam);
    if (this.starts.size === 0) [this.system, this.target] = [coneOfInfluence(whole, [target]), target];
    else {
      const lanes = {
        terms: whole.terms,
        inputs: inputs.flatMap((input) => this.lanesOf(input)),
        states: states.flatMap(({ variable, initial, next }) =>
          this.lanesOf(variable).map((lane, index) => ({
            variable: lane,
            initial: initial && this.laneOf(initial, variable, index),
            next: next && this.laneOf(next, variable, index),
          })),
        ),
        constraints: constraints.map(this.forward),
        initialConstraints: initialConstraints.map(this.forward),
      };
      this.target = this.forward(target);
      this.system = coneOfInfluence(lanes, [this.target]);
    }
  }

  get isTrivial(): boolean {
    return this.origins.size === 0;
  }

  /** A further condition in lanes. Its own terms are in no class, so they see each word of the cone joined again. */
  restated(condition: Term): Term | undefined {
    const { terms } = this.whole;
    const { lanes } = this;
    const isCut = (term: Term): boolean => (lanes.get(term)?.length ?? 1) > 1;
    const nodes = postOrder([condition], (term) => lanes.has(term));
    const readsLanes = ({ operator, operands }: Term): boolean => operator === 'read' && isCut(operands[0]);
    if (nodes.some((node) => !readsLanes(node) && node.operands.some((each) => isArray(each) && isCut(each))))
      return undefined;
    const restated = new Map<Term, Term>();
    const of = (term: Term): Term => restated.get(term) ?? this.forward(term);
    for (const node of nodes) {
      const [array, index] = node.operands;
      const words = readsLanes(node) ? lanes.get(array)!.map((lane) => terms.read(lane, of(index))) : undefined;
      if (words) restated.set(node, terms.concat(words.reverse()));
      else restated.set(node, array ? terms.rebuild(node, node.operands.map(of)) : node);
    }
    return of(condition);
  }

  /** A term of the cone, which is no array that is cut, in lanes. */
  private readonly forward: Substitution = (term) => {
    const lanes = this.lanesOf(term);
    return lanes.length === 1 ? lanes[0] : this.whole.terms.concat(lanes.toReversed());
  };

  /** A term of the lanes in whole words. No operator takes a lane of an array, so each read is first taken down to a variable. */
  readonly backward: Substitution = (root) => {
    const { terms } = this.whole;
    const { origins, joined } = this;
    const isUnfolded = ({ operator, operands }: Term): boolean => operator === 'read' && !isVariable(operands[0]);
    const needs = (term: Term): readonly Term[] =>
      isUnfolded(term)
        ? [unfoldRead(terms, term)]
        : term.operands.filter((each) => !isArray(each) || !origins.has(each));
    const compute = (term: Term): Term => {
      if (isUnfolded(term)) return joined.get(unfoldRead(terms, term))!;
      const [array, index] = term.operator === 'read' ? term.operands : [];
      const origin = origins.get(array ?? term);
      if (!origin) return withOperands(terms, term, joined);
      const word = array ? terms.read(origin.variable, joined.get(index)!) : origin.variable;
      return terms.extract(word, origin.low + term.width - 1, origin.low);
    };
    return fold(root, joined, compute, needs);
  };

  traceOf(trace: Trace): Trace {
    return trace.map((choices): Valuation => {
      const values = new Map<Term, Value>();
      for (const [lane, value] of choices) {
        const { variable, low } = this.origins.get(lane) ?? { variable: lane, low: 0 };
        values.set(variable, withLane(values.get(variable) ?? zeroValue(variable), value, BigInt(low)));
      }
      return values;
    });
  }

  private lanesOf(root: Term): readonly Term[] {
    return fold(root, this.lanes, (term) => this.cut(term));
  }

  /** A constant is cut as the word `like` that it meets. */
  private laneOf(term: Term, like: Term, index: number): Term {
    return isConstant(term) ? this.slice(term, like, index) : this.lanesOf(term)[index];
  }

  private slice(word: Term, like: Term, index: number): Term {
    const starts = this.starts.get(like) ?? [0];
    return this.whole.terms.extract(word, (starts[index + 1] ?? word.width) - 1, starts[index]);
  }

  private cut(term: Term): readonly Term[] {
    const { terms } = this.whole;
    const { operator, operands, indexWidth, name } = term;
    const starts = this.starts.get(term) ?? [0];
    const widthOf = (index: number): number => (starts[index + 1] ?? term.width) - starts[index];
    if (operands.length === 0 && starts.length === 1) return [term];
    if (isVariable(term))
      return starts.map((low, index) => {
        const lane = terms.variable(`${name}[${low + widthOf(index) - 1}:${low}]`, widthOf(index), indexWidth);
        this.origins.set(lane, { variable: term, low });
        return lane;
      });
    if (operator === 'eq') {
      const [left, right] = operands;
      return [terms.andAll(this.lanesOf(left).map((lane, index) => terms.eq(lane, this.laneOf(right, left, index))))];
    }
    if (operands.some((_, position) => carries(term, position)))
      return starts.map((_, index) =>
        terms.rebuild(
          term,
          operands.map((each, position) =>
            carries(term, position) ? this.laneOf(each, term, index) : this.forward(each),
          ),
        ),
      );
    const word = terms.rebuild(term, operands.map(this.forward));
    return starts.map((_, index) => this.slice(word, term, index));
  }
}

function laneStarts(
  nodes: readonly Term[],
  classes: ReadonlyMap<Term, readonly Term[]>,
  isSeam: (term: Term, members: readonly Term[]) => boolean,
): Map<Term, readonly number[]> {
  type Members = readonly Term[];
  /** Position `p` of a class is position `p + shift` of the other. */
  const links = new Map<Members, { readonly other: Members; readonly shift: number }[]>();
  const pending: [Members, number][] = [];
  const place = (seam: Term, word: Term, part: Term, low: number): void => {
    const [outer, inner] = [classes.get(word)!, classes.get(part)];
    if (isSeam(seam, outer)) pending.push([outer, low], [outer, low + part.width]);
    if (!inner) return;
    getOrMake(links, outer, () => []).push({ other: inner, shift: -low });
    getOrMake(links, inner, () => []).push({ other: outer, shift: low });
  };
  /** An equation of arrays could not be put back in terms of whole words. */
  const uncut = new Set<Members | undefined>();
  for (const node of nodes) {
    const { operator, operands } = node;
    if (operator === 'eq' && isArray(operands[0])) uncut.add(classes.get(operands[0]));
    if (operator === 'extract') place(node, operands[0], node, node.low);
    let low = node.width;
    if (operator === 'concat') for (const part of operands) place(node, node, part, (low -= part.width));
  }

  const cuts = new Map<Members, Set<number>>();
  for (const [members, position] of pending) {
    if (position <= 0 || position >= members[0].width || uncut.has(members)) continue;
    const own = getOrMake(cuts, members, () => new Set([0]));
    if (own.has(position)) continue;
    if (own.add(position).size > parameters.reduce.maxLanes) uncut.add(members);
    for (const { other, shift } of links.get(members) ?? []) pending.push([other, position + shift]);
  }
  return new Map(
    [...cuts].flatMap(([members, own]) => {
      const starts = [...own].sort((a, b) => a - b);
      return uncut.has(members) ? [] : members.map((member) => [member, starts] as const);
    }),
  );
}

/** `value` has zeros where the lane goes. */
function withLane(value: Value, lane: Value, low: bigint): Value {
  if (typeof value === 'bigint') return value | ((lane as bigint) << low);
  const words = lane as ArrayValue;
  const indices = [...value.entries(), ...words.entries()].map(([index]) => index);
  return new ArrayValue(
    value.fallback | (words.fallback << low),
    new Map(indices.map((index) => [index, value.read(index) | (words.read(index) << low)])),
  );
}
