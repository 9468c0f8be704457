/** Runs constant functions, clause 13.4.3. Unlike the symbolic machine, this follows one path and has four states. */
import { allOnes } from '../../../ir/terms/term.js';
import { fail, SourceError } from '../../errors.js';
import { compute, constant, integerOf, lowestBit, twoStated } from '../design/fold.js';
import { binary, known, merge, slice, truthOf, unknown, type Logic } from '../design/logic.js';
import { takesEffect } from '../design/effects.js';
import { operandsOf, rootsOf } from '../design/traverse.js';
import {
  nameOf,
  type Label,
  type Loop,
  type Statement,
  type Variable,
  type Assignment,
  type Binary,
  type Call,
  type Case,
  type Conditional,
  type Constant,
  type Expression,
} from '../design/tree.js';
import { wordsOf } from '../design/types.js';
import { LIMITS } from '../design/limits.js';
import { Budget, limitIterations, limitWidth } from './budget.js';
import { statementsOf } from './calls.js';
import { Cell, partOf, readPlace, wholeOf, writePlace, type Place } from './cells.js';
import { flipPosition } from './memory-log.js';
import { copiedOut, referentOf } from './references.js';

const failures = new WeakMap<Call, SourceError>();

export function evaluateConstantCall(node: Call): Constant {
  if (failures.has(node)) throw failures.get(node);
  try {
    return constant(new Interpreter(node).evaluate(node), node.type, node.at);
  } catch (error) {
    if (error instanceof SourceError) failures.set(node, error);
    throw error;
  }
}

class Interpreter {
  private readonly places = new Map<Variable, Place>();
  private readonly declared: { variable: Variable; hidden?: Place }[] = [];
  /** A static variable may serve as a scratch value, so long as only the bits that this call has assigned are read. */
  private readonly statics = new Map<Cell, { variable: Variable; assigned: bigint }>();
  private readonly budget = new Budget();

  constructor(private readonly root: Call) {}

  evaluate(expression: Expression): Logic {
    const { type, at } = expression;
    limitWidth(expression);
    switch (expression.kind) {
      case 'constant':
        return expression.logic;
      case 'variable':
      case 'select':
      case 'field':
        return twoStated(this.read(this.placeOf(expression), at), type);
      case 'binary':
        return this.evaluateChain(expression);
      case 'conditional':
        return this.choose(expression);
      case 'call':
        return this.call(expression);
      case 'assignment':
        return this.assign(expression);
      case 'past':
      case 'triggered':
      case 'free':
        return this.notConstant(at, 'this');
      default:
        return compute(
          expression,
          operandsOf(expression).map((operand) => this.operand(operand)),
        )!;
    }
  }

  private operand(expression: Expression): Constant {
    return constant(this.evaluate(expression), expression.type, expression.at);
  }

  /** A condition that is `x` or `z` is false. */
  private holds(condition: Expression): boolean {
    return truthOf(this.evaluate(condition)) === true;
  }

  /** Walks a chain of operators from its left end, so that its length does not matter. */
  private evaluateChain(root: Binary): Logic {
    const spine: Binary[] = [];
    let leftmost: Expression = root;
    for (; leftmost.kind === 'binary'; leftmost = leftmost.left) spine.push(leftmost);
    return spine.reduceRight((left, step) => {
      const isLogical = step.operator === '&&' || step.operator === '||';
      if (isLogical && truthOf(left) === (step.operator === '||')) return left;
      return compute(step, [constant(left, step.left.type, step.at), this.operand(step.right)])!;
    }, this.evaluate(leftmost));
  }

  /** Clause 11.4.11: an unknown condition takes both sides, and keeps the bits on which they agree. */
  private choose({ arms, otherwise, type }: Conditional): Logic {
    const values: Logic[] = [];
    const taken = arms.find(({ condition, body }) => {
      const truth = truthOf(this.evaluate(condition));
      if (truth === undefined) values.push(this.evaluate(body));
      return truth;
    });
    const merged = [...values, this.evaluate(taken?.body ?? otherwise)].reduce(merge);
    return type.kind === 'real' && merged.unknown ? known(0n, type.width) : merged;
  }

  private placeOf(expression: Expression): Place {
    const { width } = expression.type;
    if (expression.kind === 'variable')
      return this.places.get(expression.variable) ?? this.scratch(expression.variable);
    if (expression.kind === 'field') return partOf(this.placeOf(expression.target), expression.low, width);
    if (expression.kind !== 'select') return wholeOf(new Cell(width, this.evaluate(expression)));
    const [target, index] = [this.placeOf(expression.target), this.operand(expression.index)];
    return partOf(target, index.logic.unknown ? Infinity : lowestBit(expression, integerOf(index)), width);
  }

  private scratch(variable: Variable): Place {
    if (variable.type.width > LIMITS.width) this.notConstant(variable.at, `'${nameOf(variable)}'`);
    const { initialInConstants: initial } = variable;
    const place = fresh(variable, initial ? this.evaluate(initial) : known(0n, 1));
    this.places.set(variable, place);
    if (!initial) this.statics.set(place.cell, { variable, assigned: 0n });
    return place;
  }

  private read(place: Place, at: number): Logic {
    const outer = this.statics.get(place.cell);
    if (outer && (!place.inside || maskOf(place) & ~outer.assigned))
      this.notConstant(at, `'${nameOf(outer.variable)}'`);
    return readPlace(place);
  }

  private write(place: Place, logic: Logic): void {
    const outer = this.statics.get(place.cell);
    if (outer) outer.assigned |= maskOf(place);
    writePlace(place, logic);
  }

  /** Evaluates the indices of a target, and yields what assigns to it. */
  private writerOf(target: Expression): (logic: Logic) => void {
    if (target.kind !== 'concatenation') {
      const place = this.placeOf(target);
      return (logic) => this.write(place, twoStated(logic, target.type));
    }
    const writers = target.items.map((item) => this.writerOf(item));
    return (logic) => {
      let low = target.type.width;
      target.items.forEach(({ type: { width } }, index) =>
        writers[index](slice(logic, target.type.width, (low -= width), width)),
      );
    };
  }

  private assign(assignment: Assignment): Logic {
    const { target, value, nonblocking, postfix } = assignment;
    const before = postfix ? this.evaluate(target) : undefined;
    const logic = twoStated(this.evaluate(value), target.type);
    const write = this.writerOf(target);
    if (!nonblocking && rootsOf(target).every((root) => takesEffect(assignment, root))) write(logic);
    return before ?? logic;
  }

  private call(node: Call): Logic {
    const { formals, result } = node.subroutine;
    const statements = statementsOf(node);
    this.budget.step(node.at);
    const places = node.inputs.map((input, index) => input && this.argument(formals[index], input));
    const copied = copiedOut(node);
    const writers = copied.map(({ target }) => this.writerOf(target));
    this.budget.enter(node);
    const returned = this.scoped(() => {
      places.forEach((place, index) => place && this.declare(formals[index], place));
      for (const statement of statements) this.run(statement);
      copied.forEach(({ value }, index) => writers[index](this.evaluate(value)));
      return result ? readPlace(this.places.get(result)!) : known(0n, 0);
    });
    this.budget.leave();
    return returned;
  }

  private argument(formal: Variable, actual: Expression): Place {
    const shared = referentOf(formal, actual);
    return shared ? this.placeOf(shared) : fresh(formal, this.evaluate(actual));
  }

  private declare(variable: Variable, place: Place): void {
    this.declared.push({ variable, hidden: this.places.get(variable) });
    this.places.set(variable, place);
  }

  private scoped<Result>(run: () => Result): Result {
    const mark = this.declared.length;
    const result = run();
    for (const { variable, hidden } of this.declared.splice(mark).reverse()) {
      if (hidden) this.places.set(variable, hidden);
      else this.places.delete(variable);
    }
    return result;
  }

  /** Yields the label that control is on its way out to, if any. */
  private run(statement: Statement | undefined): Label | undefined {
    switch (statement?.kind) {
      case 'block':
        return this.scoped(() => {
          for (const each of statement.body) {
            const left = this.run(each);
            if (left) return left === statement.label ? undefined : left;
          }
          return undefined;
        });
      case 'declare': {
        const { variable, value } = statement;
        return void this.declare(
          variable,
          fresh(variable, value ? this.evaluate(value) : unknown(variable.type.width)),
        );
      }
      case 'evaluate':
        return void this.evaluate(statement.expression);
      case 'if':
        return this.run(statement.arms.find(({ condition }) => this.holds(condition))?.body ?? statement.otherwise);
      case 'case': {
        const subject = this.evaluate(statement.subject);
        const arm = statement.arms.find(({ labels }) =>
          labels.some((label) => this.matches(statement, subject, label)),
        );
        return this.run(arm?.body ?? statement.otherwise);
      }
      case 'loop':
        return this.runLoop(statement);
      case 'load': {
        const { variable, words, problem, at } = statement;
        if (problem) fail(at, problem);
        const [whole, { word }] = [this.places.get(variable) ?? this.scratch(variable), wordsOf(variable.type)];
        for (const [address, logic] of words)
          this.write(partOf(whole, flipPosition(variable.type, address) * word.width, word.width), logic);
        return undefined;
      }
      case 'leave':
        return statement.label;
      case 'complain':
        return fail(statement.at, statement.message, { message: 'the call is here', at: this.root.at });
      default:
        return undefined;
    }
  }

  private matches({ style, subject: { type } }: Case, subject: Logic, ends: readonly Expression[]): boolean {
    const [label, high] = ends.map((end) => this.evaluate(end));
    const is = (operator: string, other: Logic): boolean =>
      truthOf(binary(operator, subject, other, type.width, type.signed, 0n)) === true;
    if (high) return is('>=', label) && is('<=', high);
    if (style === 'inside') return is('==?', label);
    const differs = (plane: keyof Logic): bigint => subject[plane] ^ label[plane];
    const wild = { case: 0n, casez: subject.floating | label.floating, casex: subject.unknown | label.unknown }[style];
    return ((differs('value') | differs('unknown') | differs('floating')) & ~wild) === 0n;
  }

  private runLoop({ condition, testsFirst, steps, body, exit, next, at }: Loop): Label | undefined {
    for (let iteration = 0; (iteration === 0 && !testsFirst) || this.holds(condition); iteration++) {
      limitIterations(at, iteration);
      const left = this.run(body);
      if (left && left !== next) return left === exit ? undefined : left;
      for (const step of steps) this.evaluate(step);
      this.budget.step(at);
    }
    return undefined;
  }

  private notConstant(at: number, what: string): never {
    fail(at, `'${this.root.subroutine.name}' is called for a constant, and ${what} is not one`, {
      message: 'the call is here',
      at: this.root.at,
    });
  }
}

const fresh = ({ type }: Variable, logic: Logic): Place => wholeOf(new Cell(type.width, twoStated(logic, type)));
const maskOf = ({ inside }: Place): bigint => (inside ? allOnes(inside.width) << BigInt(inside.low) : 0n);
