// `setundef`, `setattr -unset init` and `check -assert`: the commands about values that a design leaves open.
import type { Design, Expression, Variable } from '../../../frontend/verilog/design/tree.js';
import type { Model } from '../../../ir/model.js';
import { allOnes, isArray, type Term } from '../../../ir/terms/term.js';
import { substitution, variablesOf } from '../../../ir/terms/traverse.js';
import { fail } from './lines.js';
import type { Member, Passes, Replacement } from './modules.js';

type Wires = ReadonlyMap<Variable, Member>;

/** Replaces each `x` that is assigned or chosen as it is. One that an operator takes stays arbitrary. */
export function replaceUnknowns({ drivers, processes }: Design, replacement: Replacement | undefined): void {
  if (replacement === undefined || replacement === 'anyseq') return;
  const replaced = (value: Expression): Expression => {
    switch (value.kind) {
      case 'constant': {
        const { logic, type, at } = value;
        const bits = logic.unknown & ~logic.floating;
        if (bits === 0n) return value;
        if (replacement === 'anyconst')
          return bits === allOnes(type.width) ? { kind: 'free', source: 'constant', type, at } : value;
        const known = replacement === 'one' ? logic.value | bits : logic.value & ~bits;
        return { ...value, logic: { ...logic, value: known, unknown: logic.floating } };
      }
      case 'conditional':
        return {
          ...value,
          arms: value.arms.map((arm) => ({ ...arm, body: replaced(arm.body) })),
          otherwise: replaced(value.otherwise),
        };
      case 'concatenation':
        return { ...value, items: value.items.map(replaced) };
      case 'conversion':
      case 'replication':
        return { ...value, operand: replaced(value.operand) };
      default:
        return value;
    }
  };
  for (const driver of drivers) Object.assign(driver, { value: replaced(driver.value) });
  const seen = new Set<object>([...drivers, ...processes.map(({ body }) => body)]);
  for (const node of seen as Set<Expression>) {
    if (node.kind === 'assignment') Object.assign(node, { value: replaced(node.value) });
    if (node.kind === 'variable') continue;
    for (const [key, inner] of Object.entries(node))
      if (key !== 'type' && inner && typeof inner === 'object') seen.add(inner);
  }
}

/** Finds the variable that an input or a state of the Model is some bits of. Their names tell. */
function ownerFinder(wires: Wires): (term: Term) => Variable | undefined {
  const byName = new Map([...wires.keys()].map((variable) => [variable.path.join('.'), variable]));
  return ({ name }) => {
    let stem = name;
    while (!byName.has(stem) && /\[[\d:-]+\]$/.test(stem)) stem = stem.slice(0, stem.lastIndexOf('['));
    return byName.get(stem);
  };
}

/** The inputs of the Model that stand for bits with no driver, or with several. */
function looseBits({ inputs }: Model, wires: Wires): Map<Term, Variable> {
  const ownerOf = ownerFinder(wires);
  const isFree = ({ path, direction, free, isCut }: Variable): boolean =>
    Boolean(free || isCut || (path.length === 2 && direction && direction !== 'output'));
  return new Map(
    inputs.flatMap((input) => {
      const variable = ownerOf(input);
      return variable && !isFree(variable) && !isArray(input) ? [[input, variable]] : [];
    }),
  );
}

/** `check -assert`. A loop is an error in any case. */
export function checkDrivers(model: Model, wires: Wires): void {
  const place = [...wires.values()].find(({ check }) => check)?.check;
  if (!place) return;
  const outputs = new Set(
    [...wires].flatMap(([{ path }, { direction }]) => (direction === 'output' ? path.join('.') : [])),
  );
  const used = variablesOf([
    ...model.signals.flatMap(({ path, term }) => (outputs.has(path.join('.')) ? term : [])),
    ...model.states.flatMap(({ next }) => next ?? []),
    ...model.properties.map(({ target }) => target),
    ...model.assumptions.map(({ holds }) => holds),
  ]);
  const loose = looseBits(model, wires);
  for (const term of used) {
    if (term.name === '$race') fail(place, "'check -assert' fails: two processes assign the same bits");
    const { check, direction } = (loose.has(term) && wires.get(loose.get(term)!)) || {};
    // An open input counts as driven until its module is flattened.
    if (check && direction !== 'input')
      fail(check, `'check -assert' fails: '${term.name}' is used, and has no driver or several`);
  }
}

/** The Model with what the script has put in the place of undriven bits and of initial values. */
export function withReplacements(model: Model, wires: Wires, { undriven, initial }: Passes): Model {
  const { terms } = model;
  const constant = (width: number, replacement: Replacement): Term =>
    terms.constant(width, replacement === 'one' ? -1 : 0);
  const ownerOf = ownerFinder(wires);
  const states = model.states.map((state) => {
    const owner = ownerOf(state.variable);
    if (!owner || owner.free || isArray(state.variable)) return state;
    const own = wires.get(owner)!.losesInitialValue ? undefined : state.initial;
    return { ...state, initial: own ?? (initial && constant(state.variable.width, initial)) };
  });
  if (undriven === undefined || undriven === 'anyseq') return { ...model, states };

  // Where drivers disagree, a gate stands between them and the arbitrary value. An undriven bit is that value alone.
  const resolved = model.signals.flatMap(({ term }) => (term.operator === 'concat' ? term.operands : [term]));
  const plain = new Set(resolved);
  const loose = [...looseBits(model, wires)].filter(
    ([input, variable]) => plain.has(input) && wires.get(variable)!.direction !== 'input',
  );
  const inputs = model.inputs.filter((input) => !loose.some(([each]) => each === input));
  if (undriven === 'anyconst')
    return { ...model, inputs, states: [...states, ...loose.map(([variable]) => ({ variable, next: variable }))] };
  const replace = substitution(
    terms,
    loose.map(([input]) => [input, constant(input.width, undriven)]),
  );
  return {
    ...model,
    inputs,
    states: states.map(({ variable, initial: first, next }) => ({
      variable,
      initial: first && replace(first),
      next: next && replace(next),
    })),
    initialConstraints: model.initialConstraints.map(replace),
    properties: model.properties.map((each) => ({
      ...each,
      target: replace(each.target),
      justice: each.justice?.map(replace),
    })),
    assumptions: model.assumptions.map((each) => ({
      ...each,
      holds: replace(each.holds),
      fairness: each.fairness?.map(replace),
    })),
    signals: model.signals.map((each) => ({ ...each, term: replace(each.term) })),
  };
}
