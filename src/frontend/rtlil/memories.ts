// Memories, whether one cell holds all of one or each port is a cell of its own.
import { getOrMake, groupBy } from '../../base/maps.js';
import { fail } from '../errors.js';
import type { Builder, Clock, Control, Expression } from './builder.js';
import { bitOf, filled, flagOf, integerOf, isDigit, numberSignal, parameterOf, portOf } from './netlist.js';
import { runsOf, signalOf, valueOf } from './netlist.js';
import type { Bit, Cell, MemoryDeclaration, MemoryWrite, Signal } from './netlist.js';
import { nextValue, type Update } from './storage.js';

interface WritePort extends Omit<MemoryWrite, 'memory'> {
  readonly clock: Clock;
  /** Of two that write one bit, the later wins. */
  readonly order: number;
}

interface ReadPort {
  readonly at: number;
  readonly address: Signal;
  readonly data: Signal;
  readonly register?: Omit<Update, 'data'> & {
    readonly clock: Control;
    readonly clear?: Control & { readonly value: Signal };
    readonly initial?: Signal;
    /** What it reads of the bits that a port writes at the same edge. */
    readonly collision: (write: WritePort) => 'old' | 'new' | 'arbitrary';
  };
}

/** One port's share of the signals and parameters of a cell that holds a whole memory. */
interface PortParts {
  readonly port: (name: string, width?: number) => Signal;
  readonly value: (name: string, width?: number) => Signal;
  readonly clock?: Control;
  readonly address: Signal;
  readonly data: Signal;
}

interface Memory extends MemoryDeclaration {
  readonly reads: ReadPort[];
  readonly writes: WritePort[];
  readonly contents: { readonly order: number; readonly address: number; readonly data: Signal; mask?: Signal }[];
}

const high = (bit: Bit): Control => ({ bit, isHigh: true });
const unlessOff = (bit: Bit, value: Signal): (Control & { value: Signal }) | undefined =>
  bit === '0' || bit === 'x' ? undefined : { ...high(bit), value };
const collisionOf = (isNew?: Bit, isArbitrary?: Bit): 'old' | 'new' | 'arbitrary' =>
  isArbitrary === '1' ? 'arbitrary' : isNew === '1' ? 'new' : 'old';

export class Memories {
  private readonly all = new Map<string, Memory>();

  constructor(
    private readonly builder: Builder,
    declared: readonly MemoryDeclaration[],
  ) {
    declared.forEach((each) => this.declare(each));
  }

  /** Takes the cell, if it is part of a memory. */
  add(cell: Cell): boolean {
    const { type, at } = cell;
    if (type === '$mem_v2') this.addWhole(cell);
    else if (/^\$memrd(_v2)?$/.test(type)) this.addRead(cell);
    else if (/^\$memwr(_v2)?$/.test(type)) {
      const [address, data, enable] = ['ADDR', 'DATA', 'EN'].map((name) => portOf(cell, name));
      const order = integerOf(cell, type === '$memwr' ? 'PRIORITY' : 'PORTID');
      this.addWrite({ at, memory: idOf(cell), address, data, enable }, clockOf(cell), order);
    } else if (/^\$meminit(_v2)?$/.test(type)) {
      const [address, data] = [portOf(cell, 'ADDR'), portOf(cell, 'DATA')];
      if (!address.every((bit) => bit === '0' || bit === '1')) fail(at, 'this address must be a constant');
      const first = parseInt(`0${address.toReversed().join('')}`, 2);
      const { contents } = this.find(idOf(cell), at);
      contents.push({ order: integerOf(cell, 'PRIORITY'), address: first, data, mask: cell.ports.get('EN') });
    } else return false;
    return true;
  }

  addWrite({ at, memory, address, data, enable }: MemoryWrite, clock: Clock | undefined, order?: number): void {
    if (!clock) fail(at, 'a memory that is written without a clock is not supported');
    if (enable.length !== data.length) fail(at, 'this write needs an enable for each bit of its data');
    const { writes, width } = this.find(memory, at);
    const rank = order ?? writes.length;
    for (const [word, part] of wordsOf(address, data.length, width, at))
      writes.push({ at, clock, order: rank, address: word, data: part(data), enable: part(enable) });
  }

  finish(): void {
    for (const memory of this.all.values()) {
      if (memory.width === 0) continue;
      this.declareArray(memory);
      this.initialize(memory);
      memory.writes.sort((left, right) => left.order - right.order);
      this.write(memory);
      for (const port of memory.reads) this.read(memory, port);
    }
  }

  private declare(declared: MemoryDeclaration): Memory {
    return getOrMake(this.all, declared.name, () => ({ ...declared, reads: [], writes: [], contents: [] }));
  }

  private find(name: string, at: number): Memory {
    return this.all.get(name) ?? fail(at, `there is no memory '${name}'`);
  }

  private addRead(cell: Cell): void {
    const { at } = cell;
    const { reads, width } = this.find(idOf(cell), at);
    const [data, clock] = [portOf(cell, 'DATA'), clockOf(cell)];
    const value = (name: string): Signal => valueOf(cell, name, data.length);
    const mask = (name: string, { order }: WritePort): Bit | undefined =>
      signalOf(parameterOf(cell, name).digits)[order];
    for (const [address, part] of wordsOf(portOf(cell, 'ADDR'), data.length, width, at)) {
      const common = clock && { clock, enable: high(bitOf(cell, 'EN')) };
      const register: ReadPort['register'] =
        common &&
        (cell.type === '$memrd'
          ? { ...common, collision: () => (flagOf(cell, 'TRANSPARENT') ? 'new' : 'old') }
          : {
              ...common,
              reset: unlessOff(bitOf(cell, 'SRST'), part(value('SRST_VALUE'))),
              clear: unlessOff(bitOf(cell, 'ARST'), part(value('ARST_VALUE'))),
              enableComesFirst: flagOf(cell, 'CE_OVER_SRST'),
              initial: part(value('INIT_VALUE')),
              collision: (write) => collisionOf(mask('TRANSPARENCY_MASK', write), mask('COLLISION_X_MASK', write)),
            });
      reads.push({ at, address, data: part(data), register });
    }
  }

  /** A wide port stands in such a cell as one port for each of its words. */
  private addWhole(cell: Cell): void {
    const { at, attributes } = cell;
    const [width, size, offset, addressWidth] = ['WIDTH', 'SIZE', 'OFFSET', 'ABITS'].map((name) =>
      integerOf(cell, name),
    );
    const [reads, writes] = [portOf(cell, 'RD_CLK').length, portOf(cell, 'WR_CLK').length];
    const memory = this.declare({ name: idOf(cell), at, attributes, width, size, offset });
    const { digits } = parameterOf(cell, 'INIT');
    if (/[01]/.test(digits)) memory.contents.push({ order: 0, address: offset, data: signalOf(digits) });

    const partsOf = (prefix: string, count: number, index: number): PortParts => {
      const part = (signal: Signal, each: number): Signal => signal.slice(index * each, (index + 1) * each);
      const port = (name: string, each = 1): Signal => part(portOf(cell, prefix + name, count * each), each);
      const value = (name: string, each = 1): Signal => part(valueOf(cell, prefix + name, count * each), each);
      const isClocked = value('CLK_ENABLE')[0] === '1';
      const clock = isClocked ? { bit: port('CLK')[0], isHigh: value('CLK_POLARITY')[0] === '1' } : undefined;
      return { port, value, clock, address: port('ADDR', addressWidth), data: port('DATA', width) };
    };
    for (let index = 0; index < writes; index++) {
      const { port, clock, address, data } = partsOf('WR_', writes, index);
      this.addWrite({ at, memory: memory.name, address, data, enable: port('EN', width) }, clock, index);
    }
    for (let index = 0; index < reads; index++) {
      const { port, value, clock, address, data } = partsOf('RD_', reads, index);
      const register: ReadPort['register'] = clock && {
        clock,
        enable: high(port('EN')[0]),
        reset: unlessOff(port('SRST')[0], value('SRST_VALUE', width)),
        clear: unlessOff(port('ARST')[0], value('ARST_VALUE', width)),
        enableComesFirst: value('CE_OVER_SRST')[0] === '1',
        initial: value('INIT_VALUE', width),
        collision: ({ order }) =>
          collisionOf(value('TRANSPARENCY_MASK', writes)[order], value('COLLISION_X_MASK', writes)[order]),
      };
      memory.reads.push({ at, address, data, register });
    }
  }

  private declareArray({ name, at, width, size, offset }: Memory): void {
    const { builder } = this;
    builder.at = at;
    builder.items.unshift({
      kind: 'data',
      at,
      attributes: [],
      qualifiers: [],
      type: { kind: 'builtin', at, name: 'reg', packed: [builder.range(width - 1, 0)] },
      declarators: [{ name, at, unpacked: [builder.range(offset, offset + Math.max(1, size) - 1)] }],
    });
  }

  private word({ name }: Memory, address: Expression): Expression {
    return this.builder.index(this.builder.name(name), address);
  }

  private initialize(memory: Memory): void {
    const { builder } = this;
    const { width, offset, size } = memory;
    const words = new Map<number, Bit[]>();
    for (const { address, data, mask } of memory.contents.sort((left, right) => left.order - right.order))
      data.forEach((bit, position) => {
        if (!isDigit(bit)) fail(memory.at, `the initial contents of '${memory.name}' must be constant`);
        if (mask?.[position % width] === '0') return;
        getOrMake(words, address + Math.floor(position / width), () => [...filled(width, 'x')])[position % width] = bit;
      });
    const known = [...words].filter(
      ([address, word]) => address >= offset && address < offset + size && word.some((bit) => bit !== 'x'),
    );
    const sets = known.map(([address, word]) =>
      builder.set(this.word(memory, builder.number(address)), builder.value(word), false),
    );
    if (sets.length > 0) builder.initial(sets);
  }

  private write(memory: Memory): void {
    const { builder } = this;
    const domainOf = ({ clock }: WritePort): WritePort => memory.writes.find((port) => isSameClock(port.clock, clock))!;
    for (const [{ clock, at }, ports] of groupBy(memory.writes, domainOf)) {
      builder.at = at;
      const body = ports.flatMap(({ address, data, enable }) =>
        runsOf(enable.length, (position) => enable[position] === enable[position - 1]).map(([start, end]) => {
          const word = this.word(memory, builder.value(address));
          const target = end - start === memory.width ? word : builder.slice(word, builder.number(end - 1), ':', start);
          const body = builder.set(target, builder.value(data.slice(start, end)));
          return builder.when([{ condition: builder.value([enable[start]]), body }]);
        }),
      );
      builder.always([clock], body);
    }
  }

  private read(memory: Memory, { at, address, data, register }: ReadPort): void {
    const { builder } = this;
    const { width } = memory;
    builder.at = at;
    const stored = this.word(memory, builder.value(address));
    if (!register) return builder.assign(data, stored);
    const { clock, clear, initial } = register;
    let value = builder.named(width, stored);
    for (const write of memory.writes.filter((port) => isSameClock(port.clock, clock))) {
      const collision = register.collision(write);
      if (collision === 'old') continue;
      const isSameWord = builder.binary(builder.value(address), '==', builder.value(write.address));
      const [before, written] = [value, collision === 'new' ? write.data : filled(width, 'x')];
      value = runsOf(width, (position) => write.enable[position] === write.enable[position - 1]).flatMap(
        ([start, end]) => {
          const collides = builder.binary(isSameWord, '&&', builder.value([write.enable[start]]));
          const [fresh, old] = [written, before].map((each) => builder.value(each.slice(start, end)));
          return builder.named(end - start, builder.choice(collides, fresh, old));
        },
      );
    }
    initial?.forEach((bit, position) => bit !== 'x' && builder.initials.set(data[position], bit));
    const next = nextValue(builder, data, { ...register, data: value });
    builder.registers.push({ at, output: data, loads: clear ? [clear] : [], clocked: { clock, next } });
  }
}

const idOf = (cell: Cell): string => (parameterOf(cell, 'MEMID').text ?? '').replace(/^\\(?!\$)/, '');

const clockOf = (cell: Cell): Control | undefined =>
  flagOf(cell, 'CLK_ENABLE') ? { bit: bitOf(cell, 'CLK'), isHigh: flagOf(cell, 'CLK_POLARITY') } : undefined;

const isSameClock = (left: Clock, right: Clock): boolean =>
  left === 'global' || right === 'global' ? left === right : left.bit === right.bit && left.isHigh === right.isHigh;

/** The address of each word that a port of `bits` covers, and how to get that word's part of a signal. */
function wordsOf(address: Signal, bits: number, width: number, at: number): [Signal, (whole: Signal) => Signal][] {
  if (width === 0) return [];
  const lowBits = Math.log2(bits / width);
  if (!Number.isInteger(lowBits) || lowBits < 0) fail(at, `a port of ${bits} bits does not fit words of ${width}`);
  return Array.from({ length: bits / width }, (_, word) => [
    [...numberSignal(lowBits, word), ...address.slice(lowBits)],
    (whole) => whole.slice(word * width, (word + 1) * width),
  ]);
}
