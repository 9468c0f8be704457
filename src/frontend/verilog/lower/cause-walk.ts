// Follows some bits of one run back to the statements that made them: a dynamic slice, in the sense of Korel and Laski,
// with the conditions that kept another assignment from running, as in Agrawal's relevant slices.
//
// The walk is over the terms of the draft, where each net is still a variable. At a net it turns to the logs, finds the
// assignment that prevailed, and goes on in what that assigned and in the conditions that led to it. It visits the
// nearest place first, and the table of parameters says what each kind of dependence adds to the distance.
import { Heap } from '../../../base/heap.js';
import { getOrMake } from '../../../base/maps.js';
import { parameters } from '../../../base/parameters.js';
import { sliceIsOver, spend, type Work } from '../../../base/work.js';
import type { Bits, Cause, CauseKind, RunValues } from '../../../ir/debug.js';
import type { ArrayValue } from '../../../ir/terms/array-value.js';
import { allOnes, isArray, isBit, isConstant, isVariable, type Term } from '../../../ir/terms/term.js';
import { conjunctsOf } from '../../../ir/terms/traverse.js';
import type { Variable } from '../design/tree.js';
import { wordsOf } from '../design/types.js';
import { annotationOf, isTest } from '../execute/annotated-terms.js';
import type { Decision, Execution, Guard, Guarded, OwnRead, Write } from '../execute/statement-log.js';
import { decidingBits } from './deciding-bits.js';
import { type Part, spelled } from './shapes.js';
import type { StatementIndex } from './statement-index.js';
import type { Tick } from './clocks.js';

export interface Place extends Bits {
  readonly step: number;
  readonly distance: number;
  /** The statement whose term it is part of. */
  readonly within?: Execution;
  /** The last variable on the way to it. */
  readonly holder?: Part;
}

export interface Found {
  readonly rank: number;
  readonly cause: Cause;
}

/** What an assignment waited for in vain. */
type UnmetCondition = { readonly decision: Decision; readonly arm: number } | { readonly term: Term };

export class CauseWalk {
  /** By kind and line, so that a statement that ran often is listed once. */
  readonly found = new Map<string, Found>();
  readonly signals: Bits[] = [];
  private readonly costs = parameters.causes;
  private readonly queue = new Heap<Place>();
  private readonly visited = new Map<Execution | undefined, Map<string, bigint>>();
  private readonly armsTaken = new Map<Decision, Map<number, number>>();

  private readonly premises: ReadonlySet<Term>;

  /**
   * With `followsControl` off, it only follows values as they are handed on. `premises` are conditions of the property
   * that only say when it applies: what it then demands is what went wrong.
   */
  constructor(
    private readonly index: StatementIndex,
    private readonly run: RunValues,
    private readonly followsControl = true,
    premises: readonly Term[] = [],
  ) {
    const conjuncts = premises.flatMap((term) => conjunctsOf(index.lowering.terms, term));
    this.premises = new Set(conjuncts.map((term) => (term.operator === 'not' ? term.operands[0] : term)));
  }

  follow(place: Place): void {
    if (!place.holder && !place.within && this.premises.has(place.term))
      place = { ...place, distance: place.distance + this.costs.premise };
    if (place.bits !== 0n && place.step >= this.run.first && !isConstant(place.term))
      this.queue.push(place, place.distance);
  }

  /** Goes on until so many causes are found, or none is left. */
  *walk(wanted: number): Work<void> {
    for (let visits = 0; visits < this.costs.maxVisits && this.found.size < wanted && this.queue.size > 0; visits++) {
      const place = this.queue.pop()!;
      const { term, step, index, within } = place;
      const scope = within && within.firstRead < within.endRead ? within : undefined;
      const [visited, key] = [getOrMake(this.visited, scope, () => new Map()), `${term.id} ${step} ${index}`];
      const before = visited.get(key) ?? 0n;
      visited.set(key, before | place.bits);
      if (place.bits & ~before) this.visit({ ...place, bits: place.bits & ~before, within: scope });
      spend(1500);
      if (sliceIsOver()) yield;
    }
  }

  valueOf(term: Term, step: number, index = 0n): bigint {
    const value = this.run.at(this.index.resolve(term), step);
    return isArray(term) ? (value as ArrayValue).read(index) : (value as bigint);
  }

  /** At most two of the reasons why a statement did not run in a step; none if it ran. */
  unmetConditions({ guard, provided }: Guarded, step: number): UnmetCondition[] {
    const unmet: UnmetCondition[] = provided.filter((term) => !this.valueOf(term, step)).map((term) => ({ term }));
    for (let level = guard; level && unmet.length < 2; level = level.outer) {
      const { decision, arm } = level;
      const taken = getOrMake(
        getOrMake(this.armsTaken, decision, () => new Map()),
        step,
        () => {
          const first = decision.conditions.findIndex((condition) => this.valueOf(condition, step));
          return first < 0 ? decision.conditions.length : first;
        },
      );
      if (taken !== arm) unmet.push({ decision, arm: Math.min(taken, arm) });
      spend(100);
    }
    return unmet;
  }

  private visit(place: Place): void {
    const { term, step, distance, within } = place;
    const { draft } = this.index.lowering;
    const read = within && this.index.readsOf(within).get(term);
    if (read && this.visitRead(read, place)) return;
    if (this.followsControl && this.isIdleReset(term, step)) return;
    const role = isVariable(term) ? draft.roles.get(term) : undefined;
    if (role?.kind === 'wire' && role.source) return this.visitNet(role.source, place);
    if (role?.kind === 'state') {
      const source = step > 0 ? role.next() : role.initial();
      if (source)
        return this.follow({
          ...place,
          term: source,
          step: Math.max(step - 1, 0),
          within: undefined,
          distance: distance + this.costs.step,
        });
    }
    if (role?.kind === 'wire') return this.follow({ ...place, term: draft.definition(term)!, within: undefined });
    if (isVariable(term)) return this.noteEnd(place);
    if (annotationOf(term)) {
      // A test for `x` sees the bits that are unknown, or else that none is.
      const bits = (isTest(term) && this.valueOf(term, step) & place.bits) || place.bits;
      return this.follow({ ...place, term: term.operands[0], bits });
    }
    for (const operand of decidingBits(place, (each, index) => this.valueOf(each, step, index))) {
      if (operand.isControl && !this.followsControl) continue;
      const cost = operand.isControl ? this.costs.control : operand.isRedundant ? this.costs.redundant : 0;
      this.follow({ ...place, index: undefined, ...operand, distance: distance + cost });
    }
  }

  /** Nearly everything rests on the reset being over, which says nothing. */
  private isIdleReset(term: Term, step: number): boolean {
    const { resets, resolve, lowering } = this.index;
    if (!isBit(term) || resets.size === 0) return false;
    return resets.has(resolve(this.valueOf(term, step) ? lowering.terms.not(term) : term));
  }

  /** False where the log does not have the assignment. */
  private visitRead({ variable, low, width, position }: OwnRead, place: Place): boolean {
    const { term, step, bits, within } = place;
    const holder = { variable, low, width, bits, value: this.valueOf(term, step) };
    const left = this.visitWrites(this.index.writesOf(variable, within!.log, position), holder, step, place.distance);
    if (variable.automatic) return left === 0n;
    this.follow({ ...place, term: this.index.lowering.nets.read(variable, holder), bits: left, within: undefined });
    return true;
  }

  private visitNet(variable: Variable, place: Place): void {
    const { term, step, index, distance } = place;
    const { nets, draft, logs } = this.index.lowering;
    const word = nets.wordOf(term);
    const define = (bits: bigint, holder = place.holder): void =>
      this.follow({ ...place, term: draft.definition(term)!, bits, holder, within: undefined });
    if (!word && !isArray(term)) return define(place.bits);
    const value = this.valueOf(term, step, index);
    const holder = { variable, index, low: word?.low ?? 0, width: term.width, bits: place.bits, value };
    this.signals.push({ term: this.index.resolve(term), index, bits: place.bits });

    const isReplaced = nets.replaced.has(variable) || variable.free || variable.unmodelled || nets.merged.has(variable);
    const own = isReplaced ? [] : this.index.logsOf(variable);

    const isOverridden = word?.contributions.some(
      (each) => each.kind === 'override' && this.valueOf(each.enable, step),
    );
    let [bits, isStored] = [place.bits, false];
    for (const log of own) {
      const { tick, initial } = logs.get(log)!;
      if (initial) continue;
      const writes = this.index.writesOf(variable, log);
      const ranIn = tick && !isOverridden ? step - 1 : step;
      const mask = writes.reduce((all, write) => all | maskOf(write, holder), 0n);
      isStored ||= !this.index.lowering.continuous.has(variable) && (mask & bits) !== 0n;
      if (ranIn >= this.run.first && (ranIn === step || this.ticks(tick!, ranIn)))
        bits = this.visitWrites(writes, { ...holder, bits }, ranIn, distance);
    }
    if (isStored && step > 0)
      return this.follow({ ...place, bits, step: step - 1, distance: distance + this.costs.step });
    for (const log of own.filter((each) => logs.get(each)!.initial && this.run.first === 0))
      if (step === 0 || !nets.writers.has(variable))
        bits = this.visitWrites(this.index.writesOf(variable, log), { ...holder, bits }, 0, distance);
    define(bits, { ...holder, bits });
  }

  /** Whether a process on this clock runs at the end of a step. */
  private ticks(tick: Tick, step: number): boolean {
    const { timing } = this.index.lowering;
    if (timing.isStopped(tick) || !this.valueOf(tick.enable, step)) return false;
    if (!timing.multi || !tick.level) return true;
    const [before, after] = [this.valueOf(tick.level, step), this.valueOf(tick.level, step + 1)];
    return tick.bothEdges ? before !== after : before < after;
  }

  /** Returns the bits of `part` that none of the writes made. */
  private visitWrites(writes: readonly Write[], part: Part, step: number, distance: number): bigint {
    let left = part.bits;
    const skipped: [UnmetCondition, Write, Part][] = [];
    const passed = new Set<Decision>();
    for (const write of writes) {
      spend(100);
      const bits = left & maskOf(write, part);
      if (bits === 0n) continue;
      const { address, term } = write;
      const unmet = this.unmetConditions(write, step);
      if (address && this.valueOf(address, step) !== part.index) unmet.push({ term: address });
      if (unmet.length > 1) continue;
      const shift = BigInt(write.low - part.low);
      const value = this.valueOf(term, step, part.index);
      const isOther = (((value << shift) ^ part.value) & bits) !== 0n;
      if (unmet.length === 1) {
        if (isOther && this.followsControl) skipped.push([unmet[0], write, { ...part, bits }]);
        // Of several drivers of a net, one that is off, or has lost, has not made its value.
      } else if (
        !this.index.lowering.continuous.has(write.variable) ||
        !(isOther || this.isOff(write, bits >> shift, step))
      ) {
        this.visitWrite(
          write,
          { ...part, low: write.low, width: write.width, bits: bits >> shift, value },
          step,
          distance,
        );
        left &= ~bits;
        for (let level = write.guard; level; level = level.outer) passed.add(level.decision);
      }
      if (left === 0n) break;
    }
    // A decision that led to the assignment has been followed already.
    for (const [missing, write, own] of skipped)
      if (!('decision' in missing && passed.has(missing.decision)))
        this.visitUnmetCondition(missing, write, own, step, distance);
    return left;
  }

  private isOff(write: Write, bits: bigint, step: number): boolean {
    const { contributions } = this.index.lowering.nets.wordsIn(write.variable, write)[0];
    const own = contributions.find((each) => each.kind === 'drive' && each.drive.term === write.term);
    return (
      contributions.length > 1 && own?.kind === 'drive' && (this.valueOf(own.drive.floating(), step) & bits) === bits
    );
  }

  private visitWrite(write: Write, holder: Part, step: number, from: number): void {
    const { costs } = this;
    const { term, address, provided, isWiring, at } = write;
    const form = this.index.formOf(term, write);
    const distance = from + (isWiring ? 0 : form === 'logic' ? 1 : costs[form]);
    const penalty = this.penaltyOf(write);
    if (!isWiring)
      this.note('assignment', at, step, holder, distance + penalty + (form === 'logic' ? 0 : costs[`${form}Rank`]));
    const index = isArray(term) ? holder.index : undefined;
    this.follow({ term, bits: holder.bits, index, step, distance, within: write, holder });
    if (!this.followsControl) return;
    this.followHiddenReads(write, [term, ...provided, ...(address ? [address] : [])], step, distance);
    for (const each of [...provided, ...(address ? [address] : [])])
      this.follow({ term: each, bits: allOnes(each.width), step, distance: distance + costs.control, within: write });
    this.followGuard(write.guard, step, from, holder, penalty);
  }

  /** The conditions that led to a statement. An outer one is further away, and so is one that an earlier arm failed. */
  followGuard(guard: Guard | undefined, step: number, from: number, holder?: Part, penalty = 0): void {
    const { control, outerBranch, earlierArm } = this.costs;
    for (let [level, distance] = [guard, from + control]; level; level = level.outer, distance += outerBranch) {
      const { decision } = level;
      const own = Math.min(level.arm, decision.conditions.length - 1);
      for (let arm = own; arm >= 0; arm--)
        this.visitCondition(
          'branch',
          decision,
          arm,
          step,
          distance + (arm < own ? earlierArm : 0),
          arm < own && decision.isCase ? undefined : holder,
          penalty,
        );
    }
  }

  private visitUnmetCondition(missing: UnmetCondition, write: Write, holder: Part, step: number, from: number): void {
    const { costs } = this;
    const penalty = this.penaltyOf(write);
    if ('decision' in missing)
      return this.visitCondition('skip', missing.decision, missing.arm, step, from + costs.skip, holder, penalty);
    const { term } = missing;
    const distance = from + 1 + costs.skip + costs.control;
    if (term === write.address) this.note('skip', write.at, step, holder, distance + penalty);
    this.follow({ term, bits: allOnes(term.width), step, distance, within: write });
  }

  private visitCondition(
    kind: CauseKind,
    decision: Decision,
    arm: number,
    step: number,
    from: number,
    holder: Part | undefined,
    penalty: number,
  ): void {
    const { conditions, places, isCase } = decision;
    const term = conditions[arm];
    if (isConstant(term) || this.isIdleReset(term, step)) return;
    const plain = this.index.lowering.terms.plain(term);
    const isCopy = isCase || !places || this.index.formOf(plain, decision) === 'copy';
    const distance = from + (isCopy ? this.costs.copy : 1);
    if (places && holder)
      this.note(
        kind,
        places[arm],
        step,
        holder,
        distance + penalty + this.costs.conditionRank + (isCopy ? this.costs.copyRank : 0),
      );
    this.follow({ term, bits: 1n, step, distance, within: decision });
    this.followHiddenReads(decision, conditions, step, distance);
  }

  private followHiddenReads(within: Execution, roots: readonly Term[], step: number, from: number): void {
    const distance = from + this.costs.hiddenRead;
    for (const { term } of this.index.hiddenReadsOf(within, roots))
      this.queue.push({ term, bits: allOnes(term.width), step, distance, within }, distance);
  }

  private penaltyOf(write: Write): number {
    return !this.followsControl || this.index.isOfDesign(write) ? 0 : this.costs.checkerRank;
  }

  /** A value that the run has chosen. Those that only a monitor chooses have no holder. */
  private noteEnd({ term, step, distance, holder }: Place): void {
    const { draft, undriven } = this.index.lowering;
    const unknown = draft.unknowns.get(term);
    if (!holder || (!unknown && term.name.includes('$choice'))) return;
    const isState = draft.roles.has(term) || term.name.startsWith('$initial');
    const isFree = !unknown || (holder.variable.isOutside && !isState);
    const kind = isFree ? 'input' : undriven.has(term) ? 'unassigned' : isState ? 'unreset' : 'x';
    const at = kind === 'x' ? unknown!.at : holder.variable.at;
    this.note(kind, at, step, holder, distance, kind === 'x' ? unknown!.message : undefined);
  }

  private note(kind: CauseKind, at: number, step: number, part: Part, rank: number, reason?: string): void {
    if (wordsOf(part.variable.type).word.width === 0) return;
    const { map } = this.index.lowering.reporter;
    const location = map.position(at);
    const isStatement = kind === 'assignment' || kind === 'branch' || kind === 'skip';
    const key = isStatement ? `${location.line} ${location.file}` : `${kind} ${at}`;
    const known = this.found.get(key);
    // A line that holds both a condition and its assignment is listed as the assignment.
    const gain =
      known?.cause.step === step ? Number(kind === 'assignment') - Number(known.cause.kind === 'assignment') : 0;
    if (known && gain <= 0 && rank >= known.rank) return;
    const source = map.diagnostic('note', '', at).sourceLine ?? '';
    const cause = gain < 0 ? known!.cause : { kind, location, source, step, reason, ...spelled(part) };
    this.found.set(key, { rank: Math.min(rank, known?.rank ?? Infinity), cause });
  }
}

/** The bits of `part` that a write covers. */
function maskOf(write: Write, { low, width }: Part): bigint {
  const [from, to] = [Math.max(write.low, low), Math.min(write.low + write.width, low + width)];
  return from < to ? allOnes(to - from) << BigInt(from - low) : 0n;
}
