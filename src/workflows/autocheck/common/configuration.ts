// Logic that a parameter or a tied-off port switches off is dead on purpose. This tells it from the rest, by
// propagating constants through the registers. It only decides what is worth asking; verdicts come from the engines.
import { sliceIsOver, type Work } from '../../../base/work.js';
import type { Source } from '../../../frontend/verilog/watch/observations.js';
import { coneOfInfluence } from '../../../ir/cone.js';
import { systemOf, type Model } from '../../../ir/model.js';
import { evaluator } from '../../../ir/terms/evaluate.js';
import { isArray, isConstant, isVariable, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { conjunctsOf, fold, variablesOf, withOperands, type Substitution } from '../../../ir/terms/traverse.js';
import type { Trace } from '../../../ir/trace.js';
import { Simulator } from '../../../simulate/simulator.js';
import { Path } from '../../../solvers/unroll/path.js';
import { BuiltinSolver } from '../../../solvers/word/builtin-solver.js';
import { steadyBits } from './steady-bits.js';

const MAX_VALUES = 64;
const LONGEST_RESET = 256;
/** Steps after the reset, for synchronisers to let go of it. */
const SETTLING_STEPS = 4;

type Values = ReadonlyMap<Term, ReadonlySet<bigint>>;

/** The conditions that the assumptions fix, with their values, once `simplify` has told which step it is. */
export function assumedConditions({ terms, assumptions }: Model, simplify: Substitution): [Term, Term][] {
  return assumptions
    .flatMap(({ holds }) => conjunctsOf(terms, simplify(holds)))
    .map((literal): [Term, Term] =>
      literal.operator === 'not' ? [literal.operands[0], terms.false] : [literal, terms.true],
    )
    .filter(([term]) => !isConstant(term));
}

/** Replaces the variables that have one value, and the conditions on one variable that all its values agree on. */
function simplifier(terms: Terms, values: Values): Substitution {
  const results = new Map<Term, Term>();
  const soleVariable = new Map<Term, Term | undefined>();
  const compute = (original: Term): Term => {
    const term = withOperands(terms, original, results);
    const own = values.get(term);
    if (own?.size === 1) return terms.constant(term.width, [...own][0]);
    const variable = fold(term, soleVariable, (each) => {
      const below = new Set(
        each.operands.filter((operand) => !isConstant(operand)).map((operand) => soleVariable.get(operand)),
      );
      return values.has(each) && isVariable(each) ? each : below.size === 1 ? [...below][0] : undefined;
    });
    if (!variable || term.width !== 1 || isArray(term)) return term;
    const outcomes = new Set([...values.get(variable)!].map((value) => evaluator(() => value)(term)));
    return outcomes.size === 1 ? terms.boolean(outcomes.has(1n)) : term;
  };
  return (root) => fold(root, results, compute);
}

/** The values that the branches of a term give; nothing if one of them computes. */
function valuesOf(root: Term, values: Values): Set<bigint> | undefined {
  const found = new Set<bigint>();
  const leaves = new Set([root]);
  for (const term of leaves) {
    if (term.operator === 'ite') term.operands.slice(1).forEach((branch) => leaves.add(branch));
    else if (isConstant(term)) found.add(term.value);
    else if (values.has(term)) values.get(term)!.forEach((value) => found.add(value));
    else return undefined;
  }
  return found;
}

function* runPastReset(model: Model): Work<Trace | undefined> {
  const { terms, judged = terms.true } = model;
  const path = new Path(coneOfInfluence(systemOf(model), [judged]), 'initial', new BuiltinSolver(terms));
  while (path.lastStep < LONGEST_RESET) {
    path.extend();
    const start = path.lastStep - (model.judged ? SETTLING_STEPS : 0);
    if (start >= 0 && (yield* path.solver.decide([path.at(judged, start)]))) return path.trace();
    if (sliceIsOver()) yield;
  }
  return undefined;
}

export class Configuration {
  /** A term as it is in any step well after the reset. */
  readonly simplify: Substitution;
  /** A term with nothing known but that the reset is over. */
  readonly withoutReset: Substitution;
  /** A term as it is in the last step of the first reset, on one run. */
  readonly inReset: Substitution;
  /** The bits of a term that seem to stay as they are after the reset. */
  readonly steadyBits: (term: Term) => bigint;
  private readonly terms: Terms;
  private readonly unexplained = new Set<Source>();

  private constructor(
    model: Model,
    private readonly values: Values,
    registers: ReadonlySet<Term>,
    hasChanged: (state: Term) => boolean,
    samples: Record<'inReset' | 'afterReset', ReadonlyMap<Term, bigint>>,
  ) {
    this.terms = model.terms;
    this.inReset = (term) =>
      isArray(term)
        ? term
        : model.terms.constant(term.width, evaluator((variable) => samples.inReset.get(variable))(term) as bigint);
    this.steadyBits = steadyBits(model, samples.afterReset);
    this.simplify = simplifier(model.terms, values);
    // A register that only passes the reset on is part of it.
    const resetting = new Map(
      [...values].filter(([variable]) => !registers.has(variable) && !variable.name.startsWith('$previous')),
    );
    const relays = model.states
      .filter(({ variable }) => values.get(variable)?.size === 1)
      .map(({ variable, next }) => ({ variable, reads: variablesOf([next!]).filter((each) => each !== variable) }));
    for (let size = -1; size < resetting.size;) {
      size = resetting.size;
      for (const { variable, reads } of relays)
        if (reads.length > 0 && reads.every((each) => resetting.has(each)) && hasChanged(variable))
          resetting.set(variable, values.get(variable)!);
    }
    this.withoutReset = simplifier(model.terms, resetting);
  }

  /** `registers` are the design's own states. */
  static *of(model: Model, registers: ReadonlySet<Term>): Work<Configuration> {
    const { terms } = model;
    const trace = yield* runPastReset(model);
    const simulator = new Simulator(model);
    const states = trace ? model.states.filter(({ variable, next }) => next && !isArray(variable)) : [];
    const seen = new Map(states.map(({ variable }) => [variable, new Set<unknown>()]));
    const scalars = [...model.inputs, ...model.states.map(({ variable }) => variable)].filter(
      (variable) => !isArray(variable),
    );
    const snapshot = (): Map<Term, bigint> =>
      new Map(scalars.map((variable) => [variable, simulator.valueOf(variable) as bigint]));
    let inReset = new Map<Term, bigint>();
    for (const choices of trace ?? []) {
      simulator.advance(choices);
      if (model.judged && !simulator.holds(model.judged)) inReset = snapshot();
      if (simulator.step > 0) for (const [variable, own] of seen) own.add(simulator.valueOf(variable));
    }
    const values = new Map(states.map(({ variable }) => [variable, new Set([simulator.valueOf(variable) as bigint])]));

    const isState = new Set(model.states.map(({ variable }) => variable));
    for (let changed = true; changed;) {
      changed = false;
      for (const term of values.keys()) if (!isState.has(term)) values.delete(term);
      for (const [condition, { value }] of assumedConditions(model, simplifier(terms, new Map(values))))
        if (!isState.has(condition)) values.set(condition, new Set([value]));
      const before = new Map(values);
      const simplify = simplifier(terms, before);
      for (const { variable, next } of states) {
        const known = before.get(variable);
        const found = known && valuesOf(simplify(next!), before);
        const all = found && new Set([...known, ...found]);
        if (all?.size === known?.size) continue;
        changed = true;
        if (all && all.size <= MAX_VALUES && all.size < 2 ** variable.width) values.set(variable, all);
        else values.delete(variable);
      }
      if (sliceIsOver()) yield;
    }
    return new Configuration(model, values, registers, (state) => seen.get(state)!.size > 1, {
      inReset,
      afterReset: trace ? snapshot() : new Map(),
    });
  }

  /** A parameter or a tie-off keeps `condition` false. */
  switchesOff(condition: Term, source: Source): boolean {
    return this.simplify(condition) === this.terms.false && this.explains(source);
  }

  /** Whether a parameter or a tie-off has a say in `source`, other than through a register that takes any value. */
  explains(source: Source): boolean {
    const seen = new Set([source]);
    for (const each of seen) {
      if (this.unexplained.has(each) || each.states?.every((state) => !this.values.has(state))) continue;
      if (each.isConfigured) return true;
      for (const read of each.reads) seen.add(read);
    }
    for (const each of seen) this.unexplained.add(each);
    return false;
  }
}
