// A Model as BTOR2 (Niemetz, Preiner, Wolf and Biere). Words stay words, and memories stay arrays.
import { getOrMake } from '../base/maps.js';
import { systemOf, type Model } from '../ir/model.js';
import { allVariables, statesByVariable } from '../ir/transition-system.js';
import { InputError } from '../source/diagnostics.js';
import { isArray, isConstant, isVariable, type Operator, type Term } from '../ir/terms/term.js';
import { fold, variablesOf } from '../ir/terms/traverse.js';
import { obligationsOf, uniqueNames } from './obligations.js';

const RENAMED: Partial<Record<Operator, string>> = { parity: 'redxor', shl: 'sll', lshr: 'srl', ashr: 'sra' };
/** BTOR2 fills an array only with a constant; any other word is written at every index. */
const WIDEST_WRITTEN_INDEX = 12;

export function writeBtor2(model: Model): string {
  const system = systemOf(model);
  const writer = new Writer();
  const symbol = uniqueNames((name) => name.replace(/[^!-~]|;/g, '_') || '_');
  const states = statesByVariable(system.states);
  const equations: [Term, Term][] = [];
  for (const variable of allVariables(system)) {
    const { initial } = states.get(variable) ?? {};
    // Readers want an initial value to be closed, and to come before its state.
    const isClosed = initial && variablesOf([initial]).length === 0;
    const value = isClosed && writer.node(initial.operator === 'fill' ? initial.operands[0] : initial);
    const id = writer.declare(variable, states.has(variable) ? 'state' : 'input', symbol(variable.name));
    if (value) writer.line('init', writer.sort(variable), id, value);
    else if (initial) equations.push([variable, initial]);
  }
  for (const { variable, next } of system.states)
    if (next) writer.line('next', writer.sort(variable), writer.node(variable), writer.node(next));

  const boolean = writer.vector(1);
  const atStart = [
    ...equations.map((sides) => writer.line('eq', boolean, ...sides.map((side) => writer.node(side)))),
    ...system.initialConstraints.map((condition) => writer.node(condition)),
  ];
  if (atStart.length > 0) {
    const first = writer.register(boolean, writer.node(model.terms.true), writer.node(model.terms.false));
    for (const condition of atStart) writer.line('constraint', writer.line('implies', boolean, first, condition));
  }
  for (const constraint of system.constraints) writer.line('constraint', writer.node(constraint));
  const { bad, justice, fairness } = obligationsOf(model);
  for (const { name, target } of bad) writer.line('bad', writer.node(target), symbol(name));
  for (const { name, conditions } of justice)
    writer.line('justice', conditions.length, ...conditions.map((each) => writer.node(each)), symbol(name));
  for (const condition of fairness) writer.line('fair', writer.node(condition));
  return writer.toString();
}

class Writer {
  private readonly lines: string[] = [];
  private readonly sorts = new Map<string, number>();
  private readonly nodes = new Map<Term, number>();

  line(...words: (string | number)[]): number {
    return this.lines.push(`${this.lines.length + 1} ${words.join(' ')}\n`);
  }

  vector(width: number): number {
    return this.sortCalled(`bitvec ${width}`);
  }

  sort(term: Term): number {
    const word = this.vector(term.width);
    return isArray(term) ? this.sortCalled(`array ${this.vector(term.indexWidth)} ${word}`) : word;
  }

  declare(variable: Term, keyword: 'input' | 'state', symbol: string): number {
    return this.nodes.set(variable, this.line(keyword, this.sort(variable), symbol)).get(variable)!;
  }

  /** A state of the format's own. Without `next` it keeps its value. */
  register(sort: number, initial: number, next?: number): number {
    const state = this.line('state', sort);
    this.line('init', sort, state, initial);
    this.line('next', sort, state, next ?? state);
    return state;
  }

  node(root: Term): number {
    return fold(root, this.nodes, (term) => this.define(term));
  }

  toString(): string {
    return this.lines.join('');
  }

  private sortCalled(name: string): number {
    return getOrMake(this.sorts, name, () => this.line('sort', name));
  }

  private define(term: Term): number {
    const { operator, operands, width } = term;
    if (isVariable(term)) throw new Error(`${term.name} is no variable of the model`);
    const sort = this.sort(term);
    const ids = operands.map((operand) => this.nodes.get(operand)!);
    switch (operator) {
      case 'constant':
        return this.line('const', sort, term.value.toString(2).padStart(width, '0'));
      case 'extract':
        return this.line('slice', sort, ids[0], term.low + width - 1, term.low);
      case 'replicate':
        return this.line('sext', sort, ids[0], width - 1);
      case 'concat': {
        let joined = operands[0].width;
        return ids.reduce((upper, lower, index) =>
          this.line('concat', this.vector((joined += operands[index].width)), upper, lower),
        );
      }
      case 'shl':
      case 'lshr':
      case 'ashr': {
        const common = Math.max(width, operands[1].width);
        const widened = ids.map((id, index) => {
          const extension = operator === 'ashr' && index === 0 ? 'sext' : 'uext';
          const extra = common - operands[index].width;
          return extra > 0 ? this.line(extension, this.vector(common), id, extra) : id;
        });
        const shifted = this.line(RENAMED[operator]!, this.vector(common), ...widened);
        return common > width ? this.line('slice', sort, shifted, width - 1, 0) : shifted;
      }
      case 'fill':
        return isConstant(operands[0]) ? this.register(sort, ids[0]) : this.writtenEverywhere(term, ids[0]);
      default:
        return this.line(RENAMED[operator] ?? operator, sort, ...ids);
    }
  }

  private writtenEverywhere(fill: Term, word: number): number {
    if (fill.indexWidth > WIDEST_WRITTEN_INDEX)
      throw new InputError('cannot write BTOR2: a large memory is filled with a run-time value; SMT-LIB can say that');
    const sort = this.sort(fill);
    let array = this.register(sort, this.line('zero', this.vector(fill.width)));
    for (let index = 0; index < 2 ** fill.indexWidth; index++)
      array = this.line('write', sort, array, this.line('constd', this.vector(fill.indexWidth), index), word);
    return array;
  }
}
