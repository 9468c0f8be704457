// Follows an unknown bit that a test saw back through one run, to the register, constant or net that it came from.
import type { RunValues } from '../../../ir/debug.js';
import { allOnes, isArray, type Term } from '../../../ir/terms/term.js';
import { annotationOf, isTest } from '../execute/annotated-terms.js';
import type { UnknownSource } from '../execute/machine.js';
import type { Draft } from './draft.js';
import { operandsThatCount, type Shadows } from './shadows.js';

/** The search for the test gives up after so many terms. */
const MAX_VISITS = 200_000;

interface Place {
  readonly term: Term;
  readonly step: number;
  /** The bits of interest, and for a memory the word. */
  readonly bits: bigint;
  readonly index?: bigint;
}

export function findUnknownOrigin(
  draft: Draft,
  shadows: Shadows,
  resolve: (term: Term) => Term,
  target: Term,
  run: RunValues,
): (UnknownSource & { step: number }) | undefined {
  const { terms } = draft;
  const valueOf = (term: Term, step: number): bigint => run.at(resolve(term), step) as bigint;
  const unknownAt = (place: Place): Place | undefined => {
    const { term, step, bits, index } = place;
    const shadow = shadows.of(term);
    const unknown =
      valueOf(isArray(term) ? terms.read(shadow, terms.constant(term.indexWidth, index!)) : shadow, step) & bits;
    return unknown === 0n ? undefined : { ...place, bits: unknown };
  };
  const causesOf = ({ term, step, bits, index }: Place): Place[] => {
    const same = (operand: Term): Place => ({ term: operand, step, bits, index });
    const whole = (operand: Term): Place => ({ term: operand, step, bits: allOnes(operand.width) });
    const operands = operandsThatCount(term);
    const [first, second, third] = operands;
    switch (annotationOf(term) ?? term.operator) {
      case 'variable': {
        const role = draft.roles.get(term)!;
        if (role.kind === 'wire') return [same(draft.definition(term)!)];
        return step === 0
          ? [same(role.initial()!)]
          : step > run.first
            ? [{ ...same(role.next()), step: step - 1 }]
            : [];
      }
      case 'ite':
      case 'choice':
        return [whole(first), same(valueOf(first, step) ? second : third)];
      case 'extract':
        return [{ term: first, step, bits: bits << BigInt(term.low) }];
      case 'concat': {
        let low = term.width;
        return operands.map((part) => ({ term: part, step, bits: bits >> BigInt((low -= part.width)) }));
      }
      case 'read':
        return [whole(second), { ...same(first), index: valueOf(second, step) }];
      case 'write':
        return [whole(second), same(valueOf(second, step) === index ? third : first)];
      case 'strict':
        return [...operands.slice(1).map(whole), same(first)];
      case 'not':
      case 'and':
      case 'or':
      case 'xor':
      case 'fill':
        return operands.map(same);
      default:
        return operands.map(whole);
    }
  };
  for (
    let place = firstTest(draft, target, run, unknownAt);
    place;
    place = causesOf(place)
      .map(unknownAt)
      .find((cause) => cause)
  ) {
    const { term, step } = place;
    if (shadows.startsUnknown(term) && (step === 0 || !draft.roles.has(term)))
      return { ...draft.unknowns.get(term)!, step };
  }
  return undefined;
}

/** The operand of the nearest test that sees an unknown bit. */
function firstTest(
  draft: Draft,
  target: Term,
  run: RunValues,
  unknownAt: (place: Place) => Place | undefined,
): Place | undefined {
  let visits = 0;
  for (
    let step = run.last, found = new Set([target]);
    step >= run.first && found.size > 0 && visits < MAX_VISITS;
    step--
  ) {
    const earlier = new Set<Term>();
    for (const term of found) {
      const place = isTest(term) && unknownAt({ term: term.operands[0], step, bits: allOnes(term.width) });
      if (place) return place;
      const role = draft.roles.get(term);
      if (role?.kind === 'state') earlier.add(role.next());
      else if (!isTest(term)) for (const source of draft.sourcesOf(term)) found.add(source);
    }
    visits += found.size;
    found = earlier;
  }
  return undefined;
}
