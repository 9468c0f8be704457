import type { Model } from '../ir/model.js';
import type { Term } from '../ir/terms/term.js';

/** A model's properties in the terms that all exchange formats share. */
export interface Obligations {
  /** No step may meet one of these. */
  readonly bad: readonly { readonly name: string; readonly target: Term }[];
  /** No fair run may meet all conditions of one of these infinitely often. */
  readonly justice: readonly { readonly name: string; readonly conditions: readonly Term[] }[];
  readonly fairness: readonly Term[];
}

export function obligationsOf(model: Model): Obligations {
  const { terms, properties, assumptions } = model;
  const justice = properties.flatMap(({ name, justice: conditions }) => (conditions ? [{ name, conditions }] : []));
  const fairness = [...(model.fairness ?? []), ...assumptions.flatMap((each) => each.fairness ?? [])];
  return {
    // A liveness property may also fail in finitely many steps, which the formats state apart.
    bad: properties.flatMap(({ name, target, justice: isLive }) =>
      isLive && target === terms.false ? [] : { name: isLive ? `${name}.finite` : name, target },
    ),
    justice,
    fairness: justice.length > 0 ? fairness : [],
  };
}

/** Gives each name once, as `clean` spells it. */
export function uniqueNames(clean: (name: string) => string): (name: string) => string {
  const uses = new Map<string, number>();
  return (name) => {
    const stem = clean(name);
    let unique = stem;
    while (uses.has(unique)) unique = `${stem}_${uses.set(stem, uses.get(stem)! + 1).get(stem)}`;
    uses.set(unique, 1);
    return unique;
  };
}
