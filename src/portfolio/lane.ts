import type { Outcome, Statistics } from '../engines/engine.js';
import { jointly } from '../engines/jointly.js';
import { ENGINES } from '../engines/registry.js';
import { coneOfInfluence, dependencies } from '../ir/cone.js';
import type { Proof } from '../ir/proof.js';
import type { TransitionSystem } from '../ir/transition-system.js';
import { equivalentRegisters } from '../transform/register-equivalence.js';
import { GaveUp, isOverMemoryLimit } from '../base/memory.js';
import { runSlice, within, type Work } from '../base/work.js';
import { conjunctsOf } from '../ir/terms/traverse.js';
import { createTask, seesUnreduced, type TaskHost } from './engine-task.js';
import { FactBase, type Fact } from './fact-base.js';
import type { LaneCommand, LaneEvent, Problem } from './messages.js';
import type { Assignment } from './plan.js';
import { ProofChecker } from '../certify/proof-checker.js';
import { Rejection } from '../certify/rejection.js';
import { tracesWithin } from '../certify/trace-checker.js';

const SHORTEST_TURN_MILLISECONDS = 3;
const LONGEST_TURN_MILLISECONDS = 30;
const CHECK_WEIGHT = 20;
const PREPARATION_MILLISECONDS = 3000;
/** An engine starts again when new facts shrink its system to this share. */
const WORTH_A_RESTART = 0.85;

interface Job {
  readonly engine: string;
  readonly weight: number;
  work: Work<void>;
  /** Time used, divided by weight: the job with the least goes next. */
  charge: number;
  /** Growth of the process's memory during its turns. */
  bytes: number;
  isWanted(): boolean;
  onNewFacts?(): void;
}

/** The engines of one thread. They take turns, and nothing that they find leaves the lane unchecked. */
export class Lane implements TaskHost {
  readonly factBase: FactBase;
  private readonly checker: ProofChecker;
  private readonly open = new Set<number>();
  private readonly reached = new Set<number>();
  private readonly clean = new Map<number, number>();
  private readonly confirmed = new Map<number, number>();
  private readonly unsent = new Map<string, LaneEvent>();
  /** Proofs are checked one after another, so that lemmas which they share are checked once. */
  private readonly checks = new Map<Assignment, { job: Job; queue: Work<void>[] }>();
  private jobs: Job[] = [];
  private preparation?: Job;
  private hasNewFacts = false;
  private batches = 0;
  private residentBytes = 0;

  constructor(
    readonly problem: Problem,
    private readonly assignments: readonly Assignment[],
    private readonly emit: (event: LaneEvent) => void,
    private readonly onTurn?: (engine: string) => void,
  ) {
    this.factBase = new FactBase(problem.system);
    this.checker = new ProofChecker(
      problem.system,
      ['z3', 'sweeping'].find((name) => name === problem.settings.solver),
    );
  }

  get isIdle(): boolean {
    return this.jobs.length === 0;
  }

  /** Finds constant and duplicate registers before any engine starts. One lane does this for all. */
  prepare(): void {
    this.preparation = this.addJob('reduction', 1, this.mergeRegisters(), () => true);
  }

  obey(command: LaneCommand): void {
    switch (command.kind) {
      case 'open':
        this.batches++;
        for (const goal of command.goals) this.open.add(goal);
        for (const assignment of this.assignments) this.startEngine(assignment, command.goals);
        return;
      case 'close':
        this.open.delete(command.goal);
        if (command.isReached) this.reached.add(command.goal);
        return;
      case 'clean':
        this.recordClean(command.goal, command.depth, command.isConfirmed);
        return;
      case 'fact':
        this.checker.admit(command.fact.proof);
        this.learn(command.fact);
    }
  }

  /** Gives one job a turn. */
  turn(): void {
    this.jobs = this.jobs.filter((job) => job.isWanted());
    if (this.hasNewFacts) for (const job of this.jobs) job.onNewFacts?.();
    this.hasNewFacts = false;
    if (this.jobs.length > 0)
      this.run(this.preparation ?? this.jobs.reduce((least, job) => (job.charge < least.charge ? job : least)));
    for (const event of this.unsent.values()) this.emit(event);
    this.unsent.clear();
    if (this.isIdle) this.emit({ kind: 'idle', batches: this.batches });
  }

  isOpen(goal: number): boolean {
    return this.open.has(goal);
  }

  isReached(goal: number): boolean {
    return this.reached.has(goal);
  }

  cleanDepth(goal: number, confirmedOnly: boolean): number {
    return (confirmedOnly ? this.confirmed : this.clean).get(goal) ?? -1;
  }

  receive(assignment: Assignment, goal: number, outcome: Outcome, factCount: number, statistics?: Statistics): void {
    const { engine, confirms: isConfirmed = false } = assignment;
    if (outcome.kind !== 'clean')
      this.enqueueCheck(assignment, this.certify(engine, goal, outcome, factCount, statistics));
    else if (this.recordClean(goal, outcome.depth, isConfirmed))
      this.unsent.set(`${goal} ${isConfirmed}`, { ...outcome, goal, engine, isConfirmed });
  }

  passes(proof: Proof): Work<boolean> {
    return this.checker.passes(proof);
  }

  receiveLemmas(assignment: Assignment, lemmas: Proof, factCount: number): void {
    this.enqueueCheck(assignment, this.establish(lemmas, factCount));
  }

  private *certify(
    engine: string,
    goal: number,
    outcome: Exclude<Outcome, { kind: 'clean' }>,
    factCount: number,
    statistics?: Statistics,
  ): Work<void> {
    const { system, targets, bound } = this.problem;
    if (!this.isOpen(goal)) return;
    if (outcome.kind === 'trace') {
      const others = [...this.open].map((other) => targets[other]);
      const traces = yield* tracesWithin(system, targets[goal], others, outcome.trace);
      for (const each of this.open) {
        const trace = traces.get(targets[each]);
        if (!trace || trace.length - 1 > bound) continue;
        this.open.delete(each);
        this.reached.add(each);
        this.emit({ kind: 'reached', goal: each, engine, statistics, trace });
      }
      return;
    }
    const claimed = this.factBase.complete(outcome.proof, factCount, targets[goal]);
    const proof = yield* this.checker.check(claimed, targets[goal]);
    this.open.delete(goal);
    this.emit({ kind: 'unreachable', goal, engine, statistics, proof, story: outcome.story });
    const claim = { invariant: system.terms.not(targets[goal]), depth: 0 };
    const conditions = [
      ...this.factBase.conditionsOf(outcome.proof.lemmas),
      ...conjunctsOf(system.terms, claim.invariant),
    ];
    this.announce({ conditions, proof });
  }

  private *establish(lemmas: Proof, factCount: number, isUnconditional = false): Work<void> {
    const proof = yield* this.checker.check(this.factBase.complete(lemmas, factCount));
    this.announce({ conditions: this.factBase.conditionsOf(lemmas.lemmas, Infinity), proof, isUnconditional });
  }

  private *mergeRegisters(): Work<void> {
    const { system, targets } = this.problem;
    const lemma = yield* within(
      PREPARATION_MILLISECONDS,
      equivalentRegisters(coneOfInfluence(system, targets), targets),
    );
    if (lemma) yield* this.establish({ lemmas: [lemma] }, 0, true);
  }

  private announce(fact: Fact): void {
    if (this.learn(fact)) this.emit({ kind: 'fact', fact });
  }

  private learn(fact: Fact): boolean {
    const isNew = this.factBase.add(fact);
    this.hasNewFacts ||= isNew;
    return isNew;
  }

  private recordClean(goal: number, depth: number, isConfirmed: boolean): boolean {
    if (depth <= this.cleanDepth(goal, isConfirmed)) return false;
    if (isConfirmed) this.confirmed.set(goal, depth);
    this.clean.set(goal, Math.max(depth, this.cleanDepth(goal, false)));
    return true;
  }

  private startEngine(assignment: Assignment, goals: readonly number[]): void {
    const batch = assignment.isJoint ? this.problem.assertions.filter((goal) => goals.includes(goal)) : goals;
    const engine = assignment.isJoint ? jointly(ENGINES[assignment.engine]) : ENGINES[assignment.engine];
    const openGoals = (): number[] => batch.filter((goal) => this.isOpen(goal));
    const sizeOf = (system: TransitionSystem): number =>
      dependencies(
        system,
        system.states.map((state) => state.variable),
      ).size;
    let size = 0;
    // The task is made at the first turn, so that it has every fact known by then.
    function* work(host: TaskHost): Work<void> {
      const task = createTask(host, assignment, openGoals());
      size = sizeOf(task.system);
      yield* engine(task);
    }
    const job = this.addJob(assignment.engine, assignment.weight, work(this), () =>
      batch.some((goal) => this.isOpen(goal)),
    );
    if (seesUnreduced(assignment) || assignment.keepsStructure) return;
    let nextLook = 0;
    job.onNewFacts = (): void => {
      if (size === 0 || performance.now() < nextLook) return;
      const start = performance.now();
      const { system } = this.factBase.reduce(openGoals().map((goal) => this.problem.targets[goal]));
      if (sizeOf(system) < WORTH_A_RESTART * size) [job.work, size] = [work(this), 0];
      nextLook = performance.now() + 20 * (performance.now() - start);
    };
  }

  private enqueueCheck(assignment: Assignment, check: Work<void>): void {
    const pending = this.checks.get(assignment);
    if (pending && this.jobs.includes(pending.job)) {
      pending.queue.push(check);
      return;
    }
    const queue = [check];
    function* drain(): Work<void> {
      for (const each of queue) yield* each;
    }
    this.checks.set(assignment, {
      job: this.addJob(assignment.engine, CHECK_WEIGHT, drain(), () => this.open.size > 0),
      queue,
    });
  }

  private addJob(engine: string, weight: number, work: Work<void>, isWanted: () => boolean): Job {
    const charge = this.jobs.length > 0 ? Math.min(...this.jobs.map((job) => job.charge)) : 0;
    const job = { engine, weight, work, charge, bytes: 0, isWanted };
    // A check goes before the engines whose charge it shares.
    if (weight === CHECK_WEIGHT) this.jobs.unshift(job);
    else this.jobs.push(job);
    return job;
  }

  private run(job: Job): void {
    const milliseconds = Math.min(
      SHORTEST_TURN_MILLISECONDS + (job.charge * job.weight) / 4,
      LONGEST_TURN_MILLISECONDS,
    );
    const start = performance.now();
    this.onTurn?.(job.engine);
    try {
      if (runSlice(job.work, milliseconds).done) this.remove(job);
    } catch (error) {
      this.remove(job);
      this.emit(describeFailure(job.engine, error));
    }
    job.charge += (performance.now() - start) / job.weight;
    // Asking costs a system call, which short turns would feel.
    if (milliseconds < LONGEST_TURN_MILLISECONDS) return;
    const growth = process.memoryUsage.rss() - this.residentBytes;
    this.residentBytes += growth;
    job.bytes += growth;
    // Memory is not handed back at once, so only a job that is still growing is blamed.
    const isGreediest = this.jobs.includes(job) && this.jobs.every((other) => other.bytes <= job.bytes);
    if (isGreediest && growth > 0 && isOverMemoryLimit()) {
      this.remove(job);
      this.emit({ kind: 'gave-up', engine: job.engine, reason: 'the memory budget is used up' });
    }
  }

  private remove(job: Job): void {
    this.jobs = this.jobs.filter((other) => other !== job);
    if (job === this.preparation) this.preparation = undefined;
  }
}

function describeFailure(engine: string, error: unknown): LaneEvent {
  // A RangeError is a Map, an array or the stack that has reached the runtime's limit.
  if (error instanceof GaveUp || error instanceof RangeError) return { kind: 'gave-up', engine, reason: error.message };
  if (error instanceof Rejection)
    return { kind: 'fault', message: `a result of ${engine} was rejected: ${error.message}` };
  return { kind: 'fault', message: `${engine} failed: ${error instanceof Error ? error.stack : String(error)}` };
}
