import type { Assumption, Clock, Model, Property, Signal } from '../../../ir/model.js';
import type { State } from '../../../ir/transition-system.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { Terms } from '../../../ir/terms/terms.js';
import { variablesOf } from '../../../ir/terms/traverse.js';
import type { Design, Variable } from '../design/tree.js';
import { INTERNAL_WIRE } from '../../rtlil/index.js';
import { lowestOf, sizeOf, wordsOf, type Type } from '../design/types.js';
import type { Lowered } from './checks.js';
import type { Lowering } from './lowering.js';
import { indicesOf } from './nets.js';
import { Resolver } from './resolver.js';
import { forAllValues } from './universals.js';

/** The Model of a finished draft. */
export function assemble(lowering: Lowering, design: Design, resetHolds: Term | undefined): Model {
  const { draft, timing, checks, reporter, cuts } = lowering;
  const terms = new Terms();
  const resolver = new Resolver(draft, terms);
  const resolve = (term: Term): Term => resolver.resolve(term);
  const outermostFirst = design.variables.toSorted(
    (left, right) => left.path.length - right.path.length || left.at - right.at,
  );
  const writers = writersOf(design);
  const signals = outermostFirst
    .filter(({ attributes }) => !attributes?.some(({ name }) => name === INTERNAL_WIRE))
    .flatMap((variable) => signalsOf(lowering, variable, writers.get(variable), resolve));

  const properties: Property[] = [];
  const assumptions: Assumption[] = [];
  const testsUnknown = unknownTestFinder(lowering);
  for (const lowered of [...checks.all.values()].sort(byPath)) {
    const { check, target, trigger, recurring, clocked } = lowered;
    const { name, verb } = check;
    const location = reporter.map.position(check.at);
    if (verb === 'assume') {
      const constrainsParent = check.instance.length > 1 && reachesParentLogic(lowering, lowered, resolve);
      assumptions.push({
        name,
        location,
        holds: terms.not(resolve(target)),
        fairness: recurring.length > 0 ? recurring.map(resolve) : undefined,
        constrainsParent,
        clocked,
      });
      continue;
    }
    properties.push({
      name,
      kind: verb,
      location,
      target: resolve(target),
      trigger: verb === 'assert' && resolve(trigger) !== terms.true ? resolve(trigger) : undefined,
      justice: recurring.length > 0 ? [terms.orAll(recurring.map(resolve))] : undefined,
      twoState: testsUnknown([target, ...recurring]) || undefined,
      clocked,
    });
  }
  if (resetHolds) assumptions.push({ name: '--reset', holds: resolve(resetHolds) });
  const judged = resetHolds && resolve(lowering.outOfReset);
  const fairness = timing.multi ? timing.roots.map((tick) => resolve(timing.edge(tick))) : [];
  const clocks = timing.multi ? [] : timing.roots.flatMap(({ level }) => clockOf(terms, resolve(level!), signals));
  if (lowering.watcher) {
    // Some clashes only come to light when a next state is built.
    variablesOfModel(lowering, resolver);
    lowering.watcher.finish(resolve);
  }
  const model: Model = {
    top: design.tops.join(', '),
    terms,
    ...variablesOfModel(lowering, resolver),
    assumptions,
    fairness,
    properties,
    signals,
    judged,
    clocks,
    cuts: [...cuts].map(({ path }) => path.join('.')),
    blackboxes: design.blackboxes,
  };
  const universals = design.variables
    .filter(({ universal }) => universal)
    .flatMap((variable) =>
      signalsOf(lowering, variable, undefined, resolve).map(({ term }) => ({ term, at: variable.at })),
    );
  return universals.length > 0 ? forAllValues(model, universals) : model;
}

/** An instance's own properties come first, in the order of the source, and then those of its children. */
function byPath({ check: left }: Lowered, { check: right }: Lowered): number {
  const [first, second] = [left, right].map(({ instance }) =>
    instance.join('\0').replace(/\d+/g, (digits) => digits.padStart(10, '0')),
  );
  return first === second ? left.at - right.at : first < second ? -1 : 1;
}

function variablesOfModel(
  { draft }: Lowering,
  resolver: Resolver,
): Pick<Model, 'inputs' | 'states' | 'initialConstraints'> {
  const inputs: Term[] = [];
  const states: State[] = [];
  // Resolving a state's functions may meet further states, which join the list.
  for (const [source, variable] of resolver.leaves) {
    const role = draft.roles.get(source);
    if (role?.kind !== 'state') inputs.push(variable);
    else {
      const initial = role.initial();
      states.push({ variable, initial: initial && resolver.resolve(initial), next: resolver.resolve(role.next()) });
    }
  }
  // An initial value that reads another which is itself open might lead back to itself, which only a constraint may.
  const open = new Set(states.filter(({ initial }) => initial && !isConstant(initial)).map(({ variable }) => variable));
  const initialConstraints: Term[] = [];
  const ordered = states.map((state) => {
    const { variable, initial } = state;
    if (!open.has(variable) || !variablesOf([initial!]).some((each) => open.has(each))) return state;
    initialConstraints.push(resolver.terms.eq(variable, initial!));
    return { ...state, initial: undefined };
  });
  return { inputs, states: ordered, initialConstraints };
}

function writersOf({ processes }: Design): Map<Variable, Signal['writer']> {
  const writers = new Map<Variable, Signal['writer']>();
  processes.forEach(({ kind, footprint }, process) => {
    if (kind !== 'clocked') return;
    for (const variable of footprint.nonblocking) writers.set(variable, { process, isBlocking: false });
    for (const variable of footprint.blocking) writers.set(variable, { process, isBlocking: true });
  });
  return writers;
}

function signalsOf(
  { nets, reporter }: Lowering,
  variable: Variable,
  writer: Signal['writer'],
  resolve: (term: Term) => Term,
): Signal[] {
  const { path, spelling, type, direction, at } = variable;
  const { word, count, dimensions } = wordsOf(type);
  const common = { location: reporter.map.position(at), writer, ...describe(word) };
  const memory = nets.memory(variable);
  const extents = dimensions.map((each) => ({ first: lowestOf(each), count: sizeOf(each) }));
  if (memory)
    return [
      {
        path,
        spelling,
        term: resolve(memory.value),
        kind: 'memory',
        words: dimensions.length === 1 ? extents[0] : { first: 0, count, dimensions: extents },
        ...common,
      },
    ];
  const port = path.length === 2 && direction && (direction === 'output' ? 'output' : 'input');
  const words = nets.wordsIn(variable, { low: 0, width: type.width }).map((each, position): Signal => ({
    path: type.packed ? path : [...path.slice(0, -1), path.at(-1) + indicesOf(variable, position)],
    spelling: type.packed ? spelling : spelling?.with(-1, spelling.at(-1) + indicesOf(variable, position)),
    term: resolve(each.value),
    kind: port || (each.isRegister ? 'register' : 'wire'),
    ...common,
  }));
  return dimensions[0]?.left < dimensions[0]?.right ? words.reverse() : words;
}

function describe(type: Type): Pick<Signal, 'signed' | 'range' | 'enumeration' | 'fields'> {
  const declared = type.kind === 'array' && type.element.width === 1 && (type.right !== 0 || type.left < 0);
  return {
    signed: type.signed || undefined,
    range: declared ? { left: type.left, right: type.right } : undefined,
    enumeration: type.kind === 'enum' ? type.members : undefined,
    fields:
      type.kind === 'struct'
        ? type.fields.map(({ name, low, type: { width, signed } }) => ({
            name,
            low,
            width,
            signed: signed || undefined,
          }))
        : undefined,
  };
}

function clockOf(terms: Terms, level: Term, signals: readonly Signal[]): Clock[] {
  const inverted = level.operator === 'not';
  const signal = signals.find(({ term }) => term === (inverted ? terms.not(level) : level));
  return signal ? [{ path: signal.path, edge: inverted ? 'negedge' : 'posedge' }] : [];
}

/** What a term of the draft depends on, in this step or an earlier one. */
export function dependenciesOf({ draft }: Lowering, term: Term): readonly Term[] {
  const role = term.operator === 'variable' ? draft.roles.get(term) : undefined;
  if (!role) return term.operands;
  return [role.kind === 'wire' ? draft.definition(term)! : role.next()];
}

/** Tells whether terms depend on a test for `x` or `z` other than through the design's registers. */
function unknownTestFinder(lowering: Lowering): (roots: readonly Term[]) => boolean {
  const { unknownTests, nets } = lowering;
  const clean = new Set<Term>();
  return (roots) => {
    if (unknownTests.size === 0) return false;
    const seen = new Set(roots);
    for (const term of seen) {
      if (unknownTests.has(term)) return true;
      if (clean.has(term) || term.indexWidth > 0 || nets.wordOf(term)?.isRegister) continue;
      for (const next of dependenciesOf(lowering, term)) seen.add(next);
    }
    for (const term of seen) clean.add(term);
    return false;
  };
}

/** The assumption reads, other than through its instance's registers, something that the parent computes. */
function reachesParentLogic(
  lowering: Lowering,
  { check, target, recurring }: Lowered,
  resolve: (term: Term) => Term,
): boolean {
  const { nets, draft } = lowering;
  const freeInputs = (term: Term): boolean => {
    const role = draft.roles.get(term);
    if (role?.kind === 'state') return false;
    if (role) return freeInputs(draft.definition(term)!);
    return (
      ['variable', 'constant', 'extract', 'concat', 'not'].includes(term.operator) && term.operands.every(freeInputs)
    );
  };
  const seen = new Set([target, ...recurring]);
  for (const term of seen) {
    const word = nets.wordOf(term);
    const inside = word && check.instance.every((name, depth) => word.variable.path[depth] === name);
    const isInput = word?.variable.direction === 'input' && word.variable.path.length === check.instance.length + 1;
    if (word && (!inside || isInput) && !word.variable.isAssertionLocal) {
      if (!isConstant(resolve(term)) && !freeInputs(term)) return true;
    } else if (!word?.isRegister && term.indexWidth === 0)
      for (const next of dependenciesOf(lowering, term)) seen.add(next);
  }
  return false;
}
