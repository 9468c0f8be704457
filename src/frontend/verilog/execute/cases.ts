import { allOnes, isConstant, isZero, type Term } from '../../../ir/terms/term.js';
import type { Case, Expression } from '../design/tree.js';
import { less } from './arithmetic.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { atLeastTwo, branchAsPromised } from './promises.js';
import { run } from './run.js';
import { annotatedMatch, identical, marked } from './unknowns.js';

/** The values that agree with `value` on the bits of `care`. */
interface Cube {
  readonly value: bigint;
  readonly care: bigint;
}

/** Proving that labels cover every value is hard in general, and only spares a latch that never holds. */
const COVER_BUDGET = 200_000;

export function runCase(machine: Machine, statement: Case): void {
  const { style, subject: subjectNode, arms, otherwise } = statement;
  const { terms } = machine;
  const firstRead = machine.log.reads.length;
  const subject = marked(machine, subjectNode);
  let areLabelsFixed = true;
  const { width } = subject.value;
  const cubes: Cube[] = [];
  const matches = ([first, second]: readonly Expression[]): Term => {
    areLabelsFixed &&= first.kind === 'constant' && !second;
    if (second) {
      const [low, high] = [evaluate(machine, first), evaluate(machine, second)];
      const { signed } = subjectNode.type;
      const isOutside = terms.or(less(terms, subject.value, low, signed), less(terms, high, subject.value, signed));
      return terms.annotate('strict', terms.not(isOutside), subject.value, low, high);
    }
    const label = marked(machine, first);
    const wild = {
      case: terms.zero(width),
      casez: terms.or(subject.floating, label.floating),
      casex: terms.or(subject.unknown, label.unknown),
      inside: label.unknown,
    }[style];
    const match = identical(machine, subject, label, wild);
    if (match !== terms.false && isConstant(label.value) && isConstant(wild))
      cubes.push({ value: label.value.value, care: allOnes(width) ^ wild.value });
    else areLabelsFixed &&= match === terms.false;
    // A simulator takes an arm whose label has an x for a subject that has one.
    return isZero(terms.and(label.unknown, terms.not(wild)))
      ? annotatedMatch(machine, match, subject, label, wild)
      : terms.annotate('strict', match, subject.value);
  };
  let matched = terms.false;
  /** The search ends at the first label that matches, so the later ones have no effect. */
  const matchesInTurn = (label: readonly Expression[]): Term => {
    let match = terms.false;
    machine.branch([matched], (arm) => arm === 1 && (match = matches(label)));
    matched = terms.or(matched, match);
    return match;
  };
  const conditions = arms.map(({ labels }) => terms.orAll(labels.map(statement.guarded ? matchesInTurn : matches)));
  machine.host.probes?.branch(machine, statement, conditions);
  const isFull = !isConstant(subject.value) && coversAll(cubes, openBits(subject.value));
  const breaches = {
    overlap: () => (areLabelsFixed && areDisjoint(cubes, width) ? terms.false : atLeastTwo(terms, conditions)),
    miss: () => (isFull ? terms.false : terms.not(terms.orAll(conditions))),
  };
  const last = conditions.findLastIndex((condition) => terms.plain(condition) !== terms.false);
  const taken = isFull ? conditions.with(last, terms.annotate('strict', terms.true, subject.value)) : conditions;
  branchAsPromised(machine, statement, firstRead, taken, breaches, (arm) => {
    const body = arms[arm]?.body ?? otherwise;
    if (body) run(machine, body);
  });
}

function areDisjoint(cubes: readonly Cube[], width: number): boolean {
  const isValue = ({ care }: Cube): boolean => care === allOnes(width);
  const values = cubes.filter(isValue);
  const meet = (first: Cube, second: Cube): boolean =>
    first !== second && ((first.value ^ second.value) & first.care & second.care) === 0n;
  return (
    new Set(values.map(({ value }) => value)).size === values.length &&
    cubes.every((cube) => isValue(cube) || !cubes.some((other) => meet(cube, other)))
  );
}

/** The values that a term can have, as far as its constant bits tell. */
function openBits(term: Term): Cube {
  const parts = term.operator === 'concat' ? term.operands : [term];
  return parts.reduce(
    ({ value, care }, part) => {
      const shift = BigInt(part.width);
      return {
        value: (value << shift) | (isConstant(part) ? part.value : 0n),
        care: (care << shift) | (isConstant(part) ? allOnes(part.width) : 0n),
      };
    },
    { value: 0n, care: 0n },
  );
}

function coversAll(all: readonly Cube[], whole: Cube): boolean {
  let budget = COVER_BUDGET;
  const covers = (cubes: readonly Cube[], region: Cube): boolean => {
    const inside = cubes.filter(({ value, care }) => ((value ^ region.value) & care & region.care) === 0n);
    if (inside.length === 0 || (budget -= cubes.length) < 0) return false;
    if (inside.some(({ care }) => (care & ~region.care) === 0n)) return true;
    const open = inside[0].care & ~region.care;
    const bit = open & -open;
    const other = (inside[0].value & bit) ^ bit;
    return [other, other ^ bit].every((value) =>
      covers(inside, { value: region.value | value, care: region.care | bit }),
    );
  };
  return covers(all, whole);
}
