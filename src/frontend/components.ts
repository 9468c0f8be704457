/**
 * Tarjan's strongly connected components, without recursion. `found` is told of each after all that it leads to.
 * A node that `isDone` is not entered, and `found` must make its nodes so.
 */
export function findComponents<Node>(
  root: Node,
  successors: (node: Node) => readonly Node[],
  isDone: (node: Node) => boolean,
  found: (component: Node[], cyclic: boolean) => void,
): void {
  if (isDone(root)) return;
  const numbers = new Map<Node, number>();
  const open: Node[] = [];
  const path: {
    node: Node;
    next: readonly Node[];
    position: number;
    number: number;
    lowest: number;
    cyclic: boolean;
  }[] = [];
  const enter = (node: Node): void => {
    const number = open.push(node) - 1;
    numbers.set(node, number);
    path.push({ node, next: successors(node), position: 0, number, lowest: number, cyclic: false });
  };
  enter(root);
  while (path.length > 0) {
    const top = path[path.length - 1];
    if (top.position < top.next.length) {
      const node = top.next[top.position++];
      if (isDone(node)) continue;
      const number = numbers.get(node);
      if (number === undefined) enter(node);
      else [top.lowest, top.cyclic] = [Math.min(top.lowest, number), true];
      continue;
    }
    path.pop();
    if (top.lowest < top.number) path[path.length - 1].lowest = Math.min(path[path.length - 1].lowest, top.lowest);
    else {
      const component = open.splice(top.number);
      found(component, top.cyclic || component.length > 1);
    }
  }
}
