// Bounded checking. The program is run against the unrolled design, all in step 0. What it finds is kept in registers,
// and each finding comes out in the step of its cycle. The design itself runs on the same inputs, so that its own
// assumptions and assertions apply and a trace shows it.
import type { Model } from '../../../ir/model.js';
import type { State } from '../../../ir/transition-system.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { postOrder, variablesOf } from '../../../ir/terms/traverse.js';
import { fail } from '../../errors.js';
import type { State as Paths } from '../execute/agenda.js';
import type { Position } from '../execute/contexts.js';
import { Executor, instructionAt } from '../execute/executor.js';
import { Table } from '../execute/tables.js';
import type { World } from '../execute/world.js';
import { cycleVariablesOf } from '../program/flow.js';
import type { Wait } from '../program/waits.js';
import { isSignalArray } from './bridge.js';
import { initializeStatics, startOf, type Encoding } from './encoding.js';
import { UnrolledBridge } from './unrolled-bridge.js';
import { isInside } from './wait-checks.js';

/** What counts as a directed test: one schedule that ends soon, and few comparisons after much computing. */
const DIRECTED = { cycles: 300, cyclesWithAssertions: 3, fewestTerms: 1000 };

/**
 * Runs the program cycle by cycle, and gives the values that it has driven and whether it has ended on every run.
 * Undefined if it must be a directed test, and is none.
 */
function runToBound(
  world: World,
  bridge: UnrolledBridge,
  executor: Executor,
  bound: number,
  isDirected: boolean,
  onCycle: (stop: Position) => void,
): { driven: Term[]; hasEnded: boolean } | undefined {
  const { terms, feasibility, program } = world;
  const { journal } = executor;
  const values: Term[] = [];
  const isPossible = ({ guard }: Paths): boolean =>
    guard.term === terms.true || feasibility.allows([guard.term, journal.assumed]);
  let [waiting, asserting] = [[startOf(world, program.entry)], 0];
  for (let cycle = 0; cycle <= bound && waiting.length > 0; cycle++) {
    const earlier = journal.incidents.length;
    const stops = executor.run(waiting);
    const driven = new Map<Term, Term>();
    for (const { store, guard } of stops) {
      for (const [input, value] of bridge.takeDrives(store))
        driven.set(input, terms.ite(guard.term, value, driven.get(input) ?? bridge.stimulus[cycle].get(input)!));
    }
    values.push(...driven.values());
    bridge.endCycle(driven);
    waiting = stops.filter((stop) => instructionAt(stop).kind === 'cycle');
    waiting.forEach(onCycle);
    waiting = waiting.map((stop) => ({ ...stop, position: stop.position + 1, laps: new Map() }));
    if (!isDirected) continue;
    waiting = waiting.filter(isPossible);
    const incidents = journal.incidents.slice(earlier);
    if (incidents.some(({ site, reached }) => site.role === 'assert' && feasibility.allows([reached]))) asserting++;
    if (waiting.length > 1 || asserting > DIRECTED.cyclesWithAssertions || incidents.some(({ site }) => site.isLimit))
      return undefined;
  }
  const isLarge = (): boolean =>
    postOrder(journal.incidents.map(({ happens }) => happens)).length >= DIRECTED.fewestTerms;
  if (isDirected && (waiting.length > 0 || !isLarge())) return undefined;
  return { driven: values, hasEnded: !waiting.some(isPossible) };
}

/** With `isDirected`, it gives up unless the program is a directed test that ends within the bound, so that nothing is left out. */
export function encodeUnrolled(world: World, design: Model | undefined, isDirected: boolean): Encoding | undefined {
  const { terms, program, options } = world;
  const bound = Math.min(options.bound ?? Infinity, isDirected ? DIRECTED.cycles : Infinity);
  const hasArrays = program.statics.some(isSignalArray);
  const drive = hasArrays && program.routines.flatMap(({ code = [] }) => code).find(({ kind }) => kind === 'drive');
  if (drive)
    fail(drive.at, 'a model that reads signals as arrays cannot also drive them; constrain them with assume()');
  const bridge = new UnrolledBridge(world, design, bound, hasArrays);
  bridge.connect();
  initializeStatics(world, bridge);
  const cycleVariables = hasArrays ? cycleVariablesOf(program.routines, isSignalArray) : undefined;
  const executor = new Executor(world, bridge, { runsOnce: true, cycleVariables });
  const [{ waits }, waitsMet] = [bridge, new Set<Wait>()];
  const onCycle = (stop: Position): void => waits.forEach((wait) => isInside(wait, stop) && waitsMet.add(wait));
  const run = runToBound(world, bridge, executor, bound, isDirected, onCycle);
  if (!run) return undefined;
  const { driven, hasEnded } = run;
  // Once `main` has ended on every run, no later cycle can fail a check of its own.
  const isComplete = hasEnded && !hasArrays && !program.readsBound && !design?.properties.length;
  const { incidents, steps } = executor.journal;

  const waitSites = [...waitsMet].flatMap(
    ({ routine, loop }) => world.sites.check('endless_wait', routine, loop.at) ?? [],
  );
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
    unrolling: isDirected || isComplete ? 'complete' : 'bounded',
    unchecked: hasEnded ? [] : waitSites,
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
