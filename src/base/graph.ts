import { sliceIsOver, spend, type Work } from './work.js';

/** A directed graph in flat arrays. The successors of a node run from its entry in `starts` to the next. */
export interface Graph {
  readonly starts: Int32Array<ArrayBufferLike>;
  readonly successors: Int32Array<ArrayBufferLike>;
}

export interface Components {
  /** The nodes that the roots reach. Those of a component stand together, after all that they reach. */
  readonly order: Int32Array;
  /** By node: a node that stands for its component. */
  readonly leaders: Int32Array;
}

/** The strongly connected components, by Tarjan's algorithm without recursion. */
export function* componentsOf({ starts, successors }: Graph, roots: Iterable<number>): Work<Components> {
  const size = starts.length - 1;
  const [order, leaders, numbers, lowest, cursors, path, open] = Array.from({ length: 7 }, () => new Int32Array(size));
  leaders.fill(-1);
  let [ordered, numbered, depth, opened] = [0, 0, 0, 0];
  const enter = (node: number): void => {
    numbers[node] = lowest[node] = ++numbered;
    cursors[node] = starts[node];
    path[depth++] = open[opened++] = node;
  };
  for (const root of roots) {
    if (numbers[root] === 0) enter(root);
    while (depth > 0) {
      const node = path[depth - 1];
      if (cursors[node] < starts[node + 1]) {
        const successor = successors[cursors[node]++];
        if (numbers[successor] === 0) enter(successor);
        else if (leaders[successor] < 0) lowest[node] = Math.min(lowest[node], numbers[successor]);
        continue;
      }
      if (--depth > 0) lowest[path[depth - 1]] = Math.min(lowest[path[depth - 1]], lowest[node]);
      while (lowest[node] === numbers[node] && leaders[node] < 0) leaders[(order[ordered++] = open[--opened])] = node;
      spend(50);
      if (numbers[node] % 4096 === 0 && sliceIsOver()) yield;
    }
  }
  return { order: order.subarray(0, ordered), leaders };
}

/** Takes a value for each node, and leaves at each leader the least value among all that the leader reaches. */
export function spreadLeast({ starts, successors }: Graph, { order, leaders }: Components, values: Int32Array): void {
  for (let index = 0; index < order.length; index++) {
    const node = order[index];
    let least = Math.min(values[node], values[leaders[node]]);
    for (let at = starts[node]; at < starts[node + 1]; at++) least = Math.min(least, values[leaders[successors[at]]]);
    values[leaders[node]] = least;
  }
  spend(15 * order.length);
}
