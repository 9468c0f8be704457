// A transition system as a circuit, and the way back for lemmas and traces.
import { sliceIsOver, spend, type Work } from '../../base/work.js';
import { Aig, TRUE, type Edge } from '../aig/aig.js';
import type { Circuit, CircuitTrace, Latch } from '../aig/circuit.js';
import { coneOf } from '../aig/traverse.js';
import type { Lemma } from '../proof.js';
import { isArray, isVariable, type Term } from '../terms/term.js';
import { postOrder, variablesOf } from '../terms/traverse.js';
import type { Trace } from '../trace.js';
import { allVariables, statesByVariable, type State, type TransitionSystem } from '../transition-system.js';
import { valueOfBlasted } from './blaster.js';
import { TableBlaster } from './table-blaster.js';

export class BlastedSystem {
  readonly aig = new Aig();
  /** True in step 0 alone. Conditions on that step that are no constants of latches are constraints under it. */
  readonly first: State;
  private readonly blaster: TableBlaster;
  private readonly stateOf: ReadonlyMap<Term, State>;
  /** The memories that never change, with their contents. */
  private readonly constants = new Map<Term, Term>();
  /** In the order in which they were blasted. */
  private blasted: Term[] = [];
  private readonly initialTerms: Term[] = [];

  /** By node: one more than the place in `blasted` of a term that has it as a bit, and which bit that is. */
  private owners = new Int32Array(0);
  private positions = new Int32Array(0);
  private readonly termOfNode = new Map<number, Term>();

  /** With `mayCut`, the circuit has more runs than the system wherever that has something too large for gates. */
  constructor(
    private readonly system: TransitionSystem,
    mayCut: boolean,
  ) {
    const { terms, states } = system;
    this.first = { variable: terms.variable('$first', 1), initial: terms.true, next: terms.false };
    this.stateOf = statesByVariable([this.first, ...states]);
    for (const { variable, initial, next } of states) {
      if (isArray(variable) && next === variable && initial && variablesOf([initial]).length === 0)
        this.constants.set(variable, initial);
    }
    this.blaster = new TableBlaster(this.aig, this.constants, mayCut);
    this.termOfNode.set(0, terms.false);
  }

  get hasCuts(): boolean {
    return this.blaster.cuts.length > 0;
  }

  /** The cone of influence of the targets. Its first latch is `first`, and variables have the oldest nodes. Call it once. */
  *blast(targets: readonly Term[]): Work<Circuit> {
    const { system, blaster, aig, stateOf, constants } = this;
    const cone = new Set([this.first.variable, ...targets, ...system.constraints, ...system.initialConstraints]);
    for (const term of cone) {
      for (const operand of blaster.needs(term)) cone.add(operand);
      const { initial, next } = stateOf.get(term) ?? {};
      if (initial) cone.add(initial);
      if (next) cone.add(next);
      spend(200);
      if (sliceIsOver()) yield;
    }
    const isLeaf = (term: Term): boolean => isVariable(term) && !constants.has(term);
    const variables = [
      this.first.variable,
      ...allVariables(system).filter((variable) => cone.has(variable) && isLeaf(variable)),
    ];
    this.blasted = variables.concat([...cone].filter((term) => !isLeaf(term)).sort((a, b) => a.id - b.id));
    for (const term of this.blasted) {
      blaster.bits(term);
      if (sliceIsOver()) yield;
    }

    const inputs: Edge[] = blaster.cuts.flatMap((term) => blaster.bits(term));
    const latches: Latch[] = [];
    const atStart = system.initialConstraints.map((constraint) => blaster.bit(constraint));
    for (const variable of variables) {
      const { initial, next } = stateOf.get(variable) ?? {};
      const values = initial && blaster.bits(initial);
      const ties: Edge[] = [];
      blaster.bits(variable).forEach((current, position) => {
        const isFixed = next && values && values[position] <= TRUE;
        if (values && !isFixed) ties.push(aig.equal(current, values[position]));
        if (next)
          latches.push({
            current,
            next: blaster.bits(next)[position],
            initial: isFixed ? values[position] === TRUE : undefined,
          });
        else inputs.push(current);
      });
      if (ties.length === 0) continue;
      atStart.push(aig.andAll(ties));
      this.initialTerms.push(system.terms.eq(variable, initial!));
    }
    const constraints = [
      ...system.constraints.map((constraint) => blaster.bit(constraint)),
      ...atStart.map((condition) => aig.implies(latches[0].current, condition)),
    ];
    return {
      aig,
      inputs,
      latches,
      constraints: [...new Set(constraints)].filter((each) => each !== TRUE),
      targets: targets.map((target) => blaster.bit(target)),
    };
  }

  /** The edge of a further condition, unless it needs an input that the circuit lacks. */
  edgeOf(condition: Term): Edge | undefined {
    const added = postOrder([condition], (term) => this.blaster.isBlasted(term));
    if (added.some((term) => isVariable(term) || isArray(term) || ['mul', 'udiv', 'urem'].includes(term.operator)))
      return undefined;
    return this.blaster.bit(condition);
  }

  /** The bits of a term of the circuit, or none. */
  bitsOf(term: Term): readonly Edge[] {
    return this.blaster.isBlasted(term) ? this.blaster.bits(term) : [];
  }

  /** The variable, or the term that was cut, of which an input of the graph is a bit. */
  ownerOf(leaf: number): { term: Term; position: number } {
    this.place();
    return { term: this.blasted[this.owners[leaf] - 1], position: this.positions[leaf] };
  }

  traceOf(trace: CircuitTrace): Trace {
    this.place();
    return trace.map((ones) => {
      const variables = new Set([...ones].map((leaf) => this.blasted[this.owners[leaf >> 1] - 1]).filter(isVariable));
      return new Map(
        [...variables].map((variable) => [
          variable,
          valueOfBlasted(variable, this.bitsOf(variable), (bit) => ones.has(bit)),
        ]),
      );
    });
  }

  /** What the circuit takes for granted of the system, as lemmas for a proof to start with. */
  groundwork(): Lemma[] {
    const { terms, initialConstraints } = this.system;
    const invariants = [
      ...[...this.constants].map(([variable, contents]) => terms.eq(variable, contents)),
      terms.implies(this.first.variable, terms.andAll([...this.initialTerms, ...initialConstraints])),
    ];
    return invariants.filter((invariant) => invariant !== terms.true).map((invariant) => ({ invariant, depth: 1 }));
  }

  /** A node that is a bit of a word of the design is named so, which lets a reader of the proof relate the two. */
  termOf(edge: Edge): Term {
    const { aig, termOfNode } = this;
    const { terms } = this.system;
    const known = (each: Edge): Term => (each & 1 ? terms.not(termOfNode.get(each >> 1)!) : termOfNode.get(each >> 1)!);
    if (termOfNode.has(edge >> 1)) return known(edge);
    this.place();
    const isKnown = (node: number): boolean => {
      if (!termOfNode.has(node) && this.owners[node] > 0) termOfNode.set(node, this.placedTerm(node));
      return termOfNode.has(node);
    };
    for (const node of coneOf(aig, [edge], isKnown))
      termOfNode.set(node, terms.and(known(aig.left(node)), known(aig.right(node))));
    return known(edge);
  }

  private place(): void {
    if (this.owners.length > 0) return;
    const owners = (this.owners = new Int32Array(this.aig.size));
    const positions = (this.positions = new Int32Array(this.aig.size));
    this.blasted.forEach((term, index) => {
      if (isArray(term) && !isVariable(term)) return;
      this.blaster.bits(term).forEach((bit, position) => {
        if (owners[bit >> 1] === 0) [owners[bit >> 1], positions[bit >> 1]] = [index + 1, position];
      });
    });
  }

  private placedTerm(node: number): Term {
    const { terms } = this.system;
    const [term, position] = [this.blasted[this.owners[node] - 1], this.positions[node]];
    const word = isArray(term)
      ? terms.read(term, terms.constant(term.indexWidth, Math.floor(position / term.width)))
      : term;
    const bit = terms.bit(word, position % term.width);
    return this.blaster.bits(term)[position] & 1 ? terms.not(bit) : bit;
  }
}
