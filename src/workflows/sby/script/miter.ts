// `miter -equiv`: a module that gives two others the same inputs, and compares their outputs.
import { definitionOf } from '../../../frontend/rtlil/index.js';
import { newWire, type Cell, type Module as Netlist, type Signal, type Wire } from '../../../frontend/rtlil/netlist.js';
import { readVerilog } from '../../../frontend/verilog/index.js';
import type { Sources } from '../../../frontend/verilog/text/sources.js';
import { SourceFile } from '../../../source/source-map.js';
import { fail, type Text } from './lines.js';
import { ignored, operandsOf, refuse, type Command } from './commands.js';
import { nameOf, type Design } from './design.js';
import { flatten } from './hierarchy.js';
import { moduleOf, passesOf, type Module } from './modules.js';
import { record } from './passes.js';

interface Port {
  readonly width: number;
  readonly isOutput: boolean;
}

const OPTIONS = ['-make_outputs', '-make_outcmp', '-make_assert', '-make_cover', '-flatten', '-cross'];

export function miter(command: Command, design: Design, sources: Sources): void {
  const { name: place, args } = command;
  if (args[0]?.text !== '-equiv') refuse(command, args[0]);
  const options = new Set<string>();
  const operands = operandsOf(command, {
    // SymbiYosys makes every `x` arbitrary, also the one that this flag compares with, so it has no effect there either.
    ...ignored('-equiv -ignore_gold_x'),
    ...Object.fromEntries(OPTIONS.map((flag) => [flag, () => options.add(flag)])),
  });
  if (operands.length !== 3) fail(place, "'miter -equiv' takes the names of two modules, and one for the miter");
  const [gold, gate] = operands.slice(0, 2).map((word) => design.find(word));
  const [goldPorts, gatePorts] = [gold, gate].map((module) => portsOf(module, design, sources));
  for (const name of new Set([...goldPorts.keys(), ...gatePorts.keys()])) {
    const [left, right] = [goldPorts.get(name), gatePorts.get(name)];
    if (
      !left ||
      !right ||
      left.width !== right.width ||
      (left.isOutput !== right.isOutput && !(options.has('-cross') && left.isOutput))
    )
      fail(place, `'${gold.name}' and '${gate.name}' differ in the port '${name}'`);
  }

  const builder = new MiterBuilder(nameOf(operands[2]), offsetOf(place, sources), options);
  for (const [name, port] of goldPorts) builder.addPort(name, port, gatePorts.get(name)!);
  const definition = definitionOf(builder.finish(gold.name, gate.name), ({ at }) => at);
  design.add(moduleOf({ definition, roles: {}, isLowered: true, isNetlist: true }), operands[2]);
  // The miter holds nothing that such passes would change.
  record(design, new Map([[definition.name, true]]), place, passesOf(gold));
  if (options.has('-flatten')) flatten(design, place, new Map([[definition.name, true]]), true);
}

/** An offset of the source map that stands for a line of the script. */
function offsetOf({ file, line, column, sourceLine }: Text, { map }: Sources): number {
  const source = new SourceFile(file, sourceLine);
  source.rename(0, file, line);
  map.append(1, { file: source, offset: column - 1, collapsed: true });
  return map.size - 1;
}

/** Only its declarations are elaborated, since the modules that it instantiates may come later. */
function portsOf({ source: { definition }, parameters }: Module, design: Design, sources: Sources): Map<string, Port> {
  const items = definition.items
    .filter(({ kind }) => /^(data|parameter|typedef|import|subroutine)$/.test(kind))
    .map((item) =>
      item.kind === 'data'
        ? { ...item, declarators: item.declarators.map((each) => ({ ...each, value: undefined })) }
        : item,
    );
  const bare = { ...definition, items, attributes: [] };
  const edits = {
    sources,
    parameters: () => parameters,
    instance: () => ({ isOpaque: true }),
    property: () => ({}),
    finish: () => {},
  };
  const globals = design.globals.filter(({ kind }) => kind !== 'bind');
  const { signals } = readVerilog([...globals, bare], { top: bare.name, edits, asYosys: true }, () => {});
  return new Map(
    signals.flatMap(({ path, kind, term }) =>
      kind === 'input' || kind === 'output' ? [[path[1], { width: term.width, isOutput: kind === 'output' }]] : [],
    ),
  );
}

/** The wires and instances have the names that Yosys gives them. */
class MiterBuilder {
  private readonly netlist: Netlist;
  private readonly gold = new Map<string, Signal>();
  private readonly gate = new Map<string, Signal>();
  private readonly differences: Signal[number][] = [];

  constructor(
    name: string,
    at: number,
    private readonly options: ReadonlySet<string>,
  ) {
    this.netlist = {
      name,
      at,
      attributes: new Map(),
      wires: new Map(),
      memories: [],
      cells: [],
      processes: [],
      connections: [],
    };
  }

  addPort(name: string, { width, isOutput }: Port, other: Port): void {
    const { gold, gate } = this;
    if (!other.isOutput) {
      const shared = isOutput ? this.wire(`cross_${name}`, width) : this.wire(`in_${name}`, width, 'input');
      return [gold, gate].forEach((ports) => ports.set(name, shared));
    }
    const [A, B] = ['gold', 'gate'].map((side) => this.wire(`${side}_${name}`, width, this.outputIf('-make_outputs')));
    gold.set(name, A);
    gate.set(name, B);
    const differs = this.operator('$ne', { A, B });
    this.differences.push(...differs);
    if (this.options.has('-make_outcmp')) this.cell('$not', { A: differs, Y: this.wire(`cmp_${name}`, 1, 'output') });
    if (this.options.has('-make_cover')) this.cell('$cover', { A: differs, EN: ['1'] }, `cover_${name}`);
  }

  finish(gold: string, gate: string): Netlist {
    const trigger = this.wire('trigger', 1, 'output');
    this.cell(gold, Object.fromEntries(this.gold), 'gold');
    this.cell(gate, Object.fromEntries(this.gate), 'gate');
    this.cell('$reduce_or', { A: this.differences, Y: trigger });
    if (this.options.has('-make_assert')) this.cell('$assert', { A: this.operator('$not', { A: trigger }), EN: ['1'] });
    return this.netlist;
  }

  private outputIf(option: string): 'output' | undefined {
    return this.options.has(option) ? 'output' : undefined;
  }

  private wire(name: string, width: number, direction?: 'input' | 'output'): Wire['bits'] {
    const { wires, at, attributes } = this.netlist;
    wires.set(name, newWire(width, { name, at, attributes, port: direction && { direction, position: wires.size } }));
    return wires.get(name)!.bits;
  }

  private operator(type: string, inputs: Record<string, Signal>): Signal {
    const Y = this.wire(`$${this.netlist.wires.size}`, 1);
    this.cell(type, { ...inputs, Y });
    return Y;
  }

  private cell(type: string, ports: Record<string, Signal>, name = '$'): void {
    const { cells, at, attributes } = this.netlist;
    const unsigned = name === '$' ? ['A_SIGNED', 'B_SIGNED'] : [];
    const parameters: Cell['parameters'] = new Map(unsigned.map((key) => [key, { digits: '0' }]));
    cells.push({ type, name, at, attributes, parameters, ports: new Map(Object.entries(ports)) });
  }
}
