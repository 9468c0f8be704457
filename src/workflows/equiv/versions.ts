// The two versions side by side: in one table of terms, on the same inputs, and started alike.
import { getOrMake, groupBy } from '../../base/maps.js';
import type { Port } from '../../ir/model.js';
import { isArray, isVariable, isZero, type Term } from '../../ir/terms/term.js';
import { Terms } from '../../ir/terms/terms.js';
import { postOrder, substitution } from '../../ir/terms/traverse.js';
import type { State } from '../../ir/transition-system.js';
import { counterpartsOf } from './counterparts.js';
import { mimic, zeroLike, type ComparePoint } from './mimic.js';
import type { SideName } from './options.js';
import type { Version } from './read.js';
import { equationsOf, pairRegisters, startEqual, type Pairs } from './registers.js';
import { copySide, type Side } from './side.js';

/** A port on which the two sides must agree. Its terms have the value, and above it the bits at `z` if there can be any. */
export interface Comparison {
  readonly port: Port;
  readonly older: Term;
  readonly newer: Term;
  /** The new side is so many steps behind. */
  readonly latency: number;
}

export interface Versions {
  readonly terms: Terms;
  readonly top: string;
  /** What drives both sides, by the names of the ports. */
  readonly inputs: ReadonlyMap<string, Term>;
  /** True in step 0 alone. */
  readonly first: State;
  /** Its unknowns are still inputs. */
  readonly older: Side;
  readonly newer: Side;
  readonly comparisons: readonly Comparison[];
  /** Values for those unknowns, with which the old side follows the new one. */
  readonly following: ReadonlyMap<Term, Term>;
  readonly pairs: Pairs;
}

export function joinVersions(versions: Record<SideName, Version>, latency: number): Versions {
  const terms = new Terms();
  const boxes = commonBoxes(versions);
  const inputs = new Map<string, Term>();
  const inputFor = ({ name, value }: Port): Term =>
    getOrMake(inputs, name, () => terms.variable(`${versions.old.top}.${name}`, value.width));
  const [oldCopy, newCopy] = (['old', 'new'] as const).map((side) => {
    const version = versions[side];
    const { ports, drivers } = version.boundary;
    const byName = new Map(ports.map((port) => [port.name, port]));
    const shared = new Map<Term, Term>();
    for (const [input, { port, low }] of drivers)
      shared.set(input, terms.extract(inputFor(byName.get(port)!), low + input.width - 1, low));
    for (const port of ports)
      if (boxes.has(port.box) && port.direction === 'output') shared.set(port.value, inputFor(port));
    return copySide(terms, side, version, shared);
  });

  const first = { variable: terms.variable('$first', 1), initial: terms.true, next: terms.false };
  const pairs = pairRegisters(terms, oldCopy, newCopy);
  const { older, newer, map } = startEqual(terms, oldCopy, newCopy, pairs, first.variable);
  const newPorts = new Map(newer.ports.map((port) => [port.name, port]));
  const unknowns = new Set([...older.unknowns, ...newer.unknowns]);
  const comparisons = older.ports
    .filter(({ box, direction }) => (box ? boxes.has(box) && direction === 'input' : direction !== 'input'))
    .map((port) => comparisonOf(terms, port, newPorts.get(port.name)!, port.box ? 0 : latency, unknowns));

  // A new register that is itself an `x` has no next value to follow, so an old one that is paired with it gets any.
  const later = substitution(
    terms,
    newer.states.flatMap(({ variable, next }) => (next ? [[variable, next] as const] : [])),
  );
  const oldRegisters = new Set(older.states.map(({ variable }) => variable));
  const withoutOld = substitution(
    terms,
    [...oldRegisters].map((variable) => [variable, zeroLike(terms, variable)]),
  );
  const points = older.states.flatMap(({ variable, initial, next }): ComparePoint[] => {
    const partner = pairs.has(variable) && withoutOld(pairs.get(variable)!);
    if (!partner) return [];
    return [
      ...(next ? [{ older: next, newer: later(partner) }] : []),
      ...(initial ? [{ older: initial, newer: map(partner) }] : []),
    ];
  });
  return {
    terms,
    top: versions.old.top,
    inputs,
    first,
    older,
    newer,
    comparisons,
    following: mimic(terms, older, [...points, ...comparisons.filter((each) => each.latency === 0)], (choices) =>
      counterpartsOf(terms, choices, choices.length > 0 ? logicOf(newer) : [], equationsOf(terms, pairs)),
    ),
    pairs,
  };
}

const logicOf = ({ states, ports }: Side): Term[] =>
  postOrder([...states.flatMap(({ next }) => next ?? []), ...ports.map(({ value }) => value)])
    .filter((term) => !isArray(term))
    .sort((a, b) => a.id - b.id);

/** The black boxes that both sides have, with the same ports. Fed alike, which is checked, they answer alike. */
function commonBoxes(versions: Record<SideName, Version>): Set<string | undefined> {
  const [older, newer] = [versions.old, versions.new].map(({ boundary, blackboxes = [] }) => {
    const boxes = [...groupBy(boundary.ports, ({ box }) => box)].filter(
      ([box, ports]) =>
        box &&
        ports.every(({ direction, value }) => direction === 'input' || (direction === 'output' && isVariable(value))),
    );
    const shapeOf = (ports: readonly Port[]): string =>
      JSON.stringify([
        blackboxes.toSorted(),
        ports.map(({ name, direction, value }) => [name, direction, value.width]).sort(),
      ]);
    return new Map(boxes.map(([box, ports]) => [box, shapeOf(ports)]));
  });
  return new Set([...older.keys()].filter((box) => older.get(box) === newer.get(box)));
}

function comparisonOf(terms: Terms, port: Port, other: Port, latency: number, unknowns: ReadonlySet<Term>): Comparison {
  if (port.direction !== 'output' || (isZero(port.floating) && isZero(other.floating)))
    return { port, older: port.value, newer: other.value, latency };
  // Synthesis makes an `x` of a bit that has no driver at all.
  const isOpen = ({ value }: Port, position: number): boolean => {
    const bit = terms.bit(value, position);
    return unknowns.has(bit.operator === 'extract' ? bit.operands[0] : bit);
  };
  const counts = terms.concat(
    Array.from({ length: port.value.width }, (_, position) =>
      terms.boolean(!(isOpen(port, position) && isOpen(other, position))),
    ).reverse(),
  );
  const [older, newer] = [port, other].map(({ value, floating }) => terms.concat([terms.and(floating, counts), value]));
  return { port, older, newer, latency };
}
