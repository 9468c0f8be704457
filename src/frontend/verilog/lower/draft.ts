import type { Term } from '../../../ir/terms/term.js';
import { Terms } from '../../../ir/terms/terms.js';
import type { Variable } from '../design/tree.js';

export type Sort = Pick<Term, 'width'> & Partial<Pick<Term, 'indexWidth'>>;

/** What a variable of the draft is. One that is not listed is an input. */
export type Role =
  | {
      readonly kind: 'wire';
      readonly define: () => Term;
      /** What it is depends on how clocks are modelled, so it cannot be looked into until that is settled. */
      readonly timed?: boolean;
      /** The user's net or variable that it is a word of. */
      readonly source?: Variable;
    }
  | { readonly kind: 'state'; readonly initial: () => Term | undefined; readonly next: () => Term };

/**
 * The model under construction. Each process is run once, on variables that stand for the nets it reads, so the
 * order of processes does not matter; resolver.ts then replaces those by their definitions.
 */
export class Draft {
  readonly terms = new Terms();
  readonly roles = new Map<Term, Role>();
  private readonly definitions = new Map<Term, Term>();

  input(name: string, width: number, indexWidth = 0): Term {
    return this.terms.variable(name, width, indexWidth);
  }

  wire(name: string, sort: Sort, role: Omit<Extract<Role, { kind: 'wire' }>, 'kind'>): Term {
    const variable = this.input(name, sort.width, sort.indexWidth);
    this.roles.set(variable, { kind: 'wire', ...role });
    return variable;
  }

  state(name: string, sort: Sort, initial: () => Term | undefined, next: (self: Term) => Term): Term {
    const variable = this.input(name, sort.width, sort.indexWidth);
    this.roles.set(variable, { kind: 'state', initial, next: once(() => next(variable)) });
    return variable;
  }

  /** A state that keeps its first value, which is arbitrary unless it is given. */
  frozen(name: string, sort: Sort, initial?: Term): Term {
    return this.state(
      name,
      sort,
      () => initial,
      (self) => self,
    );
  }

  definition(variable: Term): Term | undefined {
    let term = this.definitions.get(variable);
    const role = term ? undefined : this.roles.get(variable);
    if (role?.kind === 'wire') this.definitions.set(variable, (term = role.define()));
    return term;
  }
}

/** `compute`, run at most once. */
export function once<Value>(compute: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => (known ??= { value: compute() }).value;
}
