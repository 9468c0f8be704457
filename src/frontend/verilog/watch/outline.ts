// One walk over the elaborated design, for what its text says whether or not it ever runs.
import { allOnes } from '../../../ir/terms/term.js';
import { appendTo, getOrMake } from '../../../base/maps.js';
import { findExpression, operandsOf, rootsOf } from '../design/traverse.js';
import {
  nameOf,
  type Case,
  type Design,
  type Expression,
  type If,
  type Process,
  type Statement,
  type Subroutine,
  type Variable,
} from '../design/tree.js';
import type { Source } from './observations.js';

/** Where a node stands. */
export interface Place {
  readonly scope: readonly string[];
  readonly process?: Process;
  readonly arm?: Arm;
  /** The variable that its statement assigns. */
  readonly target?: Variable;
}

export interface Arm {
  readonly statement: If | Case;
  readonly place: Place;
  readonly at: number;
  readonly subject: string;
  readonly source: Source;
  readonly labels: readonly (readonly Expression[])[];
  isDefensive: boolean;
}

export interface Write {
  readonly target: Expression;
  readonly value: Expression;
  /** The statements of one run through a block share it. */
  readonly place: Place;
}

export const variableIn = (root: Expression): Variable | undefined => {
  const found = findExpression(root, ({ kind }) => kind === 'variable');
  return found?.kind === 'variable' ? found.variable : undefined;
};

const isConstant = ({ kind }: Expression): boolean => kind === 'constant';
const subjectOf = (root: Expression): string => (variableIn(root) ? nameOf(variableIn(root)!) : 'constant');

export class Outline {
  /** Of statements, and of selects, divisions, assigned values and constants with `x`. */
  readonly places = new Map<Expression | Statement, Place>();
  /** The last arm of each is the one for no match, where there is one. */
  readonly arms = new Map<If | Case, Arm[]>();
  readonly writes = new Map<Variable, Write[]>();
  private readonly sources = new Map<Variable | Subroutine, Source>();

  constructor({ processes, drivers }: Design) {
    for (const { target, value, scope } of drivers) this.assignment(target, value, { scope });
    for (const process of processes)
      if (process.kind !== 'initial') this.statement(process.body, { scope: process.scope, process });
    for (const [variable, writes] of this.writes)
      this.sourceOf(variable).isConfigured ||= writes.every(({ value, place }) => isConstant(value) && !place.arm);
  }

  sourceOf(key: Variable | Subroutine): Source {
    const isConfigured = 'isLoopIndex' in key;
    return getOrMake(this.sources, key, () => ({ reads: new Set(), isConfigured }));
  }

  /** Whether all that a statement assigns has been given `x` just before it, so that to match no arm is a don't-care. */
  startsFromUnknowns(statement: If | Case): boolean {
    const isInside = ({ arm }: Place): boolean =>
      arm !== undefined && (arm.statement === statement || isInside(arm.place));
    return [...this.writes.values()].every((writes) => {
      const first = writes.findIndex(({ place }) => isInside(place));
      if (first <= 0) return first < 0;
      const { target, value, place } = writes[first - 1];
      const isUnknown =
        value.kind === 'constant' && (value.logic.unknown ^ value.logic.floating) === allOnes(value.type.width);
      return isUnknown && target.kind === 'variable' && place === this.places.get(statement);
    });
  }

  /** Whether an assigned value is a word cut to an index of its own bits, as a shift amount is, beside a copy of all of it. */
  isIndexBesideCopy(value: Expression): boolean {
    if (value.kind !== 'conversion' || value.operand.kind !== 'variable') return false;
    const { variable, type } = value.operand;
    if (2 ** value.type.width !== type.width) return false;
    const writes = [...this.writes.values()].flat();
    const { place } = writes.find((write) => write.value === value) ?? {};
    return writes.some(
      (write) =>
        place?.arm && write.place === place && write.value.kind === 'variable' && write.value.variable === variable,
    );
  }

  /** Returns whether it has an effect that is worth running. */
  private statement(statement: Statement | undefined, place: Place): boolean {
    switch (statement?.kind) {
      case 'block':
        return statement.body.filter((each) => this.statement(each, place)).length > 0;
      case 'declare':
        if (statement.value) this.expression(statement.value, place, this.sourceOf(statement.variable));
        return false;
      case 'evaluate': {
        const { expression } = statement;
        this.expression(expression, place, { reads: new Set(), isConfigured: false });
        const value = expression.kind === 'assignment' ? expression.value : undefined;
        return value?.kind !== 'constant' || value.logic.unknown === value.logic.floating;
      }
      case 'if':
      case 'case':
        return this.branch(statement, place);
      case 'loop':
        return this.statement(statement.body, { ...place });
      default:
        return statement?.kind === 'leave';
    }
  }

  private branch(statement: If | Case, place: Place): boolean {
    const { at, otherwise } = statement;
    const tested = (conditions: readonly Expression[], earlier?: Source): Source => {
      const source = { reads: new Set(earlier ? [earlier] : []), isConfigured: conditions.some(isConstant) };
      for (const condition of conditions) this.expression(condition, place, source);
      return source;
    };
    const isReversed = statement.kind === 'case' && isConstant(statement.subject);
    let source = tested(statement.kind === 'case' && !isReversed ? [statement.subject] : []);
    const arms = statement.arms.map((arm): Arm => {
      const labels = 'labels' in arm ? arm.labels : [];
      const conditions =
        'labels' in arm ? labels.flat().filter((label) => isReversed || !isConstant(label)) : [arm.condition];
      source = tested(conditions, source);
      const first = 'labels' in arm ? labels[0][0] : arm.condition;
      const subject =
        first.kind === 'constant' && first.name
          ? first.name
          : subjectOf(statement.kind === 'case' && !isReversed ? statement.subject : first);
      return { statement, place, at: startOf(first), subject, source, labels, isDefensive: false };
    });
    const bodies = statement.arms.map(({ body }) => body);
    if (otherwise) {
      const subject = `${arms.at(-1)?.subject ?? 'case'}_else`;
      arms.push({
        statement,
        place,
        at: firstOffset(otherwise) ?? at,
        subject,
        source,
        labels: [],
        isDefensive: statement.kind === 'case',
      });
      bodies.push(otherwise);
    }
    this.places.set(statement, place);
    this.arms.set(statement, arms);
    const acting = arms.filter((arm, index) => this.statement(bodies[index], { ...place, arm }));
    for (const arm of arms) arm.isDefensive ||= !acting.includes(arm);
    return acting.length > 0;
  }

  private assignment(target: Expression, value: Expression, outer: Place): void {
    const { arm } = outer;
    const roots = rootsOf(target);
    const place = { ...outer, target: roots[0] };
    const source: Source = { reads: new Set(), isConfigured: false };
    for (let around = arm; around; around = around.place.arm) source.reads.add(around.source);
    this.places.set(value, place);
    this.expression(value, place, source);
    if (target.kind !== 'variable') this.expression(target, place, source);
    for (const root of roots) {
      this.sourceOf(root).reads.add(source);
      appendTo(this.writes, root, { target, value, place: outer });
    }
  }

  private expression(root: Expression, place: Place, source: Source): void {
    for (const stack = [root]; stack.length > 0;) {
      const node = stack.pop()!;
      if (node.kind === 'assignment') {
        this.assignment(node.target, node.value, place);
        continue;
      }
      if (node.kind === 'variable') source.reads.add(this.sourceOf(node.variable));
      else if (node.kind === 'call') this.call(node, place, source);
      else if (
        node.kind === 'constant'
          ? node.logic.unknown !== node.logic.floating
          : node.kind === 'select' || isDivision(node)
      )
        this.places.set(node, place);
      source.isConfigured ||= isGated(node);
      for (const operand of operandsOf(node)) stack.push(operand);
    }
  }

  private call(
    { subroutine, inputs, outputs }: Extract<Expression, { kind: 'call' }>,
    place: Place,
    source: Source,
  ): void {
    const { formals, result, body } = subroutine;
    if (result) source.reads.add(this.sourceOf(result));
    formals.forEach((formal, index) => {
      // Which branches of a subroutine run is up to its callers.
      this.sourceOf(formal).isConfigured ||= inputs[index] !== undefined && isConstant(inputs[index]);
      this.sourceOf(formal).reads.add(source);
    });
    for (const { target, value } of outputs) this.assignment(target, value, place);
    if (this.sources.has(subroutine)) return;
    this.sourceOf(subroutine);
    this.statement(body, { scope: place.scope });
  }
}

const isDivision = (node: Expression): boolean =>
  node.kind === 'binary' && (node.operator === '/' || node.operator === '%');

/** A constant switches some of it on or off. */
function isGated(node: Expression): boolean {
  if (node.kind === 'constant' || node.kind === 'conditional') return node.pruned === true;
  if (node.kind !== 'binary' || !/^(&&?|\|\|?)$/.test(node.operator)) return false;
  return [node.left, node.right].some(
    (operand) =>
      operand.kind === 'constant' &&
      (node.type.width === 1 || operand.name !== undefined || operand.logic.value === 0n),
  );
}

/** An operator stands at its sign, and its expression starts before that. */
function startOf(root: Expression): number {
  let node = root;
  while (operandsOf(node).length > 0) node = operandsOf(node)[0];
  return Math.min(node.at, root.at);
}

function firstOffset(statement: Statement): number | undefined {
  if (statement.kind === 'block') return statement.body.map(firstOffset).find((at) => at !== undefined);
  return statement.kind === 'evaluate' ? statement.expression.at : 'at' in statement ? statement.at : undefined;
}
