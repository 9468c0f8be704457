// Most questions only ask whether something ever happens, and one random run answers dozens of them. So
// those runs come first, and each is replayed once on the plain simulator for all that it has shown.

import { effortSpent, sliceIsOver, type Work } from '../../base/work.js';
import { follow } from '../../certify/trace-checker.js';
import { coneOfInfluence } from '../../ir/cone.js';
import { systemOf } from '../../ir/model.js';
import { type Term } from '../../ir/terms/term.js';
import type { Trace, Valuation } from '../../ir/trace.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { isNarrow } from '../../simulate/compiled-terms.js';
import { RandomRuns, type Snapshot } from '../../simulate/random-runs.js';
import type { Candidates } from './common/candidates.js';
import { StartUp } from './start-up.js';

/**
 * A run goes on beyond its length while registers keep changing for the first time in it. So a slow machine gets long runs,
 * and one that has come to a halt does not.
 */
const RUN_LENGTHS = [48, 128, 48, 400];
const LENGTH_PER_FIRST_CHANGE = 4;
const MAX_RUN_LENGTH = 2000;
/** So many steps have one choice of biases. */
const LEG = 64;
/**
 * The search ends once so many runs, and as many again as it took to get there, have shown nothing new. A large design
 * gets more of them, where the engines decide a small one at once.
 */
const MIN_FRUITLESS_RUNS = 20;
const MAX_FRUITLESS_RUNS = 100;
const MAX_EFFORT = 4000;
/** A reset that has gone comes again only where an input of so many bits allows it, and in half of the runs never. */
const RARITY_BITS = 5;

export interface Limits {
  readonly bound?: number;
  /** It uses all its effort, however little that shows. */
  readonly isThorough?: boolean;
}

/** Random runs of the cone of some targets, for as long as they show something new. */
export class RandomSearch {
  readonly system: TransitionSystem;
  readonly runs: RandomRuns;
  /** The run under way. */
  trace: Valuation[] = [];
  private readonly mayReturn: Term;
  private readonly maxLength: number;
  private readonly fruitlessRuns: number;
  /** The slots of the design's narrow registers, and the first values of those that have not changed in this run. */
  private readonly registers: readonly number[];
  private readonly unchanged = new Map<number, number>();
  /** Where runs start, if not in step 0. */
  private origin?: { readonly snapshot: Snapshot; readonly trace: readonly Valuation[] };
  private length = 0;
  private effort = 0;
  private seed = -1;
  private lastHit = 0;

  constructor(candidates: Candidates, targets: readonly Term[], { bound = Infinity, isThorough }: Limits) {
    this.maxLength = Math.min(bound, MAX_RUN_LENGTH);
    const { terms, monitors, design } = candidates;
    const system = (this.system = coneOfInfluence(systemOf(candidates.whole), [...targets, monitors.returns]));
    const [chance, mayReturn] = [terms.variable('$chance', RARITY_BITS), terms.variable('$mayReturn', 1)];
    this.mayReturn = mayReturn;
    const isAllowed = terms.and(mayReturn, terms.eq(chance, terms.constant(RARITY_BITS, 0b01101)));
    this.runs = new RandomRuns(
      {
        ...system,
        inputs: [...system.inputs, chance],
        states: [...system.states, { variable: mayReturn, next: mayReturn }],
        constraints: [...system.constraints, terms.implies(monitors.returns, isAllowed)],
      },
      targets,
    );
    const own = new Set(design.model.states);
    this.registers = system.states
      .filter((state) => own.has(state) && isNarrow(state.variable))
      .map(({ variable }) => this.runs.values.slotOf(variable));
    this.fruitlessRuns = isThorough
      ? Infinity
      : Math.min(Math.max(this.registers.length, MIN_FRUITLESS_RUNS), MAX_FRUITLESS_RUNS);
  }

  /** Starts another run, unless the search is over. */
  start(): boolean {
    const seed = ++this.seed;
    if (seed >= 2 * this.lastHit + this.fruitlessRuns || this.effort >= MAX_EFFORT) return false;
    const { runs, origin } = this;
    if (origin) {
      runs.restore(origin.snapshot);
      runs.turn(seed, ~seed);
    } else runs.start(seed);
    this.trace = [...(origin?.trace ?? [])];
    this.length = this.trace.length + RUN_LENGTHS[(seed >> 2) % RUN_LENGTHS.length];
    return true;
  }

  /** Starts a run in which `inputs` stay zero, and no reset comes again. */
  startIdle(inputs: readonly Term[]): void {
    this.runs.start(0);
    this.runs.holdAtZero([...inputs, this.mayReturn]);
    this.trace = [];
  }

  /** Begins a new search, whose runs all go on from the current step. */
  restartFromHere(): void {
    this.origin = { snapshot: this.runs.save(), trace: this.trace };
    [this.seed, this.lastHit, this.effort] = [-1, 0, 0];
    this.unchanged.clear();
  }

  /** Takes a step, unless the run is over. */
  advance(): boolean {
    const { runs, seed } = this;
    if (runs.step >= Math.min(this.length, this.maxLength)) return false;
    const leg = seed * MAX_RUN_LENGTH + runs.step;
    if (runs.step % LEG === LEG - 1) runs.turn(leg + (seed >> 1), ~leg);
    return this.step();
  }

  /** Takes a step under the present biases; false where the constraints end the run. */
  step(): boolean {
    const { runs, trace } = this;
    const before = effortSpent();
    const isAlive = runs.advance();
    this.effort += effortSpent() - before;
    if (!isAlive) return false;
    trace.push(runs.valuation(trace.at(-1)));
    this.noteChanges();
    return true;
  }

  /** The run has shown something new. */
  noteHit(): void {
    this.lastHit = this.seed;
  }

  private noteChanges(): void {
    const { runs, unchanged } = this;
    const { narrow } = runs.values;
    if (runs.step === 0) return this.registers.forEach((slot) => unchanged.set(slot, narrow[slot]));
    for (const [slot, first] of unchanged)
      if (narrow[slot] !== first && unchanged.delete(slot))
        this.length = Math.max(this.length, LENGTH_PER_FIRST_CHANGE * runs.step);
  }
}

/** Enters a run in `reached` for each of `targets` that it finds one to. */
export function* reachByChance(
  candidates: Candidates,
  targets: readonly Term[],
  bound: number | undefined,
  reached: Map<Term, Trace>,
): Work<void> {
  const open = new Set(targets.filter((target) => target !== candidates.terms.false));
  const search = new RandomSearch(candidates, [...open], { bound });
  const { runs, system } = search;

  function* watchRun(advance: () => boolean): Work<void> {
    const hits: Term[] = [];
    const sought = new Map([...open].map((target) => [target, runs.values.slotOf(target)]));
    while (advance())
      for (const [target, slot] of sought)
        if (runs.values.narrow[slot] === 1 && sought.delete(target)) hits.push(target);
    if (hits.length > 0) {
      search.noteHit();
      for (const [target, step] of (yield* follow(system, hits, search.trace)).steps) {
        open.delete(target);
        reached.set(target, search.trace.slice(0, step + 1));
      }
    }
    if (sliceIsOver()) yield;
  }

  function* watchRuns(): Work<void> {
    while (open.size > 0 && search.start()) yield* watchRun(() => search.advance());
  }

  yield* watchRuns();
  if (open.size === 0 || bound !== undefined) return;
  const startUp = new StartUp(candidates, system, runs);
  search.startIdle(startUp.requests);
  yield* watchRun(() => search.step() && startUp.isRunning());
  if (!startUp.wasLong) return;
  search.restartFromHere();
  yield* watchRuns();
}
