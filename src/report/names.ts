import { getOrMake } from '../base/maps.js';
import type { Member, Shape } from '../ir/debug.js';
import type { Model, Signal } from '../ir/model.js';
import type { Proof } from '../ir/proof.js';
import { printTerm, type Spelling } from '../ir/terms/print.js';
import { isConstant, isVariable, type Term } from '../ir/terms/term.js';
import { conjunctsOf } from '../ir/terms/traverse.js';

/** A signal's name in the scope of the top module. */
export const localName = ({ path }: Signal): string => (path.length > 1 ? path.slice(1) : path).join('.');

/** For each term that signals carry, the one that a reader knows best: a register or port before a wire. */
export const signalsByTerm = ({ signals }: Model): ReadonlyMap<Term, Signal> =>
  getOrMake(BEST_NAMES, signals, () => bestNames(signals));

const BEST_NAMES = new WeakMap<readonly Signal[], Map<Term, Signal>>();

function bestNames(signals: readonly Signal[]): Map<Term, Signal> {
  const rank = ({ kind, path }: Signal): number => (kind === 'wire' || kind === 'output' ? 1000 : 0) + path.length;
  const best = new Map<Term, Signal>();
  for (const signal of signals) {
    const rival = best.get(signal.term);
    if (!isConstant(signal.term) && (!rival || rank(signal) < rank(rival))) best.set(signal.term, signal);
  }
  return best;
}

export function spellingOf(model: Model): Spelling {
  const signals = signalsByTerm(model);
  // A wire's name would hide a short expression that says more.
  const isShort = (term: Term, depth: number): boolean =>
    term.operands.length === 0 || (depth > 0 && term.operands.every((operand) => isShort(operand, depth - 1)));
  const signalOf = (term: Term): Signal | undefined =>
    isVariable(term) || !isShort(term, 3) ? signals.get(term) : undefined;
  return {
    nameOf: (term) => signalOf(term) && localName(signalOf(term)!),
    indexOf(term, position): number {
      const range = signalOf(term)?.range;
      return range ? range.right + (range.left >= range.right ? position : -position) : position;
    },
  };
}

const LONGEST_INVARIANT = 2000;

/** The lemmas of a proof as one condition, cut short where it is long: the certificate has them whole. */
export function invariantText({ terms }: Model, spelling: Spelling, proofs: readonly Proof[]): string {
  const lemmas = proofs.flatMap((proof) => proof.lemmas.toReversed());
  const conjuncts = [...new Set(lemmas.flatMap((lemma) => conjunctsOf(terms, lemma.invariant)))];
  let text = '';
  for (const conjunct of conjuncts) {
    if (text.length > LONGEST_INVARIANT) return `${text} && ...`;
    const printed = printTerm(conjunct, spelling, LONGEST_INVARIANT);
    const isLoose = conjuncts.length > 1 && (conjunct.operator === 'or' || conjunct.operator === 'ite');
    text += `${text ? ' && ' : ''}${isLoose ? `(${printed})` : printed}`;
  }
  return text || '1';
}

/** `[1][0]`, say, for the word of a memory at an index of its array. */
export function indicesOf({ words }: Signal, index: bigint): string {
  let text = '';
  for (const { first, count } of words?.dimensions?.slice(1).reverse() ?? []) {
    text = `[${BigInt(first) + (index % BigInt(count))}]${text}`;
    index /= BigInt(count);
  }
  return `[${index + BigInt((words?.dimensions?.[0] ?? words)?.first ?? 0)}]${text}`;
}

/** The members that have none of their own, each with its whole suffix and its place in the whole. */
export function leavesOf({ fields = [] }: Shape): Member[] {
  return fields.flatMap((field) =>
    field.fields
      ? leavesOf(field).map((leaf) => ({ ...leaf, suffix: field.suffix + leaf.suffix, low: field.low + leaf.low }))
      : field,
  );
}

export const valueOfMember = ({ low, width }: Pick<Member, 'low' | 'width'>, whole: bigint): bigint =>
  BigInt.asUintN(width, whole >> BigInt(low));

/** Whether a value of this shape is spelled with names, and not as a number. */
export const hasNames = ({ enumeration, fields }: Shape): boolean =>
  enumeration !== undefined || (fields !== undefined && (fields[0]?.suffix[0] === '.' || fields.some(hasNames)));

/** A value as the design would spell it: by its enumeration's name, field by field, or as a number. */
export function formatValue(shape: Shape, width: number, value: bigint): string {
  const { enumeration, fields, signed } = shape;
  const member = enumeration?.find((each) => BigInt.asUintN(width, each.value) === value);
  if (member) return member.name;
  if (fields && hasNames(shape)) {
    const parts = fields.map(
      (field) =>
        (field.suffix[0] === '.' ? `${field.suffix.slice(1)}:` : '') +
        formatValue(field, field.width, valueOfMember(field, value)),
    );
    return `{${parts.join(',')}}`;
  }
  const number = signed ? BigInt.asIntN(width, value) : value;
  return number > -(1n << 20n) && number < 1n << 20n ? String(number) : `'h${value.toString(16)}`;
}
