// Predicates such as `x % 3 == 0` from integer interpolants. Registers wrap and integers do not, so these are only
// candidates: like any other, one is kept only where it rules out the prefix on bit-vectors.
import { getOrMake } from '../../../base/maps.js';
import { parameters } from '../../../base/parameters.js';
import { Polynomial } from '../../../ir/terms/polynomial.js';
import { isArray, isConstant, isVariable, isZero, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { statesByVariable, type TransitionSystem } from '../../../ir/transition-system.js';
import { integerInterpolant, type LinearEquation } from '../../../solvers/integer/diophantine.js';
import { justification } from '../../../solvers/word/justification.js';
import type { CutRun } from './cut-run.js';

/** A term's value in a step; for a constant increment, how often it is repeated. */
interface Unknown {
  readonly term: Term;
  readonly step: number;
}

class Linearizer {
  private readonly unknowns = new Map<string, Unknown>();

  /** `accelerates` lets each constant increment happen any number of times, so that one pass stands for the loop. */
  constructor(
    private readonly run: CutRun,
    private readonly accelerates: boolean,
  ) {}

  unknown(term: Term, step: number): Unknown {
    const key = `${term.id} ${step}`;
    return getOrMake(this.unknowns, key, () => ({ term, step }));
  }

  equation(
    left: Term,
    leftStep: number,
    right: Term,
    rightStep: number,
    isAssignment: boolean,
  ): LinearEquation<Unknown> {
    const coefficients = new Map<Unknown, bigint>();
    let constant = 0n;
    const add = (term: Term, step: number, scale: bigint, depth: number, isAddend: boolean): void => {
      const [first, second] = term.operands;
      const operator = depth < parameters.cegar.maxTermDepth ? term.operator : 'variable';
      const count = (coefficient: bigint): unknown =>
        coefficients.set(this.unknown(term, step), (coefficients.get(this.unknown(term, step)) ?? 0n) + coefficient);
      if (operator === 'constant') {
        const value = isAddend ? BigInt.asIntN(term.width, term.value) : term.value;
        if (isAddend && isAssignment && this.accelerates) count(scale * value);
        else constant -= scale * value;
      } else if (operator === 'ite')
        add(term.operands[this.run.valueAt(first, step) === 1n ? 1 : 2], step, scale, depth + 1, isAddend);
      else if (operator === 'add' || operator === 'sub') {
        add(first, step, scale, depth + 1, true);
        add(second, step, operator === 'add' ? scale : -scale, depth + 1, true);
      } else if (operator === 'mul' && isConstant(second))
        add(first, step, scale * BigInt.asIntN(term.width, second.value), depth + 1, false);
      else if (operator === 'concat') {
        let low = term.width;
        for (const part of term.operands)
          if (((low -= part.width), !isZero(part))) add(part, step, scale << BigInt(low), depth + 1, false);
      } else count(scale);
    };
    add(left, leftStep, 1n, 0, false);
    add(right, rightStep, -1n, 0, false);
    return { coefficients, constant };
  }
}

export function integerPredicates(system: TransitionSystem, run: CutRun, target: Term): Term[] {
  const { terms, states } = system;
  const stateOf = statesByVariable(states);
  const valueAtEnd = (term: Term): bigint => run.valueAt(term, run.lastStep) as bigint;
  const goals = [...justification([target], valueAtEnd, new Map())].filter(
    (term) => term.operator === 'eq' && !isArray(term.operands[0]) && valueAtEnd(term) === 1n,
  );
  const found: Term[] = [];
  for (const accelerates of [true, false]) {
    const linear = new Linearizer(run, accelerates);
    // parts[0] is the initial state, parts[k] leads into step k, and the last is the target.
    const parts = [
      goals.map(({ operands: [left, right] }) => linear.equation(left, run.lastStep, right, run.lastStep, false)),
    ];
    for (let step = run.lastStep; step >= 0; step--) {
      const wanted = new Set(
        parts[0].flatMap(({ coefficients }) =>
          [...coefficients.keys()].filter((each) => each.step === step).map(({ term }) => term),
        ),
      );
      parts.unshift(
        [...wanted].flatMap((variable) => {
          const source = stateOf.get(variable)?.[step > 0 ? 'next' : 'initial'];
          return source ? [linear.equation(variable, step, source, Math.max(step - 1, 0), true)] : [];
        }),
      );
    }
    if (goals.length === 0 || parts.flat().length > parameters.cegar.maxEquations) break;
    for (let cut = 1; cut < parts.length; cut++) {
      const interpolant = integerInterpolant(parts.slice(0, cut).flat(), parts.slice(cut).flat());
      const predicate = interpolant && predicateFor(terms, interpolant);
      if (predicate) found.push(predicate);
    }
  }
  return found;
}

function predicateFor(
  terms: Terms,
  { coefficients, constant, modulus }: Required<LinearEquation<Unknown>>,
): Term | undefined {
  const variables = [...coefficients.keys()].map(({ term }) => term);
  // That one variable has one value would diverge just as weakest preconditions do.
  if (variables.length < (modulus === 0n ? 2 : 1) || !variables.every(isVariable)) return undefined;
  const widest = Math.max(...variables.map(({ width }) => width));
  if (modulus >> BigInt(widest) > 0n) return undefined;
  if (modulus > 0n && variables.length === 1) {
    const [[{ term }, coefficient]] = coefficients;
    const rest = Array.from({ length: Math.min(Number(modulus), 1024) }, (_, each) => BigInt(each)).find(
      (each) => (each * coefficient) % modulus === constant,
    );
    return rest === undefined
      ? undefined
      : terms.eq(terms.urem(term, terms.constant(widest, modulus)), terms.constant(widest, rest));
  }
  // With room for the coefficients, a sum of several variables does not wrap before its remainder is taken.
  const width = modulus === 0n ? widest : widest + (modulus * BigInt(variables.length)).toString(2).length;
  const sum = Polynomial.of(
    width,
    [...coefficients].map(([{ term }, coefficient]) => ({ factors: [terms.resize(term, width)], coefficient })),
  ).toTerm(terms);
  return terms.eq(
    modulus === 0n ? sum : terms.urem(sum, terms.constant(width, modulus)),
    terms.constant(width, constant),
  );
}
