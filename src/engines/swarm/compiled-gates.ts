// The gates of an AIG as straight-line JavaScript, which V8 runs several times faster than a loop over them.
import type { Aig, Edge } from '../../solvers/aig/aig.js';

/** V8 does not optimise a long function. */
const GATES_IN_A_FUNCTION = 400;

type Evaluation = (words: Int32Array) => void;

/** Computes, from a word for each input node, those of the nodes of `outputs`. The words of other gates are scratch. */
export function compileGates(aig: Aig, outputs: readonly Edge[]): Evaluation {
  const partOf = (node: number): number => Math.floor(node / GATES_IN_A_FUNCTION);
  const gates = Array.from({ length: aig.size }, (_, node) => node).filter((node) => aig.isAnd(node));
  const stored = new Set(outputs.map((edge) => edge >> 1));
  for (const gate of gates) {
    for (const fanin of [aig.left(gate) >> 1, aig.right(gate) >> 1])
      if (partOf(fanin) !== partOf(gate)) stored.add(fanin);
  }
  const sources: string[] = [];
  for (const gate of gates) {
    const operand = (edge: Edge): string => {
      const isLocal = aig.isAnd(edge >> 1) && partOf(edge >> 1) === partOf(gate);
      return `${edge & 1 ? '~' : ''}${isLocal ? `g${edge >> 1}` : `w[${edge >> 1}]`}`;
    };
    const store = stored.has(gate) ? `w[${gate}]=` : '';
    sources[partOf(gate)] ??= '';
    sources[partOf(gate)] += `const g${gate}=${store}${operand(aig.left(gate))}&${operand(aig.right(gate))};`;
  }
  const parts = sources.flatMap((source) => new Function('w', source) as Evaluation);
  return (words) => {
    for (const part of parts) part(words);
  };
}
