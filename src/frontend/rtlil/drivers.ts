// What can be told about a bit from the cells that drive it.
import { isDigit, type Bit, type Cell, type Module, type Signal } from './netlist.js';

const MAX_DEPTH = 50;

export type Levels = ReadonlyMap<Bit, '0' | '1'>;

export class Drivers {
  private readonly sources = new Map<Bit, Bit>();
  private readonly cells = new Map<Bit, { cell: Cell; position: number }>();

  constructor({ connections, cells }: Module) {
    for (const { target, value } of connections)
      target.forEach((bit, position) => {
        const [own, source] = [this.source(bit), this.source(value[position])];
        if (own !== source && !isDigit(own)) this.sources.set(own, source);
      });
    for (const cell of cells)
      if (cell.type.startsWith('$'))
        cell.ports.get('Y')?.forEach((bit, position) => this.cells.set(this.source(bit), { cell, position }));
  }

  /** The same for all bits that connections join. */
  source(bit: Bit): Bit {
    let root = bit;
    for (let next; (next = this.sources.get(root));) root = next;
    for (let next; (next = this.sources.get(bit)) && next !== root; bit = next) this.sources.set(bit, root);
    return root;
  }

  /** Its level, where that follows from the `known` ones through the tests that a reset is written with. */
  level(given: Bit, known: Levels, depth = 0): '0' | '1' | undefined {
    const bit = this.source(given);
    if (isDigit(bit)) return bit === '0' || bit === '1' ? bit : undefined;
    const driver = this.cells.get(bit);
    if (known.has(bit) || !driver || depth > MAX_DEPTH) return known.get(bit);
    const { cell, position } = driver;
    const [, kind] = /^\$(not|logic_not|reduce_or|reduce_bool|eq|ne)x?$/.exec(cell.type) ?? [];
    if (!kind) return undefined;
    const levels = ['A', 'B'].map(
      (port) => cell.ports.get(port)?.map((each) => this.level(each, known, depth + 1)) ?? [],
    );
    if (levels.flat().includes(undefined)) return undefined;
    const [left, right] = levels.map((each) => BigInt(`0b0${each.toReversed().join('')}`));
    if (kind === 'not') return position < levels[0].length ? (levels[0][position] === '1' ? '0' : '1') : undefined;
    return position === 0 && (left === right) === (kind === 'eq' || kind === 'logic_not') ? '1' : '0';
  }

  /** Whether the bits compare one signal with distinct constants, as those that Yosys makes of a `case` do. */
  readonly areExclusive = (selects: Signal): boolean => {
    const tests = selects.flatMap((bit) => this.comparisons(bit, 0));
    const [first] = tests;
    const isAlike = (subject: Signal): boolean =>
      subject.length === first!.subject.length && subject.every((bit, position) => bit === first!.subject[position]);
    return (
      tests.every((test) => test && isAlike(test.subject)) &&
      new Set(tests.map((test) => test!.value)).size === tests.length
    );
  };

  /** The comparisons of which `bit` tells whether one holds, with `undefined` for anything else. */
  private comparisons(bit: Bit, depth: number): ({ subject: Signal; value: bigint } | undefined)[] {
    const { cell, position } = this.cells.get(this.source(bit)) ?? {};
    if (!cell || position !== 0 || depth > 1) return [undefined];
    const [subject, other] = ['A', 'B'].map((port) => cell.ports.get(port)?.map((each) => this.source(each)) ?? []);
    if (cell.type === '$reduce_or') return subject.flatMap((each) => this.comparisons(each, depth + 1));
    const isUnsigned = !cell.parameters.get('A_SIGNED')?.digits.includes('1');
    const isTest = cell.type === '$logic_not' || (cell.type === '$eq' && isUnsigned);
    const digits = other
      .map((each) => (isDigit(each) ? each : '?'))
      .reverse()
      .join('');
    return [isTest && /^[01]*$/.test(digits) ? { subject, value: BigInt(`0b0${digits}`) } : undefined];
  }
}
