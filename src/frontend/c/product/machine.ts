// Unbounded checking: the program as a state machine, after Clarke and Kroening. One step runs one block. The design
// moves only in the steps that end a cycle, which are all of them unless a loop was cut or there are threads.
import type { Model, Signal } from '../../../ir/model.js';
import type { State } from '../../../ir/transition-system.js';
import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { scheduleThreads } from './threads.js';
import type { World } from '../execute/world.js';
import { Bridge } from './bridge.js';
import { Control, type Move, type Schedule } from './control.js';
import { initializeStatics, type Encoding, type Stretch } from './encoding.js';
import { Exploration } from './exploration.js';
import { watchProgress } from './progress.js';
import { isInside, watchWaits } from './wait-checks.js';
import { cellOf, WHOLE } from './state-space.js';

const zeroOf = (terms: Terms, { width, indexWidth }: Term): Term =>
  indexWidth > 0 ? terms.fill(indexWidth, terms.zero(width)) : terms.zero(width);

class StepBridge extends Bridge {
  /** True in a step that goes on with the cycle of the step before. */
  readonly isMidCycle?: Term;
  /** The inputs as that step left them. */
  readonly held = new Map<Term, Term>();

  constructor(world: World, design: Model | undefined, stutters: boolean) {
    super(world, design);
    if (!stutters || !design) return;
    this.isMidCycle = world.terms.variable('$mid_cycle', 1);
    for (const input of design.inputs) this.held.set(input, world.terms.variableLike(input, `$held(${input.name})`));
  }

  current(variable: Term): Term {
    const held = this.held.get(variable);
    return held ? this.terms.ite(this.isMidCycle!, held, variable) : variable;
  }

  protected inCycle(): never {
    throw new Error('a state machine has no signal arrays');
  }

  protected noteRead(): void {}
  cycleOf(): undefined {}
  startPass(): void {}
}

export interface MachineOptions {
  readonly isThreaded: boolean;
  /** Steps need not end a cycle. */
  readonly stutters: boolean;
  /** There is a design, or a call of `next_cycle()`. */
  readonly hasCycles: boolean;
}

/** Undefined where a loop would have to be cut, and steps may not stutter. */
export function encodeMachine(
  world: World,
  design: Model | undefined,
  { isThreaded, stutters, hasCycles }: MachineOptions,
): Encoding | undefined {
  const { terms } = world;
  const bridge = new StepBridge(world, design, stutters);
  bridge.connect();
  initializeStatics(world, bridge);
  const exploration = new Exploration(world, bridge, isThreaded, stutters);
  if (!exploration.run()) return undefined;

  const { threads, locations } = exploration;
  const control = new Control(terms, threads);
  const schedule = isThreaded
    ? scheduleThreads(world, control, exploration)
    : scheduleAlone(world, control, exploration);
  const moves = locations.flatMap((location) =>
    location.block!.stops.map((stop) => ({ stop, location, taken: terms.and(schedule.active(location), stop.when) })),
  );
  const states: State[] = [...control.states(moves), ...schedule.states];
  const signals = [...control.signals, ...addRegisters(world, exploration, moves, states)];
  const cycleEnd = stutters && hasCycles ? schedule.cycleEnd : undefined;

  const inputs = new Map<Term, Term>();
  for (const input of design?.inputs ?? []) {
    const value = moves.reduce(
      (others, { stop, taken }) => terms.ite(taken, stop.drives.get(input) ?? others, others),
      bridge.current(input),
    );
    inputs.set(input, value);
    if (cycleEnd) states.push({ variable: bridge.held.get(input)!, initial: zeroOf(terms, input), next: value });
  }
  if (bridge.isMidCycle) states.push({ variable: bridge.isMidCycle, initial: terms.false, next: terms.not(cycleEnd!) });

  const stretches: Stretch[] = locations.map((location) => ({
    active: schedule.active(location),
    thread: isThreaded ? location.thread.name : undefined,
    incidents: location.block!.journal.incidents,
    steps: location.block!.journal.steps,
  }));
  const { waits } = bridge;
  // A wait in which no cycle ends has been cut like any other long loop.
  const maySpin = (): boolean =>
    !world.program.disabled.has('endless_wait') &&
    locations.some((each) => each.instruction?.kind === 'lap' && waits.some((wait) => isInside(wait, each)));
  if (cycleEnd && design && (design.properties.length > 0 || maySpin())) {
    const steady = new Set([...design.states, ...world.addresses.states].map(({ variable }) => variable));
    const progress = watchProgress(
      world,
      { moves, states, steady, isMidCycle: bridge.isMidCycle!, cycleEnd },
      design.properties.length > 0,
    );
    states.push(...progress.states);
    stretches.push(progress.stretch);
  }
  const watched = watchWaits(world, waits, locations, control, schedule.active);
  states.push(...watched.states);
  return {
    world,
    states,
    waits: watched.watches,
    inputs,
    cycleEnd,
    signals,
    observed: bridge.observed,
    locations: locations.slice(1).map((location) => control.at(location)),
    stretches: [...schedule.stretches, ...stretches],
    inItsStep: (_, conditions) => terms.orAll(conditions.map(({ stretch, holds }) => terms.and(stretch.active, holds))),
  };
}

function scheduleAlone({ terms }: World, control: Control, { locations }: Exploration): Schedule {
  const loops = locations.flatMap((location) =>
    location
      .block!.stops.filter(({ instruction }) => instruction.kind === 'lap')
      .map(({ when }) => terms.and(control.at(location), when)),
  );
  return {
    active: (location) => control.at(location),
    cycleEnd: terms.not(terms.orAll(loops)),
    states: [],
    stretches: [],
  };
}

/** A register keeps its value unless a move leaves another in its cell. */
function addRegisters(world: World, { space }: Exploration, moves: readonly Move[], states: State[]): Signal[] {
  const { terms, reporter, program } = world;
  const signals: Signal[] = [];
  for (const [bank, registers] of space.registers) {
    for (const [index, register] of registers) {
      const { variables, view } = register;
      const changes = new Map<Term, Term>();
      for (const { stop, taken } of moves) {
        const content = stop.store.get(bank);
        const value = content && cellOf(content, index);
        if (value && value !== view) changes.set(value, terms.or(changes.get(value) ?? terms.false, taken));
      }
      let next = variables;
      for (const [value, taken] of changes) {
        const encoded = register.encode(value);
        if (encoded) next = next.map((other, position) => terms.ite(taken, encoded[position], other));
      }
      const initial = bank.initial && register.encode(cellOf(bank.initial, index));
      const type = bank.type?.kind === 'integer' ? bank.type : undefined;
      variables.forEach((variable, position) => {
        states.push({ variable, initial: initial?.[position] ?? zeroOf(terms, variable), next: next[position] });
        signals.push({
          path: ['$program', ...(bank.object.variable?.owner ? [] : [program.name]), ...variable.name.split('.')],
          term: variable,
          kind: index === WHOLE ? 'memory' : 'register',
          location: reporter.map.position(bank.object.at),
          signed: (type?.signed && type.width === variable.width) || undefined,
          enumeration: type?.enumeration,
          words: index === WHOLE ? { first: 0, count: bank.count } : undefined,
        });
      });
    }
  }
  return signals;
}
