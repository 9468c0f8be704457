import type * as syntax from '../../../../grammar/verilog/syntax.js';

export type SyntaxNode = syntax.Item | syntax.Statement | syntax.Expression;

/**
 * Calls `visit` on every node under `root`, in the order of the source. Where it returns false, the node is not entered.
 * A walk over whole files chooses with `switch`, since ts-pattern there would take a tenth of the time of reading.
 */
export function visitNodes(root: unknown, visit: (node: SyntaxNode) => boolean | void): void {
  for (const stack = [root]; stack.length > 0;) {
    const part = stack.pop();
    if (typeof part !== 'object' || part === null || ('kind' in part && visit(part as SyntaxNode) === false)) continue;
    const children: unknown[] = Array.isArray(part) ? part : Object.values(part);
    for (let index = children.length - 1; index >= 0; index--) stack.push(children[index]);
  }
}

export const isComplaint = (node: SyntaxNode): node is syntax.SystemCall =>
  node.kind === 'system' && (node.name === '$error' || node.name === '$fatal');

/** The name that a dotted or indexed name starts with, after any `$root`. */
export function headOf(path: syntax.Expression): string | undefined {
  if (path.kind === 'name') return path.name;
  if (path.kind === 'member' && path.target.kind === 'name' && path.target.name === '$root') return path.name;
  return path.kind === 'member' || path.kind === 'index' || path.kind === 'slice' ? headOf(path.target) : undefined;
}
