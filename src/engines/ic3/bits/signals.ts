// The signals over which IC3 states its lemmas: latches and, on request, the gates that read nothing but latches
// (Dureja, Gurfinkel, Ivrii and Vizel). One clause on such gates can stand for exponentially many on the latches.
import { grown } from '../../../base/memory.js';
import { parameters } from '../../../base/parameters.js';
import { mixBits } from '../../../base/random.js';
import { spend } from '../../../base/work.js';
import { Aig, FALSE, type Edge } from '../../../ir/aig/aig.js';
import { initialValue, NONE, type Machine } from '../../../ir/aig/netlist.js';
import { coneOf, Copier } from '../../../ir/aig/traverse.js';
import { Unroller } from '../../../ir/aig/unroller.js';
import type { ConeSolver } from '../../../solvers/cone/cone-solver.js';
import type { Var } from '../../../solvers/sat/literal.js';
import type { Cube } from './cube.js';

export class Signals {
  /** A signal's value one step later. */
  private readonly later: Copier;
  private readonly initially: Unroller;
  /** By variable of the solver. */
  private activities = new Float64Array(256);
  private increment = 1;
  private readonly salt = Math.imul(parameters.run.seed, 0x9e3779b1);
  /** By node. */
  private readonly isOnState = new Map([[0, true]]);

  constructor(
    private readonly machine: Machine,
    private readonly solver: ConeSolver,
    readonly hasGates: boolean,
  ) {
    const { aig, nexts } = machine;
    this.later = new Copier(aig, aig, (latch) => nexts[latch >> 1]);
    this.initially = new Unroller(aig, machine, new Aig(), { isInitial: true });
  }

  next(literal: Edge): Edge {
    return this.later.copy(literal);
  }

  /** Whether the literal is false in all initial states. */
  isLate(literal: Edge): boolean {
    return this.initially.at(literal, 0) === FALSE;
  }

  holdsInitialState(cube: Cube): boolean {
    for (let index = 0; index < cube.length; index++) if (this.isLate(cube[index])) return false;
    return true;
  }

  /** Whether an encoded gate may stand in a cube. Its latches must all have initial values, so that it has one. */
  isSignal(gate: number): boolean {
    const { isOnState, machine } = this;
    const { aig } = machine;
    // Later gates are themselves next values of signals, and there would be no end to those.
    if (gate >= machine.nexts.length) return false;
    // The gates decide, and not their clauses: those may leave out an input that the function ignores, and `next` may not.
    for (const node of isOnState.has(gate) ? [] : coneOf(aig, [2 * gate], (each) => isOnState.has(each))) {
      const isKnown = aig.isInput(node)
        ? initialValue(machine, 2 * node) !== NONE
        : isOnState.get(aig.left(node) >> 1)! && isOnState.get(aig.right(node) >> 1)!;
      isOnState.set(node, isKnown);
    }
    return isOnState.get(gate)!;
  }

  /** How much the signal has lately been in lemmas, where one lemma of the latest counts 1. */
  activity(literal: Edge): number {
    const variable = this.variableOf(literal);
    // A seed breaks ties, and so leads to other lemmas.
    const noise = this.salt === 0 ? 0 : (mixBits(variable ^ this.salt) >>> 0) * 1e-11;
    return noise + (variable < this.activities.length ? this.activities[variable] / this.increment : 0);
  }

  /** The most active come first. */
  byActivity(literals: readonly Edge[]): Edge[] {
    const order = literals.slice();
    spend(150 * order.length);
    if (order.length > 24) return order.sort((a, b) => this.activity(b) - this.activity(a));
    for (let next = 0; next < order.length; next++) {
      const [literal, key] = [order[next], this.activity(order[next])];
      let at = next;
      for (; at > 0 && KEYS[at - 1] < key; at--) {
        KEYS[at] = KEYS[at - 1];
        order[at] = order[at - 1];
      }
      KEYS[at] = key;
      order[at] = literal;
    }
    return order;
  }

  bump(cube: Cube): void {
    const { count } = this.solver.definitions;
    if (this.activities.length < count) this.activities = grown(this.activities, 2 * count);
    for (const literal of cube) this.activities[this.variableOf(literal)] += this.increment;
    this.increment /= parameters.ic3.activityDecay;
    if (this.increment < 1e100) return;
    this.activities = this.activities.map((activity) => activity / this.increment);
    this.increment = 1;
  }

  private variableOf(literal: Edge): Var {
    return this.solver.encoder.literal(literal) >> 1;
  }
}

/** For sorting short cubes by insertion, which is several times faster than the built-in sort. */
const KEYS = new Float64Array(25);
