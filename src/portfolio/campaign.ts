// One problem in the pool. It lays the design out for the threads, keeps the jobs in step with the goals that are open,
// and passes on what they find.
import { parameters, type ParameterValues } from '../base/parameters.js';
import type { Work } from '../base/work.js';
import type { Term } from '../ir/terms/term.js';
import type { Trace } from '../ir/trace.js';
import { Chores } from './chores.js';
import { Board } from './exchange/board.js';
import { ClauseLog } from './exchange/clause-log.js';
import {
  FIRST_REDUCTION,
  type CleanBound,
  type Fact,
  type Finding,
  type Hit,
  type JobEvent,
  type Notice,
} from './exchange/messages.js';
import { Wire } from './exchange/wire.js';
import type { Verdict } from './ledger.js';
import { Agenda, type Assignment } from './plan/agenda.js';
import { presetsFor, sparePreset } from './plan/presets.js';
import { groupWords } from './plan/word-groups.js';
import type { TurnReport } from './pool/orders.js';
import { type Client, type Job, type Pool } from './pool/pool.js';
import { Share } from './pool/queue.js';
import { prepareGates, type PreparedGates } from './prepare-gates.js';
import type { Problem } from './problem.js';
import { ProofStore } from './proof-store.js';
import { Recheck } from './recheck.js';
import type { Harvest } from './record.js';
import { hitsOnTerms } from './replay.js';
import { restated } from './restate.js';
import type { Stored } from './store/format.js';
import { Transfer } from './transfer.js';
import { TwinGoals } from './twin-goals.js';

export interface CampaignListener extends Pick<Client, 'onTimeout' | 'onError'> {
  onVerdict(verdict: Verdict): void;
  onClean(bound: CleanBound): void;
  /** Some run meets the assumptions up to this step. */
  onSurvivor?(step: number): void;
  /** An engine has stopped early; the others go on. */
  onLoss(engine: string, reason: string): void;
  onFault(message: string): void;
  /** All that has come in was told. `isIdle` says that no job is left. */
  onQuiet(isIdle: boolean): void;
}

export class Campaign implements Client {
  readonly notices: Notice[] = [];
  readonly parameters: ParameterValues;
  readonly deadline: number;
  readonly usesZ3: boolean;
  /** Of all its jobs, in all threads. */
  effort = 0;
  private readonly board: Board;
  private readonly agenda: Agenda;
  private readonly store: ProofStore;
  private readonly openGoals = new Set<number>();
  private readonly chores: Chores;
  private readonly shares: Record<'gates' | 'words' | 'replay', Share>;
  /** Goals that have waited for a twin in vain. */
  private readonly released: number[] = [];
  private gates?: PreparedGates;
  private readonly unrestated: Extract<Fact, { kind: 'words' }>[] = [];
  private readonly twins = new TwinGoals();
  private readonly verdicts = new Map<number, Verdict>();
  private readonly recheck?: Recheck;
  /** The chores that the recheck of stored facts waits for. */
  private readonly preparations = new Set<Job>();
  /** Engines wait for the recheck, which mostly leaves them nothing to do. These start them. */
  private delayed?: (() => void)[];
  private sparePresets = 0;
  private leader?: Share;

  constructor(
    private readonly problem: Problem,
    private readonly pool: Pool,
    private readonly listener: CampaignListener,
  ) {
    const { system, targets, features } = problem;
    ({ parameters: this.parameters, deadline: this.deadline } = problem);
    this.usesZ3 = problem.settings.solver === 'z3';
    this.board = Board.forGoals(targets.length);
    this.chores = new Chores(pool, this);
    this.store = new ProofStore(system.terms, targets);
    this.agenda = new Agenda(pool, this, presetsFor(problem, features), problem.roles);
    const { preparationWeight: weight, fewGoals } = parameters.presets;
    this.shares = {
      gates: new Share((features.needsWords ? weight / 4 : weight) * Math.max(1, targets.length / fewGoals)),
      words: new Share(weight / 2),
      replay: new Share(4 * weight),
    };
    const clauses = ClauseLog.allocate(features.bound === Infinity ? 0 : parameters.bmc.sharedWords);
    this.notices.push({
      kind: 'problem',
      board: this.board.cells,
      clauses,
      bound: features.bound,
      usesZ3: this.usesZ3,
    });
    pool.join(this);
    if (problem.stored) {
      this.delayed = [];
      this.recheck = this.recheckOf(problem.stored);
      this.preparations.add(this.chores.add('reuse', this.shares.replay, this.recheck.traces()));
    }
    if (this.agenda.uses('gates'))
      this.preparations.add(this.chores.add('blasting', this.shares.gates, this.prepareGates()));
    if (this.agenda.uses('words'))
      this.preparations.add(this.chores.add('grouping', this.shares.words, this.prepareWords()));
  }

  get enginesWait(): boolean {
    return this.delayed !== undefined;
  }

  get isRechecking(): boolean {
    return this.recheck?.isComplete === false;
  }

  get harvest(): Harvest {
    const { problem, verdicts, store, gates } = this;
    return { system: problem.system, names: problem.names, verdicts, store, gates };
  }

  /** Runs work on the problem's own terms, and then what that gives. */
  conclude(name: string, work: Work<() => void>): void {
    const { chores } = this;
    function* chore(): Work<void> {
      chores.afterTurn(yield* work);
    }
    this.chores.add(name, this.shares.replay, chore());
  }

  open(wanted: readonly number[]): void {
    const goals = wanted.filter((goal) => !this.verdicts.has(goal));
    for (const goal of goals) {
      this.openGoals.add(goal);
      this.board.open(goal);
    }
    this.agenda.openGoals(goals);
  }

  close(goal: number, isReached = false): void {
    if (!this.openGoals.delete(goal)) return;
    this.board.close(goal, isReached);
    this.agenda.close(goal);
    for (const copy of this.twins.take(goal)) this.released.push(copy.goal);
  }

  stop(): void {
    for (const goal of this.openGoals) this.board.close(goal, false);
    this.openGoals.clear();
    this.agenda.clear();
    this.chores.clear();
    this.pool.leave(this);
  }

  onTurn(job: Job | undefined, { events, effort, ending }: TurnReport): void {
    this.effort += effort;
    if (ending?.kind === 'fault') this.listener.onFault(ending.message);
    const before = this.openGoals.size;
    let found = 0;
    for (const event of events) found += this.handle(event, job as Assignment | undefined);
    if (job) job.share.results += found + before - this.openGoals.size;
    this.chores.endTurn();
  }

  onEnding(job: Job, reason?: string): void {
    if (reason) this.listener.onLoss(job.name, reason);
    if (!this.chores.finish(job)) return this.agenda.finish(job as Assignment);
    if (this.preparations.delete(job) && this.preparations.size === 0 && this.recheck)
      this.chores.add('reuse', this.shares.replay, this.recheck.facts({ gates: this.gates, wire: this.store.wire }));
    if (this.chores.isEmpty) this.startEngines();
  }

  onDeath(): void {
    for (const goal of this.openGoals) if (!this.board.isOpen(goal)) this.board.open(goal);
  }

  onSpareThread(): boolean {
    const preset =
      this.sparePresets < parameters.presets.maxSpare ? sparePreset(this.problem, this.sparePresets) : undefined;
    if (!preset || this.agenda.isEmpty || !this.agenda.addPreset(preset)) return false;
    this.sparePresets++;
    return true;
  }

  onTimeout(): void {
    this.listener.onTimeout();
  }

  onError(error: unknown): void {
    this.listener.onError(error);
  }

  onQuiet(): void {
    const released = this.released.splice(0).filter((goal) => this.openGoals.has(goal));
    if (released.length > 0) this.agenda.openGoals(released);
    this.listener.onQuiet(this.agenda.isEmpty && this.chores.isEmpty);
    if (this.released.length > 0) this.onQuiet();
  }

  private recheckOf(stored: Stored): Recheck {
    const { problem, board, store, chores } = this;
    // A goal that is not open yet, such as a later rung, is settled too, and is then never opened.
    const reuse = (verdict: Verdict): void =>
      chores.afterTurn(() => this.verdicts.has(verdict.goal) || this.settle({ ...verdict, isReused: true }));
    return new Recheck(
      stored,
      { ...problem, bound: problem.features.bound, board },
      {
        onFact: (fact) => chores.afterTurn(() => this.tell({ kind: 'fact', fact })),
        onProved: (goal, fact, engine) =>
          reuse({ kind: 'unreachable', goal, engine, proof: () => store.proofOf(fact) }),
        onReached: (goal, trace, engine) => reuse({ kind: 'reached', goal, engine, trace }),
        onSlow: () => chores.afterTurn(() => this.startEngines()),
      },
    );
  }

  private whenEnginesStart(action: () => void): void {
    if (this.delayed) this.delayed.push(action);
    else action();
  }

  private startEngines(): void {
    const { delayed = [] } = this;
    this.delayed = undefined;
    for (const action of delayed) action();
  }

  private *prepareGates(): Work<void> {
    const { system, targets, features } = this.problem;
    const notices: Notice[] = [];
    const gates = yield* prepareGates(system, targets, this.board, features.bound, (notice) => notices.push(notice));
    this.chores.afterTurn(() => {
      this.gates = this.store.gates = gates;
      for (const notice of notices) this.tell(notice);
      this.whenEnginesStart(() => this.startOnGates(gates));
      for (const fact of this.unrestated.splice(0)) this.tellGates(fact);
    });
  }

  private startOnGates(gates: PreparedGates): void {
    const whole = {
      goals: [...this.problem.targets.keys()],
      size: gates.first.netlist.size,
      reduction: FIRST_REDUCTION,
      constraints: this.allConstraints,
    };
    for (const twin of gates.twins) {
      const transfer = new Transfer(twin, gates, this.store.factOf, this.board);
      for (const goal of this.twins.hold(twin, transfer, (each) => this.openGoals.has(each))) this.agenda.close(goal);
    }
    this.agenda.setGroups(
      'gates',
      gates.groups.map((group) => ({ ...group, reduction: FIRST_REDUCTION })),
      whole,
    );
  }

  private *prepareWords(): Work<void> {
    const { system, targets, hints } = this.problem;
    const wire = yield* Wire.of(system, targets, hints);
    const groups = yield* groupWords(wire.image);
    this.chores.afterTurn(() => {
      this.store.wire = wire;
      this.tell({ kind: 'terms', image: wire.image });
      const whole = { goals: [...targets.keys()], size: wire.image.nexts.length };
      this.whenEnginesStart(() => this.agenda.setGroups('words', groups, whole));
    });
  }

  private get allConstraints(): number[] {
    return [...this.gates!.basis.netlist.constraints.keys()];
  }

  private tell(notice: Notice): void {
    if (notice.kind === 'fact') this.store.add(notice.fact);
    this.notices.push(notice);
  }

  /** Gives the number of goals that the event is likely to decide soon. */
  private handle(event: JobEvent, job: Assignment | undefined): number {
    const { agenda, store } = this;
    switch (event.kind) {
      case 'clean':
        for (const goal of [event.goal, ...this.twins.of(event.goal)]) this.listener.onClean({ ...event, goal });
        if (this.leader) this.leader.leads = false;
        this.leader =
          event.engine !== 'bmc' && job?.preset.level === 'words' && this.openGoals.size <= parameters.presets.fewGoals
            ? job?.share
            : undefined;
        if (this.leader) this.leader.leads = true;
        break;
      case 'survivor':
        if (!this.gates!.blasted.hasCuts) this.listener.onSurvivor?.(event.step);
        break;
      case 'fact':
        this.tell(event);
        if (event.fact.kind === 'words' && agenda.uses('gates')) this.tellGates(event.fact);
        break;
      case 'reduction':
        if (!job) break;
        this.tell(event);
        job.group.reduction = event.number;
        agenda.restart(job.group, ({ engine, confirms }) => engine !== 'reduction' && !confirms);
        break;
      case 'needs-all-constraints':
        for (const group of new Set(event.goals.map((goal) => agenda.groupOf('gates', goal)))) {
          if (group.constraints!.length === this.allConstraints.length) continue;
          Object.assign(group, { constraints: this.allConstraints, reduction: FIRST_REDUCTION });
          agenda.restart(group, () => true);
        }
        break;
      case 'proved': {
        const { goal, engine, statistics, story, fact } = event;
        this.carryOver(event, goal);
        this.decide({ kind: 'unreachable', goal, engine, statistics, story, proof: () => store.proofOf(fact) });
        break;
      }
      case 'word-trace':
        this.reach(event, event.hits, store.wire!.unpack<Trace>(event.trace));
        break;
      case 'gate-trace':
        for (const [goal, step] of event.hits)
          this.carryOver({ ...event, trace: event.trace.slice(0, step + 1) }, goal);
        return this.takeGateTrace(event);
    }
    return 0;
  }

  private carryOver(event: Extract<JobEvent, { kind: 'proved' | 'gate-trace' }>, original: number): void {
    const conclude = (goal: number, events: readonly JobEvent[]): void => {
      for (const each of events) this.handle(each, undefined);
      if (this.gates!.blasted.hasCuts || events.every(({ kind }) => kind === 'fact')) this.released.push(goal);
    };
    const work = this.twins.carryOver(event, original, (...result) => this.chores.afterTurn(() => conclude(...result)));
    if (work) this.chores.add(event.engine, this.shares.replay, work);
  }

  /** A trace that the user will see, or that passes a cut, is replayed on the terms too. */
  private takeGateTrace(event: Extract<JobEvent, { kind: 'gate-trace' }>): number {
    const { problem } = this;
    const { roles, features } = problem;
    const { blasted } = this.gates!;
    const trace = blasted.traceOf(event.trace);
    const hits = event.hits.filter(([goal, step]) => this.openGoals.has(goal) && step <= features.bound);
    for (const [goal] of event.hits) this.agenda.close(goal, 'gates');
    const isSettled = ([goal]: Hit): boolean => roles[goal] === 'trigger' && !blasted.hasCuts;
    this.reach(event, hits.filter(isSettled), trace);
    const unsettled = hits.filter((hit) => !isSettled(hit)).map(([goal]) => goal);
    function* replay(campaign: Campaign): Work<() => void> {
      const confirmed = yield* hitsOnTerms(problem, unsettled, trace, blasted.hasCuts);
      return () => campaign.reach(event, confirmed, trace);
    }
    if (unsettled.length > 0) this.conclude(event.engine, replay(this));
    return unsettled.length;
  }

  private reach({ engine, statistics }: Finding, hits: readonly Hit[], trace: Trace): void {
    for (const [goal, step] of hits)
      this.decide({ kind: 'reached', goal, engine, statistics, trace: trace.slice(0, step + 1) });
  }

  private decide(verdict: Verdict): void {
    if (this.openGoals.has(verdict.goal)) this.settle(verdict);
  }

  private settle(verdict: Verdict): void {
    this.verdicts.set(verdict.goal, verdict);
    this.close(verdict.goal, verdict.kind === 'reached');
    this.listener.onVerdict(verdict);
  }

  /** Says in gates what an engine on words has proved. */
  private tellGates(fact: Extract<Fact, { kind: 'words' }>): void {
    if (!this.gates) return void this.unrestated.push(fact);
    const lemma = restated(this.gates, this.store.wire!.unpack<Term[]>(fact.conditions));
    if (!lemma) return;
    this.tell({
      kind: 'fact',
      fact: { kind: 'restated', number: this.board.nextFactNumber(), premises: [fact.number], lemma },
    });
  }
}
