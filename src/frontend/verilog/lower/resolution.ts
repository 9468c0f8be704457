import type { Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';

/** One driver of some bits of a net. */
export interface Drive {
  readonly term: Term;
  /** The bits that it leaves at `z`. */
  readonly floating: () => Term;
  /** With which it drives 0 and 1. Zero does not drive. */
  readonly strengths: readonly [number, number];
  /** It stands for a `wand` or `wor` port that is merged with the net, and drives nothing. */
  readonly wiredAs?: 'wand' | 'wor';
}

export const wiredKind = (netType = ''): Drive['wiredAs'] =>
  netType.endsWith('and') ? 'wand' : netType.endsWith('or') ? 'wor' : undefined;

/** Clause 23.3.3.7: a plain wire takes the type of the ports that are merged with it, if they agree. */
export function dominantType(netType: string | undefined, drives: readonly Drive[]): string | undefined {
  const kinds = new Set(drives.flatMap(({ wiredAs }) => wiredAs ?? []));
  return kinds.size === 1 && (netType === 'wire' || netType === 'tri') ? [...kinds][0] : netType;
}

export const STRONG = [6, 6] as const;

/** The value of a net under several drivers, clause 28.12. It is `arbitrary` where none drives or the strongest disagree. */
export function resolveDrives(
  terms: Terms,
  netType: string | undefined,
  drives: readonly Drive[],
  arbitrary: Term,
): Term {
  const levels = [...new Set(drives.flatMap(({ strengths }) => strengths))]
    .filter((level) => level > 0)
    .sort((left, right) => left - right);
  return levels.reduce((weaker, level) => {
    const [zeros, ones] = [0, 1].map((bit) =>
      driving(
        terms,
        drives.filter(({ strengths }) => strengths[bit] === level),
        bit,
        weaker.width,
      ),
    );
    const conflict = /and$/.test(netType ?? '')
      ? terms.zero(weaker.width)
      : /or$/.test(netType ?? '')
        ? terms.ones(weaker.width)
        : arbitrary;
    return terms.or(
      terms.and(ones, terms.or(terms.not(zeros), conflict)),
      terms.and(terms.not(terms.or(ones, zeros)), weaker),
    );
  }, arbitrary);
}

/** The bits that no driver drives. */
export function undriven(terms: Terms, drives: readonly Drive[], width: number): Term {
  const [zeros, ones] = [0, 1].map((bit) => drives.filter(({ strengths }) => strengths[bit] > 0));
  if (zeros.length === drives.length && ones.length === drives.length)
    return drives.reduce((all, { floating }) => terms.and(all, floating()), terms.ones(width));
  return terms.not(terms.or(driving(terms, zeros, 0, width), driving(terms, ones, 1, width)));
}

/** When two drivers are on together, and when they then disagree. Only those of one strength clash, and none on a wired net. */
export function clashesOf(
  terms: Terms,
  netType: string | undefined,
  drives: readonly Drive[],
  width: number,
): { overlaps: Term; disagrees: Term }[] {
  const levels = /(and|or)$/.test(netType ?? '') ? [] : [...new Set(drives.flatMap(({ strengths }) => strengths))];
  return levels.flatMap((level) => {
    const rivals = drives.filter(({ strengths }) => strengths.includes(level));
    if (level === 0 || rivals.length < 2) return [];
    const [zeros, ones] = [0, 1].map((bit) =>
      driving(
        terms,
        rivals.filter(({ strengths }) => strengths[bit] === level),
        bit,
        width,
      ),
    );
    let [once, twice] = [terms.zero(width), terms.zero(width)];
    for (const { floating } of rivals) {
      const isOn = terms.not(floating());
      [once, twice] = [terms.or(once, isOn), terms.or(twice, terms.and(once, isOn))];
    }
    return { overlaps: terms.reduceOr(twice), disagrees: terms.reduceOr(terms.and(zeros, ones)) };
  });
}

function driving(terms: Terms, drives: readonly Drive[], bit: number, width: number): Term {
  return drives.reduce(
    (any, { term, floating }) => terms.or(any, terms.and(bit ? term : terms.not(term), terms.not(floating()))),
    terms.zero(width),
  );
}
