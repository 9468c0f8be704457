// Symbolic execution with merging. It runs all paths from some states to where each must wait: for the next cycle,
// for another thread, or at a loop that has been cut.
import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { conjunctsOf as literalsOf } from '../../../ir/terms/traverse.js';
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import type { Expression, Instruction, InstructionOf, Routine } from '../program/code.js';
import type { CycleVariables } from '../program/flow.js';
import { BOOLEAN } from '../program/types.js';
import { Agenda, merged, type State } from './agenda.js';
import { copyBlock, fillBlock } from './blocks.js';
import { declare, enter, evaluateArguments, fits, leave, retire, type Passed } from './calls.js';
import { outermostLoop, PositionMap, type Position } from './contexts.js';
import { Evaluator } from './evaluator.js';
import { settled, split } from './guards.js';
import { Journal } from './journal.js';
import { callWithoutBody } from './missing-bodies.js';
import { locate, targetsOf } from './places.js';
import { Unwinder, type Decision } from './unwinding.js';
import type { Surroundings, World } from './world.js';

export interface Policy {
  /** The loops that end a step. Absent where none may. */
  readonly cuts?: PositionMap<true>;
  /** The code runs once, and not in every step of a state machine. */
  readonly runsOnce: boolean;
  /** The step began with a `wait`. */
  readonly hasWaited?: boolean;
  readonly cycleVariables?: CycleVariables;
}

/** Thrown where a loop cannot be unwound, so that the step is run again with the loop cut. */
export class LoopToCut {
  constructor(readonly head: Position) {}
}

export const instructionAt = ({ context, position }: Position): Instruction => context.routine.code![position];

const CONDITION = { text: 'condition', type: BOOLEAN };

export class Executor {
  readonly journal: Journal;
  readonly evaluator: Evaluator;
  private readonly agenda: Agenda;
  private readonly unwinder: Unwinder;
  private readonly allocations?: Map<object, number>;
  private stops: State[][] = [];
  private stopAt = new PositionMap<State[]>();

  constructor(
    private readonly world: World,
    private readonly surroundings: Surroundings,
    private readonly policy: Policy,
  ) {
    this.journal = new Journal(world.terms);
    this.evaluator = new Evaluator(world, surroundings, this.journal);
    this.agenda = new Agenda(world, policy.cycleVariables);
    this.unwinder = new Unwinder(world, this.journal, policy.cuts !== undefined);
    this.allocations = policy.runsOnce ? new Map() : undefined;
  }

  /** Gives one state for each instruction at which paths have stopped. */
  run(states: readonly State[]): State[] {
    const { agenda, evaluator, world } = this;
    [this.stops, this.stopAt] = [[], new PositionMap()];
    for (const state of states) agenda.add(state);
    for (let state; (state = agenda.next());) {
      for (;;) {
        const instruction = instructionAt(state);
        [evaluator.state, evaluator.isCutOff, world.memory.at] = [
          state,
          false,
          state.context.caller?.at ?? instruction.at,
        ];
        if (++world.instructionsRun > LIMITS.instructions || world.terms.table.all.length > LIMITS.terms)
          fail(world.memory.at, 'the model is too large once its loops and calls are unwound; it was stopped here');
        if (!this.execute(state, instruction) || evaluator.isCutOff) break;
        if (agenda.leads(state)) continue;
        agenda.add(state);
        break;
      }
    }
    return this.stops.map((meeting) => merged(world.terms, meeting));
  }

  /** False where the state does not go on. */
  private execute(state: State, instruction: Instruction): boolean {
    const { evaluator, world } = this;
    const { at } = instruction;
    switch (instruction.kind) {
      case 'assign':
        evaluator.assign(instruction.access, evaluator.value(instruction.value), instruction.shown);
        break;
      case 'copy':
      case 'fill': {
        const size = Number(evaluator.value(instruction.size).value);
        if (size === 0) break;
        const target = locate(evaluator, instruction.target, size, true);
        if (instruction.kind === 'fill') fillBlock(evaluator, target, evaluator.value(instruction.byte), size);
        else copyBlock(evaluator, target, locate(evaluator, instruction.source, size, false), size);
        break;
      }
      case 'evaluate':
        evaluator.value(instruction.value);
        break;
      case 'check':
        evaluator.require(instruction.check, at, evaluator.condition(instruction.condition));
        break;
      case 'declare':
        declare(evaluator, instruction.variable, state.context.frame, instruction.isZeroed);
        break;
      case 'retire':
        for (const variable of instruction.variables) retire(evaluator, variable);
        break;
      case 'jump': {
        const condition = instruction.when ? evaluator.condition(instruction.when) : world.terms.true;
        if (instruction.shows && !isConstant(condition)) evaluator.show(at, CONDITION, world.terms.not(condition));
        this.branch(state, condition, instruction.label.position);
        return true;
      }
      case 'enter':
        this.journal.noteEntry(instruction.loop, state.guard.term);
        this.agenda.time(state);
        if (!outermostLoop(state)) this.surroundings.startPass(state.store);
        state.laps.set(state.context.frame.keyFor(instruction.loop), this.unwinder.start(state));
        break;
      case 'lap':
        return this.lap(state, instruction);
      case 'call':
        return this.call(state, instruction);
      case 'return':
        if (!state.context.parent) return this.stop(state);
        leave(evaluator);
        return true;
      case 'claim': {
        const site = world.sites.all.get(instruction.claim.name);
        const holds = evaluator.condition(instruction.condition);
        if (site) evaluator.record(site, site.role === 'cover' ? holds : world.terms.not(holds));
        if (site?.role !== 'assume') break;
        if (holds === world.terms.false) return false;
        state.flags = flagsFixedBy(world.terms, holds);
        break;
      }
      case 'allocate': {
        const pointer = world.heap.allocate(evaluator, instruction, this.allocations);
        state.store.set(evaluator.objectOf(instruction.result).banks[0], pointer);
        break;
      }
      case 'free':
        world.heap.free(evaluator, evaluator.value(instruction.pointer), at);
        break;
      case 'drive':
        this.surroundings.setInputs(state.store);
        break;
      case 'pause':
        if (state.hasReleased || (instruction.isForEvent && this.policy.hasWaited)) return this.stop(state);
        break;
      case 'notify':
      case 'unlock':
        if (instruction.kind === 'notify')
          this.journal.notifications.push({ events: instruction.events, when: state.guard.term });
        state.hasReleased = true;
        break;
      case 'cycle':
      case 'exit':
      case 'wait':
      case 'lock':
      case 'par':
        return this.stop(state);
    }
    state.position++;
    return true;
  }

  private stop(state: State): false {
    const meeting = this.stopAt.get(state);
    if (meeting) meeting.push(state);
    else this.stops.push(this.stopAt.set(state, [state]));
    return false;
  }

  /** Splits off the paths on which `condition` holds, which must be neither all nor none. */
  private fork(state: State, condition: Term): State {
    const [taken, left] = split(this.world.terms, state.guard, condition);
    state.guard = left;
    return { ...state, guard: taken, store: state.store.fork(), laps: new Map(state.laps) };
  }

  private branch(state: State, condition: Term, target: number): void {
    if (!isConstant(condition)) this.agenda.add({ ...this.fork(state, condition), position: target });
    state.position = condition === this.world.terms.true ? target : state.position + 1;
  }

  private lap(state: State, { loop, test }: InstructionOf<'lap'>): boolean {
    const { terms } = this.world;
    const head = { context: state.context, position: state.position };
    let [holds, isCounted] = [terms.true, false];
    for (const conjunct of test ? conjunctsOf(test.condition) : []) {
      const value = holds === terms.false ? holds : this.evaluator.valueWhere(holds, conjunct);
      [holds, isCounted] = [terms.and(holds, value), isCounted || value === terms.true];
    }
    const leaves = settled(terms, state.guard, terms.not(holds));
    if (leaves === terms.true) return ((state.position = test!.exit.position), true);
    if (leaves !== terms.false) this.agenda.add({ ...this.fork(state, leaves), position: test!.exit.position });
    if (this.policy.cuts?.get(head)) return this.stop(state);
    this.agenda.time(state);
    const decision = this.unwinder.lap(state, loop, isCounted, holds !== terms.true);
    if (decision === 'cut') throw new LoopToCut(head);
    state.position++;
    return this.obey(state, decision, 'unwinding', loop.at);
  }

  private obey(state: State, decision: Decision, kind: 'unwinding' | 'recursion', at: number): boolean {
    if (decision === 'impossible') this.agenda.dropImpossible(state);
    if (decision !== 'go-on') this.evaluator.require(kind, at, this.world.terms.boolean(decision === 'impossible'));
    return decision === 'go-on';
  }

  private call(state: State, call: InstructionOf<'call'>): boolean {
    const { evaluator } = this;
    const { terms } = this.world;
    const { callee, at } = call;
    const passed = evaluateArguments(evaluator, call.operands);
    if (callee.kind === 'routine') {
      if (callee.routine.code && !fits(callee.routine, call))
        fail(at, `this call does not fit the definition of '${callee.routine.name}'`);
      return this.invoke(state, callee.routine, call, passed);
    }
    const targets = targetsOf(evaluator, evaluator.value(callee)).filter(
      ({ when }) => settled(terms, state.guard, when) !== terms.false,
    );
    const known = targets.filter(({ object: { routine } }) => routine && fits(routine, call));
    const isWrong = terms.orAll(targets.filter((target) => !known.includes(target)).map(({ when }) => when));
    evaluator.require('pointer_validity', at, terms.not(isWrong));
    for (const { object, when } of known) {
      if (when === terms.true || (isWrong === terms.false && object === known.at(-1)!.object))
        return this.invoke((evaluator.state = state), object.routine!, call, passed);
      const own = (evaluator.state = this.fork(state, when));
      if (this.invoke(own, object.routine!, call, passed)) this.agenda.add(own);
    }
    return this.invoke((evaluator.state = state), undefined, call, passed);
  }

  private invoke(
    state: State,
    routine: Routine | undefined,
    call: InstructionOf<'call'>,
    passed: readonly Passed[],
  ): boolean {
    if (!routine?.code) {
      callWithoutBody(this.evaluator, routine, call, passed);
      state.position++;
      return true;
    }
    const callee = state.context.calling(state.position, routine);
    if (!this.obey(state, this.unwinder.call(state, callee, call.at), 'recursion', call.at)) return false;
    enter(this.evaluator, callee, call, passed);
    return true;
  }
}

function flagsFixedBy(terms: Terms, condition: Term): Map<Term, Term> {
  return new Map(
    literalsOf(terms, condition).flatMap((each) => [
      [each, terms.true],
      [terms.not(each), terms.false],
    ]),
  );
}

/** The operands of `a && b && c`. */
function conjunctsOf(condition: Expression): Expression[] {
  const isConjunction =
    condition.kind === 'choice' && condition.whenFalse.kind === 'constant' && condition.whenFalse.term.value === 0n;
  return isConjunction ? [...conjunctsOf(condition.condition), ...conjunctsOf(condition.whenTrue)] : [condition];
}
