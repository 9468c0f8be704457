/**
 * Sequences and properties in the core forms of IEEE 1800 Annex F, on one clock. `Leaf` is an expression of the
 * source language, and `Local` a local variable.
 */

/** `high` may be `Infinity`. */
export interface Window {
  readonly low: number;
  readonly high: number;
}

export interface Update<Leaf, Local> {
  readonly local: Local;
  readonly value: Leaf;
}

export type Sequence<Leaf, Local> =
  | { readonly kind: 'boolean'; readonly condition: Leaf }
  /** Without `left`, the delay counts from the start. */
  | {
      readonly kind: 'delay';
      readonly left?: Sequence<Leaf, Local>;
      readonly window: Window;
      readonly right: Sequence<Leaf, Local>;
    }
  | { readonly kind: 'repeat'; readonly operand: Sequence<Leaf, Local>; readonly window: Window }
  | { readonly kind: 'goto' | 'nonconsecutive'; readonly condition: Leaf; readonly window: Window }
  | {
      readonly kind: 'either' | 'both' | 'intersect' | 'within';
      readonly left: Sequence<Leaf, Local>;
      readonly right: Sequence<Leaf, Local>;
    }
  | { readonly kind: 'throughout'; readonly condition: Leaf; readonly operand: Sequence<Leaf, Local> }
  | { readonly kind: 'firstMatch'; readonly operand: Sequence<Leaf, Local> }
  | {
      readonly kind: 'update';
      readonly operand: Sequence<Leaf, Local>;
      readonly updates: readonly Update<Leaf, Local>[];
    };

export type Property<Leaf, Local> =
  | { readonly kind: 'match'; readonly sequence: Sequence<Leaf, Local>; readonly strong: boolean }
  | { readonly kind: 'not'; readonly operand: Property<Leaf, Local> }
  | {
      readonly kind: 'and' | 'or' | 'iff' | 'implies';
      readonly left: Property<Leaf, Local>;
      readonly right: Property<Leaf, Local>;
    }
  /** `|->`, or `|=>` where it is `delayed`. */
  | {
      readonly kind: 'implication';
      readonly antecedent: Sequence<Leaf, Local>;
      readonly delayed: boolean;
      readonly consequent: Property<Leaf, Local>;
    }
  | {
      readonly kind: 'if';
      readonly condition: Leaf;
      readonly then: Property<Leaf, Local>;
      readonly otherwise?: Property<Leaf, Local>;
    }
  /** `nexttime[n]` is `always[n:n]`. */
  | {
      readonly kind: 'always' | 'eventually';
      readonly window: Window;
      readonly strong: boolean;
      readonly operand: Property<Leaf, Local>;
    }
  | {
      readonly kind: 'until';
      readonly strong: boolean;
      readonly inclusive: boolean;
      readonly left: Property<Leaf, Local>;
      readonly right: Property<Leaf, Local>;
    }
  | {
      readonly kind: 'abort';
      readonly accepts: boolean;
      readonly synchronous: boolean;
      readonly condition: Leaf;
      readonly operand: Property<Leaf, Local>;
    }
  /** An instance of a named property. Its body may lead back to it. */
  | { readonly kind: 'instance'; body?: Property<Leaf, Local>; recursive: boolean };

/** The sequence that must match for a property to demand anything. */
export function triggerOf<Leaf, Local>(property: Property<Leaf, Local>): Sequence<Leaf, Local> | undefined {
  const inner = (part: Property<Leaf, Local>): Sequence<Leaf, Local> | undefined =>
    part.kind === 'instance' && part.recursive ? undefined : triggerOf(part);
  const followed = (left: Sequence<Leaf, Local>, gap: number, rest: Property<Leaf, Local>): Sequence<Leaf, Local> => {
    const right = inner(rest);
    return right ? { kind: 'delay', left, window: { low: gap, high: gap }, right } : left;
  };
  switch (property.kind) {
    case 'instance':
      return triggerOf(property.body!);
    case 'implication':
      return followed(property.antecedent, Number(property.delayed), property.consequent);
    case 'if':
      return property.otherwise
        ? undefined
        : followed({ kind: 'boolean', condition: property.condition }, 0, property.then);
    case 'abort':
      return inner(property.operand);
    case 'always': {
      const right = inner(property.operand);
      return right && { kind: 'delay', window: property.window, right };
    }
    case 'and': {
      const [left, right] = [inner(property.left), inner(property.right)];
      return left && right && { kind: 'either', left, right };
    }
    default:
      return undefined;
  }
}

/** A property that has no monitor of a reasonable size, or that the standard forbids. */
export class MonitorError extends Error {}
