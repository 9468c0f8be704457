// Terms between threads. The design's terms are laid out once in shared memory, and each job builds from that image the
// ones that it needs, in a table of its own that ends with it. A message names those by their places in the image.
import type { Graph } from '../../base/graph.js';
import { getOrMake } from '../../base/maps.js';
import { shared } from '../../base/memory.js';
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { NONE } from '../../ir/aig/netlist.js';
import { dependencies } from '../../ir/cone.js';
import { ArrayValue } from '../../ir/terms/array-value.js';
import { isVariable, OPERATORS, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { postOrder } from '../../ir/terms/traverse.js';
import type { TransitionSystem } from '../../ir/transition-system.js';

/** Terms in flat arrays, operands first. */
interface FlatTerms {
  /** For each term: its operator, width, index width and low bit. */
  readonly shapes: Int32Array<ArrayBufferLike>;
  /** The operands. One that is not negative is a term of the image; the others are the complement of a place here. */
  readonly graph: Graph;
  /** By place: the value of each constant, and the name of each variable. */
  readonly leaves: ReadonlyMap<number, bigint | string>;
}

/** A system in which each term is a place in the image. */
export interface TermImage extends FlatTerms {
  /** By place, of a state: its initial and its next value, or `NONE`. */
  readonly initials: Int32Array<ArrayBufferLike>;
  readonly nexts: Int32Array<ArrayBufferLike>;
  readonly isState: Uint8Array<ArrayBufferLike>;
  readonly initialConstraints: readonly number[];
  readonly constraints: readonly number[];
  readonly targets: readonly number[];
  readonly hints: readonly number[];
}

/** A message whose terms are numbers, with those terms that the image lacks. */
export interface Packet extends FlatTerms {
  /** By place, of a variable: its id where it was made. */
  readonly variableIds: ReadonlyMap<number, number>;
  readonly body: unknown;
}

interface Tagged {
  readonly tag: 'term' | 'array' | 'map';
  readonly content: unknown;
}

const SHAPE_WORDS = 4;
const OPERATOR_NUMBERS = new Map(OPERATORS.map((operator, number) => [operator, number]));

const isTerm = (value: object): value is Term => 'operator' in value && 'operands' in value;

/** One table of terms, as it relates to the image. */
export class Wire {
  private readonly places = new Map<Term, number>();
  private readonly built = new Map<number, Term>();

  constructor(
    readonly terms: Terms,
    readonly image: TermImage,
  ) {}

  /** Lays out the cones of the targets and hints. The wire that it gives is for the system's own terms. */
  static *of(system: TransitionSystem, targets: readonly Term[], hints: readonly Term[]): Work<Wire> {
    const { constraints, initialConstraints } = system;
    const all = [...dependencies(system, [...targets, ...hints, ...constraints, ...initialConstraints])].sort(
      (a, b) => a.id - b.id,
    );
    if (sliceIsOver()) yield;
    const places = new Map(all.map((term, place) => [term, place]));
    const placeOf = (term: Term | undefined): number => (term ? places.get(term)! : NONE);
    const { shapes, graph, leaves } = flatten(all, placeOf);
    const [initials, nexts] = [0, 0].map(() => new Int32Array(all.length).fill(NONE));
    const isState = new Uint8Array(all.length);
    for (const { variable, initial, next } of system.states) {
      const place = places.get(variable);
      if (place !== undefined) [isState[place], initials[place], nexts[place]] = [1, placeOf(initial), placeOf(next)];
    }
    const wire = new Wire(system.terms, {
      shapes: shared(shapes),
      graph: { starts: shared(graph.starts), successors: shared(graph.successors) },
      leaves,
      initials: shared(initials),
      nexts: shared(nexts),
      isState: shared(isState),
      initialConstraints: initialConstraints.map(placeOf),
      constraints: constraints.map(placeOf),
      targets: targets.map(placeOf),
      hints: hints.map(placeOf),
    });
    all.forEach((term, place) => wire.pair(term, place));
    return wire;
  }

  /** Builds the cone of influence of some places. Terms keep their order, which the rewriter's choices go by. */
  *cone(roots: readonly number[]): Work<TransitionSystem> {
    const { graph, initials, nexts, isState, constraints, initialConstraints } = this.image;
    const found = new Set([...roots, ...constraints, ...initialConstraints]);
    for (const place of found) {
      for (let at = graph.starts[place]; at < graph.starts[place + 1]; at++) found.add(graph.successors[at]);
      for (const value of [initials[place], nexts[place]]) if (value !== NONE) found.add(value);
    }
    spend(150 * found.size);
    const variables: number[] = [];
    for (const place of Int32Array.from(found).sort()) {
      this.termAt(place);
      if (this.isVariable(place)) variables.push(place);
      if (sliceIsOver()) yield;
    }
    const termAt = (place: number): Term => this.termAt(place);
    const valueAt = (place: number): Term | undefined => (place === NONE ? undefined : termAt(place));
    return {
      terms: this.terms,
      inputs: variables.filter((place) => !isState[place]).map(termAt),
      states: variables
        .filter((place) => isState[place])
        .map((place) => ({ variable: termAt(place), initial: valueAt(initials[place]), next: valueAt(nexts[place]) })),
      initialConstraints: initialConstraints.map(termAt),
      constraints: constraints.map(termAt),
    };
  }

  termAt(root: number): Term {
    const { built, image } = this;
    const { starts, successors } = image.graph;
    for (const stack = [root]; stack.length > 0;) {
      const place = stack[stack.length - 1];
      const height = stack.length;
      for (let at = starts[place]; at < starts[place + 1]; at++)
        if (!built.has(successors[at])) stack.push(successors[at]);
      if (stack.length > height) continue;
      if (!built.has(stack.pop()!))
        this.pair(
          build(this.terms, image, place, (operand) => built.get(operand)!),
          place,
        );
    }
    return built.get(root)!;
  }

  /** Whether the terms at these places read no variable but those that are built. */
  knowsVariablesOf(roots: Iterable<number>): boolean {
    const { starts, successors } = this.image.graph;
    const found = new Set(roots);
    for (const place of found) {
      spend(100);
      if (this.built.has(place)) continue;
      if (this.isVariable(place)) return false;
      for (let at = starts[place]; at < starts[place + 1]; at++) found.add(successors[at]);
    }
    return true;
  }

  pack(message: unknown): Packet {
    const roots = new Set<Term>();
    convert(message, (term) => roots.add(term));
    const added = postOrder(roots, (term) => this.places.has(term)).sort((a, b) => a.id - b.id);
    const own = new Map(added.map((term, place) => [term, ~place]));
    const numberOf = (term: Term): number => this.places.get(term) ?? own.get(term)!;
    const variableIds = new Map(added.flatMap((term, place) => (isVariable(term) ? [[place, term.id] as const] : [])));
    return { ...flatten(added, numberOf), variableIds, body: convert(message, numberOf) };
  }

  /** `variables` has the new variables of the sender's earlier packets, by id, and gains those of this one. */
  unpack<Message>(packet: Packet, variables = new Map<number, Term>()): Message {
    const added: Term[] = [];
    const termOf = (number: number): Term => (number >= 0 ? this.termAt(number) : added[~number]);
    for (let place = 0; place < packet.shapes.length / SHAPE_WORDS; place++) {
      const make = (): Term => build(this.terms, packet, place, termOf);
      added.push(packet.variableIds.has(place) ? getOrMake(variables, packet.variableIds.get(place)!, make) : make());
    }
    return restore(packet.body, termOf) as Message;
  }

  private isVariable(place: number): boolean {
    return OPERATORS[this.image.shapes[SHAPE_WORDS * place]] === 'variable';
  }

  private pair(term: Term, place: number): void {
    this.built.set(place, term);
    // Where a term was rewritten to a variable, the variable's own place came first.
    if (!this.places.has(term)) this.places.set(term, place);
  }
}

/** The places of the image that the terms of a packet are built on. */
export function placesIn(packet: Packet): number[] {
  const places = [...packet.graph.successors];
  restore(packet.body, (number) => places.push(number));
  return places.filter((number) => number >= 0);
}

function flatten(terms: readonly Term[], numberOf: (term: Term) => number): FlatTerms {
  const shapes = new Int32Array(SHAPE_WORDS * terms.length);
  const starts = new Int32Array(terms.length + 1);
  const successors: number[] = [];
  const leaves = new Map<number, bigint | string>();
  terms.forEach(({ operator, width, indexWidth, low, operands, value, name }, place) => {
    shapes.set([OPERATOR_NUMBERS.get(operator)!, width, indexWidth, low], SHAPE_WORDS * place);
    for (const operand of operands) successors.push(numberOf(operand));
    starts[place + 1] = successors.length;
    if (operands.length === 0) leaves.set(place, operator === 'constant' ? value : name);
  });
  spend(500 * terms.length);
  return { shapes, graph: { starts, successors: Int32Array.from(successors) }, leaves };
}

function build(
  terms: Terms,
  { shapes, graph, leaves }: FlatTerms,
  place: number,
  termOf: (number: number) => Term,
): Term {
  const at = SHAPE_WORDS * place;
  const [operator, width, indexWidth, low] = [OPERATORS[shapes[at]], shapes[at + 1], shapes[at + 2], shapes[at + 3]];
  spend(600);
  if (operator === 'constant') return terms.constant(width, leaves.get(place) as bigint);
  if (operator === 'variable') return terms.variable(leaves.get(place) as string, width, indexWidth);
  const operands: Term[] = [];
  for (let operand = graph.starts[place]; operand < graph.starts[place + 1]; operand++)
    operands.push(termOf(graph.successors[operand]));
  return terms.rebuild({ operator, width, indexWidth, low }, operands);
}

/** A long trace is mostly one step over and over, which is converted once and stays shared. */
function mapRuns(items: readonly unknown[], change: (item: unknown) => unknown): unknown[] {
  let last: unknown;
  return items.map((item, index) => (index > 0 && item === items[index - 1] ? last : (last = change(item))));
}

/** Plain data in place of the terms, maps and memories in a value. */
export function convert(value: unknown, onTerm: (term: Term) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return mapRuns(value, (each) => convert(each, onTerm));
  if (value instanceof Map) return { tag: 'map', content: convert([...value], onTerm) } satisfies Tagged;
  if (value instanceof ArrayValue) return { tag: 'array', content: [value.fallback, value.entries()] } satisfies Tagged;
  if (isTerm(value)) return { tag: 'term', content: onTerm(value) } satisfies Tagged;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, convert(each, onTerm)]));
}

export function restore(value: unknown, onTerm: (number: number) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return mapRuns(value, (each) => restore(each, onTerm));
  if (!('tag' in value))
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, restore(each, onTerm)]));
  const { tag, content } = value as Tagged;
  if (tag === 'term') return onTerm(content as number);
  if (tag === 'map') return new Map(restore(content, onTerm) as [unknown, unknown][]);
  const [fallback, words] = content as [bigint, [bigint, bigint][]];
  return new ArrayValue(fallback, new Map(words));
}
