import { isConstant, type Term } from '../../../ir/terms/term.js';
import type { Terms } from '../../../ir/terms/terms.js';
import { fitsSigned, operate, requirementOf } from '../program/arithmetic.js';
import type { CheckKind } from '../program/checks.js';
import type { Access, Expression, Shown, Variable } from '../program/code.js';
import { operateOnFloats } from '../program/floats.js';
import type { State } from './agenda.js';
import { settled } from './guards.js';
import type { Journal, Site } from './journal.js';
import { spliced, type Memory } from './memory.js';
import type { Bank, MemoryObject } from './objects.js';
import { fixed, scaled, sum, type Offset } from './offsets.js';
import { locate, requireModelled, resolve, targetsOf, type Located } from './places.js';
import { REACH } from './pointers.js';
import type { Store } from './store.js';
import { select } from './tables.js';
import type { Surroundings, World } from './world.js';

/** Evaluates expressions on the paths of one state, and records their run-time checks. */
export class Evaluator {
  readonly terms: Terms;
  readonly memory: Memory;
  state!: State;
  /** Set where a limit is broken on all of the state's paths. */
  isCutOff = false;
  /** The branches of the expression itself that lead here. */
  branch: Term;

  constructor(
    readonly world: World,
    readonly surroundings: Surroundings,
    readonly journal: Journal,
  ) {
    ({ terms: this.terms, memory: this.memory } = world);
    this.branch = this.terms.true;
  }

  get store(): Store {
    return this.state.store;
  }

  /** The condition under which what is being evaluated is evaluated. */
  get when(): Term {
    return this.terms.and(this.state.guard.term, this.branch);
  }

  value(expression: Expression): Term {
    const { terms, world } = this;
    switch (expression.kind) {
      case 'constant':
        return terms.constant(expression.width, expression.term.value);
      case 'load':
        return this.load(expression.access);
      case 'address': {
        const { root, offset } = resolve(this, expression.place, false);
        if (root.kind === 'target') return this.advance(this.value(root.pointer), offset);
        const object = this.objectOf(root.variable);
        if (object.kind === 'local') for (const bank of object.banks) this.memory.content(this.store, bank);
        return world.pointers.to(object, offset);
      }
      case 'routine':
        return world.addressOf(expression.routine);
      case 'resize':
        return terms.resize(this.value(expression.operand), expression.width, expression.signed);
      case 'binary':
        return this.binary(expression);
      case 'float':
        return this.float(expression);
      case 'choice': {
        const condition = this.condition(expression.condition);
        if (isConstant(condition))
          return this.value(condition === terms.true ? expression.whenTrue : expression.whenFalse);
        const whenTrue = this.valueWhere(condition, expression.whenTrue);
        return select(terms, condition, whenTrue, this.valueWhere(terms.not(condition), expression.whenFalse));
      }
      case 'advance':
        return this.advance(
          this.value(expression.pointer),
          scaled(terms, this.value(expression.index), expression.stride),
        );
      case 'to-integer':
        return world.addresses.integerOf(this, this.value(expression.operand), expression.at);
      case 'to-pointer':
        return world.addresses.pointerOf(this, this.value(expression.operand));
      case 'watch': {
        const value = this.value(expression.operand);
        this.show(this.memory.at, expression.shown, value);
        return value;
      }
      case 'is-known':
        return terms.boolean(isConstant(this.value(expression.operand)));
      case 'allocated':
        return targetsOf(this, this.value(expression.operand)).reduce(
          (size, { object, when }) =>
            select(
              terms,
              when,
              object.extent && this.store.get(object.extent)
                ? this.store.term(object.extent)
                : terms.constant(64, object.size),
              size,
            ),
          terms.zero(64),
        );
      case 'judged':
        return this.surroundings.judged(this.store);
    }
  }

  condition(expression: Expression): Term {
    return settled(this.terms, this.state.guard, this.value(expression));
  }

  valueWhere(condition: Term, expression: Expression): Term {
    const outer = this.branch;
    this.branch = this.terms.and(outer, condition);
    const value = this.value(expression);
    this.branch = outer;
    return value;
  }

  objectOf(variable: Variable): MemoryObject {
    return variable.isDefined
      ? this.world.objectOf(variable, this.state.context.frame)
      : this.surroundings.signal(variable);
  }

  require(kind: CheckKind, at: number, holds: Term): void {
    const { terms } = this;
    const { caller, routine } = this.state.context;
    const site = this.world.sites.check(kind, caller?.routine ?? routine, caller?.at ?? at);
    if (!site) return;
    if (holds !== terms.true) this.record(site, terms.not(holds));
    this.isCutOff ||= site.isLimit === true && holds === terms.false && this.branch === terms.true;
  }

  record(site: Site, matters: Term): void {
    this.journal.record(site, this.when, matters, (cause) => this.surroundings.cycleOf(this.store, cause));
  }

  show(at: number, shown: Shown, value: Term, cell?: readonly [Bank, number]): void {
    if (!this.state.context.caller)
      this.journal.note({ at, when: this.when, shown, value, cell, cycle: this.surroundings.cycleOf(this.store) });
  }

  assign({ place, size, width, low, word }: Access, value: Term, shown?: Shown): void {
    const { terms } = this;
    const located = locate(this, place, size, true);
    let whole = terms.resize(value, 8 * size);
    if (low) {
      const [old, shift] = [this.read(located, 0, size), this.value(low)];
      const mask = terms.shl(terms.resize(terms.ones(width), 8 * size), shift);
      whole =
        isConstant(shift) && Number(shift.value) + width <= 8 * size
          ? spliced(terms, old, value, Number(shift.value))
          : terms.or(terms.and(old, terms.not(mask)), terms.shl(whole, shift));
    }
    this.write(located, 0, whole);
    if (word) this.world.puns.noteWrite(located, word);
    if (!shown) return;
    const { object, offset } = located.targets[0] ?? {};
    const [piece] =
      located.isSure && !offset.index && !low && place.kind !== 'variable' ? object.piecesAt(offset.base, size) : [];
    this.show(
      this.memory.at,
      shown,
      value,
      piece?.bank?.type && piece.bank.width === 8 * size ? [piece.bank, piece.index] : undefined,
    );
  }

  /** What cannot be read is arbitrary. */
  read({ targets, isValid }: Located, at: number, size: number): Term {
    const { terms, memory, store } = this;
    let result: Term | undefined;
    for (const target of targets) {
      const value = memory.read(
        store,
        at === 0 ? target : { ...target, offset: sum(terms, target.offset, fixed(at)) },
        size,
      );
      result = result ? select(terms, target.when, value, result) : value;
    }
    if (result && isValid === terms.true) return result;
    const { pointers } = this.world;
    const isPointer =
      result?.width === 64 && pointers.of(result).targets.some(({ object }) => object !== pointers.null);
    const garbage = isPointer ? pointers.to(pointers.invalid) : terms.variable('$invalid', 8 * size);
    return result ? select(terms, isValid, result, garbage) : garbage;
  }

  write({ targets }: Located, at: number, value: Term): void {
    for (const target of targets)
      this.memory.write(
        this.store,
        at === 0 ? target : { ...target, offset: sum(this.terms, target.offset, fixed(at)) },
        value,
      );
  }

  private advance(pointer: Term, by: Offset): Term {
    const { pointers } = this.world;
    for (const target of pointers.of(pointer).targets)
      requireModelled(this, { ...target, offset: sum(this.terms, target.offset, by) }, 0, REACH);
    return pointers.advance(pointer, by);
  }

  private load({ place, size, width, low, word }: Access): Term {
    const located = locate(this, place, size, false);
    const whole = this.read(located, 0, size);
    if (word) return this.world.puns.loaded(this, located, word, whole);
    const value = this.terms.resize(low ? this.terms.lshr(whole, this.value(low)) : whole, width);
    return this.state.flags?.get(value) ?? value;
  }

  private float({ operation, operands, mode, at }: Expression & { kind: 'float' }): Term {
    const { terms } = this;
    const given = operands.map((operand) => this.value(operand));
    const { value, fits = terms.true } = operateOnFloats(terms, operation, given, this.value(mode));
    if (fits === terms.true) return value;
    this.require('float_conversion', at, fits);
    return terms.ite(fits, value, terms.variable('$undefined', value.width));
  }

  private binary(expression: Expression & { kind: 'binary' }): Term {
    const { terms } = this;
    const { operator, signed, left, right, at, onPointers, mustFit } = expression;
    const values = [this.value(left), this.value(right)];
    // The library orders pointers only to tell an overlap, for which any order of objects will do.
    const [first, second] =
      onPointers && !this.state.context.caller ? this.world.addresses.comparable(this, values) : values;
    const result = operate(terms, operator, signed, first, second);
    const fits = mustFit ? fitsSigned(terms, operator, first, second) : terms.true;
    if (fits !== terms.true) this.require('signed_overflow', at, fits);
    const needed = requirementOf(terms, operator, first.width, second);
    if (!needed || (right.kind === 'constant' && needed.holds === terms.true)) return result;
    const holds = settled(terms, this.state.guard, needed.holds);
    this.require(needed.kind, at, holds);
    return holds === terms.true ? result : terms.ite(holds, result, terms.variable('$undefined', result.width));
  }
}
