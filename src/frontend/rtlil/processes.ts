// Processes that Yosys's `proc` has not yet turned into cells. This does what that pass does.
import { fail } from '../errors.js';
import type { Builder, Clock, Control } from './builder.js';
import { Decisions } from './decisions.js';
import type { Drivers, Levels } from './drivers.js';
import type { Memories } from './memories.js';
import { isDigit, runsOf, type Bit, type Connection, type Process, type Sync } from './netlist.js';

/** An asynchronous control, and what it loads into a register's bit whose next value is `next`. */
interface Load extends Control {
  readonly valueOf: (bit: Bit, next: Bit) => Bit;
}

const NOTHING_KNOWN: Levels = new Map();

export function addProcess(builder: Builder, drivers: Drivers, memories: Memories, { root, syncs, at }: Process): void {
  const decisions = new Decisions(builder, drivers, root);
  const withEvent = (...events: Sync['event'][]): Sync[] => syncs.filter(({ event }) => events.includes(event));
  decisions.build();

  const constantOf = decisions.tracer(NOTHING_KNOWN, (bit) => drivers.level(bit, NOTHING_KNOWN) ?? bit);
  for (const { target, value, at: place } of withEvent('init').flatMap(({ updates }) => updates))
    value.map(constantOf).forEach((bit, position) => {
      if (!isDigit(bit)) fail(place, 'this initial value is not constant');
      if (bit !== 'x') builder.initials.set(target[position], bit);
    });

  for (const { updates, writes } of withEvent('always')) {
    for (const update of updates) addCombinational(builder, decisions, update);
    for (const write of writes) memories.addWrite(write, undefined);
  }

  const edges = withEvent('posedge', 'negedge', 'edge', 'global');
  const loads = [...withEvent('high', 'low').map(levelLoad), ...takeControls(edges, decisions, drivers)];
  if (edges.length > 1 || (edges.length === 0 && loads.length > 0))
    fail(at, 'cannot tell the clock of this process from its asynchronous controls');
  for (const sync of edges) {
    const clock: Clock = sync.event === 'global' ? 'global' : { ...controlOf(sync), bothEdges: sync.event === 'edge' };
    for (const update of sync.updates) addRegisters(builder, update, clock, loads);
    for (const write of sync.writes) memories.addWrite(write, clock);
  }
}

const controlOf = ({ event, bit }: Sync): Control => ({ bit: bit!, isHigh: event !== 'negedge' && event !== 'low' });

function levelLoad(sync: Sync): Load {
  const pairs = sync.updates.flatMap(({ target, value }) => target.map((bit, index) => [bit, value[index]] as const));
  const values = new Map(pairs);
  return { ...controlOf(sync), valueOf: (bit) => values.get(bit) ?? bit };
}

/** Takes out of `edges` those that the process tests before anything else, as it tests an asynchronous reset. */
function takeControls(edges: Sync[], decisions: Decisions, drivers: Drivers): Load[] {
  const loads: Load[] = [];
  let idle = NOTHING_KNOWN;
  while (edges.length > 1) {
    const assuming = (sync: Sync, isActive: boolean): Levels =>
      new Map([...idle, [drivers.source(sync.bit!), controlOf(sync).isHigh === isActive ? '1' : '0']]);
    const open = decisions.firstOpenSwitch(idle);
    const index = edges.findIndex(
      (sync) => open && sync.bit && decisions.takenCase(open, assuming(sync, true)) !== undefined,
    );
    if (index < 0) break;
    const [sync] = edges.splice(index, 1);
    const trace = decisions.tracer(assuming(sync, true), (bit) => bit);
    loads.push({ ...controlOf(sync), valueOf: (_, next) => trace(next) });
    idle = assuming(sync, false);
  }
  return loads;
}

/** A control that leaves a bit as it is has no part in that bit's register. */
function addRegisters(builder: Builder, { target, value, at }: Connection, clock: Clock, loads: readonly Load[]): void {
  const loaded = loads.map((load) => ({ ...load, value: target.map((bit, index) => load.valueOf(bit, value[index])) }));
  const acts = (load: (typeof loaded)[number], position: number): boolean => load.value[position] !== target[position];
  const isAlike = (position: number): boolean =>
    loaded.every((load) => acts(load, position) === acts(load, position - 1));
  for (const [start, end] of runsOf(target.length, isAlike))
    builder.registers.push({
      at,
      output: target.slice(start, end),
      loads: loaded
        .filter((load) => acts(load, start))
        .map((load) => ({ ...load, value: load.value.slice(start, end) })),
      clocked: { clock, next: builder.value(value.slice(start, end)) },
    });
}

/** A bit that the tree may assign to itself is a latch, which is open on all other paths. */
function addCombinational(builder: Builder, decisions: Decisions, { target, value, at }: Connection): void {
  const traced = (position: number, leaf: (bit: Bit) => Bit): Bit =>
    decisions.tracer(NOTHING_KNOWN, (bit) => (bit === target[position] ? '0' : leaf(bit)))(value[position]);
  const enables = target.map((_, position) => traced(position, () => '1'));
  for (const [start, end] of runsOf(target.length, (position) => enables[position] === enables[position - 1])) {
    const output = target.slice(start, end);
    if (enables[start] === '1') builder.assign(output, builder.value(value.slice(start, end)));
    else {
      const data = output.map((_, index) => traced(start + index, (bit) => bit));
      builder.registers.push({ at, output, loads: [{ bit: enables[start], isHigh: true, value: data }] });
    }
  }
}
