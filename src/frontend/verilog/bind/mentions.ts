import type * as syntax from '../../../../grammar/verilog/syntax.js';
import { visitNodes } from '../text/syntax-nodes.js';

/**
 * The plain names that some items use without declaring them in an inner scope. This goes by their syntax, since a
 * declaration is only bound when something needs it.
 */
export function mentionedNames(items: readonly syntax.Item[]): Set<string> {
  const names = new Set<string>();
  const stack: { node: unknown; hidden: readonly string[] }[] = items.map((node) => ({ node, hidden: [] }));
  while (stack.length > 0) {
    const { node, hidden } = stack.pop()!;
    if (typeof node !== 'object' || node === null) continue;
    const { kind, name, qualifier } = node as Partial<syntax.Name>;
    if (kind === 'name' && qualifier === undefined && !hidden.includes(name!)) names.add(name!);
    const children: unknown[] = Object.values(node).flat();
    const own = children.flatMap(declaredBy);
    const inner = own.length > 0 ? [...hidden, ...own] : hidden;
    for (const child of children) stack.push({ node: child, hidden: inner });
  }
  return names;
}

function declaredBy(child: unknown): string[] {
  const node = child as syntax.Declaration | null | undefined;
  if (node?.kind === 'typedef') return [node.declarator.name];
  return node?.kind === 'data' || node?.kind === 'parameter' ? node.declarators.map(({ name }) => name) : [];
}

/** Each `a.b` under `root`, except those inside a subroutine `a`, where that is the name of its result. */
export function dottedNames(root: unknown, names = new Set<string>(), subroutine?: string): Set<string> {
  visitNodes(root, (node) => {
    if (node.kind === 'subroutine') dottedNames(node.body, names, node.name);
    if (node.kind === 'member' && 'name' in node.target && node.target.name !== subroutine)
      names.add(`${node.target.name}.${node.name}`);
    return node.kind !== 'subroutine';
  });
  return names;
}
