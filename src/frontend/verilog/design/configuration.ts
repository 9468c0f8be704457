// Which assertions the parameters alone turn off. Such an assertion never triggers, and nothing is wrong with that.
// Conditions are evaluated on three values, with every signal unknown, so that one which is false by a slip (`a && !a`,
// or a comparison with a number that does not fit) is not taken for one that a parameter makes false.
import { match, P } from 'ts-pattern';
import { triggerOf } from '../sva/formulas.js';
import { rootsOf } from './traverse.js';
import type { Check, Design, Driver, Expression, Property, Sequence, Statement, Variable } from './tree.js';

export class Configuration {
  /** The value of each net that one continuous assignment drives whole. */
  private readonly drivers = new Map<Variable, Driver | undefined>();
  private readonly truths = new Map<Variable, boolean | undefined>();
  /** The checks that stand under a condition which is fixed against them. */
  private readonly guardedOff = new Set<Check>();
  /** The checks that stand in their process itself, and in no loop. */
  private readonly direct = new Set<Check>();

  constructor(private readonly design: Design) {
    for (const driver of design.drivers)
      for (const root of rootsOf(driver.target))
        this.drivers.set(root, driver.target.kind === 'variable' && !this.drivers.has(root) ? driver : undefined);
    for (const { body, footprint } of design.processes) if (footprint.checks.length > 0) this.visit(body, false, true);
  }

  /** `isReached`: some path through the code, as unrolled, leads to it. */
  turnsOff(check: Check, isReached: boolean): boolean {
    if (this.guardedOff.has(check) || (!isReached && !this.direct.has(check))) return true;
    const { claim } = check;
    if (!('property' in claim)) return false;
    if (this.isMetByParameters(claim.property)) return true;
    const trigger = triggerOf(claim.property);
    return (
      (claim.disable !== undefined && this.truthOf(claim.disable) === true) ||
      (trigger !== undefined && this.neverMatches(trigger))
    );
  }

  private visit(statement: Statement | undefined, isOff: boolean, isDirect: boolean): void {
    match(statement)
      .with({ kind: 'check' }, ({ check }) => {
        if (isOff) this.guardedOff.add(check);
        if (isDirect) this.direct.add(check);
      })
      .with({ kind: 'block' }, ({ body }) => body.forEach((each) => this.visit(each, isOff, isDirect)))
      .with({ kind: 'loop' }, ({ body }) => this.visit(body, isOff, false))
      .with({ kind: 'if' }, ({ arms, otherwise }) => {
        let isDecided = isOff;
        for (const { condition, body } of arms) {
          const truth = this.truthOf(condition);
          this.visit(body, isDecided || truth === false, isDirect);
          isDecided ||= truth === true;
        }
        this.visit(otherwise, isDecided, isDirect);
      })
      .with({ kind: 'case' }, ({ subject, arms, otherwise }) => {
        for (const body of [...arms.map((arm) => arm.body), otherwise])
          this.visit(body, isOff, isDirect && subject.kind !== 'constant');
      })
      .otherwise(() => undefined);
  }

  /** What it demands is a condition that a parameter makes true, as in `a |-> DEPTH == 0 || b`. */
  private isMetByParameters(property: Property): boolean {
    const isPlainNumber = (condition: Expression): boolean =>
      condition.kind === 'constant' && !condition.name && !condition.pruned;
    return match(property)
      .with({ kind: 'implication' }, ({ consequent }) => this.isMetByParameters(consequent))
      .with({ kind: 'instance', recursive: false }, ({ body }) => this.isMetByParameters(body!))
      .with(
        { kind: 'match', sequence: { kind: 'boolean', condition: P.select() } },
        (condition) => !isPlainNumber(condition) && this.truthOf(condition) === true,
      )
      .otherwise(() => false);
  }

  private neverMatches(sequence: Sequence): boolean {
    const never = (part: Sequence | undefined): boolean => part !== undefined && this.neverMatches(part);
    return match(sequence)
      .with({ window: { high: 0 }, kind: P.union('repeat', 'goto') }, () => true)
      .with(
        { kind: 'boolean' },
        { kind: P.union('goto', 'nonconsecutive'), window: { low: P.number.positive() } },
        ({ condition }) => this.truthOf(condition) === false,
      )
      .with({ kind: 'either' }, ({ left, right }) => never(left) && never(right))
      .with({ kind: P.union('delay', 'both', 'intersect', 'within') }, ({ left, right }) => never(left) || never(right))
      .with({ kind: 'throughout' }, ({ condition, operand }) => this.truthOf(condition) === false || never(operand))
      .with(
        { kind: P.union('firstMatch', 'update') },
        { kind: 'repeat', window: { low: P.number.positive() } },
        ({ operand }) => never(operand),
      )
      .otherwise(() => false);
  }

  /** Whether a value is other than zero, where that is the same whatever the signals are. */
  private truthOf(expression: Expression, depth = 0): boolean | undefined {
    if (depth > MAX_DEPTH) return undefined;
    const inner = (operand: Expression): boolean | undefined => this.truthOf(operand, depth + 1);
    const isBit = expression.type.width === 1;
    return match(expression)
      .with({ kind: 'constant' }, ({ logic }) => logic.value !== 0n)
      .with({ kind: 'variable' }, ({ variable }) => this.truthOfNet(variable, depth))
      .with({ kind: 'conversion' }, ({ operand, type }) =>
        inner(operand) === false || type.width >= operand.type.width ? inner(operand) : undefined,
      )
      .with({ kind: P.union('select', 'field') }, ({ target }) => (inner(target) === false ? false : undefined))
      .with({ kind: 'unary', operator: '|' }, { kind: 'past' }, ({ operand }) => inner(operand))
      .with({ kind: 'unary', operator: '~' }, ({ operand }) => {
        const truth = isBit ? inner(operand) : undefined;
        return truth === undefined ? undefined : !truth;
      })
      .with({ kind: 'binary', operator: P.union('&&', '&', '||', '|') }, ({ operator, left, right }) => {
        const deciding = operator[0] === '|';
        const truths = [inner(left), inner(right)];
        return truths.includes(deciding)
          ? deciding
          : (isBit || deciding) && !truths.includes(undefined)
            ? !deciding
            : undefined;
      })
      .with({ kind: 'conditional' }, ({ arms, otherwise }) => {
        const [first, ...others] = [otherwise, ...arms.map(({ body }) => body)].map(inner);
        return others.every((truth) => truth === first) ? first : undefined;
      })
      .otherwise(() => undefined);
  }

  /** A net that is tied to a plain number is tied by no parameter, unless a generate construct has chosen that. */
  private truthOfNet(variable: Variable, depth: number): boolean | undefined {
    const { truths, drivers, design } = this;
    if (!truths.has(variable)) {
      truths.set(variable, undefined);
      const { value, scope = [] } = drivers.get(variable) ?? {};
      const isTied =
        value?.kind === 'constant' && !value.name && !value.pruned && design.instances.has(scope.join('.'));
      if (value && !isTied) truths.set(variable, this.truthOf(value, depth + 1));
    }
    return truths.get(variable);
  }
}

const MAX_DEPTH = 200;

/** It says that its place is never reached, or that its antecedent never matches. So it is right not to trigger. */
export function forbidsItsTrigger({ claim }: Check): boolean {
  const isFalse = (condition: Expression): boolean => condition.kind === 'constant' && condition.logic.value === 0n;
  const demandsFalse = (property: Property, isGuarded: boolean): boolean =>
    match(property)
      .with(
        { kind: 'match', sequence: { kind: 'boolean' } },
        ({ sequence }) => isGuarded && isFalse(sequence.condition),
      )
      .with({ kind: 'implication' }, ({ consequent }) => demandsFalse(consequent, true))
      .with({ kind: 'instance', recursive: false }, ({ body }) => demandsFalse(body!, isGuarded))
      .otherwise(() => false);
  return 'property' in claim ? demandsFalse(claim.property, !claim.disable) : isFalse(claim);
}

/** It has an operator of a sequence or a property. */
export function isTemporal({ claim }: Check): boolean {
  let property = 'property' in claim ? claim.property : undefined;
  while (property?.kind === 'instance' && !property.recursive) property = property.body;
  return property !== undefined && !(property.kind === 'match' && property.sequence.kind === 'boolean');
}
