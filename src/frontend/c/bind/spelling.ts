import type { Expression } from '../../../../grammar/c/syntax.js';

/** An expression for people to read; what lies deep in it is left out. */
export function spellExpression(syntax: Expression, depth = 4): string {
  const spell = (part: Expression): string => spellExpression(part, depth - 1);
  const tight = (part: Expression): string =>
    ['binary', 'assignment', 'conditional'].includes(part.kind) ? `(${spell(part)})` : spell(part);
  if (syntax.kind === 'name') return syntax.name;
  if ('text' in syntax) return syntax.text;
  if (depth === 0) return '...';
  switch (syntax.kind) {
    case 'unary':
      return syntax.operator + tight(syntax.operand);
    case 'step':
      return syntax.isPostfix ? tight(syntax.operand) + syntax.operator : syntax.operator + tight(syntax.operand);
    case 'binary':
      return `${tight(syntax.left)} ${syntax.operator} ${tight(syntax.right)}`;
    case 'call':
      return `${tight(syntax.callee)}(${syntax.operands.slice(0, 6).map(spell).join(', ')})`;
    case 'index':
      return `${tight(syntax.whole)}[${spell(syntax.index)}]`;
    case 'slice':
      return `${tight(syntax.whole)}[${spell(syntax.left)}:${spell(syntax.right)}]`;
    case 'member':
      return `${tight(syntax.whole)}${syntax.isArrow ? '->' : '.'}${syntax.name}`;
    case 'cast':
      return `(...)${tight(syntax.operand)}`;
    default:
      return '...';
  }
}
