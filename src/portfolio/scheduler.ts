import type { CleanBound, LaneCommand, LaneEvent, NewFact, Problem, Verdict } from './messages.js';
import { plan, type Assignment } from './plan.js';
import { localThread, workerThread, type Thread } from './threads.js';

/** Workers cost time to start, so the first ones wait, and the last takes the core that the quick engines had. */
const FIRST_WORKERS_MILLISECONDS = 100;
const QUICK_MILLISECONDS = 400;

export interface Resources {
  readonly engine: string;
  readonly jobs: number;
  readonly megabytes: number;
}

export interface SchedulerListener {
  onVerdict(verdict: Verdict): void;
  onClean(bound: CleanBound): void;
  /** An engine has stopped early; the others go on. */
  onLoss(engine: string, reason: string): void;
  onFault(message: string): void;
  /** No engine can do more for the goals that are open. */
  onIdle(): void;
  /** Ctrl-C came while an engine was running in this thread. */
  onInterrupt(): void;
}

interface Member {
  readonly thread: Thread;
  batches: number;
  isIdle: boolean;
}

/** Runs the plan's threads on the open goals, and passes what each one learns to the others. */
export class Scheduler {
  private readonly members = new Set<Member>();
  private readonly openGoals = new Set<number>();
  private readonly facts: NewFact[] = [];
  private readonly bounds = new Map<string, CleanBound>();
  private readonly waiting: (readonly Assignment[])[];
  private readonly timers: NodeJS.Timeout[] = [];
  private local?: Member;
  private isStopped = false;

  constructor(
    private readonly problem: Problem,
    private readonly resources: Resources,
    private readonly listener: SchedulerListener,
  ) {
    const { quick, workers } = plan(problem, resources.engine, resources.jobs);
    this.waiting = [...workers];
    // Z3 cannot be interrupted, so it only ever runs in a worker.
    if (problem.settings.solver === 'z3') {
      this.timers.push(setTimeout(() => this.startWorkers(Infinity)));
      return;
    }
    const onStuck = (reason: string): void => (reason === 'interrupt' ? listener.onInterrupt() : this.endQuickStage());
    this.local = this.join((onEvent) => localThread(problem, quick, onEvent, onStuck));
    this.timers.push(
      setTimeout(() => this.startWorkers(resources.jobs - 1), FIRST_WORKERS_MILLISECONDS),
      setTimeout(() => this.endQuickStage(), QUICK_MILLISECONDS),
    );
  }

  get engines(): string[] {
    return [
      ...new Set(
        [...this.members].flatMap(({ thread, isIdle }) =>
          isIdle ? [] : thread.assignments.map((each) => each.engine),
        ),
      ),
    ];
  }

  open(goals: readonly number[]): void {
    for (const goal of goals) this.openGoals.add(goal);
    if (goals.length > 0) for (const member of this.members) this.send(member, { kind: 'open', goals });
  }

  close(goal: number, isReached = false): void {
    if (this.openGoals.delete(goal)) this.broadcast({ kind: 'close', goal, isReached });
  }

  stop(): void {
    this.isStopped = true;
    this.timers.forEach(clearTimeout);
    for (const { thread } of this.members) thread.stop();
    this.members.clear();
  }

  private endQuickStage(): void {
    if (!this.local) return;
    this.local.thread.stop();
    this.members.delete(this.local);
    this.local = undefined;
    this.startWorkers(Infinity);
    this.noticeIdleness();
  }

  private startWorkers(count: number): void {
    for (const assignments of this.waiting.splice(0, count)) this.startWorker(assignments);
  }

  private startWorker(assignments: readonly Assignment[]): void {
    const onDeath = (reason: string, running?: Assignment): void => {
      this.members.delete(member);
      for (const { engine } of running ? [running] : assignments) this.listener.onLoss(engine, reason);
      const survivors = running ? assignments.filter((each) => each !== running) : [];
      if (survivors.length > 0) this.startWorker(survivors);
      this.noticeIdleness();
    };
    const member = this.join((onEvent) =>
      workerThread(this.problem, assignments, this.resources.megabytes, onEvent, onDeath),
    );
  }

  private join(start: (onEvent: (event: LaneEvent) => void) => Thread): Member {
    const member: Member = { thread: start((event) => this.handle(member, event)), batches: 0, isIdle: true };
    this.members.add(member);
    for (const news of [...this.facts, ...this.bounds.values()]) this.send(member, news);
    if (this.openGoals.size > 0) this.send(member, { kind: 'open', goals: [...this.openGoals] });
    return member;
  }

  private send(member: Member, command: LaneCommand): void {
    if (command.kind === 'open') [member.batches, member.isIdle] = [member.batches + 1, false];
    member.thread.send(command);
  }

  private broadcast(command: LaneCommand, source?: Member): void {
    for (const member of this.members) if (member !== source) this.send(member, command);
  }

  private handle(source: Member, event: LaneEvent): void {
    const { listener } = this;
    switch (event.kind) {
      case 'reached':
      case 'unreachable':
        if (!this.openGoals.has(event.goal)) return;
        this.close(event.goal, event.kind === 'reached');
        return listener.onVerdict(event);
      case 'clean': {
        const key = `${event.goal} ${event.isConfirmed}`;
        if (event.depth <= (this.bounds.get(key)?.depth ?? -1)) return;
        this.bounds.set(key, event);
        this.broadcast(event, source);
        return listener.onClean(event);
      }
      case 'fact':
        this.facts.push(event);
        return this.broadcast(event, source);
      case 'gave-up':
        return listener.onLoss(event.engine, event.reason);
      case 'fault':
        return listener.onFault(event.message);
      case 'idle':
        source.isIdle = event.batches === source.batches;
        if (source === this.local && source.isIdle && this.openGoals.size > 0) return this.endQuickStage();
        return this.noticeIdleness();
    }
  }

  private noticeIdleness(): void {
    const isIdle =
      [...this.members].every((member) => member.isIdle) && (this.waiting.length === 0 || this.openGoals.size === 0);
    if (isIdle && !this.isStopped) this.listener.onIdle();
  }
}
