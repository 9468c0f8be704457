import { isVariable, type Term } from '../../../ir/terms/term.js';
import type { Unmodelled, Variable } from '../design/tree.js';
import { AnnotatedTerms, annotationOf, isTest } from '../execute/annotated-terms.js';
import type { UnknownSource } from '../execute/machine.js';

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
  readonly terms: AnnotatedTerms;
  readonly roles = new Map<Term, Role>();
  /** The inputs that stand for an `x` or a `z`, and the states that are so while they have no value. */
  readonly unknowns = new Map<Term, UnknownSource>();
  /** The inputs that stand for what code without a model assigns. */
  readonly unmodelled = new Map<Term, Unmodelled>();
  /** A combinational loop is no error. */
  cutsLoops = false;
  /** The inputs that then stand for some bits of a term where the loop comes back to them. */
  readonly loopCuts = new Map<string, Term>();
  private readonly definitions = new Map<Term, Term>();

  /** `decideTest` gives the value of a test for unknown bits. */
  constructor(
    tracksUnknowns: boolean,
    private readonly decideTest: (test: Term) => Term,
  ) {
    this.terms = new AnnotatedTerms(tracksUnknowns);
  }

  input(name: string, width: number, indexWidth = 0): Term {
    return this.terms.variable(name, width, indexWidth);
  }

  /** An input that is arbitrary as a value, and unknown to a test. */
  unknown(name: string, sort: Sort, source: UnknownSource): Term {
    const variable = this.input(name, sort.width, sort.indexWidth);
    this.unknowns.set(variable, source);
    return variable;
  }

  withoutModel(name: string, sort: Sort, source: Unmodelled): Term {
    const variable = this.input(name, sort.width, sort.indexWidth);
    this.unmodelled.set(variable, source);
    return variable;
  }

  wire(name: string, sort: Sort, role: Omit<Extract<Role, { kind: 'wire' }>, 'kind'>): Term {
    const variable = this.input(name, sort.width, sort.indexWidth);
    this.roles.set(variable, { kind: 'wire', ...role });
    return variable;
  }

  /** With `unset`, it is unknown until it gets a value. */
  state(
    name: string,
    sort: Sort,
    initial: () => Term | undefined,
    next: (self: Term) => Term,
    unset?: UnknownSource,
  ): Term {
    const variable = this.input(name, sort.width, sort.indexWidth);
    this.roles.set(variable, { kind: 'state', initial: once(initial), next: once(() => next(variable)) });
    if (unset) this.unknowns.set(variable, unset);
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

  /** Only what is resolved from now on sees the new definition. */
  redefine(wire: Term, definition: Term): void {
    this.definitions.set(wire, definition);
  }

  /** Of a wire, an annotation or a test. */
  definition(term: Term): Term | undefined {
    if (annotationOf(term) && !isTest(term)) return term.operands[0];
    let definition = this.definitions.get(term);
    if (definition) return definition;
    const role = this.roles.get(term);
    definition = role?.kind === 'wire' ? role.define() : isTest(term) ? this.decideTest(term) : undefined;
    if (definition) this.definitions.set(term, definition);
    return definition;
  }

  /** What a term is made of, in this step or an earlier one. A test is made of its operand. */
  readonly sourcesOf = (term: Term): readonly Term[] => {
    const role = isVariable(term) ? this.roles.get(term) : undefined;
    if (!role) return term.operands;
    return role.kind === 'wire' ? [this.definition(term)!] : [role.next(), role.initial() ?? []].flat();
  };

  /** All that `roots` depend on. */
  coneOf(roots: Iterable<Term>): Set<Term> {
    const cone = new Set(roots);
    for (const term of cone) for (const source of this.sourcesOf(term)) cone.add(source);
    return cone;
  }
}

/** `compute`, run at most once. */
export function once<Value>(compute: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => (known ??= { value: compute() }).value;
}
