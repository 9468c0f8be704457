// An engine on gates, with the way back to the whole circuit. Nothing that it finds leaves the job unchecked.
import { groupBy } from '../../base/maps.js';
import { urgently, type Work } from '../../base/work.js';
import { checkClauses, replayOnGates } from '../../certify/gate-checker.js';
import { ENGINES } from '../../engines/registry.js';
import type { Settings } from '../../engines/task/engine.js';
import type { Channel, GateGoal, GateProof, GateTask } from '../../engines/task/gate-engine.js';
import { TRUE, type Edge } from '../../ir/aig/aig.js';
import type { CircuitTrace } from '../../ir/aig/circuit.js';
import { packClauses } from '../../ir/aig/gate-lemma.js';
import type { Clause, Machine } from '../../ir/aig/netlist.js';
import type { CnfCover } from '../../solvers/cnf/cnf-cover.js';
import type { Basis } from '../../transform/bits/reduction.js';
import type { Board } from '../exchange/board.js';
import { ClauseLog } from '../exchange/clause-log.js';
import { FIRST_REDUCTION, type Finding, type Hit } from '../exchange/messages.js';
import { Superseded, withAllConstraints } from './complete-trace.js';
import { publish, reportClean, type JobContext } from './job-context.js';
import type { LocalFact, Replica } from './replica.js';

interface NumberedGoal extends GateGoal {
  readonly number: number;
}

export function* runGateJob(context: JobContext): Work<void> {
  const { spec } = context;
  const task = new GateJob(context);
  if (task.goals.length > 0) yield* ENGINES[spec.engine].gates!(task);
}

class GateJob implements GateTask {
  readonly machine: Machine;
  readonly cover: CnfCover;
  readonly constraints: readonly Edge[];
  readonly goals: readonly NumberedGoal[];
  readonly settings: Settings;
  readonly bound: number;
  readonly channel?: Channel;
  readonly statistics: Record<string, number> = {};
  private readonly replica: Replica;
  private readonly basis: Basis;
  private readonly board: Board;
  private readonly taken = new Set<LocalFact>();

  constructor(private readonly context: JobContext) {
    const { workspace, spec } = context;
    const replica = (this.replica = workspace.replica(spec.reduction!, context.id));
    ({ machine: this.machine, cover: this.cover } = replica);
    ({ board: this.board, bound: this.bound } = workspace);
    this.basis = workspace.basis!;
    this.settings = spec.settings;
    if (spec.confirms) this.channel = new ClauseLog(workspace.clauses, context.id);
    this.constraints = [...new Set(spec.constraints!.map((position) => replica.constraints.get(position)!))].filter(
      (each) => each !== TRUE,
    );
    this.goals = spec.goals
      .filter((number) => this.board.isOpenToGates(number))
      .map((number) => ({ number, target: replica.targets.get(number)! }));
  }

  isOpen({ number }: NumberedGoal): boolean {
    return this.board.isOpenToGates(number);
  }

  isReached({ number }: NumberedGoal): boolean {
    return this.board.isReached(number);
  }

  cleanDepth({ number }: NumberedGoal): number {
    return this.board.cleanDepth(number, this.context.spec.confirms);
  }

  takeFacts(leaves: readonly Edge[]): Clause[] {
    const added = this.replica.factsOn(leaves).filter((fact) => !this.taken.has(fact));
    for (const fact of added) this.taken.add(fact);
    return added.map(({ clause }) => clause);
  }

  reportClean({ number }: NumberedGoal, depth: number): void {
    reportClean(this.context, number, depth);
  }

  *reportSurvivor(found: CircuitTrace): Work<void> {
    const trace = yield* this.completed(found);
    if (!trace) return;
    yield* replayOnGates(this.basis.netlist, this.basis.definitions, trace, [TRUE]);
    this.context.emit({ kind: 'survivor', step: trace.length - 1 });
  }

  reportTrace(found: CircuitTrace): Work<void> {
    return urgently(this.checkTrace(found));
  }

  reportProof(goals: readonly NumberedGoal[], proof: GateProof): Work<void> {
    return urgently(this.checkProof(goals, proof));
  }

  private *checkTrace(found: CircuitTrace): Work<void> {
    const { context, basis, board } = this;
    const trace = yield* this.completed(found);
    if (!trace) {
      context.emit({ kind: 'needs-all-constraints', goals: context.spec.goals });
      throw new Superseded();
    }
    const { trace: whole, steps } = yield* replayOnGates(
      basis.netlist,
      basis.definitions,
      trace,
      this.goals.map(({ number }) => basis.netlist.targets[number]),
    );
    const hits = this.goals.flatMap(({ number }, index): Hit[] =>
      steps[index] >= 0 && board.isOpenToGates(number) ? [[number, steps[index]]] : [],
    );
    for (const [goal] of hits) board.leaveToWords(goal);
    if (hits.length > 0) context.emit({ kind: 'gate-trace', ...this.finding, hits, trace: whole });
  }

  private *checkProof(goals: readonly NumberedGoal[], { clauses, depth, constraints }: GateProof): Work<void> {
    const { context, basis, board, replica } = this;
    const open = goals.filter((goal) => this.isOpen(goal));
    if (open.length === 0) return;
    const lemma = packClauses(this.machine.aig, replica.originOf, clauses, depth);
    const used = groupBy(this.taken, ({ lemma }) => lemma);
    const needed = new Set(constraints ?? this.constraints);
    yield* checkClauses(
      basis,
      lemma,
      open.map(({ number }) => basis.netlist.targets[number]),
      {
        substitution: replica.substitution,
        definitions: replica.definitions,
        clauses: [...used].map(([each, facts]) => ({ lemma: each, chosen: facts.map(({ stated }) => stated) })),
        constraints: context.spec.constraints!.filter((position) => needed.has(replica.constraints.get(position)!)),
      },
    );
    const premises = [
      publish(context, {
        kind: 'clauses',
        lemma,
        premises: [...replica.merges, ...[...used.values()].map(([{ number }]) => number)],
      }),
    ];
    for (const { number: goal } of open) {
      board.close(goal, false);
      context.emit({
        kind: 'proved',
        ...this.finding,
        goal,
        fact: publish(context, { kind: 'goal', goal, depth: basis.start, premises }),
      });
    }
  }

  /** On the inputs of the whole circuit, and under all its constraints. */
  private completed(trace: CircuitTrace): Work<CircuitTrace | undefined> {
    const { context, replica } = this;
    const { aig } = this.machine;
    const own = trace.map(
      (ones) => new Set([...ones].filter((edge) => aig.isInput(edge >> 1)).map((leaf) => replica.originOf(leaf >> 1))),
    );
    return withAllConstraints(context.workspace.reduction(FIRST_REDUCTION).reduction, own, context.spec.constraints!);
  }

  private get finding(): Finding {
    return { engine: this.context.spec.engine, statistics: { ...this.statistics } };
  }
}
