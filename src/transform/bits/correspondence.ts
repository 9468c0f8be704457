// Signal correspondence (van Eijk): a set of equalities between nodes that hold in the first steps and, taken together,
// follow from themselves a step later. Simulation proposes them, and each counterexample splits a class. In the steps
// that assume them, each node is simply replaced by the first of its class (Mishchenko, Case, Brayton and Jang), so
// every query stays within its own cone. The constraints are assumed in earlier steps alone; the equalities then hold
// whatever the inputs of their own step are, and may be merged in the constraints too.
import { parameters } from '../../base/parameters.js';
import { mixBits } from '../../base/random.js';
import { sliceIsOver, type Work } from '../../base/work.js';
import { Aig, FALSE, negate, TRUE, type Edge } from '../../ir/aig/aig.js';
import type { Circuit } from '../../ir/aig/circuit.js';
import { machineOf, type Machine } from '../../ir/aig/netlist.js';
import { supportOf } from '../../ir/aig/traverse.js';
import { Unroller } from '../../ir/aig/unroller.js';
import { ConeSolver } from '../../solvers/cone/cone-solver.js';
import { Candidates } from '../../solvers/fraig/candidates.js';

const LANES = 32;

/**
 * Classes of nodes that are equal in every step of every run: of the latches alone, which is cheaper, or of all signals.
 * `depth` is that of the induction.
 */
export function* correspondence(circuit: Circuit, among: 'latches' | 'signals', depth = 1): Work<Candidates> {
  const { aig, latches } = circuit;
  const nodes = Array.from({ length: aig.size - 1 }, (_, index) => index + 1);
  const candidates = new Candidates(
    aig,
    nodes,
    among === 'latches' ? latches.map(({ current }) => current >> 1).sort((a, b) => a - b) : nodes,
  );
  const runs = new Runs(circuit, candidates);
  runs.reset();
  for (let step = 0; step < parameters.reduce.randomSteps && !candidates.isEmpty; step++) {
    runs.advance();
    if (sliceIsOver()) yield;
  }
  const base = new Prover(circuit, candidates, runs, true);
  for (let step = 0; step < depth; step++) while (yield* base.pass(step));
  for (const step = new Prover(circuit, candidates, runs, false); yield* step.pass(depth););
  return candidates;
}

/** Tries the classes in the last step of a path. Its graph lasts, so that a later pass finds most of its work done. */
class Prover {
  private readonly machine: Machine;
  private readonly aig = new Aig();
  private solver = new ConeSolver(this.aig);
  /** For each step and leaf, its input in the graph; and for each of those the step and the leaf. */
  private readonly inputs: Int32Array[] = [];
  private readonly leaves = new Map<Edge, readonly [step: number, node: number]>();
  /** Edges of the graph that are equal whatever its inputs are, or where `valid` holds. */
  private readonly equal = new Map<Edge, Edge>();
  private equalWhere = { valid: TRUE, equal: new Map<Edge, Edge>() };
  /** For each step, the leaves' words in the counterexamples that wait to be simulated. */
  private patterns: Int32Array[] = [];
  private lanes = 0;

  constructor(
    private readonly circuit: Circuit,
    private readonly candidates: Candidates,
    private readonly runs: Runs,
    private readonly isInitial: boolean,
  ) {
    this.machine = machineOf(circuit);
  }

  /** True if some class was split. */
  *pass(last: number): Work<boolean> {
    const { circuit, candidates, aig } = this;
    if (candidates.isEmpty) return false;
    const { splits } = candidates;
    const assumed = Int32Array.from({ length: circuit.aig.size }, (_, node) =>
      node > 0 && candidates.matchOf(node) !== 2 * node ? candidates.matchOf(node) + 1 : 0,
    );
    const substitution = { get: (node: number): number => assumed[node] };
    const unroller = new Unroller(circuit.aig, this.machine, aig, {
      isInitial: this.isInitial,
      substitutionAt: (step) => (step < last ? substitution : undefined),
      leaf: (leaf, step) => this.inputOf(leaf >> 1, step),
    });
    let valid = TRUE;
    for (let step = 0; step < last; step++)
      valid = aig.and(valid, aig.andAll(circuit.constraints.map((each) => unroller.at(each, step))));
    if (valid !== this.equalWhere.valid) this.equalWhere = { valid, equal: new Map() };
    const flush = (): void => {
      if (this.lanes > 0) this.runs.follow(this.patterns, assumed, this.isInitial, -1 >>> (LANES - this.lanes));
      this.lanes = 0;
    };
    const unsettled: [node: number, match: Edge][] = [];
    for (const node of candidates.followerNodes()) {
      if (sliceIsOver()) yield;
      const match = candidates.matchOf(node);
      if (match === 2 * node) continue;
      const [own, other] = [unroller.at(2 * node, last), unroller.at(match, last)];
      const differ = own !== other && (yield* this.differ(own, other, valid));
      // Until its counterexample is simulated, what follows from the node is judged as if it had none.
      if (differ !== undefined) unroller.set(2 * node, last, other);
      if (differ === undefined) candidates.isolate(node);
      if (!differ) continue;
      unsettled.push([node, match]);
      this.record(last);
      if (this.lanes === LANES) flush();
    }
    flush();
    if (candidates.splits === splits) for (const [node] of unsettled) candidates.isolate(node);
    return candidates.splits !== splits;
  }

  /** Undefined where the solver does not find out soon. */
  private *differ(own: Edge, other: Edge, valid: Edge): Work<boolean | undefined> {
    if (this.equal.get(own) === other || this.equalWhere.equal.get(own) === other) return false;
    if (this.solver.definitions.count > parameters.reduce.solverVariables + 2 * this.circuit.aig.size)
      this.solver = new ConeSolver(this.aig);
    const { solver } = this;
    const { conflicts } = parameters.reduce;
    let { equal } = this;
    for (const query of [
      [own, negate(other)],
      [negate(own), other],
    ]) {
      let differ = query.includes(FALSE) ? false : yield* solver.attempt(conflicts, query);
      if (differ && !solver.value(valid)) {
        differ = yield* solver.attempt(conflicts, [...query, valid]);
        ({ equal } = this.equalWhere);
      }
      if (differ !== false) return differ;
    }
    equal.set(own, other);
    return false;
  }

  private inputOf(node: number, step: number): Edge {
    const inputs = (this.inputs[step] ??= new Int32Array(this.circuit.aig.size));
    if (inputs[node] === 0) this.leaves.set((inputs[node] = this.aig.input()), [step, node]);
    return inputs[node];
  }

  /** Puts the solver's model into the next lane. What it leaves open is random, unless the constraints may read it. */
  private record(last: number): void {
    const { solver, circuit, candidates } = this;
    if (this.lanes === 0) {
      while (this.patterns.length <= last) this.patterns.push(new Int32Array(circuit.aig.size));
      for (const words of this.patterns) for (const node of this.runs.leaves) words[node] = candidates.randomWord();
      for (const node of this.runs.constrained) for (const words of this.patterns) words[node] = 0;
    }
    const lane = 1 << this.lanes++;
    for (const literal of solver.leavesOfModel()) {
      const [step, node] = this.leaves.get(literal & ~1)!;
      if (literal & 1) this.patterns[step][node] &= ~lane;
      else this.patterns[step][node] |= lane;
    }
  }
}

/** 32 runs at once. Any successor of a state in which the classes hold may split them, reachable or not. */
class Runs {
  readonly leaves: Int32Array;
  /** The leaves that the constraints read. */
  readonly constrained: Int32Array;
  private readonly current: Int32Array;
  private readonly next: Int32Array;
  private readonly state: Int32Array;

  constructor(
    private readonly circuit: Circuit,
    private readonly candidates: Candidates,
  ) {
    const { aig, inputs, latches, constraints } = circuit;
    this.current = Int32Array.from(latches, (latch) => latch.current >> 1);
    this.next = Int32Array.from(latches, (latch) => latch.next);
    this.state = new Int32Array(latches.length);
    this.leaves = Int32Array.from([...inputs.map((input) => input >> 1), ...this.current]);
    this.constrained = Int32Array.from(supportOf(aig, constraints), (leaf) => leaf >> 1);
  }

  reset(): void {
    const { candidates } = this;
    for (const { current, initial } of this.circuit.latches)
      candidates.words[current >> 1] = initial === undefined ? candidates.randomWord() : -Number(initial);
  }

  /** Runs counterexamples as the prover saw them, and goes on from their last states while that splits classes. */
  follow(patterns: readonly Int32Array[], assumed: Int32Array, isInitial: boolean, lanes: number): void {
    const { candidates, circuit } = this;
    const { words } = candidates;
    for (const node of this.current) words[node] = patterns[0][node];
    for (const { current, initial } of isInitial ? circuit.latches : [])
      if (initial !== undefined) words[current >> 1] = -Number(initial);
    for (const [step, pattern] of patterns.entries()) {
      for (const input of circuit.inputs) words[input >> 1] = pattern[input >> 1];
      candidates.simulate(step < patterns.length - 1 ? assumed : undefined);
      if (step === patterns.length - 1) break;
      lanes &= this.valid;
      this.latch(-1);
    }
    if (lanes === 0) return;
    candidates.refine(lanes);
    // The other lanes hold no state that the classes have seen, so they get that of one that does.
    const lane = 31 - Math.clz32(lanes);
    for (const node of this.current) words[node] = (words[node] & lanes) | (-((words[node] >> lane) & 1) & ~lanes);
    for (let splits = -1, steps = 0; splits !== candidates.splits || steps < 2; steps++) {
      if (steps === parameters.reduce.randomSteps) break;
      splits = candidates.splits;
      this.advance();
    }
  }

  /** Half the runs hold each input nearly steady, so that a reset input lets them get somewhere. */
  advance(): void {
    const { candidates } = this;
    const isRandom = 0xffff | (candidates.randomWord() & candidates.randomWord() & candidates.randomWord());
    for (const input of this.circuit.inputs)
      candidates.words[input >> 1] = mixBits(input) ^ (candidates.randomWord() & isRandom);
    candidates.simulate();
    candidates.refine(-1);
    this.latch(this.valid);
  }

  private get valid(): number {
    return this.circuit.constraints.reduce((lanes, constraint) => lanes & this.candidates.word(constraint), -1);
  }

  /** The other lanes stay where they are. */
  private latch(lanes: number): void {
    const { candidates, current, next, state } = this;
    const { words } = candidates;
    for (let index = 0; index < state.length; index++)
      state[index] = (candidates.word(next[index]) & lanes) | (words[current[index]] & ~lanes);
    for (let index = 0; index < state.length; index++) words[current[index]] = state[index];
  }
}
