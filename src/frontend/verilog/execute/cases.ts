import { allOnes, isConstant, type Term } from '../../../ir/terms/term.js';
import type { Case, Expression } from '../design/tree.js';
import { less } from './arithmetic.js';
import { evaluate } from './evaluate.js';
import type { Machine } from './machine.js';
import { run } from './run.js';
import { identical, marked } from './unknowns.js';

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
  const subject = marked(machine, subjectNode);
  const { width } = subject.value;
  const cubes: Cube[] = [];
  const matches = ([first, second]: readonly Expression[]): Term => {
    if (second) {
      const [low, high] = [evaluate(machine, first), evaluate(machine, second)];
      const { signed } = subjectNode.type;
      return terms.not(terms.or(less(terms, subject.value, low, signed), less(terms, high, subject.value, signed)));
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
    return match;
  };
  const conditions = arms.map(({ labels }) => terms.orAll(labels.map(matches)));
  machine.host.probes?.branch(machine, statement, conditions);
  if (!isConstant(subject.value) && coversAll(cubes, openBits(subject.value))) {
    conditions[conditions.findLastIndex((condition) => condition !== terms.false)] = terms.true;
  }
  machine.branch(conditions, (arm) => {
    const body = arms[arm]?.body ?? otherwise;
    if (body) run(machine, body);
  });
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
