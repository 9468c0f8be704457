// A transition system as a circuit, and the way back for invariants and traces.
import type { Proof } from '../proof.js';
import type { Trace } from '../trace.js';
import { initialConditions, type State, type TransitionSystem } from '../transition-system.js';
import { coneOfInfluence } from '../cone.js';
import { Aig, FALSE, TRUE, type Edge } from '../aig/aig.js';
import { coneOf } from '../aig/traverse.js';
import { Blaster, valueOfBlasted } from './blaster.js';
import { GaveUp } from '../../base/memory.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { isArray, isVariable, type Term } from '../terms/term.js';
import { postOrder } from '../terms/traverse.js';
import type { Circuit, CircuitTrace, Latch } from '../aig/circuit.js';

/** A condition on the AIG of a `BlastedSystem`, with the meaning of a `Lemma`. */
export interface BitLemma {
  readonly conjuncts: readonly Edge[];
  readonly depth: number;
}

export class BlastedSystem {
  readonly aig = new Aig();
  private readonly blaster = new Blaster(this.aig);
  /** Terms in the order in which they were blasted. */
  private readonly blasted: Term[] = [];
  private readonly inputs = new Set<Term>();
  private readonly latches = new Map<State, Latch[]>();
  /** For a state with an initial value and no next one, the inputs that give its next value. */
  private readonly arbitraryNext = new Map<Term, readonly Edge[]>();
  /** Conditions on step 0 that are no constants of latches. They become a constraint, guarded by `first`. */
  private readonly initialEdges: Edge[] = [];
  private readonly initialTerms: Term[] = [];
  private readonly first: { readonly state: State; readonly latch: Latch };
  /** By node: its term where that was built, and else a bit of a blasted term that it equals. */
  private readonly termOfNode = new Map<number, Term>();
  private readonly places = new Map<number, { readonly term: Term; readonly position: number }>();
  private placed = 0;

  constructor(private readonly system: TransitionSystem) {
    const { terms } = system;
    const state = { variable: terms.variable('$first', 1), initial: terms.true, next: terms.false };
    this.first = { state, latch: { current: this.aig.input(), next: FALSE, initial: true } };
    this.termOfNode.set(0, terms.false).set(this.first.latch.current >> 1, state.variable);
  }

  /** Blasts the cone of influence of a condition. After `GaveUp`, other conditions can still be tried. */
  *include(condition: Term): Work<Edge> {
    const cone = coneOfInfluence(this.system, [condition]);
    const states = cone.states.filter((state) => !this.latches.has(state));
    const updates = states.flatMap(({ initial, next }) => [initial, next].filter((term) => term !== undefined));
    const variables = [...cone.inputs, ...states.map((state) => state.variable)];
    const roots = [...variables, ...cone.constraints, ...cone.initialConstraints, condition, ...updates];
    for (const term of postOrder(roots, (each) => this.blaster.isBlasted(each))) {
      this.blaster.bits(term);
      this.blasted.push(term);
      if (sliceIsOver()) yield;
    }
    for (const input of cone.inputs) this.inputs.add(input);
    for (const state of states) this.addState(state);
    for (const constraint of cone.initialConstraints) {
      if (this.initialTerms.includes(constraint)) continue;
      this.initialTerms.push(constraint);
      this.initialEdges.push(this.blaster.bit(constraint));
    }
    return this.blaster.bit(condition);
  }

  /** The circuit of all that was included. */
  circuit(targets: readonly Edge[]): Circuit {
    const { aig, blaster, first } = this;
    const inputs = [...this.inputs].flatMap((input) => blaster.bits(input));
    const constraints = this.system.constraints.map((constraint) => blaster.bit(constraint));
    constraints.push(aig.implies(first.latch.current, aig.andAll(this.initialEdges)));
    return {
      aig,
      inputs: [...inputs, ...[...this.arbitraryNext.values()].flat()],
      latches: [first.latch, ...[...this.latches.values()].flat()],
      constraints: constraints.filter((constraint) => constraint !== TRUE),
      targets,
    };
  }

  /** The edge of a condition over variables that were included, unless it has others or is too large for gates. */
  edgeOf(condition: Term): Edge | undefined {
    if (postOrder([condition], (term) => this.blaster.isBlasted(term)).some(isVariable)) return undefined;
    try {
      return this.blaster.bit(condition);
    } catch (error) {
      if (error instanceof GaveUp) return undefined;
      throw error;
    }
  }

  /** The bits of an included variable, or none. */
  bitsOf(variable: Term): readonly Edge[] {
    return this.blaster.isBlasted(variable) ? this.blaster.bits(variable) : [];
  }

  traceOf(trace: CircuitTrace): Trace {
    const open = [...this.latches.keys()].filter((state) => !state.initial).map((state) => state.variable);
    return trace.map((ones, step) => {
      const chosen = step === 0 ? [...this.inputs, ...open] : [...this.inputs];
      const values = new Map(
        chosen.map((variable) => [variable, valueOfBlasted(variable, this.bitsOf(variable), (bit) => ones.has(bit))]),
      );
      for (const [variable, bits] of step > 0 ? this.arbitraryNext : []) {
        values.set(
          variable,
          valueOfBlasted(variable, bits, (bit) => trace[step - 1].has(bit)),
        );
      }
      return values;
    });
  }

  *proofOf(bitLemmas: readonly BitLemma[]): Work<Proof> {
    const { terms } = this.system;
    const lemmas = [];
    for (const { conjuncts, depth } of bitLemmas) {
      yield* this.buildTerms(conjuncts);
      const invariant = terms.andAll(conjuncts.map((conjunct) => this.termOf(conjunct)));
      if (invariant !== terms.true) lemmas.push({ invariant, depth });
    }
    if (this.aig.andAll(this.initialEdges) === TRUE) return { lemmas };
    const invariant = terms.implies(this.first.state.variable, terms.andAll(this.initialTerms));
    return { lemmas: [{ invariant, depth: 1 }, ...lemmas], auxiliary: [this.first.state] };
  }

  private addState(state: State): void {
    const { aig, blaster } = this;
    const { variable, initial, next } = state;
    if (!initial && !next) return void this.inputs.add(variable);
    const bits = blaster.bits(variable);
    const nextBits = next ? blaster.bits(next) : bits.map(() => aig.input());
    if (!next) this.arbitraryNext.set(variable, nextBits);
    const initialBits = initial ? blaster.bits(initial) : [];
    const latches = bits.map((current, position): Latch => {
      const value: Edge | undefined = initialBits[position];
      if (value !== undefined && value > TRUE) this.initialEdges.push(aig.equal(current, value));
      return { current, next: nextBits[position], initial: value <= TRUE ? value === TRUE : undefined };
    });
    this.latches.set(state, latches);
    if (initialBits.some((value) => value > TRUE)) {
      this.initialTerms.push(...initialConditions({ ...this.system, states: [state], initialConstraints: [] }));
    }
  }

  private termOf(edge: Edge): Term {
    const term = this.termOfNode.get(edge >> 1)!;
    return edge & 1 ? this.system.terms.not(term) : term;
  }

  /** A node that is a bit of a word of the design is named so, which lets the checker relate the two. */
  private *buildTerms(roots: readonly Edge[]): Work<void> {
    const { aig, places, termOfNode } = this;
    for (; this.placed < this.blasted.length; this.placed++) {
      const term = this.blasted[this.placed];
      if (isArray(term) && !isVariable(term)) continue;
      this.blaster
        .bits(term)
        .forEach((bit, position) => places.has(bit >> 1) || places.set(bit >> 1, { term, position }));
    }
    const isKnown = (node: number): boolean => {
      if (!termOfNode.has(node) && places.has(node)) termOfNode.set(node, this.placedTerm(node));
      return termOfNode.has(node);
    };
    for (const [index, node] of coneOf(aig, roots, isKnown).entries()) {
      termOfNode.set(node, this.system.terms.and(this.termOf(aig.left(node)), this.termOf(aig.right(node))));
      if (index % 1024 === 0 && sliceIsOver()) yield;
    }
  }

  private placedTerm(node: number): Term {
    const { terms } = this.system;
    const { term, position } = this.places.get(node)!;
    const index = Math.floor(position / term.width);
    const word = isArray(term) ? terms.read(term, terms.constant(term.indexWidth, index)) : term;
    const bit = terms.bit(word, position % term.width);
    return this.blaster.bits(term)[position] & 1 ? terms.not(bit) : bit;
  }
}
