import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import type { Claim, Expression, Instruction, Label, Loop, Routine, Variable } from '../program/code.js';
import type { Type } from '../program/types.js';
import type { Linker } from './linker.js';
import { Scope, type Instance, type Meaning } from './scope.js';
import type { Values } from './values.js';

export type Pending = Instruction | { readonly kind: 'mark'; readonly label: Label };

export interface Exit {
  readonly label: Label;
  /** The scope that the label is in. */
  readonly scope: Scope;
}

/** A label of the source. It heads a loop if a later `goto` names it. */
export interface NamedLabel {
  readonly label: Label;
  readonly loop: Loop;
  scope?: Scope;
  isLoop?: boolean;
  readonly forward: { readonly at: number; readonly scope: Scope; readonly retired: Variable[] }[];
}

export interface Cases {
  readonly ranges: { readonly first: bigint; readonly last: bigint; readonly label: Label; readonly at: number }[];
  otherwise?: Label;
}

export const newLabel = (): Label => ({ position: -1 });

/** Where binding stands in one function, or outside any: the scope, and the code emitted so far. */
export class Binder {
  readonly values: Values;
  code: Pending[] = [];
  exits: { break?: Exit; continue?: Exit; return?: Exit; cases?: Cases; loops: readonly Loop[] } = { loops: [] };
  readonly labels = new Map<string, NamedLabel>();
  /** The label of the statement being bound, which names the assertion in it. */
  claimLabel?: string;
  /** The operands of comparisons are to be shown in counterexamples. */
  isWatching = false;
  private readonly claimCounts = new Map<string, number>();

  constructor(
    readonly linker: Linker,
    public scope = new Scope(),
    readonly routine?: Routine,
    readonly instance?: Instance,
  ) {
    this.values = linker.values;
  }

  emit(instruction: Pending): void {
    if (++this.linker.emitted > LIMITS.code && 'at' in instruction)
      fail(instruction.at, `the model has more than ${LIMITS.code} statements and initial values by here`);
    this.code.push(instruction);
  }

  emitAll(code: readonly Pending[]): void {
    for (const instruction of code) this.code.push(instruction);
  }

  mark(label: Label): void {
    this.emit({ kind: 'mark', label });
  }

  /** Runs `work`, and keeps the code that it emits aside. */
  capture<Result>(work: () => Result): [Result, Pending[]] {
    const outer = this.code;
    this.code = [];
    try {
      return [work(), this.code];
    } finally {
      this.code = outer;
    }
  }

  scoped<Result>(at: number, work: () => Result): Result {
    const outer = this.scope;
    this.scope = new Scope(outer);
    try {
      const result = work();
      if (this.scope.locals.length > 0) this.emit({ kind: 'retire', at, variables: this.scope.locals });
      return result;
    } finally {
      this.scope = outer;
    }
  }

  /** Jumps out of the scopes that lie between here and `exit`. */
  leave(at: number, exit: Exit): void {
    const { label, scope } = exit;
    this.emit({ kind: 'retire', at, variables: localsLeft(this.scope, scope) });
    this.emit({ kind: 'jump', at, label, returns: exit === this.exits.return });
  }

  define(name: string, at: number, meaning: Meaning): void {
    if (this.scope.names.has(name)) fail(at, `'${name}' is already declared in this scope`);
    this.scope.names.set(name, meaning);
  }

  temporary(type: Type, at: number): Variable {
    return {
      name: '$temporary',
      at,
      type,
      owner: this.routine?.name,
      isStatic: false,
      isTemporary: true,
      isDefined: true,
    };
  }

  claim(verb: Claim['verb'], at: number, condition: Expression, text?: string): void {
    const routine = this.routine ?? fail(at, `'${verb}' can only stand in a function`);
    const count = (this.claimCounts.get(verb) ?? 0) + 1;
    if (this.claimLabel === undefined) this.claimCounts.set(verb, count);
    const name = this.linker.uniqueName(`${routine.name}.${this.claimLabel ?? `${verb}_${count}`}`);
    const claim = { name, at, verb, text, isTrap: this.values.numberOf(condition) === 0n, routine };
    this.claimLabel = undefined;
    this.linker.claims.push(claim);
    this.emit({ kind: 'claim', at, claim, condition });
  }

  /** Emits the check that the program ends with status 0. */
  checkStatus(status: Expression, at: number): void {
    const { values } = this;
    const condition = values.not(values.isNonzero(status));
    if (values.numberOf(condition) !== 1n) this.emit({ kind: 'check', at, check: 'exit_status', condition });
  }

  /** The finished code of the function. */
  finish(at: number): Instruction[] {
    const plain = new Set([...this.labels.values()].filter(({ isLoop }) => !isLoop).map(({ loop }) => loop));
    const code: Instruction[] = [];
    for (const pending of this.code) {
      if (pending.kind === 'mark') pending.label.position = code.length;
      else if (pending.kind === 'retire') {
        const variables = pending.variables.filter(({ isExposed, ownsTarget }) => isExposed || ownsTarget);
        if (variables.length > 0) code.push({ ...pending, variables });
      } else if (!('loop' in pending && plain.has(pending.loop))) code.push(pending);
    }
    code.push({ kind: 'return', at });
    return code;
  }
}

/** The variables that a jump from one scope to another ends. */
export function localsLeft(from: Scope, to: Scope): Variable[] {
  const kept = to.chain;
  return from.chain.filter((scope) => !kept.includes(scope)).flatMap((scope) => scope.locals);
}
