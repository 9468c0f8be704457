// A property as plain Verilog over the design's own signals, so that a simulator without SVA can judge it too.
import type { Signal } from '../../ir/model.js';
import { unfoldRead } from '../../ir/terms/rewrite-arrays.js';
import { isArray, isConstant, isVariable, type Operator, type Term } from '../../ir/terms/term.js';
import { fold } from '../../ir/terms/traverse.js';
import { statesByVariable, type TransitionSystem } from '../../ir/transition-system.js';
import { literal, range, reference, wordReference } from './spelling.js';

const INFIX: Partial<Record<Operator, string>> = {
  and: '&',
  or: '|',
  xor: '^',
  add: '+',
  sub: '-',
  mul: '*',
  shl: '<<',
  lshr: '>>',
  eq: '==',
  ult: '<',
};

export interface Monitor {
  readonly declarations: readonly string[];
  /** An expression that is true where the target is. */
  readonly target: string;
  /** Variables that no signal of the design carries, and so the testbench must. */
  readonly variables: readonly { readonly term: Term; readonly name: string; readonly next?: string }[];
}

/** Undefined where the target needs a memory as a whole. */
export function monitorOf(
  { terms, states }: TransitionSystem,
  signals: ReadonlyMap<Term, Signal>,
  target: Term,
): Monitor | undefined {
  const stateOf = statesByVariable(states);
  const names = new Map<Term, string>();
  const declarations: string[] = [];
  const own: Term[] = [];
  let isExpressible = true;
  const unfolded = ({ operator, operands: [array] }: Term): boolean =>
    operator === 'read' && !signals.has(array) && !isVariable(array);
  const needs = (term: Term): readonly Term[] => {
    if (signals.has(term) || isArray(term)) return [];
    return unfolded(term) ? [unfoldRead(terms, term)] : term.operands;
  };
  const declare = (term: Term): string => {
    const signal = signals.get(term);
    if (isConstant(term)) return literal(term.width, term.value);
    if (isArray(term)) return '';
    if (!signal && unfolded(term)) return names.get(unfoldRead(terms, term))!;
    const name = `t${declarations.length}`;
    if (!signal && isVariable(term)) own.push(term);
    const value = signal ? reference(signal) : isVariable(term) ? '' : expression(term);
    declarations.push(`${value ? 'wire' : 'reg'} ${range(term.width)}${name}${value && ` = ${value}`};`);
    return name;
  };
  const expression = (term: Term): string => {
    const { operator, operands, width, low } = term;
    const [first, second, third] = operands.map((operand) => names.get(operand)!);
    if (operands.some(isArray)) {
      const memory = operator === 'read' ? signals.get(operands[0]) : undefined;
      isExpressible &&= memory !== undefined;
      return memory ? wordReference(memory, second) : 'x';
    }
    switch (operator) {
      case 'not':
        return `~${first}`;
      case 'parity':
        return `^${first}`;
      case 'udiv':
        return `${second} == 0 ? ~${literal(width, 0n)} : ${first} / ${second}`;
      case 'urem':
        return `${second} == 0 ? ${first} : ${first} % ${second}`;
      case 'ashr':
        return `$signed(${first}) >>> ${second}`;
      case 'slt':
        return `$signed(${first}) < $signed(${second})`;
      case 'ite':
        return `${first} ? ${second} : ${third}`;
      case 'concat':
        return `{${operands.map((operand) => names.get(operand)).join(', ')}}`;
      case 'extract':
        return `${first}[${low + width - 1}:${low}]`;
      case 'replicate':
        return `{${width}{${first}}}`;
      default:
        return `${first} ${INFIX[operator]} ${second}`;
    }
  };
  const nameOf = (term: Term): string => fold(term, names, declare, needs);
  const targetName = nameOf(target);
  const variables = [];
  // Naming a next value may find further variables, which join the list.
  for (const term of own) {
    const next = stateOf.get(term)?.next;
    variables.push({ term, name: nameOf(term), next: next && nameOf(next) });
  }
  return isExpressible ? { declarations, target: targetName, variables } : undefined;
}
