// The assignments and branches of a design, also those that no run of its code comes to.
import { getOrMake } from '../../../base/maps.js';
import { findExpression, rootsOf, variablesIn } from './traverse.js';
import type { Assignment, Case, Design, Driver, Expression, If, Statement, Subroutine, Variable } from './tree.js';

export interface Listed {
  readonly kind: 'assignment' | 'branch';
  readonly instance: string;
  readonly at: number;
}

/** The copies that a generate loop makes of a statement within one instance are listed as one. */
export class Statements {
  readonly assignments = new Map<Assignment | Driver, Listed>();
  /** By arm, and then the `else` or `default`. */
  readonly arms = new Map<If | Case, (Listed | undefined)[]>();
  private readonly listed = new Map<string, Listed>();
  /** Whether each assigns anything. */
  private readonly subroutines = new Map<Subroutine, boolean>();
  /** They only say how far a loop is unrolled, and are no hardware. */
  private readonly loopCounters = new Set<Variable>();

  constructor(private readonly design: Design) {
    for (const driver of design.drivers) {
      const instance = this.instanceOf(driver.scope);
      if (!driver.port) this.assignments.set(driver, this.list('assignment', instance, driver.target.at));
      this.expression(driver.value, instance);
    }
    for (const { kind, body, scope } of design.processes)
      if (kind !== 'initial') this.statement(body, this.instanceOf(scope));
    for (const assignment of this.assignments.keys())
      if (rootsOf(assignment.target).some((root) => root.isLoopIndex || this.loopCounters.has(root)))
        this.assignments.delete(assignment);
  }

  get all(): Set<Listed> {
    return new Set([
      ...this.assignments.values(),
      ...[...this.arms.values()].flat().filter((arm) => arm !== undefined),
    ]);
  }

  private instanceOf(scope: readonly string[]): string {
    const prefixes = scope.map((_, index) => scope.slice(0, index + 1).join('.'));
    return prefixes.findLast((prefix) => this.design.instances.has(prefix)) ?? scope[0];
  }

  private list(kind: Listed['kind'], instance: string, at: number): Listed {
    return getOrMake(this.listed, `${kind} ${instance} ${at}`, () => ({ kind, instance, at }));
  }

  /** Whether it assigns anything. A branch that only guards assertions is a part of those. */
  private statement(statement: Statement | undefined, instance: string): boolean {
    const any = (parts: readonly (Statement | undefined)[]): boolean =>
      parts.map((part) => this.statement(part, instance)).includes(true);
    switch (statement?.kind) {
      case 'block':
        return any(statement.body);
      case 'declare':
        return statement.value !== undefined && this.expression(statement.value, instance);
      case 'evaluate':
        return this.expression(statement.expression, instance);
      case 'loop':
        for (const variable of variablesIn(statement.condition))
          if (variable.automatic || (variable.type.signed && variable.type.width === 32))
            this.loopCounters.add(variable);
        return any([statement.body]);
      case 'leave':
        return true;
      case 'if':
      case 'case': {
        const { arms, otherwise, otherwiseAt } = statement;
        const tests = arms.map((arm) => ('condition' in arm ? [arm.condition] : arm.labels.flat()));
        for (const test of [...tests.flat(), ...(statement.kind === 'case' ? [statement.subject] : [])])
          this.expression(test, instance);
        if (!any([...arms.map(({ body }) => body), otherwise])) return false;
        const places = [...tests.map(([{ at }]) => at), otherwiseAt];
        this.arms.set(
          statement,
          places.map((at) => (at === undefined ? undefined : this.list('branch', instance, at))),
        );
        return true;
      }
      default:
        return false;
    }
  }

  private expression(root: Expression, instance: string): boolean {
    let assigns = false;
    findExpression(root, (each) => {
      if (each.kind === 'assignment') this.assignments.set(each, this.list('assignment', instance, each.at));
      if (each.kind === 'assignment' || (each.kind === 'call' && this.subroutine(each.subroutine, instance)))
        assigns = true;
      return false;
    });
    return assigns;
  }

  private subroutine(subroutine: Subroutine, instance: string): boolean {
    const { subroutines } = this;
    if (!subroutines.has(subroutine))
      subroutines.set(subroutine, true).set(subroutine, this.statement(subroutine.body, instance));
    return subroutines.get(subroutine)!;
  }
}
