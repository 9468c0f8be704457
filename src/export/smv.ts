// A Model in the language of NuSMV and nuXmv. A term of one bit is a boolean; memories need nuXmv's word arrays.
import { systemOf, type Model } from '../ir/model.js';
import { allVariables } from '../ir/transition-system.js';
import { isArray, isBit, isConstant, isVariable, type Operator, type Term } from '../ir/terms/term.js';
import { postOrder } from '../ir/terms/traverse.js';
import { obligationsOf, uniqueNames } from './obligations.js';

const INFIX: Partial<Record<Operator, string>> = { and: '&', or: '|', xor: 'xor', add: '+', sub: '-', mul: '*' };

export const smvComment = (text: string): string => `-- ${text.replace(/[^ -~]/g, '?')}`;

/** No keyword of SMV opens with an underscore. */
export const smvNames = (): ((name: string) => string) => uniqueNames((name) => `_${name.replace(/\W/g, '_')}`);

export const smvSection = (keyword: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [keyword, ...lines.map((line) => `  ${line}`)] : [];

export function writeSmv(model: Model): string {
  const system = systemOf(model);
  const { states, constraints, initialConstraints } = system;
  const { bad, justice, fairness } = obligationsOf(model);
  const named = smvNames();
  const variables = new Map(allVariables(system).map((variable) => [variable, named(variable.name)]));
  const nameOf = (term: Term): string =>
    isConstant(term) ? constantText(term) : (variables.get(term) ?? `t${term.id}`);
  const roots = [
    ...states.flatMap(({ initial, next }) => [initial ?? [], next ?? []].flat()),
    ...constraints,
    ...initialConstraints,
    ...bad.map(({ target }) => target),
    ...justice.flatMap(({ conditions }) => conditions),
    ...fairness,
  ];
  const definitions = postOrder(roots, (term) => isConstant(term) || isVariable(term));
  // A constant array takes its type from a variable.
  const examples = new Map([...variables].map(([variable, name]) => [typeText(variable), name]));
  for (const fill of definitions.filter((term) => term.operator === 'fill' && !examples.has(typeText(term)))) {
    const example = model.terms.variableLike(fill, 'example');
    examples.set(typeText(fill), variables.set(example, named(example.name)).get(example)!);
  }
  const exampleOf = (array: Term): string => examples.get(typeText(array))!;
  return [
    smvComment(model.top),
    'MODULE main',
    // Inputs are states without a next value, since an IVAR may not stand in an invariant.
    ...smvSection(
      'VAR',
      [...variables].map(([variable, name]) => `${name} : ${typeText(variable)};`),
    ),
    ...smvSection(
      'DEFINE',
      definitions.map((term) => `${nameOf(term)} := ${expression(term, nameOf, exampleOf)};`),
    ),
    ...states.flatMap(({ variable, initial }) => (initial ? [`INIT ${nameOf(variable)} = ${nameOf(initial)};`] : [])),
    ...initialConstraints.map((condition) => `INIT ${nameOf(condition)};`),
    ...smvSection(
      'ASSIGN',
      states.flatMap(({ variable, next }) => (next ? [`next(${nameOf(variable)}) := ${nameOf(next)};`] : [])),
    ),
    ...constraints.map((condition) => `INVAR ${nameOf(condition)};`),
    ...fairness.map((condition) => `JUSTICE ${nameOf(condition)};`),
    ...bad.map(({ name, target }) => `INVARSPEC NAME ${named(name)} := !${nameOf(target)};`),
    ...justice.map(({ name, conditions }) => {
      const recurring = conditions.map((condition) => `G F ${nameOf(condition)}`);
      return `LTLSPEC NAME ${named(name)} := !(${recurring.join(' & ') || 'TRUE'});`;
    }),
    '',
  ].join('\n');
}

const word = (width: number, value: bigint | number): string => `0ub${width}_${value.toString(2)}`;

const constantText = ({ width, value }: Term): string => (width > 1 ? word(width, value) : value ? 'TRUE' : 'FALSE');

function typeText(term: Term): string {
  if (isArray(term)) return `array word[${term.indexWidth}] of unsigned word[${term.width}]`;
  return isBit(term) ? 'boolean' : `unsigned word[${term.width}]`;
}

function expression(term: Term, nameOf: (operand: Term) => string, exampleOf: (array: Term) => string): string {
  const { operator, operands, width } = term;
  const names = operands.map(nameOf);
  const words = operands.map((operand, index) => (isBit(operand) ? `word1(${names[index]})` : names[index]));
  const [first, second, third] = words;
  const fromWord = (text: string): string => (isBit(term) ? `bool(${text})` : text);
  switch (operator) {
    case 'constant':
    case 'variable':
      return nameOf(term);
    case 'not':
      return `!${names[0]}`;
    case 'and':
    case 'or':
    case 'xor':
      return names.join(` ${INFIX[operator]} `);
    case 'add':
    case 'sub':
    case 'mul':
      return fromWord(`${first} ${INFIX[operator]} ${second}`);
    case 'udiv':
    case 'urem': {
      // NuSMV evaluates both branches, so the divisor is made 1 without one.
      const isZero = `${second} = ${word(width, 0)}`;
      const [atZero, infix] = operator === 'udiv' ? [`!${word(width, 0)}`, '/'] : [first, 'mod'];
      return fromWord(`${isZero} ? ${atZero} : ${first} ${infix} (${second} | resize(word1(${isZero}), ${width}))`);
    }
    case 'parity':
      return Array.from({ length: operands[0].width }, (_, bit) => `bool(${first}[${bit}:${bit}])`).join(' xor ');
    case 'shl':
    case 'lshr':
    case 'ashr': {
      const shifted = (amount: string): string =>
        operator === 'ashr'
          ? `unsigned(signed(${first}) >> ${amount})`
          : `${first} ${operator === 'shl' ? '<<' : '>>'} ${amount}`;
      // SMV has no meaning for an amount beyond the width, even in a branch that is not taken.
      if (2 ** operands[1].width <= width) return fromWord(shifted(second));
      const isWithin = `${second} < ${word(operands[1].width, width)}`;
      const beyond = operator === 'ashr' ? shifted(String(width - 1)) : word(width, 0);
      return fromWord(`${isWithin} ? ${shifted(`(${second} mod ${word(operands[1].width, width)})`)} : ${beyond}`);
    }
    case 'eq':
      return `${names[0]} = ${names[1]}`;
    case 'ult':
      return `${first} < ${second}`;
    case 'slt':
      return `signed(${first}) < signed(${second})`;
    case 'ite':
      return `${names[0]} ? ${names[1]} : ${names[2]}`;
    case 'concat':
      return words.join(' :: ');
    case 'extract':
      return fromWord(`${first}[${term.low + width - 1}:${term.low}]`);
    case 'replicate':
      return `${names[0]} ? !${word(width, 0)} : ${word(width, 0)}`;
    case 'read':
      return fromWord(`READ(${first}, ${second})`);
    case 'write':
      return `WRITE(${first}, ${second}, ${third})`;
    case 'fill':
      return `CONSTARRAY(typeof(${exampleOf(term)}), ${first})`;
  }
}
