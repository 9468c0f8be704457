import { FALSE, type Aig, type Edge } from '../ir/aig/aig.js';
import { coneOf } from '../ir/aig/traverse.js';

export interface AigerLatch {
  readonly current: Edge;
  readonly next: Edge;
  /** `current` itself where it has no initial value. */
  readonly reset: Edge;
}

/** The sections of a file, in the order in which it is to have them. */
export interface AigerContents {
  readonly aig: Aig;
  readonly inputs: readonly Edge[];
  readonly latches: readonly AigerLatch[];
  readonly bad: readonly Edge[];
  readonly constraints: readonly Edge[];
  readonly justice?: readonly (readonly Edge[])[];
  readonly fairness?: readonly Edge[];
  /** By the letter of their section. */
  readonly symbols?: Readonly<Record<string, readonly (string | undefined)[]>>;
}

/** AIGER 1.9, with reset functions where a latch has one. */
export function aigerFile(contents: AigerContents, isAscii: boolean): Buffer {
  const { aig, inputs, latches, bad, constraints, justice = [], fairness = [], symbols = {} } = contents;
  const roots = [
    ...bad,
    ...justice.flat(),
    ...fairness,
    ...constraints,
    ...latches.flatMap(({ next, reset }) => [next, reset]),
  ];
  const gates = [...coneOf(aig, roots)].filter((node) => aig.isAnd(node));
  const order = [FALSE, ...inputs, ...latches.map((latch) => latch.current), ...gates.map((node) => 2 * node)];
  const numbers = new Map(order.map((edge, index) => [edge >> 1, index]));
  const literal = (edge: Edge): number => 2 * numbers.get(edge >> 1)! + (edge & 1);

  const counts = [
    order.length - 1,
    ...[inputs, latches, [], gates, bad, constraints, justice, fairness].map(({ length }) => length),
  ];
  while (counts.length > 5 && counts.at(-1) === 0) counts.pop();
  const head = [
    [isAscii ? 'aag' : 'aig', ...counts].join(' '),
    ...(isAscii ? inputs.map(literal) : []),
    ...latches.map(({ current, next, reset }) =>
      [...(isAscii ? [current] : []), next, ...(reset === FALSE ? [] : [reset])].map(literal).join(' '),
    ),
    ...bad.map(literal),
    ...constraints.map(literal),
    ...justice.map(({ length }) => length),
    ...justice.flat().map(literal),
    ...fairness.map(literal),
  ];
  const names = Object.entries(symbols).flatMap(([letter, listed]) => symbolLines(letter, listed));
  return Buffer.concat([text(head), gateSection(aig, gates, literal, isAscii), text(names)]);
}

const text = (lines: readonly (string | number)[]): Buffer => Buffer.from(lines.map((line) => `${line}\n`).join(''));

function symbolLines(letter: string, names: readonly (string | undefined)[]): string[] {
  return names.flatMap((name, index) => (name ? [`${letter}${index} ${name.replace(/\p{Cc}/gu, ' ')}`] : []));
}

function gateSection(aig: Aig, gates: readonly number[], literal: (edge: Edge) => number, isAscii: boolean): Buffer {
  const rows = gates.map((node) => [2 * node, aig.left(node), aig.right(node)].map(literal).sort((a, b) => b - a));
  if (isAscii) return text(rows.map((row) => row.join(' ')));
  const bytes: number[] = [];
  for (const [own, left, right] of rows) {
    for (let delta of [own - left, left - right]) {
      for (; delta >= 128; delta >>>= 7) bytes.push((delta & 127) | 128);
      bytes.push(delta);
    }
  }
  return Buffer.from(bytes);
}
