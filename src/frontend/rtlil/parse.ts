// RTLIL text, by the grammar in the appendix of Yosys's manual.
import { fail } from '../errors.js';
import { newWire } from './netlist.js';
import type { Attributes, Case, Cell, Connection, Constant, Module, Named, Signal, Sync, Wire } from './netlist.js';
import { Scanner } from './scanner.js';

const NO_ATTRIBUTES: Attributes = new Map();

/** The offsets of `text` start at `base`. Throws a `SourceError`. */
export const parseRtlil = (text: string, base: number): Module[] => new Parser(new Scanner(text, base)).design();

class Parser {
  /** They belong to the next thing that is declared. */
  private pending: Map<string, Constant> | undefined;
  private wires = new Map<string, Wire>();

  constructor(private readonly scanner: Scanner) {}

  design(): Module[] {
    const { scanner } = this;
    const modules: Module[] = [];
    while (!scanner.isDone) {
      if (this.statement('module', 'autoidx') === 'module') modules.push(this.module());
      else scanner.integer();
      scanner.endLine();
    }
    return modules;
  }

  /** The keyword of the next statement that is no attribute. */
  private statement<Word extends string>(...words: readonly Word[]): Word {
    this.readAttributes();
    return this.scanner.expect(...words);
  }

  private readAttributes(): void {
    const { scanner } = this;
    while (scanner.accept('attribute')) {
      (this.pending ??= new Map()).set(scanner.name(), scanner.constant());
      scanner.endLine();
    }
  }

  private takeAttributes(): Attributes {
    const attributes = this.pending ?? NO_ATTRIBUTES;
    this.pending = undefined;
    return attributes;
  }

  private named(): Named {
    return { at: this.scanner.at, name: this.scanner.name(), attributes: this.takeAttributes() };
  }

  private module(): Module {
    const { scanner } = this;
    const wires = (this.wires = new Map());
    const module: Module = { ...this.named(), wires, memories: [], cells: [], processes: [], connections: [] };
    for (;;) {
      scanner.endLine();
      switch (this.statement('wire', 'cell', 'connect', 'memory', 'process', 'parameter', 'end')) {
        case 'wire':
          this.wire();
          break;
        case 'cell':
          module.cells.push(this.cell());
          break;
        case 'connect':
          module.connections.push(this.connection());
          break;
        case 'memory': {
          const shape = { width: 1, size: 0, offset: 0 };
          for (let key; (key = scanner.accept('width', 'size', 'offset'));)
            shape[key] = scanner.integer(key === 'offset' ? undefined : 0);
          module.memories.push({ ...this.named(), ...shape });
          break;
        }
        case 'process':
          module.processes.push({ ...this.named(), root: this.caseBody([]), syncs: this.syncs() });
          break;
        // The module is elaborated already, so its parameters only tell what they were.
        case 'parameter':
          scanner.name();
          if (!scanner.isAtLineEnd) scanner.constant();
          break;
        case 'end':
          return module;
      }
    }
  }

  private wire(): void {
    const { scanner } = this;
    let width = 1;
    let shape: Partial<Wire> = {};
    for (let key; (key = scanner.accept('width', 'offset', 'upto', 'signed', 'input', 'output', 'inout'));) {
      if (key === 'width') width = scanner.integer(0);
      else if (key === 'offset') shape = { ...shape, offset: scanner.integer() };
      else if (key === 'upto') shape = { ...shape, isAscending: true };
      else if (key === 'signed') shape = { ...shape, isSigned: true };
      else shape = { ...shape, port: { direction: key, position: scanner.integer() } };
    }
    const named = this.named();
    if (this.wires.has(named.name)) fail(named.at, `there is already a wire '${named.name}'`);
    scanner.spend('wires', width, named.at);
    this.wires.set(named.name, newWire(width, { ...shape, ...named }));
  }

  private cell(): Cell {
    const { scanner } = this;
    const [parameters, ports] = [new Map<string, Constant>(), new Map<string, Signal>()];
    const cell = { type: scanner.name(), ...this.named(), parameters, ports };
    for (;;) {
      scanner.endLine();
      const keyword = scanner.expect('parameter', 'connect', 'end');
      if (keyword === 'end') return cell;
      if (keyword === 'connect') ports.set(scanner.name(), scanner.signal(this.wires));
      else {
        const { at } = scanner;
        const kind = scanner.accept('signed', 'real', 'unsized');
        if (kind === 'real' || kind === 'unsized') fail(at, `a parameter that is ${kind} is not supported`);
        const [name, { digits, text }] = [scanner.name(), scanner.constant()];
        parameters.set(name, { digits, text, isSigned: kind === 'signed' });
      }
    }
  }

  private connection(): Connection {
    const { scanner, wires } = this;
    const [at, target, value] = [scanner.at, scanner.signal(wires), scanner.signal(wires)];
    if (target.length !== value.length) fail(at, `this connects ${target.length} bits to ${value.length}`);
    return { at, target, value };
  }

  private caseBody(patterns: readonly Signal[]): Case {
    const { scanner, wires } = this;
    const body: Case = { patterns, assignments: [], switches: [] };
    for (;;) {
      scanner.endLine();
      this.readAttributes();
      const keyword = scanner.accept('assign', 'switch');
      if (!keyword) return body;
      const attributes = this.takeAttributes();
      if (keyword === 'assign') {
        body.assignments.push(this.connection());
        continue;
      }
      const [subject, cases] = [scanner.signal(wires), [] as Case[]];
      scanner.endLine();
      while (this.statement('case', 'end') === 'case') cases.push(this.caseBody(this.patterns(subject.length)));
      body.switches.push({ attributes, subject, cases });
    }
  }

  private patterns(width: number): Signal[] {
    const { scanner } = this;
    const patterns: Signal[] = [];
    this.takeAttributes();
    while (patterns.length === 0 ? !scanner.isAtLineEnd : scanner.accept(',')) {
      const { at } = scanner;
      patterns.push(scanner.signal(this.wires));
      if (patterns.at(-1)!.length !== width) fail(at, `this case needs ${width} bits, as its switch has`);
    }
    return patterns;
  }

  private syncs(): Sync[] {
    const { scanner, wires } = this;
    const syncs: Sync[] = [];
    for (; ; scanner.endLine()) {
      const keyword =
        syncs.length > 0 ? this.statement('sync', 'update', 'memwr', 'end') : this.statement('sync', 'end');
      const { at } = scanner;
      this.takeAttributes();
      if (keyword === 'end') return syncs;
      if (keyword === 'update') syncs.at(-1)!.updates.push(this.connection());
      else if (keyword === 'memwr') {
        const memory = scanner.name();
        const [address, data, enable] = [0, 1, 2].map(() => scanner.signal(wires));
        // Its priority over earlier writes, which their order gives as well.
        scanner.constant();
        syncs.at(-1)!.writes.push({ at, memory, address, data, enable });
      } else {
        const event = scanner.expect('posedge', 'negedge', 'edge', 'high', 'low', 'always', 'global', 'init');
        const bit = event === 'always' || event === 'global' || event === 'init' ? undefined : scanner.bit(wires);
        syncs.push({ at, event, bit, updates: [], writes: [] });
      }
    }
  }
}
