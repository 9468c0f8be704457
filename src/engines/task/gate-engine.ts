// What an engine that works on gates is given, and how it answers.
import type { Work } from '../../base/work.js';
import type { Edge } from '../../ir/aig/aig.js';
import type { CircuitTrace } from '../../ir/aig/circuit.js';
import type { Clause, Machine } from '../../ir/aig/netlist.js';
import type { CnfCover } from '../../solvers/cnf/cnf-cover.js';
import type { Settings } from './engine.js';

/** The question whether some run reaches a step where `target` is true. */
export interface GateGoal {
  readonly target: Edge;
}

/** With the facts that the engine took, the clauses are inductive at `depth`. */
export interface GateProof {
  readonly clauses: readonly Clause[];
  readonly depth: number;
  /** Those of the task's constraints that it needs, where that is known. */
  readonly constraints?: readonly Edge[];
}

/** Messages between the jobs that search one circuit. */
export interface Channel {
  send(message: readonly number[]): void;
  /** The oldest of another job that was not skipped. */
  peek(): ArrayLike<number> | undefined;
  skip(): void;
}

export interface GateTask {
  /** It may hold far more than the cones of the goals, and other jobs of the thread add gates to it too. */
  readonly machine: Machine;
  readonly cover: CnfCover;
  readonly constraints: readonly Edge[];
  readonly goals: readonly GateGoal[];
  readonly settings: Settings;
  /** No trace deeper than this is wanted; Infinity without `--bound`. */
  readonly bound: number;
  /** Under a bound, for BMC. */
  readonly channel?: Channel;
  /** Reported with every verdict; engines write to it. */
  readonly statistics: Record<string, number>;
  /** False once any engine has decided the goal. */
  isOpen(goal: GateGoal): boolean;
  /** True once any engine has found a trace to the goal. */
  isReached(goal: GateGoal): boolean;
  /** The deepest step up to which some engine found the goal clean; -1 for none. */
  cleanDepth(goal: GateGoal): number;
  /** Proved invariants that read no latches but those among `leaves`, and that no earlier call gave. */
  takeFacts(leaves: readonly Edge[]): Clause[];
  reportClean(goal: GateGoal, depth: number): void;
  /** It decides every goal that it passes. */
  reportTrace(trace: CircuitTrace): Work<void>;
  /** Under a bound: a run that lasts that long, which spares the search for assumptions that end every run. */
  reportSurvivor(trace: CircuitTrace): Work<void>;
  reportProof(goals: readonly GateGoal[], proof: GateProof): Work<void>;
}

/** Works until no goal is open or it can do no more; it may also throw `GaveUp`. Nothing it reports is trusted. */
export type GateEngine = (task: GateTask) => Work<void>;
