import type { Assumption, Port, Property, Signal } from '../../ir/model.js';
import { isConstant, isVariable, type Term } from '../../ir/terms/term.js';
import type { Terms } from '../../ir/terms/terms.js';
import { fold, substitution, type Substitution } from '../../ir/terms/traverse.js';
import type { State } from '../../ir/transition-system.js';
import { matchesGlob } from '../../source/glob.js';
import type { SideName } from './options.js';
import { COMMAND_LINE_ASSERTIONS, type Version } from './read.js';

/** One version of the design, in the terms that both share. */
export interface Side {
  /** Its own, without those that drive ports. */
  readonly inputs: readonly Term[];
  /** Those of them that stand for an `x` or for what a broken promise assigns. */
  readonly unknowns: readonly Term[];
  readonly states: readonly State[];
  readonly initialConstraints: readonly Term[];
  readonly constraints: readonly Term[];
  readonly fairness: readonly Term[];
  readonly assumptions: readonly Assumption[];
  readonly properties: readonly Property[];
  readonly signals: readonly Signal[];
  readonly ports: readonly Port[];
  readonly judged?: Term;
  readonly when?: Term;
}

/** `side`, with `map` applied to all its logic. Variables that it maps to others are renamed. */
export function mapSide(side: Side, map: Substitution): Side {
  const optional = (term: Term | undefined): Term | undefined => term && map(term);
  return {
    inputs: side.inputs.map(map),
    unknowns: side.unknowns.map(map),
    states: side.states.map(({ variable, initial, next }) => ({
      variable: map(variable),
      initial: optional(initial),
      next: optional(next),
    })),
    initialConstraints: side.initialConstraints.map(map),
    constraints: side.constraints.map(map),
    fairness: side.fairness.map(map),
    assumptions: side.assumptions.map((each) => ({
      ...each,
      holds: map(each.holds),
      fairness: each.fairness?.map(map),
    })),
    properties: side.properties.map((each) => ({
      ...each,
      target: map(each.target),
      trigger: optional(each.trigger),
      justice: each.justice?.map(map),
    })),
    signals: side.signals.map((signal) => ({ ...signal, term: map(signal.term) })),
    ports: side.ports.map((port) => ({ ...port, value: map(port.value), floating: map(port.floating) })),
    judged: optional(side.judged),
    when: optional(side.when),
  };
}

/** Copies a version into `terms`. `shared` has what stands there for some of its inputs. */
export function copySide(terms: Terms, name: SideName, version: Version, shared: ReadonlyMap<Term, Term>): Side {
  const { boundary, constraints = [], fairness = [] } = version;
  const copies = new Map(shared);
  const copyOf = (term: Term): Term => {
    if (isVariable(term)) return terms.variableLike(term, term.name.replace(`${version.top}.`, `${name}.`));
    if (isConstant(term)) return terms.constant(term.width, term.value);
    return terms.rebuild(
      term,
      term.operands.map((operand) => copies.get(operand)!),
    );
  };
  const inputs = version.inputs.filter((input) => !shared.has(input));
  const side: Side = {
    ...version,
    inputs,
    unknowns: inputs.filter((input) => boundary.unknowns.has(input)),
    constraints,
    fairness,
    properties: version.properties.filter(({ name }) => matchesGlob(COMMAND_LINE_ASSERTIONS, name)),
    ports: boundary.ports,
    when: boundary.when,
  };
  return mapSide(side, (term) => fold(term, copies, copyOf));
}

/** `side`, with `values` in place of its unknowns. With `isCopy` it gets registers of its own. */
export function resolved(
  terms: Terms,
  side: Side,
  values: ReadonlyMap<Term, Term>,
  isCopy = false,
): { side: Side; map: Substitution } {
  const registers = isCopy
    ? side.states.map(({ variable }) => [variable, terms.variableLike(variable, variable.name)] as const)
    : [];
  const map = substitution(terms, [...values, ...registers]);
  const inputs = side.inputs.filter((input) => !values.has(input));
  return { side: mapSide({ ...side, inputs, unknowns: [] }, map), map };
}
