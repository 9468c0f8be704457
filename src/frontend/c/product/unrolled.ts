// Bounded checking. The program is run against the unrolled design, all in step 0. What it finds is kept in registers,
// and each finding comes out in the step of its cycle. The design itself runs on the same inputs, so that its own
// assumptions and assertions apply and a trace shows it.
import { systemOf, type Model } from '../../../model/model.js';
import type { State } from '../../../model/transition-system.js';
import { Unrolling } from '../../../symbolic/unrolling.js';
import { isConstant, type Term } from '../../../terms/term.js';
import { fold, variablesOf } from '../../../terms/traverse.js';
import { fail } from '../../verilog/errors.js';
import { Executor, instructionAt } from '../execute/executor.js';
import type { Bank } from '../execute/objects.js';
import { termOf, type Offset } from '../execute/offsets.js';
import type { Store } from '../execute/store.js';
import { indexWidthFor, Table } from '../execute/tables.js';
import type { World } from '../execute/world.js';
import { cycleVariablesOf } from '../program/flow.js';
import { Bridge, isSignalArray } from './bridge.js';
import { initializeStatics, startOf, type Encoding } from './encoding.js';

class UnrolledBridge extends Bridge {
  /** The value of each input in each cycle, as far as it is settled. */
  readonly stimulus: Map<Term, Term>[] = [];
  readonly width: number;
  private readonly unrolling?: Unrolling;
  /** The latest cycle that a path has read, and the same since the start of its last outermost loop. */
  private readonly latest: Bank;
  private readonly recent: Bank;
  private readonly isNewPass: Bank;
  /** The latest cycle whose inputs a term rests on. */
  private readonly needs = new Map<Term, number>();
  private cycle = 0;

  constructor(
    world: World,
    design: Model | undefined,
    bound: number,
    private readonly hasArrays: boolean,
  ) {
    super(world, design);
    const { terms, pointers } = world;
    this.unrolling = design && new Unrolling(systemOf(design), 'initial');
    this.width = indexWidthFor(bound + 2);
    [this.latest, this.recent] = ['latest', 'recent'].map((name) =>
      pointers.null.hidden(name, this.width, this.number(0)),
    );
    this.isNewPass = pointers.null.hidden('pass', 1, terms.false);
    this.open(0);
  }

  number(value: number): Term {
    return this.terms.constant(this.width, value);
  }

  /** Settles the inputs of the current cycle, and goes on to the next. */
  endCycle(driven: ReadonlyMap<Term, Term>): void {
    for (const [input, value] of driven) {
      this.stimulus[this.cycle].set(input, value);
      this.unrolling!.replace(input, this.cycle, value);
    }
    this.open(++this.cycle);
    this.startCycle();
  }

  override judged(store: Store): Term {
    return this.hasArrays ? this.terms.true : super.judged(store);
  }

  /** A failure is given the cycle that was read last, unless it rests on the inputs of a later one. */
  cycleOf(store: Store, cause?: Term): Term {
    const { terms, needs } = this;
    if (!this.hasArrays) return this.number(this.cycle);
    const [latest, recent] = [store.term(this.latest), this.later(store.term(this.recent), this.number(this.cycle))];
    if (!cause) return recent;
    const needed = this.number(
      fold(cause, needs, ({ operands }) => operands.reduce((most, each) => Math.max(most, needs.get(each)!), 0)),
    );
    return this.later(recent, terms.ite(terms.ult(needed, latest), needed, latest));
  }

  startPass(store: Store): void {
    if (this.hasArrays) store.set(this.isNewPass, this.terms.true);
  }

  protected current(variable: Term): Term {
    return this.inCycle(variable, this.cycle);
  }

  protected inCycle(term: Term, cycle: number): Term {
    this.open(cycle);
    return this.unrolling!.at(term, cycle);
  }

  protected noteRead(store: Store, offset: Offset, stride: number, when: Term): void {
    const { terms, latest, recent, isNewPass } = this;
    const index =
      offset.stride === stride
        ? terms.add(offset.index!, terms.constant(64, Math.floor(offset.base / stride)))
        : terms.udiv(termOf(terms, offset), terms.constant(64, stride));
    const cycle = terms.resize(index, this.width);
    const update = (bank: Bank, value: Term): void => store.set(bank, terms.ite(when, value, store.term(bank)));
    update(latest, this.later(cycle, store.term(latest)));
    update(recent, terms.ite(store.term(isNewPass), cycle, this.later(cycle, store.term(recent))));
    update(isNewPass, terms.false);
  }

  private later(one: Term, other: Term): Term {
    return this.terms.ite(this.terms.ult(one, other), other, one);
  }

  private open(last: number): void {
    for (let cycle = this.stimulus.length; cycle <= last; cycle++) {
      this.stimulus.push(new Map(this.design?.inputs.map((input) => [input, this.unrolling!.at(input, cycle)])));
      for (const copy of this.stimulus[cycle].values()) this.needs.set(copy, cycle);
    }
  }
}

/** Runs the program cycle by cycle, and gives the values that it has driven. */
function runToBound(world: World, bridge: UnrolledBridge, executor: Executor, bound: number): Term[] {
  const values: Term[] = [];
  for (
    let [cycle, waiting] = [0, [startOf(world, world.program.entry)]];
    cycle <= bound && waiting.length > 0;
    cycle++
  ) {
    const stops = executor.run(waiting);
    const driven = new Map<Term, Term>();
    for (const { store, guard } of stops) {
      for (const [input, value] of bridge.takeDrives(store))
        driven.set(input, world.terms.ite(guard.term, value, driven.get(input) ?? bridge.stimulus[cycle].get(input)!));
      bridge.refresh(store);
    }
    values.push(...driven.values());
    bridge.endCycle(driven);
    waiting = stops
      .filter((stop) => instructionAt(stop).kind === 'cycle')
      .map((stop) => ({ ...stop, position: stop.position + 1, laps: new Map() }));
  }
  return values;
}

export function encodeUnrolled(world: World, design: Model | undefined, bound: number): Encoding {
  const { terms, program } = world;
  const hasArrays = program.statics.some(isSignalArray);
  const drive = hasArrays && program.routines.flatMap(({ code = [] }) => code).find(({ kind }) => kind === 'drive');
  if (drive)
    fail(drive.at, 'a model that reads signals as arrays cannot also drive them; constrain them with assume()');
  const bridge = new UnrolledBridge(world, design, bound, hasArrays);
  bridge.connect();
  initializeStatics(world, bridge);
  const cycleVariables = hasArrays ? cycleVariablesOf(program.routines, isSignalArray) : undefined;
  const executor = new Executor(world, bridge, { runsOnce: true, cycleVariables });
  const driven = runToBound(world, bridge, executor, bound);
  const { incidents, steps } = executor.journal;

  const counter = terms.variable('$cycle', bridge.width);
  const next = terms.ite(terms.ult(counter, bridge.number(bound + 1)), terms.add(counter, bridge.number(1)), counter);
  const states: State[] = [{ variable: counter, initial: bridge.number(0), next }];
  /** The value that `values` has for the current cycle, and otherwise `fallback`. */
  const inTurn = (name: string, values: Iterable<readonly [number, Term]>, fallback: Term): Term => {
    const table = Table.filled(terms, bound + 2, fallback);
    for (const [cycle, initial] of values) {
      const variable = isConstant(initial) ? initial : terms.variableLike(initial, `${name}@${cycle}`);
      if (variable !== initial) states.push({ variable, initial, next: variable });
      table.set(cycle, variable);
    }
    return table.multiplexed(counter);
  };
  // An input that the program neither drives nor looks at stays free.
  const seen = [
    ...incidents.flatMap(({ happens, cycle }) => [happens, cycle!]),
    ...steps.flatMap(({ when, value }) => (value ? [when, value] : when)),
  ];
  const used = new Set([...driven, ...variablesOf([...seen, ...driven])]);
  const valuesOf = (input: Term): (readonly [number, Term])[] =>
    bridge.stimulus
      .slice(0, bound + 1)
      .map((each, cycle) => [cycle, each.get(input)!] as const)
      .filter(([, value]) => used.has(value));
  return {
    world,
    states,
    inputs: new Map(design?.inputs.map((input) => [input, inTurn(input.name, valuesOf(input), input)])),
    isUnrolled: true,
    signals: [],
    observed: bridge.observed,
    locations: [],
    stretches: [{ active: terms.eq(counter, bridge.number(0)), incidents, steps }],
    inItsStep(name, conditions): Term {
      const byCycle = new Map<number, Term>();
      for (const { holds, cycle } of conditions.filter(({ holds }) => holds !== terms.false)) {
        for (const each of isConstant(cycle!) ? [Number(cycle!.value)] : Array(bound + 1).keys())
          byCycle.set(
            each,
            terms.or(byCycle.get(each) ?? terms.false, terms.and(holds, terms.eq(cycle!, bridge.number(each)))),
          );
      }
      return inTurn(name, byCycle, terms.false);
    },
  };
}
