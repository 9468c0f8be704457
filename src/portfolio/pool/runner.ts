import { collectGarbage, GaveUp, MemoryExhausted, withMemoryAccount, type MemoryAccount } from '../../base/memory.js';
import { parametersWith, withParameters, type ParameterValues, type Tuning } from '../../base/parameters.js';
import { effortSpent, runSlice, urgentEffortSpent, type Work } from '../../base/work.js';
import { Rejection } from '../../certify/rejection.js';
import { Superseded } from '../jobs/complete-trace.js';
import { runGateJob } from '../jobs/gate-job.js';
import { runReductionJob } from '../jobs/reduction-job.js';
import { runWordJob } from '../jobs/word-job.js';
import { Workspace } from '../jobs/workspace.js';
import type { CleanBound, JobEvent } from '../exchange/messages.js';
import type { Ending, Grant, Order, TurnReport } from './orders.js';

interface Resident {
  readonly name: string;
  readonly problem: number;
  readonly work: Work<void>;
  readonly parameters: Tuning;
  readonly account: MemoryAccount;
}

/** The jobs that live in one thread. Each keeps all its state between its turns. */
export class Runner {
  private readonly workspaces = new Map<number, Workspace>();
  private readonly residents = new Map<number, Resident>();
  private events: JobEvent[] = [];
  /** Of a turn's clean steps, only the deepest for each goal is told. */
  private readonly bounds = new Map<number, CleanBound>();

  obey(order: Exclude<Order, Grant>): void {
    switch (order.kind) {
      case 'notice':
        if (order.notice.kind === 'problem') this.workspaces.set(order.problem, new Workspace(order.notice));
        else this.workspaces.get(order.problem)!.hear(order.notice);
        return;
      case 'drop':
        return this.drop(order.job);
      case 'forget':
        this.workspaces.delete(order.problem);
        for (const [job, { problem }] of this.residents) if (problem === order.problem) this.residents.delete(job);
        return;
      case 'collect':
        collectGarbage();
    }
  }

  has(job: number): boolean {
    return this.residents.has(job);
  }

  /** Takes in work that needs what only this thread has. */
  adopt(job: number, problem: number, name: string, values: ParameterValues, work: Work<void>): void {
    this.residents.set(job, { name, problem, work, parameters: parametersWith(values), account: { bytes: 0 } });
  }

  turn({ problem, job, effort: granted, spec }: Grant): TurnReport {
    const workspace = this.workspaces.get(problem);
    if (spec && workspace) {
      const context = { id: job, workspace, spec, emit: this.emit };
      const run = spec.level === 'words' ? runWordJob : spec.engine === 'reduction' ? runReductionJob : runGateJob;
      this.adopt(job, problem, spec.engine, spec.parameters, run(context));
    }
    const [effort, urgentEffort, start] = [effortSpent(), urgentEffortSpent(), performance.now()];
    const resident = this.residents.get(job);
    const ending = resident && advance(resident, granted);
    if (ending) this.drop(job);
    const events = [...this.bounds.values(), ...this.events];
    this.bounds.clear();
    this.events = [];
    return {
      problem,
      job,
      granted,
      effort: effortSpent() - effort,
      urgentEffort: urgentEffortSpent() - urgentEffort,
      milliseconds: performance.now() - start,
      bytes: resident?.account.bytes ?? 0,
      events,
      ending,
    };
  }

  private drop(job: number): void {
    const resident = this.residents.get(job);
    if (resident) this.workspaces.get(resident.problem)?.leave(job);
    this.residents.delete(job);
  }

  private readonly emit = (event: JobEvent): void => {
    if (event.kind === 'clean') this.bounds.set(event.goal, event);
    else this.events.push(event);
  };
}

function advance({ name, work, parameters, account }: Resident, effort: number): Ending | undefined {
  try {
    return withMemoryAccount(account, () => withParameters(parameters, () => runSlice(work, effort))).done
      ? { kind: 'done' }
      : undefined;
  } catch (error) {
    if (error instanceof Superseded) return { kind: 'done' };
    if (error instanceof MemoryExhausted) return { kind: 'out-of-memory', bytesWanted: error.bytesWanted };
    // A RangeError is a Map, an array or the stack that has reached the runtime's limit.
    if (error instanceof GaveUp || error instanceof RangeError) return { kind: 'gave-up', reason: error.message };
    if (error instanceof Rejection)
      return { kind: 'fault', message: `a result of ${name} was rejected: ${error.message}` };
    return { kind: 'fault', message: `${name} failed: ${error instanceof Error ? error.stack : String(error)}` };
  }
}
