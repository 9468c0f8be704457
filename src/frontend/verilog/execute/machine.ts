import { groupBy } from '../../../base/maps.js';
import type { Term } from '../../../ir/terms/term.js';
import {
  nameOf,
  type Case,
  type Check,
  type Expression,
  type If,
  type Label,
  type Variable,
  type Assignment,
  type Driver,
} from '../design/tree.js';
import type { AnnotatedTerms } from './annotated-terms.js';
import { Budget } from './budget.js';
import { CallFrame, join, type Branch, type Slot } from './frames.js';
import { MemoryLog, spoiled } from './memory-log.js';
import { partition, type Piece, type Span } from './pieces.js';
import { StatementLog, type Site, type Write, type Decision } from './statement-log.js';

export type Temporal = Extract<Expression, { kind: 'past' | 'triggered' | 'free' }>;

/** What the automatic checks want to know of a run. */
export interface Probes {
  /** If `condition` holds here, a select is out of range or a divisor is zero. */
  hazard(machine: Machine, origin: Expression, condition: Term, isWrite?: boolean): void;
  /** Whether each arm matches, the earlier ones aside. */
  branch(machine: Machine, statement: If | Case, matches: readonly Term[]): void;
  /** A whole expression is about to be assigned or tested. */
  value(machine: Machine, expression: Expression): void;
}

/** Lets `coverage` put a fault into each statement. Each gives what is to stand in the place of its last argument. */
export interface Faults {
  value(machine: Machine, statement: Assignment | Driver, value: Term): Term;
  conditions(machine: Machine, statement: If | Case, conditions: readonly Term[]): readonly Term[];
}

/** Why a value is unknown. */
export interface UnknownSource {
  readonly at: number;
  readonly message: string;
  readonly isPromise?: boolean;
}

/** The world outside the code that a machine runs. */ export interface Host {
  readonly terms: AnnotatedTerms;
  read(variable: Variable, span: Span, at: number): Term;
  /** The array term of a variable that is kept as a memory. */
  memory(variable: Variable): Term | undefined;
  /** As the option of that name. */
  readonly fixesOpenResults?: boolean;
  /** The index that an array of one dimension takes `index` for, where that is another. */
  address?(variable: Variable, index: Term, at: number): Term;
  /** Which bits of a net are at `z`. */
  floating(variable: Variable, span: Span): Term;
  /** What bits hold if this process leaves them alone, where that is known. */
  held?(slot: Slot, span: Span): Term | undefined;
  /** Sees the value of each name and select, and may replace it. */
  observe?(term: Term): Term;
  /** Reads of this variable bypass the process's own assignments. */
  isCut?(variable: Variable): boolean;
  /** `origin` is the constant, select or division whose result it stands for. */
  arbitrary(width: number, origin?: Expression, source?: UnknownSource): Term;
  /** The same value, which rewriting cannot see. */
  opaque(term: Term): Term;
  readonly probes?: Probes;
  readonly faults?: Faults;
  /** The bits of a run-time value that are `x` or `z`. */
  unknownBits(value: Term): Term;
  /** Those that are so because of an `x` that the source spells out as an initial value. */
  unsetBits(value: Term): Term;
  /** The variable is assigned after a delay. */
  late?(variable: Variable, delay: number): void;
  temporal(expression: Temporal, machine: Machine): Term;
  check(check: Check, machine: Machine): void;
  complain(at: number, message: string, reached: Term): void;
}

export const unassigned = (variable: Variable): UnknownSource => ({
  at: variable.at,
  message: `'${nameOf(variable)}' is read before it is assigned`,
});

const NO_TERMS: readonly Term[] = [];

/** A block that can be left from within. */
interface Region {
  readonly label: Label;
  readonly frame: CallFrame;
  readonly exits: Branch[];
  /** Something inside it leaves a region further out. */
  leaks: boolean;
}

/** The state of a symbolic execution: all paths through the code are run at once, and merged where they meet. */
export class Machine {
  readonly terms: AnnotatedTerms;
  readonly root: CallFrame;
  /** Where the first delay stands that the code has passed. */
  delay?: number;
  readonly budget = new Budget();
  readonly memories = new Map<Variable, MemoryLog>();
  readonly log = new StatementLog();
  /** What the `ref` formals of the calls under way stand for. */
  references: ReadonlyMap<Variable, Expression> = new Map();
  frame: CallFrame;
  /** Static variables are read as they were before the process ran, as concurrent assertions and `$past` read them. */
  sampling = false;
  /** The value of each operand of the expression under way. Once it is closed, nothing is evaluated again. */
  journal?: { readonly values: Map<Expression, Term>; readonly isClosed: boolean };

  private readonly slots = new Map<Variable, Slot>();
  private readonly pendingSlots = new Map<Variable, Slot>();
  private readonly declared: { slot: Slot; hidden?: Slot }[] = [];
  private readonly regions: Region[] = [];
  /** What has been assigned since `spoilIf` began. */
  private assigned?: (Span & { slot: Slot })[];

  constructor(public host: Host) {
    this.terms = host.terms;
    this.frame = this.root = new CallFrame(this.terms);
  }

  /** The condition on which control is here. */
  get reached(): Term {
    return this.frame.reached();
  }

  get alive(): boolean {
    return this.terms.plain(this.frame.live) !== this.terms.false;
  }

  read(variable: Variable, span: Span, at: number): Term {
    const outer = (part: Span): Term =>
      variable.automatic
        ? this.host.arbitrary(part.width, undefined, unassigned(variable))
        : this.host.read(variable, part, at);
    const slot = this.slots.get(variable);
    if (!slot || this.host.isCut?.(variable)) return outer(span);
    const own = this.frame.read(slot, span, outer)!;
    const captured =
      variable.automatic || ((variable.isLoopIndex || variable.isAssertionLocal) && own.operator === 'constant');
    if (this.sampling && !captured) return outer(span);
    this.log.read(variable, span, own);
    return own;
  }

  /** Enters an assignment in the log. It takes place if control is here and `enable` holds. */
  note(
    site: Site,
    place: Span & Pick<Write, 'variable' | 'address'>,
    term: Term,
    pending: boolean,
    enable = this.terms.true,
  ): void {
    this.log.write(site, place, term, pending, this.provisos(enable));
  }

  /** What must hold for control to be here, beyond the arms that it has taken; and `condition`. */
  provisos(condition = this.terms.true): readonly Term[] {
    let all = condition === this.terms.true ? NO_TERMS : [condition];
    for (let frame: CallFrame | undefined = this.frame; frame; frame = frame.parent)
      if (frame.live !== this.terms.true) all = [...all, frame.live];
    return all;
  }

  write(variable: Variable, piece: Piece, pending: boolean): void {
    const slots = pending ? this.pendingSlots : this.slots;
    let slot = slots.get(variable);
    if (!slot) slots.set(variable, (slot = { variable, pending, gone: false }));
    this.frame.write(slot, piece);
    this.assigned?.push({ slot, low: piece.low, width: piece.width });
  }

  /** Runs some code. Where `condition` holds, all that any path through it assigns is `arbitrary` afterwards. */
  spoilIf(condition: Term, run: () => void, arbitrary: (width: number) => Term): void {
    const { terms, assigned: outer, reached } = this;
    const exitCounts = this.regions.map(({ exits }) => exits.length);
    const writeCounts = new Map(
      [...this.memories.values()].flatMap(({ blocking, pending }) =>
        [blocking, pending].map((writes) => [writes, writes.length] as const),
      ),
    );
    const assigned = (this.assigned = [] as (Span & { slot: Slot })[]);
    run();
    this.assigned = outer;
    const frames = [
      this.frame,
      ...this.regions.flatMap(({ exits }, index) => exits.slice(exitCounts[index]).map(({ frame }) => frame)),
    ];
    for (const [slot, spans] of groupBy(assigned, ({ slot }) => slot)) {
      if (slot.gone || slot.variable.isLoopIndex) continue;
      for (const { low, width } of partition(spans)) {
        const piece = { low, width, term: arbitrary(width), enable: condition };
        for (const frame of frames) frame.write(slot, piece);
        outer?.push({ slot, low, width });
      }
    }
    const guard = terms.and(reached, condition);
    for (const writes of [...this.memories.values()].flatMap(({ blocking, pending }) => [blocking, pending]))
      for (const write of writes.slice(writeCounts.get(writes) ?? 0))
        writes.push(...spoiled(terms, write, guard, arbitrary));
  }

  /** What a statement assigns, given what it computes. */
  withFault(statement: Assignment | Driver, value: Term): Term {
    return this.host.faults?.value(this, statement, value) ?? value;
  }

  memoryLog(variable: Variable): MemoryLog | undefined {
    let log = this.memories.get(variable);
    const memory = log || variable.automatic ? undefined : this.host.memory(variable);
    if (memory) this.memories.set(variable, (log = new MemoryLog(this.terms, memory)));
    return log;
  }

  memoryView(variable: Variable): Term | undefined {
    return this.sampling || this.host.isCut?.(variable) ? this.host.memory(variable) : this.memoryLog(variable)?.view;
  }

  wordOfMemory(variable: Variable, address: Term): Term {
    const [view, log] = [this.memoryView(variable)!, this.memoryLog(variable)!];
    return view === log.view ? log.wordAt(address) : this.terms.read(view, address);
  }

  /** A new copy of an automatic variable, which lasts until the enclosing `scoped` returns. */
  declare(variable: Variable, term: Term, site = this.log.site(variable.at, true)): void {
    this.note(site, { variable, low: 0, width: term.width }, term, false);
    const slot = { variable, pending: false, gone: false };
    this.declared.push({ slot, hidden: this.slots.get(variable) });
    this.slots.set(variable, slot);
    this.frame.write(slot, { low: 0, width: term.width, term, enable: this.terms.true });
  }

  scoped<Result>(run: () => Result): Result {
    const mark = this.declared.length;
    const result = run();
    while (this.declared.length > mark) {
      const { slot, hidden } = this.declared.pop()!;
      slot.gone = true;
      this.frame.writes.delete(slot);
      if (hidden) this.slots.set(slot.variable, hidden);
      else this.slots.delete(slot.variable);
    }
    return result;
  }

  sampled<Result>(evaluate: () => Result): Result {
    const { sampling } = this;
    this.sampling = true;
    const result = evaluate();
    this.sampling = sampling;
    return result;
  }

  /** Runs the first arm whose condition holds, and arm number `conditions.length` if none does. */
  branch(
    conditions: readonly Term[],
    run: (arm: number) => void,
    source?: Pick<Decision, 'places' | 'isCase' | 'firstRead'>,
  ): void {
    const { terms, log, frame: parent } = this;
    const open: number[] = [];
    for (let arm = 0; open.length === 0 || (conditions[open.at(-1)!] ?? terms.true) !== terms.true; arm++) {
      if (conditions[arm] !== terms.false) open.push(arm);
    }
    if (open.length === 1) return run(open[0]);
    const [outer, endRead] = [log.guard, log.reads.length];
    const decision = { log, conditions, firstRead: endRead, endRead, ...source };
    const noneBefore = [terms.true];
    const branches = open.map((arm, position): Branch => {
      const condition = conditions[arm] ?? terms.true;
      const taken = (): Term => {
        while (noneBefore.length <= position)
          noneBefore.push(terms.and(noneBefore.at(-1)!, terms.not(conditions[open[noneBefore.length - 1]])));
        return terms.and(noneBefore[position], condition);
      };
      const frame = (this.frame = new CallFrame(terms, parent, taken));
      log.guard = { decision, arm, outer };
      run(arm);
      return { condition, taken, frame };
    });
    log.guard = outer;
    this.frame = parent;
    this.merge(branches);
    if (branches.some(({ frame }) => frame.live !== terms.true)) {
      const survives = branches.reduceRight(
        (rest, { condition, frame }) => terms.ite(condition, frame.live, rest),
        terms.false,
      );
      parent.live = terms.and(parent.live, survives);
    }
  }

  /** Runs code that `leave(label)` jumps to the end of. */
  region(label: Label, run: () => void): void {
    const { terms, frame: parent } = this;
    const frame = (this.frame = new CallFrame(terms, parent));
    const region: Region = { label, frame, exits: [], leaks: false };
    this.regions.push(region);
    run();
    this.regions.pop();
    this.frame = parent;
    const branches = [...region.exits, { condition: terms.true, taken: () => frame.live, frame }];
    this.merge(branches);
    if (region.leaks) parent.live = terms.and(parent.live, terms.orAll(branches.map(({ taken }) => taken())));
  }

  leave(label: Label): void {
    const index = this.regions.findLastIndex((region) => region.label === label);
    const { frame: start, exits } = this.regions[index];
    const condition = this.frame.reached(start);
    if (condition !== this.terms.false)
      exits.push({ condition, taken: () => condition, frame: this.frame.snapshot(start) });
    for (const inner of this.regions.slice(index + 1)) inner.leaks = true;
    this.frame.live = this.terms.false;
  }

  /** What the code has assigned to static variables, with its nonblocking assignments last. */
  results(): Map<Variable, Piece[]> {
    const { root } = this;
    for (const [variable, slot] of this.pendingSlots) {
      for (const piece of root.writes.get(slot) ?? []) this.write(variable, piece, false);
      root.writes.delete(slot);
    }
    return new Map(
      [...root.writes].flatMap(([{ variable }, pieces]) => (variable.automatic ? [] : [[variable, pieces] as const])),
    );
  }

  private merge(branches: readonly Branch[]): void {
    join(this.frame, branches, (slot, span) => (slot.variable.automatic ? undefined : this.host.held?.(slot, span)));
  }
}
