// An RTLIL module as the syntax tree of a Verilog module. So it can instantiate Verilog and be instantiated by it, and
// its clocks, hierarchy and properties are modelled in the one place that models them.
import type * as syntax from '../../../grammar/verilog/syntax.js';
import { fail } from '../errors.js';
import { Builder, indexOf, type Expression, type Register } from './builder.js';
import { Drivers } from './drivers.js';
import { Memories } from './memories.js';
import { isDigit, isPrivate, isSet, signalOf } from './netlist.js';
import type { Attributes, Bit, Cell, Constant, Module, Wire } from './netlist.js';
import { addOperator } from './operators.js';
import { addProcess } from './processes.js';
import { addProperty, isProperty } from './properties.js';
import { addStorage } from './storage.js';

/** Marks a wire that no user has named, and that reports leave out. */
export const INTERNAL_WIRE = '$internal';
/** Marks a module whose properties are `$assert` cells and the like, as opposed to `$check` cells. */
export const LOWERED_MODULE = '$lowered';

const WITHOUT_EFFECT = /^\$(print|scopeinfo|specify[23]|specrule|input_port)$/;
/** In Verilog these have a meaning, which in RTLIL a cell or an initial value carries. */
const VERILOG_ATTRIBUTES = /^((any|all)(const|seq)|gclk|init)$/;

/** `sourceOf` gives an offset that stands for the place in the `src` attribute of a cell. */
export function definitionOf(module: Module, sourceOf: (cell: Cell) => number): syntax.Definition {
  const { name, at, wires, cells, attributes } = module;
  const builder = new Builder(at);
  const drivers = new Drivers(module);
  const memories = new Memories(builder, module.memories);
  for (const { target, value, at: place } of module.connections) {
    builder.at = place;
    const driven = (_: Bit, position: number): boolean => !isDigit(target[position]);
    builder.assign(target.filter(driven), builder.value(value.filter(driven)));
  }
  for (const cell of cells) {
    builder.at = isProperty(cell) ? sourceOf(cell) : cell.at;
    if (isProperty(cell)) addProperty(builder, cell);
    else if (!/^\$[a-zA-Z0-9_]+$/.test(cell.type)) addInstance(builder, cell);
    else if (!addOperator(builder, cell, drivers.areExclusive) && !addStorage(builder, cell) && !memories.add(cell))
      if (!WITHOUT_EFFECT.test(cell.type)) fail(cell.at, `the cell type ${cell.type} is not supported`);
  }
  for (const process of module.processes) {
    builder.at = process.at;
    addProcess(builder, drivers, memories, process);
  }
  memories.finish();
  const variables = addRegisters(builder, initialValues(module, builder, drivers));

  const declare = (wire: Wire): syntax.Data => declarationOf(builder, wire, variables.get(wire));
  const all = [...wires.values(), ...builder.temporaries].filter(({ bits }) => bits.length > 0);
  const isLowered = cells.every(({ type }) => type !== '$check');
  return {
    kind: 'definition',
    form: 'module',
    name,
    at,
    attributes: [...marksOf(attributes), ...(isLowered ? [{ name: LOWERED_MODULE }] : [])],
    imports: [],
    ports: all
      .filter(({ port }) => port)
      .sort((left, right) => left.port!.position - right.port!.position)
      .map(declare),
    items: [...all.filter(({ port }) => !port).map(declare), ...builder.items],
  };
}

const marksOf = (attributes: Attributes): syntax.Attribute[] =>
  [...attributes.keys()].filter((name) => name === 'src' || isSet(attributes, name)).map((name) => ({ name }));

function addInstance(builder: Builder, { type, name, at, parameters, ports, attributes }: Cell): void {
  // `$1` is the first by position.
  const named = (key: string): { at: number; name?: string } => ({ at, name: /^\$\d+$/.test(key) ? undefined : key });
  const inOrder = <Value>(all: ReadonlyMap<string, Value>): [string, Value][] =>
    [...all].sort(([left], [right]) => left.localeCompare(right, 'en', { numeric: true }));
  const literal = ({ digits, isSigned }: Constant): Expression => builder.value(signalOf(digits), isSigned);
  const connections = inOrder(ports)
    .filter(([key, signal]) => signal.length > 0 || !named(key).name)
    .map(([key, signal]) => ({ ...named(key), value: signal.length > 0 ? builder.connection(signal) : undefined }));
  builder.items.push({
    kind: 'instantiation',
    at,
    definition: type,
    attributes: marksOf(attributes),
    parameters: inOrder(parameters).map(([key, value]) => ({ ...named(key), value: literal(value) })),
    instances: [{ name, at, unpacked: [], connections }],
  });
}

/** An `init` attribute may stand on any of the wires that are connected to a register. */
function initialValues({ wires }: Module, builder: Builder, drivers: Drivers): (bit: Bit) => Bit {
  const values = new Map([...builder.initials].map(([bit, value]) => [drivers.source(bit), value]));
  for (const { bits, attributes } of wires.values())
    signalOf(attributes.get('init')?.digits ?? '').forEach((digit, position) => {
      if (bits[position] && (digit === '0' || digit === '1')) values.set(drivers.source(bits[position]), digit);
    });
  return (bit) => values.get(drivers.source(bit)) ?? 'x';
}

/** Returns the wires that have become variables, with their initial values. Any other gets its bits from one. */
function addRegisters(builder: Builder, initialOf: (bit: Bit) => Bit): Map<Wire, Bit[]> {
  const stored = new Set(builder.registers.flatMap(({ output }) => output));
  const variables = new Map<Wire, Bit[]>();
  for (const wire of new Set([...stored].flatMap((bit) => (isDigit(bit) ? [] : bit.wire))))
    if (wire.bits.every((bit) => stored.has(bit)) && (wire.port?.direction ?? 'output') === 'output')
      variables.set(wire, wire.bits.map(initialOf));
  for (const register of builder.registers) {
    const { output, at } = register;
    if (output.length === 0) continue;
    builder.at = at;
    const isVariable = output.every((bit) => !isDigit(bit) && variables.has(bit.wire));
    const own = isVariable ? output : builder.wire(output.length);
    if (!isVariable) {
      variables.set(builder.temporaries.at(-1)!, output.map(initialOf));
      builder.assign(output, builder.value(own));
    }
    addRegister(builder, { ...register, output: own });
  }
  return variables;
}

function addRegister(builder: Builder, { output, loads: all, clocked }: Register): void {
  const loads = all.filter(({ bit, isHigh }) => bit !== (isHigh ? '0' : '1')).map((load) => builder.onWire(load));
  const set = (value: Expression): syntax.Statement => builder.set(builder.target(output), value);
  const arms = loads.map((load) => ({ condition: builder.active(load), body: set(builder.value(load.value)) }));
  if (clocked) builder.always([clocked.clock, ...loads], [builder.when(arms, set(clocked.next))]);
  else if (arms.length > 0) builder.always([], [builder.when(arms)]);
  else builder.always(['global'], [set(builder.value(output))]);
}

/** Without an `initial` value, not even one of all `x`, it is a net. */
function declarationOf(builder: Builder, wire: Wire, initial: readonly Bit[] | undefined): syntax.Data {
  const { name, at, bits, port, offset, isSigned: signed } = wire;
  builder.at = at;
  const packed =
    bits.length > 1 || offset !== undefined ? [builder.range(indexOf(wire, bits.length - 1), indexOf(wire, 0))] : [];
  const isOwn = builder.isTemporary(wire);
  const marks = marksOf(wire.attributes).filter((each) => isOwn || !VERILOG_ATTRIBUTES.test(each.name));
  const value = initial?.some((bit) => bit !== 'x') ? builder.value(initial) : undefined;
  return {
    kind: 'data',
    at,
    attributes: isPrivate(wire) && !port ? [...marks, { name: INTERNAL_WIRE }] : marks,
    direction: port?.direction,
    netType: initial ? undefined : 'wire',
    qualifiers: [],
    type: initial ? { kind: 'builtin', at, name: 'reg', signed, packed } : { kind: 'implicit', at, signed, packed },
    declarators: [{ name, at, unpacked: [], value }],
  };
}
