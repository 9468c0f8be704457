// Initializers, with designators and left-out braces, by C99 6.7.8. Each becomes assignments to zeroed memory.
import type * as Syntax from '../../../../grammar/c/syntax.js';
import { fail } from '../../errors.js';
import { LIMITS } from '../program/limits.js';
import { rootOf, type Instruction, type Place, type Variable } from '../program/code.js';
import { operandsOf, within } from '../program/flow.js';
import {
  areCompatible,
  CHAR,
  describeType,
  isComplete,
  isNumber,
  isScalar,
  pathToMember,
  sizeOf,
  type Type,
} from '../program/types.js';
import { Binder } from './binder.js';
import { bindExpression, constantOf } from './expressions.js';
import { bytesOf } from './literals.js';
import { operandOf, store } from './operands.js';
import { memberOperand } from './places.js';
import type { Operand } from './scope.js';
import { arrayOf } from './type-names.js';
import { memberOf } from './values.js';

/** One level of the object being filled, and the part of it that comes next. */
interface Level {
  readonly whole: Operand;
  index: number;
}

const LITERAL = '$literal';

const isAggregate = ({ kind }: Type): boolean => kind === 'array' || kind === 'record';
const holdsText = (type: Type): boolean =>
  type.kind === 'array' && type.element.kind === 'integer' && type.element.width === 8;

/** Emits what gives a variable its first value, and settles the length of an array that had none. */
export function initialize(binder: Binder, variable: Variable, initializer: Syntax.Initializer): void {
  if (variable.isStatic && binder.routine)
    return initialize(new Binder(binder.linker, binder.scope), variable, initializer);
  const { type, at } = variable;
  const [count, code] = binder.capture(() => {
    if (!variable.isStatic && !isScalar(type)) binder.emit({ kind: 'declare', at, variable, isZeroed: true });
    return fill(binder, operandOf(variable), initializer, isScalar(type) ? variable.name : undefined);
  });
  if (type.kind === 'array' && type.count === undefined) variable.type = arrayOf(type.element, count, at);
  const [only] = code;
  if (
    variable.isConst &&
    isNumber(type) &&
    code.length === 1 &&
    only.kind === 'assign' &&
    only.value.kind === 'constant'
  )
    variable.known = only.value;
  if (!variable.isStatic) return binder.emitAll(code);
  for (const each of code) {
    if (each.kind === 'mark' || !isFixed(binder, each))
      fail(initializer.at, `'${variable.name}' is static, so it needs a constant to start with`);
    binder.linker.initializations.push(each);
  }
  binder.linker.initialized.add(variable);
}

/** As in GCC, constant variables that have their values already may be read. */
function isFixed({ linker }: Binder, instruction: Instruction): boolean {
  const isSettled = (place: Place): boolean => {
    const root = rootOf(place);
    return (
      root.kind === 'variable' &&
      linker.initialized.has(root.variable) &&
      (root.variable.isConst || root.variable.name === LITERAL)
    );
  };
  if (
    instruction.kind === 'copy'
      ? !isSettled(instruction.source)
      : instruction.kind !== 'assign' && instruction.kind !== 'fill'
  )
    return false;
  return [...within(operandsOf(instruction))].every((part) =>
    part.kind === 'variable' ? part.variable.isStatic : part.kind !== 'load' || isSettled(part.access.place),
  );
}

/** Returns how many elements of an array were given. */
function fill(binder: Binder, target: Operand, initializer: Syntax.Initializer, text?: string): number {
  const { type } = target;
  const { at } = initializer;
  if (initializer.kind === 'string' && holdsText(type)) return fillText(binder, target, initializer);
  if (initializer.kind !== 'list') return (store(binder, target, bindExpression(binder, initializer), at, text), 0);
  const [first, second] = initializer.items;
  if (!isAggregate(type) || (first?.value.kind === 'string' && holdsText(type) && first.designators.length === 0)) {
    if (second || first?.designators.length) fail(at, `'${describeType(type)}' takes one value`);
    return fill(binder, target, first?.value ?? { kind: 'number', at, text: '0' }, text);
  }
  return new Filler(binder, target).fill(initializer);
}

function fillText(binder: Binder, { type, place }: Operand, { pieces, at }: Syntax.ExpressionOf<'string'>): number {
  const bytes = pieces.flatMap((piece) => bytesOf(piece, at));
  if (type.kind === 'array' && bytes.length > (type.count ?? Infinity))
    fail(at, 'this string is longer than its array');
  for (const [offset, byte] of bytes.entries())
    store(
      binder,
      { type: CHAR, place: memberOf(place!, offset) },
      { type: CHAR, value: binder.values.number(8, byte) },
      at,
    );
  return bytes.length + 1;
}

/** Walks through the parts of an object along one list in braces. */
class Filler {
  private levels: Level[];
  private count = 0;
  /** The member last given of each union, by its type and place. */
  private readonly chosen = new Map<string, number>();

  constructor(
    private readonly binder: Binder,
    private readonly root: Operand,
  ) {
    this.levels = [{ whole: root, index: 0 }];
  }

  fill({ items }: Syntax.InitializerList): number {
    const { binder } = this;
    for (const { designators, value } of items) {
      const { at } = value;
      const repeats = designators.length > 0 ? this.designate(designators) : (this.skipFinished(), 1);
      const given = value.kind === 'list' || value.kind === 'string' ? undefined : bindExpression(binder, value);
      const takesValue = ({ type }: Operand): boolean =>
        !isAggregate(type) ||
        (given ? type.kind === 'record' && areCompatible(type, given.type) : value.kind === 'list' || holdsText(type));
      const designated = this.levels.length;
      for (let repeat = 0; repeat < repeats; repeat++) {
        if (repeat > 0 && this.levels.length > designated) fail(at, 'after a range, this value needs its braces');
        let part = this.current(at);
        for (; !takesValue(part); part = this.current(at)) this.levels.push({ whole: part, index: 0 });
        if (!isComplete(part.type)) fail(at, 'an array of no length cannot be initialised');
        if (designators.length > 0 && !given && isAggregate(part.type)) this.clear(part, at);
        if (given) store(binder, part, given, at);
        else fill(binder, part, value);
        this.count = Math.max(this.count, this.levels[0].index + 1);
        this.advance();
      }
    }
    return this.count;
  }

  private lengthOf({ whole: { type } }: Level): number {
    return type.kind === 'array' ? (type.count ?? Infinity) : type.kind === 'record' ? (type.members?.length ?? 0) : 0;
  }

  private advance(): void {
    const level = this.levels.at(-1)!;
    level.index = level.whole.type.kind === 'record' && level.whole.type.isUnion ? Infinity : level.index + 1;
  }

  private skipFinished(): void {
    while (this.levels.length > 1 && this.levels.at(-1)!.index >= this.lengthOf(this.levels.at(-1)!)) {
      this.levels.pop();
      this.advance();
    }
  }

  private current(at: number): Operand {
    const level = this.levels.at(-1)!;
    const { whole, index } = level;
    const { type, place } = whole;
    if (index < 0 || index >= this.lengthOf(level)) fail(at, `'${describeType(type)}' has no room for this value`);
    if (type.kind === 'array') return { type: type.element, place: memberOf(place!, index * sizeOf(type.element)) };
    if (type.kind !== 'record') fail(at, `'${describeType(type)}' has no parts`);
    if (type.isUnion) {
      const key = this.levels
        .map((each) => each.index)
        .slice(0, -1)
        .join();
      if ((this.chosen.get(key) ?? index) !== index) this.clear(whole, at);
      this.chosen.set(key, index);
    }
    return memberOperand(this.binder, whole, type.members![index]);
  }

  private clear({ type, place }: Operand, at: number): void {
    const { values } = this.binder;
    this.binder.emit({
      kind: 'fill',
      at,
      target: place!,
      byte: values.number(8, 0),
      size: values.number(64, sizeOf(type)),
    });
  }

  /** Moves to the part named, and returns how many elements a range at the end spans. */
  private designate(designators: readonly Syntax.Designator[]): number {
    const { binder } = this;
    let repeats = 1;
    this.levels = [];
    const enter = (at: number): Operand => (this.levels.length === 0 ? this.root : this.current(at));
    for (const designator of designators) {
      const { at } = designator;
      if (repeats !== 1) fail(at, 'nothing can follow a range');
      const whole = enter(at);
      if (designator.kind === 'index') {
        if (whole.type.kind !== 'array') fail(at, `'${describeType(whole.type)}' is not an array`);
        const index = Number(constantOf(binder, designator.first));
        this.levels.push({ whole, index });
        repeats = designator.last ? Number(constantOf(binder, designator.last)) - index + 1 : 1;
        if (repeats < 1 || repeats > LIMITS.accessParts)
          fail(at, `a range spans from 1 to ${LIMITS.accessParts} elements`);
        continue;
      }
      const path = whole.type.kind === 'record' ? pathToMember(whole.type, designator.name) : undefined;
      if (!path) fail(at, `'${describeType(whole.type)}' has no member '${designator.name}'`);
      for (const member of path) {
        const outer = enter(at);
        this.levels.push({
          whole: outer,
          index: outer.type.kind === 'record' ? outer.type.members!.indexOf(member) : 0,
        });
      }
    }
    return repeats;
  }
}

export function stringLiteral(binder: Binder, syntax: Syntax.ExpressionOf<'string'>): Operand {
  const { linker } = binder;
  const name = syntax.pieces.join(' ');
  let variable = linker.strings.get(name);
  if (!variable) {
    variable = {
      name,
      at: syntax.at,
      type: { kind: 'array', element: CHAR },
      isStatic: true,
      isConst: true,
      isDefined: true,
    };
    linker.strings.set(name, variable);
    linker.statics.push(variable);
    initialize(binder, variable, syntax);
  }
  return operandOf(variable);
}

export function compoundLiteral(binder: Binder, type: Type, list: Syntax.InitializerList): Operand {
  const { routine, linker, scope } = binder;
  if (!isComplete(type) && type.kind !== 'array') fail(list.at, `there is no value of type '${describeType(type)}'`);
  const variable = { name: LITERAL, at: list.at, type, owner: routine?.name, isStatic: !routine, isDefined: true };
  (routine ? scope.locals : linker.statics).push(variable);
  initialize(binder, variable, list);
  return operandOf(variable);
}
