// Copies of a design that must mean the same. Each rule keeps an expression's width and sign in any context.
import type { Random } from '../random.js';
import { textOf, type Code } from '../verilog/code.js';
import type { RandomDesign } from '../verilog/random-design.js';

const MACROS = '`define SAME(value) value\n`define APPLY(left, operator, right) (left operator right)\n';
const MIRRORED = { '<': '>', '>': '<', '<=': '>=', '>=': '<=' };
const OPPOSITE = { '==': '!=', '!=': '==', '<': '>=', '>=': '<' };
const COMMUTATIVE = ['+', '*', '&', '|', '^', '~^', '==', '!=', '&&', '||'];

function binaryForms(left: string, operator: string, right: string) {
  return [
    `\`APPLY(${left}, ${operator}, ${right})`,
    COMMUTATIVE.includes(operator) && `(${right} ${operator} ${left})`,
    operator in MIRRORED && `(${right} ${MIRRORED[operator]} ${left})`,
    operator in OPPOSITE && `(!(${left} ${OPPOSITE[operator]} ${right}))`,
    operator === '-' && `(${left} + (- ${right}))`,
    operator === '+' && `((${left} ^ ${right}) + ((${left} & ${right}) << 1))`,
    operator === '&' && `(~((~ ${left}) | (~ ${right})))`,
    operator === '^' && `((${left} | ${right}) - (${left} & ${right}))`,
    operator === '&&' && `(${left} ? (| ${right}) : 1'b0)`,
    operator === '||' && `((! ${left}) -> ${right})`,
  ].filter((form) => form !== false);
}

function expressionForms(parts: string[]) {
  const text = parts.join('');
  if (parts.length >= 7 && parts[0] === '(' && parts[2] === ' ' && parts[4] === ' ' && parts[6] === ')')
    return binaryForms(parts[1], parts[3], parts[5]);
  if (parts[0] === '(' && parts[2] === ' ? ') return [`((! ${parts[1]}) ? ${parts[5]} : ${parts[3]})`];
  return [`\`SAME(${text})`, `(~(~ ${text}))`, `(-(- ${text}))`, `(${text} | ${text})`, `(1'b1 ? ${text} : ${text})`];
}

function statementForms(text: string) {
  const forms = [
    `begin ${text} end`,
    `begin if (1'b0) ; else ${text} end`,
    `case (1'b1) 1'b0: ; default: ${text} endcase`,
  ];
  // A new loop would catch the jumps of the one around it.
  return /break|continue/.test(text) ? forms : [...forms, `repeat (1) ${text}`, `begin do ${text} while (0); end`];
}

export function rewritten(design: RandomDesign, random: Random) {
  const visit = (code: Code | string): string => {
    if (typeof code === 'string') return code;
    const parts = code.parts.map(visit);
    if (code === design.items) return reordered(parts);
    if (code.sort === 'fixed' || textOf(code).length > 300 || !random.chance(0.25)) return parts.join('');
    return random.pick(code.sort === 'expression' ? expressionForms(parts) : statementForms(parts.join('')));
  };
  const reordered = (items: string[]) => (random.chance(0.5) ? items.toReversed() : items).join('');
  const text = MACROS + visit(design.code);
  // An escaped name is the plain one.
  return random.chance(0.3) ? text.replace(/(?<!['\w])[rwi]\d+\b/g, '\\$& ') : text;
}
