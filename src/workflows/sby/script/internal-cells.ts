// `read_verilog -icells`: a Verilog module may instantiate the cells that Yosys has for operators.
import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { fail } from '../../../frontend/errors.js';
import { definitionOf } from '../../../frontend/rtlil/index.js';
import { newWire, type Constant } from '../../../frontend/rtlil/netlist.js';

/** A module that holds just that cell, and has the instance's parameters and ports. */
export function internalCell({
  definition: type,
  parameters: given,
  instances,
  at,
}: syntax.Instantiation): syntax.Definition {
  const numbers = new Map(
    given.flatMap(({ name, value, at: place }) => {
      const isPlain = name !== undefined && value?.kind === 'number' && /^\d{1,6}$/.test(value.text);
      return isPlain
        ? [[name, Number(value.text)]]
        : fail(place, `the parameters of ${type} must be named, and be plain numbers`);
    }),
  );
  const named = { name: type, at, attributes: new Map() };
  const wires = instances[0].connections.flatMap(({ name, at: place }, position) => {
    if (name === undefined) return [];
    const isControl = /^(S|EN|CLK)$/.test(name);
    const width =
      numbers.get(`${name}_WIDTH`) ??
      (isControl ? 1 : numbers.get('WIDTH')) ??
      fail(place, `no parameter gives the width of '${name}'`);
    return newWire(width, {
      ...named,
      name,
      port: { direction: name === 'Y' || name === 'Q' ? 'output' : 'input', position },
    });
  });
  const parameters = new Map(
    [...numbers].map(([name, value]): [string, Constant] => [name, { digits: value.toString(2) }]),
  );
  const cell = { ...named, type, parameters, ports: new Map(wires.map(({ name, bits }) => [name, bits])) };
  const netlist = {
    ...named,
    wires: new Map(wires.map((wire) => [wire.name, wire])),
    cells: [cell],
    memories: [],
    processes: [],
    connections: [],
  };
  const declarators = [...numbers.keys()].map((name) => ({ name, at, unpacked: [] }));
  const declared: syntax.Parameter = {
    kind: 'parameter',
    at,
    local: false,
    type: { kind: 'implicit', at, packed: [] },
    declarators,
  };
  return { ...definitionOf(netlist, () => at), parameters: [declared] };
}
