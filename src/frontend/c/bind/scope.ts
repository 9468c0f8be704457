import type { ClassDefinition } from '../../../../grammar/c/syntax.js';
import type { Expression, Place, Routine, Variable } from '../program/code.js';
import type { Type } from '../program/types.js';

/** A bound expression: a value, something in memory, or neither where it is `void`. */
export interface Operand {
  readonly type: Type;
  readonly value?: Expression;
  readonly place?: Place;
  /** Of a bit-field or a slice: its bits within `size` bytes at the place. */
  readonly field?: { readonly low: Expression; readonly width: number; readonly size: number };
  readonly isConst?: boolean;
  /** Of an array of variable length, in bytes. */
  readonly size?: Expression;
  readonly instance?: Instance;
}

/** Of a behavior or a channel. */
export interface Instance {
  readonly path: string;
  readonly definition: ClassDefinition;
  readonly scope: Scope;
}

export type Meaning =
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'routine'; readonly routine: Routine }
  | { readonly kind: 'type'; readonly type: Type; readonly isConst: boolean; readonly alignment?: number }
  /** An enumerator, a port, an instance or an array of variable length. */
  | { readonly kind: 'operand'; readonly operand: Operand }
  | { readonly kind: 'bound'; readonly type: Type }
  | { readonly kind: 'class'; readonly definition: ClassDefinition; readonly scope: Scope };

export class Scope {
  readonly names = new Map<string, Meaning>();
  readonly tags = new Map<string, Type>();
  /** The variables that end with it. */
  readonly locals: Variable[] = [];

  constructor(readonly outer?: Scope) {}

  /** This scope and those around it, innermost first. */
  get chain(): Scope[] {
    const scopes: Scope[] = [this];
    for (let scope = this.outer; scope; scope = scope.outer) scopes.push(scope);
    return scopes;
  }

  find(name: string): Meaning | undefined {
    return this.names.get(name) ?? this.outer?.find(name);
  }

  findTag(tag: string): Type | undefined {
    return this.tags.get(tag) ?? this.outer?.findTag(tag);
  }
}
