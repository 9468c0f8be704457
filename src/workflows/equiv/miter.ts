// One Model of both versions, with a property for each output. An output bit is right if it equals the old side's under
// some choice of values for what that leaves open, so each such choice that is tried gets a copy of the old side.
import { getOrMake, groupBy } from '../../base/maps.js';
import type { Assumption, Model, Property, Signal } from '../../ir/model.js';
import type { Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { variablesOf } from '../../ir/terms/traverse.js';
import type { State } from '../../ir/transition-system.js';
import { localName } from '../../report/names.js';
import { matchesGlob } from '../../source/glob.js';
import type { SideName } from './options.js';
import { COMMAND_LINE_ASSERTIONS, type Version } from './read.js';
import { equationsOf } from './registers.js';
import { Shadows } from './shadows.js';
import { resolved, type Side } from './side.js';
import type { Comparison, Versions } from './versions.js';

/** Values for the unknowns of the old side. */
export type Resolution = ReadonlyMap<Term, Term>;

export interface Miter {
  readonly model: Model;
  /** The old side as traces show it. */
  readonly older: Side;
  readonly outputs: ReadonlyMap<Property, Output>;
}

export interface Output {
  readonly comparison: Comparison;
  /** The old value that is due in this step. */
  readonly expected: Term;
  /** The bits of the new value that equal those of no copy. */
  readonly wrong: Term;
}

export function miterOf(versions: Versions, read: Record<SideName, Version>, further: readonly Resolution[]): Miter {
  const { terms, top, newer, comparisons } = versions;
  const open = versions.older;
  const conditions = [...open.constraints, ...open.assumptions.map(({ holds }) => holds)];
  const shadows = new Shadows(terms, open, [...comparisons.map(({ older }) => older), ...conditions]);
  // A condition that an unknown may decide is not relied on, or the choice of values could cut off runs that differ.
  const weakened = (condition: Term): Term => terms.or(condition, shadows.of(condition));
  const hasKnownBit = comparisons.map(({ older }) => terms.not(terms.reduceAnd(shadows.of(older))));
  const watched: Side = {
    ...open,
    constraints: open.constraints.map(weakened),
    assumptions: open.assumptions.map((each) => ({ ...each, holds: weakened(each.holds) })),
  };
  const { side: older, map } = resolved(
    terms,
    { ...watched, states: [...open.states, ...shadows.states] },
    versions.following,
  );
  const copies = further.map((values) => resolved(terms, open, values, true));

  const delays = new Delays(terms);
  const judged = terms.and(older.judged ?? terms.true, newer.judged ?? terms.true);
  const outputs = new Map<Property, Output>();
  for (const [index, comparison] of comparisons.entries()) {
    const { port, latency } = comparison;
    const due = (term: Term): Term => delays.of(term, latency);
    const counts = port.box ? terms.true : terms.and(judged, older.when ?? terms.true);
    const [expected, ...others] = [map, ...copies.map((copy) => copy.map)].map((each) => due(each(comparison.older)));
    const wrong = others.reduce(
      (bits, other) => terms.and(bits, terms.xor(other, comparison.newer)),
      terms.xor(expected, comparison.newer),
    );
    const differs = others.length > 0 ? terms.reduceOr(wrong) : terms.ne(expected, comparison.newer);
    const isCompared = terms.and(counts, map(hasKnownBit[index]));
    const property: Property = {
      name: `${top}.${port.name}`,
      kind: 'assert',
      location: port.location,
      target: terms.and(due(counts), differs),
      trigger: port.box || isCompared === judged ? undefined : isCompared,
      withoutTrigger: older.when
        ? 'it is never compared, since --when does not hold or the old side leaves it open'
        : 'it is never compared, since the old side always leaves it open',
      isPremise: port.box !== undefined,
    };
    outputs.set(property, { comparison, expected, wrong });
  }
  const latency = Math.max(...comparisons.map((each) => each.latency));

  const sides = [
    ['old', older],
    ['new', newer],
  ] as const;
  const both = <Item>(itemsOf: (side: Side, name: SideName) => readonly Item[]): Item[] =>
    sides.flatMap(([name, side]) => itemsOf(side, name));
  const ofSources = <Item>(itemsOf: (version: Version, name: SideName) => readonly Item[] | undefined): Item[] =>
    sides.flatMap(([name]) => itemsOf(read[name], name) ?? []);
  const model: Model = {
    top,
    terms,
    judged: delays.of(judged, latency),
    inputs: [...versions.inputs.values(), ...both(({ inputs }) => inputs)],
    states: [
      versions.first,
      ...both(({ states }) => states),
      ...copies.flatMap(({ side }) => side.states),
      ...delays.states,
    ],
    initialConstraints: [
      ...both(({ initialConstraints }) => initialConstraints),
      ...copies.flatMap(({ side }) => side.initialConstraints),
    ],
    constraints: both(({ constraints }) => constraints),
    fairness: both(({ fairness }) => fairness),
    assumptions: assumptionsOf(
      terms,
      both(({ assumptions }, side) =>
        assumptions.map((each) => (each.reset ? each : { ...each, name: `${side}.${each.name}` })),
      ),
    ),
    properties: [
      ...outputs.keys(),
      ...both(({ properties }, side) => properties.map((each) => ({ ...each, name: `${side}.${each.name}` }))),
    ],
    signals: [
      ...portSignals(versions, outputs),
      ...both(({ signals }, side) => signals.map((signal) => inScope(top, side, signal))),
    ],
    clocks: (read.old.clocks?.length ? read.old.clocks : (read.new.clocks ?? [])).map(({ path, edge }) => ({
      path: path.with(0, top),
      edge,
    })),
    hints: hintsOf(versions, older),
    leftOut: ofSources(({ properties, leftOut = [] }, side) =>
      [
        ...properties
          .filter(({ name }) => !matchesGlob(COMMAND_LINE_ASSERTIONS, name))
          .map(({ name, location }) => ({ name, location, reason: 'equiv compares outputs only' })),
        ...leftOut,
      ].map((each) => ({ ...each, name: `${side}.${each.name}` })),
    ),
    cuts: ofSources(({ cuts }, side) => cuts?.map((name) => `${side}.${name}`)),
    blackboxes: [...new Set(ofSources(({ blackboxes }) => blackboxes))],
  };
  return { model, older, outputs };
}

/** That registers of one name are equal, also those that the reader has added, and that a reset starts in step 0. */
function hintsOf({ terms, pairs, newer, first }: Versions, older: Side): Term[] {
  const [olds, news] = [older, newer].map(({ states }) =>
    groupBy(
      states.map(({ variable }) => variable).filter((variable) => variable.name.startsWith('$')),
      ({ name, width, indexWidth }) => `${name.replace(/\((old|new)\./, '(')} ${width} ${indexWidth}`,
    ),
  );
  const added = [...olds].flatMap(([key, variables]) =>
    variables.slice(0, news.get(key)?.length ?? 0).map((variable, index) => [variable, news.get(key)![index]] as const),
  );
  return [
    ...equationsOf(terms, [...pairs, ...added]),
    ...(older.judged ? [terms.implies(first.variable, terms.not(older.judged))] : []),
  ];
}

/** `--reset` is one assumption, although each side has its own count of its cycles. */
function assumptionsOf(terms: Terms, all: readonly Assumption[]): Assumption[] {
  return [...groupBy(all, ({ name }) => name).values()].map((group) =>
    group.length === 1
      ? group[0]
      : {
          ...group[0],
          holds: terms.andAll(group.map(({ holds }) => holds)),
          fairness: group.flatMap(({ fairness }) => fairness ?? []),
        },
  );
}

function inScope(top: string, side: SideName, signal: Signal): Signal {
  const { path, spelling, kind, writer } = signal;
  return {
    ...signal,
    path: [top, side, ...path.slice(1)],
    spelling: spelling && [spelling[0], side, ...spelling.slice(1)],
    kind: kind === 'input' || kind === 'output' ? (writer ? 'register' : 'wire') : kind,
  };
}

/** The inputs, and each output of the old side next to that of the new. */
function portSignals({ terms, top, older }: Versions, outputs: ReadonlyMap<Property, Output>): Signal[] {
  const declared = new Map(older.signals.map((signal) => [localName(signal), signal]));
  const inputs = older.signals
    .filter(({ kind }) => kind === 'input')
    .filter(({ term }) => variablesOf([term]).every((each) => !older.unknowns.includes(each)));
  const pairs = [...outputs.values()].flatMap(({ comparison: { port, newer }, expected }) =>
    (
      [
        ['old', expected],
        ['new', newer],
      ] as const
    ).map(([side, term]): Signal => ({
      ...declared.get(port.name),
      path: [top, 'compared', `${port.name}_${side}`],
      spelling: undefined,
      kind: 'output',
      term: terms.resize(term, port.value.width),
    })),
  );
  return [...inputs, ...pairs];
}

class Delays {
  readonly states: State[] = [];
  private readonly previous = new Map<Term, Term>();

  constructor(private readonly terms: Terms) {}

  /** The value so many steps before, and zero until then. */
  of(term: Term, steps: number): Term {
    const { terms } = this;
    for (let step = 0; step < steps; step++) {
      const next = term;
      term = getOrMake(this.previous, next, () => {
        const variable = terms.variable('$delayed', next.width);
        this.states.push({ variable, initial: terms.zero(next.width), next });
        return variable;
      });
    }
    return term;
  }
}
