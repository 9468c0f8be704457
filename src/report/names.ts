import type { Model, Signal } from '../ir/model.js';
import type { Proof } from '../ir/proof.js';
import { printTerm, type Spelling } from '../ir/terms/print.js';
import { isConstant, isVariable, type Term } from '../ir/terms/term.js';
import { conjunctsOf } from '../ir/terms/traverse.js';

/** A signal's name in the scope of the top module. */
export const localName = ({ path }: Signal): string => (path.length > 1 ? path.slice(1) : path).join('.');

/** For each term that signals carry, the one that a reader knows best: a register or port before a wire. */
export function signalsByTerm({ signals }: Model): Map<Term, Signal> {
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

/** A value as the design would spell it: by its enumeration's name, field by field, or as a number. */
export function formatValue({ enumeration, fields, signed }: Partial<Signal>, width: number, value: bigint): string {
  const member = enumeration?.find((each) => BigInt.asUintN(width, each.value) === value);
  if (member) return member.name;
  if (fields?.length) {
    const parts = fields.map(
      ({ name, low, width: size }) => `${name}:${formatValue({}, size, BigInt.asUintN(size, value >> BigInt(low)))}`,
    );
    return `{${parts.join(',')}}`;
  }
  const number = signed ? BigInt.asIntN(width, value) : value;
  return number > -(1n << 20n) && number < 1n << 20n ? String(number) : `'h${value.toString(16)}`;
}
