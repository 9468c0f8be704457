// The tree of switches in a process. Its assignments are concurrent: each reads the final values of the wires, and
// of those to one bit, the last on the path that is taken counts.
import { appendTo, getOrMake } from '../../base/maps.js';
import type { Builder } from './builder.js';
import type { Drivers, Levels } from './drivers.js';
import { filled, isDigit, isSet, runsOf } from './netlist.js';
import type { Bit, Case, Connection, Signal, Switch, WireBit } from './netlist.js';
import { parallelChoice } from './operators.js';

/** An assignment to a bit, with the switches that lead to it. */
interface Site {
  readonly assignment: Connection;
  readonly position: number;
  readonly path: readonly Switch[];
}

export class Decisions {
  private readonly sites = new Map<Bit, Site[]>();
  private readonly matches = new Map<Case, Bit>();
  /** The multiplexers of one bit that have been made, by their switch and then by each of their inputs. */
  private readonly bitChoices = new Map<Switch, Map<string, Signal>>();
  private readonly numbers = new Map<Bit, number>();

  constructor(
    private readonly builder: Builder,
    private readonly drivers: Drivers,
    private readonly root: Case,
  ) {
    this.survey(root, []);
  }

  /** Drives every wire that the tree assigns, with one multiplexer for the bits that are always assigned together. */
  build(): void {
    const { builder, sites } = this;
    for (const { bits } of new Set([...sites.keys()].flatMap((bit) => (isDigit(bit) ? [] : bit.wire)))) {
      const continues = (position: number): boolean => {
        const [before, own] = [bits[position - 1], bits[position]].map((bit) => sites.get(bit) ?? []);
        const follows = (site: Site, index: number): boolean =>
          site.assignment === before[index].assignment && site.position === before[index].position + 1;
        return before.length === own.length && own.every(follows);
      };
      for (const [start, end] of runsOf(bits.length, continues))
        if (sites.has(bits[start]))
          builder.assign(bits.slice(start, end), builder.value(this.valueOf(bits[start], end - start, new Map())));
    }
  }

  /**
   * A function that follows a bit through the tree and its intermediate wires, under `known` levels. It gives a bit
   * with that value, except that each bit which the tree only reads is replaced by `leaf` of it.
   */
  tracer(known: Levels, leaf: (bit: Bit) => Bit): (bit: Bit) => Bit {
    const traced = new Map<Bit, Bit>();
    const trace = (bit: Bit): Bit => {
      if (isDigit(bit) || !this.sites.has(bit)) return leaf(bit);
      return getOrMake(traced, bit, () => {
        // A loop ends here, and is reported once the design is resolved.
        traced.set(bit, bit);
        return this.valueOf(bit, 1, known, trace)[0];
      });
    };
    return trace;
  }

  /** The first switch on the way that the `known` levels do not decide. */
  firstOpenSwitch(known: Levels, body = this.root): Switch | undefined {
    for (const each of body.switches) {
      const taken = this.takenCase(each, known);
      const open = taken === undefined ? each : taken && this.firstOpenSwitch(known, taken);
      if (open) return open;
    }
    return undefined;
  }

  /** Null where no case is taken, and undefined where the `known` levels do not tell. */
  takenCase({ subject, cases }: Switch, known: Levels): Case | null | undefined {
    const level = (bit: Bit): Bit | undefined => this.drivers.level(bit, known);
    for (const each of cases) {
      const outcomes = each.patterns.map((pattern) => {
        const pairs = pattern.flatMap((bit, position) => (bit === '-' ? [] : [[level(bit), level(subject[position])]]));
        if (pairs.some(([wanted, actual]) => wanted && actual && wanted !== actual)) return false;
        return pairs.flat().includes(undefined) ? undefined : true;
      });
      if (outcomes.length === 0 || outcomes.includes(true)) return each;
      if (outcomes.includes(undefined)) return undefined;
    }
    return null;
  }

  private survey({ assignments, switches }: Case, path: readonly Switch[]): void {
    for (const assignment of assignments)
      assignment.target.forEach((bit, position) => appendTo(this.sites, bit, { assignment, position, path }));
    for (const each of switches) for (const body of each.cases) this.survey(body, [...path, each]);
  }

  /** Of `width` bits from `first` on, which are assigned together. Where nothing assigns them they are arbitrary. */
  private valueOf(first: WireBit, width: number, known: Levels, follow = (bit: Bit): Bit => bit): Signal {
    const sites = this.sites.get(first)!;
    const positions = new Map(sites.map(({ assignment, position }) => [assignment, position]));
    const relevant = new Set(sites.flatMap(({ path }) => path));
    const arbitrary = filled(width, 'x').map(follow);
    const after = (body: Case, before: Signal): Signal => {
      const last = body.assignments.findLast((assignment) => positions.has(assignment));
      let value = last ? last.value.slice(positions.get(last), positions.get(last)! + width).map(follow) : before;
      for (const each of body.switches.filter((one) => relevant.has(one))) {
        const taken = this.takenCase(each, known);
        if (taken !== undefined) {
          if (taken) value = after(taken, value);
          continue;
        }
        const end = each.cases.findIndex(({ patterns }) => patterns.length === 0);
        const cases = end < 0 ? each.cases : each.cases.slice(0, end);
        const values = cases.map((one) => after(one, value));
        const unmatched = isSet(each.attributes, 'full_case') ? arbitrary : value;
        value = this.choice(each, cases, values, end < 0 ? unmatched : after(each.cases[end], value));
      }
      return value;
    };
    return after(this.root, arbitrary);
  }

  private choice(owner: Switch, cases: readonly Case[], values: readonly Signal[], otherwise: Signal): Signal {
    const { builder, numbers } = this;
    const isSame = (value: Signal): boolean => value.every((bit, position) => bit === otherwise[position]);
    if (values.every(isSame)) return otherwise;
    const make = (): Signal => {
      const selects = cases.map((each) => this.match(owner, each));
      const isOrdered = !isSet(owner.attributes, 'parallel_case');
      return builder.named(otherwise.length, parallelChoice(builder, selects, values, otherwise, isOrdered));
    };
    if (otherwise.length > 1) return make();
    const key = [...values, otherwise].map(([bit]) => getOrMake(numbers, bit, () => numbers.size)).join();
    return getOrMake(
      getOrMake(this.bitChoices, owner, () => new Map()),
      key,
      make,
    );
  }

  private match({ subject }: Switch, body: Case): Bit {
    const { builder } = this;
    return getOrMake(this.matches, body, () => {
      const tests = body.patterns.map((pattern) => {
        const cared = (signal: Signal): Signal => signal.filter((_, position) => pattern[position] !== '-');
        return builder.binary(builder.value(cared(subject)), '==', builder.value(cared(pattern)));
      });
      return builder.named(1, tests.length === 1 ? tests[0] : builder.unary('|', builder.concatenation(tests)))[0];
    });
  }
}
